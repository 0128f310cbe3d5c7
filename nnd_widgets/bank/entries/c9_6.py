"""What a penalty gives, and what it costs."""

from random import Random
from typing import Any

import sympy

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.setting import tex
from nnd_widgets.checking import Formula, Mistake, Part, Quantity

NOTEBOOK = "09-making-newton-safe"


def build(a: int = 3, target: int = 2) -> Exercise:
    x1, x2, w = sympy.symbols("x1 x2 w")
    fined = a * x1**2 + x2**2 + w * (x1 - target) ** 2
    (best,) = sympy.solve(fined.diff(x1), x1)
    (enough,) = sympy.solve(best - sympy.Rational(99, 100) * target, w)
    hessian = sympy.hessian(fined, [x1, x2])
    kind = Formula(["w"], {"w": (0.1, 100)})
    place = Part(
        "minimum",
        "At the minimum of the penalised function, what is $x_1$, in terms of $w$?",
        kind,
        best,
        [
            Mistake("constraint-met", target, "A finite fine never makes the constraint exact."),
            Mistake("half", best.subs(w, w / 2), "Differentiating the square gives a factor of 2."),
        ],
        ["Set the derivative with respect to $x_1$ to zero."],
        f"${tex(fined.diff(x1))} = 0$ gives $x_1 = {tex(best)}$.",
    )
    weight = Part(
        "weight",
        f"Which $w$ brings $x_1$ to 99% of {target}?",
        Quantity(),
        int(enough),
        [Mistake("curvature-left-out", 99, "How hard F pulls back also matters.")],
        ["Set your formula equal to 0.99 times the target."],
        f"$w/(w + {a}) = 0.99$, so $w = {enough}$.",
    )
    condition = Part(
        "condition",
        "Find the condition number of the penalised function's Hessian, in terms of $w$.",
        kind,
        hessian[0, 0] / hessian[1, 1],
        [Mistake("eigenvalue-only", hessian[0, 0], "Divide by the smallest eigenvalue.")],
        ["The Hessian is diagonal."],
        f"The eigenvalues are ${tex(hessian[0, 0])}$ and $2$, so it is ${a} + w$. Each further "
        "digit of accuracy makes the condition number about ten times as large.",
    )
    introduction = (
        f"We want the minimum of ${a}x_1^2 + x_2^2$ on the line $x_1 = {target}$. So we add the "
        f"penalty $w(x_1 - {target})^2$, with $w > 0$, and minimise freely."
    )
    return Exercise("The price of a penalty", introduction, [place, weight, condition])


def draw(rng: Random) -> dict[str, Any]:
    return {"a": rng.randint(2, 9), "target": rng.randint(2, 9)}
