"""One Gauss-Newton step by hand."""

from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import conventions
from nnd_widgets.bank.shared_parts.fits import damped_step
from nnd_widgets.bank.shared_parts.setting import pair, tex
from nnd_widgets.checking import Follows, Mistake, Part, Quantity

NOTEBOOK = "11-least-squares"


def build(height: int = 3, y: Any = (5, 2, 1)) -> Exercise:
    t, x = np.arange(3), np.array([height, 0])
    r = height - np.array(y)
    J = np.column_stack([np.ones(3, dtype=int), -height * t])
    p = damped_step(J, r)
    residuals = Part(
        "residuals",
        r"Find the three residuals at $\mathbf x_0$.",
        Quantity(),
        r,
        [
            conventions.hagans_errors(-r),
            Mistake("residuals-squared", r**2, "The squares belong to F, not to the residuals."),
        ],
        ["With $x_2 = 0$, the model is the same at every $t$."],
        f"The model gives ${height}$ throughout. Taking away each $y$ leaves ${pair(r)}$.",
    )
    jacobian = Part(
        "jacobian",
        r"Find the Jacobian $\mathbf J$ at $\mathbf x_0$.",
        Quantity(),
        J,
        [
            conventions.hagans_errors(-J),
            Mistake("lost-sign", J * [1, -1], "Check the sign of the derivative of 1/(1 + x2 t)."),
            Mistake(
                "chain-rule",
                np.tile([1, -height], (3, 1)),
                "The derivative of 1 + x2 t by x2 is missing.",
            ),
            Mistake("factor-left-out", J / [1, height], "The second column has lost its x1."),
        ],
        ["Differentiate by each parameter first, and put in the numbers afterwards."],
        "The row for each $t$ holds $1/(1 + x_2 t)$ and $-x_1 t/(1 + x_2 t)^2$, so "
        rf"$\mathbf J = {tex(J)}$.",
    )
    step = Part(
        "x1",
        r"Take one Gauss-Newton step. What is $\mathbf x_1$?",
        Quantity(),
        x + p,
        [
            Mistake("uphill", x - p, "This goes uphill. The right side is minus Jᵀr."),
            Mistake("step-not-added", p, "This is the step. Add it to the start."),
            Mistake("two-on-one-side", x + 2 * p, "The gradient has a 2, but so has the Hessian."),
            Mistake("two-on-one-side", x + p / 2, "The Hessian has a 2, but so has the gradient."),
            Mistake("not-solved", x - J.T @ r, "You have left out JᵀJ."),
        ],
        [r"Form $\mathbf J^T \mathbf J$ and $\mathbf J^T \mathbf r$, and solve two equations."],
        rf"Solving ${tex(J.T @ J)} \mathbf p = {tex(-J.T @ r)}$ gives $\mathbf p = {pair(p)}$, so "
        rf"$\mathbf x_1 = {pair(x + p)}$.",
        Follows([residuals, jacobian], lambda r, J: x - np.linalg.lstsq(J, r)[0]),
    )
    introduction = (
        rf"Fit $y = \dfrac{{x_1}}{{1 + x_2 t}}$ to the values $y = {pair(y)}$, measured at "
        rf"$t = {pair(t)}$. The first guess is $\mathbf x_0 = {pair(x)}$. "
        f"{conventions.LEAST_SQUARES}"
    )
    return Exercise("A Gauss-Newton step by hand", introduction, [residuals, jacobian, step])


def draw(rng: Random) -> dict[str, Any]:
    height = rng.randint(3, 6)
    return {"height": height, "y": (height + rng.randint(2, 4), height - 1, rng.randint(0, 1))}
