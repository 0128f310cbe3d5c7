"""Small least-squares problems with known answers. The first five are Pattipati's kinds.

The samples are made up, from a seed: outputs of the true weights, plus normal noise whose
standard deviation is `noise`.

>>> fit = exponentials(samples=30, noise=0)
>>> len(fit.X), fit.loss(fit.truth)
(30, 0.0)
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nnd_widgets.networks import models
from nnd_widgets.networks.network import Network, generator
from nnd_widgets.networks.text import Shown
from nnd_widgets.solvers.arithmetic import Matrix, Vector
from nnd_widgets.solvers.options import Between
from nnd_widgets.writing import counted

__all__ = [
    "Example",
    "adaline",
    "arma",
    "drifting_system",
    "exponentials",
    "line",
    "logistic_network",
    "single_layer",
]


@dataclass(frozen=True, eq=False, repr=False)
class Example(Shown):
    """A model, samples X and T, a `start`, and the `truth`: the weights that made the samples.

    >>> example = line(noise=0)
    >>> example
    A straight line, y = w x + b
    20 samples. Weights: w, b
    >>> example.loss(example.truth), example.predict([0, 1], example.truth).tolist()
    (0.0, [[1.0], [3.0]])
    """

    title: str
    model: Network | models.Model
    X: Matrix
    T: Matrix
    start: Vector
    truth: Matrix

    @cached_property
    def loss(self) -> Any:
        """The sum of squared errors, a `LeastSquares`."""
        return self.model.loss(self.X, self.T)

    def predict(self, X: ArrayLike, weights: ArrayLike) -> Matrix:
        """The model's outputs, with a row for each row of X."""
        return self.model.predict(X, weights)

    def with_samples(self, X: ArrayLike, T: ArrayLike) -> "Example":
        """The same model on other samples."""
        self.model.loss(X, T)  # refuses samples that do not fit
        X, T = (np.array(table, dtype=float) for table in (X, T))
        return replace(self, X=X.reshape(-1, self.X.shape[1]), T=T.reshape(-1, self.T.shape[1]))

    def lines(self) -> list[str]:
        names = ", ".join(self.model.names)
        return [self.title, f"{counted(len(self.X), 'sample')}. Weights: {names}"]


def line(samples: int = 20, noise: float = 0.3, seed: int = 0) -> Example:
    """Fit a straight line. The loss is quadratic, so one Gauss-Newton step solves it.

    >>> line().truth
    array([2., 1.])
    """
    random = _random(samples, noise, seed)
    model = models.Model(["w", "b"], 1, models.line_terms, is_linear=True)
    X = np.linspace(0, 2, samples)[:, None]
    return _sampled("A straight line, y = w x + b", model, X, [2, 1], [-1, -1], noise, random)


def exponentials(samples: int = 20, noise: float = 0.02, seed: int = 0) -> Example:
    """Find two rates of decay from their sum. Swapping them gives a second minimum.

    >>> exponentials().truth
    array([-0.5, -3. ])
    """
    random = _random(samples, noise, seed)
    model = models.Model(["x1", "x2"], 1, models.exponential_terms)
    title, t = "A sum of exponentials, y = exp(x1 t) + exp(x2 t)", np.linspace(0, 4, samples)
    return _sampled(title, model, t[:, None], [-0.5, -3], [0, -1], noise, random)


def arma(samples: int = 200, noise: float = 0.1, seed: int = 0) -> Example:
    """Identify a system from its input u and output y. A row of X holds their recent values.

    The coefficient of y(k) is held at 1; were it free too, all zeros would fit perfectly.

    >>> arma().model.names
    ['α0', 'α1', 'α2', 'β1', 'β2']
    """
    random, truth = _random(samples, noise, seed), np.array([1, 0.5, 0.25, -1.2, 0.6])
    u, y = random.normal(size=samples + 2), random.normal(0, noise, samples + 2)
    X = np.empty((samples, 5))
    for k in range(2, samples + 2):
        X[k - 2] = u[k], u[k - 1], u[k - 2], -y[k - 1], -y[k - 2]
        y[k] += X[k - 2] @ truth
    title = "ARMA, y(k) + β1 y(k-1) + β2 y(k-2) = α0 u(k) + α1 u(k-1) + α2 u(k-2)"
    model = models.linear(["α0", "α1", "α2", "β1", "β2"])
    return Example(title, model, X, y[2:, None], np.zeros(5), truth)


def single_layer(samples: int = 100, noise: float = 0.05, seed: int = 0) -> Example:
    """One layer of two logistic units. Each unit's weights could be fitted apart from the other's.

    >>> single_layer().T.shape
    (100, 2)
    """
    random, model = _random(samples, noise, seed), Network([2, 2], output="logistic")
    X, truth = random.normal(size=(samples, 2)), [2, -1, 0.5, 1.5, 0.5, -1]
    return _sampled(
        "A single layer, y = logistic(W p + b)", model, X, truth, [0] * 6, noise, random
    )


def adaline(samples: int = 100, noise: float = 0.1, seed: int = 0) -> Example:
    """Widrow and Hoff's linear neuron. Its two inputs are correlated, so its bowl is a long one.

    >>> adaline().loss.is_quadratic
    True
    """
    random, model = _random(samples, noise, seed), models.linear(["w1", "w2"])
    X = random.normal(size=(samples, 2)) @ [[1, 0.8], [0, 0.6]]
    return _sampled("Adaline, y = w1 p1 + w2 p2", model, X, [1, -0.5], [-1, -1], noise, random)


def drifting_system(samples: int = 400, noise: float = 0.1, seed: int = 0) -> Example:
    """A linear system to track: w1 swings slowly, and w2 jumps half way through.

    `truth` has a row of weights for each sample.

    >>> drifting_system().truth[[0, -1], 1]
    array([ 1., -1.])
    """
    random, model = _random(samples, noise, seed), models.linear(["w1", "w2"])
    time = np.arange(samples) / samples
    truth = np.column_stack([np.sin(2 * np.pi * time), np.where(time < 0.5, 1.0, -1.0)])
    X = random.normal(size=(samples, 2))
    T = (X * truth).sum(axis=1, keepdims=True) + random.normal(0, noise, (samples, 1))
    return Example("A drifting system, y = w1(k) p1 + w2(k) p2", model, X, T, np.zeros(2), truth)


def logistic_network(samples: int = 41, noise: float = 0, seed: int = 1) -> Example:
    """Recover a 1-2-1 logistic network from its own outputs. Its slices show plateaus and valleys.

    The seed also picks the start. From some, such as that of seed 2, a method finds only one step.

    >>> logistic_network().truth
    array([10., 10., -5.,  5.,  1.,  1., -1.])
    """
    random, model = _random(samples, noise, seed), Network([1, 2, 1], "logistic", "logistic", seed)
    X, truth = np.linspace(-2, 2, samples)[:, None], [10, 10, -5, 5, 1, 1, -1]
    return _sampled("A 1-2-1 logistic network", model, X, truth, model.weights, noise, random)


def _random(samples: int, noise: float, seed: int) -> np.random.Generator:
    """Check the three arguments that every example takes, and start its random numbers."""
    Between(1, 10**6, "[]", whole=True).check("samples", samples)
    Between(0).check("noise", noise)
    return generator(seed)


def _sampled(
    title: str,
    model: Network | models.Model,
    X: Matrix,
    truth: ArrayLike,
    start: ArrayLike,
    noise: float,
    random: np.random.Generator,
) -> Example:
    Y = model.predict(X, truth)
    T = Y + random.normal(0, noise, Y.shape)
    return Example(title, model, X, T, np.array(start, dtype=float), np.array(truth, dtype=float))
