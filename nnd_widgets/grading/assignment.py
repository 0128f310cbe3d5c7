"""Reading the instructor's assignment file."""

import json
import math
import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from functools import cached_property
from pathlib import Path
from typing import Any

from nnd_widgets import spreadsheets
from nnd_widgets.bank import Sheet, catalogue, document
from nnd_widgets.bank.authoring import keys
from nnd_widgets.errors import InputError, under_key, unknown
from nnd_widgets.grading import own_problems, storage
from nnd_widgets.grading.homework import FORMAT, NAME, UPGRADE, Homework
from nnd_widgets.grading.own_problems import PROSE, WORDING

_LARGEST = 2**20
_KEYS: dict[str, tuple[type, str]] = {
    "format": (int, "a whole number, such as 1"),
    "title": (str, 'text in quotes, such as "Homework 1"'),
    "instructions": (str, "text in quotes"),
    "exercises": (list, 'a list of ids in quotes, such as ["E9.2", "E9.3.i"]'),
    "feedback": (str, '"full", "hints" or "withheld"'),
    "variants": (bool, "true or false, with no quotes"),
    "seed": (int, "a whole number"),
    "due": (datetime, "a date and time, with no quotes, such as 2027-03-01 23:59:00"),
    "late_penalty": (float, "the per cent taken off for each day, such as 10"),
    "points": (dict, 'a table: [points], and under it lines such as "E9.2.iv" = 2'),
    "problems": (dict, "a table for each problem, headed like [problems.Q1]"),
}
_PROSE_KEYS = dict.fromkeys(("type", "title", "question", "answer"), keys.TEXT)
_OWN_ID = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,29}")
_RESERVED = ("p", "total", "student", "status", "score", "possible")


@dataclass(frozen=True)
class Assignment:
    """An assignment file. `settings` makes its sheets, and a student's notebook holds `handout`."""

    settings: dict[str, Any]
    points: dict[str, float]
    instructions: str
    model_answers: dict[str, str]
    text: str
    due: datetime | None = None
    late_penalty: float = 0

    @property
    def title(self) -> str:
        return self.settings["title"]

    @property
    def possible(self) -> float:
        return math.fsum(self.points.values())

    @property
    def variants(self) -> bool:
        return self.settings.get("variants", False)

    @property
    def withheld(self) -> bool:
        return self.settings.get("feedback") == "withheld"

    @property
    def stem(self) -> str:
        """The title as the beginning of a file's name."""
        return "-".join(re.findall(r"[^\W_]+", self.title.lower()))[:60] or "homework"

    @property
    def preview_name(self) -> str:
        """The page that `nnd assign` leaves among the solved notebooks."""
        return f"{self.stem}-preview.html"

    @property
    def documents(self) -> dict[str, Any]:
        """The problems that are questions written out in full, by id."""
        problems = self.settings.get("problems", {})
        return {id: own for id, own in problems.items() if own["type"] == document.TYPE}

    @cached_property
    def handout(self) -> dict[str, Any]:
        """The settings, less whatever students must not have."""
        return self._with_problems_as_under(self.settings)

    @property
    def warm_up(self) -> dict[str, Any]:
        """Settings for the process that runs a student's code. They hold no document's answers."""
        return self._with_problems_as_under({"feedback": "withheld"})

    def _with_problems_as_under(self, settings: Mapping[str, Any]) -> dict[str, Any]:
        problems = {
            id: own_problems.for_students(id, problem, settings)
            for id, problem in self.settings.get("problems", {}).items()
        }
        return self.settings | ({"problems": problems} if problems else {})

    def homework(self, student: str = "") -> Homework:
        """A fresh sheet, with this student's numbers if there are variants."""
        return Homework(self.settings, student)

    def answer_key(self, student: str = "") -> Sheet:
        """The same with the instructor's model answers, which no student's sheet has."""
        exercises = []
        for exercise in self.homework(student).exercises:
            if exercise.id in self.model_answers:
                model = self.model_answers[exercise.id].strip() or "No model answer was given."
                part = replace(exercise.parts[0], answer=model, solution=model)
                exercise = replace(exercise, parts=[part])
            exercises.append(exercise)
        return Sheet(exercises, name=NAME)


def load(path: Path) -> Assignment:
    """Read an assignment file. Any mistake in it is named with its key."""
    content = storage.read_bytes(path, "assignment file")
    with under_key(path.name):
        if len(content) > _LARGEST:
            raise InputError("This is over 1 MB, which is too large for an assignment file.")
        return parse(spreadsheets.decode(content))


def parse(text: str) -> Assignment:
    """The assignment that some TOML describes.

    >>> parse('title = "Quiz"\\nexercises = ["E9.2.iii"]\\npoints."E9.2" = 5').points
    {'E9.2.iii.x1': 2.5, 'E9.2.iii.x2': 2.5}
    """
    text = re.sub(r"\r\n?", "\n", text).replace("\N{NO-BREAK SPACE}", " ")
    file = _toml(text)
    if type(file.get("due")) is date:
        file["due"] = datetime.combine(file["due"], time.max)
    if type(file.get("late_penalty")) is int and abs(file["late_penalty"]) < 1e6:
        file["late_penalty"] = float(file["late_penalty"])
    _check_keys(file)
    settings: dict[str, Any] = {"format": FORMAT} | {
        key: file[key]
        for key in ("title", "exercises", "feedback", "variants", "seed")
        if key in file
    }
    model_answers = {}
    for id, problem in file.get("problems", {}).items():
        with under_key(f"problems.{id}"):
            _check_problem(id, problem)
        if problem["type"] == PROSE:
            model_answers[id] = problem.pop("answer", "")
        settings.setdefault("problems", {})[id] = problem
    ids = [part.id for part in Homework(settings).parts]
    points = _points(dict(_flattened(file.get("points", {}))), ids)
    if file.get("variants") and (unusual := {id: n for id, n in points.items() if n != 1}):
        settings["points"] = unusual  # such a notebook shows its own questions
    instructions = file.get("instructions", "").strip()
    lateness = file.get("due"), file.get("late_penalty", 0)
    return Assignment(settings, points, instructions, model_answers, text, *lateness)


def _toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("Its brackets are nested too deeply.") from None
    except ValueError as error:
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1] if place else text.strip().rpartition("\n")[2]
        if re.search("[“”‘’„]", line):
            advice = 'A word processor has curled its quotes: type them again as ".'
        elif "\\" in line:
            advice = "Put text that has backslashes, such as LaTeX, in 'single quotes'."
        else:
            advice = "Text goes in quotes, and a list in square brackets."
        raise InputError(f"This is not TOML. {error}:\n    {line[:200]}\n{advice}") from None


def _check_keys(file: dict[str, Any]) -> None:
    if type(file.get("format")) is int and file["format"] != FORMAT:
        raise InputError(
            f"format: This release reads format {FORMAT}, not {file['format']}. {UPGRADE}"
        )
    for key, value in file.items():
        if key not in _KEYS:
            raise unknown("key", key, _KEYS)
        if type(value) is not _KEYS[key][0]:
            raise InputError(f"{key}: This must be {_KEYS[key][1]}.")
    if not file.get("title", "").strip():
        raise InputError('title: The homework needs one. Add a line like title = "Homework 1".')
    _check_texts(file, ["instructions"])
    if file.get("feedback", "full") not in ("full", "hints", "withheld"):
        raise InputError(f"feedback: This must be {_KEYS['feedback'][1]}.")
    if not 0 <= file.get("late_penalty", 0) <= 100:
        raise InputError(f"late_penalty: This must be {_KEYS['late_penalty'][1]}, from 0 to 100.")
    if "due" in file and file["due"].tzinfo:
        raise InputError("due: Give the time as your course's site shows it, with no time zone.")
    exercises = file.get("exercises", [])
    if not all(isinstance(id, str) for id in exercises) or not (exercises or file.get("problems")):
        raise InputError(f"exercises: This must be {_KEYS['exercises'][1]}.")
    if repeated := [id for id in exercises if exercises.count(id) > 1]:
        raise InputError(f"exercises: {repeated[0]!r} is listed twice. Was another meant?")


def _check_texts(table: dict[str, Any], names: Iterable[str]) -> None:
    texts = {name: table[name] for name in names if name in table}
    keys.check_table(texts, dict.fromkeys(texts, keys.TEXT), [])


def _check_problem(id: str, problem: object) -> None:
    if not _OWN_ID.fullmatch(id) or id.lower() in _RESERVED or re.fullmatch(r"[BE]\d+", id):
        raise InputError("Give the problem another id, of letters and digits, such as Q1.")
    types = [document.TYPE, PROSE, *catalogue.problem_types()]
    if not isinstance(problem, dict) or "type" not in problem:
        raise InputError(f"It needs a 'type'. Choose from: {', '.join(types)}.")
    if problem["type"] not in types:
        raise unknown("type", problem["type"], types)
    if "points" in problem:
        raise InputError(f"Its points go under [points], as a line like {id} = 2.")
    for key in problem:
        if key in _KEYS and key != "title":
            raise InputError(f"{key!r} belongs at the top of the file, above the first [table].")
    if problem["type"] == document.TYPE:
        keys.check(problem)
    elif problem["type"] == PROSE:
        keys.check_table(problem, _PROSE_KEYS, ["question"])
    else:
        _check_texts(problem, WORDING)
    for key, value in problem.items():
        try:
            json.dumps(value, allow_nan=False)
        except (TypeError, ValueError):
            raise InputError(f"{key}: Give text, a finite number or a list.") from None


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Without quotes, TOML reads E9.2.iv as three tables inside one another."""
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def _points(given: dict[str, Any], ids: list[str]) -> dict[str, float]:
    """An exercise's or a group's points are its total, shared among the parts not yet given any."""
    points: dict[str, float] = {}
    for key in sorted(given, key=len, reverse=True):
        with under_key(f'points."{key}"'):
            total = given[key]
            if key in _KEYS:
                raise InputError("This key belongs at the top of the file, above [points].")
            if type(total) not in (int, float) or not 0 <= total <= 1e6:
                raise InputError("This must be a number from 0 up, with no quotes.")
            members = [id for id in ids if f"{id}.".startswith(f"{key}.")]
            if not members:
                raise unknown("part of this homework called", key, ids)
            free = [id for id in members if id not in points]
            taken = math.fsum(points.get(id, 0) for id in members)
            if not math.isclose(taken, total) and (taken > total or not free):
                raise InputError(f"Its parts' own points add up to {taken:g}, not {total:g}.")
            points.update((id, max(total - taken, 0) / len(free)) for id in free)
    return {id: points.get(id, 1.0) for id in ids}
