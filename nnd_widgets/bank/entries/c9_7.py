"""Two bugs in a step of scaled conjugate gradient."""

from collections.abc import Callable

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.checking import Case, Code, Mistake, Part
from nnd_widgets.solvers import Objective
from nnd_widgets.solvers.arithmetic import Vector
from nnd_widgets.symbolic import Function

NOTEBOOK = "09-making-newton-safe"


def scaled_step(f: Objective, x: Vector, p: Vector, damping: float) -> list[float]:
    """The rate along p, and the ratio of the true decrease to the predicted one."""
    slope = f.gradient(x) @ p
    delta = p @ f.hessian(x) @ p + damping * (p @ p)
    rate = -slope / delta
    ratio = 2 * (f(x + rate * p) - f(x)) / (rate * slope)
    return [rate, ratio]


def _faulty(f: Objective, x: Vector, p: Vector, damping: float) -> list[float]:
    """The rate along p, and the ratio of the true decrease to the predicted one."""
    slope = f.gradient(x) @ p
    delta = p @ f.hessian(x) @ p + damping
    rate = -slope / delta
    ratio = 2 * (f(x) - f(x + rate * p)) / (rate * slope)
    return [rate, ratio]


def _with_ratio_negated(step: Callable[..., list[float]]) -> Callable[..., Vector]:
    return lambda *arguments: np.multiply(step(*arguments), [1, -1])


def _case(formula: str, x: list[float], p: list[float], damping: float) -> Case:
    label = f"on F = {formula} at {x} along {p} with damping = {damping}"
    return Case(label, [Function(formula), np.array(x, float), np.array(p, float), damping])


def build() -> Exercise:
    cases = [
        _case("x1^2 + 3x2^2", [2, 1], [-2, -1], 0),
        _case("x1^4 + x1x2 + x2^2", [1, 1], [-5, -3], 2),
        _case("x1^2 + x2^4 + x1x3 + x3^2", [1, -1, 2], [-1, 2, -2], 0.5),
    ]
    mend = Part(
        "bugs",
        "Find both bugs, and fix them.",
        Code(scaled_step, cases, starter=_faulty),
        scaled_step,
        [
            Mistake("sign", _with_ratio_negated(scaled_step), "What should a perfect model score?"),
            Mistake(
                "damping-unscaled",
                _with_ratio_negated(_faulty),
                "The ratio is mended. Now multiply out pᵀ(A + λI)p.",
            ),
        ],
        [
            "On a quadratic with no damping, the model is perfect. What ratio comes out?",
            "Making `p` twice as long should halve the rate, even with damping. Does it?",
        ],
        r"The damping adds $\lambda\,\mathbf p^T \mathbf p$ to $\delta$. And `rate * slope` is "
        "negative, so the top of the ratio must be negative too when $F$ falls.",
    )
    introduction = (
        "This is the heart of scaled conjugate gradient. A method built on it refuses every step, "
        "even on a quadratic, and its damping has the wrong effect when the direction is long."
    )
    return Exercise("Find the bugs", introduction, [mend])
