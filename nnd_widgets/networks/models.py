"""Models that are not networks, with a network's `names`, `predict` and `loss`."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nnd_widgets.errors import InputError
from nnd_widgets.networks.arrays import as_samples, require_same_rows
from nnd_widgets.solvers import LeastSquares, Samples
from nnd_widgets.solvers.arithmetic import Matrix, Vector


@dataclass(frozen=True)
class Model:
    """An output that is a sum of terms, each of which holds one weight.

    `terms(X, w, k)` gives their kth derivatives by those weights, with a row for each sample.
    """

    names: list[str]
    inputs: int
    terms: Callable[[Matrix, Matrix, int], Matrix]
    is_linear: bool = False

    def predict(self, X: ArrayLike, weights: ArrayLike) -> Matrix:
        """The outputs as a column, with a row for each row of X."""
        w = as_samples(weights, "The weights").ravel()
        if len(w) != len(self.names):
            raise InputError(f"There are {len(w)} weights, but the model has {len(self.names)}.")
        return self.terms(self._as_inputs(X), w, 0).sum(axis=1, keepdims=True)

    def loss(self, X: ArrayLike, T: ArrayLike) -> "ModelLoss":
        """The sum of squared errors, as a function of the weights."""
        inputs, targets = self._as_inputs(X), as_samples(T, "T").ravel()
        require_same_rows(X, T, len(inputs), len(targets))
        return ModelLoss(self, inputs, targets)

    def _as_inputs(self, X: ArrayLike) -> Matrix:
        inputs = as_samples(X, "X", self.inputs)
        if inputs.shape[1] != self.inputs:
            raise InputError(f"X has shape {np.shape(X)}, but needs (samples, {self.inputs}).")
        return inputs


class ModelLoss(LeastSquares):
    """What `Model.loss` gives: a sum of squares with an exact Hessian."""

    inexact = "measured data"

    def __init__(self, model: Model, X: Matrix, t: Vector) -> None:
        self.model, self.X, self.t = model, X, t
        samples = Samples(len(t), lambda rows: ModelLoss(model, X[rows], t[rows]))
        super().__init__(self._residuals, lambda w: model.terms(X, w, 1), samples=samples)
        self.size, self.variables = len(model.names), model.names
        self.is_quadratic = model.is_linear
        self.sources["hessian"] = self._hessian
        del self.sources["hessian_product"]
        self.estimated.clear()

    def on_grid(self, points: ArrayLike) -> NDArray[np.float64]:
        """The values at an array of points, whose last axis holds the weights."""
        stack = np.asarray(points, dtype=float)
        if stack.ndim > 2:  # a row of the grid at a time keeps the arrays small
            return np.array([self.on_grid(row) for row in stack])
        with np.errstate(all="ignore"):
            return np.square(self._residuals(stack[..., None, :])).sum(axis=-1)

    def __repr__(self) -> str:
        return f"<the squared error in {', '.join(self.variables)} on {len(self.t):,} samples>"

    def _residuals(self, w: Matrix) -> Matrix:
        return np.einsum("...j->...", self.model.terms(self.X, w, 0)) - self.t

    def _hessian(self, w: Vector) -> Matrix:
        J, bends = self.model.terms(self.X, w, 1), self.model.terms(self.X, w, 2)
        return 2 * (J.T @ J + np.diag(self._residuals(w) @ bends))


def linear(names: list[str]) -> Model:
    """y = Σ w_j x_j."""
    return Model(names, len(names), linear_terms, is_linear=True)


def linear_terms(X: Matrix, w: Matrix, k: int) -> Matrix:
    """The terms w_j x_j, whose first derivatives are x_j and whose second are 0."""
    return X * (w, 1, 0)[k]


def line_terms(x: Matrix, w: Matrix, k: int) -> Matrix:
    """The terms w x and b."""
    return linear_terms(np.column_stack([x, np.ones(len(x))]), w, k)


def exponential_terms(t: Matrix, x: Matrix, k: int) -> Matrix:
    """The terms exp(x_j t)."""
    return t**k * np.exp(t * x)
