"""A bug in numpy: the inner product in place of the outer."""

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.programs import case
from nnd_widgets.checking import Code, Mistake, Part
from nnd_widgets.solvers.arithmetic import Vector

NOTEBOOK = "01-primer"


def remove_part(u: Vector, x: Vector) -> Vector:
    """Take from x its part along u."""
    P = np.eye(len(u)) - np.outer(u, u) / (u @ u)
    return P @ x


def _faulty(u: Vector, x: Vector) -> Vector:
    """Take from x its part along u."""
    P = np.eye(len(u)) - (u @ u.T) / (u.T @ u)
    return P @ x


def build() -> Exercise:
    cases = [case(u=[1, 2], x=[3, 1]), case(u=[2, -1, 2], x=[1, 4, -2])]
    mend = Part(
        "mend",
        "The code copies that formula sign for sign, and is wrong. Fix it.",
        Code(remove_part, cases, starter=_faulty),
        remove_part,
        [
            Mistake(
                "entrywise",
                lambda u, x: (np.eye(len(u)) - u * u / (u @ u)) @ x,
                "u * u is a vector of squares. You need a matrix.",
            )
        ],
        ["Print `u @ u.T`. Is it a matrix?", "Look up `np.outer`."],
        "A numpy vector is neither a row nor a column, so `.T` does nothing, and `u @ u.T` is a "
        "number. The outer product is `np.outer(u, u)`.",
    )
    introduction = (
        r"The matrix $\mathbf P = \mathbf I - \mathbf u \mathbf u^T / \mathbf u^T \mathbf u$ takes "
        r"from a vector its part along $\mathbf u$. What is left is orthogonal to $\mathbf u$."
    )
    return Exercise("A formula, faithfully copied", introduction, [mend])
