"""Solving for the output layer, and scoring the result."""

from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.fits import damped_step
from nnd_widgets.bank.shared_parts.setting import pair, tex
from nnd_widgets.checking import Follows, Mistake, Part, Quantity

NOTEBOOK = "12-training-a-network"


def build(targets: Any = (1, 5, 6)) -> Exercise:
    z, t = np.array([0, 0.5, 1]), np.array(targets)
    J = np.column_stack([z, np.ones(3)])
    best = damped_step(J, -t)
    misses, spread = np.sum((J @ best - t) ** 2), np.sum((t - t.mean()) ** 2)
    layer = Part(
        "layer",
        "Find the best weight and bias $(w, b)$ for the output.",
        Quantity(),
        best,
        [
            Mistake("bias-left-out", [z @ t / (z @ z), 0], "The bias is a variable too."),
            Mistake("end-points", [t[2] - t[0], t[0]], "This line ignores the middle sample."),
            Mistake("order-swapped", best[::-1], "Give the weight first, and then the bias."),
        ],
        ["The residuals $wz + b - t$ are linear, so one Gauss-Newton step is exact."],
        rf"${tex(J.T @ J)} \mathbf p = {tex(J.T @ t)}$ gives ${pair(best)}$.",
    )
    error = Part(
        "error",
        "The normalised error is the root mean square of the misses, divided by that of a model "
        "which always guesses the mean target. What is it on these three samples then?",
        Quantity(),
        np.sqrt(misses / spread),
        [
            Mistake("root-left-out", misses / spread, "Take the square root."),
            Mistake(
                "mean-left-in", np.sqrt(misses / (t @ t)), "Measure the targets from their mean."
            ),
            Mistake(
                "not-normalised", np.sqrt(misses / 3), "Compare with always guessing the mean."
            ),
        ],
        ["Find the sum of squared misses, and the same sum for a model that guesses the mean."],
        rf"$\sqrt{{{tex(misses)} / {tex(spread)}}} = {tex(np.sqrt(misses / spread))}$.",
        Follows([layer], lambda x: np.sqrt(np.sum((J @ x - t) ** 2) / spread)),
    )
    introduction = (
        f"A network's one hidden unit gives $z = {pair(z)}$ on three samples, whose targets are "
        f"${pair(t)}$. The output is $wz + b$. The hidden weights are held still."
    )
    return Exercise("The hybrid's inner solve", introduction, [layer, error])


def draw(rng: Random) -> dict[str, Any]:
    first = rng.randint(1, 4)
    return {"targets": (first, first + rng.randint(4, 5), first + rng.randint(5, 7))}
