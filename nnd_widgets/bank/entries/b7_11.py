"""Bishop's exercise 7.11."""

from random import Random
from typing import Any

import sympy

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import drawing
from nnd_widgets.bank.shared_parts.secants import BISHOPS_UPDATE
from nnd_widgets.bank.shared_parts.setting import pair, require, tex
from nnd_widgets.checking import Formula, Mistake, Part, Quantity
from nnd_widgets.solvers.arithmetic import fractions, identity
from nnd_widgets.solvers.limited_memory import memoryless_product
from nnd_widgets.solvers.quasi_newton import dfp_update

NOTEBOOK = "10-quasi-newton"
PLACE = 1


def _coefficients(phi: int) -> tuple[sympy.Expr, sympy.Expr]:
    """A and B, found by multiplying out. With phi = 0 the last term is left off."""
    p, v, pv, vv, pg, vg = sympy.symbols("p v pv vv pg vg")
    u, ug = p / pv - v / vv, pg / pv - vg / vv
    beyond_gradient = sympy.expand(-(p * pg / pv - v * vg / vv + phi * vv * u * ug))
    return beyond_gradient.coeff(p), beyond_gradient.coeff(v)


def build(p: Any = (1, 2, 0), v: Any = (3, 1, 1), g: Any = (1, 1, -2)) -> Exercise:
    p, v, g = fractions(p), fractions(v), fractions(g)
    require(p @ v > 0 and p @ g != 0, "'p' must have p·v > 0, and come from an inexact search.")
    kind = Formula(["pv", "vv", "pg", "vg"])
    (A, B), (dfp_A, dfp_B) = _coefficients(1), _coefficients(0)
    missing = "The term with u is missing."
    exact = "That holds only after an exact search. Keep the terms with pg."
    along_p = Part(
        "A",
        "Find $A$.",
        kind,
        A,
        [Mistake("dfp-for-bfgs", dfp_A, missing), Mistake("exact-search", A.subs("pg", 0), exact)],
        [
            r"$\mathbf p \mathbf p^T \mathbf g$ is $\mathbf p$ times the number `pg`. Treat each "
            "term so, and collect."
        ],
        r"The second term gives $-\mathbf p^T \mathbf g / \mathbf p^T \mathbf v$, and the last "
        r"gives $-(\mathbf v^T \mathbf v)(\mathbf u^T \mathbf g) / \mathbf p^T \mathbf v$. "
        r"Together, $A = \dfrac{\mathbf v^T \mathbf g}{\mathbf p^T \mathbf v} - \left(1 + "
        r"\dfrac{\mathbf v^T \mathbf v}{\mathbf p^T \mathbf v}\right)\dfrac{\mathbf p^T "
        r"\mathbf g}{\mathbf p^T \mathbf v}$.",
    )
    along_v = Part(
        "B",
        "Find $B$.",
        kind,
        B,
        [Mistake("dfp-for-bfgs", dfp_B, missing), Mistake("exact-search", 0, exact)],
        [r"Two terms hold a multiple of $\mathbf v$, and parts of them cancel."],
        r"The third term gives $\mathbf v^T \mathbf g / \mathbf v^T \mathbf v$, and the last "
        r"gives $\mathbf u^T \mathbf g$. Their sum is $B = \mathbf p^T \mathbf g / \mathbf p^T "
        r"\mathbf v$.",
    )
    d = -memoryless_product(p, v, g)
    values = {"pv": p @ v, "vv": v @ v, "pg": p @ g, "vg": v @ g}
    direction = Part(
        "direction",
        rf"Find the direction for $\mathbf p = {pair(p)}$, $\mathbf v = {pair(v)}$ and "
        rf"$\mathbf g = {pair(g)}$.",
        Quantity(),
        d,
        [
            Mistake("sign", -d, "This direction points uphill."),
            Mistake("dfp-for-bfgs", -dfp_update(identity(p), p, v) @ g, missing),
            Mistake("exact-search", -g + (v @ g) / (p @ v) * p, exact),
        ],
        ["Four dot products are all that you need."],
        f"$A = {tex(A.subs(values))}$ and $B = {tex(B.subs(values))}$, so the direction is "
        f"${pair(d)}$.",
    )
    introduction = (
        f"{BISHOPS_UPDATE}\n\n"
        r"Put $\mathbf G = \mathbf I$. The next direction $-\mathbf G_+ \mathbf g$ can then be "
        "written as "
        r"$-\mathbf g + A \mathbf p + B \mathbf v$, where $A$ and $B$ are numbers. In your "
        "formulas, write `pv`, `vv`, "
        r"`pg` and `vg` for $\mathbf p^T \mathbf v$, $\mathbf v^T \mathbf v$, "
        r"$\mathbf p^T \mathbf g$ and $\mathbf v^T \mathbf g$."
    )
    return Exercise("BFGS with no memory", introduction, [along_p, along_v, direction])


def draw(rng: Random) -> dict[str, Any]:
    v = [rng.randint(1, 4), rng.randint(1, 3), drawing.nonzero(rng, 2)]
    return {"v": v, "g": [drawing.nonzero(rng, 3) for _ in range(3)]}
