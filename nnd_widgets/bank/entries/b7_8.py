"""Bishop's exercise 7.8."""

from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import drawing
from nnd_widgets.bank.shared_parts.setting import pair, tex
from nnd_widgets.checking import Mistake, Part, Quantity
from nnd_widgets.solvers.arithmetic import fractions

NOTEBOOK = "09-making-newton-safe"
PLACE = 1


def build(target: Any = (1, 1, 1)) -> Exercise:
    H = np.array([[2, 1, 0], [1, 2, 1], [0, 1, 2]])
    D = fractions([[1, 0, 0], [-1, 2, 0], [1, -2, 3]])
    v = np.array(target)
    gram = D @ H @ D.T
    c = D @ H @ v / np.diag(gram)
    products = Part(
        "gram",
        r"Give the $3 \times 3$ matrix that has $\mathbf d_i^T \mathbf H \mathbf d_j$ in row $i$ "
        "and column $j$.",
        Quantity(),
        gram,
        [
            Mistake("hessian-left-out", D @ D.T, "H is missing from the products."),
            Mistake("transposed", D.T @ H @ D, "Your rows and columns are not the vectors d."),
        ],
        [
            r"Work out each $\mathbf H \mathbf d_j$ once, and take its dot product with each "
            r"$\mathbf d_i$."
        ],
        f"The matrix is ${tex(gram)}$. It is diagonal, so the directions are conjugate.",
    )
    coefficients = Part(
        "coefficients",
        r"Find $(c_1, c_2, c_3)$ for which $c_1 \mathbf d_1 + c_2 \mathbf d_2 + c_3 \mathbf d_3 "
        f"= {pair(v)}$. Look for a way that finds each one separately. Then use it to prove that "
        r"conjugate directions are independent, for any positive definite $\mathbf H$.",
        Quantity(),
        c,
        [
            Mistake(
                "assumed-orthogonal",
                D @ v / np.diag(D @ D.T),
                "These directions are not at right angles, so plain dot products do not part them.",
            ),
            Mistake("not-divided", D @ H @ v, "Each one must still be divided by its own dᵀHd."),
        ],
        [r"Multiply both sides by $\mathbf d_i^T \mathbf H$. Which terms are left?"],
        r"Call the right-hand side $\mathbf v$. Multiplying by $\mathbf d_i^T \mathbf H$ leaves "
        r"one term, so $c_i = \mathbf d_i^T \mathbf H \mathbf v / \mathbf d_i^T \mathbf H "
        rf"\mathbf d_i$, which gives ${pair(c)}$. The denominators are positive, as $\mathbf H$ "
        r"is positive definite and no $\mathbf d_i$ is zero. So if $\mathbf v$ is zero then "
        "every $c_i$ is zero, and that is what independence means.",
        own_words=True,
    )
    d1, d2, d3 = (pair(d) for d in D)
    introduction = (
        r"Bishop writes $\mathbf H$ for the Hessian and $\mathbf d$ for a direction. Take "
        rf"$\mathbf H = {tex(H)}$, with $\mathbf d_1 = {d1}$, $\mathbf d_2 = {d2}$ and "
        rf"$\mathbf d_3 = {d3}$."
    )
    return Exercise("Three directions as axes", introduction, [products, coefficients])


def draw(rng: Random) -> dict[str, Any]:
    return {"target": [drawing.nonzero(rng, 4) for _ in range(3)]}
