"""A quadratic model, and a prediction of its error."""

from random import Random
from typing import Any

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.setting import equation, pair, tex
from nnd_widgets.checking import Mistake, Part, Quantity, Taylor
from nnd_widgets.symbolic import Function

NOTEBOOK = "02-performance-surfaces"


def build(a: int = 2, b: int = 3) -> Exercise:
    F = Function(f"exp({a}x1) + {b}x1x2 + x2^2")
    model = F.taylor([0, 1], order=2)
    taylor = Part(
        "model",
        "Find its quadratic model about $(0, 1)$.",
        Taylor(F, [0, 1]),
        model.expr,
        hints=[r"Here $\Delta \mathbf x = (x_1, x_2 - 1)$. Find $F$, $\mathbf g$ and $\mathbf A$."],
        solution=rf"There $F = 2$, $\mathbf g = {pair(F.gradient([0, 1]))}$ and "
        rf"$\mathbf A = {tex(F.hessian([0, 1]))}$, which give ${tex(model.expr)}$.",
    )
    factor = Part(
        "factor",
        "Predict: you stand very near $(0, 1)$, to its right, and halve your distance from it. "
        "About how many times smaller does the model's error become?",
        Quantity(),
        2**3,
        [Mistake("order-of-model", 2**2, "The error is led by the first term that is left out.")],
        ["What power of the distance is in the next term of the series?"],
        f"The first term left out is $({a} x_1)^3 / 6$, and $2^3 = 8$.",
    )
    return Exercise("How good is the model?", f"Take ${equation(F)}$.", [taylor, factor])


def draw(rng: Random) -> dict[str, Any]:
    return {"a": rng.randint(2, 4), "b": rng.randint(1, 5)}
