"""Identifying a first-order ARMA model."""

from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import conventions
from nnd_widgets.bank.shared_parts.choices import lettered
from nnd_widgets.bank.shared_parts.fits import damped_step
from nnd_widgets.bank.shared_parts.setting import pair, tex
from nnd_widgets.checking import Follows, Mistake, Part, Quantity

NOTEBOOK = "11-least-squares"


def build(u: Any = (1, 0, 1), y: Any = (0, 2, 1, 3)) -> Exercise:
    now, before = np.array(y[1:]), np.array(y[:-1])
    J = np.column_stack([u, -before])
    best = damped_step(J, -now)
    jacobian = Part(
        "jacobian",
        r"Find the Jacobian, with a column for $\alpha$ and then one for $\beta$.",
        Quantity(),
        J,
        [
            conventions.hagans_errors(-J),
            Mistake("lost-sign", J * [1, -1], "Check the sign with which β enters the residual."),
            Mistake("no-delay", np.column_stack([u, -now]), "β multiplies the previous output."),
        ],
        ["The derivatives are just numbers from the record."],
        f"Row $k$ is $(u(k), -y(k-1))$, which gives ${tex(J)}$.",
    )
    fit = Part(
        "fit",
        r"Find the best $(\alpha, \beta)$.",
        Quantity(),
        best,
        [Mistake("uphill", -best, "At zero, the residuals are minus the outputs.")],
        ["One Gauss-Newton step from $(0, 0)$ is enough."],
        rf"Solve ${tex(J.T @ J)} \mathbf p = {tex(J.T @ now)}$, to get ${pair(best)}$.",
        Follows([jacobian], lambda J: np.linalg.lstsq(J, now)[0]),
    )
    fixed = lettered(
        "fixed",
        "Why does $y(k)$ get no free coefficient of its own?",
        {
            "a": Mistake(
                "not-linear",
                "The residuals would then not be linear in the three coefficients.",
                "Each coefficient would still just multiply a known number.",
            ),
            "b": Mistake(
                "too-few-samples",
                "A record of three ticks may be too short to settle three coefficients.",
                "The trouble would remain with a million ticks.",
            ),
            "c": "Three zero coefficients would then fit any record perfectly.",
        },
        hints=["What happens to $F$ if all three coefficients are halved?"],
        solution="Scaling the whole equation leaves the system the same but scales $F$, so the "
        "least $F$ would be at zero, which says nothing.",
    )
    introduction = (
        rf"A machine is given $u = {pair(u)}$ at the ticks $k = 1, 2, 3$. Its output is "
        rf"$y = {pair(y)}$ at $k = 0, 1, 2, 3$. Each of the last three ticks gives a residual "
        r"$\alpha u(k) - \beta y(k-1) - y(k)$."
    )
    return Exercise("Identify a machine", introduction, [jacobian, fit, fixed])


def draw(rng: Random) -> dict[str, Any]:
    y = (0, rng.randint(2, 4), 1, rng.randint(2, 6))
    return {"u": (1, 0, rng.randint(1, 2)), "y": y}
