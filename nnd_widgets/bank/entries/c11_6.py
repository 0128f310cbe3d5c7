"""A bug to find in Levenberg-Marquardt."""

from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import fits
from nnd_widgets.checking import Code, Mistake, Part
from nnd_widgets.solvers.arithmetic import Vector

NOTEBOOK = "11-least-squares"


def levenberg_marquardt(residuals: Any, jacobian: Any, x: Vector, steps: int) -> Vector:
    """Make this many trials by Bishop's rule, and return the point reached."""
    damping = 0.1
    for _ in range(steps):
        r, J = residuals(x), jacobian(x)
        trial = x - np.linalg.solve(J.T @ J + damping * np.eye(len(x)), J.T @ r)
        if np.sum(residuals(trial) ** 2) < r @ r:
            x, damping = trial, damping / 10
        else:
            damping = damping * 10
    return x


def _faulty(residuals: Any, jacobian: Any, x: Vector, steps: int) -> Vector:
    """Make this many trials by Bishop's rule, and return the point reached."""
    damping = 0.1
    for _ in range(steps):
        r, J = residuals(x), jacobian(x)
        x = x - np.linalg.solve(J.T @ J + damping * np.eye(len(x)), J.T @ r)
        has_fallen = np.sum(residuals(x) ** 2) < r @ r
        damping = damping / 10 if has_fallen else damping * 10
    return x


def build() -> Exercise:
    cases = [fits.decay([2, -0.5], 2), fits.valley(4), fits.decay([1, -6], 5)]
    mend = Part(
        "mend",
        "Find the fault, and fix it. A refused trial counts as one of the steps.",
        Code(levenberg_marquardt, cases, starter=_faulty),
        fits.solved_by("levenberg_marquardt", rule="tenfold"),
        [
            Mistake(
                "damping-fixed", fits.solved_by("gauss_newton", damping=0.1), "λ never changes."
            ),
            Mistake("damping-left-out", fits.solved_by("gauss_newton"), "It has no damping now."),
        ],
        ["Follow `x` through a trial that raises $F$.", "Give the trial point a name of its own."],
        r"The code raised $\lambda$ after a bad step, but kept the step. It must go back.",
    )
    introduction = (
        "This code works from a good first guess. From a poor one it sometimes ends with a larger "
        "$F$ than it began with, which Levenberg-Marquardt should never do."
    )
    return Exercise("Find the bug", introduction, [mend])
