"""A bug to find in RLS."""

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.streams import one_pass, stream
from nnd_widgets.checking import Code, Mistake, Part
from nnd_widgets.solvers.arithmetic import Matrix, Vector

NOTEBOOK = "13-one-sample-at-a-time"


def rls(inputs: Matrix, targets: Vector, x: Vector, forgetting: float) -> Vector:
    """One pass of RLS from P = 100 I. Return the last weights."""
    P = 100 * np.eye(len(x))
    for a, t in zip(inputs, targets, strict=True):
        P = P / forgetting
        k = P @ a / (1 + a @ P @ a)
        x = x + k * (t - a @ x)
        P = P - np.outer(k, a @ P)
    return x


def _faulty(inputs: Matrix, targets: Vector, x: Vector, forgetting: float) -> Vector:
    """One pass of RLS from P = 100 I. Return the last weights."""
    P = 100 * np.eye(len(x))
    for a, t in zip(inputs, targets, strict=True):
        P = forgetting * P
        k = P @ a / (1 + a @ P @ a)
        x = x + k * (t - a @ x)
        P = P - np.outer(k, a @ P)
    return x


def build() -> Exercise:
    cases = [stream(6, 2, "forgetting", 0.8), stream(9, 3, "forgetting", 0.5)]
    mend = Part(
        "mend",
        "Find the fault, and fix it.",
        Code(rls, cases, starter=_faulty),
        one_pass("rls", "forgetting", covariance=100),
        [
            Mistake(
                "forgetting-left-out",
                lambda inputs, targets, x, _: rls(inputs, targets, x, 1),
                "Now it forgets nothing.",
            )
        ],
        [r"Should forgetting leave the method more sure of its weights, or less?"],
        r"It is the sum of $\mathbf a \mathbf a^T$ that fades by $\gamma$. $\mathbf P$ is the "
        r"inverse of that sum, so it must be *divided* by $\gamma$.",
    )
    introduction = (
        "With `forgetting=1` this code is right. But a smaller factor, which should help it to "
        "follow a change, makes it slower to follow."
    )
    return Exercise("Find the bug", introduction, [mend])
