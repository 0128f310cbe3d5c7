"""What a unit does to its summed input v, with the derivatives that backpropagation needs.

Arrays here have a row for each unit and a column for each sample.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from nnd_widgets.solvers.arithmetic import Matrix


@dataclass(frozen=True)
class Activation:
    """y = h(v). Its derivatives are written in terms of y, which the forward pass has kept."""

    name: str
    apply: Callable[[Matrix], Matrix]
    slope: Callable[[Matrix], Any]  # h'(v)
    slope_by_y: Callable[[Matrix], Any]  # h''(v) / h'(v)
    limits: tuple[float, float] = (-np.inf, np.inf)

    def times_slope(self, y: Matrix, d: Matrix) -> Matrix:
        """The derivative of y by v, times d."""
        return self.slope(y) * d

    def times_bend(self, y: Matrix, dy: Matrix, d: Matrix) -> Matrix:
        """How `times_slope(y, d)` changes when y moves by dy."""
        return self.slope_by_y(y) * d * dy


class Softmax(Activation):
    """Outputs that share out a probability of 1, so that each depends on every v of its layer."""

    def times_slope(self, y: Matrix, d: Matrix) -> Matrix:
        return y * (d - over_units(y * d))

    def times_bend(self, y: Matrix, dy: Matrix, d: Matrix) -> Matrix:
        return dy * (d - over_units(y * d)) - y * over_units(dy * d)


def over_units(a: Matrix) -> Matrix:
    return a.sum(axis=-2, keepdims=True)


@np.errstate(over="ignore")  # an infinite exponential gives 0, which is right
def _logistic(v: Matrix, height: float = 1, steepness: float = 1) -> Matrix:
    """height / (1 + exp(-steepness v)), in one array, since most of training is spent here."""
    y = -steepness * v
    np.exp(y, out=y)
    y += 1
    return np.divide(height, y, out=y)


def _softmax(v: Matrix) -> Matrix:
    y = np.exp(v - v.max(axis=-2, keepdims=True))
    y /= over_units(y)
    return y


def _tanh(name: str, a: float, s: float) -> Activation:
    """a tanh(s v), by way of exp, which many processors work out in half the time."""
    return Activation(
        name,
        lambda v: _logistic(v, 2 * a, 2 * s) - a,
        lambda y: s * a - s / a * y * y,
        lambda y: -2 * s / a * y,
        (-a, a),
    )


_LOGISTIC = Activation("logistic", _logistic, lambda y: y * (1 - y), lambda y: 1 - 2 * y, (0, 1))
_KINDS = [
    _LOGISTIC,
    Activation(  # _tanh("tanh", 1, 1), without the multiplications by 1
        "tanh", lambda v: _logistic(v, 2, 2) - 1, lambda y: 1 - y * y, lambda y: -2 * y, (-1, 1)
    ),
    _tanh("scaled_tanh", 1.716, 2 / 3),
    _tanh("bipolar", 1, 1 / 2),  # (1 - exp(-v)) / (1 + exp(-v))
    Activation(
        "arctan",
        lambda v: 2 / np.pi * np.arctan(v),
        lambda y: 2 / np.pi * np.cos(np.pi / 2 * y) ** 2,
        lambda y: -np.sin(np.pi * y),
        (-1, 1),
    ),
    Activation("linear", lambda v: v, lambda y: 1.0, lambda y: 0.0),
    Activation("relu", lambda v: np.maximum(v, 0), lambda y: y > 0, lambda y: 0.0, (0, np.inf)),
]
HIDDEN = {kind.name: kind for kind in _KINDS}
# By its own v alone, a softmax unit has the derivatives of a logistic one.
_SOFTMAX = Softmax("softmax", _softmax, _LOGISTIC.slope, _LOGISTIC.slope_by_y, (0, 1))
OUTPUT = HIDDEN | {"softmax": _SOFTMAX}
