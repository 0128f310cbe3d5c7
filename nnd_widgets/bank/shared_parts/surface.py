"""Questions about the shape of a quadratic."""

import numpy as np

from nnd_widgets.bank.shared_parts.choices import choice
from nnd_widgets.bank.shared_parts.setting import exact, pair, require, tex
from nnd_widgets.checking import Follows, Mistake, Part, Quantity
from nnd_widgets.checking.quantities import floats
from nnd_widgets.solvers.arithmetic import Vector, fractions
from nnd_widgets.symbolic import Function
from nnd_widgets.symbolic.exact import to_floats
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
                np.sort(to_floats(F.A).diagonal()),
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
        Follows([hessian], lambda own: np.linalg.eigvalsh(np.atleast_2d(own))) if hessian else None,
    )


def centre(id: str, F: Function) -> Part:
    """A quadratic's stationary point."""
    x = stationary_point(F)
    A, d = to_floats(F.A), floats(F.d)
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


def is_weak(F: Function) -> bool:
    """Whether a quadratic has a whole line of stationary points, or more."""
    return any(point.directions for point in F.stationary_points())


def kind_of_minimum(id: str, F: Function) -> Part:
    """Whether a quadratic with a singular Hessian has a minimum."""
    return choice(
        id,
        "What does $F$ have?",
        ["no minimum", "strong minimum", "weak minimum"],
        "weak minimum",
        if_wrong=("kind-of-point", "How does F change along the eigenvector of a zero eigenvalue?"),
        hints=["Count the points at which the gradient is zero."],
        solution=rf"No eigenvalue is negative, and ${tex(F.A)} \mathbf x = {tex(-F.d)}$ has many "
        "solutions. $F$ is equally low at all of them.",
    )


def nearest_minimum(id: str, F: Function, x: Vector) -> Part:
    """Where steepest descent ends, among the weak minima of a quadratic."""
    end = exact(x) - F.A.pinv() * exact(F.gradient(x))
    shortest = floats(-F.A.pinv() * F.d)
    return Part(
        id,
        "At a stable rate, to which point does steepest descent converge from the start?",
        Quantity(),
        end.flat(),
        [Mistake("start-forgotten", shortest, "This is a minimum, but the start decides which.")],
        ["The gradient has no part along an eigenvector whose eigenvalue is zero."],
        "Every step is at right angles to the valley of minima, so it ends at the one that is "
        f"nearest to the start: ${tex(end)}$.",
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
