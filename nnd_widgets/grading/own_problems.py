"""An instructor's own problems: each as an exercise, and as much of it as students may have."""

import base64
import json
import zlib
from collections.abc import Mapping
from dataclasses import replace
from itertools import count, islice
from typing import Any

from nnd_widgets.bank import Exercise, catalogue, document
from nnd_widgets.bank.authoring import blanks, keys
from nnd_widgets.bank.authoring.formulas import Scope
from nnd_widgets.bank.shared_parts import setting
from nnd_widgets.checking import Part, Prose
from nnd_widgets.checking.programs import Program
from nnd_widgets.errors import under_key, unknown
from nnd_widgets.grading.storage import digest

PROSE = "prose"
WORDING = ("title", "text")
# A document has so many variants, so that a handout can hold them all in place of its formulas.
VARIANTS = 500

_MOST_DRAWS = 100

Problem = dict[str, Any]


def exercise(id: str, problem: Problem, seed: int, student: str) -> Exercise:
    """The problem with this student's numbers, or with everyone's if there is no student."""
    if problem["type"] == PROSE:
        part = Part(id, problem["question"], Prose(), "")
        return Exercise(problem.get("title", "In your own words"), "", [part], id)
    if problem["type"] != document.TYPE:
        return _reworded(_of_a_type(id, problem, seed, student), problem)
    number = int(digest([seed, id, student]), 16) % VARIANTS if student else 0
    if shown := problem.get("shown"):
        question = _unpacked(shown)[number] if isinstance(shown, str) else shown
        return document.without_key(question).named(id)
    return document.build(problem, seeds(id, seed)[number]).named(id)


def seeds(id: str, seed: int) -> list[str]:
    """The seed of each variant of a document. Without variants, everyone gets the first."""
    return [f"{seed}/{id}/{number}" for number in range(VARIANTS)]


def _numbers(problem: Problem) -> Problem:
    return {key: value for key, value in problem.items() if key not in ("type", *WORDING)}


def _of_a_type(id: str, problem: Problem, seed: int, student: str) -> Exercise:
    type = problem["type"]
    if numbers := _numbers(problem):
        return catalogue.problem(type, id, **numbers)
    common = catalogue.variant(type, f"{id}/{seed}", id)
    if not student:
        return common
    draws = (catalogue.variant(type, f"{id}/{seed}/{student}/{n}", id) for n in count())
    return next((own for own in islice(draws, _MOST_DRAWS) if own.ids == common.ids), common)


def _reworded(built: Exercise, problem: Problem) -> Exercise:
    """Her text goes above the kit's introduction, or in its place if it shows every setting."""
    numbers, text = _numbers(problem), problem.get("text", "")

    def latex_of(name: str) -> str:
        if name not in numbers:
            raise unknown("setting given here called", name, numbers)
        if name == "function":
            return setting.tex(setting.read_function(numbers[name]).expr)
        return Scope().read(numbers[name]).latex()

    is_whole = numbers and numbers.keys() <= set(blanks.names_in(text))
    with under_key("text"):
        blocks = [blanks.fill(text, latex_of).strip(), "" if is_whole else built.introduction]
    introduction = "\n\n".join(filter(None, blocks))
    return replace(built, title=problem.get("title", built.title), introduction=introduction)


def for_students(id: str, problem: Problem, settings: Mapping[str, Any]) -> Problem:
    """What a handout holds of a problem: no model, and no more than its feedback needs."""
    if problem["type"] != document.TYPE:
        return problem
    seed, feedback = settings.get("seed", 0), settings.get("feedback")
    if feedback == "withheld" and settings.get("variants") and document.varies(problem):
        questions = [document.question(problem, own) for own in seeds(id, seed)]
        return {"type": document.TYPE, "shown": _packed(questions)}
    if feedback == "withheld":
        return {"type": document.TYPE, "shown": document.question(problem, seeds(id, seed)[0])}
    parts = []
    for table, part in zip(problem["parts"], exercise(id, problem, seed, "").parts, strict=True):
        private = ["model", *["solution"] * (feedback == "hints")]
        private += ["answer"] * (keys.sort_of(table) == "prose")
        parts.append({key: value for key, value in table.items() if key not in private})
        if isinstance(part.kind, Program):
            parts[-1] |= {"results": part.answer, "uses_kit": part.kind.uses_kit}
    return problem | {"parts": parts}


def _packed(data: Any) -> str:
    return base64.b64encode(zlib.compress(json.dumps(data).encode(), 9)).decode()


def _unpacked(text: str) -> Any:
    return json.loads(zlib.decompress(base64.b64decode(text)))
