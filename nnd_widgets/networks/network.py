"""The multilayer network."""

import copy
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nnd_widgets.errors import InputError, unknown
from nnd_widgets.networks import passes
from nnd_widgets.networks.activations import HIDDEN, OUTPUT, Activation, read_activation
from nnd_widgets.networks.arrays import as_samples, require_same_rows
from nnd_widgets.networks.costs import COSTS
from nnd_widgets.networks.loss import Fit, Loss
from nnd_widgets.networks.working import Backpropagation, backpropagate
from nnd_widgets.solvers.arithmetic import Matrix, Vector, as_point
from nnd_widgets.solvers.options import Between
from nnd_widgets.writing import counted

MOST_WEIGHTS = 10**7


class Network:
    """Layers of units, each fed by all of the layer before. `sizes` starts with the inputs.

    `activation` is that of the hidden units: "logistic" (Hagan's "logsig"), "tanh" ("tansig"),
    "linear" ("purelin"), "relu" ("poslin"), "scaled_tanh", "arctan", "bipolar", or a formula in n.
    `output` is one of these, or "softmax". A list gives an activation for each hidden layer, or
    for every layer. `weights` is one flat vector: W1 row by row, then b1, W2, b2 and so on.

    >>> import nnd_widgets as nnd
    >>> net = nnd.Network([2, 3, 1], activation="tanh", seed=0)
    >>> X, T = [[0, 0], [0, 1], [1, 0], [1, 1]], [0, 1, 1, 0]
    >>> run = nnd.minimize(net.loss(X, T), net.weights, "conjugate_gradient")
    >>> np.allclose(net.predict(X, run.x)[:, 0], T, atol=1e-4)
    True
    """

    def __init__(
        self,
        sizes: Sequence[int],
        activation: str | Sequence[str] = "logistic",
        output: str = "linear",
        seed: int | None = 0,
    ) -> None:
        self.sizes = _as_sizes(sizes)
        self.size = sum((fan_in + 1) * units for fan_in, units in pairwise(self.sizes))
        if self.size > MOST_WEIGHTS:
            raise InputError(
                f"That network has {self.size:,} weights, and the limit is {MOST_WEIGHTS:,}. "
                "Use smaller layers."
            )
        self.activation, self.output = _by_layer(activation, output, len(self.sizes) - 1)
        if isinstance(self.activation, list):
            hidden = [read_activation("activation", name, HIDDEN) for name in self.activation]
        else:
            hidden = [read_activation("activation", activation, HIDDEN)] * (len(self.sizes) - 2)
        last = read_activation("kind of output", self.output, OUTPUT)
        self.units: list[Activation] = [*hidden, last]
        if self.output == "softmax" and self.sizes[-1] == 1:
            raise InputError('One softmax output is always 1. Use output="logistic".')
        self.weights = self.initial_weights(seed)

    def initial_weights(self, seed: int | None = 0) -> Vector:
        """Normal random weights with σ = 1/√fan-in, the bias counting as an input (Bishop 7.21).

        >>> round(float(Network([99, 200]).initial_weights(seed=1).std()), 2)
        0.1
        """
        random = generator(seed)
        draws = [
            random.normal(0, (fan_in + 1) ** -0.5, (fan_in + 1) * units)
            for fan_in, units in pairwise(self.sizes)
        ]
        return np.concatenate(draws)

    def with_weights(self, weights: ArrayLike) -> "Network":
        """A copy of this network that has other weights.

        >>> Network([1, 1]).with_weights([2, 1]).predict([0, 10])
        array([[ 1.],
               [21.]])
        """
        other = copy.copy(self)
        other.weights = self._as_weights(weights).copy()
        return other

    def unpack(self, weights: ArrayLike | None = None) -> list[tuple[Matrix, Vector]]:
        """The matrix W and the biases b of each layer. W has a row for each unit.

        >>> Network([2, 1]).unpack([3, 4, 5])
        [(array([[3., 4.]]), array([5.]))]
        """
        return [(W, b[:, 0]) for W, b, _ in self.layers_of(self._as_weights(weights).copy())]

    @cached_property
    def names(self) -> list[str]:
        """A name for each weight. W2[1,3] goes to unit 1 of layer 2, from unit 3 of layer 1.

        >>> Network([1, 2, 1]).names
        ['W1[1,1]', 'W1[2,1]', 'b1[1]', 'b1[2]', 'W2[1,1]', 'W2[1,2]', 'b2[1]']
        """
        names = []
        for q, (fan_in, units) in enumerate(pairwise(self.sizes), start=1):
            names += [f"W{q}[{j + 1},{i + 1}]" for j, i in np.ndindex(units, fan_in)]
            names += [f"b{q}[{j + 1}]" for j in range(units)]
        return names

    def predict(self, X: ArrayLike, weights: ArrayLike | None = None) -> Matrix:
        """The outputs, with a row for each row of X.

        >>> Network([2, 1], output="logistic").predict([[1, 1]], weights=[1, -1, 0])
        array([[0.5]])
        """
        layers, X = self.layers_of(self._as_weights(weights)), self._as_inputs(X)
        blocks = passes.blocks(len(X), max(self.sizes))
        return np.concatenate([passes.forward(layers, X[rows].T)[1][-1].T for rows in blocks])

    def loss(self, X: ArrayLike, T: ArrayLike, error: str = "squares", decay: float = 0) -> Loss:
        """The error on inputs X and targets T, summed over samples, as a function of the weights.

        `error` is "squares", which gives a `LeastSquares`, or "cross_entropy". Weight decay adds
        `decay` times the sum of the squared weights, biases apart.

        >>> loss = Network([1, 1]).loss([1, 2], [3, 5])
        >>> loss([2, 0]), loss.gradient([2, 0])
        (2.0, array([-6., -4.]))
        """
        if not isinstance(error, str) or error not in COSTS:
            raise unknown("error", error, COSTS)
        Between(0).check("decay", decay)
        inputs, targets = self._as_inputs(X), as_samples(T, "T", self.sizes[-1])
        require_same_rows(X, T, len(inputs), len(targets))
        if targets.shape[1] != self.sizes[-1]:
            is_one_column = targets.shape[1] == 1
            advice = " For labels, use Data(X, T, classes=True).T." if is_one_column else ""
            raise InputError(
                f"T has shape {np.shape(T)}, but {self} needs {(len(inputs), self.sizes[-1])}: "
                f"a row for each sample and a column for each output.{advice}"
            )
        if error == "cross_entropy":
            _require_probabilities(targets, self.units[-1].name)
        return Fit(self, inputs, targets, COSTS[error], float(decay)).loss()

    def working(self, p: ArrayLike, t: ArrayLike, rate: float = 0.1) -> Backpropagation:
        """One step of backpropagation on the input p and its target t, as Hagan writes it out.

        It is in fractions where it can be. The network keeps the weights that it has.

        >>> net = Network([1, 1, 1], "n^2", output="1/n").with_weights([1, -2, 1, 1])
        >>> [str(weight) for weight in net.working(1, 1, rate=1).weights]
        ['3/2', '-3/2', '3/4', '3/4']
        """
        return backpropagate(self, p, t, rate)

    def layers_of(self, w: Matrix) -> list[passes.Layer]:
        """Unchecked views of w as layers. Leading axes of w stand for a stack of networks."""
        layers, start, stack = [], 0, w.shape[:-1]
        for (fan_in, units), h in zip(pairwise(self.sizes), self.units, strict=True):
            biases = start + units * fan_in
            W = w[..., start:biases].reshape((*stack, units, fan_in))
            start = biases + units
            layers.append(passes.Layer(W, w[..., biases:start, None], h))
        return layers

    @cached_property
    def decaying(self) -> NDArray[np.bool_]:
        """True for each weight that is not a bias."""
        mask = np.zeros(self.size, dtype=bool)
        for layer in self.layers_of(mask):
            layer.W[:] = True
        return mask

    def __repr__(self) -> str:
        return f"Network({list(self.sizes)}, {self.activation!r}, output={self.output!r})"

    def __str__(self) -> str:
        return f"a {'-'.join(map(str, self.sizes))} network"

    def _as_weights(self, weights: ArrayLike | None) -> Vector:
        w = as_point(self.weights if weights is None else weights, "weights")
        if len(w) != self.size:
            raise InputError(f"There are {len(w)} weights, but {self} has {self.size}.")
        return w.astype(float, copy=False)

    def _as_inputs(self, X: ArrayLike) -> Matrix:
        inputs = as_samples(X, "X", self.sizes[0])
        if inputs.shape[1] != self.sizes[0]:
            turn = " Try its transpose, X.T." if len(inputs) == self.sizes[0] else ""
            raise InputError(
                f"X has shape {np.shape(X)}, but {self} needs (samples, {self.sizes[0]}): "
                f"a row for each sample and a column for each input.{turn}"
            )
        return inputs


def generator(seed: int | None) -> np.random.Generator:
    """Random numbers from a seed that a user gave."""
    if seed is not None:
        Between(0, whole=True).check("seed", seed)
    return np.random.default_rng(seed)


def _by_layer(activation: Any, output: str, layers: int) -> tuple[Any, str]:
    """The hidden layers' activations and the output's, which may come at the end of their list."""
    if not isinstance(activation, list | tuple):
        return activation, output
    if len(activation) == layers - 1:
        return list(activation), output
    if len(activation) != layers:
        raise InputError(
            f"This network has {counted(layers, 'layer')}, but the list has "
            f"{counted(len(activation), 'activation')}. Give one for each layer."
        )
    if output not in ("linear", activation[-1]):
        raise InputError(f"The output is given twice, as {activation[-1]!r} and as {output!r}.")
    return list(activation[:-1]), activation[-1]


def _as_sizes(sizes: Any) -> tuple[int, ...]:
    counts = list(sizes) if np.iterable(sizes) and not isinstance(sizes, str) else []
    if len(counts) < 2:
        raise InputError(
            "A network needs the number of its inputs and the size of each layer, "
            f"such as [4, 5, 1], not {sizes!r:.60}."
        )
    for count in counts:
        Between(1, whole=True).check("The size of a layer", count)
    return tuple(map(int, counts))


def _require_probabilities(T: Matrix, output: str) -> None:
    if output not in ("logistic", "softmax"):
        raise InputError(
            f"Cross-entropy needs outputs that are probabilities, and these are {output}. "
            'Build the network with output="softmax" or output="logistic".'
        )
    wrong = ((T < 0) | (T > 1)).any(axis=1)
    if output == "softmax":
        wrong |= np.abs(T.sum(axis=1) - 1) > 1e-6
    if wrong.any():
        row, total = wrong.argmax(), " and add up to 1" if output == "softmax" else ""
        raise InputError(
            f"For cross-entropy, a sample's targets must lie between 0 and 1{total}, "
            f"but row {row} of T is {T[row].tolist()!s:.60}."
        )
