"""Derivatives by central differences, for objectives that come without them."""

from collections.abc import Callable
from typing import Any

import numpy as np

from nnd_widgets.solvers.arithmetic import EPSILON, Vector, norm

# The spacing at which truncation and rounding cost the same, for one difference and for two.
FIRST = EPSILON ** (1 / 3)
SECOND = EPSILON ** (1 / 4)

# The error of a difference is about the square of its bend, taken as a share of its rise.
STRAIGHT = 1e-4


def derivative(function: Callable[[Vector], Any], x: Vector, spacing: float = FIRST) -> Any:
    """The gradient of a function that gives a number; the Jacobian if it gives a vector."""
    x = x.astype(float)
    centre = function(x)
    slopes = np.empty((len(x), *np.shape(centre)))
    if not np.isfinite(centre).all():
        return np.full_like(slopes, np.nan).T
    with np.errstate(all="ignore"):  # a first try may reach outside the function's domain
        for i in range(len(x)):
            slopes[i] = _partial(function, x, i, centre, spacing)
    return slopes.T


def _partial(
    function: Callable[[Vector], Any], x: Vector, i: int, centre: Any, spacing: float
) -> Any:
    """One variable's difference. It is taken again, closer, if the variable has a small scale."""
    h = spacing * max(abs(x[i]), 1)
    first, rise, bend = _difference(function, x, i, centre, h)
    if np.ndim(centre) == 0:  # a lone number has no rise at its minimum, so its size is a guide too
        rise = max(rise, 1e-2 * max(abs(centre), 1))
    if bend <= STRAIGHT * (spacing / FIRST) * rise < np.inf:
        return first
    for _ in range(7):
        h /= 30
        slope, rise, bend = _difference(function, x, i, centre, h)
        if bend == 0:  # lost in rounding
            break
        if bend <= STRAIGHT * rise < np.inf:
            return slope
    return first


def _difference(
    function: Callable[[Vector], Any], x: Vector, i: int, centre: Any, h: float
) -> tuple[Any, float, float]:
    """The slope across x ± h in one variable, with the largest first and second differences."""
    ahead, behind = x.copy(), x.copy()
    ahead[i] += h
    behind[i] -= h
    high, low = function(ahead), function(behind)
    rise, bend = high - low, high + low - 2 * centre
    return rise / (ahead[i] - behind[i]), _largest(rise), _largest(bend)


def _largest(numbers: Any) -> float:
    return abs(numbers) if isinstance(numbers, float) else np.abs(numbers).max(initial=0)


def directional(function: Callable[[Vector], Any], x: Vector, v: Vector) -> Any:
    """The derivative along v, from a few evaluations however many variables there are."""
    unit = 1 / (norm(v / np.maximum(np.abs(x), 1)) or 1)
    return derivative(lambda t: function(x + t[0] * unit * v), np.zeros(1))[..., 0] / unit
