"""Short streams of samples on which to try a student's incremental code."""

from collections.abc import Callable
from typing import Any

import numpy as np

from nnd_widgets.checking import Case
from nnd_widgets.solvers import LeastSquares, minimize
from nnd_widgets.solvers.arithmetic import Matrix, Vector


def stream(samples: int, weights: int, option: str, value: float) -> Case:
    """The arguments `(inputs, targets, x, value)`, for targets that no weights fit exactly."""
    inputs = np.cos(np.arange(samples * weights) ** 2.0).reshape(samples, weights)
    arguments = [inputs, np.arange(samples) % 3 + 1.0, np.linspace(0.5, -1, weights), value]
    return Case(f"on {samples} samples and {weights} weights with {option} = {value}", arguments)


def one_pass(method: str, option: str, **fixed: float) -> Callable[..., Vector]:
    """One of the kit's methods as a function of a stream's arguments."""

    def weights(inputs: Matrix, targets: Vector, x: Vector, value: float) -> Vector:
        f = LeastSquares(lambda x: inputs @ x - targets, lambda x: inputs)
        options: dict[str, Any] = {option: value, **fixed}
        return minimize(f, x, method, steps=1, **options).x

    return weights
