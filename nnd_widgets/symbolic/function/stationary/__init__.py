"""Stationary points, found by the surest means that the function allows.

A quadratic needs one linear solve. by_algebra.py finds every point of a modest polynomial or
ratio, with the solver in elimination.py, and by_search.py takes the rest. points.py is the result.
"""

from nnd_widgets.errors import InputError
from nnd_widgets.symbolic.exact import holds_fractions, to_floats
from nnd_widgets.symbolic.function.eigen import NEGLIGIBLE, eigenvalue_signs
from nnd_widgets.symbolic.function.quadratic import Quadratic
from nnd_widgets.symbolic.function.stationary.by_algebra import algebraic_points
from nnd_widgets.symbolic.function.stationary.by_search import numerical_points
from nnd_widgets.symbolic.function.stationary.elimination import TooHard
from nnd_widgets.symbolic.function.stationary.points import (
    StationaryPoint,
    StationaryPoints,
    kind_of,
)
from nnd_widgets.symbolic.function.surface import Surface

MOST_VARIABLES_SEARCHED = 50


def of_quadratic(form: Quadratic) -> StationaryPoints:
    """A quadratic has one stationary point, a whole line or plane of them, or none."""
    solution = form.stationary_set()
    if solution is None:
        return StationaryPoints()
    x, directions = solution
    fall = form.d.dot(x) / 2
    value = form.c + fall
    point = StationaryPoint(
        x=to_floats(x)[:, 0],
        value=0.0 if abs(value) < NEGLIGIBLE * abs(fall) else float(value),
        kind=kind_of(eigenvalue_signs(form.A), len(directions)),
        directions=tuple(directions),
        exact=x if holds_fractions(x) else None,
    )
    return StationaryPoints([point])


def of_surface(surface: Surface) -> StationaryPoints:
    """All the points by algebra where that is quick, and otherwise those that a search finds."""
    if len(surface.symbols) > MOST_VARIABLES_SEARCHED:
        raise InputError(
            f"The search for stationary points takes at most {MOST_VARIABLES_SEARCHED} variables, "
            f"and this function has {len(surface.symbols)}. Use nnd.minimize to find a minimum."
        )
    try:
        return StationaryPoints(algebraic_points(surface))
    except TooHard:
        note = "This is a numerical search near the origin, so it may have missed points."
        return StationaryPoints(numerical_points(surface), note)
