"""Contests between methods, beside steepest descent written out by hand."""

import numpy as np
import pytest

import nnd_widgets as nnd
from nnd_widgets import networks

X = np.linspace(-1, 1, 9)[:, None]
LINE = networks.Data(X, 2 * X + 1)
INPUTS = np.c_[X, np.ones(9)]
NET = nnd.Network([1, 1])
PLAIN = {"validation": None, "standardise": False}


def descend(seed, steps, rate):
    w = NET.initial_weights(seed)
    for _ in range(steps):
        w = w - rate * 2 * INPUTS.T @ (INPUTS @ w - LINE.T[:, 0])
    return INPUTS @ w - LINE.T[:, 0]


@pytest.fixture(scope="module")
def result():
    field = [("steepest_descent", {"rate": 0.01, "label": "slow"}), "gauss_newton"]
    return networks.contest(NET, LINE, field, budget=11, seeds=3, **PLAIN)


def test_only_the_steps_that_the_budget_pays_for_count(result):
    residuals = np.array([descend(seed, 4, 0.01) for seed in range(3)])  # 4 gradients cost 10
    assert np.allclose(result.loss("slow"), (residuals**2).mean(axis=1))
    assert np.allclose(result.error("slow", LINE), np.sqrt((residuals**2).mean(1) / LINE.T.var()))
    assert np.allclose(result.loss("slow", [0, 2.5])[0, 1], np.mean(descend(0, 1, 0.01) ** 2))


def test_all_share_their_starts_and_a_squared_jacobian_is_paid_for(result):
    assert np.array_equal(result.loss("slow", 0), result.loss("gauss_newton", 0))
    assert len(set(result.loss("slow", 0))) == 3
    assert result.costs["gauss_newton"][0][1] == 1 + 2.5 + NET.size / 2


def test_the_kept_network_is_the_best_on_validation():
    halfway = networks.Data(X, descend(0, 3, 0.01)[:, None] + LINE.T)
    field = {"steepest_descent": {"rate": 0.01}}
    found = networks.contest(NET, LINE, field, 50, 1, validation=halfway, standardise=False)
    assert found.error("steepest_descent", halfway) < 1e-12


def test_one_logistic_output_is_scored_on_two_classes_and_no_others():
    data = networks.Data(X, ["low"] * 4 + ["top"] * 5)
    found = networks.contest(nnd.Network([1, 1], output="logistic"), data, ["lbfgs"], 9, 1, **PLAIN)
    misses = found.networks("lbfgs")[0].predict(X) - (X >= 0)
    assert np.allclose(found.error("lbfgs", data), np.sqrt(np.mean(misses**2) / (4 / 9 * 5 / 9)))
    with pytest.raises(nnd.InputError, match="classes"):
        found.error("lbfgs", networks.Data(X, ["low"] * 4 + ["high"] * 5))


def test_the_figure_shows_the_median_and_each_seed(result):
    progress, errors = nnd.scenes.plot_contest(result, LINE).axes
    curve, dots = (
        next(line for line in axes.lines if line.get_gid() == "slow") for axes in (progress, errors)
    )
    assert np.isclose(curve.get_ydata()[-1], np.median(result.loss("slow")))
    assert np.allclose(dots.get_ydata(), result.error("slow", LINE))


def test_a_method_that_blows_up_keeps_its_start():
    found = networks.contest(NET, LINE, {"momentum": {"rate": 1e30}}, 50, 1, **PLAIN)
    assert np.allclose(found.loss("momentum"), np.mean(descend(0, 0, 0) ** 2))


def test_an_interrupt_gives_no_half_of_a_contest():
    def interrupt(run):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        networks.contest(NET, LINE, ["lbfgs"], stop=interrupt)


@pytest.mark.parametrize("bad", [{"budget": 0}, {"seeds": 0}, {"methods": []}, {"patince": 3}])
def test_bad_input_is_named(bad):
    with pytest.raises(nnd.InputError, match=next(iter(bad))):
        networks.contest(NET, LINE, **{"methods": ["lbfgs"], **bad})
