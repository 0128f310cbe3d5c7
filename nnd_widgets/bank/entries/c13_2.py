"""The three limits on the rate of LMS."""

from dataclasses import replace
from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import conventions
from nnd_widgets.bank.shared_parts.setting import pair, tex
from nnd_widgets.checking import Follows, Mistake, Part, Quantity

NOTEBOOK = "13-one-sample-at-a-time"


def build(along: int = 3, across: int = 1) -> Exercise:
    inputs = np.array([[along, along], [across, -across]])
    R = inputs.T @ inputs / 2
    least, most = np.linalg.eigvalsh(R)
    longest = (inputs**2).sum(axis=1).max()
    matrix = Part(
        "R",
        r"Find $\mathbf R$, the mean of $\mathbf a \mathbf a^T$.",
        Quantity(),
        R,
        [
            Mistake("sum-for-mean", 2 * R, "This is the sum. Divide by the number of inputs."),
            Mistake(
                "inner-for-outer", inputs @ inputs.T / 2, "Use each input's own outer product."
            ),
        ],
        [r"$\mathbf a \mathbf a^T$ is a column times a row, which is a $2 \times 2$ matrix."],
        f"Half the sum of the two outer products is ${tex(R)}$.",
    )
    mean = Part(
        "mean",
        "Below what rate does the *mean* of the weights converge?",
        Quantity(),
        2 / most,
        [
            replace(conventions.hagans_lms(1 / most), name="one-over-lambda-max"),
            Mistake("smallest-eigenvalue", 2 / least, "The largest eigenvalue sets the limit."),
            Mistake("trace-for-eigenvalue", 2 / np.trace(R), "That is the rule of thumb."),
        ],
        [r"The eigenvectors of $\mathbf R$ are $(1, 1)$ and $(1, -1)$."],
        rf"The eigenvalues are ${tex(most)}$ and ${tex(least)}$, so the limit is $2/{tex(most)}$.",
        Follows([matrix], lambda R: 2 / np.linalg.eigvalsh(R).max()),
    )
    every = Part(
        "every",
        "Up to what rate does *no* update increase the size of its own sample's error?",
        Quantity(),
        2 / longest,
        [
            conventions.hagans_lms(1 / longest),
            Mistake("mean-for-every", 2 / most, "That limit speaks only of the mean."),
            Mistake("trace-for-longest", 2 / np.trace(R), "Guard against the worst input."),
            Mistake("length-not-squared", 2 / np.sqrt(longest), "Use aᵀa, the squared length."),
        ],
        [r"An update multiplies its sample's error by $1 - \alpha\,\mathbf a^T \mathbf a$."],
        rf"The longer has $\mathbf a^T \mathbf a = {longest}$, so the limit is $2/{longest}$.",
    )
    introduction = (
        f"{conventions.LMS}\n\n"
        f"Each input is ${pair(inputs[0])}$ or ${pair(inputs[1])}$, by the toss of a coin."
    )
    return Exercise("How fast can LMS go?", introduction, [matrix, mean, every])


def draw(rng: Random) -> dict[str, Any]:
    return {"along": rng.randint(3, 6), "across": rng.randint(1, 2)}
