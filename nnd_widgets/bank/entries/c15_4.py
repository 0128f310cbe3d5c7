"""A bug in a gradient that is written by hand."""

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.choices import choice
from nnd_widgets.checking import Case, Code, Mistake, Part
from nnd_widgets.solvers.arithmetic import Matrix, Vector

NOTEBOOK = "15-project"


def gradient(w: Vector, X: Matrix, t: Vector) -> Vector:
    """The gradient of sum((tanh(X @ w) - t)**2)."""
    y = np.tanh(X @ w)
    return 2 * X.T @ ((y - t) * (1 - y**2))


def _faulty(w: Vector, X: Matrix, t: Vector) -> Vector:
    """The gradient of sum((tanh(X @ w) - t)**2)."""
    y = np.tanh(X @ w)
    return 2 * X.T @ ((y - t) * (1 - np.tanh(y) ** 2))


def build() -> Exercise:
    X, t = np.array([[1.0, 2.0], [-1.0, 0.5], [0.5, 1.0]]), np.array([0.5, -0.5, 0.2])
    cases = [Case(f"at w = {w}", [np.array(w), X, t]) for w in ([0.6, 0.4], [-1.0, 0.3])]
    mend = Part(
        "mend",
        "Training with this gradient stalls short of the minimum. Fix it.",
        Code(gradient, cases, starter=_faulty),
        gradient,
        [
            Mistake(
                "chain-rule",
                lambda w, X, t: 2 * X.T @ (np.tanh(X @ w) - t),
                "Now the slope of tanh is missing altogether.",
            )
        ],
        [r"The slope of $\tanh v$ is $1 - \tanh^2 v$. What is $v$ here?"],
        r"`y` is already $\tanh v$, so the slope is `1 - y**2`.",
    )
    where = choice(
        "where",
        "At which weights would a check by finite differences have missed this bug?",
        ["all zero", "random", "large"],
        "all zero",
        if_wrong=("special-point", "Where do tanh(v) and tanh(tanh(v)) agree?"),
        hints=[r"Solve $\tanh y = y$."],
        solution="There both slopes are 1. So check derivatives at a random point.",
    )
    introduction = r"A $\tanh$ neuron has weights `w`, inputs in the rows of `X`, and targets `t`."
    return Exercise("A gradient that is nearly right", introduction, [mend, where])
