"""Showing that a function is not convex."""

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.setting import equation, tex
from nnd_widgets.checking import Condition, Example, Formula, Mistake, Part
from nnd_widgets.symbolic import Function

NOTEBOOK = "02-performance-surfaces"

_F = Function("x1^2 x2^2")


def build() -> Exercise:
    A = _F.derive().hessian
    determinant = Part(
        "determinant",
        "Find the determinant of its Hessian.",
        Formula(_F.variables),
        A.det(),
        [Mistake("diagonal-only", A[0, 0] * A[1, 1], "The mixed derivatives are missing.")],
        ["The mixed derivative is $4 x_1 x_2$."],
        f"The Hessian is ${tex(A)}$. Off the axes, its eigenvalues have opposite signs.",
    )
    above = Condition(
        "below-chord",
        lambda x, y: _F((x + y) / 2) > (1 + 1e-9) * (_F(x) + _F(y)) / 2,
        "Halfway between your points, the graph is not above the chord.",
    )
    chord = Part(
        "chord",
        r"Are there two points $\mathbf x$ and $\mathbf y$ halfway between which the graph lies "
        "above the chord?",
        Example([above]),
        {"x": np.array([2, 0]), "y": np.array([0, 2])},
        hints=["Where is $F$ zero?"],
        solution="$F$ is 0 at $(2, 0)$ and at $(0, 2)$, but 1 at $(1, 1)$. So it is not convex.",
    )
    introduction = (
        f"${equation(_F)}$ is the error of two chained neurons whose target is 0. Hold either "
        "weight still, and it is convex in the other. Is it convex in both together?"
    )
    return Exercise("Convex in each weight", introduction, [determinant, chord])
