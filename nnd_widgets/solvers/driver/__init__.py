"""The one loop that runs every method: `minimize`.

Its `meter` counts and caches evaluations, its `recorder` writes the rows, and its `referee` decides
when the run is over.
"""

import inspect
from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import islice
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from nnd_widgets import in_browser
from nnd_widgets.errors import InputError, unknown
from nnd_widgets.solvers.arithmetic import Vector, as_point, fractions, is_exact, to_float
from nnd_widgets.solvers.driver.catalogue import methods
from nnd_widgets.solvers.driver.meter import Meter
from nnd_widgets.solvers.driver.recorder import Recorder, point_of
from nnd_widgets.solvers.driver.referee import Referee
from nnd_widgets.solvers.driver.refusals import check_fit
from nnd_widgets.solvers.objective import Objective, as_objective
from nnd_widgets.solvers.options import Between, Method, check_flag, name_of, prepare, takes_samples
from nnd_widgets.solvers.run import Row, Run
from nnd_widgets.solvers.step import Advice, Stop

# Looks at the run so far. Anything true ends it, and text is taken as the reason.
Rule: TypeAlias = Callable[[Run], bool | str | None]


def minimize(
    f: Objective | Callable[[Vector], Any],
    start: ArrayLike,
    method: str | Method = "steepest_descent",
    *,
    steps: int = 1000,
    tol: float = 1e-8,
    exact: bool = False,
    stop: Rule | Iterable[Rule] | None = None,
    record: str | None = None,
    **options: Any,
) -> Run:
    """Run a method on f from a start, and give the record of what it did.

    `method` is a name in `methods`, or a generator of your own; `options` go to it. The run ends
    after `steps` steps, when the gradient's norm is within `tol`, or when a rule in `stop` says
    so. `exact` works in fractions. `record` is "all", "path" or "values".

    A method that fails does not raise: `run.status` and `run.message` say what happened.

    >>> import nnd_widgets as nnd
    >>> F = nnd.Function.quadratic([[10, 2], [2, 4]], d=[-2, -1], c=0.25)
    >>> run = nnd.minimize(F, [1, 1], "conjugate_gradient", exact=True)
    >>> run.status, run.steps, [str(entry) for entry in run.x]
    ('converged', 2, ['1/6', '1/6'])
    """
    Between(0, whole=True).check("steps", steps)
    Between(0).check("tol", tol)
    check_flag("exact", exact)
    f, method, rules = as_objective(f), as_method(method), as_rules(stop) + in_browser.time_limit()
    x = _as_start(f, start, exact)
    options = prepare(method, options, exact)
    check_fit(method, options.values(), f, x)

    meter = Meter()
    run = Run(f, name_of(method), options, meter.evaluations, meter.estimated)
    recorder = Recorder(run, meter, record)
    with np.errstate(all="ignore"):
        run.rows.append(recorder.measure(x))
        if exact:
            _require_fractions(run.rows[0], "This function")
        referee = Referee(f, run.rows[0], float(tol))
        try:
            iterates = method(recorder.f, x.copy(), **options)
            if not np.iterable(iterates) or isinstance(iterates, np.ndarray):
                raise InputError(f"{run.method} must yield nnd.Step(x) at each step, not return.")
            referee.check_start()
            for step in islice(iterates, steps):
                row = recorder.measure(point_of(step, x))
                if exact:
                    _require_fractions(row, run.method)
                referee.admit(row)
                recorder.append(step, row)
                reasons = [rule(run) for rule in rules] if rules else ()  # all must see this step
                referee.check(row)
                if reasons and (reason := next(filter(None, reasons), None)):
                    raise Stop("stopped", reason if isinstance(reason, str) else "a rule said so")
            if run.steps < steps:
                raise Stop("stopped", "the method has no more steps to give")
            referee.out_of_steps()
        except (Stop, KeyboardInterrupt, ArithmeticError, np.linalg.LinAlgError) as error:
            ending = referee.review(_as_stop(error, run))
            run.end(ending, takes_samples(method))
    recorder.collect_probes()
    return run


def as_method(method: Any) -> Method:
    """The method of that name, or a function that can be called as one."""
    if callable(method):
        try:
            inspect.signature(method).bind_partial("f", "x")
        except TypeError:
            raise InputError(f"A method must start def {name_of(method)}(f, x, ...).") from None
        return method
    if isinstance(method, str) and method in methods:
        return methods[method]
    raise unknown("method", method, methods)


def as_rules(stop: Any) -> list[Rule]:
    rules = [] if stop is None else list(stop) if isinstance(stop, list | tuple) else [stop]
    if not all(map(callable, rules)):
        raise InputError("stop must be a function of the run so far, or a list of such functions.")
    return rules


def _as_start(f: Objective, start: Any, exact: bool) -> Vector:
    x = f.point(as_point(start, "start"))
    x = np.array([*map(to_float, x)]) if is_exact(x) else x.copy()
    if not np.isfinite(x).all():
        raise InputError(f"The start must be finite, not {start!r:.60}.")
    if not exact:
        return x
    if f.inexact:
        raise InputError(
            f"This function uses {f.inexact}, so it cannot run on fractions. Leave out exact=True."
        )
    return fractions(start).reshape(-1)


def _require_fractions(row: Row, culprit: str) -> None:
    """Refuse floats in an exact run. NaN is let through, for the referee to report."""
    if np.isnan(row.gradient_norm) or row.value != row.value:
        return
    numbers = [row.value, *row.x, *row.gradient]
    if not is_exact(row.x) or not all(isinstance(number, Fraction) for number in numbers):
        raise InputError(
            f"{culprit} gave a float, so it cannot run on fractions. exact=True needs derivatives "
            "that are given, and no roots, exponentials or decimal constants in Python code."
        )


def _as_stop(error: BaseException, run: Run) -> Stop:
    if isinstance(error, Stop):
        return error
    if isinstance(error, KeyboardInterrupt):
        return Stop("stopped", "it was interrupted", notice="interrupted")
    if isinstance(error, np.linalg.LinAlgError):
        reason = "the Hessian, or what stands for it, is singular there"
        if run.evaluations.hessian:
            reason = "the Hessian is singular, so there is no Newton step"
        advice = Advice("Try another start, or a method that needs no inverse.", "start")
        return Stop("singular", reason, advice)
    return Stop("not_finite", f"the next step could not be computed ({error})")
