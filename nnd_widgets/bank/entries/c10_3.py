"""Why Wolfe's slope condition keeps the estimate positive definite."""

import sympy

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.choices import lettered
from nnd_widgets.checking import Formula, Mistake, Part

NOTEBOOK = "10-quasi-newton"


def build() -> Exercise:
    alpha, c, s, t = sympy.symbols("alpha c s t")
    product = alpha * (t - s)
    curvature = Part(
        "product",
        r"Write $\mathbf p^T \mathbf q$ in terms of $\alpha$ (type `alpha`), $s$ and $t$.",
        Formula(["alpha", "s", "t"]),
        product,
        [
            Mistake("direction-not-step", t - s, "p is the whole step, αd."),
            Mistake("exact-search", -alpha * s, "The search need not be exact, so t is not zero."),
        ],
        [r"$\mathbf p = \alpha \mathbf d$, and $\mathbf q$ is the new gradient less the old."],
        r"$\mathbf p^T \mathbf q = \alpha\,\mathbf d^T (\mathbf g_{k+1} - \mathbf g_k) = \alpha "
        "(t - s)$.",
    )
    bound = Part(
        "bound",
        r"Wolfe's slope condition is $t \ge cs$, where $0 < c < 1$. What is the least that "
        r"$\mathbf p^T \mathbf q$ can then be?",
        Formula(["alpha", "c", "s"]),
        product.subs(t, c * s),
        [Mistake("old-slope-left-out", alpha * c * s, "q has the old gradient in it too.")],
        ["Put in the least value that $t$ may take."],
        r"It is $\alpha (c - 1) s$. Both $c - 1$ and $s$ are negative, so this is positive.",
    )
    armijo = lettered(
        "armijo",
        r"Is Armijo's condition alone enough to make $\mathbf p^T \mathbf q$ positive?",
        {
            "a": "No: $F$ can fall a long way while its slope grows steeper.",
            "b": Mistake(
                "fall-implies-curvature",
                "Yes: if $F$ has fallen enough, its slope has eased on the way.",
                "Think of a step away from the top of a hill.",
            ),
            "c": Mistake(
                "exact-needed",
                "No: it takes an exact search to make that product positive.",
                "Look at your bound in the last part.",
            ),
        },
        hints=["Try $F = -x^2$, from $x = 1$."],
        solution=r"Where $F$ curves down, $t < s$. The update must then be skipped.",
    )
    introduction = (
        r"A search goes along a downhill direction $\mathbf d$, at a rate $\alpha > 0$. The slope "
        r"$\mathbf g^T \mathbf d$ is $s$ at the start of the step, and $t$ at its end. The step "
        r"is $\mathbf p$, and it changes the gradient by $\mathbf q$."
    )
    return Exercise("What the search must promise", introduction, [curvature, bound, armijo])
