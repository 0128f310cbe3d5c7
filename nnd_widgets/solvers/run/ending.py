"""What the last point shows about how a run ended. It is worked out only when asked for."""

from numbers import Real
from typing import TYPE_CHECKING, Literal, TypeAlias

import numpy as np

from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.solvers.objective.differences import askew

if TYPE_CHECKING:
    from nnd_widgets.solvers.run import Run

Kind: TypeAlias = Literal["minimum", "saddle", "maximum", "plateau", "not_minimum"]

MOST_VARIABLES = 100  # beyond this, the Hessian costs too much to look at


def kind_of_point(run: "Run") -> Kind | None:
    eigenvalues = _eigenvalues(run) if run.status == "converged" else None
    if eigenvalues is None:
        return None
    largest = np.abs(eigenvalues).max()
    # On a plateau the curvature fades with the slope, and its signs say nothing about the point.
    if largest < min(1e3 * run.rows[-1].gradient_norm, 1e-4):
        return "plateau"
    zero = (1e-6 if "hessian" in run.objective.estimated else 1e-10) * largest
    low, high = eigenvalues[0], eigenvalues[-1]
    if low < -zero:
        return "saddle" if high > zero else "maximum" if high < -zero else "not_minimum"
    return "minimum" if low > zero else None


def noticed(run: "Run") -> set[str]:
    checks = {
        "unstable_rate": _is_unstable,
        "bouncing": _is_bouncing,
        "single_precision": _is_single,
    }
    return {name for name, check in checks.items() if check(run)}


def stable_limit(run: "Run") -> float:
    """2/λmax on a quadratic that has a minimum (Hagan 9.25), and otherwise no limit."""
    eigenvalues = _eigenvalues(run) if run.objective.is_quadratic else None
    if eigenvalues is None or eigenvalues[0] < -1e-10 * eigenvalues[-1] or eigenvalues[-1] <= 0:
        return np.inf
    return 2 / eigenvalues[-1]


def _is_unstable(run: "Run") -> bool:
    rate = run.options.get("rate")
    if run.method != "steepest_descent" or run.status not in ("diverged", "step_limit"):
        return False
    return isinstance(rate, Real) and float(rate) >= stable_limit(run) * (1 - 1e-12)


def _is_bouncing(run: "Run") -> bool:
    """Whether, at a fixed rate, the last quarter of the run went up and down and gained nothing."""
    quarter = run.steps // 4
    if run.status != "step_limit" or quarter < 5 or not isinstance(run.options.get("rate"), Real):
        return False
    before, last = run.rows[-2 * quarter : -quarter], run.rows[-quarter:]
    if "samples" in run.notices or any(np.any(row.rate != last[0].rate) for row in last[:-1]):
        return False
    values = [row.value for row in last]
    gain = min(row.value for row in before) - min(values)
    slopes = [min(row.gradient_norm for row in rows) for rows in (before, last)]
    return (
        gain <= (max(values) - min(values)) / 10
        and values != sorted(values, reverse=True)
        and slopes[1] > max(0.9 * slopes[0], 1e-6 * run.rows[0].gradient_norm)
    )


@np.errstate(all="ignore")
def _is_single(run: "Run") -> bool:
    """Whether F's values, at points with many digits, all fit in single precision."""
    if run.status not in ("converged", "stalled") or run.exact or run.objective.is_quadratic:
        return False
    nudge = np.maximum(np.abs(run.x), 1) * askew(len(run.x))
    values = {run.objective(run.x + share * nudge) for share in (-0.1, 0.001, 0.1)}
    return len(values) > 1 and all(float(np.float32(value)) == value < np.inf for value in values)


@np.errstate(all="ignore")
def _eigenvalues(run: "Run") -> Floats | None:
    if len(run.x) > MOST_VARIABLES:
        return None
    A = run.objective.hessian(run.x.astype(float))
    return np.linalg.eigvalsh(A) if np.isfinite(A).all() else None
