"""Hagan's transfer functions, and one step of backpropagation against numbers worked by hand."""

import math

import numpy as np
import pytest

import nnd_widgets as nnd
from nnd_widgets import networks


def written(vectors):
    return [[str(entry) for entry in vector] for vector in vectors]


def test_a_square_and_a_reciprocal_in_fractions():
    net = nnd.Network([1, 1, 1], "n^2", output="1/n").with_weights([1, -2, 1, 1])
    step = net.working(1, 1, rate=1)
    assert written(step.sensitivities) == [["-1/2"], ["1/4"]]
    assert written([step.weights]) == [["3/2", "-3/2", "3/4", "3/4"]]
    assert written([*step.net_inputs, *step.outputs]) == [["-1"], ["2"], ["1"], ["1/2"]]
    assert "s^1 = Ḟ^1(n^1) (W^2)ᵀ s^2 = [-2] [1] [1/4] = [-1/2]" in repr(step)
    assert net.weights.tolist() == [1, -2, 1, 1]


def test_logsig_units_in_decimals():
    W1, b1, W2, b2 = [-0.27, -0.41], [-0.48, -0.13], [0.09, -0.17], 0.48
    net = nnd.Network([1, 2, 1], "logsig", output="purelin").with_weights([*W1, *b1, *W2, b2])
    a1 = np.array([1 / (1 + math.exp(-w - b)) for w, b in zip(W1, b1, strict=True)])
    s2 = -2 * (1.7 - (a1 @ W2 + b2))
    s1 = a1 * (1 - a1) * W2 * s2
    step = net.working([1], [1.7], rate=0.1)
    assert not step.exact and r"\text{logsig}" in step.latex
    assert np.concatenate(step.sensitivities) == pytest.approx([*s1, s2])
    assert step.weights == pytest.approx(net.weights - 0.1 * np.array([*s1, *s1, *s2 * a1, s2]))


@pytest.mark.parametrize("last", ["softmax", "poslin", "n^3"])
def test_the_step_goes_against_the_gradient_by_differences(last):
    net = nnd.Network([2, 3, 2, 2], ["poslin", "n^2", last])
    net, p, t = net.with_weights((np.arange(net.size) % 5 - 1) / 4), [1, "1/3"], [1, 0]
    error = nnd.Objective(lambda w: np.sum((net.predict([[1, 1 / 3]], w) - t) ** 2))
    step = net.working(p, t, rate=0.5)
    assert step.exact == (last != "softmax")
    expected = net.weights - error.gradient(net.weights) / 2
    assert step.weights.astype(float) == pytest.approx(expected, rel=1e-6, abs=1e-8)


def test_his_names_train_as_ours_do():
    X = np.linspace(-2, 2, 12)
    nets = nnd.Network([1, 2, 1], "tansig", "purelin"), nnd.Network([1, 2, 1], "tanh", "linear")
    his, ours = (networks.train(n, networks.Data(X, 9 * X**2), hybrid=True, steps=3) for n in nets)
    assert (his.weights == ours.weights).all()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: nnd.Network([1, 1, 1], "logsg"), "Did you mean 'logsig'"),
        (lambda: nnd.Network([1, 1, 1], "x^2"), "formula in n"),
        (lambda: nnd.Network([1, 1, 1], ["n", "n", "n"]), "2 layers, but the list has 3"),
        (lambda: nnd.Network([1, 1, 1], ["n", "n^2"], "tanh"), "given twice"),
        (lambda: nnd.Network([2, 1]).working(1, 1), "input must be one sample of 2"),
        (lambda: nnd.Network([1, 9, 1]).working(1, 1), "up to 8 units"),
        (lambda: nnd.Network([1, 1], ["1/n"]).with_weights([1, 0]).working(0, 1), "at n = 0"),
        (lambda: nnd.Network([1, 1], ["sqrt(n)"]).with_weights([1, 0]).working(0, 1), "derivative"),
    ],
)
def test_what_is_refused(call, words):
    with pytest.raises(nnd.InputError, match=words):
        call()
