"""Questions about the shape of a quadratic."""

import numpy as np

from nnd_widgets.bank.shared_parts.setting import pair, require, tex
from nnd_widgets.checking import Follows, Mistake, Part, Quantity
from nnd_widgets.checking.quantities import floats
from nnd_widgets.solvers.arithmetic import Vector, fractions
from nnd_widgets.symbolic import Function
from nnd_widgets.symbolic.function.eigen import chop


def stationary_point(F: Function) -> Vector:
    """A function's one stationary point, in fractions if it can be."""
    points = F.stationary_points()
    single = len(points) == 1 and not points[0].directions
    require(single, "'function' must have a single stationary point for this problem.")
    exact = points[0].exact
    return points[0].x if F.inexact or exact is None else fractions(exact.flat())


def require_tilted(F: Function) -> None:
    """Refuse a quadratic whose eigenvectors have no slope to speak of."""
    require(F.A[0, 1] != 0, "'function' needs a cross term, such as x1*x2, for this problem.")


def eigenvalues(id: str, F: Function, hessian: Part | None = None) -> Part:
    """The eigenvalues of a quadratic's Hessian."""
    values = F.eigen().values
    values = chop(values, np.abs(values).max())
    polynomial = F.A.charpoly("lambda").as_expr()
    return Part(
        id,
        "Find the eigenvalues of the Hessian, and list them from smallest to largest.",
        Quantity(),
        values,
        [
            Mistake(
                "hessian-halved",
                values / 2,
                "You have used half the Hessian. The ½ in ½xᵀAx cancels when you differentiate.",
            ),
            Mistake(
                "diagonal-as-eigenvalues",
                np.sort(np.diag(floats(F.A))),
                "These are the diagonal entries. They are the eigenvalues only when the other "
                "entries are all zero.",
            ),
        ],
        [
            r"Solve $\det(\mathbf A - \lambda \mathbf I) = 0$.",
            "As a check, the eigenvalues add up to the trace and multiply to the determinant.",
        ],
        rf"The Hessian is ${tex(F.A)}$, so the eigenvalues are the roots of "
        rf"${tex(polynomial)} = 0$. They are ${pair(values)}$.",
        Follows([hessian], np.linalg.eigvalsh) if hessian else None,
    )


def centre(id: str, F: Function) -> Part:
    """A quadratic's stationary point."""
    x = stationary_point(F)
    A, d = floats(F.A), floats(F.d)
    return Part(
        id,
        "Find the stationary point.",
        Quantity(),
        x,
        [
            Mistake("sign", -x, "This solves Ax = d. The gradient is Ax + d, so mind the sign."),
            Mistake("not-inverted", -A @ d, "You have multiplied by A instead of by its inverse."),
        ],
        [r"Set the gradient $\mathbf A \mathbf x + \mathbf d$ to zero, and solve."],
        rf"The gradient is zero where ${tex(F.A)} \mathbf x = {tex(-F.d)}$, "
        rf"so $\mathbf x^* = {tex(x)}$.",
    )


def axis_slopes(F: Function) -> Vector:
    """The slopes of the eigenvectors of the smaller and the larger eigenvalue."""
    require_tilted(F)
    across, up = F.eigen().vectors
    return up / across


def slope(id: str, F: Function, *, larger: bool) -> Part:
    """The slope of one of a quadratic's axes."""
    slopes = axis_slopes(F)
    which = int(larger)
    value = F.eigen().values[which]
    shifted = floats(F.A) - value * np.eye(2)
    return Part(
        id,
        f"Take the eigenvector of the {'larger' if larger else 'smaller'} eigenvalue (a negative "
        "number is smaller than a positive one). What is its slope: its second entry over its "
        "first?",
        Quantity(),
        slopes[which],
        [Mistake("other-eigenvector", slopes[1 - which], "This is the other eigenvector's slope.")],
        [
            r"Solve $(\mathbf A - \lambda \mathbf I) \mathbf z = \mathbf 0$ for that eigenvalue.",
            r"Put $\mathbf z = (1, s)$. Either row then gives the slope $s$.",
        ],
        rf"With $\lambda = {tex(value)}$, we need $\mathbf z = (1, s)$ with "
        rf"${tex(shifted)} \mathbf z = \mathbf 0$. So $s = {tex(slopes[which])}$.",
    )
