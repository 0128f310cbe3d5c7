"""Predicting what happens on single samples."""

from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.choices import lettered
from nnd_widgets.bank.shared_parts.setting import pair, tex
from nnd_widgets.checking import Mistake, Part, Quantity

NOTEBOOK = "13-one-sample-at-a-time"


def build(targets: Any = (1, 2, 3, 4, 20), forgetting: float = 0.9, silence: int = 50) -> Exercise:
    mean, median = np.mean(targets), np.median(targets)
    plain = Part(
        "gradient",
        "The incremental gradient runs with a rate that shrinks as $1/k$. Where does $x$ settle?",
        Quantity(),
        mean,
        [
            Mistake("median-for-mean", median, "A far target pulls harder than a near one."),
            Mistake("last-sample", targets[-1], "As the rate shrinks, the order ceases to matter."),
        ],
        ["Where do the five gradients add up to zero?"],
        f"At the minimum of the total loss, which is the mean, ${tex(mean)}$.",
    )
    signs = Part(
        "signs",
        "Now each step uses only the *sign* of its sample's gradient. Where does $x$ settle?",
        Quantity(),
        median,
        [Mistake("mean-for-median", mean, "Count the samples that pull each way from there.")],
        ["Every sample now pulls equally hard, however far off it is."],
        f"Where as many pull up as down: at the median, ${tex(median)}$. Rprop has this fault.",
    )
    cure = lettered(
        "rmsprop",
        "RMSprop with a long memory settles almost where the incremental gradient does. Why?",
        {
            "a": Mistake(
                "small-steps",
                "Its steps are usually much smaller than those of a sign method.",
                "The sign method's steps shrank too, and that did not help.",
            ),
            "b": "It divides neighbouring gradients by almost the same number.",
            "c": Mistake(
                "momentum-assumed",
                "It steps along almost the mean of the recent gradients.",
                "That is momentum. RMSprop averages only their squares.",
            ),
        },
        hints=["Does a large gradient still count for more than a small one?"],
        solution="A common divisor keeps the gradients in proportion, so they cancel at the mean.",
    )
    growth = forgetting**-silence
    wind_up = Part(
        "windup",
        rf"RLS takes over, with $\gamma = {forgetting}$. The input is 0 for {silence} samples. "
        "By what factor does $P$ change in that time?",
        Quantity(),
        growth,
        [
            Mistake("forgetting-inverted", 1 / growth, "Forgetting makes RLS less sure."),
            Mistake("nothing-happens", 1, "The gain is zero, but the forgetting goes on."),
            Mistake("added-not-multiplied", silence / forgetting, "The factors multiply."),
        ],
        [r"With $a = 0$, all that is left of the update is the division by $\gamma$."],
        f"It grows by ${forgetting}^{{-{silence}}} = {tex(growth)}$. This is wind-up.",
    )
    introduction = (
        f"One weight $x$ learns the targets ${pair(targets)}$, one sample at a time, over and "
        "over. Every input is 1, so a sample's loss is $(x - t)^2$."
    )
    return Exercise("Predict where it settles", introduction, [plain, signs, cure, wind_up])


def draw(rng: Random) -> dict[str, Any]:
    targets = (*sorted(rng.sample(range(1, 9), 4)), rng.randint(30, 50))
    return {
        "targets": targets,
        "forgetting": rng.choice([0.8, 0.9]),
        "silence": rng.randint(20, 40),
    }
