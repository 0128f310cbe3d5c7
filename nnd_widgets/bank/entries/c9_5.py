"""Cholesky's method and the Jacobi preconditioner, by hand."""

from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import drawing
from nnd_widgets.bank.shared_parts.setting import pair, tex
from nnd_widgets.checking import Follows, Mistake, Part, Quantity
from nnd_widgets.checking.quantities import floats
from nnd_widgets.solvers.arithmetic import fractions, solve

NOTEBOOK = "09-making-newton-safe"


def build(L: Any = ((2, 0), (12, 16)), b: Any = (2, -20)) -> Exercise:
    L, b = fractions(L), fractions(b)
    A = L @ L.T
    y, p = solve(L, b), solve(A, b)
    plain = floats(A)
    factor = Part(
        "factor",
        r"Find the lower triangular $\mathbf L$, with a positive diagonal, for which "
        r"$\mathbf L \mathbf L^T = \mathbf A$.",
        Quantity(),
        L,
        [
            Mistake("transposed", L.T, "The zero belongs above the diagonal."),
            Mistake(
                "root-of-diagonal",
                [[L[0, 0], 0], [L[1, 0], np.sqrt(plain[1, 1])]],
                "The last entry of LLᵀ is a sum of two squares.",
            ),
        ],
        [
            r"Multiply out $\mathbf L \mathbf L^T$, and match the entries: top left, bottom "
            "left, bottom right."
        ],
        rf"$L_{{11}}^2 = {A[0, 0]}$, then $L_{{21}} L_{{11}} = {A[1, 0]}$, and then "
        rf"$L_{{21}}^2 + L_{{22}}^2 = {A[1, 1]}$. So $\mathbf L = {tex(L)}$.",
    )
    solved = Part(
        "solution",
        r"Use it to solve $\mathbf A \mathbf p = \mathbf b$.",
        Quantity(),
        p,
        [
            Mistake("half-way", y, "That solves Ly = b. One more triangle is to come."),
            Mistake("order", solve(L.T @ L, b), "Solve with L first, and then with its transpose."),
        ],
        [
            r"Solve $\mathbf L \mathbf y = \mathbf b$ from the top, and then "
            r"$\mathbf L^T \mathbf p = \mathbf y$ from the bottom."
        ],
        rf"$\mathbf y = {pair(y)}$, and so $\mathbf p = {pair(p)}$.",
        Follows([factor], lambda own: np.linalg.solve(own @ own.T, floats(b))),
    )
    coupling = abs(plain[0, 1]) / np.sqrt(plain[0, 0] * plain[1, 1])
    condition = Part(
        "condition",
        "Change the units so that both diagonal entries become 1, as the Jacobi preconditioner "
        "does. What is then the condition number, the largest eigenvalue over the smallest?",
        Quantity(),
        (1 + coupling) / (1 - coupling),
        [
            Mistake("unscaled", np.linalg.cond(plain), "That is the condition number of A itself."),
            Mistake("diagonal-only", 1, "The entries off the diagonal are still there."),
        ],
        [r"Work out $\mathbf D \mathbf A \mathbf D$, where $D_{ii} = 1/\sqrt{A_{ii}}$."],
        rf"The entries off the diagonal have the size $c = {tex(coupling)}$, so the eigenvalues "
        rf"are $1 \pm c$, and their ratio is ${tex((1 + coupling) / (1 - coupling))}$. Before, it "
        f"was ${np.linalg.cond(plain):.0f}$.",
    )
    introduction = rf"Take $\mathbf A = {tex(A)}$ and $\mathbf b = {tex(b)}$."
    return Exercise("Solving for the step", introduction, [factor, solved, condition])


def draw(rng: Random) -> dict[str, Any]:
    across, down = rng.choice([(6, 8), (8, 6), (5, 12), (9, 12), (12, 9), (8, 15)])
    L = np.array([[rng.randint(1, 3), 0], [rng.choice([-1, 1]) * across, down]])
    return {"L": L.tolist(), "b": (L @ drawing.point(rng)).tolist()}
