"""Gauss-Newton and Levenberg-Marquardt."""

import tracemalloc
from fractions import Fraction as Q

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import least_squares

import nnd_widgets as nnd
from nnd_widgets.solvers import Samples, linearised

LM = "levenberg_marquardt"
RULES = ["geodesic", "by_radius", "tenfold"]
VALLEY = nnd.LeastSquares(
    lambda x: [10 * (x[1] - x[0] ** 2), 1 - x[0]], lambda x: [[-20 * x[0], 10], [-1, 0]]
)
seeds = st.integers(0, 10**6)
sizes = st.sampled_from([1, 3, 25])  # on both sides of the change from QR to JᵀJ


def linear(seed, n, m=40):
    random = np.random.default_rng(seed)
    A, b = random.normal(size=(m, n)), random.normal(size=m)
    return nnd.LeastSquares(lambda x: A @ x - b, lambda x: A), A, b


def stacked(A, b, penalties):
    """The least squares of A with the roots of the penalties on a diagonal under it."""
    rows = np.vstack([A, np.diag(np.sqrt(penalties))])
    return np.linalg.lstsq(rows, np.append(b, 0 * penalties))[0]


@given(seeds, sizes, st.sampled_from([0, 0.3, 50]), st.sampled_from(["qr", "cholesky"]))
def test_the_gauss_newton_step(seed, n, damping, solver):
    f, A, b = linear(seed, n)
    run = nnd.minimize(f, np.zeros(n), "gauss_newton", damping=damping, solver=solver, steps=1)
    assert run.x == pytest.approx(stacked(A, b, np.full(n, damping)))
    assert (run.evaluations.value, run.evaluations.gradient) == (1, 1)


@given(seeds, sizes, st.sampled_from(RULES), st.booleans())
def test_each_damped_step_solves_a_stacked_problem(seed, n, rule, scaled):
    f, A, b = linear(seed, n)
    run = nnd.minimize(f, np.zeros(n), LM, rule=rule, damping=200, scaled=scaled, steps=2)
    weights = (A * A).sum(axis=0) if scaled and rule != "tenfold" else np.ones(n)
    assert run.notes[0]["damping"] == 200
    for x, p, notes in zip(run.path, run.directions, run.notes, strict=False):
        assert p == pytest.approx(stacked(A, b - A @ x, notes["damping"] * weights))
        assert notes["actual"] == pytest.approx(notes["predicted"])


@pytest.mark.parametrize("solver", ["qr", "cholesky"])
def test_only_damping_copes_with_a_redundant_variable(solver):
    f = nnd.LeastSquares(
        lambda x: (x[0] + 3 * x[1]) * np.array([1, 0.3, 7]) - [1, 0.3, 7],
        lambda x: np.outer([1, 0.3, 7], [1, 3]),
    )
    run = nnd.minimize(f, [0, 0], "gauss_newton", solver=solver)
    assert run.status == "singular"
    assert LM in run.message
    assert nnd.minimize(f, [0, 0], "gauss_newton", solver=solver, damping=0.1).value < 1e-15
    assert nnd.minimize(f, [0, 0], LM).value < 1e-15


def test_a_search_tames_gauss_newton():
    f = nnd.LeastSquares(np.arctan, lambda x: 1 / (1 + x**2))
    assert nnd.minimize(f, [2], "gauss_newton", steps=3).value > f([2])
    assert nnd.minimize(f, [2], "gauss_newton", search="armijo").x == pytest.approx([0], abs=1e-8)


def test_the_books_rule_moves_the_damping_tenfold():
    run = nnd.minimize(VALLEY, [-1.2, 1], LM, rule="tenfold")
    dampings = np.array([notes["damping"] for notes in run.notes])
    factors = [10 if notes["rejected"] else 0.1 for notes in run.notes[:-1]]
    assert dampings[0] == 0.1
    assert 10 in factors
    assert dampings[1:] / dampings[:-1] == pytest.approx(factors)


def test_the_books_rule_runs_on_fractions():
    f = nnd.LeastSquares(lambda x: x - 1, lambda x: [[1]])
    run = nnd.minimize(f, [0], LM, rule="tenfold", exact=True, steps=2)
    assert list(run.path[:, 0]) == [0, 1 - Q(1, 11), 1 - Q(1, 11 * 101)]


@pytest.mark.parametrize(
    ("rule", "counts"), [("geodesic", (6, 3)), ("by_radius", (14, 11)), ("tenfold", (51, 28))]
)
def test_the_cost_of_rosenbrocks_valley(rule, counts):
    calls = []
    f = nnd.LeastSquares(
        lambda x: calls.append("r") or VALLEY.residuals(x),
        lambda x: calls.append("J") or VALLEY.jacobian(x),
    )
    run = nnd.minimize(f, [-1.2, 1], LM, rule=rule)
    assert run.x == pytest.approx([1, 1])
    assert (np.diff(run.values) <= 0).all()
    assert (calls.count("r"), calls.count("J")) == counts


@pytest.mark.parametrize("units", [[1, 1, 1], [1e8, 1e-9, 1], [1e-7, 1e5, 1e-4]])
def test_units_do_not_matter_even_by_finite_differences(units):
    t = np.linspace(0, 4, 30)
    y = 3 * np.exp(-1.5 * t) + 0.5 + np.random.default_rng(0).normal(0, 0.05, 30)

    def residuals(w):
        return w[0] * np.exp(-w[1] * t) + w[2] - y

    peer = least_squares(residuals, [1, 1, 1], "cs", ftol=1e-15, xtol=1e-15, gtol=1e-15)
    f = nnd.LeastSquares(lambda z: residuals(z / units))
    run = nnd.minimize(f, units, LM, tol=0)
    assert run.status == "converged"
    assert run.x / units == pytest.approx(peer.x, rel=1e-6)


def test_qr_keeps_digits_that_the_normal_equations_lose():
    A = np.vander(np.linspace(0, 1, 40), 13)  # its condition number is about 1e9
    f = nnd.LeastSquares(lambda x: A @ (x - 1), lambda x: A)
    assert nnd.minimize(f, np.zeros(13), LM, tol=0).x == pytest.approx(np.ones(13), abs=1e-5)
    by_qr, by_cholesky = (
        nnd.minimize(f, np.zeros(13), "gauss_newton", solver=solver, steps=1).x
        for solver in ("qr", "cholesky")
    )
    assert np.abs(by_qr - 1).max() < 1e-5 < np.abs(by_cholesky - 1).max()


def test_a_start_that_is_almost_zero():
    assert nnd.minimize(nnd.LeastSquares(lambda x: x - 3), [1e-30], LM).x == pytest.approx([3])


@pytest.mark.parametrize("n", [5, 50])
@pytest.mark.parametrize("with_samples", [False, True])
def test_a_tall_jacobian_is_never_copied(monkeypatch, n, with_samples):
    monkeypatch.setattr(linearised, "BLOCK", 2**15)
    m = 1_200_000 // n
    _, A, b = linear(0, n, m)

    def part(rows):
        return nnd.LeastSquares(lambda x: A[rows] @ x - b[rows], lambda x: A[rows])

    samples = Samples(m, part) if with_samples else None
    f = nnd.LeastSquares(lambda x: A @ x - b, lambda x: A, samples=samples)
    tracemalloc.start()
    run = nnd.minimize(f, np.zeros(n), LM, steps=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert run.x == pytest.approx(np.linalg.solve(A.T @ A, b @ A))
    assert peak < A.nbytes / 4 + 4 * b.nbytes


@pytest.mark.parametrize("method", ["gauss_newton", LM])
@pytest.mark.parametrize("with_samples", [False, True])
def test_too_many_samples_are_refused_before_any_jacobian(method, with_samples):
    def part(rows, samples=None):
        return nnd.LeastSquares(
            lambda x: np.ones(2 * len(rows)), lambda x: pytest.fail("too late"), samples=samples
        )

    f = part(range(250_000), Samples(250_000, part) if with_samples else None)
    with pytest.raises(nnd.InputError, match=r"500,000 × 2,000 .*8\.0 GB.*lbfgs"):
        nnd.minimize(f, np.zeros(2000), method)
