"""When a cross term turns a bowl into a saddle."""

from random import Random
from typing import Any

import numpy as np
import sympy

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.choices import choice
from nnd_widgets.bank.shared_parts.setting import tex
from nnd_widgets.checking import Formula, Mistake, Part, Quantity

NOTEBOOK = "02-performance-surfaces"


def build(a: int = 1, c: int = 4) -> Exercise:
    m = sympy.Symbol("m")
    A = sympy.Matrix([[2 * a, m], [m, 2 * c]])
    edge = 2 * np.sqrt(a * c)
    beyond = int(edge) + 1
    guess = choice(
        "guess",
        f"Predict: with $m = {beyond}$, $F$ rises along both axes. What is the origin?",
        ["a minimum", "a maximum", "a saddle"],
        "a saddle",
        if_wrong=("diagonal-only", "The axes are only two of the directions. Try some others."),
        hints=["Find the determinant of the Hessian. It is the product of the eigenvalues."],
        solution=f"The determinant is ${A.det().subs(m, beyond)}$, so they differ in sign.",
    )
    determinant = Part(
        "determinant",
        "Find the determinant of the Hessian, for any $m$.",
        Formula(["m"]),
        A.det(),
        [
            Mistake(
                "hessian-halved", A.det() / 4, "Differentiating a square gives a factor of two."
            ),
            Mistake("cross-term-doubled", A.det().subs(m, 2 * m), "Check the mixed derivative."),
        ],
        ["The mixed derivative of $m x_1 x_2$ is $m$."],
        f"The Hessian is ${tex(A)}$.",
    )
    limit = Part(
        "limit",
        "At what positive $m$ does the minimum become a weak one?",
        Quantity(),
        edge,
        [Mistake("root-left-out", edge**2, "This is the square of m.")],
        ["A trough has a zero eigenvalue."],
        rf"Where ${tex(A.det())} = 0$. Then $F$ is a perfect square, and zero along a whole line.",
    )
    introduction = f"Take $F = {tex(a * sympy.Symbol('x1') ** 2)} + m x_1 x_2 + {c} x_2^2$."
    return Exercise("A growing cross term", introduction, [guess, determinant, limit])


def draw(rng: Random) -> dict[str, Any]:
    return {"a": rng.randint(1, 4), "c": rng.randint(2, 9)}
