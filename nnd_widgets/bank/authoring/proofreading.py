"""What is wrong with a document, found by working out many of its variants."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from nnd_widgets.bank.authoring import variants
from nnd_widgets.bank.authoring.formulas import Scope, as_text
from nnd_widgets.bank.authoring.keys import Table, sort_of
from nnd_widgets.bank.authoring.variants import Variant
from nnd_widgets.bank.document import Seed, exercise_of, varies
from nnd_widgets.checking import Part, Prose, mark
from nnd_widgets.checking.model_answers import model_record
from nnd_widgets.errors import InputError, under_key

_RAREST = 50  # one draw in so many must meet `require`, or a student would wait for hers
_EDGES: list[variants.Picker] = [
    lambda _, choices: 0 if 0 in choices else choices[0],
    lambda _, choices: choices[0],
    lambda _, choices: choices[-1],
]
_GUARD = "Rule such numbers out with require = [...]."


def proofread(document: Table, seeds: Sequence[Seed], *, in_use: int | None = None) -> list[str]:
    """Refuse a faulty document, naming the key, and give warnings for a doubtful one.

    Students get the variants of all the seeds, or of only the first `in_use`.

    >>> part = {"id": "i", "ask": "Invert {{a}}.", "answer": "1/a"}
    >>> proofread({"values": {"a": {"between": [0, 3]}}, "parts": [part]}, range(20))
    Traceback (most recent call last):
    nnd_widgets.errors.InputError: parts.i.answer: Cannot read “1/a” at character 1. The value is \
not finite: it divides by zero.
    The draw was a = 0.
    Rule such numbers out with require = [...].
    """
    first = variants.variant(document, seeds[0])
    _check_cases(document, first)
    for part in exercise_of(document, first, {}).parts:
        with under_key(f"parts.{part.id}.answer"):
            _check_key(part)
    warnings = list(_lone_e(document, first.scopes[-1]))
    found: dict[str, Variant] = {}
    attempts, failure = 0, ""
    for number, seed in enumerate(seeds if varies(document) else seeds[:1]):
        try:
            variant = variants.variant(document, seed, strict=True)
            _check_numbers(document, variant)
        except InputError as error:
            if in_use is None or not varies(document):
                raise InputError(f"{error}\n{_GUARD}" if varies(document) else str(error)) from None
            failure = failure or str(error)
            continue
        found[variants.numbers_in(document, variant.scopes[-1])] = variant
        attempts += variant.attempt
        if attempts > _RAREST * (number + 10):
            if in_use is not None:
                break
            raise InputError(
                f"require: Under 1 draw in {_RAREST} meets it, so students would have to wait. "
                "Draw the answer instead, and work out the question's numbers from it."
            )
    if failure := failure or _at_the_edges(document):
        warnings.append(f"{failure}\nSuch a draw is drawn again. {_GUARD}")
    return warnings + list(_useless_mistakes(document, found or {"": first}))


def _at_the_edges(document: Table) -> str:
    """Zeros and equal entries cause most failures, and among many numbers they are rarely drawn."""
    try:
        for pick in _EDGES:
            variants.attempt_with(document, pick)
    except InputError as error:
        return str(error)
    return ""


def _check_key(part: Part) -> None:
    """The key itself must earn full marks."""
    if not isinstance(part.kind, Prose) and (record := model_record(part)):
        feedback = mark(part, {part.id: record})
        if not feedback.correct:
            raise InputError(f"A student who gave this would not get the mark. {feedback.message}")


def _check_numbers(document: Table, variant: Variant) -> None:
    for part in document["parts"]:
        answer = variant.answers.get(part["id"])
        entries = np.ravel(answer.entries if answer else [])
        if answer and part.get("whole") and not all(entry.is_Integer for entry in entries):
            raise InputError(
                f"parts.{part['id']}.whole: The answer, {answer.text()}, is not in whole numbers."
                + variants.numbers_in(document, variant.scopes[-1])
            )


def _check_cases(document: Table, variant: Variant) -> None:
    """A handout holds one list of a model's results, so the cases must be the same for all."""
    drawn = set(variants.draws(document))
    for name, value in variant.scopes[-1].values.items():
        drawn |= {name} if value.names & drawn else set()
    for part, scope in zip(document["parts"], variant.scopes, strict=False):
        if used := sorted(drawn & scope.names_in(as_text(part.get("cases", [])))):
            raise InputError(
                f"parts.{part['id']}.cases: {used[0]} depends on a draw, and the cases must be the "
                "same for every student. Give fixed numbers."
            )


def _lone_e(document: Table, scope: Scope) -> Iterator[str]:
    for part in document["parts"]:
        is_declared = "e" in [*scope.values, *scope.shapes, *part.get("variables", scope.variables)]
        text = as_text(part["answer"]) if sort_of(part) == "value" else ""
        if not is_declared and re.search(r"(?<![A-Za-z_])e(?![+-]\d|\w| *(\^|\*\*))", text):
            yield f"parts.{part['id']}.answer: e is read as 2.718. If you mean that, write exp(1)."


def _useless_mistakes(document: Table, found: dict[str, Variant]) -> Iterator[str]:
    counts, examples = Counter[str](), dict[str, str]()
    for numbers, variant in found.items():
        faults: dict[str, str] = {}
        exercise_of(document, variant, faults)
        counts.update(faults.keys())
        examples |= {key: f"{fault}{numbers}" for key, fault in faults.items()}
    for key, count in counts.items():
        if count == len(found):
            raise InputError(f"{key}: {examples[key]}")
        yield f"{key}: It is not used in {count} of {len(found)} variants. {examples[key]}"
