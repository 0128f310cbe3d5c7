"""Bishop's hybrid (7.3): the linear output layer is solved for, and a method finds the rest."""

import numpy as np
from numpy.typing import ArrayLike

from nnd_widgets.errors import InputError
from nnd_widgets.networks.loss import Loss, SquaredLoss
from nnd_widgets.solvers.arithmetic import Matrix, Vector
from nnd_widgets.solvers.objective import LeastSquares


class Hybrid(LeastSquares):
    """A loss as a function of the hidden weights alone, the output layer being the best for them.

    The hidden weights are the first `size` of the network's, and `weights` adds the others.

    >>> import nnd_widgets as nnd
    >>> net, X = nnd.Network([1, 2, 1], "tanh"), np.linspace(-2, 2, 9)
    >>> loss = net.loss(X, X**2)
    >>> reduced = Hybrid(loss)
    >>> weights = reduced.weights(net.weights[: reduced.size])
    >>> reduced.size, np.allclose(loss.gradient(weights)[4:], 0)
    (4, True)
    """

    inexact = "a network"
    size: int

    def __init__(self, loss: Loss) -> None:
        if not isinstance(loss, SquaredLoss) or loss.fit.h.name != "linear":
            raise InputError(
                'The hybrid needs the squared error of a network with output="linear", '
                "since only then can the output layer be solved for."
            )
        self.loss, sizes = loss, loss.fit.network.sizes
        if len(sizes) == 2:
            raise InputError(
                "With no hidden layer, the hybrid leaves a method nothing to do. "
                "Use gauss_newton, which solves this network in one step."
            )
        super().__init__(lambda x: loss.residuals(self.weights(x)), self._jacobian)
        self.size = loss.fit.network.size - (sizes[-2] + 1) * sizes[-1]
        self.variables = loss.variables[: self.size]
        # The error is level along every output weight, so their changes add nothing to its slope.
        self.sources["gradient"] = lambda x: loss.gradient(self.weights(x))[: self.size]
        self._latest = np.full(loss.fit.network.size, np.nan)

    def weights(self, x: ArrayLike) -> Vector:
        """All the network's weights, for the hidden weights x."""
        x = self.point(x)
        if not np.array_equal(x, self._latest[: self.size]):
            self._latest = np.concatenate([x, self._output_layer(x)])
        return self._latest.copy()

    def _output_layer(self, x: Vector) -> Vector:
        fit = self.loss.fit
        blank = np.zeros(fit.network.size - self.size)
        Z = np.hstack([ys[-2] for _, ys, _ in fit.forward(np.concatenate([x, blank]))[1]]).T
        if not np.isfinite(Z).all():
            return blank + np.nan
        units = Z.shape[1]
        ridge = np.sqrt(fit.decay) * np.eye(units, units + 1)
        A = np.vstack([np.column_stack([Z, np.ones(len(Z))]), ridge])
        T = np.vstack([fit.T, np.zeros((units, fit.T.shape[1]))])
        solution = np.linalg.lstsq(A, T)[0]  # by SVD, so units that repeat one another do no harm
        return np.concatenate([solution[:-1].T.ravel(), solution[-1]])

    def _jacobian(self, x: Vector) -> Matrix:
        """The residuals move with x itself, and with the output weights that follow it."""
        w, n = self.weights(x), self.size
        J = self.loss.jacobian(w)
        axes = np.eye(len(w) - n, len(w), n)
        mixed = np.array([self.loss.hessian_product(w, axis)[:n] for axis in axes])
        return J[:, :n] - np.linalg.pinv(J[:, n:]).T @ mixed / 2
