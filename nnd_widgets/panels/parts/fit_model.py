"""A typed formula as a curve to fit."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nnd_widgets.errors import InputError
from nnd_widgets.solvers import LeastSquares
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.symbolic import Function
from nnd_widgets.symbolic.derivation import differentiate
from nnd_widgets.symbolic.function.compiling import Compiled

MOST_PARAMETERS = 8
_ADVICE = 'Write a formula in t and some parameters, such as "a exp(b t)".'


class FitModel:
    """A formula whose input is t, or x if it has no t. Its other variables are the parameters."""

    def __init__(self, formula: Any) -> None:
        if callable(formula) and not hasattr(formula, "expr"):
            raise InputError(f"The model cannot be a Python function. {_ADVICE}")
        function = formula if isinstance(formula, Function) else Function(formula)
        symbols = dict(zip(function.variables, function.symbols, strict=True))
        self.text = function.text
        self.input = "t" if "t" in symbols else "x"
        self.names = [name for name in symbols if name != self.input]
        if self.input not in symbols or not self.names:
            raise InputError(f"The model needs both an input and a parameter. {_ADVICE}")
        if len(self.names) > MOST_PARAMETERS:
            raise InputError(
                f"The model has {len(self.names)} parameters, and the panel takes "
                f"{MOST_PARAMETERS} at most. Fit it with nnd.LeastSquares and nnd.minimize."
            )
        order = [symbols[name] for name in (*self.names, self.input)]
        slopes = [differentiate(function.expr, symbol) for symbol in order[:-1]]
        self._heights = Compiled([function.expr], order, ())
        self._slopes = Compiled(slopes, order, (len(slopes),))

    def heights(self, parameters: ArrayLike, t: Floats) -> Floats:
        """The curve at each t, for one vector of parameters or for an array of them."""
        return self._heights.on_grid(_side_by_side(parameters, t))

    def slopes(self, parameters: ArrayLike, t: Floats) -> Floats:
        """The derivative of each height (a row) by each parameter (a column)."""
        return self._slopes.on_grid(_side_by_side(parameters, t))


def _side_by_side(parameters: ArrayLike, t: Floats) -> Floats:
    """Each vector of parameters, with each t after it."""
    x = np.asarray(parameters, dtype=float)
    points = np.empty((*x.shape[:-1], len(t), x.shape[-1] + 1))
    points[..., :-1] = x[..., None, :]
    points[..., -1] = t
    return points


class FitError(LeastSquares):
    """The sum of a model's squared misses on the points (t, y)."""

    def __init__(self, model: FitModel, t: ArrayLike, y: ArrayLike) -> None:
        self.model, self.t, self.y = model, np.array(t), np.array(y)
        super().__init__(self._misses, lambda x: model.slopes(x, self.t))
        self.size, self.variables = len(model.names), model.names

    def on_grid(self, points: ArrayLike) -> Floats:
        """The values at an array of points, whose last axis holds the parameters."""
        with np.errstate(all="ignore"):
            return np.square(self._misses(points)).sum(axis=-1)

    def _misses(self, parameters: ArrayLike) -> Floats:
        return self.model.heights(parameters, self.t) - self.y
