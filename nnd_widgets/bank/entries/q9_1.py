"""The question that Hagan's chapter 9 asks after equation 9.39."""

import numpy as np
import sympy

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.matrices import POSITIVE_DEFINITE
from nnd_widgets.bank.shared_parts.setting import tex
from nnd_widgets.checking import Condition, Example, Formula, Mistake, Part
from nnd_widgets.solvers import minimize
from nnd_widgets.solvers.arithmetic import Matrix
from nnd_widgets.symbolic import Function

NOTEBOOK = "06b-chapter-9-minimising-along-a-line"


def _takes_one_step(A: Matrix) -> bool:
    # A matrix with three different eigenvectors in the plane has every vector for one.
    F = Function.quadratic(A.tolist())
    starts = [(1, 0), (0, 1), (1, 1)]
    runs = [minimize(F, x, "steepest_descent", steps=1, tol=0, exact=True) for x in starts]
    return not any(run.x.any() for run in runs)


def build() -> Exercise:
    a, b = sympy.symbols("a b")
    A, x = sympy.diag(a, b), sympy.Matrix([1, 1])
    g = A * x
    rate = g.dot(g) / g.dot(A * g)
    left = (x - rate * g)[0].factor()
    miss = Part(
        "miss",
        r"Try $F = \tfrac12 (a x_1^2 + b x_2^2)$, with $a$ and $b$ positive. After one step from "
        "$(1, 1)$, what is the first coordinate?",
        Formula(["a", "b"], ranges={"a": (0, 10), "b": (0, 10)}),
        left,
        [
            Mistake("uphill", (x + rate * g)[0], "This goes uphill."),
            Mistake("step-not-added", -rate * a, "This is the step. Add it to the start."),
        ],
        [
            r"Here $\mathbf g = (a, b)$. Find $\mathbf g^T \mathbf g / \mathbf g^T \mathbf A "
            r"\mathbf g$."
        ],
        rf"The rate is ${tex(rate)}$, which leaves $1 - \alpha a = {tex(left)}$.",
    )
    one_step = Condition(
        "not-round", _takes_one_step, "From some starts, the first line misses the minimum."
    )
    example = Part(
        "example",
        r"Is there a $2 \times 2$ Hessian for which one step reaches the minimum from *every* "
        "start?",
        Example([*POSITIVE_DEFINITE, one_step]),
        {"A": 2 * np.eye(2, dtype=int)},
        hints=["When is your formula above zero?", "What shape would the contours have to be?"],
        solution="Any positive multiple of the identity. Its contours are circles, so the gradient "
        "always points straight away from the centre.",
        own_words=True,
    )
    introduction = (
        "Steepest descent with minimisation along each line usually zigzags. On which quadratics "
        "does it finish at once?"
    )
    return Exercise("One step from anywhere", introduction, [miss, example])
