"""The radius and the damping, in one variable."""

import sympy

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.setting import tex
from nnd_widgets.checking import Formula, Mistake, Part

NOTEBOOK = "09-making-newton-safe"

_RANGES = {"a": (0.1, 1), "g": (5, 9), "r": (0.1, 2), "s": (0.1, 9)}


def build() -> Exercise:
    a, g, r, s, p = sympy.symbols("a g r s p")
    model = g * p + a * p**2 / 2
    (damped,) = sympy.solve((model + s * p**2 / 2).diff(p), p)
    (damping,) = sympy.solve(damped + r, s)
    gain = -model.subs(p, -r)
    step = Part(
        "step",
        r"Charge for a long step by adding $\tfrac12 s p^2$ to the model, with $s > 0$. Which $p$ "
        "minimises the sum?",
        Formula(["a", "g", "s"], _RANGES),
        damped,
        [Mistake("half-left-out", -g / (a + 2 * s), "The charge has a half, as the model does.")],
        ["Differentiate with respect to $p$, and set the result to zero."],
        r"$g + ap + sp = 0$, so $p = -g/(a + s)$. This is the damped step, with $\lambda = s$.",
    )
    matching = Part(
        "damping",
        "Newton's step is longer than a radius $r$. Which $s$ makes the step's length exactly $r$?",
        Formula(["a", "g", "r"], _RANGES),
        damping,
        [
            Mistake("curvature-left-out", g / r, "The curvature does some of the work already."),
            Mistake("step-not-length", -g / r - a, "The step is negative, but its length is not."),
        ],
        ["The step is negative, so it equals $-r$."],
        f"$g/(a + s) = r$ gives $s = {tex(damping)}$: the smaller the radius, the more damping.",
    )
    predicted = Part(
        "decrease",
        "What decrease does the model $m$ predict for that step?",
        Formula(["a", "g", "r"], _RANGES),
        gain,
        [
            Mistake("linear-only", g * r, "The model has a quadratic term too."),
            Mistake("damped-model", g * r / 2, "The charge is no part of the model."),
        ],
        ["Work out $m(0) - m(-r)$."],
        f"$m(0) - m(-r) = {tex(gain)}$. The model's error is of the size $r^3$, and so the ratio "
        "of the true decrease to this one tends to 1 as $r$ shrinks.",
    )
    introduction = (
        r"In one variable, a step $p$ changes the quadratic model by $m(p) = gp + \tfrac12 ap^2$. "
        "Take both $g$ and $a$ to be positive."
    )
    return Exercise("A radius is a damping", introduction, [step, matching, predicted])
