"""Minimising along a line, the searches that methods use by default, and all searches by name."""

import math
from collections.abc import Callable
from typing import Annotated, TypeAlias

from nnd_widgets.errors import InputError
from nnd_widgets.solvers.arithmetic import EPSILON, Number, is_exact
from nnd_widgets.solvers.options import OneOf, Positive, inexact
from nnd_widgets.solvers.searches.bracketing import (
    Tolerance,
    brent,
    golden_section,
    quadratic_interpolation,
    step_on,
)
from nnd_widgets.solvers.searches.conditions import (
    aim,
    armijo,
    steepness,
    strong_wolfe,
    wolfe,
    zoom,
)
from nnd_widgets.solvers.searches.line import Line
from nnd_widgets.solvers.searches.safeguards import (
    FADED,
    MOST_PROBES,
    check_bounded,
    check_turns_up,
    dead_end,
    first_rate,
    fit_slopes,
    line_search,
    share_of,
)
from nnd_widgets.solvers.step import Stop


@line_search
def minimize_along(line: Line, *, first: Positive | None = None, tol: Tolerance = 1e-10) -> Number:
    """The rate at the nearest minimum on the line: by formula on a quadratic, or else by cubics.

    >>> import nnd_widgets as nnd
    >>> round(minimize_along(nnd.Line(nnd.Function("cos(x)"), [1], [1])), 9)  # π - 1
    2.141592654
    """
    if _has_formula(line):
        return _closed_form(line)
    return cubic_interpolation(line, first=first or _short_rate(line), tol=tol)


@line_search
def quick_search(line: Line) -> Number:
    """The minimum on a quadratic; otherwise a loose strong Wolfe search, often of one probe.

    >>> import nnd_widgets as nnd
    >>> quick_search(nnd.Line(nnd.Function("x^4"), [3], [-1], first=1))
    1.0
    """
    if _has_formula(line):
        return _closed_form(line)
    return zoom(line, first_rate(line, None), c1=1e-4, c2=0.8)


@line_search
def careful_search(line: Line) -> Number:
    """The minimum on a quadratic; otherwise a tight strong Wolfe search, aimed by a parabola.

    >>> import nnd_widgets as nnd
    >>> f = nnd.Objective(lambda x: x @ x, lambda x: 2 * x)
    >>> careful_search(nnd.Line(f, [3], [-1], first=1))
    3.0
    """
    if _has_formula(line):
        return _closed_form(line)
    return zoom(line, aim(line), c1=1e-4, c2=0.2)


@line_search
@inexact("a square root")
def cubic_interpolation(
    line: Line, *, first: Positive | None = None, tol: Tolerance = 1e-10
) -> float:
    """Fit cubics to a bracket's ends until the slope is `tol` times the first (Gujar 2.1).

    >>> import nnd_widgets as nnd
    >>> cubic_interpolation(nnd.Line(nnd.Function("t^3 - 3t + 1"), [0], [1]), first=2)
    1.0
    """
    a, b = _enclose(line, first_rate(line, first))
    slopes = [math.inf] * 2
    for _ in range(MOST_PROBES):
        fit = fit_slopes(line, a, b) if math.isfinite(line(b)) else None
        if fit and 0 < share_of(fit.minimum(), a, b) < 1 and _is_gaining(slopes):
            rate = line.mark(fit.minimum(), a, b, fit=fit)
        else:
            rate = line.mark((a + b) / 2, a, b)
        is_lower = _is_lower(line, rate, a)
        if is_lower and abs(steepness(line, rate)) <= tol:
            return rate
        a, b = (rate, b) if is_lower and steepness(line, rate) > 0 else (a, rate)
        slopes.append(abs(line.slope(rate)) if is_lower else math.inf)
        if _is_closed(line, a, b):
            break
    has_turned = _is_lower(line, b, a) and steepness(line, b) <= 0
    if not math.isfinite(line(b)) or not (has_turned or line(a) < line(0)):
        raise dead_end(line, b)
    return a


def _has_formula(line: Line) -> bool:
    return line.f.is_quadratic or is_exact(line.x)


def _closed_form(line: Line) -> Number:
    curvature = line.curvature()
    rate = -line.slope(0) / curvature if curvature > 0 else 0  # Hagan 9.31
    if not line.f.is_quadratic and line.slope(rate) != 0:
        raise InputError(
            "Minimising along a line of a function that is not quadratic needs a search for a "
            'root, so it cannot run on fractions. Try search="armijo", or leave out exact=True.'
        )
    if curvature <= 0:  # the formula would give the maximum
        raise Stop(
            "no_minimum_along_line",
            "the curvature pᵀAp along the search direction is not positive, "
            "so F falls for ever on that line",
        )
    return rate


def _short_rate(line: Line) -> float:
    """A first rate that is unlikely to step over a minimum."""
    return min(max(line.guess() / 4, line.least()), line.unit() / 1000)


def _enclose(line: Line, b: float) -> tuple[float, float]:
    """Double the rate until a minimum lies between a, where F is falling, and b."""
    a = 0.0
    while _is_lower(line, b, a) and steepness(line, b) > 0:
        check_bounded(line, b)
        # F is falling at both ends, but a dip in their cubic betrays a minimum between them.
        fit = fit_slopes(line, a, b)
        if 0 < share_of(fit.minimum(), a, b) < 1:
            dip = line.mark(fit.minimum(), a, b, fit=fit)
            for rate in (dip, (dip + b) / 2):
                if not (_is_lower(line, rate, a) and steepness(line, rate) > 0):
                    return a, rate
        a, b = b, 2 * b
    if line(b) <= line(a) and line.slope(b) == 0 and steepness(line, a) < FADED:
        check_turns_up(line, b)
    return a, b


def _is_lower(line: Line, rate: float, best: float) -> bool:
    """Whether F is no higher than at `best`, leaving differences near rounding to the slopes."""
    slack = 64 * EPSILON * abs(line(best)) + 1e-6 * max(line(0) - line(best), 0)
    return line(rate) <= line(best) + slack


def _is_gaining(slopes: list[float]) -> bool:
    return len(slopes) < 4 or slopes[-1] < min(slopes[-3:-1]) / 2


def _is_closed(line: Line, a: float, b: float) -> bool:
    """Whether the points at the two ends are as close as floats can be."""
    here = line.point(a)
    return bool((abs(line.point(b) - here) <= EPSILON * abs(here)).all()) or (a + b) / 2 in (a, b)


Search: TypeAlias = Annotated[
    Callable[[Line], Number],
    OneOf(
        minimize_along,
        quick_search,
        careful_search,
        step_on,
        golden_section,
        quadratic_interpolation,
        cubic_interpolation,
        brent,
        armijo,
        wolfe,
        strong_wolfe,
    ),
]
