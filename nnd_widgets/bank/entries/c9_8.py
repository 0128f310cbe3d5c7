"""Writing Newton's method with damping and backtracking."""

from collections.abc import Callable

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.programs import bug
from nnd_widgets.checking import Method, Mistake, Part, by_solver, trial
from nnd_widgets.solvers import Objective
from nnd_widgets.solvers.arithmetic import Vector

NOTEBOOK = "09-making-newton-safe"


def damped_newton(f: Objective, x: Vector, steps: int, damping: float) -> list[Vector]:
    """Damped Newton, with each step halved until F falls. Return the points x0, x1, ..."""
    path = [x]
    for _ in range(steps):
        p = -np.linalg.solve(f.hessian(x) + damping * np.eye(len(x)), f.gradient(x))
        while f(x + p) > f(x):
            p = p / 2
        x = x + p
        path.append(x)
    return path


def _solving_with(matrix: Callable[..., Vector]) -> Callable[..., Vector]:
    """A step that is right but for its matrix, which is `matrix(A, damping)`."""

    def step(f: Objective, x: Vector, _: Vector, damping: float) -> Vector:
        altered = Objective(f, f.gradient, lambda x: matrix(f.hessian(x), damping))
        return damped_newton(altered, x, 1, 0)[1]

    return step


def build() -> Exercise:
    trials = [
        trial("x1^4 + x1x2 + (1 + x2)^2", [1, 1], 3, damping=1),
        trial("sqrt(1 + x1^2) + x2^2", [3, 1], 3, damping=0.01),
        trial("x1^4 - x1^2 + x2^2 + x2x3 + x3^2", [0.2, 1, -2], 3, damping=3),
    ]
    shown = trial("(x2 - x1)^4 + 8x1x2 - x1 + x2 + 3", [0.75, 0.75], 30, damping=9)
    write = Part(
        "method",
        r"At each step, solve $(\mathbf A + \lambda \mathbf I) \mathbf p = -\mathbf g$, with the "
        r"same $\lambda$ throughout. Halve $\mathbf p$ for as long as it would raise $F$, and "
        "then take it. You will need to import numpy.",
        Method(damped_newton, trials, shown=shown),
        by_solver("damped_newton", "damping"),
        [
            Mistake(
                "no-backtracking",
                by_solver("damped_newton", "damping", search=None),
                "It takes the whole step, even when that raises F.",
            ),
            bug("damping-left-out", _solving_with(lambda A, _: A), "It ignores the damping."),
            bug(
                "damping-everywhere",
                _solving_with(lambda A, damping: A + damping),
                "In numpy, adding a number to a matrix adds it to every entry.",
            ),
        ],
        [
            "`np.eye(len(x))` is the identity, and `np.linalg.solve(M, g)` solves a system.",
            "Put a `while` loop inside the loop over steps. It compares `f(x + p)` with `f(x)`.",
        ],
        "The damping makes the direction downhill, and so the halving must come to an end.",
    )
    introduction = (
        r"You may assume that $\lambda$ makes $\mathbf A + \lambda \mathbf I$ positive definite."
    )
    return Exercise("Write damped Newton", introduction, [write])
