"""What the exercises on least squares share: the step, and small fits to try code on."""

from collections.abc import Callable
from typing import Any

import numpy as np

from nnd_widgets.bank.shared_parts.setting import without_noise
from nnd_widgets.checking import Case
from nnd_widgets.solvers import LeastSquares, minimize
from nnd_widgets.solvers.arithmetic import Matrix, Vector

_T = np.array([0.0, 0.5, 1.0, 2.0])


def decay(start: list[float], steps: int) -> Case:
    """Fit y = a exp(b t) to four points."""
    y = np.array([3.1, 1.7, 1.2, 0.3])
    return Case(
        f"on a fit of a exp(b t) from {start} with steps = {steps}",
        [
            lambda x: x[0] * np.exp(x[1] * _T) - y,
            lambda x: np.column_stack([np.exp(x[1] * _T), x[0] * _T * np.exp(x[1] * _T)]),
            np.array(start, dtype=float),
            steps,
        ],
    )


def valley(steps: int) -> Case:
    """A curved valley in three variables, with as many residuals."""
    return Case(
        f"on three residuals in three variables with steps = {steps}",
        [
            lambda x: np.array([10 * (x[1] - x[0] ** 2), 1 - x[0], x[2] - x[0] * x[1]]),
            lambda x: np.array([[-20 * x[0], 10, 0], [-1, 0, 0], [-x[1], -x[0], 1]]),
            np.array([-1.2, 1.0, 0.5]),
            steps,
        ],
    )


def solved_by(method: str, **options: Any) -> Callable[..., Vector]:
    """One of the kit's methods as a function `(residuals, jacobian, x, steps)`."""

    def last_point(residuals: Any, jacobian: Any, x: Vector, steps: int) -> Vector:
        return minimize(LeastSquares(residuals, jacobian), x, method, steps=steps, **options).x

    return last_point


def damped_step(J: Matrix, r: Vector, damping: float = 0) -> Vector:
    """The step that solves (JᵀJ + λI)p = −Jᵀr, for numbers that a student can check by hand."""
    return without_noise(-np.linalg.solve(J.T @ J + damping * np.eye(J.shape[1]), J.T @ r))
