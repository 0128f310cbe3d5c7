"""Hagan's E9.12."""

from random import Random
from typing import Any

import numpy as np
import sympy

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import drawing
from nnd_widgets.bank.shared_parts.choices import choice
from nnd_widgets.bank.shared_parts.matrices import POSITIVE_DEFINITE, are_conjugate
from nnd_widgets.bank.shared_parts.setting import pair, tex
from nnd_widgets.checking import Condition, Example, Mistake, Part, Quantity

NOTEBOOK = "06e-chapter-9-conjugate-directions"

_CONDITIONS = [
    *POSITIVE_DEFINITE,
    Condition(
        "sizes",
        lambda A, **vectors: all(len(p) == len(A) for p in vectors.values()),
        "Each vector needs as many entries as A has rows.",
    ),
    Condition(
        "zero-vector",
        lambda A, **vectors: all(p.any() for p in vectors.values()),
        "The claim is about vectors that are not zero.",
    ),
    Condition(
        "not-conjugate",
        lambda A, p1, p2, p3: are_conjugate(A, p1, p2) and are_conjugate(A, p2, p3),
        "A counterexample must meet both premises: p2 must be conjugate to p1 and to p3.",
    ),
    Condition(
        "claim-holds",
        lambda A, p1, p2, p3: not are_conjugate(A, p1, p3),
        "Here p1 is conjugate to p3, just as the claim says.",
    ),
]


def build(
    A: Any = ((2, 1, 0), (1, 2, 1), (0, 1, 2)),
    vectors: Any = ((1, 0, 0), (0, 0, 1), (1, 2, -1)),
) -> Exercise:
    A, (p1, p2, p3) = np.array(A), np.array(vectors)
    pairs = [(p1, p2), (p2, p3), (p1, p3)]
    products = np.array([p @ A @ q for p, q in pairs])
    across, up = identity = np.eye(2, dtype=int)
    example = {"A": identity, "p1": across, "p2": up, "p3": across}
    refuted = all(condition.holds(**example) for condition in _CONDITIONS)
    # No product needs the middle entry. With it, the statement would hold a whole counterexample.
    shown = sympy.Matrix(A)
    shown[1, 1] = sympy.Symbol("a")
    statement = choice(
        "statement",
        "Is the claim true, for every such matrix and all such vectors?",
        ["false", "true"],
        "false" if refuted else "true",
        if_wrong=("transitive", "Try the identity matrix, for which conjugate means orthogonal."),
        hints=[
            r"With $\mathbf A = \mathbf I$, picture all the vectors conjugate to $\mathbf p_2$."
        ],
        solution=r"The premises only put $\mathbf p_1$ and $\mathbf p_3$ in one plane. They say "
        "nothing of how the two lie within it: they could even be the same vector.",
    )
    counterexample = Part(
        "example",
        "Back your verdict. Is there a counterexample, of any size? Look for the smallest that you "
        "can, and say below why it works. If there is none, write a proof there instead.",
        Example(_CONDITIONS, any_size=True),
        example,
        hints=[r"Choose $\mathbf A$ and $\mathbf p_2$ first, then two vectors conjugate to it."],
        solution=r"The simplest is $\mathbf A = \mathbf I$, $\mathbf p_2 = (0, 1)$ and "
        r"$\mathbf p_1 = \mathbf p_3 = (1, 0)$.",
        own_words=True,
    )
    one_case = Part(
        "products",
        rf"Take $\mathbf A = {tex(shown)}$, with $\mathbf p_1 = {pair(p1)}$, "
        rf"$\mathbf p_2 = {pair(p2)}$ and $\mathbf p_3 = {pair(p3)}$. List "
        r"$\mathbf p_1^T \mathbf A \mathbf p_2$, $\mathbf p_2^T \mathbf A \mathbf p_3$ and "
        r"$\mathbf p_1^T \mathbf A \mathbf p_3$.",
        Quantity(),
        products,
        [Mistake("hessian-left-out", [p @ q for p, q in pairs], "A is missing from the products.")],
        [r"Work out the rows $\mathbf p_1^T \mathbf A$ and $\mathbf p_2^T \mathbf A$ once each."],
        rf"$\mathbf p_1^T \mathbf A = {pair(p1 @ A)}$ and "
        rf"$\mathbf p_2^T \mathbf A = {pair(p2 @ A)}$, "
        f"so the products are ${pair(products)}$.",
        context="### One case\n\nSettle the two parts above before you work this one.",
    )
    introduction = (
        r"Let $\mathbf A$ be symmetric and positive definite. Two vectors, neither of them zero, "
        r"are *conjugate* if $\mathbf p^T \mathbf A \mathbf q = 0$. Here is a claim:"
        "\n\n"
        r"> Conjugacy passes along a chain. Whenever $\mathbf p_2$ is conjugate to both "
        r"$\mathbf p_1$ and $\mathbf p_3$, those two are conjugate to each other."
    )
    return Exercise("Is conjugacy transitive?", introduction, [statement, counterexample, one_case])


def draw(rng: Random) -> dict[str, Any]:
    while True:
        a, b = drawing.nonzero(rng, 1), drawing.nonzero(rng, 1)
        A = np.array([[rng.randint(2, 4), a, 0], [a, 3, b], [0, b, rng.randint(2, 4)]])
        p3 = np.array([drawing.nonzero(rng, 2), A[2, 2], -b])
        if (A @ p3)[0]:
            return {"A": A, "vectors": [(1, 0, 0), (0, 0, 1), p3]}
