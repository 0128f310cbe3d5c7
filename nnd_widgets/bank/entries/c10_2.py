"""Deriving SR1, and finding its flaw."""

import numpy as np
import sympy

from nnd_widgets.bank.model import Exercise
from nnd_widgets.checking import Condition, Example, Formula, Mistake, Part
from nnd_widgets.solvers.quasi_newton import sr1_is_safe, sr1_update

NOTEBOOK = "10-quasi-newton"

_CONDITIONS = [
    Condition("curves-down", lambda p, q: p @ q > 0, "The claim is about pairs with pᵀq > 0."),
    Condition(
        "no-update",
        lambda p, q: sr1_is_safe(np.eye(2), p, q),
        "The update's denominator is zero for this pair.",
    ),
    Condition(
        "claim-holds",
        lambda p, q: np.linalg.eigvalsh(sr1_update(np.eye(2), p, q))[0] <= 1e-12,
        "For this pair, both eigenvalues of the new estimate are positive.",
    ),
]


def build() -> Exercise:
    c, pq, qq, pp = sympy.symbols("c pq qq pp")
    (needed,) = sympy.solve(c * (pq - qq) - 1, c)
    kind = Formula(["pp", "pq", "qq"])
    weight = Part(
        "weight",
        r"Which number $c$ makes $\mathbf H_+ \mathbf q = \mathbf p$?",
        kind,
        needed,
        [
            Mistake("length-of-r", 1 / (pp - 2 * pq + qq), "rrᵀq is r times rᵀq, and not rᵀr."),
            Mistake("estimate-left-out", 1 / pq, "r is p − q here, and not p."),
        ],
        [
            r"$\mathbf H_+ \mathbf q = \mathbf q + c\,(\mathbf r^T \mathbf q)\,\mathbf r$, and "
            r"this must equal $\mathbf q + \mathbf r$."
        ],
        r"We need $c\,\mathbf r^T \mathbf q = 1$, so $c = 1/(\mathbf p^T \mathbf q - \mathbf q^T "
        r"\mathbf q)$.",
    )
    eigenvalue = Part(
        "eigenvalue",
        r"$\mathbf r$ is an eigenvector of $\mathbf H_+$. What is its eigenvalue?",
        kind,
        sympy.cancel(1 + needed * (pp - 2 * pq + qq)),
        [
            Mistake("identity-left-out", needed * (pp - 2 * pq + qq), "H₊ has the identity in it."),
            Mistake("unit-vector", 1 + needed, "r is not a unit vector."),
        ],
        [
            r"$\mathbf H_+ \mathbf r = (1 + c\,\mathbf r^T \mathbf r)\,\mathbf r$. Multiply out "
            r"$\mathbf r^T \mathbf r$."
        ],
        r"It is $1 + c\,\mathbf r^T \mathbf r = (\mathbf p^T \mathbf p - \mathbf p^T "
        r"\mathbf q)/(\mathbf p^T \mathbf q - \mathbf q^T \mathbf q)$.",
    )
    example = Part(
        "example",
        r"DFP and BFGS stay positive definite whenever $\mathbf p^T \mathbf q > 0$. In two "
        "variables, is there such a pair for which SR1 does not?",
        Example(_CONDITIONS),
        {"p": np.array([2, 0]), "q": np.array([1, 2])},
        hints=[
            r"Make $\mathbf p^T \mathbf q$ positive, but smaller than both "
            r"$\mathbf p^T \mathbf p$ and $\mathbf q^T \mathbf q$."
        ],
        solution=r"With $\mathbf p = (2, 0)$ and $\mathbf q = (1, 2)$, the eigenvalue is "
        "$(4 - 2)/(2 - 5) < 0$.",
    )
    introduction = (
        r"Start from the identity, and try the update $\mathbf H_+ = \mathbf I + c\,\mathbf r "
        r"\mathbf r^T$, where $\mathbf r = \mathbf p - \mathbf q$. In your formulas, write `pp`, "
        r"`pq` and `qq` for the dot products $\mathbf p^T \mathbf p$, $\mathbf p^T \mathbf q$ "
        r"and $\mathbf q^T \mathbf q$."
    )
    return Exercise("Derive SR1", introduction, [weight, eigenvalue, example])
