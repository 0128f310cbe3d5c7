"""Predictions about damping, scaling and conjugate gradient."""

from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import conventions
from nnd_widgets.bank.shared_parts.choices import lettered
from nnd_widgets.checking import Mistake, Part, Quantity
from nnd_widgets.solvers import solve_linear

NOTEBOOK = "09-making-newton-safe"


def build(eigenvalues: Any = (1, 1, 1, 4, 4, 9, 9, 9, 25), damping: int = 1000) -> Exercise:
    rate = Part(
        "rate",
        rf"{conventions.DAMPED_STEP} The eigenvalues of the Hessian $\mathbf A$ all lie between "
        rf"$-1$ and $1$. With $\lambda = {damping}$, the step is almost a step of steepest "
        "descent. At what rate?",
        Quantity(),
        1 / damping,
        [Mistake("not-inverted", damping, "Does more damping give a longer step, or a shorter?")],
        [r"Beside $\lambda \mathbf I$, the Hessian hardly counts."],
        r"$-(\mathbf A + \lambda \mathbf I)^{-1} \mathbf g \approx -\mathbf g/\lambda$, so the "
        f"rate is $1/{damping}$.",
    )
    size = len(eigenvalues)
    run = solve_linear(np.diag(eigenvalues), np.ones(size), exact=True, tol=0)
    steps = Part(
        "steps",
        f"A matrix has the eigenvalues {', '.join(map(str, eigenvalues))}. In exact arithmetic, "
        "what is the most steps that conjugate gradient can need to solve "
        r"$\mathbf A \mathbf p = \mathbf b$?",
        Quantity(whole=True),
        run.steps,
        [Mistake("size-of-matrix", size, "That bound is true, but these eigenvalues repeat.")],
        ["Parts of the gradient that share an eigenvalue move as one."],
        f"One step for each different eigenvalue, so {run.steps}.",
    )
    units = lettered(
        "units",
        "You change the units of one variable, and restate the start in the new units. Which step "
        "is sure to reach the same place as before?",
        {
            "a": Mistake(
                "trust", "The trust region's step, with a radius of 1.", "Is a ball still round?"
            ),
            "b": "The whole Newton step, with a damping of 0.",
            "c": Mistake(
                "descent", "The step of steepest descent, at a rate of 1.", "It goes along −D²g."
            ),
            "d": Mistake(
                "damped", "The whole Newton step, with a damping of 1.", "Does λI change with A?"
            ),
        },
        hints=[
            r"With $\mathbf x = \mathbf D \mathbf y$, the gradient becomes $\mathbf D \mathbf g$ "
            r"and the Hessian $\mathbf D \mathbf A \mathbf D$."
        ],
        solution=r"$\mathbf D (\mathbf D \mathbf A \mathbf D)^{-1} \mathbf D \mathbf g = "
        r"\mathbf A^{-1} \mathbf g$. Both $\lambda \mathbf I$ and a ball treat all "
        "variables alike, so even the safe methods gain from sensible units.",
    )
    ridge = lettered(
        "ridge",
        r"On $x_1^2 - x_2^2 + x_2^4$, you start at $(1, 0)$. Where do the safe methods end?",
        {
            "a": Mistake(
                "both-safe",
                "Damped Newton ends at a minimum, and so does the trust region method.",
                "Has the gradient any part along x2?",
            ),
            "b": Mistake(
                "swapped",
                "Damped Newton ends at a minimum, and the trust region method at the saddle.",
                "Which of them can step in a direction where the gradient is zero?",
            ),
            "c": "Damped Newton ends at the saddle, and the trust region method at a minimum.",
            "d": Mistake(
                "both-stuck",
                "Damped Newton ends at the saddle, and so does the trust region method.",
                "Where is the model at its lowest?",
            ),
        },
        hints=[r"A damped step's part along an eigenvector is $-g_i/(a_i + \lambda)$."],
        solution="The gradient never has a part along $x_2$, so neither does a damped step. But "
        "the model curves down that way, and its lowest point in a large enough ball is off the "
        "axis.",
    )
    introduction = "Answer these without running anything. Then test your answers in a panel."
    return Exercise("Predict", introduction, [rate, steps, units, ridge])


def draw(rng: Random) -> dict[str, Any]:
    different = rng.sample(range(1, 30), rng.randint(2, 6))
    eigenvalues = sorted(different + rng.choices(different, k=4))
    return {"eigenvalues": eigenvalues, "damping": rng.choice([500, 2000, 4000, 5000])}
