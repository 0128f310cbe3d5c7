"""One trial of Levenberg-Marquardt by hand."""

from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import conventions
from nnd_widgets.bank.shared_parts.choices import yes_or_no
from nnd_widgets.bank.shared_parts.fits import damped_step
from nnd_widgets.bank.shared_parts.setting import pair, tex
from nnd_widgets.checking import Follows, Mistake, Part, Quantity

NOTEBOOK = "11-least-squares"


def build(column: Any = (1, 2, 1), r: Any = (1, 2, -2), damping: int = 2) -> Exercise:
    J, r = np.outer(column, [1, 2]), np.array(r)
    JJ, Jr = J.T @ J, J.T @ r
    p = damped_step(J, r, damping)
    left = r + J @ p
    exists = yes_or_no(
        "exists",
        "Is there one well-defined Gauss-Newton step from here?",
        np.linalg.matrix_rank(J) == 2,
        if_wrong=("singular-missed", "Compare the two columns of J."),
        hints=[r"Find the determinant of $\mathbf J^T \mathbf J$."],
        solution=rf"One column is twice the other, so $\mathbf J^T \mathbf J = {tex(JJ)}$ is "
        "singular.",
    )
    step = Part(
        "step",
        r"The damped step solves $(\mathbf J^T \mathbf J + \lambda \mathbf I) \mathbf p = "
        rf"-\mathbf J^T \mathbf r$. Find it for $\lambda = {damping}$.",
        Quantity(),
        p,
        [
            Mistake("uphill", -p, "This goes uphill."),
            Mistake(
                "damping-halved",
                damped_step(J, r, damping / 2),
                "This follows another convention, in which λ is added to 2JᵀJ. Here it is added "
                "to JᵀJ itself.",
            ),
            Mistake(
                "damping-scaled",
                -np.linalg.solve(JJ + damping * np.diag(np.diag(JJ)), Jr),
                "This follows Marquardt's convention, in which λ multiplies the diagonal of JᵀJ. "
                "Here it multiplies I.",
            ),
            Mistake(
                "damping-everywhere",
                -np.linalg.solve(JJ + damping, Jr),
                "λ goes on the diagonal only.",
            ),
        ],
        [r"Form $\mathbf J^T \mathbf J$ and $\mathbf J^T \mathbf r$, and solve two equations."],
        rf"${tex(JJ + damping * np.eye(2))} \mathbf p = {tex(-Jr)}$ gives ${pair(p)}$.",
    )
    predicted = Part(
        "predicted",
        "What value of $F$ do the residuals' tangents predict after that step?",
        Quantity(),
        left @ left,
        [
            Mistake(
                "half-included",
                left @ left / 2,
                "This follows the convention with a half in front of F. Here there is none.",
            ),
            Mistake("fall-not-value", r @ r - left @ left, "This is the fall in F, not F itself."),
            Mistake(
                "penalty-included", left @ left + damping * p @ p, "Leave out the charge on p."
            ),
        ],
        [r"The tangents give the residuals $\mathbf r + \mathbf J \mathbf p$."],
        f"The residuals would be ${pair(left)}$, whose squares add up to ${tex(left @ left)}$.",
        Follows([step], lambda p: np.sum((r + J @ p) ** 2)),
    )
    after = Part(
        "damping",
        rf"In fact $F$ is ${r @ r + 3}$ there. Bishop's rule changes $\lambda$ by a factor of 10 "
        r"after each trial. What is the next $\lambda$?",
        Quantity(),
        10 * damping,
        [Mistake("rule-reversed", damping / 10, "Did F fall? Compare it with r·r at the start.")],
        ["A failed step means that the tangents were trusted too far."],
        rf"$F$ has risen from ${r @ r}$. The step is refused, and $\lambda$ becomes "
        f"${10 * damping}$.",
    )
    introduction = (
        f"{conventions.LEAST_SQUARES} "
        rf"At some point, $\mathbf J = {tex(J)}$ and $\mathbf r = {tex(r)}$."
    )
    return Exercise("A damped step by hand", introduction, [exists, step, predicted, after])


def draw(rng: Random) -> dict[str, Any]:
    r = (rng.randint(1, 3), rng.randint(2, 4), -rng.randint(1, 2))
    return {"column": (1, rng.randint(1, 3), 1), "r": r, "damping": rng.randint(2, 5)}
