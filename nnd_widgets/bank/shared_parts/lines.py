"""Questions about one step of a run that minimises a quadratic along each line."""

import numpy as np

from nnd_widgets.bank.shared_parts.descent import TOO_FEW, UPHILL
from nnd_widgets.bank.shared_parts.setting import pair, tex, without_noise
from nnd_widgets.checking import Follows, Mistake, Part, Quantity
from nnd_widgets.checking.quantities import floats
from nnd_widgets.solvers import Run


def step_length(id: str, statement: str, run: Run, k: int, follows: Follows | None) -> Part:
    """The α that minimises F along the direction that leaves x_k."""
    g, p, alpha = run.gradients[k], run.directions[k], run.rates[k]
    A = run.objective.hessian(run.path[k])
    curvature = p @ A @ p
    mistakes = [
        Mistake("sign", -alpha, "The sign is reversed. The formula for α begins with a minus."),
        Mistake(
            "normalised",
            float(alpha) * np.linalg.norm(floats(p)),
            "This is the distance moved. α multiplies the direction as it is, not a unit vector.",
        ),
        Mistake("hessian-left-out", -(g @ p) / (p @ p), "The Hessian is missing from pᵀAp."),
        Mistake(
            "hessian-halved",
            2 * alpha,
            "This is twice too large. A is the whole Hessian: x² puts two on its diagonal.",
        ),
        Mistake(
            "wrong-direction",
            g @ g / (g @ A @ g or 1),
            "This minimises along the negative gradient, which is not the direction here.",
        ),
    ]
    if k:
        mistakes.append(Mistake("stale-rate", run.rates[k - 1], "Each line needs its own α."))
    return Part(
        id,
        statement,
        Quantity(),
        alpha,
        mistakes,
        [
            r"Along the line, $F$ is a parabola in $\alpha$. Set its derivative to zero.",
            r"$\alpha = -\mathbf g^T \mathbf p \,/\, \mathbf p^T \mathbf A \mathbf p$.",
        ],
        rf"With $\mathbf g = {pair(g)}$ and $\mathbf p = {pair(p)}$, the slope is "
        rf"$\mathbf g^T \mathbf p = {tex(g @ p)}$ and the curvature is "
        rf"$\mathbf p^T \mathbf A \mathbf p = {tex(curvature)}$. Minus their ratio is "
        rf"$\alpha = {tex(alpha)}$.",
        follows,
    )


def next_point(id: str, statement: str, run: Run, k: int, follows: Follows) -> Part:
    """The point x_(k+1), at the end of the step that leaves x_k."""
    x, p, alpha = run.path[k], run.directions[k], run.rates[k]
    mistakes = [
        Mistake("uphill", x - alpha * p, UPHILL),
        Mistake("one-step-too-few", x, TOO_FEW),
        Mistake("step-not-added", alpha * p, "This is the step. Add it to the point it leaves."),
        Mistake("rate-forgotten", x + p, "The rate α is missing."),
        Mistake("hessian-halved", x + 2 * alpha * p, "Your step is twice too long."),
    ]
    if k:
        mistakes += [
            Mistake(
                "stale-gradient",
                x + alpha * run.directions[k - 1],
                "You have used the first direction again. Each step needs a new one.",
            ),
            Mistake("stale-rate", x + run.rates[k - 1] * p, "Each line needs its own α."),
            Mistake("stale-point", run.path[0] + alpha * p, "This step leaves x₁, not the start."),
        ]
    return Part(
        id,
        statement,
        Quantity(),
        without_noise(run.path[k + 1]),
        mistakes,
        [r"Move from the point along the direction: $\mathbf x + \alpha \mathbf p$."],
        rf"$\mathbf x + \alpha \mathbf p = {tex(x)} + \left({tex(alpha)}\right) {tex(p)} = "
        rf"{tex(run.path[k + 1])}$.",
        follows,
    )


def new_gradient(id: str, statement: str, run: Run, point: Part) -> Part:
    """The gradient at the end of the first step."""
    F, x, g = run.objective, run.path[1], without_noise(run.gradients[1])
    return Part(
        id,
        statement,
        Quantity(),
        g,
        [
            Mistake("stale-gradient", run.gradients[0], "This is the gradient at the start."),
            Mistake("sign", -g, "This is the negative of the gradient."),
            Mistake(
                "linear-term-lost",
                F.hessian(x) @ x,
                "The linear terms of F are missing from your gradient.",
            ),
        ],
        [r"Put the new point into the gradient, $\mathbf A \mathbf x + \mathbf d$."],
        rf"At ${pair(x)}$, $\mathbf A \mathbf x + \mathbf d = {tex(g)}$.",
        Follows([point], F.gradient),
    )
