"""Random numbers that can be worked by hand."""

from random import Random

import numpy as np
from numpy.typing import NDArray

from nnd_widgets.symbolic import Function

Integers = NDArray[np.int64]

_AXES = [(1, 1), (1, -1), (1, 2), (2, 1), (1, -2), (2, -1)]


def nonzero(rng: Random, largest: int) -> int:
    """A whole number of either sign, but not zero."""
    return rng.choice([-1, 1]) * rng.randint(1, largest)


def point(rng: Random, largest: int = 3) -> Integers:
    """A point with small whole coordinates, neither of them zero."""
    return np.array([nonzero(rng, largest), nonzero(rng, largest)])


def hessian(rng: Random, *, saddle: bool = False) -> tuple[Integers, Integers]:
    """A tilted matrix with whole, distinct eigenvalues, and the smaller one's eigenvector."""
    while True:
        steep = np.array(rng.choice(_AXES))
        smaller = -rng.randint(1, 4) if saddle else rng.randint(1, 6)
        A = smaller * np.eye(2, dtype=int) + rng.randint(1, 4) * np.outer(steep, steep)
        larger = np.trace(A) - smaller
        if larger > 0 and larger != -smaller and A.all() and np.abs(A).max() <= 12:
            return A, np.array([-steep[1], steep[0]])


def quadratic(A: Integers, centre: Integers) -> Function:
    """The quadratic with this Hessian and this stationary point."""
    return Function.quadratic(A.tolist(), (-A @ centre).tolist())


def is_eigenvector(A: Integers, v: Integers) -> bool:
    """Whether A leaves v's direction unchanged. The zero vector counts."""
    image = A @ v
    return bool(image[0] * v[1] == image[1] * v[0])


def start_off_the_axes(rng: Random, A: Integers, centre: Integers) -> Integers:
    """A start from which the stationary point does not lie along an eigenvector."""
    while True:
        start = point(rng)
        if not is_eigenvector(A, start - centre):
            return start
