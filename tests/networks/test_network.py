"""The network itself, slices of its loss, and the ready-made examples."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import nnd_widgets as nnd
from nnd_widgets import InputError, Network
from nnd_widgets.networks import examples, path_slice, weight_slice
from nnd_widgets.solvers import check_derivatives

NET = Network([2, 3, 1])
RECOVERY = examples.logistic_network()


def test_initial_weights_are_seeded_and_scale_with_fan_in():
    net = Network([399, 24, 300], seed=3)
    assert [W.std() for W, _ in net.unpack()] == pytest.approx([1 / 20, 1 / 5], rel=0.03)
    assert net.weights.tolist() == Network([399, 24, 300], seed=3).weights.tolist()
    assert not np.isin(net.weights, net.initial_weights(4)).any()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Network([3]), "size of each layer"),
        (lambda: Network([3, 0, 1]), "whole number of 1 or more"),
        (lambda: Network([10**5, 10**5]), "limit"),
        (lambda: Network([1, 2, 1], "tnah"), "Did you mean 'tanh'"),
        (lambda: Network([1, 2, 1], output="softmax"), "logistic"),
        (lambda: NET.predict(np.ones((2, 5))), r"\(2, 5\).*\(samples, 2\).*transpose"),
        (lambda: NET.predict([1, 2], [1, 2]), "2 weights.*13"),
        (lambda: NET.loss(np.ones((4, 2)), np.ones((4, 3))), r"\(4, 3\).*\(4, 1\)"),
        (lambda: NET.loss([1, 2], [1], decay=-1), "decay"),
        (lambda: Network([1, 2], output="softmax").loss([1], [1, 1], "cross_entropy"), "add up"),
        (lambda: weight_slice(RECOVERY.loss, RECOVERY.truth, 0, "W1[1, 1]"), "two different"),
        (lambda: weight_slice(RECOVERY.loss, RECOVERY.truth, 0, "W3[1,1]"), "no weight"),
        (lambda: path_slice(RECOVERY.loss, [RECOVERY.truth] * 3), "a path that moves"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def by_hand(w11, w2):
    """The 1-2-1 network's outputs, with two of its weights free."""
    p, logistic = np.linspace(-2, 2, 41), lambda v: 1 / (1 + np.exp(-v))
    return logistic(w2 * logistic(w11 * p - 5) + logistic(10 * p + 5) - 1)


def test_a_slice_along_two_weights():
    F = weight_slice(RECOVERY.loss, RECOVERY.truth, "W1[1,1]", "W2[1,1]")
    grid = np.stack(np.meshgrid([-5, 0, 15], [-5, 2]), axis=-1)
    expected = [[np.sum((by_hand(*w) - by_hand(10, 1)) ** 2) for w in row] for row in grid]
    assert_allclose(F.on_grid(grid), expected)
    assert check_derivatives(F, [3, 2])
    assert_allclose(F.hessian([3, 2]), RECOVERY.loss.hessian(F.weights([3, 2]))[::4, ::4])
    assert F.part(range(20))([3, 2]) + F.part(range(20, 41))([3, 2]) == pytest.approx(F([3, 2]))
    assert_allclose(nnd.minimize(F, [5, 2], "levenberg_marquardt").x, [10, 1], rtol=1e-4)


def test_the_plane_of_a_flat_path_holds_it():
    random = np.random.default_rng(0)
    path = RECOVERY.start + random.normal(size=(9, 2)) @ random.normal(size=(2, 7))
    F = path_slice(RECOVERY.loss, path)
    assert_allclose(F.weights(F.project(path)), path)
    assert_allclose(F.on_grid(F.path), [RECOVERY.loss(w) for w in path])
    assert F.path[:, 0].var() > F.path[:, 1].var()
    assert (F.path[0] < 0).all()


def test_a_slice_of_cross_entropy_is_no_sum_of_squares():
    loss = Network([1, 1], output="logistic").loss([1], [1], "cross_entropy")
    F = weight_slice(loss, [0, 0], 0, 1)
    assert not isinstance(F, nnd.LeastSquares)
    assert F([1, -1]) == pytest.approx(np.log(2))


@pytest.mark.parametrize("name", ["line", "exponentials", "arma", "single_layer", "adaline"])
def test_each_example_gives_back_its_truth(name):
    for options, error in [({"noise": 0}, 1e-6), ({}, 0.3)]:
        example = getattr(examples, name)(**options)
        run = nnd.minimize(example.loss, example.start, "levenberg_marquardt")
        assert_allclose(run.x, example.truth, atol=error)
    assert check_derivatives(example.loss, example.start)
    assert_allclose(example.loss.on_grid([[example.start]]), [[example.loss(example.start)]])


def test_the_examples_follow_their_titles():
    assert examples.exponentials().predict([2], [1, -1]) == pytest.approx(np.e**2 + np.e**-2)
    system = examples.arma(noise=0)
    u, y = system.X[:, 0], system.T[:, 0]
    assert_allclose(y[2:] - 1.2 * y[1:-1] + 0.6 * y[:-2], u[2:] + u[1:-1] / 2 + u[:-2] / 4)
    assert examples.line().with_samples([0, 1], [1, 4]).loss([2, 1]) == 1


def test_the_logistic_network_is_recovered_from_its_own_start():
    assert_allclose(RECOVERY.T[:, 0], by_hand(10, 1))
    run = nnd.minimize(RECOVERY.loss, RECOVERY.start, "levenberg_marquardt")
    assert_allclose(np.sort(np.abs(run.x[:6])), [1, 1, 5, 5, 10, 10], rtol=1e-3)


def test_only_forgetting_tracks_the_drifting_system():
    system = examples.drifting_system()

    def miss(forgetting):
        run = nnd.minimize(system.loss, system.start, "rls", forgetting=forgetting, steps=1)
        return np.abs(run.x - system.truth[-1]).max()

    assert miss(0.9) < 0.3 < 0.8 < miss(1)
