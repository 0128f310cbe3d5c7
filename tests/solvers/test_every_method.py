"""What holds for each method in the catalogue, whatever its family."""

import inspect
import math
import sys
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import nnd_widgets as nnd
from nnd_widgets.solvers.options import attribute_of

pytestmark = pytest.mark.filterwarnings("error")
every_method = pytest.mark.parametrize("method", nnd.methods)

A = np.array([[2, 1], [-1, 1], [0, 1]])
MINIMUM = np.array([1, -2])
ONLY_VECTORS = {
    *["steepest_descent", "momentum", "bold_driver", "gradient_flow", "delta_delta"],
    *["delta_bar_delta", "rprop", "quickprop", "qrprop", "rmsprop", "adam"],
    *["conjugate_gradient", "scaled_conjugate_gradient", "memoryless_bfgs", "lbfgs"],
    *["incremental_gradient", "lms"],
}
NEED_MATRICES = {
    *["newton", "damped_newton", "diagonal_newton", "trust_region", "gauss_newton", "rls"],
    *["levenberg_marquardt", "extended_kalman", "dfp", "bfgs", "broyden", "sr1"],
    *["square_root_quasi_newton", "conjugate_directions", "preconditioned_conjugate_gradient"],
}
NEED_RESIDUALS = {"gauss_newton", "levenberg_marquardt", "lms", "rls", "extended_kalman"}
NEED_ROOTS = {
    *["rmsprop", "adam", "trust_region", "levenberg_marquardt"],
    *["square_root_quasi_newton", "conjugate_directions"],
}
# A method that is not listed above is held to what it declares.
for name in nnd.methods.keys() - ONLY_VECTORS - NEED_MATRICES:
    new = nnd.methods[name]
    (NEED_MATRICES if attribute_of(new, "holds") else ONLY_VECTORS).add(name)
    if attribute_of(new, "inexact"):
        NEED_ROOTS.add(name)
    if nnd.LeastSquares in inspect.get_annotations(new).values():
        NEED_RESIDUALS.add(name)


def easy():
    return nnd.LeastSquares(lambda x: A @ (x - MINIMUM), lambda x: A)


def beyond_an_edge(filler):
    """A bowl whose minimum, at (3, 3), lies where it is not defined."""
    return nnd.LeastSquares(
        lambda x: x - 3 if x[0] < 2 else np.full(2, filler), lambda x: np.eye(2)
    )


NO_MINIMUM = {
    "slope": nnd.Objective(lambda x: x[0] + 2 * x[1], lambda x: [1, 2]),
    "cubic": nnd.Objective(lambda x: x[0] ** 3 + x[0] + x[1] ** 2),
    "ever flatter": nnd.Objective(
        lambda x: x[1] ** 2 - math.log(x[0]), lambda x: [-1 / x[0], 2 * x[1]]
    ),
    "cliff": nnd.Objective(lambda x: x[1] ** 2 - math.exp(x[0]) - x[0]),
}
HOSTILE = {
    "nan everywhere": nnd.LeastSquares(lambda x: x * np.nan),
    "infinite everywhere": nnd.LeastSquares(lambda x: x * np.inf),
    "nan derivatives": nnd.LeastSquares(lambda x: x, lambda x: np.full((2, 2), np.nan)),
    "nan beyond an edge": beyond_an_edge(np.nan),
    "infinite beyond an edge": beyond_an_edge(np.inf),
    "raises beyond an edge": nnd.LeastSquares(lambda x: [math.sqrt(x[0]) + 1, x[1]]),
    "overflow at the start": nnd.LeastSquares(lambda x: 1e200 * x),
    "wrong derivatives": nnd.LeastSquares(lambda x: np.exp(x), lambda x: -np.diag(1 / np.exp(x))),
}


@every_method
def test_the_defaults_solve_an_easy_problem(method):
    run = nnd.minimize(easy(), [0, 0], method)
    if method == "rmsprop":  # its steps do not shrink with the gradient, so it hovers
        assert run.x == pytest.approx(MINIMUM, abs=0.01)
    else:
        assert run.status == "converged"
        assert run.x == pytest.approx(MINIMUM, abs=1e-7)
    rates = run.rates if run.rates.ndim == 2 else run.rates[:, None]
    assert run.path[1:] == pytest.approx(run.path[:-1] + rates * run.directions)
    assert run.message in repr(run)


@every_method
def test_one_variable(method):
    f = nnd.LeastSquares(lambda x: x + x**3 / 10 - 1.1, lambda x: 1 + 0.3 * x**2)
    assert nnd.minimize(f, 2, method, steps=300).x == pytest.approx([1], abs=0.01)


@every_method
@pytest.mark.parametrize("tol", [0, 1e-8])
def test_a_start_at_the_minimum(method, tol):
    run = nnd.minimize(easy(), MINIMUM, method, tol=tol)
    assert (run.status, run.steps) == ("converged", 0)


@every_method
def test_a_variable_that_starts_at_its_best_stays_there(method):
    f = nnd.LeastSquares(lambda x: x, lambda x: np.eye(2))
    run = nnd.minimize(f, [0, 1], method, steps=5)
    assert run.value < 1
    assert run.x[0] == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize(
    ("method", "name"),
    [
        *product(nnd.methods, HOSTILE),
        *product(sorted(nnd.methods.keys() - NEED_RESIDUALS), NO_MINIMUM),
    ],
)
def test_with_no_minimum_to_find_it_neither_raises_nor_converges(method, name):
    run = nnd.minimize((HOSTILE | NO_MINIMUM)[name], [1, 1], method, steps=30)
    assert run.status != "converged", run.message
    assert np.isfinite(run.path).all()
    assert run.message


@every_method
@pytest.mark.parametrize("start", [[5, 1], [300, 1]])
def test_near_overflow_only_the_minimum_counts_as_converged(method, start):
    f = nnd.LeastSquares(lambda x: np.exp(x) - 1, lambda x: np.diag(np.exp(x)))
    run = nnd.minimize(f, start, method, steps=40)
    assert run.status != "converged" or np.abs(f.gradient(run.x)).max() < 1e-6, run.message


@every_method
def test_fractions_give_the_same_steps_or_are_refused_by_name(method):
    f = easy()
    f.is_quadratic = True
    f.sources["hessian"] = lambda x: 2 * A.T @ A + 0 * x
    del f.sources["hessian_product"]
    if method in NEED_ROOTS:
        with pytest.raises(nnd.InputError, match=f"{method}.*root|root.*{method}"):
            nnd.minimize(f, [0, 0], method, exact=True)
        return
    exact = nnd.minimize(f, [0, 0], method, exact=True, steps=4, tol=1e-4)
    assert all(isinstance(number, Fraction) for number in exact.path.flat)
    floats = nnd.minimize(f, [0, 0], method, steps=4, tol=1e-4)
    assert exact.path.astype(float) == pytest.approx(floats.path, abs=1e-6)


@every_method
def test_a_job_with_many_variables_is_done_or_refused_at_once(method):
    calls = []
    f = nnd.Objective(lambda x: calls.append(1) or x @ x, lambda x: calls.append(1) or 2 * x)
    if method in NEED_RESIDUALS:
        with pytest.raises(nnd.InputError, match=f"{method} needs a sum of squares"):
            nnd.minimize(f, [1, 1], method)
        f = nnd.LeastSquares(lambda x: calls.append(1) or x[:1], lambda x: np.eye(1, len(x)))
    start = np.ones(20_000)
    if method in ONLY_VECTORS:
        assert nnd.minimize(f, start, method, steps=1).value < f(start)
    else:
        with pytest.raises(nnd.InputError, match=f"too large for {method}.*3.2 GB.*lbfgs"):
            nnd.minimize(f, start, method)
        assert not calls


@every_method
def test_it_fits_on_one_screen(method):
    """The limit holds for every function that it runs in the methods' files."""
    files = {inspect.getfile(inspect.unwrap(each)) for each in nnd.methods.values()}
    ran = set()
    sys.setprofile(lambda frame, *_: ran.add(frame.f_code))
    try:
        nnd.minimize(easy(), [0, 0], method, steps=3)
    finally:
        sys.setprofile(None)
    working = [code for code in ran if code.co_filename in files and code.co_name.isidentifier()]
    assert any(code.co_flags & inspect.CO_GENERATOR for code in working)
    assert max(len(inspect.getsourcelines(code)[0]) for code in working) <= 40
