"""Bishop's rules for when to stop (7.4), to give as `stop=`. The first is `steps=` itself."""

import math
import time
from collections.abc import Callable
from typing import Any

from nnd_widgets.errors import InputError
from nnd_widgets.solvers.arithmetic import Vector, to_float
from nnd_widgets.solvers.driver import Rule
from nnd_widgets.solvers.options import Between
from nnd_widgets.solvers.run import Run


def time_limit(seconds: float) -> Rule:
    """Stop once the steps after the first have used this much processor time.

    >>> import nnd_widgets as nnd
    >>> nnd.minimize(lambda x: x @ x, [1], rate=0.1, stop=time_limit(0)).reason
    'the 0 seconds allowed are used up'
    """
    Between(0).check("seconds", seconds)
    started = 0.0

    def rule(run: Run) -> str | None:
        nonlocal started
        if run.steps == 1:
            started = time.process_time()
        is_late = time.process_time() - started >= seconds
        return f"the {seconds:g} seconds allowed are used up" if is_late else None

    return rule


def value_below(target: float) -> Rule:
    """Stop once F is below a target.

    >>> import nnd_widgets as nnd
    >>> nnd.minimize(lambda x: x @ x, [8], rate=0.25, stop=value_below(2)).steps
    3
    """
    Between(-math.inf, ends="()").check("target", target)
    return lambda run: f"F is below {float(target):g}" if run.value < target else None


def small_change(share: float) -> Rule:
    """Stop once a step changes F by less than this share of it. Rejected steps do not count.

    >>> import nnd_widgets as nnd
    >>> nnd.minimize(lambda x: 1 + x @ x, [8], rate=0.25, stop=small_change(0.01)).steps
    8
    """
    Between(0, ends="()").check("share", share)

    def rule(run: Run) -> str | None:
        before = run.rows[-2]
        is_small = abs(run.value - before.value) < share * abs(before.value)
        if is_small and not before.notes.get("rejected"):
            return f"F changed by less than {float(share):g} of itself"
        return None

    return rule


class EarlyStopping:
    """Stop once the error on held-out data has gone `patience` steps without a new low.

    Afterwards `errors` has that error at each point of the run, and `best` is the point where it
    was least, reached at `best_step`.

    >>> import nnd_widgets as nnd
    >>> rule = EarlyStopping(lambda x: (x[0] - 2) ** 2, patience=2)
    >>> run = nnd.minimize(lambda x: x @ x, [8], rate=0.25, stop=rule)
    >>> run.steps, rule.best_step, rule.best.round(6)
    (4, 2, array([2.]))
    """

    best: Vector

    def __init__(self, validation: Callable[[Vector], Any], patience: int = 10) -> None:
        if not callable(validation):
            raise InputError("validation must be a function that gives the held-out error at x.")
        Between(1, whole=True).check("patience", patience)
        self.validation, self.patience = validation, patience
        self.errors: list[float] = []
        self.best_step = self._waited = 0

    def __call__(self, run: Run) -> str | None:
        if run.steps == 1:
            self.best, self.best_step, self._waited = run.rows[0].x, 0, 0
            self.errors = [to_float(self.validation(self.best.copy()))]
        if run.rows[-2].notes.get("rejected"):
            self.errors.append(self.errors[-1])
            return None
        self.errors.append(to_float(self.validation(run.x.copy())))
        least = self.errors[self.best_step]
        if self.errors[-1] < least or math.isnan(least):
            self.best, self.best_step, self._waited = run.x, run.steps, 0
            return None
        self._waited += 1
        if self._waited < self.patience:
            return None
        return f"the validation error has not fallen since step {self.best_step}"
