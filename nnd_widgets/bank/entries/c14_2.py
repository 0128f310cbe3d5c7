"""When the steps of Levenberg-Marquardt are worth their price."""

from random import Random
from typing import Any

import sympy

from nnd_widgets.bank.model import Exercise
from nnd_widgets.checking import Formula, Mistake, Part, Quantity

NOTEBOOK = "14-choosing-a-method"


def build(fewer: int = 25) -> Exercise:
    m, n = sympy.symbols("m n")
    ratio = (5 * m * n + m * n**2) / (5 * m * n)
    price = Part(
        "price",
        "A step of Levenberg-Marquardt finds the Jacobian, for the price of a gradient, and then "
        r"forms $\mathbf J^T \mathbf J$ in $m n^2$ operations. Leaving out the rest, how many "
        "gradients is the step worth?",
        Formula(["m", "n"], ranges={"m": range(1, 50), "n": range(1, 50)}),
        ratio.expand(),
        [
            Mistake("jacobian-is-free", n / 5, "The Jacobian must be paid for too."),
            Mistake("in-values", ratio * 5 / 2, "This is the price in values of F."),
        ],
        ["Add the two counts, and divide by that of a gradient."],
        "$(5mn + mn^2) / 5mn = 1 + n/5$. The number of samples cancels.",
    )
    size = Part(
        "size",
        f"Suppose that it needs {fewer} times fewer steps than a method that takes one gradient a "
        "step. At how many weights do the two cost the same?",
        Quantity(whole=True),
        5 * (fewer - 1),
        [Mistake("jacobian-is-free", 5 * fewer, "The Jacobian must be paid for too.")],
        [f"Set your formula equal to {fewer}."],
        f"$1 + n/5 = {fewer}$. With more weights than that, the cheap steps win.",
    )
    introduction = (
        "A network has $n$ weights, one output and $m$ samples. Its gradient takes about $5mn$ "
        "operations."
    )
    return Exercise("The price of a better step", introduction, [price, size])


def draw(rng: Random) -> dict[str, Any]:
    return {"fewer": rng.choice([10, 12, 15, 20, 30])}
