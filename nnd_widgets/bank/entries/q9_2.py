"""The question that Hagan's chapter 9 asks after equation 9.53."""

import numpy as np
import sympy

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.matrices import POSITIVE_DEFINITE, are_conjugate
from nnd_widgets.bank.shared_parts.setting import tex
from nnd_widgets.checking import Condition, Example, Formula, Mistake, Part
from nnd_widgets.solvers.arithmetic import Matrix

NOTEBOOK = "06e-chapter-9-conjugate-directions"


def _keeps_right_angles(A: Matrix) -> bool:
    # The product is a quadratic in t, so it is always zero if it is zero at three values.
    return all(are_conjugate(A, np.array([1, t]), np.array([-t, 1])) for t in (-1, 0, 1))


def build() -> Exercise:
    a, b, c, t = sympy.symbols("a b c t")
    A, p, q = sympy.Matrix([[a, b], [b, c]]), sympy.Matrix([1, t]), sympy.Matrix([-t, 1])
    product = p.dot(A * q).expand()
    general = Part(
        "product",
        rf"The vectors $\mathbf p = (1, t)$ and $\mathbf q = (-t, 1)$ are orthogonal for every "
        rf"$t$. With $\mathbf A = {tex(A)}$, find $\mathbf p^T \mathbf A \mathbf q$.",
        Formula(["a", "b", "c", "t"]),
        product,
        [
            Mistake("hessian-left-out", p.dot(q), "A is missing from the product."),
            Mistake("diagonal-only", product.subs(b, 0), "The entries off the diagonal count too."),
        ],
        [r"Work out $\mathbf A \mathbf q$ first."],
        rf"$\mathbf A \mathbf q = {tex(A * q)}$, so the product is ${tex(product)}$.",
    )
    every_pair = Condition(
        "not-round", _keeps_right_angles, "Some orthogonal pairs are not conjugate for this A."
    )
    example = Part(
        "example",
        r"Is there a positive definite $2 \times 2$ Hessian for which *every* orthogonal pair is "
        "conjugate?",
        Example([*POSITIVE_DEFINITE, every_pair]),
        {"A": 3 * np.eye(2, dtype=int)},
        hints=["Your product must be zero for every $t$. Collect the powers of $t$."],
        solution="The product vanishes for all $t$ only if $b = 0$ and $a = c$: any positive "
        "multiple of the identity, and nothing else.",
        own_words=True,
    )
    introduction = (
        "The Hessian's eigenvectors are both orthogonal and conjugate. Most other orthogonal pairs "
        "are not conjugate."
    )
    return Exercise("When orthogonal means conjugate", introduction, [general, example])
