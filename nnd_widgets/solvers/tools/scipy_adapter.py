"""Our methods, in the shape that scipy.optimize.minimize takes as its `method`."""

import inspect
from collections.abc import Callable
from typing import Any

from nnd_widgets.errors import InputError
from nnd_widgets.solvers.driver import as_method, as_rules, minimize
from nnd_widgets.solvers.objective import Objective
from nnd_widgets.solvers.options import Method
from nnd_widgets.solvers.run import Run

# SciPy's names for the driver's keywords, and the numbers that its own methods give to endings.
KEYWORDS = {"maxiter": "steps", "gtol": "tol"}
STATUSES = {"converged": 0, "step_limit": 1, "not_finite": 3, "stopped": 99}
OTHER_FAILURE = 2


def for_scipy(method: str | Method, **options: Any) -> Callable[..., Any]:
    """A method of ours as a `method=` for scipy.optimize.minimize.

    Options go here or in SciPy's `options`. The result has the whole record as `run`.

    >>> from scipy.optimize import minimize, rosen, rosen_der
    >>> result = minimize(rosen, [-1.2, 1], jac=rosen_der, method=for_scipy("bfgs"))
    >>> result.success, result.x.round(6)
    (True, array([1., 1.]))
    """
    chosen = as_method(method)

    def solve(
        fun: Callable[..., Any],
        x0: Any,
        args: tuple[Any, ...] = (),
        jac: Any = None,
        hess: Any = None,
        hessp: Any = None,
        bounds: Any = None,
        constraints: Any = (),
        callback: Callable[..., Any] | None = None,
        disp: bool = False,
        **given: Any,
    ) -> Any:
        if bounds is not None or constraints:
            raise InputError("These methods take no bounds or constraints. Add a penalty to F.")
        keywords = options | given
        keywords |= {
            ours: keywords.pop(name) for name, ours in KEYWORDS.items() if name in keywords
        }
        keywords = {name: value for name, value in keywords.items() if value is not None}
        if callback:
            keywords["stop"] = [*as_rules(keywords.get("stop")), _as_rule(callback)]
        run = minimize(_objective(fun, jac, hess, hessp, args), x0, chosen, **keywords)
        if disp:
            print(run.message)
        return _result(run)

    return solve


def _objective(fun: Any, jac: Any, hess: Any, hessp: Any, args: tuple[Any, ...]) -> Objective:
    if isinstance(fun, Objective) and not (args or jac or hess or hessp):
        return fun

    def bound(function: Any) -> Any:
        return (lambda *given: function(*given, *args)) if callable(function) else None

    return Objective(bound(fun), bound(jac), bound(hess), hessian_product=bound(hessp))


def _as_rule(callback: Callable[..., Any]) -> Callable[[Run], str | None]:
    from scipy.optimize import OptimizeResult

    wants_result = set(inspect.signature(callback).parameters) == {"intermediate_result"}

    def rule(run: Run) -> str | None:
        try:
            if wants_result:
                callback(intermediate_result=OptimizeResult(x=run.x.copy(), fun=run.value))
            else:
                callback(run.x.copy())
        except StopIteration:
            return "the callback raised StopIteration"
        return None

    return rule


def _result(run: Run) -> Any:
    from scipy.optimize import OptimizeResult

    counts = run.evaluations
    result = OptimizeResult(
        x=run.x,
        fun=run.value,
        jac=run.rows[-1].gradient,
        success=run.status == "converged",
        status=STATUSES.get(run.status, OTHER_FAILURE),
        message=run.message,
        nit=run.steps,
        nfev=round(counts.value),
        njev=round(counts.gradient),
        nhev=round(counts.hessian + counts.hessian_product),
        run=run,
    )
    if run.steps and "H" in run.notes[-1]:
        result.hess_inv = run.notes[-1]["H"]
    return result
