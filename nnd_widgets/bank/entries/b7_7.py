"""Bishop's exercise 7.7."""

from random import Random
from typing import Any

import sympy

from nnd_widgets.bank.model import Exercise
from nnd_widgets.checking import Formula, Mistake, Part, Quantity

NOTEBOOK = "08-momentum-and-adaptive-rates"


def build(power: int = 4, now: float = 0.8) -> Exercise:
    g_old, g_new, dw, further = sympy.symbols("g_old g_new dw further")
    (jump,) = sympy.solve(g_new + (g_new - g_old) / dw * further, further)
    slips = [
        Mistake("sign", -jump, "If the slope has eased but not turned, go on the same way."),
        Mistake("from-the-old-point", jump + dw, "That move is measured from the earlier point."),
    ]
    step = Part(
        "step",
        r"A move of $\Delta w$ (type `dw`) has changed the slope from $g_{\text{old}}$ to "
        r"$g_{\text{new}}$. If $E$ is a parabola, what further move makes the slope zero?",
        Formula(["g_old", "g_new", "dw"]),
        jump,
        slips,
        ["A parabola's slope is a straight line. How steep is that line?"],
        r"The slope changes by $(g_{\text{new}} - g_{\text{old}})/\Delta w$ for each unit moved. "
        r"To lose the remaining $g_{\text{new}}$ takes "
        r"$g_{\text{new}}\,\Delta w/(g_{\text{old}} - g_{\text{new}})$. This is Newton's step, "
        "with the curvature estimated from two slopes.",
    )
    numbers = {g_old: power, g_new: power * now ** (power - 1), dw: now - 1}
    move = float(jump.subs(numbers))
    number = Part(
        "number",
        f"On $E = w^{power}$, the weight has just gone from $1$ to ${now}$. Where does this rule "
        "send it next? Put no cap on the move.",
        Quantity(),
        now + move,
        [
            *(Mistake(s.name, now + float(s.value.subs(numbers)), s.message) for s in slips),
            Mistake("step-not-added", move, "This is the move. Add it to the weight."),
            Mistake("true-curvature", now - now / (power - 1), "That uses the true curvature."),
        ],
        ["Find the two slopes. The last move was negative."],
        f"The slopes are ${power}$ and ${numbers[g_new]:.4g}$, so the move is ${move:.4g}$, to "
        f"${now + move:.4g}$. It falls short, since $E$ flattens more than a parabola would.",
    )
    introduction = "Quickprop fits a parabola to each weight's last two slopes."
    return Exercise("Quickprop's jump", introduction, [step, number])


def draw(rng: Random) -> dict[str, Any]:
    return {"power": rng.choice([4, 6]), "now": rng.choice([0.5, 0.6, 0.7, 0.8, 0.9])}
