"""Line searches that compare values of F alone: trap a minimum, then close in on it."""

import math
from typing import Annotated, TypeAlias

from nnd_widgets.errors import InputError
from nnd_widgets.solvers.arithmetic import EPSILON, Number
from nnd_widgets.solvers.options import Between, Positive, inexact
from nnd_widgets.solvers.searches.curves import Curve, parabola
from nnd_widgets.solvers.searches.line import Line
from nnd_widgets.solvers.searches.safeguards import (
    FADED,
    MOST_PROBES,
    check_bounded,
    check_turns_up,
    dead_end,
    first_rate,
    is_futile,
    line_search,
    noise,
)

GOLDEN = (3 - math.sqrt(5)) / 2
EVEN_STEPS = 100

# The width at which to stop, as a share of the rate. Values alone cannot do better than the
# square root of the machine's precision (Bishop 7.45).
Tolerance: TypeAlias = Annotated[float, Between(4 * EPSILON, 1)]


@line_search
def step_on(line: Line, *, first: Positive | None = None) -> Number:
    """Take even steps until F rises, and stop at the last one before it did (Bishop 7.6).

    >>> import nnd_widgets as nnd
    >>> step_on(nnd.Line(nnd.Objective(lambda x: (x[0] - 2.2) ** 2), [0], [1]), first=0.5)
    2.0
    """
    step = _first_fall(line, first or (line.first or line.guess()) / 10)
    before, rate, taken = 0, step, 1
    while line(rate + step) < line(rate):
        before, rate, taken = rate, rate + step, taken + 1
        check_bounded(line, rate)
        if taken >= EVEN_STEPS:  # the step was far too short
            step *= 2
    _check_flat(line, before, rate, rate + step)
    return rate


def bracket(line: Line, first: Number | None = None) -> tuple[Number, Number, Number]:
    """Three rates a < b < c with F lowest at b, from the steps s, 2s, 4s, ... (Gujar 2.2).

    >>> import nnd_widgets as nnd
    >>> bracket(nnd.Line(nnd.Objective(lambda x: (x[0] - 5) ** 2), [0], [1]), first=1)
    (2.0, 4.0, 8.0)
    """
    if first:
        Between(0, ends="()").check("first", first)
    elif not line.slope(0):
        raise InputError("F is level at the start of this line, so neither way leads downhill.")
    a, b = 0, _first_fall(line, first)
    while line(2 * b) < line(b):
        a, b = b, 2 * b
        check_bounded(line, b)
    _check_flat(line, a, b, 2 * b)
    return min(a, 2 * b), b, max(a, 2 * b)


@line_search
@inexact("the golden ratio")
def golden_section(line: Line, *, first: Positive | None = None, tol: Tolerance = 1e-6) -> float:
    """Probe the bracket's larger part at the golden ratio, again and again (Gujar 3).

    >>> import nnd_widgets as nnd
    >>> round(golden_section(nnd.Line(nnd.Objective(lambda x: (x[0] - 5) ** 2), [0], [1])), 4)
    5.0
    """
    a, b, c = bracket(line, first)
    while c - a > tol * abs(b):
        a, b, c = _keep_lowest(line, a, b, c, line.mark(_golden_point(a, b, c), a, c))
    return _settle(line, a, b, c)


@line_search
@inexact("the golden ratio")
def quadratic_interpolation(
    line: Line, *, first: Positive | None = None, tol: Tolerance = 1e-6
) -> float:
    """Go to the lowest point of the parabola through the bracket, again and again (Gujar 2.2).

    >>> import nnd_widgets as nnd
    >>> quadratic_interpolation(nnd.Line(nnd.Objective(lambda x: (x[0] - 5) ** 2), [0], [1]))
    5.0
    """
    a, b, c = bracket(line, first)
    widths = [math.inf] * 3
    while c - a > tol * abs(b):
        fit = _parabola(line, a, b, c)
        # One end can stay put for ever, so a bracket that is slow to shrink gets a golden cut.
        if a < fit.minimum() < c and c - a < widths[-3] / 2:
            d = line.mark(_apart(fit.minimum(), a, b, c, tol), a, c, fit=fit)
        else:
            d = line.mark(_golden_point(a, b, c), a, c)
        widths.append(c - a)
        a, b, c = _keep_lowest(line, a, b, c, d)
    return _settle(line, a, b, c)


@line_search
@inexact("the golden ratio")
def brent(line: Line, *, first: Positive | None = None, tol: Tolerance = 1e-6) -> float:
    """Fit parabolas to the three best points while their steps shrink fast (Brent 1973).

    >>> import nnd_widgets as nnd
    >>> brent(nnd.Line(nnd.Objective(lambda x: (x[0] - 5) ** 2), [0], [1]))
    5.0
    """
    a, b, c = bracket(line, first)
    others = [a, c]
    moves = [c - a, c - a]
    while c - a > tol * abs(b):
        fit = _parabola(line, others[0], b, others[1])
        if a < fit.minimum() < c and abs(fit.minimum() - b) < moves[-2] / 2:
            d = line.mark(_apart(fit.minimum(), a, b, c, tol), a, c, fit=fit)
            moves.append(abs(d - b) if abs(d - b) > tol * abs(b) / 2 else 0)
        else:
            d = line.mark(_golden_point(a, b, c), a, c)
            moves.append(max(b - a, c - b))
        tried = {*others, b, d}
        a, b, c = _keep_lowest(line, a, b, c, d)
        others = sorted(tried - {b}, key=lambda rate: _height(line, rate))[:2]
    return _settle(line, a, b, c)


def _first_fall(line: Line, first: Number | None) -> Number:
    """The first rate, halved as often as it takes for F to be lower there than at the start."""
    rate = first_rate(line, first)
    while abs(rate * line.slope(0)) < 16 * noise(line):
        rate *= 2
    for _ in range(MOST_PROBES):
        if line(rate) < line(0):
            check_bounded(line, rate)
            return rate
        if is_futile(line, rate):
            break
        rate /= 2
    raise dead_end(line, rate)


def _check_flat(line: Line, a: Number, b: Number, c: Number) -> None:
    if line(c) == line(b) and line(a) - line(b) < FADED * (line(0) - line(b)):
        check_turns_up(line, c)


def _golden_point(a: float, b: float, c: float) -> float:
    return b + GOLDEN * (c - b if c - b > b - a else a - b)


def _parabola(line: Line, a: float, b: float, c: float) -> Curve:
    return parabola(a, line(a), b, line(b), c, line(c))


def _apart(d: float, a: float, b: float, c: float, tol: float) -> float:
    """d, unless it is too close to a known point to tell us anything."""
    least = tol * abs(b) / 3
    if min(d - a, abs(d - b), c - d) >= least:
        return d
    return b + least if c - b > b - a else b - least


def _keep_lowest(line: Line, a: float, b: float, c: float, d: float) -> tuple[float, float, float]:
    """The smaller bracket that a new point d leaves."""
    if line(d) < line(b):
        return (b, d, c) if d > b else (a, d, b)
    return (a, b, d) if d > b else (d, b, c)


def _height(line: Line, rate: float) -> float:
    return line(rate) if line(rate) < math.inf else math.inf


def _settle(line: Line, a: float, b: float, c: float) -> float:
    """The middle of the last bracket, if it is a minimum and not the edge of F's domain."""
    for rate in (a, b, c):
        if not math.isfinite(line(rate)):
            raise dead_end(line, rate)
    return b
