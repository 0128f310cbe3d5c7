"""A bug to find in backpropagation."""

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import conventions
from nnd_widgets.checking import Case, Code, Mistake, Part
from nnd_widgets.networks import Network
from nnd_widgets.solvers.arithmetic import Matrix, Vector

NOTEBOOK = "12-training-a-network"


def hidden_gradient(W1: Matrix, b1: Vector, w2: Vector, b2: float, a: Vector, t: float) -> Matrix:
    """The derivative of one sample's loss by each entry of W1."""
    y = np.tanh(W1 @ a + b1)
    delta2 = 2 * (w2 @ y + b2 - t)
    delta1 = (1 - y**2) * w2 * delta2
    return np.outer(delta1, a)


def _faulty(W1: Matrix, b1: Vector, w2: Vector, b2: float, a: Vector, t: float) -> Matrix:
    """The derivative of one sample's loss by each entry of W1."""
    y = np.tanh(W1 @ a + b1)
    delta2 = 2 * (w2 @ y + b2 - t)
    delta1 = (1 - np.tanh(y) ** 2) * w2 * delta2
    return np.outer(delta1, a)


def _by_network(W1: Matrix, b1: Vector, w2: Vector, b2: float, a: Vector, t: float) -> Matrix:
    loss = Network([len(a), len(b1), 1], "tanh").loss([a], [t])
    return loss.gradient([*W1.ravel(), *b1, *w2, b2])[: W1.size].reshape(W1.shape)


def _logistic_slope(W1: Matrix, b1: Vector, w2: Vector, b2: float, a: Vector, t: float) -> Matrix:
    y = np.tanh(W1 @ a + b1)
    return _by_network(W1, b1, w2, b2, a, t) * (y / (1 + y))[:, None]


def _case(inputs: int, units: int) -> Case:
    ((W1, b1), (W2, b2)) = Network([inputs, units, 1]).unpack(
        np.sin(np.arange((inputs + 2) * units + 1) + 1.0)
    )
    arguments = [W1, b1, W2[0], b2[0], np.linspace(-1, 1.5, inputs), 2.0]
    return Case(f"on a {inputs}-{units}-1 network", arguments)


def build() -> Exercise:
    mend = Part(
        "mend",
        "Find the fault, and fix it.",
        Code(hidden_gradient, [_case(2, 2), _case(2, 3), _case(4, 3)], starter=_faulty),
        _by_network,
        [
            Mistake("wrong-activation", _logistic_slope, "That is the logistic function's slope."),
            conventions.halved_loss(lambda *given: _by_network(*given) / 2),
        ],
        ["Of what is the slope of tanh a function: of the unit's sum, or of its output?"],
        r"The slope is $1 - \tanh^2 v = 1 - y^2$, and the code took tanh of $y$ again. Every sign "
        "was right, so the network still learnt, but a saturated unit seemed to have a slope.",
    )
    introduction = (
        "This network has a tanh hidden layer and one linear output, and `a` and `t` are a "
        "sample's input and target. The loss is the squared error, with no half in front. Trained "
        "by this gradient, it does go down. But a check by finite differences fails, the more so "
        "when the weights are large."
    )
    return Exercise("Find the bug", introduction, [mend])
