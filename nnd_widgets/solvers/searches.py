"""Line searches. Each takes a Line and gives the rate at which to stop on it."""

import math
from collections.abc import Callable
from typing import Annotated, TypeAlias

from nnd_widgets.errors import InputError
from nnd_widgets.solvers.arithmetic import EPSILON, Number, is_exact, norm
from nnd_widgets.solvers.line import Line
from nnd_widgets.solvers.options import OneOf
from nnd_widgets.solvers.step import Stop

FARTHEST = 1e20


def minimize_along(line: Line) -> Number:
    """The rate that minimises F on the line: by formula on a quadratic, by a search otherwise."""
    if line.slope(0) == 0:
        return line.slope(0)
    if line.f.is_quadratic:
        return _quadratic_rate(line)
    if is_exact(line.x):
        rate = _quadratic_rate(line) if line.curvature() > 0 else 0
        if line.slope(rate) != 0:
            raise InputError(
                "Minimising along a line of a function that is not quadratic needs a search for "
                "a root, so it cannot run on fractions. Give a rate, or leave out exact=True."
            )
        return rate
    return _narrow(line, *_enclose(line))


def _quadratic_rate(line: Line) -> Number:
    curvature = line.curvature()
    if curvature <= 0:  # the formula would give the maximum
        raise Stop(
            "no_minimum_along_line",
            "the curvature pᵀAp along the search direction is not positive, "
            "so F falls for ever on that line",
        )
    return -line.slope(0) / curvature  # Hagan 9.31


def _is_past_minimum(line: Line, near: float, rate: float) -> bool:
    fell = line(rate) <= line(near) + 4 * EPSILON * abs(line(near))
    return not (fell and line.slope(rate) * line.slope(0) > 0)


def _enclose(line: Line) -> tuple[float, float]:
    unit = max(norm(line.x), 1) / norm(line.p)
    near, far = 0.0, math.copysign(min(1, unit / 10), -line.slope(0))
    while not _is_past_minimum(line, near, far) or line(far) == -math.inf:
        if abs(far) > FARTHEST * unit or line(far) == -math.inf:
            raise Stop("no_minimum_along_line", "F keeps falling along the search direction")
        near, far = far, 2 * far
    return near, far


def _narrow(line: Line, near: float, far: float) -> float:
    while (middle := (near + far) / 2) not in (near, far):
        if _is_past_minimum(line, near, middle):
            far = middle
        else:
            near = middle
    if not near:
        raise Stop("stalled", "no step along the search direction lowers F")
    return near


Search: TypeAlias = Annotated[Callable[[Line], Number], OneOf(minimize_along)]
