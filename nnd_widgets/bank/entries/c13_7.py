"""LMS, to write."""

from collections.abc import Callable

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import conventions
from nnd_widgets.bank.shared_parts.streams import one_pass, stream
from nnd_widgets.checking import Code, Mistake, Part
from nnd_widgets.solvers.arithmetic import Matrix, Vector

NOTEBOOK = "13-one-sample-at-a-time"


def lms(inputs: Matrix, targets: Vector, x: Vector, rate: float) -> Vector:
    """One pass of LMS through the samples, in order. Return the last weights."""
    for a, t in zip(inputs, targets, strict=True):
        x = x + rate * (t - a @ x) * a
    return x


def _at(factor: float) -> Callable[..., Vector]:
    return lambda inputs, targets, x, rate: lms(inputs, targets, x, factor * rate)


def _batch(inputs: Matrix, targets: Vector, x: Vector, rate: float) -> Vector:
    return x + rate * (targets - inputs @ x) @ inputs


def build() -> Exercise:
    write = Part(
        "write",
        "Write one pass of LMS.",
        Code(lms, [stream(4, 2, "rate", 0.2), stream(7, 3, "rate", 0.1)]),
        one_pass("lms", "rate"),
        [
            Mistake("uphill", _at(-1), "It goes uphill."),
            conventions.hagans_lms(_at(2)),
            Mistake("batch-step", _batch, "It takes every error at the starting weights."),
        ],
        ["`for a, t in zip(inputs, targets):` gives one sample at a time, and `a @ x` the output."],
        "Each error is found with the weights that the sample before has just changed.",
    )
    introduction = (
        f"{conventions.LMS}\n\n"
        "`inputs` is a numpy array with a row for each sample, and `x` is a numpy vector."
    )
    return Exercise("Write LMS", introduction, [write])
