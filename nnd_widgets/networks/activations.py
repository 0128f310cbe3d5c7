"""What a unit does to its summed input v, with the derivatives that backpropagation needs.

Arrays here have a row for each unit and a column for each sample.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from nnd_widgets.errors import InputError, unknown
from nnd_widgets.solvers.arithmetic import Matrix, is_exact


@dataclass(frozen=True)
class Activation:
    """y = h(v). Its derivatives use y alone, unless h was typed: only then is v kept for them."""

    name: str
    apply: Callable[[Matrix], Matrix]
    slope: Callable[[Matrix, Matrix], Any]  # h'(v)
    bend: Callable[[Matrix, Matrix], Any]  # h''(v)
    limits: tuple[float, float] = (-np.inf, np.inf)
    keeps_fractions: bool = False
    formulas: tuple[str, str] | None = None  # h and h' in LaTeX, if h was typed

    def times_slope(self, v: Matrix, y: Matrix, d: Matrix) -> Matrix:
        """The derivative of y by v, times d."""
        return self.slope(v, y) * d

    def times_bend(self, v: Matrix, y: Matrix, dv: Matrix, d: Matrix) -> Matrix:
        """How `times_slope(v, y, d)` changes when v moves by dv."""
        return self.bend(v, y) * d * dv


class Softmax(Activation):
    """Outputs that share out a probability of 1, so that each depends on every v of its layer."""

    def times_slope(self, v: Matrix, y: Matrix, d: Matrix) -> Matrix:
        return y * (d - over_units(y * d))

    def times_bend(self, v: Matrix, y: Matrix, dv: Matrix, d: Matrix) -> Matrix:
        dy = self.times_slope(v, y, dv)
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
        lambda v, y: s * a - s / a * y * y,
        lambda v, y: -2 * s / a * y * (s * a - s / a * y * y),
        (-a, a),
    )


_LOGISTIC = Activation(
    "logistic", _logistic, lambda v, y: y * (1 - y), lambda v, y: y * (1 - y) * (1 - 2 * y), (0, 1)
)
_KINDS = [
    _LOGISTIC,
    Activation(  # _tanh("tanh", 1, 1), without the multiplications by 1
        "tanh",
        lambda v: _logistic(v, 2, 2) - 1,
        lambda v, y: 1 - y * y,
        lambda v, y: -2 * y * (1 - y * y),
        (-1, 1),
    ),
    _tanh("scaled_tanh", 1.716, 2 / 3),
    _tanh("bipolar", 1, 1 / 2),  # (1 - exp(-v)) / (1 + exp(-v))
    Activation(
        "arctan",
        lambda v: 2 / np.pi * np.arctan(v),
        lambda v, y: 2 / np.pi * np.cos(np.pi / 2 * y) ** 2,
        lambda v, y: -2 / np.pi * np.sin(np.pi * y) * np.cos(np.pi / 2 * y) ** 2,
        (-1, 1),
    ),
    Activation("linear", lambda v: v, lambda v, y: 1, lambda v, y: 0, keeps_fractions=True),
    Activation(
        "relu", lambda v: np.maximum(v, 0), lambda v, y: y > 0, lambda v, y: 0, (0, np.inf), True
    ),
]
HIDDEN = {kind.name: kind for kind in _KINDS}
# By its own v alone, a softmax unit has the derivatives of a logistic one.
_SOFTMAX = Softmax("softmax", _softmax, _LOGISTIC.slope, _LOGISTIC.bend, (0, 1))
OUTPUT = HIDDEN | {"softmax": _SOFTMAX}
HAGAN = {"logistic": "logsig", "tanh": "tansig", "linear": "purelin", "relu": "poslin"}


def read_activation(what: str, given: Any, choices: dict[str, Activation]) -> Activation:
    """The activation that has this name, ours or Hagan's, or that is this formula in n."""
    choices = choices | {his: choices[ours] for ours, his in HAGAN.items()}
    if not isinstance(given, str) or (given.strip().isidentifier() and given.strip() != "n"):
        if not isinstance(given, str) or given not in choices:
            raise unknown(what, given, choices)
        return choices[given]
    try:
        return _from_formula(given)
    except InputError as error:
        raise InputError(
            f'The {what} must be a name such as "logsig", or a formula in n such as "n^2". {error}'
        ) from None


def _from_formula(text: str) -> Activation:
    # Here, so that a network with named activations does not load sympy.
    from nnd_widgets.symbolic import Function, display

    h = Function(text, ["n"])
    derived = h.derive()
    slope, bend = Function(derived.gradient[0], ["n"]), Function(derived.hessian[0], ["n"])

    def each(f: Function, v: Matrix) -> Matrix:
        if is_exact(v):
            return np.vectorize(lambda n: f(np.array([n])), otypes=[object])(v)
        return f.on_grid(v[..., None])

    return Activation(
        text,
        lambda v: each(h, v),
        lambda v, y: each(slope, v),
        lambda v, y: each(bend, v),
        keeps_fractions=not (h.inexact or slope.inexact),
        formulas=(display.latex(h.expr), display.latex(slope.expr)),
    )
