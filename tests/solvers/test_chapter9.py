"""The three methods of Hagan's chapter 9, against figures worked by hand."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nnd_widgets as nnd

BETAS = ["hestenes_stiefel", "fletcher_reeves", "polak_ribiere"]


def neuron():
    return nnd.Function.quadratic([[10, 2], [2, 4]], d=[-2, -1], c=0.25)


def texts(numbers):
    return [str(number) for number in numbers]


def test_a_fixed_rate_gives_equations_9_16_and_9_17():
    run = nnd.minimize(nnd.Function("x1^2 + 25x2^2"), [0.5, 0.5], rate=0.01, steps=2)
    assert run.path == pytest.approx(np.array([[0.5, 0.5], [0.49, 0.25], [0.4802, 0.125]]))
    assert run.gradients[:2] == pytest.approx(np.array([[1, 25], [0.98, 12.5]]))
    assert run.directions == pytest.approx(np.array([[-1, -25], [-0.98, -12.5]]))
    assert list(run.rates) == [0.01, 0.01]
    assert (run.evaluations.value, run.evaluations.gradient, run.evaluations.hessian) == (0, 2, 0)


@pytest.mark.parametrize("rate", ["1/k", lambda k: 1 / k])
def test_a_schedule_counts_from_one_and_stays_exact(rate):
    run = nnd.minimize(nnd.Function("x^2/4"), [1], rate=rate, steps=3, exact=True)
    assert texts(run.rates) == ["1", "1/2", "1/3"]
    assert run.x[0] == Fraction(1, 2) * Fraction(3, 4) * Fraction(5, 6)


@pytest.mark.parametrize("beta", BETAS)
def test_p9_7_in_fractions(beta):
    run = nnd.minimize(neuron(), [1, 1], "conjugate_gradient", beta=beta, exact=True)
    assert texts(run.rates) == ["5/52", "13/45"]
    assert run.notes[0] == {"beta": Fraction(9, 676)}
    assert texts(run.directions[1]) == ["75/169", "-825/676"]
    assert (run.status, texts(run.x), run.value) == ("converged", ["1/6", "1/6"], 0)


def test_p9_2_stops_before_a_rate_of_zero_over_zero():
    run = nnd.minimize(nnd.Function("5x1^2 - 6x1x2 + 5x2^2 + 4x1 + 4x2"), [0, -2], steps=2)
    assert (run.status, run.steps, list(run.rates)) == ("converged", 1, [0.0625])


@pytest.mark.parametrize("method", ["steepest_descent", "conjugate_gradient"])
def test_negative_curvature_is_not_taken_for_a_minimum(method):
    run = nnd.minimize(nnd.Function("-7/2*x1^2 - 6x1x2 + x2^2"), [1, 1], method)
    assert (run.status, run.steps) == ("no_minimum_along_line", 0)


def test_newton_in_fractions_gives_p9_6():
    F = nnd.Function("x1^3 + x1x2 - x1^2x2^2")
    assert texts(nnd.minimize(F, [1, 1], "newton", steps=1, exact=True).x) == ["10/17", "19/17"]


def test_newton_swaps_rows_when_a_pivot_is_zero():
    run = nnd.minimize(nnd.Function("x1x2 + x1 + 2x2"), [5, 5], "newton", exact=True)
    assert texts(run.x) == ["-2", "-1"]


def test_newton_walks_to_a_saddle_and_says_so():
    run = nnd.minimize(nnd.Function("(x2-x1)^4 + 8x1x2 - x1 + x2 + 3"), [0.75, 0.75], "newton")
    assert run.x == pytest.approx([-0.134797, 0.134797], abs=1e-6)
    assert run.status == "converged"
    assert "saddle" in run.message


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("text", ["(x1 - x2)^2/2", "(0.1x1 + 0.7x2)^2", "x1^2 + x2"])
def test_newton_stops_at_a_singular_hessian(text, exact):
    run = nnd.minimize(nnd.Function(text), [1, 0], "newton", exact=exact)
    assert (run.status, run.steps) == ("singular", 0)
    assert "singular" in run.message


def test_unequal_units_are_not_taken_for_singularity():
    run = nnd.minimize(nnd.Function("1e12*x1^2 + 1e-6*x2^2"), [1, 1], "newton")
    assert run.x == pytest.approx([0, 0])


def test_given_conjugate_directions_end_in_n_steps_whichever_way_they_point():
    directions = [[1, 0], [-1, 5]]
    run = nnd.minimize(neuron(), [1, 1], "conjugate_directions", directions=directions, exact=True)
    assert (run.steps, texts(run.x)) == (2, ["1/6", "1/6"])


@given(st.integers(1, 6), st.integers(0, 1000))
def test_quadratic_termination_in_any_number_of_variables(n, seed):
    random = np.random.default_rng(seed)
    root, d = random.integers(-3, 4, (n, n)), random.integers(-5, 6, n)
    A = root @ root.T + np.eye(n, dtype=int)
    F = nnd.Function.quadratic(A, d=d)
    exact = nnd.minimize(F, [1] * n, "conjugate_gradient", exact=True, tol=0, steps=n)
    assert not (A @ exact.x + d).any()
    along_axes = nnd.minimize(F, [1] * n, "conjugate_directions", steps=n)
    assert along_axes.x == pytest.approx(np.linalg.solve(A, -d), abs=1e-7)
