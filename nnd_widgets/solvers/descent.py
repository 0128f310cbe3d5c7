"""Steepest descent."""

import math
from collections.abc import Callable, Iterator
from itertools import count

import numpy as np
from numpy.typing import ArrayLike

from nnd_widgets.solvers.arithmetic import EPSILON, Number, Vector, like, norm
from nnd_widgets.solvers.objective import Objective, as_objective
from nnd_widgets.solvers.options import Between, Rate
from nnd_widgets.solvers.searches import Search, minimize_along
from nnd_widgets.solvers.searches.line import Line
from nnd_widgets.solvers.step import Step, Steps


def steepest_descent(
    f: Objective, x: Vector, *, rate: Rate | None = None, search: Search = minimize_along
) -> Steps:
    """Go against the gradient (Hagan 9.10). With no rate, go to the lowest point on that line."""
    for k in count(1):
        p = -f.gradient(x)
        if rate is None:
            alpha = search(Line(f, x, p))
        elif callable(rate):
            alpha = like(x, rate(k))
        else:
            alpha = rate
        x = x + alpha * p
        yield Step(x, direction=p, rate=alpha)


def power_method(
    f: Objective, x: ArrayLike, *, steps: int = 100, tol: float = 1e-6, seed: int = 0
) -> tuple[float, Vector]:
    """The Hessian's eigenvalue of largest magnitude, and its eigenvector (Bishop, exercise 7.5).

    It uses Hessian-vector products alone, until the estimate changes by less than a share `tol`.

    >>> f = Objective(lambda x: x[0] ** 2 + 25 * x[1] ** 2)
    >>> eigenvalue, eigenvector = power_method(f, [0.5, 0.5])
    >>> round(eigenvalue, 3)
    50.0
    """
    Between(1, whole=True).check("steps", steps)
    f = as_objective(f)
    point = f.point(x).astype(float)
    v = np.random.default_rng(seed).normal(size=len(point))
    v, length = v / norm(v), 0.0
    for _ in range(steps):
        Av = f.hessian_product(point, v)
        before, length = length, norm(Av)
        if not 0 < length < math.inf:
            return length, v
        sign, v = v @ Av, Av / length
        if abs(length - before) <= tol * length:
            break
    return math.copysign(length, sign), v


def safe_rate(f: Objective, x: ArrayLike) -> Number:
    """The rate 1/λmax at x, to two digits: half of the stable limit (Bishop 7.5.3).

    Where the curvature at x is a poor guide, the rate is halved until a step lowers F well.

    >>> safe_rate(Objective(lambda x: x[0] ** 2 + 25 * x[1] ** 2), [0.5, 0.5])
    0.02
    """
    f = as_objective(f)
    point = f.point(x).astype(float)
    curvature = abs(power_method(f, point, steps=30, tol=1e-3)[0])
    rate = 1 / curvature if 1e-300 < curvature < math.inf else 1.0
    value, g = f(point), f.gradient(point)
    for _ in range(100):
        if f(point - rate * g) <= value - rate * g @ g / 4 + 8 * EPSILON * abs(value):
            break
        rate /= 2
    return like(f.point(x), float(f"{rate:.2g}"))


def diminishing(most: float, scale: float, delay: float = 0) -> Callable[[int], float]:
    """The schedule min(most, scale / (k + delay)), to give as a `rate` (Pattipati).

    >>> schedule = diminishing(0.1, 1)
    >>> schedule(1), schedule(10), schedule(100)
    (0.1, 0.1, 0.01)
    """
    for name, number in {"most": most, "scale": scale, "delay": delay}.items():
        Between(0).check(name, number)
    return lambda k: min(most, scale / (k + delay))


def rates(f: Objective, x: Vector, rate: Rate | None) -> Iterator[Number]:
    """The rate of each step: a fixed one, those of a schedule, or else the safe rate at x."""
    rate = safe_rate(f, x) if rate is None else rate
    for k in count(1):
        yield like(x, rate(k)) if callable(rate) else rate
