"""Predicting what happens when a sum becomes a mean."""

from random import Random
from typing import Any

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.choices import choice
from nnd_widgets.checking import Mistake, Part, Quantity

NOTEBOOK = "14-choosing-a-method"


def build(samples: int = 200, rate: float = 0.001) -> Exercise:
    same = Part(
        "rate",
        f"On the sum, steepest descent did well at the rate {rate}. What rate takes the same "
        "steps on the mean?",
        Quantity(),
        rate * samples,
        [
            Mistake("upside-down", rate / samples, "The gradient has become smaller."),
            Mistake("scale-ignored", rate, "Dividing the loss divides its gradient too."),
        ],
        ["A step is the rate times the gradient."],
        f"The gradient is {samples} times smaller, so the rate must be {samples} times larger.",
    )
    adam = choice(
        "adam",
        r"Predict: you keep Adam's rate. Leaving $\epsilon$ aside, how do its steps compare?",
        ["shorter", "unchanged", "longer"],
        "unchanged",
        if_wrong=("scale-in-ratio", "Adam divides one average of the gradient by another."),
        hints=["What happens to the mean gradient, and to the root of the mean square?"],
        solution="Both shrink by the same factor, which cancels. Rprop and Newton's method do not "
        "notice the scale of $F$ either.",
    )
    tolerance = Part(
        "tolerance",
        "On the sum, you stopped when the gradient's length fell below 0.01. What tolerance "
        "stops at the same point on the mean?",
        Quantity(),
        0.01 / samples,
        [Mistake("upside-down", 0.01 * samples, "The gradient has become smaller.")],
        ["The tolerance is a length of gradient."],
        "It scales as the gradient does. Left as it was, it would stop the run too soon.",
    )
    introduction = (
        f"Our loss is a sum over {samples} samples, with one output each. You move to a library "
        "that takes the mean instead."
    )
    return Exercise("A sum or a mean?", introduction, [same, adam, tolerance])


def draw(rng: Random) -> dict[str, Any]:
    return {"samples": 50 * rng.randint(3, 12), "rate": rng.choice([0.0005, 0.002, 0.004])}
