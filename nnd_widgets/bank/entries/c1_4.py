"""Predicting what repeated multiplication does, from eigenvalues."""

from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.choices import choice
from nnd_widgets.bank.shared_parts.setting import require, tex
from nnd_widgets.checking import Mistake, Part, Quantity

NOTEBOOK = "01-primer"


def build(a: int = 3, b: int = 4) -> Exercise:
    M = np.array([[a, b], [b, a]]) / 10
    factor = (a + b) / 10
    require(a + b != 10, "The larger eigenvalue must not be 1.")
    fate = choice(
        "fate",
        r"Predict: what becomes of the length of $\mathbf x$?",
        ["it vanishes", "it settles above zero", "it grows without limit"],
        "it vanishes" if factor < 1 else "it grows without limit",
        if_wrong=("entries-for-eigenvalues", "Look at the eigenvalues, rather than the entries."),
        hints=[r"Try $\mathbf M$ on $(1, 1)$ and on $(1, -1)$. The start is half their sum."],
        solution=f"The two parts are multiplied by ${factor}$ and ${(a - b) / 10}$ at each turn.",
    )
    ratio = Part(
        "ratio",
        "After many turns, by what factor does each turn change the length?",
        Quantity(),
        factor,
        [
            Mistake("diagonal-only", a / 10, "The entries off the diagonal count too."),
            Mistake("smallest-eigenvalue", abs(a - b) / 10, "That part is the first to fade."),
        ],
        ["Which of the two parts is left in the end?"],
        "The part with the eigenvalue of greatest size outlasts the other.",
    )
    introduction = (
        r"Start from $\mathbf x = (1, 0)$, and replace $\mathbf x$ by $\mathbf M \mathbf x$ again "
        rf"and again, with $\mathbf M = {tex(M)}$. Steepest descent will do just this to its error."
    )
    return Exercise("Again and again", introduction, [fate, ratio])


def draw(rng: Random) -> dict[str, Any]:
    a, b = rng.sample(range(2, 9), 2)
    return {"a": a, "b": b}
