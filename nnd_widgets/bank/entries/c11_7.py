"""Gauss-Newton, to write."""

from collections.abc import Callable
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import fits
from nnd_widgets.checking import Code, Mistake, Part
from nnd_widgets.solvers.arithmetic import Vector

NOTEBOOK = "11-least-squares"


def gauss_newton(residuals: Any, jacobian: Any, x: Vector, steps: int) -> Vector:
    """Take this many Gauss-Newton steps from x, and return the point reached."""
    for _ in range(steps):
        x = x - np.linalg.lstsq(jacobian(x), residuals(x))[0]
    return x


def _scaled(factor: float) -> Callable[..., Vector]:
    def method(residuals: Any, jacobian: Any, x: Vector, steps: int) -> Vector:
        return gauss_newton(lambda x: factor * residuals(x), jacobian, x, steps)

    return method


def _stale(residuals: Any, jacobian: Any, start: Vector, steps: int) -> Vector:
    return gauss_newton(residuals, lambda _: jacobian(start), start, steps)


def build() -> Exercise:
    write = Part(
        "write",
        "Write Gauss-Newton, with no damping and no line search. Import numpy if you need it.",
        Code(gauss_newton, [fits.decay([2, -0.5], 1), fits.decay([1, 0], 2), fits.valley(2)]),
        fits.solved_by("gauss_newton"),
        [
            Mistake("uphill", _scaled(-1), "It goes uphill."),
            Mistake("two-on-one-side", _scaled(2), "Its steps are twice too long."),
            Mistake(
                "two-on-one-side", _scaled(0.5), "Its steps are half as long as they should be."
            ),
            Mistake("stale-jacobian", _stale, "It keeps using the Jacobian at the start."),
        ],
        [
            r"`J.T @ J` is $\mathbf J^T \mathbf J$, and `np.linalg.solve(M, b)` solves "
            r"$\mathbf M \mathbf p = \mathbf b$.",
            "Take both the residuals and the Jacobian afresh in each pass of the loop.",
        ],
        r"`lstsq` finds the least-squares step from $\mathbf J$ itself. Solving with "
        r"$\mathbf J^T \mathbf J$ gives the same step, less accurately.",
    )
    introduction = (
        "`residuals(x)` gives a numpy vector, and `jacobian(x)` a matrix with a row for each "
        "residual. There may be more residuals than variables."
    )
    return Exercise("Write Gauss-Newton", introduction, [write])
