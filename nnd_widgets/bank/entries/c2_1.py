"""Slope and curvature along a direction, by hand."""

from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.setting import equation, pair, require, tex
from nnd_widgets.checking import Follows, Mistake, Part, Quantity
from nnd_widgets.symbolic import Function

NOTEBOOK = "02-performance-surfaces"


def build(function: str = "x1^3 + 2x1x2 + x2^2", at: Any = (1, 2)) -> Exercise:
    F, x, p = Function(function), np.array(at), np.array([3, -4])
    g, A, u = F.gradient(x), F.hessian(x), p / 5
    require(g @ p != 0 and p @ A @ p != 0, "F must slope and curve along the direction.")
    gradient = Part(
        "gradient",
        r"Find the gradient $\mathbf g$ there.",
        Quantity(),
        g,
        [Mistake("sign", -g, "The gradient points uphill.")],
        ["Differentiate by each variable, and only then put in the numbers."],
        rf"$\nabla F = {tex(F.derive().gradient)}$, which is ${pair(g)}$ there.",
    )
    hessian = Part(
        "hessian",
        r"Find the Hessian $\mathbf A$ there.",
        Quantity(),
        A,
        [Mistake("diagonal-only", np.diag(np.diag(A)), "The mixed derivatives are missing.")],
        ["Row $i$ is the gradient of entry $i$ of the gradient."],
        rf"$\nabla^2 F = {tex(F.derive().hessian)}$, which is ${tex(A)}$ there.",
    )
    unscaled = "Scale the direction to unit length first."
    slope = Part(
        "slope",
        f"Walk off in the direction ${pair(p)}$. How fast does $F$ change with distance?",
        Quantity(),
        g @ p / 5,
        [Mistake("not-normalised", g @ p, unscaled)],
        [r"The slope along a unit vector $\mathbf u$ is $\mathbf g^T \mathbf u$."],
        rf"With $\mathbf u = {pair(u)}$, $\mathbf g^T \mathbf u = {tex(g @ p / 5)}$.",
        Follows([gradient], lambda own: own @ u),
    )
    curvature = Part(
        "curvature",
        "What is the curvature in that direction: the second derivative of $F$ by distance?",
        Quantity(),
        p @ A @ p / 25,
        [
            Mistake("not-normalised", p @ A @ p, unscaled),
            Mistake("normalised-once", p @ A @ p / 5, "The direction appears twice."),
        ],
        [r"It is $\mathbf u^T \mathbf A \mathbf u$."],
        rf"$\mathbf A \mathbf u = {pair(A @ p / 5)}$. Now multiply by $\mathbf u^T$.",
        Follows([hessian], lambda own: u @ own @ u),
    )
    introduction = f"You stand at ${pair(x)}$ on the surface ${equation(F)}$."
    return Exercise("Reading the ground", introduction, [gradient, hessian, slope, curvature])


def draw(rng: Random) -> dict[str, Any]:
    function = f"x1^3 + {rng.randint(1, 4)}x1x2 + {rng.randint(1, 3)}x2^2"
    return {"function": function, "at": [rng.randint(1, 3), rng.randint(1, 3)]}
