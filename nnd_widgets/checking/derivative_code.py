"""The check of a gradient or Hessian that is written as a Python function."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from nnd_widgets.checking.code import Failure, Outcome, attempt
from nnd_widgets.checking.derivative_mistakes import Derivatives, every_index
from nnd_widgets.checking.feedback import UNANSWERED, Feedback
from nnd_widgets.checking.writing import point_text
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.symbolic import Function
from nnd_widgets.writing import sentences


def check_code(F: Function, order: int, function: Callable[..., Any]) -> Feedback:
    """Try a Python function at points where F is defined, and compare the numbers."""
    derivatives = Derivatives(F, every_index(len(F.variables), order))
    samples, shape = derivatives.samples, (len(F.variables),) * order
    if not len(samples.cloud):
        return Feedback("undecided", "No point was found where F can be worked out in floats.")
    places = [f"At {point_text(point)}" for point in samples.space.points(samples.cloud)]
    results = []
    for place, x in zip(places, samples.cloud, strict=True):
        outcome = _outcome_at(x, function)
        if outcome is None:
            return UNANSWERED
        if isinstance(outcome, Failure):
            return Feedback("wrong", f"{place}, {outcome.message}", mistake=outcome.mistake)
        if outcome.squeeze().shape != np.empty(shape).squeeze().shape:
            message = f"Your function returns the shape {outcome.shape}, not {shape}."
            return Feedback("wrong", message, mistake="shape")
        results.append(outcome.ravel())
    given = np.transpose(results)
    right = np.array([samples.of(entry) for entry in derivatives.right])
    # Loose enough for a finite difference, and for rounding beside a much larger entry.
    floor = 1e-9 * np.maximum(np.abs(right).max(axis=0), np.abs(samples.of(F.expr)))
    differs = ~np.isclose(given, right, rtol=1e-5, atol=floor)
    wrong = np.flatnonzero(differs.any(axis=1)).tolist()
    if not wrong:
        return Feedback("right", f"Your function is right at all {len(places)} points tried.")
    feedback = derivatives.explain(given, wrong)
    first = differs[wrong[0]].argmax()
    subject = f"{places[first]}, {derivatives.subject(wrong[0])}"
    example = f"{subject} comes to {given[wrong[0], first]:.6g}, which is not right."
    return replace(feedback, message=sentences(feedback.message, example))


def _outcome_at(x: Floats, function: Callable[..., Any]) -> Outcome | None:
    """The function may take the point as one vector, or as one number for each variable."""

    def call() -> Any:
        if _needs_several_arguments(function):
            return function(*x)
        try:
            return function(x.copy())
        except TypeError:
            if len(x) == 1:  # it may be written for a number, as math.cos is
                with suppress(IndexError):
                    return function(*x)
            raise

    return attempt(call, function)


def _needs_several_arguments(function: Callable[..., Any]) -> bool:
    try:
        inspect.signature(function).bind(None)
    except TypeError:
        return True
    except ValueError:
        pass  # a built-in function may have no signature
    return False
