"""Questions about derivatives at a point, and about Newton's step."""

from itertools import islice
from typing import Any

import numpy as np
import sympy

from nnd_widgets.bank.shared_parts import setting
from nnd_widgets.bank.shared_parts.choices import choice
from nnd_widgets.bank.shared_parts.descent import TOO_FEW
from nnd_widgets.bank.shared_parts.setting import pair, tex
from nnd_widgets.checking import Follows, Mistake, Part, Quantity, Taylor
from nnd_widgets.checking.derivative_mistakes import NO_CROSS_TERMS, misderived
from nnd_widgets.checking.quantities import floats
from nnd_widgets.solvers.arithmetic import Vector
from nnd_widgets.symbolic import Function
from nnd_widgets.symbolic.exact import substitute

_MOST_SLIPS = 8


def _misapplied_rules(
    F: Function, x: Vector, formulas: list[sympy.Expr], right: Vector
) -> list[Mistake]:
    """The table of derivatives at x with one rule misapplied, in one entry or in all of them."""
    point = dict(zip(F.symbols, setting.exact(x), strict=True))
    singly = []
    throughout: dict[Any, dict[tuple[int, int], float]] = {}
    for i, j in np.ndindex(right.shape):
        for slip, formula in islice(misderived(formulas[i], F.symbols[j]), _MOST_SLIPS):
            value = substitute(formula, point)
            if value.is_real:
                throughout.setdefault(slip, {}).setdefault((i, j), float(value))
                singly.append((slip, {(i, j): float(value)}))
    mistakes = []
    for slip, entries in [*throughout.items(), *singly]:
        table = right.copy()
        for place, entry in entries.items():
            table[place] = entry
        if not np.allclose(table, right):
            mistakes.append(
                Mistake(slip.name, table[0] if len(formulas) == 1 else table, slip.advice)
            )
    return mistakes


def gradient(id: str, F: Function, x: Vector, place: str = "") -> Part:
    """The gradient at a point, which the statement calls `place`."""
    g = F.gradient(x)
    return Part(
        id,
        f"Find the gradient at {place or f'${pair(x)}$'}.",
        Quantity(),
        g,
        _misapplied_rules(F, x, [F.expr], np.array([g], dtype=float)),
        [
            "Differentiate first, and only then put in the numbers.",
            "Leave brackets as they are. The chain rule and the product rule are less work.",
        ],
        "Differentiate, and put in the point:\n\n"
        rf"$$\nabla F = {tex(F.derive().gradient)} = {tex(g)}$$",
    )


def hessian(id: str, F: Function, x: Vector) -> Part:
    """The Hessian at a point."""
    A = F.hessian(x)
    formulas = F.derive().hessian
    entries = "".join(
        rf"A_{{{i + 1}{j + 1}}} &= "
        rf"{tex(min(formulas[i, j], formulas[i, j].expand(), key=sympy.count_ops))} \\ "
        for i, j in zip(*np.triu_indices(len(x)), strict=True)
    )
    no_cross_terms = Mistake(NO_CROSS_TERMS.name, np.diag(A.diagonal()), NO_CROSS_TERMS.advice)
    return Part(
        id,
        f"Find the Hessian at ${pair(x)}$.",
        Quantity(),
        A,
        [no_cross_terms, *_misapplied_rules(F, x, F.derive().gradient.flat(), A.astype(float))],
        [
            "Differentiate each entry of the gradient by each variable, before putting in numbers.",
            "The two mixed derivatives must agree: use that as a check.",
        ],
        "Differentiate the gradient again, and put in the point:\n\n"
        rf"$$\begin{{aligned}} {entries} \nabla^2 F &= {tex(A)} \end{{aligned}}$$",
    )


def definiteness(id: str, F: Function, x: Vector) -> Part:
    """The kind of Hessian at a point."""
    signs = set(setting.curvature_signs(F, x))
    if 0 in signs:
        answer = "singular"
    elif len(signs) == 2:
        answer = "indefinite"
    else:
        answer = "positive definite" if 1 in signs else "negative definite"
    return choice(
        id,
        f"What kind of matrix is the Hessian at ${pair(x)}$?",
        ["indefinite", "negative definite", "positive definite", "singular"],
        answer,
        if_wrong=("definiteness", "The signs of the eigenvalues decide, not those of the entries."),
        hints=["The determinant is the product of the eigenvalues, and the trace is their sum."],
        solution=f"Its eigenvalues are ${pair(np.linalg.eigvalsh(F.hessian(x).astype(float)))}$.",
    )


def newton_point(
    id: str, F: Function, x: Vector, derivatives: tuple[Part, Part] | None = None
) -> Part:
    """The point after one step. `derivatives` are the parts for the gradient and the Hessian."""
    run = setting.solve(F, x, "newton", 1)
    setting.require(run.steps == 1, f"Newton's method cannot leave this 'start'. {run.message}")
    start, g, A = floats(x), floats(run.gradients[0]), np.atleast_2d(floats(F.hessian(x)))
    step = floats(run.directions[0])
    with np.errstate(all="ignore"):
        entrywise, diagonal = np.where(A, 1 / A, 0) @ g, g / A.diagonal()

    def from_own(own_g: Vector, own_A: Vector) -> Vector:
        return start - np.linalg.solve(np.atleast_2d(own_A), own_g)

    return Part(
        id,
        rf"Take one step of Newton's method from $\mathbf x_0 = {pair(x)}$. "
        r"Where is $\mathbf x_1$?",
        Quantity(),
        setting.without_noise(run.x),
        [
            Mistake("not-inverted", start - A @ g, "You have multiplied by A, not by its inverse."),
            Mistake("sign", start - step, "The step has the wrong sign: A⁻¹g is subtracted."),
            Mistake("step-not-added", step, "This is the step. Add it to the start."),
            Mistake("one-step-too-few", start, TOO_FEW),
            Mistake("hessian-left-out", start - g, "The Hessian is missing from the step."),
            Mistake("hessian-halved", start + 2 * step, "You have used half the Hessian."),
            Mistake(
                "determinant-forgotten",
                start + np.linalg.det(A) * step,
                "In inverting the Hessian, you have not divided by its determinant.",
            ),
            Mistake(
                "inverted-entrywise",
                start - entrywise,
                "The inverse of a matrix is not made of the inverses of its entries.",
            ),
            Mistake(
                "diagonal-only", start - diagonal, "You have used only the Hessian's diagonal."
            ),
        ],
        [
            r"$\mathbf x_1 = \mathbf x_0 - \mathbf A_0^{-1} \mathbf g_0$.",
            r"You need not invert anything: solve $\mathbf A_0 \mathbf p = -\mathbf g_0$.",
        ],
        "Go to the stationary point of the quadratic model:" + setting.working(run),
        Follows(derivatives, from_own) if derivatives else None,
    )


def taylor(id: str, F: Function, x: Vector, derivatives: tuple[Part, Part] | None = None) -> Part:
    """The second-order Taylor polynomial about a point."""
    model = F.taylor(x).expr
    offset = sympy.Matrix(F.symbols) - setting.exact(x)
    g, A, value = F.gradient(x), F.hessian(x), setting.exact([F(x)])[0]

    def series(g: Vector, A: Vector) -> sympy.Expr:
        return (value + offset.dot(setting.exact(g) + setting.exact(A) * offset / 2)).expand()

    return Part(
        id,
        f"Find the second-order Taylor polynomial of $F$ about ${pair(x)}$.",
        Taylor(F, x),
        model,
        [],
        [
            r"With $\Delta \mathbf x = \mathbf x - \mathbf x_0$, it is "
            r"$F(\mathbf x_0) + \mathbf g^T \Delta \mathbf x + \tfrac12 \Delta \mathbf x^T \mathbf "
            r"A \Delta \mathbf x$.",
            "You need not multiply it out. Any equivalent form will do.",
        ],
        rf"With $\Delta \mathbf x = {tex(offset)}$, it is $${tex(value)} + {tex([g])} "
        rf"\Delta \mathbf x + \tfrac12 \Delta \mathbf x^T {tex(A)} \Delta \mathbf x = "
        f"{tex(model)}$$",
        Follows(derivatives, series) if derivatives else None,
    )
