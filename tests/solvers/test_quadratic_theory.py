"""What the texts prove of conjugate gradient and quasi-Newton methods on quadratics."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.sparse.linalg import cg

import nnd_widgets as nnd
from nnd_widgets.solvers import solve_linear
from nnd_widgets.solvers.arithmetic import fractions

KEEP_H = [
    ("dfp", {}),
    ("dfp", {"form": "B"}),
    ("dfp", {"form": "joseph"}),
    ("bfgs", {}),
    ("bfgs", {"form": "B"}),
    ("bfgs", {"scaling": "first"}),
    ("broyden", {"phi": 0.3}),
    ("broyden", {"phi": 0.3, "form": "B"}),
    ("lbfgs", {}),
]
CONJUGATE = [
    *KEEP_H,
    ("bfgs", {"scaling": "always"}),
    ("conjugate_gradient", {"beta": "hestenes_stiefel"}),
    ("conjugate_gradient", {"beta": "fletcher_reeves"}),
    ("conjugate_gradient", {"beta": "polak_ribiere_plus"}),
    ("scaled_conjugate_gradient", {}),
    ("memoryless_bfgs", {}),
    ("lbfgs", {"memory": 1}),
]
few = settings(max_examples=6)


@st.composite
def quadratics(draw):
    """A positive definite A and a b, in whole numbers. F is ½ xᵀA x - bᵀx."""
    rng, n = np.random.default_rng(draw(st.integers(0, 10**6))), draw(st.integers(1, 5))
    root = rng.integers(-9, 10, (n, n))
    return root @ root.T + np.diag(rng.integers(5, 30, n)), rng.integers(1, 50, n)


def run_on(A, b, method, known=True, **options):
    f = nnd.Objective(lambda x: x @ A @ x / 2 - b @ x, lambda x: A @ x - b, lambda x: A)
    f.is_quadratic = known
    return nnd.minimize(f, 0 * b, method, **options)


def scipy_iterates(A, b, **options):
    path = [0.0 * b]
    cg(1.0 * A, 1.0 * b, rtol=1e-11, callback=lambda x: path.append(x.copy()), **options)
    return np.array(path)


@pytest.mark.parametrize("method, options", CONJUGATE)
@few
@given(quadratics())
def test_conjugate_steps_end_exactly_at_the_minimum_within_n(method, options, quadratic):
    A, b = quadratic
    run = run_on(A, b, method, exact=True, tol=0, **options)
    assert run.status == "converged" and run.steps <= len(b)
    assert_array_equal(A @ run.x, b)
    products = run.directions @ A @ run.directions.T
    assert_array_equal(products, np.diag(np.diag(products)))
    assert_allclose(run.path.astype(float), scipy_iterates(A, b)[: run.steps + 1], atol=1e-7)
    assert not any({"restart", "skipped", "rejected"} & set(notes) for notes in run.notes)


@pytest.mark.parametrize("method, options", [*KEEP_H, ("sr1", {}), ("sr1", {"form": "B"})])
@few
@given(quadratics())
def test_h_explains_every_step_so_far_and_ends_as_the_inverse(method, options, quadratic):
    A, b = quadratic
    run = run_on(A, b, method, exact=True, tol=0, **options)
    steps = np.diff(run.path, axis=0)
    for k, notes in enumerate(run.notes):
        assert_array_equal([notes["p"], notes["q"]], [steps[k], A @ steps[k]])
        assert_array_equal(notes["H"] @ A @ steps[: k + 1].T, steps[: k + 1].T)
    assert run.steps == len(b)
    assert_array_equal(run.notes[-1]["H"] @ A, np.eye(len(b)))


@pytest.mark.parametrize("form", ["H", "B"])
@given(quadratics())
def test_the_square_root_form_ends_with_a_factor_of_the_truth(form, quadratic):
    A, b = quadratic
    run = run_on(A, b, "square_root_quasi_newton", form=form)
    L = run.notes[-1]["L"]
    assert run.steps == len(b)
    assert_allclose(L @ L.T, A if form == "B" else np.linalg.inv(A), rtol=1e-5, atol=1e-6)


@given(quadratics())
def test_sr1_needs_no_exact_searches(quadratic):
    A, b = quadratic
    half = fractions(0.5).item()
    run = run_on(A, b, "sr1", search=lambda line: half, steps=len(b), exact=True)
    assert_array_equal(run.notes[-1]["H"] @ A, np.eye(len(b)))


@given(quadratics())
def test_conjugate_gradient_is_as_quick_when_not_told_that_f_is_quadratic(quadratic):
    A, b = quadratic
    run = run_on(A, b, "conjugate_gradient", known=False, tol=1e-5)
    assert run.status == "converged" and run.steps <= len(b)


@given(quadratics())
def test_the_undamped_comparison_ratio_is_one(quadratic):
    run = run_on(*quadratic, "scaled_conjugate_gradient", exact=True)
    assert {notes["ratio"] for notes in run.notes} == {1}


@given(quadratics())
def test_linear_and_preconditioned_iterates_are_scipys(quadratic):
    A, b = quadratic
    M = np.diag(1 / np.diag(A))
    assert_allclose(solve_linear(A, b).path, scipy_iterates(A, b), atol=1e-7)
    for run in (
        solve_linear(A, b, preconditioner="jacobi"),
        solve_linear(lambda v: A @ v, b, preconditioner=lambda g: M @ g),
        run_on(A, b, "preconditioned_conjugate_gradient", exact=True),
    ):
        assert_allclose(run.path.astype(float), scipy_iterates(A, b, M=M), atol=1e-7)


def test_linear_cg_takes_a_step_and_a_product_for_each_distinct_eigenvalue():
    eigenvalues = np.repeat([1.0, 10, 100], 1000)
    run = solve_linear(lambda v: eigenvalues * v, np.ones(3000))
    assert (run.status, run.steps, run.evaluations.hessian_product) == ("converged", 3, 3)
    assert_allclose(run.x, 1 / eigenvalues)


def test_linear_cg_reports_a_matrix_that_is_not_definite():
    assert solve_linear([[1, 0], [0, -2]], [1, 1]).status == "no_minimum_along_line"


@pytest.mark.parametrize(
    "A, b, options, words",
    [
        ([[1, 2], [0, 1]], [1, 1], {}, "symmetric"),
        ([[1, 0], [0, 1]], [1, 1, 1], {}, "3 × 3"),
        ("A", [1], {}, "1 × 1"),
        ([[1]], [np.nan], {}, "finite"),
        ([[1]], [1], {"preconditioner": lambda g: -g}, "positive definite"),
        ([[1]], [1], {"preconditioner": "jacobbi"}, "jacobi"),
    ],
)
def test_a_bad_linear_system_is_refused(A, b, options, words):
    with pytest.raises(nnd.InputError, match=words):
        solve_linear(A, b, **options)
