"""Saying how a run ended: what happened, why, and what to try."""

from collections.abc import Container
from typing import TYPE_CHECKING

import numpy as np

from nnd_widgets.solvers.run.ending import Kind, stable_limit
from nnd_widgets.solvers.step import Advice
from nnd_widgets.writing import counted, sentences

if TYPE_CHECKING:
    from nnd_widgets.solvers.run import Run

WARNINGS: dict[Kind | None, str] = {
    "plateau": "F is almost flat here: this may be a plateau, and not a minimum.",
    "saddle": "This is a saddle point, not a minimum: the Hessian has eigenvalues of both signs.",
    "maximum": "This is a maximum, not a minimum: the Hessian's eigenvalues are all negative.",
    "not_minimum": "This is not a minimum: the Hessian has a negative eigenvalue.",
}


def explain(run: "Run", can_change: Container[str] | None = None) -> str:
    """The message. Advice to change something is left out if that is not among `can_change`."""
    text, change = run.advice or _advice(run)
    helps = can_change is None or not change or change in can_change
    return sentences(_outcome(run), _warning(run), text if helps else "", _differences(run))


def _outcome(run: "Run") -> str:
    steps = counted(run.steps, "step")
    if run.status == "converged":
        return f"Converged in {steps}: {run.reason}."
    if run.status == "step_limit":
        return f"Reached the limit of {steps}."
    reason = _unstable_rate(run) if "unstable_rate" in run.noticed else run.reason
    if "out_of_steps" in run.noticed:
        return f"Diverging after {steps}: {reason}."
    verb = {"diverged": "Diverged", "stalled": "Stalled"}.get(run.status, "Stopped")
    return f"{verb} at step {run.steps}: {reason}."


def _warning(run: "Run") -> str:
    if run.status == "step_limit" and "unstable_rate" in run.noticed:
        return f"Note that {_unstable_rate(run)}."
    if "bouncing" in run.noticed:
        return "The run is not settling: F goes up and down, and gets no lower."
    single = "F's values are in single precision, so x has only a few correct digits."
    return sentences(WARNINGS.get(run.kind, ""), single * ("single_precision" in run.noticed))


def _advice(run: "Run") -> Advice:
    has_rate = run.options.get("rate") is not None
    smaller, another = Advice("Try a smaller rate.", "rate"), Advice("Try another start.", "start")
    match run.status:
        case "step_limit" if "bouncing" in run.noticed:
            return smaller
        case "diverged" | "not_finite" if run.steps == 0 and not np.isfinite(float(run.value)):
            return another
        case "diverged" if run.value < run.rows[0].value:
            return Advice("")
        case "diverged" | "not_finite":
            return smaller if has_rate else another
        case "stalled" if "single_precision" in run.noticed:
            return Advice("For more, compute F in float64.")
        case "stalled" if "samples" in run.noticed:
            return Advice(
                "Samples taken in turn pull against one another, so a pass can end where it began "
                "without being at the minimum. A smaller rate, or less forgetting, ends nearer."
            )
        case "stalled" if has_rate:
            return Advice("The rate may be too small, or F may have a corner here.")
        case "stalled":
            return Advice("F may have a corner here, or its gradient may be wrong.")
    return Advice("")


def _unstable_rate(run: "Run") -> str:
    given, limit = float(run.options["rate"]), stable_limit(run)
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
