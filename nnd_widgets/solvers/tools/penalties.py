"""Turning constraints into terms of the function."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from nnd_widgets.solvers.arithmetic import Matrix, Number, Vector, like
from nnd_widgets.solvers.objective import Objective, as_objective
from nnd_widgets.solvers.options import Between


def penalised(f: Any, *, zero: Any = (), non_negative: Any = (), weight: float = 100) -> Objective:
    """F plus `weight` times the square of each constraint's shortfall (Berariu).

    `zero` holds the functions that should be 0, and `non_negative` those that should be 0 or more.
    The minimum nears the constrained one as the weight grows, and the valley narrows with it.

    >>> import nnd_widgets as nnd
    >>> G = penalised(lambda x: x @ x, zero=lambda x: x[0] + x[1] - 2, weight=1000)
    >>> nnd.minimize(G, [0, 0], "trust_region").x.round(3)
    array([1., 1.])
    """
    Between(0, ends="()").check("weight", weight)
    F, equalities, inequalities = as_objective(f), _objectives(zero), _objectives(non_negative)

    def broken(x: Vector) -> Iterator[tuple[Objective, Number, Number]]:
        """Each constraint that costs something at x, with its value and the weight."""
        for c in equalities:
            yield c, c(x), like(x, weight)
        for c in inequalities:
            if not (shortfall := c(x)) >= 0:
                yield c, shortfall, like(x, weight)

    def value(x: Vector) -> Number:
        return F(x) + sum(w * s * s for _, s, w in broken(x))

    def gradient(x: Vector) -> Vector:
        return F.gradient(x) + sum(2 * w * s * c.gradient(x) for c, s, w in broken(x))

    def hessian(x: Vector) -> Matrix:
        A = F.hessian(x)
        for c, s, w in broken(x):
            normal = c.gradient(x)
            A = A + 2 * w * (np.outer(normal, normal) + s * c.hessian(x))
        return A

    def hessian_product(x: Vector, v: Vector) -> Vector:
        Av = F.hessian_product(x, v)
        for c, s, w in broken(x):
            normal = c.gradient(x)
            Av = Av + 2 * w * (normal * (normal @ v) + s * c.hessian_product(x, v))
        return Av

    total = Objective(value, gradient, hessian, hessian_product=hessian_product)
    terms = [F, *equalities, *inequalities]
    total.size = F.size
    total.inexact = next((term.inexact for term in terms if term.inexact), None)
    total.estimated = {name for term in terms for name in term.estimated & {*term.sources}}
    return total


def _objectives(constraints: Any) -> list[Objective]:
    listed = constraints if isinstance(constraints, list | tuple) else [constraints]
    return [as_objective(c) for c in listed]
