"""The updates themselves, and conjugate gradient and quasi-Newton methods off quadratics."""

from itertools import combinations

import numpy as np
import pytest
import scipy.optimize
from hypothesis import given
from hypothesis import strategies as st
from numpy.linalg import inv
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import rosen, rosen_der

import nnd_widgets as nnd
from nnd_widgets.solvers import quasi_newton as qn
from nnd_widgets.solvers.limited_memory import memoryless_product, two_loops
from nnd_widgets.solvers.square_root import square_root_update, triangular

ROSENBROCK, START = nnd.Objective(rosen, rosen_der), [-1.2, 1]


@st.composite
def updates(draw):
    """A positive definite H, and a secant pair with pᵀq > 0."""
    rng, n = np.random.default_rng(draw(st.integers(0, 10**6))), draw(st.integers(3, 7))
    H, A = (root @ root.T + np.eye(n) for root in rng.normal(size=(2, n, n)))
    p = rng.normal(size=n)
    return H, p, A @ p


def product_form(H, p, q):
    K = np.eye(len(p)) - np.outer(p, q) / (p @ q)
    return K @ H @ K.T + np.outer(p, p) / (p @ q)


def assert_close(actual, expected):
    assert_allclose(actual, expected, rtol=1e-7, atol=1e-9)


@given(updates(), st.floats(0, 1))
def test_the_broyden_family_meets_the_secant_condition_in_both_forms(update, phi):
    H, p, q = update
    new = qn.broyden_update(H, p, q, phi)
    assert_close(new @ q, p)
    assert np.linalg.eigvalsh(new).min() > 0
    assert_close(qn.broyden_update_of_b(inv(H), p, q, phi), inv(new))


@given(updates())
def test_bfgs_and_dfp_are_the_ends_of_the_family_and_each_others_duals(update):
    H, p, q = update
    bfgs, dfp = product_form(H, p, q), inv(product_form(inv(H), q, p))
    assert_close(qn.bfgs_update(H, p, q), bfgs)
    assert_close(qn.broyden_update(H, p, q, 1), bfgs)
    assert_close(qn.dfp_update(H, p, q), dfp)
    assert_close(qn.joseph_update(H, p, q), dfp)
    assert_close(qn.broyden_update(H, p, q, 0), dfp)


@given(updates())
def test_sr1_is_scipys(update):
    H, p, q = update
    peer = scipy.optimize.SR1(init_scale=(H + H.T) / 2)
    peer.initialize(len(p), "inv_hess")
    peer.update(p, q)
    assert_close(qn.sr1_update(H, p, q), peer.get_matrix())


@given(updates())
def test_rotations_give_a_triangular_factor_of_the_full_update(update):
    H, p, q = update
    L = square_root_update(np.linalg.cholesky(H), p, q)
    assert_array_equal(L, np.tril(L))
    assert_close(L @ L.T, inv(product_form(inv(H), q, p)))


def test_a_rotation_of_two_zeros_is_skipped():
    y, u = np.array([1.0, 2, 3, 4]), np.array([2.0, 1, 0, 0])
    S, L = np.eye(4) + np.outer(y, u), triangular(np.eye(4), y, u)
    assert_close(L @ L.T, S @ S.T)


@given(updates())
def test_products_without_a_matrix_equal_those_with_one(update):
    A, p, q = update
    g, identity = A[0], np.eye(len(p))
    assert_close(memoryless_product(p, q, g), product_form(identity, p, q) @ g)
    H = identity * (p @ q) / (q @ q)
    pairs = [(g, A @ g), (p, q)]
    for pair in pairs:
        H = product_form(H, *pair)
    assert_close(two_loops([(s, y, s @ y) for s, y in pairs], g), H @ g)


@pytest.mark.parametrize("scaling", ["never", "first", "always"])
@pytest.mark.parametrize("method, form", [("bfgs", "B"), ("dfp", "H")])
def test_the_square_root_form_walks_the_path_of_the_full_form(method, form, scaling):
    runs = [
        nnd.minimize(ROSENBROCK, [-1.2, 1, 0.5], name, form=form, scaling=scaling, steps=10)
        for name in (method, "square_root_quasi_newton")
    ]
    assert_allclose(runs[0].path, runs[1].path, atol=1e-7)
    assert_allclose(runs[0].notes[-1]["H"], runs[1].notes[-1]["H"], atol=1e-7)


@pytest.mark.parametrize("scaling", ["first", "always"])
def test_scaling_multiplies_h_before_the_update(scaling):
    run = nnd.minimize(ROSENBROCK, START, "bfgs", scaling=scaling, steps=4)
    H = np.eye(2)
    for k, notes in enumerate(run.notes):
        p, q = notes["p"], notes["q"]
        H = product_form(H * (p @ q / (q @ H @ q) if k == 0 or scaling == "always" else 1), p, q)
        assert_close(notes["H"], H)


@pytest.mark.parametrize(
    "method, twin, options",
    [
        ("bfgs", "BFGS", {}),
        ("conjugate_gradient", "CG", {"beta": "polak_ribiere_plus", "restart": "never"}),
    ],
)
def test_given_scipys_step_lengths_we_visit_scipys_points(method, twin, options):
    path = [np.array([-1.2, 1, 0.5])]
    scipy.optimize.minimize(rosen, path[0], jac=rosen_der, method=twin, callback=path.append)
    lengths = iter(np.linalg.norm(np.diff(path, axis=0), axis=1))

    def search(line):
        return next(lengths) / np.linalg.norm(line.p)

    run = nnd.minimize(ROSENBROCK, path[0], method, search=search, steps=12, **options)
    assert_allclose(run.path, path[:13], atol=1e-7)


def test_lbfgs_directions_are_scipys():
    run = nnd.minimize(ROSENBROCK, [-1.2, 1, 0.5], "lbfgs", memory=3, steps=8)
    p, q = np.diff(run.path, axis=0)[-4:-1], np.diff(run.gradients, axis=0)[-4:-1]
    # SciPy's product starts from the identity, so the scale goes into the pairs.
    scale = p[-1] @ q[-1] / (q[-1] @ q[-1])
    H = scale * scipy.optimize.LbfgsInvHessProduct(p, scale * q).todense()
    assert_close(run.directions[-1], -H @ run.gradients[-2])


@pytest.mark.parametrize(
    "method, counts",
    [
        ("bfgs", (49, 40)),
        ("lbfgs", (51, 44)),
        ("conjugate_gradient", (85, 48)),
        ("dfp", (72, 43)),
    ],
)
def test_evaluation_counts_are_pinned_and_are_the_real_ones(method, counts):
    values, gradients = [], []
    f = nnd.Objective(
        lambda x: values.append(x) or rosen(x), lambda x: gradients.append(x) or rosen_der(x)
    )
    run = nnd.minimize(f, START, method, tol=1e-5)
    assert_allclose(run.x, [1, 1], atol=1e-4)
    assert (run.evaluations.value, run.evaluations.gradient) == counts
    assert (len(values), len(gradients)) == counts


@pytest.mark.parametrize("method", ["bfgs", "lbfgs", "conjugate_gradient", "sr1", "broyden"])
@pytest.mark.parametrize("height, width", [(1e30, 1), (1e-30, 1), (1, 1e-9), (1, 1e6)])
def test_units_do_not_matter(method, height, width):
    f = nnd.Objective(
        lambda x: height * rosen(x / width), lambda x: height / width * rosen_der(x / width)
    )
    run = nnd.minimize(f, width * np.array(START), method, tol=1e-8 * height / width)
    assert run.status == "converged"
    assert_allclose(run.x / width, [1, 1], atol=1e-6)


def test_the_beta_rules_differ_off_a_quadratic():
    rules = ["hestenes_stiefel", "fletcher_reeves", "polak_ribiere"]
    ends = [nnd.minimize(ROSENBROCK, START, "conjugate_gradient", beta=b, steps=5).x for b in rules]
    assert all(np.abs(a - b).max() > 1e-6 for a, b in combinations(ends, 2))


@pytest.mark.parametrize("method", ["conjugate_gradient", "bfgs", "dfp", "memoryless_bfgs"])
@pytest.mark.parametrize("restart, steps", [(4, [4, 8]), ("periodic", [3, 6, 9])])
def test_a_restart_goes_against_the_gradient_and_is_noted(method, restart, steps):
    options = {"restart": restart, "search": "minimize_along", "steps": 10}
    run = nnd.minimize(ROSENBROCK, [-1.2, 1, 0.5], method, **options)
    assert [k for k, notes in enumerate(run.notes) if notes.get("restart")] == steps
    assert_array_equal(run.directions[steps], -run.gradients[steps])


def test_an_uphill_direction_restarts_whatever_the_rule():
    options = {"restart": "never", "search": lambda line: 1.5, "steps": 2}
    run = nnd.minimize(
        nnd.Function("x^2/2"), [2], "conjugate_gradient", beta=lambda *_: 1, **options
    )
    assert run.notes[1]["restart"] and run.directions[1] == [1]


@pytest.mark.parametrize("method", ["bfgs", "lbfgs", "memoryless_bfgs", "square_root_quasi_newton"])
def test_an_update_is_skipped_where_f_curves_down(method):
    run = nnd.minimize(nnd.Function("cos(x)"), [0.1], method, search="armijo")
    assert run.notes[0]["skipped"] and run.notes[0]["H"] == [[1]]
    assert run.x == pytest.approx([np.pi])


def test_lbfgs_restarts_after_a_skip_and_so_keeps_up_with_bfgs():
    peer = scipy.optimize.minimize(rosen, START, jac=rosen_der, method="BFGS", tol=1e-8)
    run = nnd.minimize(ROSENBROCK, START, "lbfgs", search="armijo")
    assert run.status == "converged" and run.steps < 2 * peer.nit
    after = [k + 1 for k, notes in enumerate(run.notes) if notes.get("skipped")]
    assert after and all(run.notes[k]["restart"] for k in after)
    assert_array_equal(run.directions[after], -run.gradients[after])


def test_scaled_conjugate_gradient_damps_negative_curvature_and_rejects_a_rise():
    run = nnd.minimize(nnd.Function("cos(x)"), [0.1], "scaled_conjugate_gradient")
    assert run.notes[0]["damping"] == pytest.approx(2 * np.cos(0.1))  # Bishop 7.82
    assert run.rates[0] == pytest.approx(1 / np.cos(0.1))  # 7.83
    run = nnd.minimize(nnd.Function("sqrt(1 + x^2)"), [3], "scaled_conjugate_gradient")
    assert run.notes[0]["rejected"] and run.path[1] == [3]
    assert run.status == "converged" and (np.diff(run.values) <= 0).all()


def test_a_trough_that_falls_for_ever_is_not_taken_for_rounding():
    run = nnd.minimize(nnd.Function("x^2 + y"), [1, 1], "scaled_conjugate_gradient")
    assert run.status == "diverged"


@pytest.mark.parametrize("method", ["bfgs", "lbfgs", "scaled_conjugate_gradient"])
def test_a_run_that_ends_in_underflow_has_converged(method):
    f = nnd.Objective(lambda x: x @ (x * [4, 1]), lambda x: x * [8, 2])
    assert nnd.minimize(f, [1, 2], method, tol=0).status == "converged"


def test_many_variables_note_no_matrix():
    run = nnd.minimize(ROSENBROCK, np.zeros(50), "lbfgs", steps=3)
    assert run.notes == [{}, {}, {}]


@pytest.mark.parametrize("method", ["bfgs", "dfp", "lbfgs", "conjugate_gradient"])
def test_overflow_far_along_a_line_is_not_the_edge_of_the_domain(method):
    run = nnd.minimize(nnd.Objective(lambda x: np.cosh(x).sum(), np.sinh), [100, -30], method)
    assert run.status == "converged" and run.value == pytest.approx(2)


@pytest.mark.parametrize("method", ["bfgs", "lbfgs", "conjugate_gradient"])
def test_rounding_in_a_stiff_variable_does_not_hide_the_gain_in_a_soft_one(method):
    t = np.linspace(80, 800, 14)
    y = 240 * (1 - np.exp(-5.5e-4 * t))
    f = nnd.LeastSquares(
        lambda b: b[0] * (1 - np.exp(-b[1] * t)) - y,
        lambda b: np.column_stack([1 - np.exp(-b[1] * t), b[0] * t * np.exp(-b[1] * t)]),
    )
    run = nnd.minimize(f, [500, 1e-4], method)
    assert run.status != "converged" or run.x == pytest.approx([240, 5.5e-4], rel=1e-4)
    assert run.value < 1
