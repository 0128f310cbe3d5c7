"""Bishop's exercise 7.1."""

import sympy

from nnd_widgets.bank.model import Exercise
from nnd_widgets.checking import Choice, Formula, Mistake, Part

NOTEBOOK = "08-momentum-and-adaptive-rates"


def build() -> Exercise:
    lambda1, lambda2, a1, a2 = sympy.symbols("lambda1 lambda2 a1 a2")
    # In the basis of its eigenvectors, H is diagonal.
    H, d = sympy.diag(lambda1, lambda2), sympy.Matrix([a1, a2])
    rise = d.dot(H * d) / 2
    excess = Part(
        "excess",
        r"Move from the origin to $\mathbf d = a_1 \mathbf u_1 + a_2 \mathbf u_2$. What is $E$ "
        "there?",
        Formula(["lambda1", "lambda2", "a1", "a2"]),
        rise,
        [
            Mistake("lost-half", 2 * rise, "E has a half in front."),
            Mistake("eigenvalue-squared", d.dot(H * H * d) / 2, "H acts only once."),
            Mistake("not-squared", (lambda1 * a1 + lambda2 * a2) / 2, "d appears twice in E."),
        ],
        [
            r"Begin with $\mathbf H \mathbf d$, using $\mathbf H \mathbf u_i = \lambda_i "
            r"\mathbf u_i$.",
            r"$\mathbf u_1^T \mathbf u_2 = 0$, and $\mathbf u_i^T \mathbf u_i = 1$.",
        ],
        r"$\mathbf H \mathbf d = \lambda_1 a_1 \mathbf u_1 + \lambda_2 a_2 \mathbf u_2$. The cross "
        r"terms vanish in the product with $\mathbf d$, which leaves "
        r"$\tfrac12 (\lambda_1 a_1^2 + \lambda_2 a_2^2)$.",
    )
    right = "all eigenvalues positive"
    wrong = [
        Mistake("zero-allowed", "no eigenvalue negative", "What if one of them is zero?"),
        Mistake("determinant-as-definite", "positive determinant", "Try H = −I."),
        Mistake("trace-as-definite", "positive trace", "Try the eigenvalues 3 and −1."),
    ]
    condition = Part(
        "condition",
        r"Which condition on $\mathbf H$ holds exactly when the origin is lower than every other "
        "point?",
        Choice([right, *(mistake.value for mistake in wrong)]),
        right,
        wrong,
        ["Put $a_2 = 0$ in your formula, and then $a_1 = 0$."],
        f'The answer is "{right}". Then each term is positive unless its $a_i$ is zero. If some '
        r"$\lambda_i \le 0$, the point $\mathbf u_i$ is no higher than the origin.",
        own_words=True,
    )
    introduction = (
        r"Let $E = \tfrac12 \mathbf w^T \mathbf H \mathbf w$. The symmetric $2 \times 2$ matrix "
        r"$\mathbf H$ has eigenvalues $\lambda_1, \lambda_2$, and eigenvectors $\mathbf u_1, "
        r"\mathbf u_2$ that are of unit length and at right angles."
    )
    return Exercise("When is it a minimum?", introduction, [excess, condition])
