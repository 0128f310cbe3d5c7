"""Derivatives by central differences, for objectives that come without them."""

import math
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
    """One variable's difference. It is taken again, wider or closer, if the first is poor."""
    h = spacing * max(abs(x[i]), 1)
    first = _Difference(function, x, i, centre, h)
    if first.is_coarse and np.any(centre):
        return _widened(function, x, i, centre, first)
    rise = first.rise
    if np.ndim(centre) == 0:  # a lone number has no rise at its minimum, so its size is a guide too
        rise = max(rise, 1e-2 * max(abs(centre), 1))
    if first.bend <= STRAIGHT * (spacing / FIRST) * rise < np.inf:
        return first.slope
    for k in range(1, 8):  # the variable has a small scale
        closer = _Difference(function, x, i, centre, h / 30**k)
        if closer.bend == 0:  # lost in rounding
            break
        if closer.bend <= STRAIGHT * closer.rise < np.inf:
            return closer.slope
    return first.slope


def _widened(
    function: Callable[[Vector], Any], x: Vector, i: int, centre: Any, best: "_Difference"
) -> Any:
    """The slope across a gap that rounding does not hide, as it does in single precision."""
    h, scale = best.h, max(abs(x[i]), 1)
    # A very wide gap gives a poor slope, which is still better than a false 0.
    while best.is_coarse and (h := 30 * h) < scale * (0.01 if best.has_moved else 10):
        wider = _Difference(function, x, i, centre, h)
        if not wider.rise < np.inf:
            break
        if wider.has_moved:  # if only one side moves, F really is flat here
            best = wider
    return best.slope


class _Difference:
    """What a function does across x ± h in one variable."""

    def __init__(
        self, function: Callable[[Vector], Any], x: Vector, i: int, centre: Any, h: float
    ) -> None:
        ahead, behind = x.copy(), x.copy()
        ahead[i] += h
        behind[i] -= h
        high, low = function(ahead), function(behind)
        self.h, self.slope = h, (high - low) / (ahead[i] - behind[i])
        self.rise, self.bend = _largest(high - low), _largest(high + low - 2 * centre)
        up, down = _largest(high - centre), _largest(low - centre)
        self.has_moved = up > 0 and down > 0
        self.is_coarse = _has_few_bits(up) and _has_few_bits(down)


def _has_few_bits(change: float) -> bool:
    """Whether a change is under a thousand steps of whatever rounding its two values had."""
    return math.frexp(change)[0] * 1024 % 1 == 0


def _largest(numbers: Any) -> float:
    return abs(numbers) if isinstance(numbers, float) else np.abs(numbers).max(initial=0)


def directional(function: Callable[[Vector], Any], x: Vector, v: Vector) -> Any:
    """The derivative along v, from a few evaluations however many variables there are."""
    unit = 1 / (norm(v / np.maximum(np.abs(x), 1)) or 1)
    return derivative(lambda t: function(x + t[0] * unit * v), np.zeros(1))[..., 0] / unit


def askew(size: int) -> Vector:
    """A fixed direction that lines up with nothing in a formula that a person would write."""
    return np.sin(np.arange(1, size + 1) ** 2.0) + 0.1
