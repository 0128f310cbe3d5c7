"""Predicting what the first weights lead to."""

from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.choices import yes_or_no
from nnd_widgets.bank.shared_parts.setting import pair, tex
from nnd_widgets.checking import Mistake, Part, Quantity
from nnd_widgets.networks import Network
from nnd_widgets.solvers import minimize

NOTEBOOK = "12-training-a-network"


def build(inputs: int = 8, targets: Any = (1, 2, 9)) -> Exercise:
    loss = Network([1, 2, 1], "tanh").loss([-1, 0, 1], targets)
    end = minimize(loss, np.zeros(7), "steepest_descent", steps=5).x[-1]
    trained = minimize(loss, np.full(7, 0.5), "steepest_descent", rate=0.01, steps=20).x
    sigma = Part(
        "sigma",
        f"A unit has {inputs} standardised inputs and a bias. Its weights and its bias are drawn "
        r"independently, with mean 0. What standard deviation $\sigma$ gives its sum a variance "
        "of 1?",
        Quantity(),
        (inputs + 1) ** -0.5,
        [
            Mistake("bias-left-out", inputs**-0.5, "The bias is a term of the sum too."),
            Mistake("variance-for-deviation", 1 / (inputs + 1), "This is the variance."),
        ],
        ["The variances of independent terms add up."],
        rf"The sum has {inputs + 1} terms, each of variance $\sigma^2$, so "
        rf"$\sigma = 1/\sqrt{{{inputs + 1}}}$.",
    )
    zeros = Part(
        "zeros",
        "A 1-2-1 tanh network with a linear output starts with every weight and bias at zero. "
        f"Its inputs are $(-1, 0, 1)$ and its targets ${pair(targets)}$. Once steepest descent "
        "has converged, what is its output for the input 1?",
        Quantity(),
        end,
        [
            Mistake("learns-anyway", targets[-1], "Which weights have any gradient at all?"),
            Mistake("nothing-moves", 0, "One of the seven does have a gradient."),
        ],
        [r"Find the hidden outputs and the hidden $\delta$s. Do they ever change?"],
        "Only the output's bias can move, so the network gives one number for every input. The "
        f"best such number is the mean target, ${tex(end)}$.",
    )
    alike = yes_or_no(
        "alike",
        "Start every weight and bias at 0.5 instead. Do the two hidden units come to differ?",
        not np.allclose(trained[0:6:2], trained[1:6:2]),
        if_wrong=("symmetry-missed", "Compare the gradients of the two units' weights."),
        hints=["What could make one unit's gradient differ from the other's?"],
        solution="Equal units get equal gradients, so they learn, but only ever as one unit.",
    )
    return Exercise("The first weights", "Decide before you run anything.", [sigma, zeros, alike])


def draw(rng: Random) -> dict[str, Any]:
    targets = (rng.randint(1, 3), rng.randint(1, 4), rng.randint(6, 12))
    return {"inputs": rng.choice([3, 5, 8, 15]), "targets": targets}
