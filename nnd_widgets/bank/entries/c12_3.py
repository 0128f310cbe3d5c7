"""The symmetries of a network's weights."""

from math import factorial
from random import Random
from typing import Any

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import conventions
from nnd_widgets.bank.shared_parts.setting import pair
from nnd_widgets.checking import Mistake, Part, Quantity
from nnd_widgets.networks import Network

NOTEBOOK = "12-training-a-network"


def build(inputs: int = 5, units: int = 4, weights: Any = (2, -1, 3, 4)) -> Exercise:
    size, orders, signs = Network([inputs, units, 1]).size, factorial(units), 2**units
    w1, b1, w2, b2 = weights
    count = Part(
        "weights",
        f"How many weights has a {inputs}-{units}-1 network, counting the biases?",
        Quantity(whole=True),
        size,
        [
            Mistake("bias-left-out", size - units - 1, "Every unit has a bias."),
            Mistake("output-bias-left-out", size - 1, "The output unit has a bias too."),
        ],
        ["A unit has a weight for each of its inputs, and one more."],
        rf"${units} \times {inputs + 1}$ in the hidden layer, and ${units + 1}$ in the output.",
    )
    copies = Part(
        "copies",
        "Its hidden units are tanh. A weight vector usually belongs to a family that all give the "
        "same outputs. How large is the family?",
        Quantity(whole=True),
        orders * signs,
        [
            Mistake("signs-left-out", orders, "You have the orders. What about tanh(−v)?"),
            Mistake("orders-left-out", signs, "You have the signs. Units can be swapped too."),
            Mistake("added", orders + signs, "Every order goes with every choice of signs."),
            Mistake("one-flip", 2 * orders, "Each unit can be flipped on its own."),
        ],
        ["Count the orders of the units, and the ways to choose which are flipped."],
        rf"${units}! \times 2^{units} = {orders * signs}$.",
    )
    twin = Part(
        "twin",
        r"Now take $w_2\,h(w_1 a + b_1) + b_2$ with a *logistic* $h$, and "
        f"$(w_1, b_1, w_2, b_2) = {pair(weights)}$. Find the other weights that give the same "
        "output for every $a$, in the same order.",
        Quantity(),
        [-w1, -b1, -w2, b2 + w2],
        [
            conventions.weights_first([-w1, -w2, -b1, b2 + w2]),
            Mistake("as-for-tanh", [-w1, -b1, -w2, b2], "That works for tanh. Is this h odd?"),
            Mistake("all-flipped", [-w1, -b1, -w2, -b2], "Compare the outputs for a huge a."),
            Mistake("nothing-changed", list(weights), "These are the weights that you were given."),
        ],
        ["The logistic function has $h(-v) = 1 - h(v)$."],
        r"$w_2 h(v) + b_2 = -w_2 h(-v) + (b_2 + w_2)$, so the output's bias takes up the change.",
    )
    return Exercise("Symmetries", "Different weights can make one network.", [count, copies, twin])


def draw(rng: Random) -> dict[str, Any]:
    weights = [rng.randint(1, 5) * sign for sign in (1, -1, 1, 1)]
    return {"inputs": rng.randint(2, 6), "units": rng.randint(3, 5), "weights": weights}
