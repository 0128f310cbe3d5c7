"""The first-order methods, against steps worked by hand and against the theory on quadratics."""

from fractions import Fraction as Q

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import expm

import nnd_widgets as nnd
from nnd_widgets.solvers import diminishing, power_method, safe_rate

SQUARE = nnd.Objective(lambda x: x @ x, lambda x: 2 * x, lambda x: [[2]])
seeds = st.integers(0, 10**6)


def quadratic(eigenvalues, seed=0):
    axes = np.linalg.qr(np.random.default_rng(seed).normal(size=(len(eigenvalues),) * 2)).Q
    A = axes * eigenvalues @ axes.T
    return nnd.Objective(lambda x: x @ A @ x / 2, lambda x: A @ x, lambda x: A), A


@pytest.mark.parametrize(
    ("method", "options", "path"),
    [
        ("momentum", {"rate": 0.1, "momentum": 0.5}, "1 4/5 27/50 151/500"),
        ("momentum", {"rate": 0.1, "momentum": 0.5, "nesterov": True}, "1 4/5 14/25 44/125"),
        ("momentum", {"rate": "1/k", "momentum": 0.5}, "1 -1 -1 -1/3"),
        ("bold_driver", {"rate": 1.5}, "1 1 -1/2 13/40"),
        ("bold_driver", {"rate": 0.1, "increment": 0.1}, "1 4/5 12/25 24/125"),
        # The third step overshoots to -11/16, and takes the momentum with it.
        ("bold_driver", {"rate": 0.25, "grow": 1, "momentum": 0.75}, "1 1/2 -1/8 -1/8 -3/32"),
        ("delta_delta", {"rate": 0.25, "gain": 0.1}, "1 1/2 1/20"),
        ("delta_bar_delta", {"rate": 0.25, "increment": 0.5}, "1 1/2 -1/4 -1/16"),
        ("delta_bar_delta", {"rate": 0.25, "increment": 0, "momentum": 0.25}, "1 1/2 1/8"),
        ("rprop", {"rate": 0.5}, "1 1/2 -1/10 1/5 1/20"),
        ("rprop", {"rate": 0.5, "min_rate": 0.4, "max_rate": 0.55}, "1 1/2 -1/20 7/20"),
        ("qrprop", {"rate": 0.5}, "1 1/2 -1/10 0"),
        ("quickprop", {"rate": 0.1}, "1 4/5 9/20 0"),
        ("gradient_flow", {"rate": 0.25}, "1 1/2 1/4"),
        ("gradient_flow", {"rate": 2, "scheme": "implicit_euler"}, "1 1/5 1/25"),
    ],
)
def test_steps_worked_by_hand(method, options, path):
    points = [Q(text) for text in path.split()]
    run = nnd.minimize(SQUARE, [1], method, exact=True, steps=len(points) - 1, **options)
    assert list(run.path[:, 0]) == points


def test_the_bold_driver_records_the_step_that_it_undoes():
    run = nnd.minimize(SQUARE, [1], "bold_driver", rate=1.5, steps=2)
    assert [notes["rejected"] for notes in run.notes] == [True, False]
    assert (run.rates.tolist(), run.directions[0].tolist()) == ([0, 0.75], [-3])


def test_delta_delta_lets_a_rate_turn_negative():
    run = nnd.minimize(SQUARE, [1], "delta_delta", rate=0.75, gain=1, steps=2)
    assert run.rates[:, 0].tolist() == [0.75, -1.25]
    assert run.values[2] > run.values[1]


def test_momentum_on_a_slope_multiplies_the_rate():  # Bishop 7.35
    f = nnd.Objective(lambda x: x[0], lambda x: [1])
    run = nnd.minimize(f, [0], "momentum", rate=0.1, momentum=0.8, steps=120)
    assert run.path[-1] - run.path[-2] == pytest.approx([-0.1 / (1 - 0.8)])


@given(st.floats(0.1, 0.8), st.floats(2, 50), seeds)
def test_momentum_is_stable_up_to_its_limit(mu, top, seed):
    f, _ = quadratic([1, top], seed)
    limit = 2 * (1 + mu) / top
    below, above = (
        nnd.minimize(f, [1, 2], "momentum", rate=share * limit, momentum=mu, steps=150)
        for share in (0.9, 1.1)
    )
    assert below.value < 1e-3 * below.values[0]
    assert above.value > above.values[0]


@given(st.floats(0.1, 100), st.floats(0.4, 1.9), st.floats(1, 9))
def test_quickprop_is_exact_on_a_parabola(curvature, share, start):
    f, _ = quadratic([curvature])
    run = nnd.minimize(f, [start], "quickprop", rate=share / curvature, steps=2)
    assert run.x == pytest.approx([0], abs=1e-8)


def test_quickprop_goes_downhill_where_its_parabola_has_a_top():
    f = nnd.Objective(lambda x: np.cos(x[0]), lambda x: -np.sin(x))
    run = nnd.minimize(f, [0.1], "quickprop", rate=0.1)
    assert run.x == pytest.approx([np.pi])


@given(st.floats(1e-3, 1e3), st.sampled_from(["rmsprop", "adam", "rprop"]), seeds)
def test_steps_that_ignore_the_size_of_the_error(factor, method, seed):
    options = {} if method == "rprop" else {"epsilon": 0}
    paths = [
        nnd.minimize(quadratic([c, 7 * c], seed)[0], [1, 2], method, steps=8, **options).path
        for c in (1, factor)
    ]
    assert paths[0] == pytest.approx(paths[1])


def test_rmsprop_by_hand():
    run = nnd.minimize(SQUARE, [1], "rmsprop", rate=0.25, forgetting=0.75, epsilon=0, steps=2)
    assert run.path[:, 0] == pytest.approx([1, 0.5, 0.25])  # the mean square is 1 both times


def test_adam_by_hand():
    options = {"rate": 0.5, "momentum": 0.5, "forgetting": 0.5, "epsilon": 0}
    run = nnd.minimize(SQUARE, [1], "adam", steps=2, **options)
    assert run.path[:, 0] == pytest.approx([1, 0.5, 0.5 - 0.5 * (4 / 3) / np.sqrt(2)])


@pytest.mark.parametrize("scheme", ["forward_euler", "implicit_euler"])
def test_short_steps_follow_the_flow(scheme):
    f, A = quadratic([1, 3])
    run = nnd.minimize(f, [1, 2], "gradient_flow", rate=0.002, scheme=scheme, steps=250)
    assert run.notes[-1]["time"] == pytest.approx(0.5)
    assert run.x == pytest.approx(expm(-0.5 * A) @ [1, 2], abs=2e-3)


def test_only_the_implicit_step_survives_a_stiff_problem():
    f, _ = quadratic([1, 1e4])
    assert nnd.minimize(f, [1, 2], "gradient_flow", rate=1).status == "diverged"
    run = nnd.minimize(f, [1, 2], "gradient_flow", rate=1, scheme="implicit_euler")
    assert run.status == "converged"


def test_the_implicit_step_does_not_climb_to_a_maximum():
    f = nnd.Objective(lambda x: np.cos(x[0]), lambda x: -np.sin(x), lambda x: -np.cos(x))
    run = nnd.minimize(f, [0.1], "gradient_flow", rate=3, scheme="implicit_euler")
    assert run.value == pytest.approx(-1)
    assert run.rates[0] < 1


@given(st.sampled_from([10, -10]), seeds)
def test_the_power_method_needs_only_products(largest, seed):
    _, A = quadratic([1, 2, 5, largest], seed)
    f = nnd.Objective(
        lambda x: x @ A @ x / 2,
        hessian=lambda x: pytest.fail("it built the Hessian"),
        hessian_product=lambda x, v: A @ v,
    )
    eigenvalue, v = power_method(f, np.ones(4), tol=1e-12)
    assert eigenvalue == pytest.approx(largest)
    assert A @ v == pytest.approx(largest * v, abs=1e-3)
    assert safe_rate(f, np.ones(4)) == pytest.approx(0.1, rel=0.05)


def test_the_safe_rate_is_not_fooled_by_an_inflection():
    f = nnd.Objective(lambda x: np.sin(x[0]), np.cos, lambda x: -np.sin(x))
    assert 0.5 < safe_rate(f, [1e-9]) < 3


def test_a_diminishing_schedule():
    run = nnd.minimize(
        SQUARE, [1], "momentum", rate=diminishing(0.2, 1, delay=2), momentum=0, steps=5
    )
    assert run.rates == pytest.approx([0.2, 0.2, 0.2, 1 / 6, 1 / 7])


@pytest.mark.parametrize(
    ("method", "values", "gradients"),
    [
        *[(name, 0, 10) for name in ["momentum", "delta_delta", "delta_bar_delta", "rprop"]],
        *[(name, 0, 10) for name in ["quickprop", "qrprop", "rmsprop", "adam", "gradient_flow"]],
        ("bold_driver", 11, 10),
    ],
)
def test_a_step_costs_one_gradient(method, values, gradients):
    run = nnd.minimize(quadratic([1, 3])[0], [1, 2], method, rate=0.01, steps=10)
    assert vars(run.evaluations) == {
        "value": values,
        "gradient": gradients,
        "hessian": 0,
        "hessian_product": 0,
    }


def test_text_is_not_taken_for_true():
    with pytest.raises(nnd.InputError, match="nesterov must be True or False"):
        nnd.minimize(SQUARE, [1], "momentum", nesterov="no")
