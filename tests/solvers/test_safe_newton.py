"""Damped, diagonal and trust-region Newton."""

from fractions import Fraction as Q

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

import nnd_widgets as nnd
from nnd_widgets.solvers import trust_step

ROSENBROCK = nnd.Objective(optimize.rosen, optimize.rosen_der, optimize.rosen_hess)
TWO_WELLS = nnd.Objective(
    lambda x: (x[0] ** 2 - 1) ** 2 + x[1] ** 2,
    lambda x: [4 * x[0] * (x[0] ** 2 - 1), 2 * x[1]],
    lambda x: [[12 * x[0] ** 2 - 4, 0], [0, 2]],
)


def model(A, g):
    A, g = np.array(A), np.array(g)
    return nnd.Objective(lambda x: g @ x + x @ A @ x / 2, lambda x: g + A @ x, lambda x: A)


@given(st.integers(0, 10**6), st.integers(1, 6), st.floats(1e-3, 1e3))
def test_the_trust_step_is_the_models_global_minimum(seed, n, radius):
    """The conditions of Moré and Sorensen, which are necessary and sufficient."""
    random = np.random.default_rng(seed)
    B, g = random.normal(size=(n, n)), random.normal(size=n)
    A = B + B.T + random.uniform(0, 4) * np.eye(n)
    trial = trust_step(model(A, g), np.zeros(n), radius=radius)
    damped, length = A + trial.damping * np.eye(n), np.linalg.norm(trial.step)
    assert damped @ trial.step == pytest.approx(-g, abs=1e-8)
    assert np.linalg.eigvalsh(damped)[0] > -1e-10
    assert length == pytest.approx(radius) if trial.damping else length <= radius
    assert trial.ratio == pytest.approx(1)


def test_with_no_slope_along_the_downward_axis_it_still_goes_to_the_edge():
    trial = trust_step(model([[-1, 0], [0, 2]], [0, 9]), [0, 0], radius=5)
    assert np.abs(trial.step) == pytest.approx([4, 3])
    assert trial.damping == pytest.approx(1)


def test_damping_bends_the_step_from_newtons_to_the_gradients():  # Bishop 7.93
    x = np.array([-1.2, 1])
    g, A = optimize.rosen_der(x), optimize.rosen_hess(x)
    assert trust_step(ROSENBROCK, x, damping=1e9).step * 1e9 == pytest.approx(-g, rel=1e-5)
    trial = trust_step(ROSENBROCK, x, damping=0)
    assert trial.step == pytest.approx(-np.linalg.solve(A, g))
    assert trial.predicted == pytest.approx(g @ np.linalg.solve(A, g) / 2)
    assert trial.actual == pytest.approx(optimize.rosen(x) - optimize.rosen(x + trial.step))


@pytest.mark.parametrize(
    "options", [{}, {"radius": 1, "damping": 1}, {"radius": 0}, {"damping": -1}]
)
def test_a_trust_step_needs_one_sound_limit(options):
    with pytest.raises(nnd.InputError, match=r"radius|damping"):
        trust_step(ROSENBROCK, [0, 0], **options)


@pytest.mark.parametrize("method", ["damped_newton", "diagonal_newton", "trust_region"])
def test_they_avoid_the_saddle_that_newton_finds(method):
    assert "saddle" in nnd.minimize(TWO_WELLS, [0.1, 1], "newton").message
    run = nnd.minimize(TWO_WELLS, [0.1, 1], method)
    assert run.x == pytest.approx([1, 0], abs=1e-7)
    assert (np.diff(run.values) <= 0).all()


def test_damped_newton_by_hand():
    f = model([[2, 1], [1, 2]], [4, 0])
    run = nnd.minimize(f, [0, 0], "damped_newton", damping=1, search=None, steps=1, exact=True)
    assert list(run.x) == [Q(-3, 2), Q(1, 2)]


def test_damping_is_added_only_where_it_is_needed():
    run = nnd.minimize(TWO_WELLS, [0.1, 1], "damped_newton")
    assert run.notes[0]["damping"] > 3.88
    assert (run.notes[-1]["damping"], run.rates[-1]) == (0, 1)


def test_diagonal_newton_by_hand():  # Bishop 7.94
    f = model([[-3, 1], [1, 7]], [2, 4])
    run = nnd.minimize(f, [0, 0], "diagonal_newton", damping=1, search=None, steps=1, exact=True)
    assert list(run.x) == [Q(-1, 2), Q(-1, 2)]


def test_a_rejected_step_is_recorded_and_costs_one_value():
    run = nnd.minimize(ROSENBROCK, [-1.2, 1], "trust_region", radius=1)
    rejected = [k for k, notes in enumerate(run.notes) if notes["rejected"]]
    assert rejected
    for k in rejected:
        assert (run.path[k + 1] == run.path[k]).all()
        assert optimize.rosen(run.path[k] + run.directions[k]) > run.values[k]
        assert run.notes[k + 1]["radius"] < run.notes[k]["radius"]
    assert run.evaluations.value == run.steps + 1
    assert run.evaluations.hessian == run.steps - len(rejected)


@pytest.mark.parametrize("method", ["damped_newton", "trust_region"])
def test_they_need_about_as_few_hessians_as_scipy(method):
    start = [-1.2, 1]
    derivatives = {"jac": optimize.rosen_der, "hess": optimize.rosen_hess}
    peer = optimize.minimize(optimize.rosen, start, method="trust-exact", tol=1e-8, **derivatives)
    run = nnd.minimize(ROSENBROCK, start, method)
    assert run.x == pytest.approx(peer.x)
    assert run.evaluations.hessian <= peer.nhev


def test_a_minimum_far_beyond_the_first_radius():
    f = nnd.Objective(lambda x: (x[0] - 1e20) ** 2, lambda x: 2 * (x - 1e20), lambda x: 2)
    assert nnd.minimize(f, [0], "trust_region").x == pytest.approx([1e20])
