"""Steepest descent with backtracking, to write."""

from typing import Any

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.programs import bug
from nnd_widgets.checking import Method, Mistake, Part, trial
from nnd_widgets.solvers import Objective, armijo, minimize
from nnd_widgets.solvers.arithmetic import Vector

NOTEBOOK = "07-line-searches"


def backtracking_descent(f: Objective, x: Vector, steps: int, c1: float) -> list[Vector]:
    """Steepest descent, halving the rate from 1 until Armijo's condition holds."""
    path = [x]
    for _ in range(steps):
        g, rate = f.gradient(x), 1.0
        while f(x - rate * g) > f(x) - c1 * rate * (g @ g):
            rate = rate / 2
        x = x - rate * g
        path.append(x)
    return path


def _by_solver(f: Objective, x: Vector, steps: int, c1: float) -> Any:
    return minimize(f, x, "steepest_descent", search=armijo(first=1, c1=c1), steps=steps).path


def _with_share(name: str, factor: float, message: str) -> Mistake:
    return bug(name, lambda f, x, _, c1: backtracking_descent(f, x, 1, factor * c1)[1], message)


def _never_reset(f: Objective, x: Vector, steps: int, c1: float) -> list[Vector]:
    path, rate = [x], 1.0
    for _ in range(steps):
        x, g = path[-1], f.gradient(path[-1])
        while f(x - rate * g) > f(x) - c1 * rate * (g @ g):
            rate = rate / 2
        path.append(x - rate * g)
    return path


def build() -> Exercise:
    trials = [
        trial("x1^4 + x1x2 + 3x2^2", [1.1, 0.9], 5, c1=0.4),
        trial("0.3x1^2 + 1.7x2^2 + 4.3x3^2 + x1x3", [1, -1, 2], 6, c1=0.2),
    ]
    part = Part(
        "write",
        r"Write steepest descent with backtracking. At every step, begin at $\alpha = 1$ and "
        "halve it until Armijo's condition holds with the given `c1`.",
        Method(backtracking_descent, trials, shown=trial("x1^2 + 25x2^2", [-0.9, 0.3], 40, c1=0.1)),
        _by_solver,
        [
            _with_share("any-fall-accepted", 0, "It takes any fall, however small."),
            _with_share("armijo-sign", -1, "Its Armijo line slopes upwards, so F may rise."),
            Mistake("rate-not-reset", _never_reset, "It does not go back to a rate of 1."),
        ],
        [
            r"With $\mathbf p = -\mathbf g$, the first slope is `-(g @ g)`.",
            "Put a `while` loop that halves the rate inside a `for` loop over the steps.",
        ],
        "Going back to 1 lets the rate grow again. On the explorer's valley, about one step in "
        "three uses a rate above the stable limit, and the others clear up after it.",
    )
    return Exercise("A rate that finds itself", "No more guessing the stable limit.", [part])
