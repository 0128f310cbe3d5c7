"""Test problems from Moré, Garbow and Hillstrom, ACM TOMS 7 (1981), with their standard starts.

Each is a sum of squares. Gradients come from a complex step, which is exact to rounding.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy import arange, array, concatenate, cos, exp, sin, sqrt
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True)
class Problem:
    residuals: Callable[[NDArray], NDArray]
    start: NDArray
    minima: tuple[float, ...]  # the published values of F, local minima included

    def value(self, x: NDArray) -> float:
        r = self.residuals(x)
        return float(r @ r)

    def gradient(self, x: NDArray) -> NDArray:
        columns = array([self.residuals(x + 1e-100j * axis).imag for axis in np.eye(len(x))])
        return 2e100 * (columns @ self.residuals(x))

    def is_solved(self, value: float) -> bool:
        return any(abs(value - least) <= 1e-7 + 1e-5 * least for least in self.minima)


PROBLEMS: dict[str, Problem] = {}


def problem(start: ArrayLike, *minima: float) -> Callable:
    def add(residuals: Callable) -> Callable:
        PROBLEMS[residuals.__name__] = Problem(residuals, array(start, float), minima or (0,))
        return residuals

    return add


@problem([-1.2, 1])
def rosenbrock(x: NDArray) -> NDArray:
    return concatenate([10 * (x[1::2] - x[::2] ** 2), 1 - x[::2]])


@problem([0.5, -2], 0, 48.9842)
def freudenstein_roth(x: NDArray) -> NDArray:
    a, b = x
    return array([a - 13 + ((5 - b) * b - 2) * b, a - 29 + ((b + 1) * b - 14) * b])


@problem([0, 1])
def powell_badly_scaled(x: NDArray) -> NDArray:
    return array([1e4 * x[0] * x[1] - 1, exp(-x[0]) + exp(-x[1]) - 1.0001])


@problem([1, 1])
def brown_badly_scaled(x: NDArray) -> NDArray:
    return array([x[0] - 1e6, x[1] - 2e-6, x[0] * x[1] - 2])


@problem([1, 1])
def beale(x: NDArray) -> NDArray:
    return array([1.5, 2.25, 2.625]) - x[0] * (1 - x[1] ** arange(1, 4))


@problem([0.3, 0.4], 124.362)
def jennrich_sampson(x: NDArray) -> NDArray:
    i = arange(1, 11)
    return 2 + 2 * i - exp(i * x[0]) - exp(i * x[1])


@problem([-1, 0, 0])
def helical_valley(x: NDArray) -> NDArray:
    turn = np.arctan(x[1] / x[0]) / (2 * np.pi) + (0.5 if x[0].real < 0 else 0)
    return array([10 * (x[2] - 10 * turn), 10 * (sqrt(x[0] ** 2 + x[1] ** 2) - 1), x[2]])


@problem([1, 1, 1], 8.21487e-3)
def bard(x: NDArray) -> NDArray:
    y = array([14, 18, 22, 25, 29, 32, 35, 39, 37, 58, 73, 96, 134, 210, 439]) / 100
    u = arange(1, 16)
    return y - x[0] - u / ((16 - u) * x[1] + np.minimum(u, 16 - u) * x[2])


@problem([0.4, 1, 0], 1.12793e-8)
def gaussian(x: NDArray) -> NDArray:
    y = array([9, 44, 175, 540, 1295, 2420, 3521, 3989, 3521, 2420, 1295, 540, 175, 44, 9]) / 1e4
    return x[0] * exp(-x[1] * ((8 - arange(1, 16)) / 2 - x[2]) ** 2 / 2) - y


@problem([0, 10, 20])
def box(x: NDArray) -> NDArray:
    t = arange(1, 11) / 10
    return exp(-t * x[0]) - exp(-t * x[1]) - x[2] * (exp(-t) - exp(-10 * t))


@problem([3, -1, 0, 1])
def powell_singular(x: NDArray) -> NDArray:
    a, b, c, d = x.reshape(-1, 4).T
    return concatenate([a + 10 * b, sqrt(5) * (c - d), (b - 2 * c) ** 2, sqrt(10) * (a - d) ** 2])


@problem([-3, -1, -3, -1])
def wood(x: NDArray) -> NDArray:
    a, b, c, d = x
    valleys = [10 * (b - a**2), 1 - a, sqrt(90) * (d - c**2), 1 - c]
    return array([*valleys, sqrt(10) * (b + d - 2), (b - d) / sqrt(10)])


@problem([0.25, 0.39, 0.415, 0.39], 3.07505e-4)
def kowalik_osborne(x: NDArray) -> NDArray:
    y = array([1957, 1947, 1735, 1600, 844, 627, 456, 342, 323, 235, 246]) / 1e4
    u = array([4, 2, 1, 0.5, 0.25, 0.167, 0.125, 0.1, 0.0833, 0.0714, 0.0625])
    return y - x[0] * (u**2 + u * x[1]) / (u**2 + u * x[2] + x[3])


@problem([25, 5, -5, -1], 85822.2)
def brown_dennis(x: NDArray) -> NDArray:
    t = arange(1, 21) / 5
    return (x[0] + t * x[1] - exp(t)) ** 2 + (x[2] + x[3] * sin(t) - cos(t)) ** 2


@problem([1, 2, 1, 1, 1, 1], 0, 5.65565e-3)
def biggs(x: NDArray) -> NDArray:
    t = arange(1, 14) / 10
    y = exp(-t) - 5 * exp(-10 * t) + 3 * exp(-4 * t)
    return x[2] * exp(-t * x[0]) - x[3] * exp(-t * x[1]) + x[5] * exp(-t * x[4]) - y


@problem([0] * 6, 2.28767e-3)
def watson(x: NDArray) -> NDArray:
    powers = np.vander(arange(1, 30) / 29, len(x), increasing=True)
    slope = powers[:, :-1] @ (arange(1, len(x)) * x[1:])
    return concatenate([slope - (powers @ x) ** 2 - 1, [x[0], x[1] - x[0] ** 2 - 1]])


@problem(arange(1, 11), 7.08765e-5)
def penalty_one(x: NDArray) -> NDArray:
    return concatenate([sqrt(1e-5) * (x - 1), [x @ x - 0.25]])


@problem(1 - arange(1, 11) / 10)
def variably_dimensioned(x: NDArray) -> NDArray:
    total = arange(1, len(x) + 1) @ (x - 1)
    return concatenate([x - 1, [total, total**2]])


@problem([0.1] * 10, 0, 2.79506e-5)
def trigonometric(x: NDArray) -> NDArray:
    return len(x) - cos(x).sum() + arange(1, len(x) + 1) * (1 - cos(x)) - sin(x)


@problem([0.5] * 10, 0, 1)
def brown_almost_linear(x: NDArray) -> NDArray:
    return concatenate([x[:-1] + x.sum() - len(x) - 1, [x.prod() - 1]])


@problem(arange(1, 11) / 11 * (arange(1, 11) / 11 - 1))
def boundary_value(x: NDArray) -> NDArray:
    h, padded = 1 / (len(x) + 1), np.pad(x, 1)
    return 2 * x - padded[:-2] - padded[2:] + h**2 * (x + h * arange(1, len(x) + 1) + 1) ** 3 / 2


@problem([-1] * 10)
def broyden_tridiagonal(x: NDArray) -> NDArray:
    padded = np.pad(x, 1)
    return (3 - 2 * x) * x - padded[:-2] - 2 * padded[2:] + 1


PROBLEMS["extended_rosenbrock"] = Problem(rosenbrock, np.tile([-1.2, 1], 5), (0,))
PROBLEMS["extended_powell"] = Problem(powell_singular, np.tile([3.0, -1, 0, 1], 3), (0,))
