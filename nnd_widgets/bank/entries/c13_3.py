"""One update of RLS, and one of the extended Kalman filter, by hand."""

from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.setting import pair, tex, without_noise
from nnd_widgets.checking import Follows, Mistake, Part, Quantity
from nnd_widgets.solvers.incremental import absorb

NOTEBOOK = "13-one-sample-at-a-time"


def build(variances: Any = (1, 2), a: Any = (1, 2), target: int = 8) -> Exercise:
    P, a, x = np.diag(variances), np.array(a), np.array([1, 1])
    e, spread = target - a @ x, a @ P @ a
    k = P @ a / (1 + spread)
    change, new_P = map(without_noise, absorb(a[None], np.array([-e]), P))
    gain = Part(
        "gain",
        r"Find the gain $\mathbf k$.",
        Quantity(),
        k,
        [
            Mistake("one-left-out", P @ a / spread, "The denominator has lost its 1."),
            Mistake("covariance-left-out", a / (1 + a @ a), "P is missing."),
        ],
        [r"Find $\mathbf P \mathbf a$ once, and use it above and below the line."],
        rf"$\mathbf k = {pair(P @ a)} / (1 + {spread}) = {pair(k)}$.",
    )
    weights = Part(
        "x1",
        "Find the new weights.",
        Quantity(),
        x + change,
        [
            Mistake("uphill", x - change, "The error is the target minus the output."),
            Mistake("target-for-error", x + k * target, "Use the error, not the target."),
        ],
        ["Add the gain times the error."],
        f"The error is ${e}$, so the weights become ${pair(x + change)}$.",
        Follows([gain], lambda k: x + k * e),
    )
    covariance = Part(
        "P1",
        r"Find the new $\mathbf P$.",
        Quantity(),
        new_P,
        [
            Mistake("covariance-grows", 2 * P - new_P, "A sample should make P smaller."),
            Mistake("covariance-left-out", P - np.outer(k, a), "The new P should be symmetric."),
        ],
        [r"$\mathbf k \mathbf a^T \mathbf P$ is the column $\mathbf k$ times a row."],
        rf"$\mathbf P - \mathbf k\,{pair(a @ P)} = {tex(new_P)}$.",
        Follows([gain], lambda k: P - np.outer(k, a @ P)),
    )
    tangent, miss = np.array([a[1], 2 * a[1]]), target - a[1]
    bent = x + absorb(tangent[None], np.array([-miss]), P)[0]
    along = P @ tangent / (1 + tangent @ P @ tangent)
    extended = Part(
        "extended",
        rf"Go back to the first $\mathbf x$ and $\mathbf P$. The model is now $x_1 x_2^2\,u$, and "
        f"the sample has the input $u = {a[1]}$ and the same target. What weights does the "
        "extended Kalman filter give?",
        Quantity(),
        bent,
        [
            Mistake("uphill", 2 * x - bent, "The error is the target minus the output."),
            Mistake(
                "tangent-for-output",
                x + along * (target - tangent @ x),
                "Take the error from the model's own output. Only the gain uses the gradient.",
            ),
        ],
        [r"The gradient of the output by the weights takes the place of $\mathbf a$."],
        f"The gradient is ${pair(tangent)}$, the gain ${pair(along)}$ and the error ${miss}$.",
    )
    introduction = (
        rf"RLS, with no forgetting, holds $\mathbf x = {pair(x)}$ and $\mathbf P = {tex(P)}$. "
        rf"A sample arrives with $\mathbf a = {pair(a)}$ and $t = {target}$. Its error $e$ is "
        r"the target minus the output. The gain is $\mathbf k = \mathbf P \mathbf a / (1 + "
        r"\mathbf a^T \mathbf P \mathbf a)$. RLS adds $e \mathbf k$ to $\mathbf x$, and takes "
        r"$\mathbf k \mathbf a^T \mathbf P$ from $\mathbf P$."
    )
    return Exercise("RLS by hand", introduction, [gain, weights, covariance, extended])


def draw(rng: Random) -> dict[str, Any]:
    variances = (rng.randint(1, 3), rng.randint(2, 4))
    return {"variances": variances, "a": (1, rng.randint(1, 2)), "target": rng.randint(7, 12)}
