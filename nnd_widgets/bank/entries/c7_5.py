"""Predicting what rounding does to a line search."""

import math
from random import Random
from typing import Any

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.choices import choice, lettered
from nnd_widgets.checking import Mistake, Part, Quantity

NOTEBOOK = "07-line-searches"

_EPSILON = 1e-16


def build(power: int = 6, bend: int = 4) -> Exercise:
    visible = _EPSILON * 10**power
    width = math.sqrt(visible / bend)
    parts = [
        Part(
            "width",
            r"How far from 1 must $\alpha$ be for $\phi$ to look higher than $\phi(1)$? Give "
            "your answer in millionths.",
            Quantity(),
            1e6 * width,
            [
                Mistake("no-root", 1e6 * visible / bend, "The rise is the square of the miss."),
                Mistake(
                    "absolute-epsilon",
                    1e6 * math.sqrt(_EPSILON / bend),
                    "ε is a share of the number's size, and φ is large.",
                ),
                Mistake(
                    "lost-half", 1e6 * width * 2**0.5, "φ'' is twice the square's coefficient."
                ),
            ],
            [r"The least change that shows is $\varepsilon$ times $\phi(1)$."],
            rf"A miss $\delta$ shows when ${bend}\delta^2 = 10^{{{power - 16}}}$, so $\delta = "
            rf"{1e6 * width:.3g} \times 10^{{-6}}$. A constant that moves no minimum has still "
            "cost us digits.",
        ),
        choice(
            "cure",
            "Which of these would place the minimum far more accurately?",
            ["a smaller tol", "Brent's method", "multiplying by 1000", "using slopes"],
            "using slopes",
            if_wrong=("values-suffice", "That still compares values which rounding made equal."),
            hints=["Which quantity does the large constant not enter?"],
            solution="The slope does not hold the constant, and is proportional to the miss. "
            "Multiplying scales the rise and the rounding alike.",
        ),
        lettered(
            "matter",
            "Steepest descent is still far from the minimum of $F$. Does this limit slow it?",
            {
                "a": Mistake(
                    "errors-add-up",
                    "Yes: the small misses of the searches can add up in the final answer.",
                    "Each step begins afresh from the gradient at the point that it has reached.",
                ),
                "b": "Hardly: a slightly wrong rate still gets most of the fall on its line.",
                "c": Mistake(
                    "exact-needed",
                    "Yes: to converge, it needs each search to end just where the slope is zero.",
                    "It converges with a fixed rate, which is no search at all.",
                ),
                "d": Mistake(
                    "same-line",
                    "Hardly: the next search goes along the same line, and corrects the miss.",
                    "The next line follows the new gradient, and so turns away.",
                ),
            },
            hints=[r"How much higher is $\phi$ at the rate that was found than at the best?"],
            solution="The flatness that hides the minimum also makes it cheap to miss.",
        ),
    ]
    introduction = (
        rf"Golden section is run on $\phi(\alpha) = 10^{{{power}}} + {bend}(\alpha - 1)^2$. "
        r"Suppose that two numbers look equal when they differ by less than a share "
        r"$\varepsilon = 10^{-16}$ of their size. Predict before you compute."
    )
    return Exercise("How many digits?", introduction, parts)


def draw(rng: Random) -> dict[str, Any]:
    return {"power": rng.randint(5, 9), "bend": rng.randint(2, 9)}
