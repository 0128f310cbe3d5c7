"""Saying how a run ended: what happened, why, and what to try."""

from numbers import Real
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from nnd_widgets.writing import counted

if TYPE_CHECKING:
    from nnd_widgets.solvers.run import Run

MOST_VARIABLES = 100  # beyond this, the Hessian costs too much to look at for a message


def explain(run: "Run") -> str:
    with np.errstate(all="ignore"):
        return " ".join(filter(None, [_outcome(run), _advice(run), _differences(run)]))


def _outcome(run: "Run") -> str:
    steps = counted(run.steps, "step")
    if run.status == "converged":
        return f"Converged in {steps}: {run.reason}."
    if run.status == "step_limit":
        return f"Reached the limit of {steps}."
    if run.status == "diverged":
        return f"Diverged at step {run.steps}: {_unstable_rate(run) or run.reason}."
    if run.status == "singular" and run.method == "newton":
        return f"Stopped at step {run.steps}: the Hessian is singular, so there is no Newton step."
    verb = "Stalled" if run.status == "stalled" else "Stopped"
    return f"{verb} at step {run.steps}: {run.reason}."


def _advice(run: "Run") -> str:
    has_rate = run.options.get("rate") is not None
    match run.status:
        case "converged":
            return _kind_of_point(run)
        case "step_limit" if unstable := _unstable_rate(run):
            return f"Note that {unstable}."
        case "diverged" | "not_finite" if run.steps == 0 and not np.isfinite(float(run.value)):
            return "Try another start."
        case "diverged" if run.value < run.rows[0].value:
            return ""
        case "diverged" | "not_finite":
            return "Try a smaller rate." if has_rate else "Try another start."
        case "singular" if ". " in run.reason:  # it has given advice of its own
            return ""
        case "singular":
            return "Try another start, or a method that needs no inverse."
        case "stalled" if "trace" in run.options or run.method.endswith(" in batches"):
            # These are the methods that go through the samples.
            return (
                "Samples taken in turn pull against one another, so a pass can end where it began "
                "without being at the minimum. A smaller rate, or less forgetting, ends nearer."
            )
        case "stalled" if has_rate:
            return "The rate may be too small, or F may have a corner here."
        case "stalled":
            return "F may have a corner here, or its gradient may be wrong."
    return ""


def _eigenvalues(run: "Run") -> NDArray[np.float64] | None:
    if len(run.x) > MOST_VARIABLES:
        return None
    A = run.objective.hessian(run.x.astype(float))
    return np.linalg.eigvalsh(A) if np.isfinite(A).all() else None


def _kind_of_point(run: "Run") -> str:
    eigenvalues = _eigenvalues(run)
    if eigenvalues is None:
        return ""
    rough = "hessian" in run.objective.estimated
    zero = (1e-6 if rough else 1e-10) * np.abs(eigenvalues).max()
    # On a plateau the curvature fades with the slope, and its signs say nothing about the point.
    if np.abs(eigenvalues).max() < min(1e3 * run.rows[-1].gradient_norm, 1e-4):
        return "F is almost flat here: this may be a plateau, and not a minimum."
    if eigenvalues[0] < -zero and eigenvalues[-1] > zero:
        return "This is a saddle point, not a minimum: the Hessian has eigenvalues of both signs."
    if eigenvalues[-1] < -zero:
        return "This is a maximum, not a minimum: the Hessian's eigenvalues are all negative."
    if eigenvalues[0] < -zero:
        return "This is not a minimum: the Hessian has a negative eigenvalue."
    return ""


def _unstable_rate(run: "Run") -> str:
    """Why a fixed rate cannot converge on this quadratic, if that is so (Hagan 9.25)."""
    rate = run.options.get("rate")
    if run.method != "steepest_descent" or not isinstance(rate, Real):
        return ""
    eigenvalues = _eigenvalues(run) if run.objective.is_quadratic else None
    if eigenvalues is None or eigenvalues[0] < -1e-10 * eigenvalues[-1] or eigenvalues[-1] <= 0:
        return ""
    given, limit = float(rate), 2 / eigenvalues[-1]
    if given < limit * (1 - 1e-12):
        return ""
    where = "above" if given > limit * (1 + 1e-12) else "at"
    return f"the rate {given:.6g} is {where} this function's stable limit 2/λmax = {limit:.6g}"


def _differences(run: "Run") -> str:
    names = {"gradient": "gradient", "jacobian": "Jacobian", "hessian": "Hessian"}
    used = run.estimated | (run.objective.estimated & {"gradient", "jacobian"})
    taken = [shown for name, shown in names.items() if any(u.startswith(name) for u in used)]
    if not taken:
        return ""
    verb = "was" if len(taken) == 1 else "were"
    return f"The {' and the '.join(taken)} {verb} taken by finite differences."
