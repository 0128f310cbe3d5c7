"""Improvements on steepest descent that keep one rate for all the variables."""

from collections.abc import Callable
from typing import Annotated, Literal, TypeAlias

from nnd_widgets.solvers.arithmetic import (
    Number,
    Vector,
    identity,
    is_positive_definite,
    like,
    solve,
)
from nnd_widgets.solvers.descent import rates, safe_rate
from nnd_widgets.solvers.objective import Objective
from nnd_widgets.solvers.options import (
    Growth,
    NonNegative,
    OneOf,
    Positive,
    Proper,
    Rate,
    Share,
    holds,
)
from nnd_widgets.solvers.step import Step, Steps, finite


def momentum(
    f: Objective,
    x: Vector,
    *,
    rate: Rate | None = None,
    momentum: Share = 0.9,
    nesterov: bool = False,
    convention: Literal["bishop", "hagan"] = "bishop",
) -> Steps:
    """Keep a share of the last step, as a heavy ball would (Bishop 7.33).

    Hagan's form weights the gradient by 1 - momentum, so that a step is a running average.
    Nesterov's takes the gradient where the share of the last step alone would land.
    """
    dx, weight = 0 * x, 1 - momentum if convention == "hagan" else 1
    for eta in rates(f, x, rate):
        g = f.gradient(x + momentum * dx if nesterov else x)
        dx = -weight * eta * g + momentum * dx
        x = x + dx
        yield Step(x, rate=eta)


def bold_driver(
    f: Objective,
    x: Vector,
    *,
    rate: Positive | None = None,
    grow: Growth = 1.1,
    shrink: Proper = 0.5,
    increment: Positive | None = None,
    momentum: Share = 0,
) -> Steps:
    """Raise the rate while F falls; when it does not, undo the step and cut it (Bishop 7.36).

    With an `increment`, the rate rises by that amount and not by the factor `grow`.
    """
    eta, dx = rate or safe_rate(f, x), 0 * x
    while True:
        value = f(x)
        dx = -eta * f.gradient(x) + momentum * dx
        if f(x + dx) < value:
            x = x + dx
            yield Step(x, direction=dx / eta, rate=eta, notes={"rejected": False})
            eta = eta + increment if increment else eta * grow
        else:
            yield Step(x, direction=dx, rate=0, notes={"rejected": True, "rate tried": eta})
            eta, dx = eta * shrink, 0 * dx


def variable_learning_rate(
    f: Objective,
    x: Vector,
    *,
    rate: Positive | None = None,
    momentum: Share = 0.9,
    grow: Growth = 1.05,
    shrink: Proper = 0.7,
    tolerance: NonNegative = 0.04,
) -> Steps:
    """Hagan's momentum, with a rate that grows while F falls (Hagan, chapter 12).

    A step that raises F by more than the share `tolerance` is refused, and stops the momentum.
    """
    alpha, gamma, dx = rate or safe_rate(f, x), momentum, 0 * x
    while True:
        value = f(x)
        dx = gamma * dx - (1 - gamma) * alpha * f.gradient(x)
        tried = f(x + dx)
        notes = {"rate tried": alpha, "momentum": gamma, "trial": x + dx, "F tried": tried}
        if tried <= value + tolerance * abs(value):
            x = x + dx
            yield Step(x, direction=dx / alpha, rate=alpha, notes=notes | {"rejected": False})
            alpha, gamma = alpha * grow if tried < value else alpha, momentum
        else:
            yield Step(x, direction=dx, rate=0, notes=notes | {"rejected": True})
            alpha, gamma, dx = alpha * shrink, 0, 0 * x


def forward_euler(f: Objective, x: Vector, h: Number) -> tuple[Vector, Number]:
    """Follow the gradient at x for the time h. This is steepest descent."""
    return -f.gradient(x), h


@holds("hessian")
def implicit_euler(f: Objective, x: Vector, h: Number) -> tuple[Vector, Number]:
    """Follow the gradient at the step's end, as the Hessian foresees it: p = -(g + hAp)."""
    A = finite(f.hessian(x), "the Hessian")
    while h and not is_positive_definite(identity(x) + h * A):  # so long a step would climb
        h = h / like(x, 2)
    return -solve(identity(x) + h * A, f.gradient(x)), h


Scheme: TypeAlias = Annotated[
    Callable[[Objective, Vector, Number], tuple[Vector, Number]],
    OneOf(forward_euler, implicit_euler),
]


def gradient_flow(
    f: Objective, x: Vector, *, rate: Rate | None = None, scheme: Scheme = forward_euler
) -> Steps:
    """Follow dx/dt = -∇F through time, in steps of length `rate` (Bishop 7.32)."""
    time = 0
    for h in rates(f, x, rate):
        p, h = scheme(f, x, h)
        x, time = x + h * p, time + h
        yield Step(x, direction=p, rate=h, notes={"time": time})
