"""Finite differences by hand."""

from random import Random
from typing import Any

from nnd_widgets.bank.model import Exercise
from nnd_widgets.checking import Mistake, Part, Quantity

NOTEBOOK = "15-project"


def build(x: int = 2, h: float = 0.5) -> Exercise:
    ahead, here, behind = (x + h) ** 3, x**3, (x - h) ** 3
    forward = Part(
        "forward",
        "Find the forward difference, $(F(x + h) - F(x)) / h$.",
        Quantity(),
        (ahead - here) / h,
        [Mistake("not-divided", ahead - here, "Divide by the distance.")],
        [f"$F(x + h) = {ahead:g}$."],
        f"$({ahead:g} - {here}) / {h}$, against the true slope ${3 * x**2}$.",
    )
    central = Part(
        "central",
        "Find the central difference, which uses $F(x + h)$ and $F(x - h)$.",
        Quantity(),
        (ahead - behind) / (2 * h),
        [
            Mistake("lost-half", (ahead - behind) / h, "How far apart are the two points?"),
            Mistake("true-slope", 3 * x**2, "This is the true slope. Give the estimate."),
        ],
        ["The two points are $2h$ apart."],
        f"$({ahead:g} - {behind:g}) / {2 * h:g}$. Its error is only $h^2$.",
    )
    introduction = (
        "To check a gradient, estimate it from values alone. Take $F(x) = x^3$ at "
        f"$x = {x}$, with $h = {h}$."
    )
    return Exercise("A slope from values", introduction, [forward, central])


def draw(rng: Random) -> dict[str, Any]:
    return {"x": rng.randint(2, 4), "h": rng.choice([1, 1.5])}
