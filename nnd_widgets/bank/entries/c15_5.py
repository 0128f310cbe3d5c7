"""Deriving the rate of Barzilai and Borwein."""

import sympy

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.choices import choice
from nnd_widgets.checking import Formula, Mistake, Part

NOTEBOOK = "15-project"


def build() -> Exercise:
    a, b, c, alpha = sympy.symbols("a b c alpha")
    (best,) = sympy.solve((a - 2 * alpha * b + alpha**2 * c).diff(alpha), alpha)
    rate = Part(
        "rate",
        r"Which $\alpha$ makes $\|\alpha \mathbf q - \mathbf p\|^2$ least? Write "
        r"$a = \mathbf p^T \mathbf p$, $b = \mathbf p^T \mathbf q$ "
        r"and $c = \mathbf q^T \mathbf q$.",
        Formula(["a", "b", "c"]),
        best,
        [
            Mistake("upside-down", 1 / best, "This is a curvature. A rate is its reciprocal."),
            Mistake("other-secant", a / b, "That is the best fit of p/α to q, a different rule."),
        ],
        [r"Multiply out the square, and differentiate by $\alpha$."],
        r"The square is $a - 2 \alpha b + \alpha^2 c$, a parabola in $\alpha$.",
    )
    like = choice(
        "like",
        "On a quadratic of one variable, which method takes the same step as this rate gives?",
        ["momentum", "newton", "rprop"],
        "newton",
        if_wrong=("secant-missed", "With one variable, what is q divided by p?"),
        hints=[r"There $q = F'' p$."],
        solution="The rate is $p/q = 1/F''$.",
    )
    introduction = (
        r"A step $\mathbf p$ changed the gradient by $\mathbf q$. A quasi-Newton method would ask "
        r"for a matrix with $\mathbf H \mathbf q = \mathbf p$. Barzilai and Borwein (1988) settle "
        r"for one number, $\mathbf H = \alpha \mathbf I$, and use it as the next rate."
    )
    return Exercise("A Hessian of one number", introduction, [rate, like])
