"""Refusing a job that a method cannot do, before any work is spent on it."""

from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import numpy as np

from nnd_widgets.errors import InputError
from nnd_widgets.solvers.arithmetic import Vector
from nnd_widgets.solvers.objective import LeastSquares, Objective
from nnd_widgets.solvers.options import Method, attribute_of, name_of, takes_squares

MOST_VARIABLES = 5000  # an n × n matrix is then 200 MB, and a step handles several
MOST_IN_JACOBIAN = 250_000_000

# Gives the shape of a matrix that a job needs, if that matrix is too large.
Need: TypeAlias = Callable[[Objective, Vector], tuple[int, int] | None]


def square(f: Objective, x: Vector) -> tuple[int, int] | None:
    """The Hessian, or a matrix of its size."""
    return (len(x), len(x)) if len(x) > MOST_VARIABLES else None


@np.errstate(all="ignore")
def jacobian(f: Any, x: Vector) -> tuple[int, int] | None:
    """A row for each residual. The first sample tells how many residuals the others have."""
    if f.samples and f.samples.count > 1:
        one, two = (len(f.part(rows).residuals(x)) for rows in ([0], [0, 1]))
        m = one + (two - one) * (f.samples.count - 1)
    else:
        m = len(f.residuals(x))
    return (m, len(x)) if m * len(x) > MOST_IN_JACOBIAN else None


def diagonal(f: Objective, x: Vector) -> tuple[int, int] | None:
    """The Hessian's diagonal, which is read off the whole unless f has a way of its own."""
    return square(f, x) if type(f).hessian_diagonal is Objective.hessian_diagonal else None


NEEDS: dict[str, Need] = {"hessian": square, "jacobian": jacobian, "diagonal": diagonal}


def check_fit(method: Method, options: Iterable[Any], f: Objective, x: Vector) -> None:
    """Refuse an objective that is of the wrong kind for a method, or too large for it."""
    name = name_of(method)
    if takes_squares(method) and not isinstance(f, LeastSquares):
        raise InputError(
            f"{name} needs a sum of squares, because it works on the residuals and not on F alone. "
            "Give it nnd.LeastSquares(residuals), or use a method for any function, such as bfgs."
        )
    for function in (method, *options):
        for need in attribute_of(function, "holds", ()):
            if shape := NEEDS[need](f, x):
                rows, columns = shape
                # A plain sum of squares builds its Jacobian for each gradient, under any method.
                on = "" if "gradient" in f.sources else ", on an nnd.Objective(value, gradient)"
                raise InputError(
                    f"This job is too large for {name}, which needs a {rows:,} × {columns:,} "
                    f"matrix ({8e-9 * rows * columns:,.1f} GB of memory) at each step. "
                    f"Use lbfgs or conjugate_gradient, which keep only a few vectors{on}."
                )
