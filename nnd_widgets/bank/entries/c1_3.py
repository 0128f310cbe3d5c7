"""A quadratic form and its gradient, derived."""

import sympy

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.setting import tex
from nnd_widgets.checking import Formula, Mistake, Part

NOTEBOOK = "01-primer"


def build() -> Exercise:
    a, b, c, x1, x2 = sympy.symbols("a b c x1 x2")
    A, x = sympy.Matrix([[a, b], [b, c]]), sympy.Matrix([x1, x2])
    kind = Formula(["a", "b", "c", "x1", "x2"])
    F = (x.dot(A * x) / 2).expand()
    form = Part(
        "form",
        r"Multiply out $F = \tfrac12 \mathbf x^T \mathbf A \mathbf x$.",
        kind,
        F,
        [
            Mistake("lost-half", 2 * F, "The half in front is missing."),
            Mistake("cross-term-halved", F - b * x1 * x2 / 2, "The entry b appears twice in A."),
        ],
        [r"Find $\mathbf A \mathbf x$ first, and then its inner product with $\mathbf x$."],
        rf"$\mathbf A \mathbf x = {tex(A * x)}$, so $F = {tex(F)}$.",
    )
    slope = Part(
        "slope",
        r"Find $\partial F / \partial x_1$.",
        kind,
        F.diff(x1),
        [Mistake("diagonal-only", a * x1, "The cross term holds x1 too.")],
        ["Treat $x_2$ as a constant."],
        rf"It is ${tex(F.diff(x1))}$, which is the first entry of $\mathbf A \mathbf x$.",
    )
    introduction = (
        rf"Why is the gradient of a quadratic a matrix product? Take $\mathbf A = {tex(A)}$."
    )
    return Exercise("A quadratic form", introduction, [form, slope])
