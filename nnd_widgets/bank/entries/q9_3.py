"""The question that Hagan's chapter 9 asks at the end of P9.2."""

import sympy

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.choices import choice
from nnd_widgets.bank.shared_parts.setting import tex
from nnd_widgets.checking import Formula, Mistake, Part

NOTEBOOK = "06b-chapter-9-minimising-along-a-line"


def build() -> Exercise:
    first, second = sympy.symbols("lambda1 lambda2")
    # In the basis of its own eigenvectors, the Hessian is diagonal.
    A, total, difference = sympy.diag(first, second), sympy.Matrix([1, 1]), sympy.Matrix([1, -1])
    sideways = difference.dot(A * total)
    turn = Part(
        "turn",
        r"Find $(\mathbf z_1 - \mathbf z_2)^T \mathbf A (\mathbf z_1 + \mathbf z_2)$. It measures "
        r"how far $\mathbf A$ turns $\mathbf z_1 + \mathbf z_2$ aside.",
        Formula(["lambda1", "lambda2"]),
        sideways,
        [Mistake("term-sign", total.dot(A * total), "Mind the minus sign in the first bracket.")],
        [r"$\mathbf A \mathbf z_i = \lambda_i \mathbf z_i$. Then multiply out."],
        r"$\mathbf A (\mathbf z_1 + \mathbf z_2) = \lambda_1 \mathbf z_1 + \lambda_2 \mathbf z_2$, "
        f"and the cross terms vanish, which leaves ${tex(sideways)}$.",
    )
    options = {"equal": first, "opposite": -first, "reciprocal": 1 / first}
    (needed,) = sympy.solve(sideways, second)
    conclusion = choice(
        "eigenvalues",
        "Suppose that every direction is an eigenvector. How must the two eigenvalues be related?",
        [*options, "unrelated"],
        next(word for word, value in options.items() if value == needed),
        if_wrong=("eigenvalue-relation", "The sum z₁ + z₂ must be an eigenvector too."),
        hints=["An eigenvector is not turned aside at all."],
        solution=r"$\mathbf z_1 + \mathbf z_2$ is not turned only if $\lambda_1 = \lambda_2$. Then "
        r"$\mathbf A = \lambda \mathbf I$, and the contours are circles.",
    )
    introduction = (
        "If the start lies along an eigenvector from the minimum, one step is enough. Let a "
        r"Hessian $\mathbf A$ have orthogonal unit eigenvectors $\mathbf z_1$ and $\mathbf z_2$, "
        r"with eigenvalues $\lambda_1$ and $\lambda_2$."
    )
    return Exercise("When every direction is an eigenvector", introduction, [turn, conclusion])
