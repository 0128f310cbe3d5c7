"""A question written as a TOML document, made into an `Exercise`. docs/formats.md lists the keys.

The same table is a problem in an instructor's assignment file, and a file in entries/.
"""

import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from importlib.resources.abc import Traversable
from textwrap import dedent
from typing import Any

import numpy as np
import sympy

from nnd_widgets.bank.authoring import forms, keys, variants
from nnd_widgets.bank.authoring.forms import Form, filled
from nnd_widgets.bank.authoring.formulas import Scope, Value, as_text
from nnd_widgets.bank.authoring.keys import Table
from nnd_widgets.bank.authoring.variants import Variant
from nnd_widgets.bank.model import Exercise
from nnd_widgets.checking import Choice, Follows, Mistake, Part, Prose, Working
from nnd_widgets.checking.programs import Program
from nnd_widgets.checking.several import Several
from nnd_widgets.errors import InputError, under_key, unknown
from nnd_widgets.symbolic import read
from nnd_widgets.symbolic.matrices import Node

TYPE = "question"

Seed = int | str | None


def load(path: Traversable) -> dict[str, Any]:
    """A file that is one document, with its keys checked."""
    with under_key(path.name):
        document = tomllib.loads(path.read_text(encoding="utf-8"))
        keys.check(document)
    return document


def varies(document: Table) -> bool:
    """Whether any of its values is drawn."""
    return bool(variants.draws(document))


def build(document: Table, seed: Seed = None) -> Exercise:
    """The exercise, with the numbers that the seed decides.

    >>> part = {"id": "i", "ask": "Halve {{a}}.", "answer": "a/2"}
    >>> half = build({"values": {"a": 3}, "parts": [part]}).parts[0]
    >>> half.statement, half.answer
    ('Halve ${3}$.', 3/2)
    """
    return exercise_of(document, variants.variant(document, seed), {})


def exercise_of(document: Table, variant: Variant, faults: dict[str, str]) -> Exercise:
    """One variant. A mistake that is of no use here is left out, and is noted in `faults`."""
    question, after = _question(document, variant), variant.scopes[-1]
    parts: dict[str, Part] = {}
    for table, form, scope in zip(
        document["parts"], question["parts"], variant.scopes[:-1], strict=True
    ):
        with under_key(f"parts.{form['id']}"):
            part = _with_answer(forms.blank_part(form), table, scope, variant)
            parts[part.id] = replace(
                part,
                mistakes=list(_mistakes(part, table, scope, faults)),
                hints=[filled({"hints": hint}, "hints", after) for hint in table.get("hints", [])],
                solution=_solution(part, filled(table, "solution", after)),
                follows=_follows(table, scope, variant, parts),
            )
    return Exercise(question["title"], question["text"], list(parts.values()))


def question(document: Table, seed: Seed = None) -> Form:
    """One variant as JSON data, with nothing from which an answer could be told."""
    return _question(document, variants.variant(document, seed))


def without_key(question: Form) -> Exercise:
    """An exercise that shows a `question` and reads answers to it, but cannot mark them."""
    parts = [forms.blank_part(form) for form in question["parts"]]
    return Exercise(question["title"], question["text"], parts)


def _question(document: Table, variant: Variant) -> Form:
    parts = []
    for part, scope in zip(document["parts"], variant.scopes, strict=False):
        with under_key(f"parts.{part['id']}"):
            parts.append(forms.form_of(document, part, scope, variant.answers.get(part["id"])))
    title = filled(document, "title", variant.scopes[0], plainly=True) or "Question"
    return {"title": title, "text": filled(document, "text", variant.scopes[0]), "parts": parts}


def _with_answer(part: Part, table: Table, scope: Scope, variant: Variant) -> Part:
    if isinstance(part.kind, Program):
        kind = replace(part.kind, solved=dedent(table.get("model", "")))
        with under_key("model"):
            return replace(part, kind=kind, answer=table.get("results") or kind.results())
    if isinstance(part.kind, Working):
        lines = replace(part.kind, model=filled(table, "model", scope, plainly=True))
        with under_key("answer"):
            return replace(part, kind=lines, answer=_end_of(lines, table["answer"], scope))
    if part.id in variant.answers:
        return replace(part, answer=_for_marking(variant.answers[part.id]))
    if isinstance(part.kind, Choice):
        picks = variant.choices.get(part.id) or table["answer"]
        with under_key("answer"):
            return replace(part, answer=_picked(part.kind, picks)[0])
    return replace(part, answer=filled(table, "answer", variant.scopes[-1]))


def _end_of(kind: Working, formula: Any, scope: Scope) -> str:
    """Where working must end, with numbers for any values whose names the student is not given."""
    text = as_text(formula)
    text = scope.read(text).text() if scope.names_in(text) - kind.values.keys() else text
    kind.end(text)  # refuses what cannot be read
    return text


def _for_marking(value: Value) -> Any:
    if isinstance(value.exact, Node):
        return value.text()
    return value.entries if value.is_numeric else value.exact


def _picked(kind: Choice, picks: str | list[str]) -> list[Any]:
    """The answers that some options stand for: one each, or all together where several may hold."""
    options = [picks] if isinstance(picks, str) else list(picks)
    for option in options:
        if option not in kind.options:
            raise unknown("option", option, kind.options)
    return [kind.value(options)] if isinstance(kind, Several) else options


def _mistakes(part: Part, table: Table, scope: Scope, faults: dict[str, str]) -> Iterator[Mistake]:
    # One that names no option stands for all the others, so it comes last.
    for mistake in sorted(table.get("mistakes", []), key=lambda mistake: "answer" not in mistake):
        with under_key(key := f"mistakes.{mistake['name']}"):
            message = filled(mistake, "say", scope, plainly=True)
        try:
            for value in _mistaken(part, mistake.get("answer"), scope):
                if part.kind.is_exactly(part.kind.value(value), part.answer):
                    faults[f"parts.{part.id}.{key}"] = "This mistake equals the answer."
                else:
                    yield Mistake(mistake["name"], value, message)
        except InputError as error:
            faults[f"parts.{part.id}.{key}"] = str(error)


def _mistaken(part: Part, answer: Any, scope: Scope) -> list[Any]:
    """The answers that a mistake gives."""
    if isinstance(part.kind, Choice):
        others = [option for option in part.kind.options if option != part.answer]
        return _picked(part.kind, others if answer is None else answer)
    if isinstance(part.kind, Working):
        return [_end_of(part.kind, answer, scope)]
    value = _for_marking(scope.read(answer))
    shapes = np.shape(value), np.shape(part.answer)
    if shapes[0] != shapes[1]:
        raise InputError("Its shape is {}, and the answer's is {}.".format(*shapes))
    return [value]


def _solution(part: Part, text: str) -> str:
    if isinstance(part.kind, Choice):
        return f"The answer is {part.kind.solved_source(part.answer)[1]}. {text}".strip()
    if isinstance(part.kind, Working) and part.kind.model:
        return f"{text}\n\n```text\n{part.kind.model}\n```".strip()
    return text or (part.answer if isinstance(part.kind, Prose) else "")


def _follows(
    table: Table, scope: Scope, variant: Variant, earlier: Mapping[str, Part]
) -> Follows | None:
    """The part's formula, as a function of a student's own answers to the parts that it names."""
    used = variant.answers[table["id"]].names if table["id"] in variant.answers else ()
    names = [name for name, id in variant.sources.items() if name in used and id in earlier]

    @cache
    def worked_out(*answers: Any) -> Any:
        own = dict(zip(names, map(Value, answers), strict=True))
        return _for_marking(scope.having(own).read(table["answer"]))

    parts = [earlier[variant.sources[name]] for name in names]
    return Follows(parts, lambda *answers: worked_out(*map(_exactly, answers))) if parts else None


def _exactly(answer: Any) -> Any:
    value = read(answer) if isinstance(answer, np.ndarray | float) else answer
    return sympy.ImmutableMatrix(value) if isinstance(value, sympy.MatrixBase) else value
