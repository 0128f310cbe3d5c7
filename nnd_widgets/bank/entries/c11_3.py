"""What Gauss-Newton keeps of the Hessian, and what it drops."""

import sympy

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.setting import tex
from nnd_widgets.checking import Formula, Mistake, Part

NOTEBOOK = "11-least-squares"


def build() -> Exercise:
    x, t, y = sympy.symbols("x t y")
    r = sympy.exp(x * t) - y
    J = r.diff(x)
    formula = Formula(["x", "t", "y"], ranges={"x": (-2, 2), "t": (0.5, 2)})
    kept = Part(
        "kept",
        "What does Gauss-Newton use in place of $F''(x)$?",
        formula,
        2 * J**2,
        [
            Mistake(
                "lost-two",
                J**2,
                "This is JᵀJ, as in the convention with a half in front of F. Here F has none.",
            ),
            Mistake("whole-hessian", (r**2).diff(x, 2), "This is the whole second derivative."),
            Mistake("chain-rule", 2 * (J / t) ** 2, "The derivative of the exponent is missing."),
        ],
        [r"With one residual and one parameter, $\mathbf J$ is the single number $r'(x)$."],
        f"$r' = {tex(J)}$, and Gauss-Newton keeps $2 r'^2 = {tex(2 * J**2)}$.",
    )
    dropped = Part(
        "dropped",
        "What must be added to that to give the true $F''(x)$?",
        formula,
        2 * r * J.diff(x),
        [
            Mistake(
                "lost-two",
                r * J.diff(x),
                "This follows the convention with a half in front of F. Here F has none.",
            ),
            Mistake(
                "residual-left-out", 2 * J.diff(x), "This term should vanish at a perfect fit."
            ),
        ],
        ["Differentiate $F' = 2 r r'$ by the product rule."],
        f"$F'' = 2 r'^2 + 2 r r''$, and $r'' = {tex(J.diff(x))}$.",
    )
    step = Part(
        "step",
        "Find the Gauss-Newton step $p$.",
        formula,
        -r / J,
        [
            Mistake("uphill", r / J, "This goes uphill."),
            Mistake("new-point", x - r / J, "This is the new point. Give the step alone."),
            Mistake("whole-hessian", -r * J / (J**2 + r * J.diff(x)), "This is Newton's step."),
        ],
        ["Solve $J^2 p = -J r$."],
        f"$p = -r/r' = {tex(-r / J)}$. With one residual, this is the step to where the tangent "
        "of $r$ crosses zero.",
    )
    introduction = (
        "Fit $e^{xt}$ to a single measurement $y$, taken at a time $t > 0$. The residual is "
        "$r(x) = e^{xt} - y$, and $F = r^2$."
    )
    return Exercise("The term that is dropped", introduction, [kept, dropped, step])
