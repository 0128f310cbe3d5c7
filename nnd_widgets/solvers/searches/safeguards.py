"""What keeps every line search safe, so that each can be written as the books give it.

A search works with signed rates: if p points uphill, it looks backwards and its rate is negative.
Its comparisons are written so that NaN counts as too high.
"""

import inspect
import math
from collections.abc import Callable
from functools import partial, update_wrapper, wraps
from typing import Any

from nnd_widgets.errors import InputError, unknown
from nnd_widgets.solvers.arithmetic import EPSILON, Number, fraction, is_exact, to_float
from nnd_widgets.solvers.options import describe
from nnd_widgets.solvers.searches.curves import Curve, cubic, secant_parabola
from nnd_widgets.solvers.searches.line import Line
from nnd_widgets.solvers.searches.poles import wall
from nnd_widgets.solvers.step import Stop

MOST_PROBES = 400
FARTHEST = 1e30  # times the size of x: a line that still falls here falls for ever
FADED = 1e-6  # of the start's slope or the whole fall: a line this flat has levelled off

FALLS = "F keeps falling along the search direction"
LEVELS_OFF = "F levels off along the search direction, and never turns up"
EDGE = "F falls along the search direction right up to where it is not defined"
NO_GAIN = "no step along the search direction lowers F"


def line_search(search: Callable[..., Number]) -> Callable[..., Any]:
    """Check a search's keywords and the start of its line, and search again if it leaps a pole.

    Given no line, the search just keeps its keywords.
    """
    _, *parameters = inspect.signature(search).parameters.values()
    known = {parameter.name: describe(parameter) for parameter in parameters}

    @wraps(search)
    def checked(line: Line | None = None, **keywords: Any) -> Any:
        for name, value in keywords.items():
            if name not in known:
                raise unknown(f"option of {search.__name__} called", name, known)
            known[name].read(value)
        if line is None:
            return update_wrapper(partial(checked, **keywords), checked)
        if not isinstance(line, Line):
            raise InputError(f"{search.__name__} takes an nnd.Line(f, x, p), not {line!r:.60}.")
        slope = line.slope(0)
        if slope == 0:
            return abs(slope)
        if not (abs(slope) < math.inf and abs(line(0)) < math.inf):
            raise Stop("not_finite", "F or its slope along the search direction is not finite")
        if is_exact(line.x) and (needs := getattr(search, "inexact", None)):
            raise InputError(f"{search.__name__} needs {needs}, so it cannot run on fractions.")
        try:
            line.chosen = search(line, **keywords)
        except Stop as stop:
            if stop.status != "no_minimum_along_line" or not (short := wall(line, None)):
                raise
        else:
            short = wall(line, line.chosen)
        if short:
            line.first = line.reach = abs(short)
            line.chosen = search(line, **keywords)
        return line.chosen

    return checked


def first_rate(line: Line, first: Number | None) -> Number:
    """The first rate to try, with the sign that leads downhill."""
    size = first or line.first or line.guess()
    size = fraction(size) if is_exact(line.x) else float(size)
    return size if line.slope(0) < 0 else -size


def noise(line: Line) -> float:
    """The least change in F that rounding lets us see."""
    return 0 if is_exact(line.x) else EPSILON * abs(line(0))


def is_futile(line: Line, rate: Number) -> bool:
    """Whether a step is too short for F or x to show it."""
    if line(rate) < math.inf and abs(rate * line.slope(0)) <= noise(line):
        return True
    return bool((line.point(rate) == line.x).all())


def check_bounded(line: Line, rate: Number) -> None:
    """Give up on a line that is still falling at this rate, if that is absurdly far."""
    if line(rate) == -math.inf or abs(to_float(rate)) > FARTHEST * line.unit():
        raise Stop("no_minimum_along_line", FALLS)


def check_turns_up(line: Line, rate: Number) -> None:
    """Give up on a line that has faded to flat at this rate, unless it rises further on."""
    if line(1024 * rate) <= line(rate):
        raise Stop("no_minimum_along_line", LEVELS_OFF)


def dead_end(line: Line, beyond: Number) -> Stop:
    """Why a search that has closed in on `beyond` has found nothing."""
    if line(beyond) == -math.inf:
        return Stop("no_minimum_along_line", FALLS)
    reach = 1e-12 * line.unit()
    nearby = [probe.value for probe in line.probes if abs(probe.rate - beyond) <= reach]
    if all(value < math.inf for value in nearby if value is not None):
        return Stop("stalled", NO_GAIN)
    return Stop("no_minimum_along_line", EDGE)


def fit_slopes(line: Line, a: float, b: float) -> Curve:
    """The cubic through two probes, or a parabola if only their slopes can be trusted."""
    fa, fb, slope_a, slope_b = line(a), line(b), line.slope(a), line.slope(b)
    if abs(fb - fa) + abs(slope_a * (b - a)) < 1e3 * EPSILON * abs(fa):
        return secant_parabola(a, fa, slope_a, b, slope_b)
    return cubic(a, fa, slope_a, b, fb, slope_b)


def share_of(rate: float, near: float, far: float) -> float:
    """How far a rate lies along the way from near (0) to far (1)."""
    return (rate - near) / (far - near)
