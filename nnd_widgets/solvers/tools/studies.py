"""Questions that take whole runs to answer: which start does best, and how fast a run closes in."""

import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from nnd_widgets.errors import InputError
from nnd_widgets.solvers.arithmetic import EPSILON, Vector, like, norm, to_float
from nnd_widgets.solvers.driver import minimize
from nnd_widgets.solvers.objective import Objective
from nnd_widgets.solvers.options import Method
from nnd_widgets.solvers.run import Run


def multi_start(
    f: Objective | Callable[[Vector], Any],
    starts: Iterable[ArrayLike],
    method: str | Method = "steepest_descent",
    **options: Any,
) -> list[Run]:
    """A run from each start, with the lowest final value first (Bishop 7.4).

    `options` are those of `minimize`. An interrupt gives the runs so far.

    >>> two_wells = lambda x: (x[0] ** 2 - 1) ** 2 + x[0] / 4
    >>> [run.x.round(2) for run in multi_start(two_wells, [[2], [-2]], "trust_region", radius=0.1)]
    [array([-1.03]), array([0.97])]
    """
    runs = []
    for start in starts if np.iterable(starts) else []:
        runs.append(minimize(f, start, method, **options))
        if "interrupted" in runs[-1].noticed:
            break
    if not runs:
        raise InputError("starts must be a list of points, such as [[0, 1], [2, -1]].")
    return sorted(runs, key=lambda run: (not math.isfinite(to_float(run.value)), run.value))


class Convergence(NamedTuple):
    """The fit of error[k + 1] = factor · error[k] ** order."""

    order: float
    factor: float


def convergence_order(run: Run, minimum: ArrayLike | None = None) -> Convergence:
    """The order at which the later half of a run closed in, and its factor (Bishop 7.3).

    The error is the distance to `minimum`. Without one, the length of each step stands for it.

    >>> run = minimize(lambda x: x @ x, [8], rate=0.25)
    >>> order, factor = convergence_order(run, minimum=[0])
    >>> round(order, 3), round(factor, 3)
    (1.0, 0.5)
    """
    path = run.path
    path = path[[True, *(not notes.get("rejected") for notes in run.notes)]]
    if minimum is None:
        gaps = np.diff(path, axis=0)
    else:
        target = run.objective.point(minimum)
        if len(target) not in (1, len(run.x)):
            raise InputError(f"The minimum must have {len(run.x)} entries, not {len(target)}.")
        gaps = path - like(run.x, target)
    noise = 0 if run.exact else 100 * EPSILON * norm(run.x)
    errors = np.log([error for error in map(norm, gaps) if error > noise])
    if len(errors) < 3 or errors[-1] >= errors[0]:
        raise InputError(
            "An order of convergence needs three or more errors that shrink and stand clear of "
            f"rounding, and this run does not have them. {run.message}"
        )
    errors = errors[-max(3, len(errors) // 2) :]
    order, log_factor = np.polyfit(errors[:-1], errors[1:], 1)
    return Convergence(float(order), math.exp(log_factor))
