"""Conjugate gradient for a linear system (Berariu)."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nnd_widgets.errors import InputError
from nnd_widgets.solvers.arithmetic import Vector, as_point, fractions
from nnd_widgets.solvers.conjugate import Preconditioner, inverse_of
from nnd_widgets.solvers.driver import minimize
from nnd_widgets.solvers.objective import Objective
from nnd_widgets.solvers.objective.wrapping import guarded
from nnd_widgets.solvers.run import Run
from nnd_widgets.solvers.step import Step, Steps, Stop


def linear_conjugate_gradient(
    f: Objective, x: Vector, *, preconditioner: Preconditioner | None = None
) -> Steps:
    """On a quadratic, one product A p gives both the rate and the next gradient."""
    precondition = inverse_of(preconditioner, f, x)
    g = f.gradient(x)
    z = precondition(g)
    p = -z
    while True:
        Ap = f.hessian_product(x, p)
        if g @ z == 0:
            raise Stop("stalled", "the residual that the method carries has vanished")
        if p @ Ap <= 0:
            raise Stop("no_minimum_along_line", "pᵀAp is not positive, so A is not definite")
        rate = g @ z / (p @ Ap)
        x = x + rate * p
        g_old, z_old = g, z
        g = g + rate * Ap
        z = precondition(g)
        b = g @ z / (g_old @ z_old)
        yield Step(x, direction=p, rate=rate, notes={"beta": b})
        p = -z + b * p


def solve_linear(
    A: ArrayLike | Callable[[Vector], ArrayLike],
    b: ArrayLike,
    start: ArrayLike | None = None,
    **keywords: Any,
) -> Run:
    """Solve A x = b by conjugate gradient, as the run that minimises ½ xᵀA x - bᵀx.

    A is symmetric and positive definite: a matrix, or a function that gives A v. The keywords are
    those of `minimize`, and `preconditioner`. So `tol` bounds the norm of A x - b.

    >>> run = solve_linear([[4, 1], [1, 3]], [1, 2], exact=True)
    >>> run.steps, [str(entry) for entry in run.x]
    (2, ['1/11', '7/11'])
    """
    convert = fractions if keywords.get("exact") else lambda numbers: np.asarray(numbers, float)
    right = as_point(b, "right-hand side")
    if not np.isfinite(right.astype(float)).all():
        raise InputError("The right-hand side must be finite.")
    right = convert(right)
    matrix = None if callable(A) else convert(_symmetric(A, len(right)))
    times = guarded(A if matrix is None else matrix.dot, "product A v", 1)  # type: ignore[arg-type]
    f = Objective(
        lambda x: x @ (times(x) / 2 - right),
        lambda x: times(x) - right,
        None if matrix is None else lambda x: matrix,
        hessian_product=lambda x, v: times(v),
    )
    f.size, f.is_quadratic = len(right), True
    return minimize(f, 0 * right if start is None else start, linear_conjugate_gradient, **keywords)


def _symmetric(A: Any, n: int) -> Any:
    try:
        numbers = np.asarray(A, dtype=float)
    except (TypeError, ValueError):
        numbers = np.empty(0)
    if numbers.shape != (n, n) or not np.isfinite(numbers).all():
        raise InputError(f"b has {n} entries, so A must be a {n} × {n} matrix of finite numbers.")
    if np.abs(numbers - numbers.T).max() > 1e-10 * np.abs(numbers).max():
        raise InputError("Conjugate gradient needs a symmetric A. Try AᵀA x = Aᵀb.")
    return A
