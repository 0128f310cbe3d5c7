"""Learning from one sample, or one block, at a time."""

from fractions import Fraction as Q

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nnd_widgets as nnd
from nnd_widgets.solvers import Samples, in_batches

seeds = st.integers(0, 10**6)
INCREMENTAL = ["incremental_gradient", "lms", "rls", "extended_kalman"]


def data(seed, noise=0.5, m=12):
    random = np.random.default_rng(seed)
    A = random.normal(size=(m, 3))
    return A, A @ [1, -2, 3] + noise * random.normal(size=m)


def fit(A, b, seen=None):
    """A linear fit with samples. It notes in `seen` each block that is asked for."""

    def part(rows):
        if seen is not None:
            seen.append(list(rows))
        return nnd.LeastSquares(lambda x: A[rows] @ x - b[rows], lambda x: A[rows])

    return nnd.LeastSquares(lambda x: A @ x - b, lambda x: A, samples=Samples(len(b), part))


def curve(noise=0):
    t = np.linspace(0, 2, 12)
    y = 2 * np.exp(-t) + noise * np.cos(9 * t)
    return nnd.LeastSquares(
        lambda w: w[0] * np.exp(w[1] * t) - y,
        lambda w: np.column_stack([np.exp(w[1] * t), w[0] * t * np.exp(w[1] * t)]),
    )


def one_pass(f, method, start=(0, 0, 0), **options):
    return nnd.minimize(f, start, method, steps=1, **options)


@given(seeds, st.sampled_from([1, 0.9, 0.6]), st.floats(0.1, 1e4))
def test_rls_is_weighted_ridge_regression_after_each_sample(seed, forgetting, covariance):
    A, b = data(seed)
    run = one_pass(fit(A, b), "rls", forgetting=forgetting, covariance=covariance, trace=True)
    assert run.notes[0]["weights"].shape == (12, 3)
    for m, x in enumerate(run.notes[0]["weights"], start=1):
        weighted = A[:m].T * forgetting ** np.arange(m)[::-1]
        ridge = forgetting**m / covariance * np.eye(3)
        assert x == pytest.approx(np.linalg.solve(weighted @ A[:m] + ridge, weighted @ b[:m]))


@given(seeds, st.sampled_from([1, 0.8]))
def test_on_a_linear_model_the_kalman_filter_is_rls(seed, forgetting):
    f = fit(*data(seed))
    rls, kalman = (one_pass(f, name, forgetting=forgetting).x for name in INCREMENTAL[2:])
    assert kalman == pytest.approx(rls)


def test_a_kalman_pass_at_a_fixed_point_is_a_gauss_newton_step():
    f, start = curve(0.1), [1, -0.5]
    p = np.linalg.lstsq(f.jacobian(start), -f.residuals(start))[0]
    fixed = one_pass(f, "extended_kalman", start, relinearise=False, covariance=1e8)
    assert fixed.x == pytest.approx(start + p)
    assert one_pass(f, "extended_kalman", start).x != pytest.approx(start + p)


def test_without_a_reset_two_passes_are_one_over_the_data_twice():
    A, b = data(0)
    twice = one_pass(fit(np.tile(A, (2, 1)), np.tile(b, 2)), "rls", covariance=0.1)
    run = nnd.minimize(
        fit(A, b), [0, 0, 0], "extended_kalman", covariance=0.1, reset=False, steps=2
    )
    assert run.x == pytest.approx(twice.x)


def test_drift_by_hand():
    f = nnd.LeastSquares(lambda x: x[0] - np.array([3, 10]), lambda x: [[1], [1]])
    run = one_pass(f, "extended_kalman", [0], covariance=1, drift=1, exact=True, trace=True)
    assert list(run.notes[0]["weights"][:, 0]) == [2, 7]  # the gains are 2/3 and 5/8


def test_a_filter_left_to_choose_rejects_a_pass_that_fails():
    f = nnd.LeastSquares(np.arctan, lambda x: 1 / (1 + x**2))
    run = nnd.minimize(f, [2], "extended_kalman")
    assert run.notes[0]["rejected"]
    assert run.status == "converged"
    assert run.x == pytest.approx([0], abs=1e-8)


@pytest.mark.parametrize("method", ["rls", "extended_kalman"])
def test_a_sample_with_several_residuals(method):
    A, b = data(0)
    whole = fit(A, b)
    pairs = Samples(6, lambda rows: whole.part(np.concatenate([2 * rows, 2 * rows + 1])))
    f = nnd.LeastSquares(whole.residuals, whole.jacobian, samples=pairs)
    assert one_pass(f, method).x == pytest.approx(np.linalg.lstsq(A, b)[0], abs=1e-5)


@pytest.mark.parametrize(
    ("method", "options"),
    [("lms", {"rate": 0.1}), ("rls", {"forgetting": 0.9}), ("extended_kalman", {"drift": 0.1})],
)
def test_they_track_a_system_that_changes(method, options):
    A, b = data(0, noise=0, m=200)
    b[100:] *= -1
    weights = one_pass(fit(A, b), method, trace=True, **options).notes[0]["weights"]
    assert weights[99] == pytest.approx([1, -2, 3], abs=0.01)
    assert weights[199] == pytest.approx([-1, 2, -3], abs=0.02)


def test_lms_and_momentum_by_hand():
    f = fit(np.array([[1], [2]]), np.array([1, 4]))
    run = one_pass(f, "lms", [0], rate=0.1, exact=True, trace=True)
    assert list(run.notes[0]["weights"][:, 0]) == [Q(1, 10), Q(43, 50)]
    run = one_pass(f, "incremental_gradient", [0], rate=0.05, momentum=0.5, exact=True)
    assert list(run.x) == [Q(43, 50) + Q(1, 20)]  # F has no half, so half the rate is the same


@given(seeds)
def test_at_its_default_rate_lms_never_adds_to_the_weight_error(seed):
    weights = one_pass(fit(*data(seed, noise=0)), "lms", trace=True).notes[0]["weights"]
    assert (np.diff(np.linalg.norm(weights - [1, -2, 3], axis=1)) <= 1e-12).all()


@pytest.mark.parametrize("method", INCREMENTAL[:2])
def test_on_noisy_data_only_a_falling_rate_reaches_the_minimum(method):
    A, b = data(0)
    best = np.linalg.lstsq(A, b)[0]
    fixed = nnd.minimize(fit(A, b), [0, 0, 0], method, rate=0.1)
    assert fixed.status == "stalled"
    assert "smaller rate" in fixed.message
    assert fixed.x != pytest.approx(best, abs=0.05)
    assert nnd.minimize(fit(A, b), [0, 0, 0], method, steps=100).x == pytest.approx(best, abs=0.02)


def test_the_order_of_the_samples():
    def blocks(**options):
        seen = []
        f = fit(*data(0, m=5), seen)
        nnd.minimize(f, [0, 0, 0], "incremental_gradient", rate=0.01, steps=2, **options)
        return seen

    assert blocks(batch=2) == [[0, 1], [2, 3], [4]] * 2
    shuffled = blocks(shuffle=True)
    assert sorted(shuffled[:5]) == sorted(shuffled[5:]) == [[0], [1], [2], [3], [4]]
    assert shuffled[:5] != shuffled[5:]
    assert shuffled == blocks(shuffle=True) != blocks(shuffle=True, seed=1)


@pytest.mark.parametrize("method", INCREMENTAL)
def test_a_pass_costs_one_jacobian_and_keeps_no_trace(method):
    options = {"rate": 0.01} if method in INCREMENTAL[:2] else {}
    run = one_pass(fit(*data(0)), method, **options)
    assert run.evaluations.gradient == pytest.approx(1)
    assert run.notes == [{}]


@pytest.mark.parametrize("method", ["lms", "rls"])
def test_a_linear_pass_needs_no_samples_to_be_cheap(method):
    A, b = data(0, m=100)
    calls = []
    f = nnd.LeastSquares(lambda x: calls.append(1) or A @ x - b, lambda x: A)
    assert one_pass(f, method).x == pytest.approx(one_pass(fit(A, b), method).x)
    assert len(calls) <= 3


@pytest.mark.parametrize("method", ["incremental_gradient", in_batches("momentum", 1)])
def test_fractions_are_capped_within_a_pass(method):
    f = nnd.LeastSquares(lambda x: np.full(50, x[0] ** 2 - 2), lambda x: np.full(50, 2 * x[0]))
    assert one_pass(f, method, [1], rate=0.01, exact=True).status == "digit_limit"


@pytest.mark.parametrize("method", ["momentum", "adam", "rprop"])
def test_batches_carry_a_methods_memory_on(method):
    A, b = data(0)
    copies = fit(np.tile(A, (4, 1)), np.tile(b, 4))
    run = one_pass(copies, in_batches(method, 12, shuffle=False), rate=0.01)
    assert run.x == pytest.approx(nnd.minimize(fit(A, b), [0, 0, 0], method, rate=0.01, steps=4).x)


def test_steepest_descent_in_batches_is_the_incremental_gradient():
    f, options = fit(*data(0)), {"rate": 0.02, "steps": 3}
    run = nnd.minimize(f, [0, 0, 0], in_batches("steepest_descent", 5), **options)
    twin = nnd.minimize(f, [0, 0, 0], "incremental_gradient", batch=5, shuffle=True, **options)
    assert run.path == pytest.approx(twin.path)
    assert run.evaluations.gradient == pytest.approx(3)


@pytest.mark.parametrize("method", nnd.methods)
def test_any_method_learns_in_batches(method):
    run = nnd.minimize(
        fit(*data(0, noise=0, m=40)), [0.9, -1.9, 2.9], in_batches(method, 10), steps=8
    )
    assert run.value < run.values[0] / 4


def test_batches_refuse_what_the_method_would():
    with pytest.raises(nnd.InputError, match="Did you mean 'rate'"):
        one_pass(fit(*data(0)), in_batches("adam"), rat=1)
    with pytest.raises(nnd.InputError, match="adam in batches needs square roots"):
        one_pass(fit(*data(0)), in_batches("adam"), exact=True)
    with pytest.raises(nnd.InputError, match="sum of squares"):
        one_pass(lambda x: x @ x, in_batches("gauss_newton"))
    with pytest.raises(nnd.InputError, match="batch must be"):
        in_batches("adam", 0)
    with pytest.raises(nnd.InputError, match="shuffle must be True or False"):
        in_batches("adam", shuffle="no")
    assert one_pass(fit(*data(0)), in_batches("gauss_newton", 1)).status == "singular"
