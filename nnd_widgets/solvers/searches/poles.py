"""Noticing that a search has leapt over a minimum and the pole behind it, as on x + 1/x.

Beyond the pole F is lower, so no condition on values or slopes refuses the step.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from nnd_widgets.solvers.arithmetic import Vector, is_exact
from nnd_widgets.solvers.searches.line import Line


def wall(line: Line, chosen: float | None) -> float | None:
    """A rate short of a leapt pole where F is above its start, so that a minimum lies before it.

    `chosen` is the search's rate, or None if it found no minimum.
    """
    if is_exact(line.x):
        return None
    if (known := line.f.denominators(line.x)) is not None:
        return _by_signs(line, chosen, line.f.denominators) if len(known) else None
    if chosen is None or _is_too_good(line, chosen):
        # With no formula to ask, the likeliest denominators are the variables themselves.
        return _by_signs(line, chosen, lambda x: x) or _by_values(line, chosen)
    return None


def _by_signs(
    line: Line, chosen: float | None, denominators: Callable[[Vector], Any]
) -> float | None:
    """Go to where a denominator first changes its sign."""
    known = denominators(line.x)

    def has_crossed(rate: float) -> bool:
        return bool((denominators(line.x + rate * line.p) * known < 0).any())

    tried = [probe.rate for probe in line.probes if abs(probe.rate) <= abs(chosen or np.inf)]
    far = min(filter(has_crossed, tried), key=abs, default=None)
    return far and _close_in(line, far, lambda copy, near, middle, far: has_crossed(middle))


def _is_too_good(line: Line, rate: float) -> bool:
    """Whether F fell by far more than its slope promised, or by more as a variable changed sign."""
    fall, promised = line(0) - line(rate), -rate * line.slope(0)
    if fall <= promised + 1e-8 * abs(line(0)):
        return False
    return fall > 100 * promised or bool((line.x * line.point(rate) < 0).any())


def _by_values(line: Line, chosen: float | None) -> float | None:
    """Follow the half of the step in which values and slopes disagree."""

    def is_in_first_half(copy: Line, near: float, middle: float, far: float) -> bool | None:
        halves = _misfit(copy, near, middle), _misfit(copy, middle, far)
        if max(halves) <= _misfit(copy, near, far) / 4:  # on a smooth line, each is an eighth
            return None
        return not halves[0] < halves[1]

    tangent = line(0), line.slope(0)
    below = [
        probe.rate
        for probe in line.probes
        if probe.value is not None and probe.value < tangent[0] + probe.rate * tangent[1]
    ]
    far = chosen or min(below, key=abs, default=None)
    return far and _close_in(line, far, is_in_first_half)


def _misfit(line: Line, a: float, b: float) -> float:
    return abs(line(b) - line(a) - (b - a) * (line.slope(a) + line.slope(b)) / 2)


def _close_in(
    line: Line, far: float, is_in_first_half: Callable[[Line, float, float, float], bool | None]
) -> float | None:
    """Halve the way to a pole until F, on this side of it, is higher than at the start."""
    copy, near = Line(line.f, line.x, line.p), 0.0
    copy.discard()  # these rates are no part of the search that a panel draws
    for _ in range(40):
        middle = (near + far) / 2
        if (is_before := is_in_first_half(copy, near, middle, far)) is None:
            break
        near, far = (near, middle) if is_before else (middle, far)
        if copy(near) > line(0):
            return near
    return None
