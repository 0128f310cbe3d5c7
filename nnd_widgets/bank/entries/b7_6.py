"""Bishop's exercise 7.6."""

from random import Random
from typing import Any

import sympy

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import setting
from nnd_widgets.bank.shared_parts.setting import pair, require
from nnd_widgets.checking import Formula, Mistake, Part, Quantity
from nnd_widgets.checking.quantities import floats
from nnd_widgets.symbolic import Function

NOTEBOOK = "08-momentum-and-adaptive-rates"


def build(start: Any = (1, 1), rates: Any = (0.1, 0.05)) -> Exercise:
    g_old, g_new, w_old, eta = sympy.symbols("g_old g_new w_old eta")
    by_chain_rule = g_new * (w_old - eta * g_old).diff(eta)
    derivative = Part(
        "derivative",
        r"A weight moves from $w$ to $w - \eta\,g_{\text{old}}$, which changes the slope of $E$ "
        r"along it from $g_{\text{old}}$ to $g_{\text{new}}$. Find the derivative of the new "
        r"value of $E$ with respect to $\eta$.",
        Formula(["g_old", "g_new"]),
        by_chain_rule,
        [
            Mistake("sign", -by_chain_rule, "A larger rate subtracts more from the weight."),
            Mistake("stale-gradient", -(g_old**2), "E is taken at the new weight."),
            Mistake("chain-rule", g_new, "Multiply by the rate at which the weight moves with η."),
        ],
        [r"$E$ depends on $\eta$ only through the new weight. Use the chain rule."],
        r"It is $g_{\text{new}}$ times $-g_{\text{old}}$. So steepest descent on the *rate* adds "
        r"a multiple of $g_{\text{new}}\,g_{\text{old}}$ to it, which is the delta-delta rule.",
    )
    E = Function("((x1 + 2x2 - 1)^2 + (3x1 - x2 - 2)^2)/2")
    x, each = setting.read_point(start, E), setting.read_point(rates, E, "rates")
    before = E.gradient(x)
    after = E.gradient(x - each * before)
    require(before.all() and after.all(), "No slope may be zero.")
    number = Part(
        "number",
        "A linear neuron with weights $x_1, x_2$ and two samples has the error\n\n"
        r"$$E = \tfrac12 \left[(x_1 + 2x_2 - 1)^2 + (3x_1 - x_2 - 2)^2\right].$$"
        f"\n\nTake one step from ${pair(x)}$, with the rate $\\eta_1 = {rates[0]}$ for $x_1$ and "
        rf"$\eta_2 = {rates[1]}$ for $x_2$. Find the gradient of the new error with respect to "
        r"$(\eta_1, \eta_2)$.",
        Quantity(),
        -before * after,
        [
            Mistake("sign", before * after, "That is the way to move the rates, not the gradient."),
            Mistake("stale-gradient", -before * before, "One factor is the slope after the step."),
            Mistake("chain-rule", after, "That is the gradient with respect to the weights."),
        ],
        ["You need the gradient before the step and after it. Work entry by entry."],
        f"The gradient is ${pair(before)}$ before and ${pair(after)}$ after. Minus their products "
        f"are ${pair(floats(-before * after))}$.",
    )
    introduction = "If each weight has its own rate, we can ask how the error depends on the rates."
    return Exercise("Descending on the rates", introduction, [derivative, number])


def draw(rng: Random) -> dict[str, Any]:
    start = [rng.randint(-1, 2), rng.randint(1, 3)]
    return {"start": start, "rates": [rng.choice([0.05, 0.1, 0.2]), rng.choice([0.05, 0.1])]}
