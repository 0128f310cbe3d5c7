"""Searches along conjugate directions."""

from collections.abc import Callable
from typing import Annotated, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from nnd_widgets.errors import InputError
from nnd_widgets.solvers.arithmetic import Number, Vector, as_point, is_exact, like
from nnd_widgets.solvers.line import Line
from nnd_widgets.solvers.objective import Objective
from nnd_widgets.solvers.options import OneOf
from nnd_widgets.solvers.searches import Search, minimize_along
from nnd_widgets.solvers.step import Step, Steps


def hestenes_stiefel(g: Vector, g_old: Vector, p: Vector) -> Number:
    return (g - g_old) @ g / ((g - g_old) @ p)  # Hagan 9.61


def fletcher_reeves(g: Vector, g_old: Vector, p: Vector) -> Number:
    return g @ g / (g_old @ g_old)  # Hagan 9.62


def polak_ribiere(g: Vector, g_old: Vector, p: Vector) -> Number:
    return (g - g_old) @ g / (g_old @ g_old)  # Hagan 9.63


Beta: TypeAlias = Annotated[
    Callable[[Vector, Vector, Vector], Number],
    OneOf(hestenes_stiefel, fletcher_reeves, polak_ribiere),
]


def conjugate_gradient(
    f: Objective, x: Vector, *, beta: Beta = polak_ribiere, search: Search = minimize_along
) -> Steps:
    """Search along directions that do not undo one another (Hagan 9.59-9.63)."""
    g = f.gradient(x)
    p = -g
    while True:
        rate = search(Line(f, x, p))
        x = x + rate * p
        g_old, g = g, f.gradient(x)
        b = beta(g, g_old, p)
        yield Step(x, direction=p, rate=rate, notes={"beta": b})
        p = -g + b * p


def conjugate_directions(
    f: Objective,
    x: Vector,
    *,
    directions: list[ArrayLike] | None = None,
    search: Search = minimize_along,
) -> Steps:
    """Search along each direction in turn: those given, or else the Hessian's eigenvectors."""
    while True:
        for p in _eigenvectors(f, x) if directions is None else _checked(directions, x):
            rate = search(Line(f, x, p))
            x = x + rate * p
            yield Step(x, direction=p, rate=rate)


def _eigenvectors(f: Objective, x: Vector) -> list[Vector]:
    if is_exact(x):
        raise InputError(
            "conjugate_directions needs square roots to find eigenvectors. "
            "Give the directions, or leave out exact=True."
        )
    return list(np.linalg.eigh(f.hessian(x)).eigenvectors.T)


def _checked(directions: list[ArrayLike], x: Vector) -> list[Vector]:
    rows = [as_point(p, "direction") for p in directions] if np.iterable(directions) else []
    if not rows or any(len(p) != len(x) or not 0 < np.abs(p).max() < np.inf for p in rows):
        raise InputError(
            f"directions must be a list of vectors, each with {len(x)} finite entries "
            "that are not all zero."
        )
    return [like(x, p) for p in rows]
