"""A network's error on some samples, as an objective of its weights."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nnd_widgets.networks import passes
from nnd_widgets.networks.costs import Cost, Squares
from nnd_widgets.solvers.arithmetic import Matrix, Vector
from nnd_widgets.solvers.objective import LeastSquares, Objective, Samples

if TYPE_CHECKING:
    from nnd_widgets.networks.network import Network


class Fit:
    """Works out the error and its derivatives, a block of samples at a time.

    The latest forward pass is kept, so a value and a gradient at one point share it.
    """

    def __init__(self, network: "Network", X: Matrix, T: Matrix, cost: Cost, decay: float) -> None:
        self.network, self.X, self.T, self.cost, self.decay = network, X, T, cost, decay
        self.h = network.units[-1]
        self.blocks = passes.blocks(len(X), max(network.sizes))
        self.inputs = [X[rows].T.copy() for rows in self.blocks]
        self.targets = [T[rows].T.copy() for rows in self.blocks]
        self._key = b""
        self._layers: list[passes.Layer] = []
        self._done: list[Any] = [None] * len(self.blocks)

    def forward(self, w: Vector) -> tuple[list[passes.Layer], list[Any]]:
        """The layers, and for each block its summed inputs, outputs and targets."""
        key = w.tobytes()
        if key != self._key:
            self._key, self._layers = b"", self.network.layers_of(w.copy())
            # Each block takes over its forerunner's memory, which is far quicker than asking anew.
            for k, inputs in enumerate(self.inputs):
                self._done[k] = (*passes.forward(self._layers, inputs), self.targets[k])
            self._key = key
        return self._layers, self._done

    def value(self, w: Vector) -> float:
        error = sum(self.cost.value(self.h, vs[-1], ys[-1], t) for vs, ys, t in self.forward(w)[1])
        return float(error + self._penalty(w))

    def gradient(self, w: Vector) -> Vector:
        layers, done = self.forward(w)
        g = self._decay_curvature * w
        for vs, ys, t in done:
            deltas = passes.backward(layers, vs, ys, self.cost.delta(self.h, vs[-1], ys[-1], t))
            g += passes.by_weights(deltas, ys)
        return g

    def hessian_product(self, w: Vector, v: Vector) -> Vector:
        (layers, done), moves = self.forward(w), self.network.layers_of(v)
        parts = (passes.hessian_product(layers, moves, vs, ys, self.cost, t) for vs, ys, t in done)
        return sum(parts, self._decay_curvature * v)

    def hessian_diagonal(self, w: Vector) -> Vector:
        layers, done = self.forward(w)
        parts = (passes.hessian_diagonal(layers, vs, ys, self.cost, t) for vs, ys, t in done)
        return sum(parts, self._decay_curvature)

    def residuals(self, w: Vector) -> Vector:
        parts = [(ys[-1] - t).T.ravel() for _, ys, t in self.forward(w)[1]]
        if self.decay:
            parts.append(np.sqrt(self.decay) * w[self.network.decaying])
        return np.concatenate(parts)

    def jacobian(self, w: Vector) -> Matrix:
        layers, done = self.forward(w)
        decaying = np.flatnonzero(self.network.decaying) if self.decay else np.arange(0)
        transposed = np.zeros((len(w), self.T.size + len(decaying)))
        by_sample = transposed[:, : self.T.size].reshape(len(w), *self.T.shape)
        for rows, (vs, ys, _) in zip(self.blocks, done, strict=True):
            passes.fill_jacobian(layers, vs, ys, by_sample[:, rows])
        transposed[decaying, self.T.size + np.arange(len(decaying))] = np.sqrt(self.decay)
        return transposed.T

    def values(self, stack: Matrix) -> Vector:
        """The value for each row of weights, with many rows in each pass."""
        values = np.zeros(len(stack)) + self._penalty(stack)
        numbers_each = max(self.network.sizes[1:]) * self.targets[0].shape[1]
        for rows in passes.blocks(len(stack), numbers_each, least=1):
            layers = self.network.layers_of(stack[rows])
            for x, t in zip(self.inputs, self.targets, strict=True):
                vs, ys = passes.forward(layers, x)
                values[rows] += self.cost.value(self.h, vs[-1], ys[-1], t)
        return values

    def part(self, rows: NDArray[np.intp]) -> "Loss":
        X = self.X[rows]
        decay = self.decay * len(X) / len(self.X)  # so that the parts add up to the whole
        return Fit(self.network, X, self.T[rows], self.cost, decay).loss()

    def loss(self) -> "Loss":
        return SquaredLoss(self) if self.cost is Squares else Loss(self)

    @cached_property
    def _decay_curvature(self) -> Vector:
        return 2.0 * self.decay * self.network.decaying

    def _penalty(self, w: Matrix) -> Any:
        return (w * w) @ self._decay_curvature / 2 if self.decay else 0.0


class Loss(Objective):
    """What `Network.loss` gives: an objective with exact derivatives, whose parts are samples."""

    inexact = "a network"

    def __init__(self, fit: Fit) -> None:
        super().__init__(fit.value)
        self._adopt(fit, ["value", "gradient"])

    def _adopt(self, fit: Fit, sources: list[str]) -> None:
        self.fit, self.size = fit, fit.network.size
        self.samples = Samples(len(fit.X), fit.part)
        for name in [*sources, "hessian_product", "hessian_diagonal"]:
            self.sources[name] = getattr(fit, name)
        self.estimated.clear()

    @property
    def variables(self) -> list[str]:
        """The name of each weight."""
        return self.fit.network.names

    def hessian_diagonal(self, x: ArrayLike) -> Vector:
        """The second derivative by each weight, without building the Hessian."""
        return self.sources["hessian_diagonal"](self.point(x))

    def on_grid(self, points: ArrayLike) -> NDArray[np.float64]:
        """The values at an array of points, whose last axis holds the weights."""
        points = np.asarray(points, dtype=float)
        stack = points.reshape(-1, points.shape[-1])
        self.point(stack[0])
        with np.errstate(all="ignore"):
            return self.fit.values(stack).reshape(points.shape[:-1])

    def __repr__(self) -> str:
        return f"<the loss of {self.fit.network} on {len(self.fit.X):,} samples>"


class SquaredLoss(Loss, LeastSquares):
    """A sum of squares. Its residuals are y - t, sample by sample, and then those of decay."""

    def __init__(self, fit: Fit) -> None:
        LeastSquares.__init__(self, fit.residuals)
        self._adopt(fit, ["value", "gradient", "residuals", "jacobian"])
