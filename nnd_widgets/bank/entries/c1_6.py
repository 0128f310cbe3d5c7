"""Writing a quadratic's value and lowest point in numpy."""

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.checking import Case, Code, Mistake, Part
from nnd_widgets.solvers.arithmetic import Matrix, Vector

NOTEBOOK = "01-primer"


def quadratic(A: Matrix, d: Vector, x: Vector) -> float:
    """The value of F at x."""
    return x @ A @ x / 2 + d @ x


def lowest_point(A: Matrix, d: Vector) -> Vector:
    """The point where the gradient of F is zero."""
    return np.linalg.solve(A, -d)


def build() -> Exercise:
    problems = [
        ([[4, 1], [1, 3]], [1, -2], [2, 5]),
        ([[2, 1, 0], [1, 3, 1], [0, 1, 5]], [1, 0, 2], [1, -1, 3]),
    ]
    arrays = [[np.array(item, dtype=float) for item in problem] for problem in problems]
    value = Part(
        "value",
        "Write $F$, for any number of variables. The arguments are numpy arrays.",
        Code(quadratic, [Case(f"with {len(each[0])} variables", each) for each in arrays]),
        quadratic,
        [Mistake("lost-half", lambda A, d, x: x @ A @ x + d @ x, "The half is missing.")],
        ["`@` multiplies matrices and vectors. No transpose is needed."],
        "`x @ A @ x` is a number, and so is `d @ x`.",
    )
    lowest = Part(
        "lowest",
        "Write a function that finds the minimum of $F$. Import numpy if you need it.",
        Code(lowest_point, [Case(f"with {len(each[0])} variables", each[:2]) for each in arrays]),
        lowest_point,
        [
            Mistake("sign", np.linalg.solve, "The sign is wrong."),
            Mistake("not-inverted", lambda A, d: -A @ d, "It multiplies by A. Solve instead."),
        ],
        [r"The gradient is $\mathbf A \mathbf x + \mathbf d$.", "Use `np.linalg.solve`."],
        r"The gradient is zero where $\mathbf A \mathbf x = -\mathbf d$.",
    )
    introduction = (
        r"Let $F = \tfrac12 \mathbf x^T \mathbf A \mathbf x + \mathbf d^T \mathbf x$, with "
        r"$\mathbf A$ symmetric and positive definite."
    )
    return Exercise("Your first minimiser", introduction, [value, lowest])
