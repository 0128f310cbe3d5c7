"""What a few seeds can show."""

from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.checking import Mistake, Part, Quantity

NOTEBOOK = "14-choosing-a-method"


def build(losses: Any = (12, 10, 95, 14, 11), seeds: int = 4) -> Exercise:
    typical = Part(
        "median",
        f"On five seeds a method ends with the losses {', '.join(map(str, losses))}. What is "
        "their median?",
        Quantity(),
        np.median(losses),
        [
            Mistake("mean-for-median", np.mean(losses), "This is the mean, which one run sways."),
            Mistake("not-sorted", losses[2], "Sort them first."),
        ],
        ["Sort them, and take the middle one."],
        f"In order, they are {', '.join(map(str, sorted(losses)))}. Report the failed run too: the "
        "median hides it.",
    )
    luck = Part(
        "luck",
        f"Two methods are equally good, so on each seed the winner is as the toss of a coin. What "
        f"is the chance that one of them, no matter which, wins on all of {seeds} seeds?",
        Quantity(),
        2 / 2**seeds,
        [Mistake("one-sided", 1 / 2**seeds, "Either of the two could be the winner.")],
        ["The first seed picks a winner. The rest must agree with it."],
        f"$2 / 2^{seeds}$. A clean sweep of so few seeds is weak evidence.",
    )
    return Exercise("Skill or luck?", "A run's result depends on where it starts.", [typical, luck])


def draw(rng: Random) -> dict[str, Any]:
    losses = rng.sample(range(10, 30), 4)
    losses.insert(2, rng.randint(80, 120))
    return {"losses": losses, "seeds": rng.randint(3, 6)}
