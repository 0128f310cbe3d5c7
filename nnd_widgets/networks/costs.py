"""The two errors of an output layer, with their derivatives by its summed inputs v.

h is the layer's activation, y = h(v) its outputs and t their targets. `delta` is the derivative,
and `delta_change` is how that changes when v moves by dv.
"""

import numpy as np

from nnd_widgets.networks.activations import Activation
from nnd_widgets.solvers.arithmetic import Matrix, Number


class Squares:
    """The sum of (y - t)²."""

    @staticmethod
    def value(h: Activation, v: Matrix, y: Matrix, t: Matrix) -> Number:
        return np.square(y - t).sum(axis=(-2, -1))

    @staticmethod
    def delta(h: Activation, v: Matrix, y: Matrix, t: Matrix) -> Matrix:
        return h.times_slope(v, y, 2 * (y - t))

    @staticmethod
    def delta_change(h: Activation, v: Matrix, y: Matrix, t: Matrix, dv: Matrix) -> Matrix:
        dy = h.times_slope(v, y, dv)
        return 2 * (h.times_slope(v, y, dy) + h.times_bend(v, y, dv, y - t))


class CrossEntropy:
    """The sum of -t ln y, with -(1 - t) ln(1 - y) too for logistic outputs."""

    @staticmethod
    def value(h: Activation, v: Matrix, y: Matrix, t: Matrix) -> Number:
        # Worked from v, because ln y is lost once y rounds to 0.
        if h.name == "logistic":
            return (t * np.logaddexp(0, -v) + (1 - t) * np.logaddexp(0, v)).sum(axis=(-2, -1))
        # The likeliest class has y ≥ 1/classes, so its logarithm is safe and the rest follow.
        below_top = v.max(axis=-2, keepdims=True) - v
        return (t * (below_top - np.log(y.max(axis=-2, keepdims=True)))).sum(axis=(-2, -1))

    @staticmethod
    def delta(h: Activation, v: Matrix, y: Matrix, t: Matrix) -> Matrix:
        return y - t

    @staticmethod
    def delta_change(h: Activation, v: Matrix, y: Matrix, t: Matrix, dv: Matrix) -> Matrix:
        return h.times_slope(v, y, dv)


Cost = type[Squares] | type[CrossEntropy]
COSTS: dict[str, Cost] = {"squares": Squares, "cross_entropy": CrossEntropy}
