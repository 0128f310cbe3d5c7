"""The part of record_release.py that keeps tests/released_answers.txt and released_parts.txt.

Stored homework is marked against answers that are computed afresh, so they must never change.
In the first file, each exercise and problem type has a line, with a checksum of its answers on
each seed. The second has a line for each part whose marking needs more than its answer.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import takewhile
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from nnd_widgets import InputError, bank
from nnd_widgets.checking import (
    Choice,
    Code,
    Example,
    Formula,
    MatrixFormula,
    Part,
    Points,
    Quantity,
    Sketch,
    Working,
)
from nnd_widgets.symbolic.comparing.arrays import Arrays

RECORD = Path(__file__).parents[1] / "tests" / "released_answers.txt"
PARTS = RECORD.with_name("released_parts.txt")
SEEDS = [0, 1, "student 17"]


def recorded() -> dict[str, list[float]]:
    lines = map(str.split, RECORD.read_text(encoding="utf-8").splitlines())
    return {name: [float(word) for word in words] for name, *words in lines}


def recorded_parts() -> dict[str, set[str]]:
    lines = map(str.split, PARTS.read_text(encoding="utf-8").splitlines())
    return {id: set(words) for id, *words in lines}


def numbers_in(part: Part) -> ArrayLike:
    """An answer as numbers. Code, examples and sketches are left to `facts_of`."""
    if isinstance(part.kind, Choice):
        return [sum(part.answer.encode())]
    if isinstance(part.kind, MatrixFormula | Working):
        node = part.kind.value(part.answer)
        node = node.end.node if isinstance(part.kind, Working) else node
        arrays = Arrays([node], spend=lambda _: None)
        for sizes in arrays.sizes():
            with suppress(InputError):  # at some sizes, an inverse does not exist
                entries = np.ravel(arrays.draw(sizes)(node))
                return [float(getattr(entry, "mid", entry)) for entry in entries]
    if isinstance(part.kind, Formula):
        point = {name: 0.3 + 0.1 * k for k, name in enumerate(sorted(part.kind.variables))}
        return [float(part.kind.value(part.answer).subs(point))]
    if isinstance(part.kind, Points):
        return np.sort(np.ravel(part.answer))
    return part.kind.value(part.answer).ravel() if isinstance(part.kind, Quantity) else []


def checksum(*arrays: ArrayLike) -> float:
    """A weighted sum, since a hash would change with the last digit of a float."""
    numbers = np.concatenate([np.ravel(np.array(array, dtype=float)) for array in arrays])
    return np.arcsinh(1000 * numbers) @ np.sqrt(2 + np.arange(len(numbers)))


@lru_cache(1)
def versions(name: str) -> list[bank.Exercise]:
    own = [] if name in bank.problem_types() else [bank.exercise(name)]
    return [*own, *(bank.variant(name, seed) for seed in SEEDS)]


def checksums(name: str) -> list[float]:
    return [checksum(*map(numbers_in, each.parts)) for each in versions(name)]


def verdicts_near(part: Part) -> Iterator[int]:
    """How far the model example gets through the conditions, when each entry in turn is moved."""
    model = {name: np.array(value, dtype=float) for name, value in part.answer.items()}
    for name, value in model.items():
        for move in np.eye(value.size).reshape(-1, *value.shape):
            for size in (-3, -1, 1, 3):
                fields = {**model, name: value + size * move}
                verdicts = (condition.holds(**fields) for condition in part.kind.conditions)
                yield len(list(takewhile(bool, verdicts)))


def facts_of(part: Part, version: int) -> list[str]:
    """What each option of a choice means, or a checksum of all that an answer is held against."""
    kind = part.kind
    if isinstance(kind, Choice):
        meanings = {part.answer: "right"} | {each.value: each.name for each in part.mistakes}
        return [f"{option}={meaning}".replace(" ", "_") for option, meaning in meanings.items()]
    if isinstance(kind, Code):
        functions = filter(None, [part.answer, kind.starter])
        numbers = [kind.call(function, case) for function in functions for case in kind.cases]
    elif isinstance(kind, Example):
        numbers = [*part.answer.values(), list(verdicts_near(part))]
    elif isinstance(kind, Sketch):
        numbers = [part.answer, kind.reach, len(kind.handles)]
    else:
        return []
    return [f"{version}={checksum(*numbers):.2f}"]


def facts(name: str) -> dict[str, set[str]]:
    found = defaultdict(set)
    for version, exercise in enumerate(versions(name)):
        for part in exercise.parts:
            found[part.id].update(facts_of(part, version))
    return {id: words for id, words in found.items() if words}


def add_new() -> None:
    """Add the lines that are lacking, and change no other."""
    old, old_parts = recorded(), recorded_parts()
    with RECORD.open("a", encoding="utf-8") as record, PARTS.open("a", encoding="utf-8") as parts:
        for name in [*bank.exercise_ids(), *bank.problem_types()]:
            if name not in old:
                print(name, *(f"{number:.4f}" for number in checksums(name)), file=record)
            for id, words in facts(name).items():
                if id not in old_parts:
                    print(id, *sorted(words), file=parts)
