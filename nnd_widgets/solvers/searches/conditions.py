"""Line searches that stop at the first rate that is good enough."""

import math

from nnd_widgets.errors import InputError
from nnd_widgets.solvers.arithmetic import Number, like
from nnd_widgets.solvers.options import Positive, Proper, inexact
from nnd_widgets.solvers.searches.bracketing import bracket
from nnd_widgets.solvers.searches.curves import tangent_parabola
from nnd_widgets.solvers.searches.line import Line
from nnd_widgets.solvers.searches.safeguards import (
    MOST_PROBES,
    check_bounded,
    dead_end,
    first_rate,
    fit_slopes,
    is_futile,
    line_search,
    noise,
    share_of,
)


def falls_enough(line: Line, rate: Number, c1: float) -> bool:
    """Armijo's condition: F falls by at least the share c1 of what the first slope promises."""
    return line(rate) <= line(0) + like(line.x, c1) * rate * line.slope(0)


def steepness(line: Line, rate: Number) -> Number:
    """The slope as a share of the first: 1 at the start, 0 at a minimum and negative beyond."""
    return line.slope(rate) / line.slope(0)


@line_search
def armijo(
    line: Line, *, first: Positive | None = None, c1: Proper = 1e-4, shrink: Proper = 0.5
) -> Number:
    """Shrink the rate, from 1 unless told otherwise, until F falls enough (Gujar 4).

    >>> import nnd_widgets as nnd
    >>> armijo(nnd.Line(nnd.Objective(lambda x: x @ x), [1], [-5]))
    0.25
    """
    rate = longest = first_rate(line, first or line.first or 1)
    while not (falls_enough(line, rate, c1) and line(rate) < line(0)):
        if is_futile(line, rate) or abs(rate / longest) < 1e-100:
            raise dead_end(line, rate)
        rate = line.mark(rate * like(line.x, shrink), 0, rate)
    if rate == longest and steepness(line, rate) >= 1:
        bracket(line, abs(rate))  # backtracking alone would never see that a line has no minimum
    check_bounded(line, rate)
    return rate


@line_search
def wolfe(
    line: Line, *, first: Positive | None = None, c1: Proper = 1e-4, c2: Proper = 0.9
) -> Number:
    """Double or bisect until F has fallen enough and its slope has eased enough (Gujar 4).

    >>> import nnd_widgets as nnd
    >>> wolfe(nnd.Line(nnd.Objective(lambda x: x @ x), [10], [-1]), first=1, c2=0.5)
    8.0
    """
    _check_order(c1, c2)
    near, far, rate = 0, None, first_rate(line, first)
    for _ in range(4 * MOST_PROBES):
        if falls_enough(line, rate, c1) and abs(steepness(line, rate)) < math.inf:
            check_bounded(line, rate)
            if steepness(line, rate) <= c2:
                return rate
            near = rate
        else:
            far = rate
        if far is not None and _is_spent(line, near, far):
            break
        rate = 2 * rate if far is None else line.mark((near + far) / 2, near, far)
    return _best_so_far(line, near, far)


@line_search
@inexact("a square root for its cubics")
def strong_wolfe(
    line: Line, *, first: Positive | None = None, c1: Proper = 1e-4, c2: Proper = 0.9
) -> float:
    """Find where F has fallen enough and the slope is small either way (Wolfe 1969).

    >>> import nnd_widgets as nnd
    >>> f = nnd.Objective(lambda x: x @ x, lambda x: 2 * x)
    >>> strong_wolfe(nnd.Line(f, [1], [-1]), first=1.75, c2=0.1)
    1.0
    """
    _check_order(c1, c2)
    return zoom(line, first_rate(line, first), c1, c2)


def zoom(line: Line, rate: float, c1: float, c2: float) -> float:
    """Reach out until a minimum lies between `near`, the best rate yet, and `far`. Close in."""
    start, first_slope = line(0), line.slope(0)
    before, near, far = 0.0, 0.0, None
    for _ in range(MOST_PROBES):
        value = line(rate)
        is_lower = -math.inf < value <= start + c1 * rate * first_slope and value <= line(near)
        if not (is_lower and math.isfinite(slope := line.slope(rate))):
            far = rate
        elif abs(slope / first_slope) <= c2:
            return rate
        else:
            if (slope > 0) == (rate > near):  # it has stepped over the minimum
                far = near
            before, near = near, rate
        if far is None:
            rate = _extrapolate(line, before, near)
        elif _is_spent(line, near, far):
            break
        else:
            rate = _interpolate(line, near, far)
    return _best_so_far(line, near, far)


def aim(line: Line) -> float:
    """A first rate that is exact on a parabola, for the price of one value of F."""
    trial = first_rate(line, None)
    if abs(trial * line.slope(0)) < 1e6 * noise(line):
        return trial
    for _ in range(3):  # a parabola is trusted only within a factor of 100 of its probe
        fit = tangent_parabola(0, line(0), line.slope(0), trial, line(trial))
        share = fit.minimum() / trial
        if math.isnan(share):
            break
        trial = line.mark(trial * min(max(share, 0.01), 100), fit=fit)
        if 0.01 <= share <= 100:
            break
    return trial


def _extrapolate(line: Line, before: float, near: float) -> float:
    check_bounded(line, near)
    fit = fit_slopes(line, before, near)
    share = share_of(fit.minimum(), before, near)
    share = min(max(share, 1.1), 100) if share > 1 else 10
    return line.mark(before + share * (near - before), fit=fit)


def _interpolate(line: Line, near: float, far: float) -> float:
    if line.knows_slope(far):
        fit, margin = fit_slopes(line, near, far), 0.01
    else:
        fit, margin = tangent_parabola(near, line(near), line.slope(near), far, line(far)), 0.1
    share = share_of(fit.minimum(), near, far)
    if math.isnan(share):
        return line.mark(near + (far - near) * (0.5 if near else 0.1), near, far)
    return line.mark(near + min(max(share, margin), 0.9) * (far - near), near, far, fit=fit)


def _is_spent(line: Line, near: Number, far: Number) -> bool:
    """Whether a bracket has become too narrow to hold anything new."""
    if line(far) == -math.inf:
        return True
    if near:
        width = far - near
        is_noise = abs(width * line.slope(0)) < noise(line) and line(far) > line(near)
        return (is_noise and line(far) < math.inf) or abs(width / near) <= 1e-10
    return is_futile(line, far)


def _best_so_far(line: Line, near: Number, far: Number) -> Number:
    """What to do when no rate meets both conditions: at a corner, at an edge, or in rounding."""
    if line(far) == -math.inf or not line(near) < line(0):
        raise dead_end(line, far)
    if not line(far) < math.inf:
        if steepness(line, near) >= 1 or not line(near / 2) < line(0):
            raise dead_end(line, far)
        return near / 2  # keep clear of the edge, so that the next direction has room
    return near


def _check_order(c1: float, c2: float) -> None:
    if c1 >= c2:
        raise InputError(f"The Wolfe conditions need c1 < c2, but c1 = {c1} and c2 = {c2}.")
