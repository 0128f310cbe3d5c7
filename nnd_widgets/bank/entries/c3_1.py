"""A bug in steepest descent: the variables move one at a time."""

from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import drawing, programs
from nnd_widgets.bank.shared_parts.choices import lettered
from nnd_widgets.bank.shared_parts.setting import equation, pair, require, without_noise
from nnd_widgets.checking import Method, Mistake, Part, Quantity, by_solver, trial
from nnd_widgets.solvers import Objective
from nnd_widgets.solvers.arithmetic import Vector
from nnd_widgets.symbolic import Function

NOTEBOOK = "06f-find-the-bug"


def _faulty(f: Objective, x: Vector, steps: int, rate: float) -> list[Vector]:
    """Steepest descent at a fixed rate. Return the points x0, x1, ..."""
    path = [x]
    for _ in range(steps):
        x = x.copy()
        for i in range(len(x)):
            x[i] = x[i] - rate * f.gradient(x)[i]
        path.append(x)
    return path


def build(A: Any = ((4, 2), (2, 6)), start: Any = (1, 1)) -> Exercise:
    F, x, rate = Function.quadratic(np.array(A).tolist()), np.array(start, dtype=float), 0.1
    right, wrong = without_noise(x - rate * F.gradient(x)), _faulty(F, x, 1, rate)[1]
    require(abs(right - wrong).max() > 0.03 * abs(right).max(), "The bug must show in one step.")
    step = Part(
        "step",
        r"Where should $\mathbf x_1$ be?",
        Quantity(),
        right,
        [
            Mistake("one-at-a-time", wrong, "Take both slopes at the start."),
            Mistake("uphill", 2 * x - right, "This goes uphill."),
        ],
        [r"$\mathbf x_1 = \mathbf x_0 - \alpha \mathbf g_0$."],
        rf"$\mathbf g_0 = {pair(F.gradient(x))}$, so $\mathbf x_1 = {pair(right)}$.",
    )
    trials = [
        trial("2x1^2 + x1x2 + 3x2^2", [2, -1], 3, rate=0.1),
        trial("x1^4 + x1x2 + x2^2 + x2x3 + x3^2", [1, 1, -1], 3, rate=0.05),
    ]
    mend = Part(
        "mend",
        "This code goes somewhere else. Fix it.",
        Method(programs.steepest_descent, trials, starter=_faulty),
        by_solver("steepest_descent", "rate"),
        [
            programs.bug(
                "stale-gradient",
                lambda f, x, start, rate: x - rate * f.gradient(start),
                "Now it takes the gradient only once in the whole run.",
            )
        ],
        ["Which entry of the first step is wrong? At what point was its slope taken?"],
        "The first variable had already moved when the slope for the second was taken. Take the "
        "whole gradient once for each step.",
    )
    blind = lettered(
        "blind",
        "Which test would the faulty code have failed?",
        {
            "a": Mistake(
                "separable-test",
                "Compare ten steps with those in the book, on $x_1^2 + 25 x_2^2$.",
                "There, neither slope depends on the other variable.",
            ),
            "b": Mistake(
                "end-only",
                "Check that a long run at a small rate finds a tilted bowl's minimum.",
                "The faulty code goes downhill too, and stops where the gradient is zero.",
            ),
            "c": "Compare one step with a hand calculation, on a tilted bowl.",
        },
        hints=["When does moving one variable change the slope along another?"],
        solution="Many wrong methods still converge, so test single steps, on a tilted bowl.",
    )
    introduction = rf"Take ${equation(F)}$, $\mathbf x_0 = {pair(x)}$ and $\alpha = {rate}$."
    return Exercise("Steepest descent, nearly", introduction, [step, mend, blind])


def draw(rng: Random) -> dict[str, Any]:
    return {"A": drawing.hessian(rng)[0], "start": drawing.point(rng)}
