"""Conjugate gradient: plain, scaled, along given directions, and preconditioned.

A preconditioner is a matrix M that is like the Hessian, but easy to invert.
"""

from collections.abc import Callable
from typing import Annotated, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from nnd_widgets.errors import InputError
from nnd_widgets.solvers.arithmetic import Number, Vector, as_point, is_exact, like
from nnd_widgets.solvers.objective import Objective
from nnd_widgets.solvers.objective.wrapping import guarded
from nnd_widgets.solvers.options import NonNegative, OneOf, holds
from nnd_widgets.solvers.searches import Search, careful_search, minimize_along
from nnd_widgets.solvers.searches.line import Line
from nnd_widgets.solvers.searches.restarts import Restart, Restarts, periodic, powell
from nnd_widgets.solvers.step import Step, Steps


def hestenes_stiefel(g: Vector, g_old: Vector, p: Vector) -> Number:
    return (g - g_old) @ g / ((g - g_old) @ p)  # Hagan 9.61


def fletcher_reeves(g: Vector, g_old: Vector, p: Vector) -> Number:
    return g @ g / (g_old @ g_old)  # Hagan 9.62


def polak_ribiere(g: Vector, g_old: Vector, p: Vector) -> Number:
    return (g - g_old) @ g / (g_old @ g_old)  # Hagan 9.63


def polak_ribiere_plus(g: Vector, g_old: Vector, p: Vector) -> Number:
    return max(polak_ribiere(g, g_old, p), 0)  # a negative β becomes a restart


Operator: TypeAlias = Callable[[Vector], Vector]
Beta: TypeAlias = Annotated[
    Callable[[Vector, Vector, Vector], Number],
    OneOf(hestenes_stiefel, fletcher_reeves, polak_ribiere, polak_ribiere_plus),
]


def conjugate_gradient(
    f: Objective,
    x: Vector,
    *,
    beta: Beta = polak_ribiere,
    restart: Restart = powell,
    search: Search = careful_search,
) -> Steps:
    """Search along directions that do not undo one another (Hagan 9.59-9.63)."""
    restarts = Restarts(restart)
    g = f.gradient(x)
    p = -g
    while True:
        p, rate = restarts.search(search, Line(f, x, p), g)  # a restart goes along -g instead
        x = x + rate * p
        g_old, g = g, f.gradient(x)
        b = beta(g, g_old, p)
        yield Step(x, direction=p, rate=rate, notes={"beta": b} | restarts.notes)
        p = -g + b * p


def scaled_conjugate_gradient(
    f: Objective,
    x: Vector,
    *,
    damping: NonNegative = 0,
    beta: Beta = polak_ribiere,
    restart: Restart = powell,
) -> Steps:
    """Conjugate gradient with no search: the rate comes from a damped curvature (Bishop 7.8)."""
    restarts, lam = Restarts(restart), like(x, damping)
    value, g = f(x), f.gradient(x)
    p = -g
    while True:
        if restarts.is_due(g, g @ p):
            p = -g
        curvature = p @ f.hessian_product(x, p)
        while True:
            lam, delta = damped_curvature(curvature, lam, g, p)
            rate = -(g @ p) / delta  # 7.79
            trial = f(x + rate * p)
            ratio = 2 * (trial - value) / (rate * (g @ p))  # 7.86, with its sign put right
            notes = {"damping": lam, "ratio": ratio} | restarts.notes
            if ratio > 0.75:
                lam = lam / 2  # 7.87
            elif not ratio >= 0.25:
                lam = max(4 * lam, delta / (p @ p))  # 7.88, or enough to halve the step
            if ratio >= 0:
                break
            yield Step(x, direction=p, rate=0, notes=notes | {"rejected": True})
        x, value = x + rate * p, trial
        g_old, g = g, f.gradient(x)
        b = beta(g, g_old, p)
        yield Step(x, direction=p, rate=rate, notes={"beta": b} | notes)
        p = -g + b * p


def damped_curvature(curvature: Number, lam: Number, g: Vector, p: Vector) -> tuple[Number, Number]:
    """λ and δ = pᵀ(A + λI)p, with λ raised if δ would not be positive."""
    delta = curvature + lam * (p @ p)  # Bishop 7.80
    if delta < 0:
        return 2 * (lam - delta / (p @ p)), -curvature  # 7.82, 7.83
    if not 0 < delta < np.inf:  # nothing suggests a length, so move no variable by more than 1
        delta = abs(g @ p) * abs(p).max()
        return delta / (p @ p), delta
    return lam, delta


@holds("hessian")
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


@holds("diagonal")
def jacobi(f: Objective, x: Vector) -> Operator:
    """M is the size of the Hessian's diagonal at the start, with 1 wherever that is of no use."""
    sizes = like(x, [size if 0 < size < np.inf else 1 for size in abs(f.hessian_diagonal(x))])
    return lambda g: g / sizes


# "jacobi", or a function that takes g and gives M⁻¹g.
Preconditioner: TypeAlias = Annotated[Callable[..., object], OneOf(jacobi)]


def inverse_of(preconditioner: Preconditioner | None, f: Objective, x: Vector) -> Operator:
    """The function g -> M⁻¹g."""
    if preconditioner is None:
        return lambda g: g
    if preconditioner is jacobi:
        return jacobi(f, x)
    given = guarded(preconditioner, "preconditioner", 1)

    def checked(g: Vector) -> Vector:
        z = given(g)
        if g @ z < 0 or (g.any() and not z.any()):
            raise InputError("The preconditioner must be positive definite, but gᵀM⁻¹g ≤ 0.")
        return z

    return checked


def preconditioned_conjugate_gradient(
    f: Objective,
    x: Vector,
    *,
    preconditioner: Preconditioner = jacobi,
    restart: Restart = periodic,
    search: Search = careful_search,
) -> Steps:
    """Polak and Ribière's method, with z = M⁻¹g in place of the gradient (Berariu)."""
    precondition, restarts = inverse_of(preconditioner, f, x), Restarts(restart)
    g = f.gradient(x)
    z = precondition(g)
    p = -z
    while True:
        p, rate = restarts.search(search, Line(f, x, p), g, z)
        x = x + rate * p
        g_old, g = g, f.gradient(x)
        z_old, z = z, precondition(g)
        b = (g - g_old) @ z / (g_old @ z_old)
        yield Step(x, direction=p, rate=rate, notes={"beta": b} | restarts.notes)
        p = -z + b * p
