"""Stored homework is marked against answers that are computed afresh, so they must never change.

released_answers.txt has a line for each exercise and problem type, with a checksum of its answers
on each seed. Run this file as a script to add the lines of new ones. It changes no other line.
"""

from pathlib import Path

import numpy as np
import pytest

from nnd_widgets import bank
from nnd_widgets.checking import Choice, Formula, Points, Quantity

RECORD = Path(__file__).with_name("released_answers.txt")
SEEDS = [0, 1, "student 17"]


def recorded():
    lines = map(str.split, RECORD.read_text(encoding="utf-8").splitlines())
    return {name: [float(word) for word in words] for name, *words in lines}


def numbers_in(part):
    """An answer as numbers. Code and examples have no one answer, and sketches follow the rest."""
    if isinstance(part.kind, Choice):
        return [sum(part.answer.encode())]
    if isinstance(part.kind, Formula):
        point = {name: 0.3 + 0.1 * k for k, name in enumerate(sorted(part.kind.variables))}
        return [float(part.kind.value(part.answer).subs(point))]
    if isinstance(part.kind, Points):
        return np.sort(np.ravel(part.answer))
    return part.kind.value(part.answer).ravel() if isinstance(part.kind, Quantity) else []


def checksum(exercise):
    """A weighted sum, since a hash would change with the last digit of a float."""
    numbers = np.concatenate([numbers_in(part) for part in exercise.parts])
    return np.arcsinh(1000 * numbers) @ np.sqrt(2 + np.arange(len(numbers)))


def checksums(name):
    own = [] if name in bank.problem_types() else [bank.exercise(name)]
    return [checksum(each) for each in [*own, *(bank.variant(name, seed) for seed in SEEDS)]]


@pytest.mark.parametrize(("name", "then"), recorded().items(), ids=recorded())
def test_an_exercise_and_its_variants_keep_their_answers(name, then):
    assert checksums(name) == pytest.approx(then, abs=1e-3)


if __name__ == "__main__":
    old = recorded()
    with RECORD.open("a", encoding="utf-8") as record:
        for name in [*bank.exercise_ids(), *bank.problem_types()]:
            if name not in old:
                print(name, *(f"{number:.4f}" for number in checksums(name)), file=record)
