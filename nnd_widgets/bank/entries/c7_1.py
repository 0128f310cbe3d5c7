"""Backtracking by hand."""

from fractions import Fraction
from random import Random
from typing import Any

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import setting
from nnd_widgets.bank.shared_parts.setting import on_line, pair, require, tex
from nnd_widgets.checking import Formula, Mistake, Part, Quantity
from nnd_widgets.solvers import armijo
from nnd_widgets.symbolic import Function

NOTEBOOK = "07-line-searches"

_C1 = Fraction(2, 5)


def build(weight: int = 3, start: Any = (1, 1)) -> Exercise:
    F = Function(f"x1^4 + {weight}x2^2")
    x = setting.read_point(start, F)
    run = setting.solve(F, x, "steepest_descent", 1, search=armijo(first=1, c1=float(_C1)))
    p, rate = run.directions[0], run.rates[0]
    phi, slope = on_line(F, x, p), -p @ p
    tried = [probe for probe in run.rows[0].probes if probe.rate]
    first_fall = next(probe.rate for probe in tried if probe.value < F(x))
    require(first_fall != rate, "Any fall would do here, so the condition has no part to play.")
    table = "".join(
        f"\n| ${tex(probe.rate)}$ | {float(F(x + probe.rate * p)):.4g} "
        f"| {float(F(x) + _C1 * probe.rate * slope):.4g} |"
        for probe in tried
    )
    parts = [
        Part(
            "phi",
            r"Write $\phi$ as a formula in $\alpha$. There is no need to multiply it out.",
            Formula(["alpha"]),
            phi,
            [Mistake("uphill", on_line(F, x, -p), "This goes along the gradient, not against it.")],
            [r"Find $\mathbf p$, and put each entry of $\mathbf x + \alpha \mathbf p$ into $F$."],
            rf"The direction is ${pair(p)}$, so $\phi = {tex(phi)}$.",
        ),
        Part(
            "slope",
            r"Find $\phi'(0)$.",
            Quantity(),
            slope,
            [
                Mistake("sign", -slope, "The direction leads downhill."),
                Mistake("normalised", -(float(-slope) ** 0.5), "Here p is not of unit length."),
            ],
            [r"You can differentiate your formula, but $\mathbf g^T \mathbf p$ is quicker."],
            rf"$\mathbf g^T \mathbf p = -\mathbf g^T \mathbf g = {tex(slope)}$.",
        ),
        Part(
            "rate",
            r"Try $\alpha = 1, \tfrac12, \tfrac14, \dots$ in turn. Which is the first to meet "
            rf"Armijo's condition with $c_1 = {float(_C1)}$?",
            Quantity(),
            rate,
            [
                Mistake("any-fall-accepted", first_fall, "F falls there, but not by enough."),
                Mistake("halved-once-more", rate / 2, "That passes, but so does an earlier one."),
            ],
            [r"Compare $\phi(\alpha)$ with $\phi(0) + c_1 \alpha \phi'(0)$, which changes too."],
            "Only in the last row is the curve below the line.\n\n"
            rf"| $\alpha$ | $\phi(\alpha)$ | Armijo's line |"
            f"\n|---|---|---|{table}",
        ),
    ]
    introduction = (
        f"Take ${setting.equation(F)}$. Stand at ${pair(x)}$, and search along "
        r"$\mathbf p = -\mathbf g$, without rescaling it. Along that line, "
        r"$\phi(\alpha) = F(\mathbf x + \alpha \mathbf p)$."
    )
    return Exercise("Backtracking by hand", introduction, parts)


def draw(rng: Random) -> dict[str, Any]:
    return {"weight": rng.randint(2, 7), "start": [rng.choice([-1, 1]), rng.choice([-2, -1, 1, 2])]}
