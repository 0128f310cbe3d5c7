"""A loss on a plane through its weights: a function of two variables, which can be drawn."""

from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nnd_widgets.errors import InputError, unknown
from nnd_widgets.networks.arrays import as_samples
from nnd_widgets.solvers import LeastSquares, Objective, Run, Samples
from nnd_widgets.solvers.arithmetic import Matrix, Vector


class Slice(Objective):
    """F(a, b) = loss(origin + a·axes[0] + b·axes[1]), where the axes are orthonormal.

    `path` holds the weights that the slice was made from, in its own two coordinates.
    """

    size = 2
    inexact = "a slice"

    def __init__(self, loss: Any, origin: Vector, axes: Matrix, variables: list[str]) -> None:
        self.loss, self.origin, self.axes, self.variables = loss, origin, axes, variables
        self.path = np.empty((0, 2))
        self.is_quadratic = loss.is_quadratic
        self._begin()
        self.sources["value"] = lambda x: loss(self.weights(x))
        self.sources["gradient"] = lambda x: axes @ loss.gradient(self.weights(x))
        self.sources["hessian_product"] = self._hessian_product
        self.estimated = set(loss.estimated)
        self.estimated.discard("hessian_product")  # so that the Hessian is made from two products
        if loss.samples:
            self.samples = Samples(loss.samples.count, self._part)

    def weights(self, points: ArrayLike) -> NDArray[np.float64]:
        """The full weights at a point of the plane, or at each of an array of points."""
        return self.origin + np.asarray(points, dtype=float) @ self.axes

    def project(self, path: Run | ArrayLike) -> NDArray[np.float64]:
        """The nearest points of the plane to a run's path, or to any full weights."""
        weights = np.asarray(path.path if isinstance(path, Run) else path, dtype=float)
        if weights.shape[-1:] != self.origin.shape:
            raise InputError(
                f"The path has shape {weights.shape}, but each of its rows must hold the "
                f"{len(self.origin)} weights of this loss."
            )
        return (weights - self.origin) @ self.axes.T

    def on_grid(self, points: ArrayLike) -> NDArray[np.float64]:
        """The values at an array of points, whose last axis holds the two coordinates."""
        points = np.asarray(points, dtype=float)
        flat = points.reshape(-1, 2)
        pieces = np.array_split(flat, min(1 + len(flat) * len(self.origin) // 10**6, len(flat)))
        values = [self.loss.on_grid(self.weights(piece)) for piece in pieces]
        return np.concatenate(values).reshape(points.shape[:-1])

    def __repr__(self) -> str:
        return f"<a slice along {' and '.join(self.variables)}>"

    def _begin(self) -> None:
        """Set up the base class, which for a sum of squares is another."""
        Objective.__init__(self, self)

    def _hessian_product(self, x: Vector, v: Vector) -> Vector:
        return self.axes @ self.loss.hessian_product(self.weights(x), v @ self.axes)

    def _part(self, rows: NDArray[np.intp]) -> "Slice":
        return type(self)(self.loss.part(rows), self.origin, self.axes, self.variables)


class SquaredSlice(Slice, LeastSquares):
    """A slice of a sum of squares is one too."""

    def _begin(self) -> None:
        LeastSquares.__init__(
            self,
            lambda x: self.loss.residuals(self.weights(x)),
            lambda x: self.loss.jacobian(self.weights(x)) @ self.axes.T,
        )


def weight_slice(loss: Objective, weights: ArrayLike, first: str | int, second: str | int) -> Slice:
    """The loss as two weights vary, by name or by index, while the others stay at `weights`.

    >>> import nnd_widgets as nnd
    >>> loss = nnd.Network([2, 1]).loss([[1, 0], [0, 1]], [3, 4])
    >>> F = weight_slice(loss, [0, 4, 0], "W1[1,1]", "b1[1]")
    >>> F.variables, F([3, 0]), F([2, 1])
    (['W1[1,1]', 'b1[1]'], 0.0, 1.0)
    """
    w = _objective(loss).point(weights).astype(float)
    names = list(getattr(loss, "variables", None) or (f"x{i + 1}" for i in range(len(w))))
    chosen = [_index(names, weight) for weight in (first, second)]
    if chosen[0] == chosen[1]:
        raise InputError(f"A slice needs two different weights, but both are {names[chosen[0]]}.")
    axes = np.zeros((2, len(w)))
    axes[[0, 1], chosen] = 1
    return _slice(loss, w - w[chosen] @ axes, axes, [names[i] for i in chosen], w[None])


def path_slice(loss: Objective, path: Run | ArrayLike) -> Slice:
    """The loss on the plane that lies closest to a path: that of its two principal components.

    The path leaves the plane, so the loss along it is not quite that beneath its shadow.

    >>> F = path_slice(Objective(lambda w: w @ w), [[0, 0, 1], [2, 0, 1], [4, 3, 1]])
    >>> F.on_grid(F.path).round(6)
    array([ 1.,  5., 26.])
    """
    points = as_samples(path.path if isinstance(path, Run) else path, "The path")
    _objective(loss).point(points[0])
    if min(points.shape) < 2 or (points == points[0]).all():
        raise InputError("A plane needs a path that moves, through two or more weights.")
    mean = points.mean(axis=0)
    axes = np.linalg.svd(points - mean, full_matrices=False).Vh[:2]
    # The SVD may give either sign. A path that starts at the lower left looks alike everywhere.
    axes = axes * np.where(axes @ (points[0] - mean) > 0, -1, 1)[:, None]
    return _slice(loss, mean, axes, ["u1", "u2"], points)


def _slice(loss: Objective, origin: Vector, axes: Matrix, names: list[str], path: Matrix) -> Slice:
    kind = SquaredSlice if isinstance(loss, LeastSquares) else Slice
    plane = kind(loss, origin, axes, names)
    plane.path = plane.project(path)
    return plane


def _objective(loss: Any) -> Objective:
    if not isinstance(loss, Objective):
        raise InputError(f"Give a loss first, such as net.loss(X, T), not {loss!r:.60}.")
    return loss


def _index(names: list[str], weight: Any) -> int:
    if isinstance(weight, Integral):
        if not -len(names) <= int(weight) < len(names):
            raise InputError(f"There is no weight {weight}: there are {len(names)}, from 0.")
        return int(weight) % len(names)
    name = str(weight).replace(" ", "")
    if name not in names:
        raise unknown("weight", weight, names)
    return names.index(name)
