"""A bug in Newton's method: reciprocals in place of the inverse."""

from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import drawing, programs
from nnd_widgets.bank.shared_parts.setting import equation, pair
from nnd_widgets.checking import Method, Mistake, Part, Quantity, by_solver, trial
from nnd_widgets.solvers import Objective
from nnd_widgets.solvers.arithmetic import Vector

NOTEBOOK = "06f-find-the-bug"


def _faulty(f: Objective, x: Vector, steps: int) -> list[Vector]:
    """Newton's method. Return the points x0, x1, ..."""
    path = [x]
    for _ in range(steps):
        x = x - f.hessian(x) ** -1 @ f.gradient(x)
        path.append(x)
    return path


def build(A: Any = ((4, 1), (1, 2)), centre: Any = (1, -1)) -> Exercise:
    A, centre = np.array(A), np.array(centre)
    F, x = drawing.quadratic(A, centre), centre + np.array([1.0, 2.0])
    step = Part(
        "step",
        r"Predict: where should $\mathbf x_1$ be?",
        Quantity(),
        centre,
        [
            Mistake("entrywise", _faulty(F, x, 1)[1], "An inverse is not made of reciprocals."),
            Mistake("step-not-added", centre - x, "This is the step. Add it to the start."),
        ],
        ["What does Newton's method do on a quadratic?"],
        f"One step reaches the stationary point, ${pair(centre)}$.",
    )
    trials = [
        trial("x1^4 + x1x2 + x2^2", [1, 2], 3),
        trial("(x1 + x2 + x3)^4 + x1^2 + 2x2^2 + 3x3^2", [1, 1, -1], 3),
    ]
    mend = Part(
        "mend",
        "This code goes somewhere else, though it is right for one variable. Fix it.",
        Method(programs.newton, trials, starter=_faulty),
        by_solver("newton"),
        [
            programs.bug(
                "diagonal-only",
                lambda f, x, _: x - f.gradient(x) / np.diag(f.hessian(x)),
                "Now it ignores the entries off the diagonal.",
            )
        ],
        ["Multiply a matrix `A` by `A ** -1`. Is the result the identity?"],
        "`**` works entry by entry. Solve for the step with `np.linalg.solve`.",
    )
    introduction = rf"Take ${equation(F)}$ and $\mathbf x_0 = {pair(x)}$."
    return Exercise("Newton's method, nearly", introduction, [step, mend])


def draw(rng: Random) -> dict[str, Any]:
    return {"A": drawing.hessian(rng)[0], "centre": drawing.point(rng)}
