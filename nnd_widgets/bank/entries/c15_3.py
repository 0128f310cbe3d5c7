"""Reading the order of convergence from a few errors."""

from random import Random
from typing import Any

from nnd_widgets.bank.model import Exercise
from nnd_widgets.checking import Mistake, Part, Quantity

NOTEBOOK = "15-project"


def build(factor: int = 2) -> Exercise:
    errors = [0.1]
    for _ in range(3):
        errors.append(factor * errors[-1] ** 2)
    order = Part(
        "order",
        "What is the order $q$?",
        Quantity(),
        2,
        [Mistake("linear-assumed", 1, "Then each error would be the same share of the last.")],
        ["Work out $e_{k+1} / e_k$, and then $e_{k+1} / e_k^2$. Which is constant?"],
        f"$e_{{k+1}} / e_k^2$ is ${factor}$ both times.",
    )
    following = Part(
        "next",
        "Predict the next error.",
        Quantity(),
        errors[3],
        [
            Mistake("linear-assumed", errors[2] ** 2 / errors[1], "The ratio keeps shrinking."),
            Mistake("factor-left-out", errors[2] ** 2, "The factor C is missing."),
        ],
        ["Find $C$ from either pair."],
        rf"${factor} \times {errors[2]:g}^2$.",
    )
    introduction = (
        f"A method's distances from the minimum are {errors[0]:g}, {errors[1]:g} and "
        f"{errors[2]:g}. Suppose that they follow $e_{{k+1}} = C e_k^q$."
    )
    return Exercise("How fast is it?", introduction, [order, following])


def draw(rng: Random) -> dict[str, Any]:
    return {"factor": rng.randint(3, 6)}
