"""Bishop's exercise 7.10."""

from random import Random
from typing import Any

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.secants import BISHOPS_UPDATE, update_mistakes
from nnd_widgets.bank.shared_parts.setting import pair, require, tex
from nnd_widgets.checking import Choice, Mistake, Part, Quantity
from nnd_widgets.solvers.arithmetic import fractions
from nnd_widgets.solvers.quasi_newton import bfgs_update, dfp_update

NOTEBOOK = "10-quasi-newton"
PLACE = 1


def build(G: Any = ((2, 1), (1, 3)), p: Any = (1, 2), v: Any = (3, 1)) -> Exercise:
    G, p, v = fractions(G), fractions(p), fractions(v)
    require(p @ v > 0, "'p' and 'v' must have a positive dot product.")
    u = p / (p @ v) - G @ v / (v @ G @ v)
    require(u.any(), "'p' must not be parallel to G v, or the last term is zero.")
    new = bfgs_update(G, p, v)
    matrix = Part(
        "matrix",
        rf"Find $\mathbf G_+$ for $\mathbf G = {tex(G)}$, $\mathbf p = {pair(p)}$ and "
        rf"$\mathbf v = {pair(v)}$.",
        Quantity(),
        new,
        [
            Mistake("dfp-for-bfgs", dfp_update(G, p, v), "The term with u is missing."),
            *update_mistakes(bfgs_update, G, p, v),
        ],
        [
            r"Work out $\mathbf p^T \mathbf v$, $\mathbf G \mathbf v$, "
            r"$\mathbf v^T \mathbf G \mathbf v$ and $\mathbf u$ first, as fractions."
        ],
        rf"$\mathbf p^T \mathbf v = {p @ v}$, $\mathbf G \mathbf v = {pair(G @ v)}$ and "
        rf"$\mathbf v^T \mathbf G \mathbf v = {v @ G @ v}$. So $\mathbf u = {pair(u)}$, and "
        rf"$\mathbf G_+ = {tex(new)}$.",
    )
    products = {"-p": -p, "p": p, "u": u, "v": v}
    right = next(name for name, vector in products.items() if (new @ v == vector).all())
    secant = Part(
        "secant",
        r"For any positive definite $\mathbf G$, and any pair with $\mathbf p^T \mathbf v > 0$, "
        r"what does $\mathbf G_+ \mathbf v$ equal? Prove it.",
        Choice(list(products)),
        right,
        [
            Mistake("sign", "-p", "A minus in equation 7.95 is a misprint. Trust your algebra."),
            Mistake("last-term", "u", "What is the dot product of u with v?"),
            Mistake("unchanged", "v", "The update is meant to undo the Hessian."),
        ],
        [r"Multiply each of the four terms by $\mathbf v$. Two of them cancel."],
        r"The terms give $\mathbf G \mathbf v + \mathbf p - \mathbf G \mathbf v$ and a multiple "
        r"of $\mathbf u^T \mathbf v = 1 - 1 = 0$. So $\mathbf G_+ \mathbf v = \mathbf p$, which "
        "is the secant condition.",
        own_words=True,
    )
    return Exercise("Substituting into BFGS", BISHOPS_UPDATE, [matrix, secant])


def draw(rng: Random) -> dict[str, Any]:
    G = [[rng.randint(2, 4), 1], [1, rng.randint(2, 4)]]
    return {"G": G, "p": [1, rng.randint(2, 3)], "v": [rng.randint(2, 4), 1]}
