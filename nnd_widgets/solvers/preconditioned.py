"""Conjugate gradient in the metric of a matrix M that is like the Hessian, but easy to invert."""

from collections.abc import Callable
from typing import Annotated, TypeAlias

import numpy as np

from nnd_widgets.errors import InputError
from nnd_widgets.solvers.arithmetic import Vector, like
from nnd_widgets.solvers.limits import diagonal, holds
from nnd_widgets.solvers.line import Line
from nnd_widgets.solvers.objective import Objective, guarded
from nnd_widgets.solvers.options import OneOf
from nnd_widgets.solvers.restarts import Restart, Restarts, periodic
from nnd_widgets.solvers.searches import Search, careful_search
from nnd_widgets.solvers.step import Step, Steps

Operator: TypeAlias = Callable[[Vector], Vector]


@holds(diagonal)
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
