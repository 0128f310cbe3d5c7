"""Conditions on a matrix A that a student offers as an example."""

import numpy as np

from nnd_widgets.checking import Condition
from nnd_widgets.solvers.arithmetic import Matrix, Vector

POSITIVE_DEFINITE = [
    Condition(
        "not-symmetric",
        lambda A, **_: np.array_equal(A, A.T),
        "A must be symmetric, as every Hessian is.",
    ),
    Condition(
        "definiteness",
        lambda A, **_: np.linalg.eigvalsh(A)[0] > 1e-12 * np.abs(A).max(),
        "A must be positive definite.",
    ),
]


def are_conjugate(A: Matrix, p: Vector, q: Vector) -> bool:
    """Whether pᵀAq is zero, but for floating-point rounding."""
    return bool(abs(p @ A @ q) <= 1e-9 * (np.abs(p) @ np.abs(A) @ np.abs(q)))
