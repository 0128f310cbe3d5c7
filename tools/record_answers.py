"""The part of record_release.py that keeps tests/released_answers.txt.

Stored homework is marked against answers that are computed afresh, so they must never change.
Each exercise and problem type has a line, with a checksum of its answers on each seed.
"""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from nnd_widgets import bank
from nnd_widgets.checking import Choice, Formula, Part, Points, Quantity

RECORD = Path(__file__).parents[1] / "tests" / "released_answers.txt"
SEEDS = [0, 1, "student 17"]


def recorded() -> dict[str, list[float]]:
    lines = map(str.split, RECORD.read_text(encoding="utf-8").splitlines())
    return {name: [float(word) for word in words] for name, *words in lines}


def numbers_in(part: Part) -> ArrayLike:
    """An answer as numbers. Code and examples have no one answer, and sketches follow the rest."""
    if isinstance(part.kind, Choice):
        return [sum(part.answer.encode())]
    if isinstance(part.kind, Formula):
        point = {name: 0.3 + 0.1 * k for k, name in enumerate(sorted(part.kind.variables))}
        return [float(part.kind.value(part.answer).subs(point))]
    if isinstance(part.kind, Points):
        return np.sort(np.ravel(part.answer))
    return part.kind.value(part.answer).ravel() if isinstance(part.kind, Quantity) else []


def checksum(exercise: bank.Exercise) -> float:
    """A weighted sum, since a hash would change with the last digit of a float."""
    numbers = np.concatenate([numbers_in(part) for part in exercise.parts])
    return np.arcsinh(1000 * numbers) @ np.sqrt(2 + np.arange(len(numbers)))


def checksums(name: str) -> list[float]:
    own = [] if name in bank.problem_types() else [bank.exercise(name)]
    return [checksum(each) for each in [*own, *(bank.variant(name, seed) for seed in SEEDS)]]


def add_new() -> None:
    """Add the lines that are lacking, and change no other."""
    old = recorded()
    with RECORD.open("a", encoding="utf-8") as record:
        for name in [*bank.exercise_ids(), *bank.problem_types()]:
            if name not in old:
                print(name, *(f"{number:.4f}" for number in checksums(name)), file=record)
