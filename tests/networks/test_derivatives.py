"""A network's derivatives, against sympy on a small one and differences on a larger one."""

import tracemalloc

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

import nnd_widgets as nnd

FORMULAS = {
    "logistic": lambda v: 1 / (1 + sp.exp(-v)),
    "tanh": sp.tanh,
    "scaled_tanh": lambda v: sp.Float("1.716") * sp.tanh(2 * v / 3),
    "arctan": lambda v: 2 / sp.pi * sp.atan(v),
    "bipolar": lambda v: (1 - sp.exp(-v)) / (1 + sp.exp(-v)),
    "linear": lambda v: v,
    "relu": lambda v: sp.Piecewise((v, v > 0), (0, True)),
    "n/3 - sin(n)": lambda v: v / 3 - sp.sin(v),
}


def differences(function, w, h=1e-5):
    steps = h * np.eye(len(w))
    return np.array([(function(w + step) - function(w - step)) / (2 * h) for step in steps]).T


@pytest.mark.parametrize("activation", FORMULAS)
def test_small_network_against_sympy(activation):
    h, (x, t), w = FORMULAS[activation], sp.symbols("x t"), sp.symbols("w:7")
    residual = w[4] * h(w[0] * x + w[2]) + w[5] * h(w[1] * x + w[3]) + w[6] - t
    slopes = [residual.diff(weight) for weight in w]
    bends = [[slope.diff(weight) for weight in w] for slope in slopes]
    evaluate = sp.lambdify([w, x, t], [residual, slopes, bends], "math")
    X, T, at = [-1.0, 0.3, 2.0], [0.5, -0.2, 1.0], [0.7, -1.1, 0.2, 0.5, 1.3, -0.6, 0.1]
    samples = [evaluate(at, *sample) for sample in zip(X, T, strict=True)]
    r, J, second = map(np.array, zip(*samples, strict=True))
    hessian = 2 * (J.T @ J + np.tensordot(r, second, 1))

    loss = nnd.Network([1, 2, 1], activation).loss(X, T)
    assert isinstance(loss, nnd.LeastSquares)
    assert loss(at) == pytest.approx(r @ r, rel=1e-13)
    assert_allclose(loss.residuals(at), r, atol=1e-13)
    assert_allclose(loss.jacobian(at), J, atol=1e-13)
    assert_allclose(loss.gradient(at), 2 * r @ J, atol=1e-12)
    assert_allclose(loss.hessian(at), hessian, atol=1e-12)
    assert_allclose(loss.hessian_diagonal(at), np.diag(hessian), atol=1e-12)


def make(sizes, activation, output, error, samples=30, decay=0.3):
    random = np.random.default_rng(1)
    net = nnd.Network(sizes, activation, output, seed=2)
    X, T = random.normal(size=(samples, sizes[0])), random.dirichlet([1] * sizes[-1], samples)
    return net, net.loss(X, T, error, decay), X, T


CASES = [
    ([3, 4, 3, 2], ["n^2", "tansig"], "1/(2 + n^2)", "squares"),
    ([3, 4, 2], ["poslin", "logsig"], "linear", "cross_entropy"),
    *[([3, 4, 3, 2], name, name, "squares") for name in FORMULAS],
    ([3, 4, 2, 3, 3], "tanh", "softmax", "squares"),
    ([3, 4, 2, 3, 3], "arctan", "softmax", "cross_entropy"),
    ([3, 5, 2], "scaled_tanh", "logistic", "cross_entropy"),
    ([3, 2], "tanh", "logistic", "squares"),
]


@pytest.mark.parametrize("case", CASES, ids=str)
def test_larger_network_against_differences(case):
    net, loss, _, _ = make(*case)
    w = 2 * net.weights
    hessian = differences(loss.gradient, w)
    assert_allclose(loss.gradient(w), differences(loss, w), atol=1e-6)
    assert_allclose(loss.hessian_product(w, w[::-1]), hessian @ w[::-1], atol=1e-5)
    assert_allclose(loss.hessian_diagonal(w), np.diag(hessian), atol=1e-5)
    assert_allclose(loss.on_grid([[w, -w]]), [[loss(w), loss(-w)]])
    if case[-1] == "squares":
        assert_allclose(loss.jacobian(w), differences(loss.residuals, w), atol=1e-7)
        assert np.sum(loss.residuals(w) ** 2) == pytest.approx(loss(w))
    else:
        assert not isinstance(loss, nnd.LeastSquares)


def test_values_are_the_stated_formulas():
    net, loss, X, T = make([3, 4, 3], "tanh", "softmax", "cross_entropy")
    (W1, b1), (W2, b2) = net.unpack()
    e = np.exp(np.tanh(X @ W1.T + b1) @ W2.T + b2)
    Y = e / e.sum(axis=1, keepdims=True)
    assert_allclose(net.predict(X), Y)
    penalty = 0.3 * (np.sum(W1**2) + np.sum(W2**2))
    assert loss(net.weights) == pytest.approx(-np.sum(T * np.log(Y)) + penalty)

    net, loss, X, T = make([3, 2], "tanh", "logistic", "cross_entropy", decay=0)
    Y = net.predict(X)
    assert loss(net.weights) == pytest.approx(-np.sum(T * np.log(Y) + (1 - T) * np.log(1 - Y)))


@pytest.mark.filterwarnings("error")
def test_cross_entropy_survives_saturated_outputs():
    logistic = nnd.Network([1, 1], output="logistic").loss([1], [1], "cross_entropy")
    softmax = nnd.Network([1, 2], output="softmax").loss([1], [[1, 0]], "cross_entropy")
    assert logistic([-5000, 0]) == softmax([-5000, 0, 0, 0]) == 5000


def test_parts_add_up_across_many_blocks():
    net, loss, X, T = make([3, 120, 2], "tanh", "linear", "squares", samples=1500)
    w = net.weights
    parts = [loss.part(rows) for rows in np.array_split(np.arange(1500), 7)]
    assert sum(part(w) for part in parts) == pytest.approx(loss(w))
    for name in ("gradient", "hessian_diagonal"):
        assert_allclose(sum(getattr(part, name)(w) for part in parts), getattr(loss, name)(w))
    assert_allclose(sum(part.hessian_product(w, w) for part in parts), loss.hessian_product(w, w))
    assert_allclose(2 * loss.residuals(w) @ loss.jacobian(w), loss.gradient(w))
    assert_allclose(loss.residuals(w)[: T.size], (net.predict(X) - T).ravel())


def test_a_gradient_never_builds_the_jacobian():
    net, loss, _, _ = make([30, 30, 1], "tanh", "linear", "squares", samples=4000)
    tracemalloc.start()
    loss.gradient(net.weights)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4000 * net.size * 8 / 10


def test_changing_arrays_in_place_does_not_mislead_the_loss():
    X, w = np.array([1.0, 2.0]), np.array([2.0, 0.0])
    loss = nnd.Network([1, 1]).loss(X, [3, 5])
    assert loss(w) == 2
    X[:], w[1] = 0, 1
    assert loss(w) == 0
