"""Choosing a method for three jobs."""

from random import Random
from typing import Any

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.choices import choice
from nnd_widgets.checking import Mistake, Part, Quantity

NOTEBOOK = "14-choosing-a-method"

_METHODS = ["adam", "bfgs", "lbfgs", "levenberg_marquardt", "rls"]


def build(weights: int = 200_000) -> Exercise:
    memory = Part(
        "memory",
        f"A model has {weights:,} weights. At 8 bytes a number, how many gigabytes ($10^9$ bytes) "
        "would the whole matrix of BFGS take?",
        Quantity(),
        8 * weights**2 / 1e9,
        [
            Mistake("vector-for-matrix", 8 * weights / 1e9, "This is one vector."),
            Mistake("numbers-for-bytes", weights**2 / 1e9, "Each number takes eight bytes."),
        ],
        ["The matrix has a row and a column for each weight."],
        rf"$8 \times {weights}^2$ bytes. Ten pairs of vectors take {160 * weights / 1e6:g} MB.",
    )
    smooth = choice(
        "smooth",
        "Its loss is a smooth cross-entropy on a small data set. You want many digits, with no "
        "tuning. Which method?",
        _METHODS,
        "lbfgs",
        if_wrong=("unsuited-method", "It must fit in memory, and find its own step lengths."),
        hints=["Three of these keep a square matrix."],
        solution="It uses curvature, and keeps only a few vectors.",
    )
    huge = choice(
        "huge",
        "The data grow to a hundred million samples, and you can afford three passes. Which now?",
        _METHODS,
        "adam",
        if_wrong=(
            "unsuited-method",
            "How many steps can a method take if each needs a whole pass?",
        ),
        hints=["Which of them bears a noisy gradient from a small batch?"],
        solution="In mini-batches it takes millions of steps in those three passes.",
    )
    fit = choice(
        "fit",
        "Another job: fit a nonlinear curve with six parameters to 200 points, by least squares.",
        _METHODS,
        "levenberg_marquardt",
        if_wrong=("unsuited-method", "One of these is made for nonlinear sums of squares."),
        hints=["With six parameters, a matrix is cheap."],
        solution="The Jacobian gives it the curvature at once, and for very little.",
    )
    return Exercise("Three jobs", "Pick the method to try first.", [memory, smooth, huge, fit])


def draw(rng: Random) -> dict[str, Any]:
    return {"weights": 100_000 * rng.randint(3, 9)}
