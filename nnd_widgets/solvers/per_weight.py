"""Methods that give each variable a rate of its own."""

import numpy as np

from nnd_widgets.solvers.arithmetic import Vector, like
from nnd_widgets.solvers.descent import rates, safe_rate
from nnd_widgets.solvers.objective import Objective
from nnd_widgets.solvers.options import Growth, NonNegative, Positive, Proper, Rate, Share, inexact
from nnd_widgets.solvers.step import Step, Steps


def delta_delta(
    f: Objective, x: Vector, *, rate: Positive | None = None, gain: NonNegative | None = None
) -> Steps:
    """Move each rate by the product of its last two gradients (Bishop 7.38).

    Nothing keeps a rate from turning negative: that is the method's known flaw.
    """
    rate, g = rate or safe_rate(f, x), f.gradient(x)
    gain = rate / (10 * g @ g) if gain is None else gain
    eta = each(x, rate)
    while True:
        x = x - eta * g
        yield Step(x, direction=-g, rate=eta)
        g_old, g = g, f.gradient(x)
        eta = eta + gain * g * g_old


def delta_bar_delta(
    f: Objective,
    x: Vector,
    *,
    rate: Positive | None = None,
    increment: NonNegative | None = None,
    shrink: Proper = 0.5,
    forgetting: Share = 0.5,
    momentum: Share = 0,
) -> Steps:
    """Add to a rate while its gradient agrees with the average; cut it when not (Bishop 7.40).

    In the book's letters, `increment` is κ, `shrink` is 1 - φ and `forgetting` is θ.
    """
    rate = rate or safe_rate(f, x)
    increment = rate / like(x, 10) if increment is None else increment
    eta, g_bar, dx = each(x, rate), 0 * x, 0 * x
    while True:
        g = f.gradient(x)
        eta = by_sign(g, g_bar, same=eta + increment, changed=eta * shrink, neither=eta)
        g_bar = (1 - forgetting) * g + forgetting * g_bar  # 7.41
        dx = -eta * g + momentum * dx
        x = x + dx
        yield Step(x, rate=eta)


def rprop(
    f: Objective,
    x: Vector,
    *,
    rate: Positive = 0.1,
    grow: Growth = 1.2,
    shrink: Proper = 0.5,
    min_rate: NonNegative = 0,
    max_rate: Positive = 50,
) -> Steps:
    """Use the gradient's signs alone, lengthening each step until its sign turns (Berariu 19)."""
    eta, g = each(x, rate), f.gradient(x)
    while True:
        x = x - eta * np.sign(g)
        yield Step(x, direction=-np.sign(g), rate=eta)
        g_old, g = g, f.gradient(x)
        eta = by_sign(g, g_old, same=eta * grow, changed=eta * shrink, neither=eta)
        eta = np.clip(eta, min_rate, max_rate)


def quickprop(
    f: Objective, x: Vector, *, rate: Positive | None = None, grow: Growth = 1.75
) -> Steps:
    """Jump each variable to the bottom of a parabola through its last two slopes (Bishop 7.42).

    A jump is at most `grow` times the last. It is never uphill, nor shorter than a gradient step
    while the slope keeps its sign.
    """
    rate, g = rate or safe_rate(f, x), f.gradient(x)
    dx = -rate * g
    while True:
        x = x + dx
        yield Step(x)
        g_old, g = g, f.gradient(x)
        has_bottom = (g - g_old) * dx > 0
        longest = grow * abs(dx)
        jump = np.where(has_bottom, np.minimum(to_bottom(g, g_old) * abs(dx), longest), longest)
        plain = rate * abs(g)
        dx = -np.sign(g) * by_sign(g, g_old, np.maximum(jump, plain), changed=jump, neither=plain)


def qrprop(
    f: Objective,
    x: Vector,
    *,
    rate: Positive = 0.1,
    grow: Growth = 1.2,
    min_rate: NonNegative = 0,
    max_rate: Positive = 50,
) -> Steps:
    """Take Rprop's steps while a slope keeps its sign, and quickprop's when it turns (Berariu)."""
    eta, g = each(x, rate), f.gradient(x)
    while True:
        x = x - eta * np.sign(g)
        yield Step(x, direction=-np.sign(g), rate=eta)
        g_old, g = g, f.gradient(x)
        eta = by_sign(g, g_old, same=eta * grow, changed=eta * to_bottom(g, g_old), neither=eta)
        eta = np.clip(eta, min_rate, max_rate)


@inexact("square roots")
def rmsprop(
    f: Objective,
    x: Vector,
    *,
    rate: Rate = 0.01,
    forgetting: Share = 0.9,
    epsilon: NonNegative = 1e-8,
) -> Steps:
    """Divide each gradient by the root of its running mean square (Berariu 21-22)."""
    mean_square = 0 * x
    for eta in rates(f, x, rate):
        g = f.gradient(x)
        mean_square = forgetting * mean_square + (1 - forgetting) * g**2
        p = -divide(g, np.sqrt(mean_square) + epsilon)
        x = x + eta * p
        yield Step(x, direction=p, rate=eta)


@inexact("square roots")
def adam(
    f: Objective,
    x: Vector,
    *,
    rate: Rate = 0.05,
    momentum: Share = 0.9,
    forgetting: Share = 0.999,
    epsilon: NonNegative = 1e-8,
) -> Steps:
    """RMSprop with momentum, both averages corrected for starting at 0 (Kingma and Ba 2015)."""
    m, v = 0 * x, 0 * x
    for k, eta in enumerate(rates(f, x, rate), start=1):
        g = f.gradient(x)
        m = momentum * m + (1 - momentum) * g
        v = forgetting * v + (1 - forgetting) * g**2
        m_hat, v_hat = m / (1 - momentum**k), v / (1 - forgetting**k)
        p = -divide(m_hat, np.sqrt(v_hat) + epsilon)
        x = x + eta * p
        yield Step(x, direction=p, rate=eta)


def each(x: Vector, rate: float) -> Vector:
    """The same rate for each variable."""
    return like(x, np.full(len(x), rate))


def by_sign(g: Vector, g_old: Vector, same: Vector, changed: Vector, neither: Vector) -> Vector:
    """For each variable, choose by whether its slope kept its sign, changed it, or was zero."""
    agreement = np.sign(g) * np.sign(g_old)
    return np.where(agreement > 0, same, np.where(agreement < 0, changed, neither))


def to_bottom(g: Vector, g_old: Vector) -> Vector:
    """How far off the slope is zero if it changes steadily, as a multiple of the last step."""
    return abs(divide(g, g_old - g))


def divide(top: Vector, bottom: Vector) -> Vector:
    """top / bottom, and 0 where the bottom is."""
    return np.where(bottom == 0, bottom, top / np.where(bottom == 0, 1, bottom))
