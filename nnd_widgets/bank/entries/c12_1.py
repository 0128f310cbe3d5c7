"""Backpropagation by hand."""

from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import conventions
from nnd_widgets.bank.shared_parts.setting import pair, tex
from nnd_widgets.checking import Follows, Mistake, Part, Quantity
from nnd_widgets.networks import Network

NOTEBOOK = "12-training-a-network"


def build(a: int = 2, w2: int = 6, b2: int = 1, target: float = 2.5) -> Exercise:
    x, net = [1, -a, w2, b2], Network([1, 1, 1], "logistic")
    y = net.predict([a], x).item()
    g = net.loss([a], [target]).gradient(x)
    _, delta1, _, delta2 = g
    output = Part(
        "output",
        "Go forwards. What is the network's output?",
        Quantity(),
        y,
        [
            Mistake("activation-left-out", b2, "The hidden unit passes on h(v), not v."),
            Mistake("bias-left-out", y - b2, "The output unit has a bias too."),
        ],
        ["Find the hidden unit's sum $v$, and then $1/(1 + e^{-v})$."],
        f"The hidden sum is 0, so the hidden output is 0.5 and the network's is ${tex(y)}$.",
    )
    last = Part(
        "delta2",
        r"Find the output unit's $\delta$.",
        Quantity(),
        delta2,
        [
            conventions.halved_loss(delta2 / 2),
            Mistake("lost-sign", -delta2, "Would a larger output raise the loss, or lower it?"),
        ],
        ["A linear unit has $h' = 1$."],
        rf"$\delta = 2\,({tex(y)} - {tex(target)}) = {tex(delta2)}$.",
        Follows([output], lambda y: 2 * (y - target)),
    )
    hidden = Part(
        "delta1",
        r"Go backwards. Find the hidden unit's $\delta$.",
        Quantity(),
        delta1,
        [
            conventions.halved_loss(delta1 / 2),
            Mistake("slope-left-out", w2 * delta2, "The slope of the hidden unit is missing."),
            Mistake("weight-left-out", delta2 / 4, "δ travels back through the output's weight."),
            Mistake("output-for-slope", 2 * delta1, "Use the unit's slope, not its output."),
        ],
        ["You need the slope of the logistic function at the hidden unit's sum."],
        r"The slope is $h(1 - h) = 0.25$, so "
        rf"$\delta = 0.25 \times {w2} \times ({tex(delta2)}) = {tex(delta1)}$.",
        Follows([last], lambda delta: w2 * delta / 4),
    )
    gradient = Part(
        "gradient",
        "Give the gradient, in the order $(w_1, b_1, w_2, b_2)$.",
        Quantity(),
        g,
        [
            conventions.halved_loss(g / 2),
            conventions.weights_first(g[[0, 2, 1, 3]]),
            Mistake("input-left-out", g[[1, 1, 3, 3]], "A weight's δ is multiplied by its input."),
            Mistake("sum-for-output", g * [1, 1, 0, 1], "w2 multiplies h(v), not v."),
            Mistake("step-for-gradient", -g, "This is the way down. The gradient points up."),
        ],
        [r"Each entry is the $\delta$ at the weight's head, times the signal at its tail."],
        f"The signals are ${a}$, 1, 0.5 and 1, so the gradient is ${pair(g)}$.",
        Follows([hidden, last], lambda d1, d2: np.hstack([a * d1, d1, d2 / 2, d2])),
    )
    introduction = (
        r"A 1-1-1 network computes $w_2\,h(w_1 a + b_1) + b_2$, where $h$ is the logistic function "
        f"and $(w_1, b_1, w_2, b_2) = {pair(x)}$. Its one sample has the input $a = {a}$ and the "
        rf"target ${tex(target)}$. The loss is $(\text{{output}} - \text{{target}})^2$, with no "
        r"half in front. A unit's $\delta$, which Hagan calls its sensitivity, is the derivative "
        "of the loss by its summed input $v$."
    )
    return Exercise("Backpropagation by hand", introduction, [output, last, hidden, gradient])


def draw(rng: Random) -> dict[str, Any]:
    return {
        "a": rng.randint(2, 5),
        "w2": rng.choice([6, 8, 10]),
        "b2": rng.randint(1, 3),
        "target": rng.choice([0.5, 1.5, 2.5]),
    }
