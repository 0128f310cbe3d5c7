"""A bug in a quadratic model."""

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.checking import Case, Code, Mistake, Part
from nnd_widgets.solvers import Objective
from nnd_widgets.solvers.arithmetic import Vector
from nnd_widgets.symbolic import Function

NOTEBOOK = "02-performance-surfaces"


def model(f: Objective, a: Vector, x: Vector) -> float:
    """The quadratic model of f about the point a, evaluated at x."""
    dx = x - a
    return f(a) + f.gradient(a) @ dx + dx @ f.hessian(a) @ dx / 2


def _faulty(f: Objective, a: Vector, x: Vector) -> float:
    """The quadratic model of f about the point a, evaluated at x."""
    dx = x - a
    return f(a) + f.gradient(a) @ x + dx @ f.hessian(a) @ dx


def build() -> Exercise:
    problems = [("x1^4 + x1x2", [1.0, 2.0], [1.5, 1.0]), ("x y z + z^3", [1.0, 2, -1], [0.0, 1, 2])]
    cases = [
        Case(f"on F = {text} about {a}, at {x}", [Function(text), np.array(a), np.array(x)])
        for text, a, x in problems
    ]
    mend = Part(
        "mend",
        "This function has two bugs. Fix both.",
        Code(model, cases, starter=_faulty),
        model,
        [
            Mistake(
                "lost-half",
                lambda f, a, x: model(f, a, x) + (x - a) @ f.hessian(a) @ (x - a) / 2,
                "One is mended. Now look at the term with the Hessian.",
            ),
            Mistake(
                "not-shifted",
                lambda f, a, x: model(f, a, x) + f.gradient(a) @ a,
                "One is mended. Now look at the term with the gradient.",
            ),
        ],
        ["What should it return when `x` is `a`?", "Try it on $F = x^2$ about 0."],
        "Every term is in the displacement `dx`, and the second-order term has a half.",
    )
    introduction = (
        "Two facts make good tests of a quadratic model. It equals $F$ at its own point, and it "
        "equals a quadratic $F$ everywhere."
    )
    return Exercise("A model that misses", introduction, [mend])
