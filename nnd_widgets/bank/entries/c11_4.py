"""Predicting what Gauss-Newton and Levenberg-Marquardt will do."""

from random import Random
from typing import Any

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.choices import lettered, yes_or_no
from nnd_widgets.checking import Mistake, Part, Quantity

NOTEBOOK = "11-least-squares"


def build(slope: int = 2, bend: int = 4) -> Exercise:
    one_step = lettered(
        "linear",
        "Which model does Gauss-Newton fit in one step, from any start?",
        {
            "a": Mistake(
                "parameter-inside", "$x_1 e^{-x_2 t} + t^3$", "Does J change as the parameters do?"
            ),
            "b": "$x_1 e^{-t} + x_2 t^3$",
            "c": Mistake(
                "linear-in-t", "$x_1 x_2 + x_2 t$", "A straight line in t is not what counts."
            ),
        },
        hints=["For which model is each residual its own tangent?"],
        solution="Only this one is linear in the *parameters*. It may bend as it likes in $t$.",
    )
    kept = 1 + slope**2
    factor = Part(
        "factor",
        f"The residuals $x + {slope}$ and ${bend} x^2 + {slope} x - 1$ make $F$, the sum of "
        "their squares, stationary at $x = 0$. Very close to it, by "
        "what factor does a Gauss-Newton step multiply $x$?",
        Quantity(),
        2 * bend / kept,
        [
            Mistake("quadratic-assumed", 0, "That needs the dropped term to vanish. Does it?"),
            Mistake("lost-two", bend / kept, "Check the second derivative of the second residual."),
            Mistake("lost-sign", -2 * bend / kept, "Check the sign of the second residual at 0."),
        ],
        [
            r"Near zero the gradient is $F''(0)\,x$, but the method divides it by "
            r"$2\mathbf J^T \mathbf J$."
        ],
        rf"At zero, $\mathbf J^T \mathbf J = {kept}$ and $\sum r_i r_i'' = {-2 * bend}$. The step "
        rf"is $-({kept} - {2 * bend})\,x/{kept}$, which leaves ${2 * bend}x/{kept}$.",
    )
    minimum = yes_or_no(
        "minimum",
        "Is that stationary point a minimum?",
        kept > 2 * bend,
        if_wrong=("model-not-function", "JᵀJ is never negative. Look at the whole Hessian."),
        hints=["Add the dropped term back."],
        solution=f"$F''(0) = 2({kept} - {2 * bend}) = {2 * (kept - 2 * bend)}$.",
    )
    heavy = lettered(
        "heavy",
        r"What is the damped step like when $\lambda$ is very large?",
        {
            "a": Mistake(
                "rate-not-inverse", "A long step against the gradient.", "λ is in the divisor."
            ),
            "b": Mistake("direction-kept", "A short step along Gauss-Newton's.", "It turns too."),
            "c": "A short step against the gradient.",
            "d": Mistake(
                "rate-not-inverse",
                "A long step along Gauss-Newton's.",
                "λ is in the divisor, and the step turns too.",
            ),
        },
        hints=[r"Neglect $\mathbf J^T \mathbf J$ beside $\lambda \mathbf I$."],
        solution=r"It tends to $-\mathbf J^T \mathbf r/\lambda = -\mathbf g/(2\lambda)$.",
    )
    return Exercise(
        "Predict the method", "Decide before you run anything.", [one_step, factor, minimum, heavy]
    )


def draw(rng: Random) -> dict[str, Any]:
    return {"slope": rng.choice([2, 4]), "bend": rng.randint(2, 9)}
