"""A run never claims more than is so. The minima here were found by hand."""

import math

import numpy as np
import pytest

import nnd_widgets as nnd
from nnd_widgets import in_browser
from nnd_widgets.solvers import quasi_newton

SEARCHING = ["steepest_descent", "conjugate_gradient", "bfgs", "lbfgs", "dfp"]


def test_a_function_may_change_its_argument():
    def shifted(x):
        x -= [1, 2]
        return x

    f = nnd.Objective(lambda x: shifted(x) @ x, lambda x: 2 * shifted(x))
    assert nnd.minimize(f, [5, 5], "bfgs").x == pytest.approx([1, 2])
    assert nnd.minimize(nnd.LeastSquares(shifted), [7, 7], "gauss_newton").x == pytest.approx(
        [1, 2]
    )


@pytest.mark.parametrize("method", SEARCHING)
@pytest.mark.parametrize(
    ("f", "start", "least"),
    [
        (lambda x: np.float32(10000 + (x[0] - 3) ** 2), [0], [3]),
        (lambda x: np.float32(2 + (x[0] - 4) ** 2 / 1000 + x[1] ** 2), [0, 1], [4, 0]),
        (lambda x: 1e18 + (x[0] - 3) ** 2, [0], [3]),
    ],
)
def test_coarse_values_do_not_pass_for_a_minimum(f, start, least, method):
    run = nnd.minimize(f, start, method)
    assert run.status != "converged" or run.x == pytest.approx(least, abs=0.1), run.message


@pytest.mark.parametrize("method", SEARCHING)
@pytest.mark.parametrize(
    ("text", "start"), [("tan(x)", [1]), ("-1/x^2", [0.7]), ("1/(x - 1)", [0])]
)
def test_a_pole_is_no_minimum(text, start, method):
    assert nnd.minimize(nnd.Function(text), start, method).status != "converged"


@pytest.mark.parametrize("method", SEARCHING)
@pytest.mark.parametrize("is_typed", [True, False])
@pytest.mark.parametrize(
    ("text", "start", "least"),
    [
        ("x + 1/x", [3], [1]),
        ("2pi r^2 + 2000/r", [20], [(500 / math.pi) ** (1 / 3)]),
        ("x + y + 8/(x y)", [12, 12], [2, 2]),
    ],
)
def test_a_search_does_not_leap_a_minimum_and_a_pole(text, start, least, is_typed, method):
    F = nnd.Function(text)
    run = nnd.minimize(F if is_typed else nnd.Objective(F, F.gradient), start, method)
    assert run.status == "converged" and run.x == pytest.approx(least, rel=1e-5), run.message


@pytest.mark.parametrize("method", nnd.methods)
def test_converged_means_a_small_gradient_or_says_why_not(method):
    """The gradient is taken apart from the kit, by a complex step."""
    converged = 0
    for seed in range(8):
        rng = np.random.default_rng(seed)
        n, scale = rng.integers(1, 4), 10.0 ** rng.integers(-2, 3)
        M, t = rng.normal(size=(n + 1, n)), rng.normal(size=n + 1) * (seed % 2)
        bend = [lambda u: u, np.tanh, np.sin, lambda u: u + 1 / (3 + u)][seed // 2]

        def residuals(x, M=M, t=t, scale=scale, bend=bend):
            return scale * (bend(M @ x) - t)

        run = nnd.minimize(
            nnd.LeastSquares(residuals), rng.normal(size=n), method, steps=60, tol=1e-3
        )
        if run.status == "converged":
            converged += 1
            g = [np.sum(residuals(run.x + 1e-30j * e) ** 2).imag * 1e30 for e in np.eye(n)]
            assert np.linalg.norm(g) < 1.1e-3 or "rounding error" in run.message, (
                seed,
                run.message,
            )
    assert converged


def test_the_quick_bfgs_update_is_the_plain_one():
    rng = np.random.default_rng(0)
    L, p = rng.normal(size=(4, 4)), rng.normal(size=4)
    H, q = L @ L.T, p * rng.uniform(1, 2, 4)
    assert quasi_newton.quick_bfgs_update(H, p, q) == pytest.approx(
        quasi_newton.bfgs_update(H, p, q)
    )


def test_a_run_in_the_browser_is_bounded(monkeypatch):
    monkeypatch.setattr(in_browser, "IN_BROWSER", True)
    monkeypatch.setattr(in_browser, "LONGEST_RUN", -1)
    run = nnd.minimize(lambda x: x @ x, [1], rate=0.01)
    assert (run.status, run.steps) == ("stopped", 1) and "browser" in run.message
