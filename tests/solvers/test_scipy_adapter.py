"""Our methods, run by scipy.optimize.minimize."""

import numpy as np
import pytest
from scipy.optimize import basinhopping, minimize, rosen, rosen_der, rosen_hess, rosen_hess_prod

import nnd_widgets as nnd
from nnd_widgets.solvers import for_scipy

START = [-1.2, 1]


@pytest.mark.parametrize(
    "method, derivatives",
    [
        ("bfgs", {}),
        ("bfgs", {"jac": "3-point"}),
        ("lbfgs", {"jac": rosen_der}),
        ("newton", {"jac": rosen_der, "hess": rosen_hess}),
        ("scaled_conjugate_gradient", {"jac": rosen_der, "hessp": rosen_hess_prod}),
    ],
)
def test_scipy_runs_our_methods(method, derivatives):
    result = minimize(rosen, START, method=for_scipy(method), **derivatives)
    assert result.success and result.status == 0
    assert result.x == pytest.approx([1, 1], abs=1e-5)
    assert result.nit == len(result.run.path) - 1
    assert (result.nhev > 0) == (len(derivatives) == 2)


def test_args_and_a_function_that_gives_its_own_gradient():
    def both(x, centre):
        x -= centre
        return x @ x, 2 * x

    result = minimize(both, [0, 0], args=([3, 4],), jac=True, method=for_scipy("bfgs"))
    assert result.x == pytest.approx([3, 4])


def test_options_come_from_either_side():
    method = for_scipy("steepest_descent", rate=0.25, steps=9)
    result = minimize(lambda x: x @ x, [8], method=method, options={"maxiter": 2})
    assert (result.success, result.status, result.x) == (False, 1, pytest.approx([2]))
    assert minimize(lambda x: x @ x, [8], method=method, tol=2.5).nit == 3


def test_the_inverse_hessian_comes_back():
    F = nnd.Function.quadratic([[10, 2], [2, 4]])
    result = minimize(F, [1, 1], method=for_scipy("bfgs"))
    assert result.hess_inv == pytest.approx(np.linalg.inv([[10, 2], [2, 4]]))


def test_both_kinds_of_callback():
    points = []
    result = minimize(rosen, START, method=for_scipy("bfgs"), callback=points.append)
    assert np.array_equal(points, result.run.path[1:])

    def until_low(intermediate_result):
        if intermediate_result.fun < 1:
            raise StopIteration

    result = minimize(rosen, START, method=for_scipy("bfgs"), callback=until_low)
    assert result.status == 99 and result.run.values[-1] < 1 <= result.run.values[-2]


def test_it_serves_as_the_local_method_of_basinhopping():
    local = {"method": for_scipy("bfgs"), "jac": rosen_der}
    assert basinhopping(rosen, START, niter=2, minimizer_kwargs=local, seed=0).fun < 1e-12


def test_what_cannot_be_honoured_is_refused():
    with pytest.raises(nnd.InputError, match="bounds"):
        minimize(rosen, START, method=for_scipy("bfgs"), bounds=[(0, 1), (0, 1)])
    with pytest.raises(nnd.InputError, match="bfgs"):
        for_scipy("bfsg")
