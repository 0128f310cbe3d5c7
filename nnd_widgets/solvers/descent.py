"""Steepest descent."""

from itertools import count

from nnd_widgets.solvers.arithmetic import Vector, like
from nnd_widgets.solvers.line import Line
from nnd_widgets.solvers.objective import Objective
from nnd_widgets.solvers.options import Rate
from nnd_widgets.solvers.searches import Search, minimize_along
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
