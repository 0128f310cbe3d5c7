"""Predictions about quasi-Newton methods."""

from random import Random
from typing import Any

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.choices import lettered
from nnd_widgets.bank.shared_parts.setting import tex
from nnd_widgets.checking import Mistake, Part, Quantity
from nnd_widgets.solvers import minimize
from nnd_widgets.symbolic import Function

NOTEBOOK = "10-quasi-newton"


def build(A: Any = ((3, 1), (1, 2)), weights: int = 20_000, memory: int = 10) -> Exercise:
    F = Function.quadratic(A, [1, 0])
    H = minimize(F, [0, 0], "bfgs", exact=True, tol=0).notes[-1]["H"]
    final = Part(
        "final",
        f"BFGS with exact searches takes two steps to minimise a quadratic whose Hessian is "
        rf"${tex(F.A)}$. Its matrix $\mathbf H$ gives the direction "
        r"$-\mathbf H \mathbf g$. What is $\mathbf H$ after the second update?",
        Quantity(),
        H,
        [
            Mistake(
                "not-inverted",
                A,
                "This follows the convention that estimates the Hessian. What does H estimate?",
            ),
            Mistake("product", [[1, 0], [0, 1]], "That is HA."),
        ],
        ["You need neither the start nor the update's formula."],
        r"$\mathbf H \mathbf A$ leaves both steps unchanged, so "
        rf"$\mathbf H = \mathbf A^{{-1}} = {tex(H)}$.",
    )
    saving = weights**2 / (2 * memory * weights)
    storage = Part(
        "storage",
        f"A network has {weights:,} weights. How many times as many numbers are in BFGS's whole "
        f"matrix as in the {memory} pairs that L-BFGS keeps?",
        Quantity(),
        saving,
        [Mistake("one-vector-a-pair", 2 * saving, "Each pair is two vectors.")],
        [r"Count the entries of the matrix, and of all the vectors $\mathbf p$ and $\mathbf q$."],
        f"With $n$ weights and $m$ pairs, it is $n^2 / (2mn) = {saving:g}$.",
    )
    rough = lettered(
        "rough",
        r"On a quadratic, a search stops well short of the minimum along its line. What still "
        "holds after BFGS's update?",
        {
            "a": Mistake(
                "nothing",
                "Little of use, because the update assumes an exact search.",
                "Did the derivation use the rate at all?",
            ),
            "b": "The new estimate acts on the change in gradient as the inverse Hessian does.",
            "c": Mistake(
                "orthogonal",
                "The gradient at the new point is at right angles to the step that led there.",
                "That is what an exact search gives.",
            ),
            "d": Mistake(
                "conjugate",
                "The next direction is conjugate to the direction that came before it.",
                "The next direction d has dᵀAp = −gᵀp. Is that zero?",
            ),
        },
        hints=[r"For which steps is $\mathbf q = \mathbf A \mathbf p$?"],
        solution=r"$\mathbf q = \mathbf A \mathbf p$ for every step, so "
        r"$\mathbf H_+ \mathbf q = \mathbf p = \mathbf A^{-1} \mathbf q$.",
    )
    introduction = "Answer these without running anything."
    return Exercise("Predict", introduction, [final, storage, rough])


def draw(rng: Random) -> dict[str, Any]:
    b = rng.choice([-2, -1, 1, 2])
    A = [[rng.randint(3, 6), b], [b, rng.randint(2, 5)]]
    return {"A": A, "weights": 1000 * rng.randint(5, 90), "memory": rng.choice([4, 5, 20, 25])}
