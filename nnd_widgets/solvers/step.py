"""What passes from a method to the driver: each step, or the reason that there is none."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from nnd_widgets.solvers.arithmetic import Matrix, Number, Vector, is_exact

MOST_DIGITS = 1000

Status: TypeAlias = Literal[
    "converged",
    "step_limit",
    "diverged",
    "singular",
    "no_minimum_along_line",
    "stalled",
    "not_finite",
    "digit_limit",
    "stopped",
]


@dataclass(slots=True)
class Step:
    """One iteration: the new point x and, if there are any, the direction and rate that led to it.

    `notes` holds whatever else is worth recording. A step that was tried and refused stays at the
    old x and notes `rejected=True`.

    >>> import nnd_widgets as nnd
    >>> def halve(f, x):
    ...     while True:
    ...         x = x / 2
    ...         yield nnd.Step(x)
    >>> nnd.minimize(lambda x: x @ x, [8], halve, steps=3).x
    array([1.])
    """

    x: Vector
    direction: Vector | None = None
    rate: Number | None = None
    notes: dict[str, Any] | None = None


Steps: TypeAlias = Iterator[Step]


class Advice(NamedTuple):
    """What to try next, and the name of what that asks to change: "start", or an option."""

    text: str
    change: str = ""


class Stop(Exception):
    """Raised by a method or a search that cannot go on. The driver ends the run with this status.

    The reason finishes the sentence "Stopped at step k: ...", and the advice follows it. The notice
    is one word for programs, which they find in `run.noticed`.
    """

    def __init__(
        self, status: Status, reason: str, advice: Advice | None = None, notice: str = ""
    ) -> None:
        super().__init__(status, reason, advice, notice)
        self.status: Status = status
        self.reason, self.advice, self.notice = reason, advice, notice

    def __str__(self) -> str:
        return self.reason


def at_rounding() -> Stop:
    """The ending of a run that cannot go on because it has nothing left to gain."""
    reason = "what is left to gain is below the rounding error in F"
    return Stop("converged", reason, notice="rounding")


def check_digits(x: Vector) -> None:
    """End an exact run whose fractions have grown too long."""
    if not is_exact(x):
        return
    longest = max(max(abs(v.numerator), v.denominator) for v in x)
    if longest.bit_length() * math.log10(2) > MOST_DIGITS:
        raise Stop(
            "digit_limit",
            f"the next point needs fractions of over {MOST_DIGITS} digits",
            Advice("Take fewer steps, or leave out exact=True.", "steps"),
        )


def finite(A: Matrix, name: str) -> Matrix:
    """A itself, unless it holds NaN or infinity, which ends the run."""
    if not is_exact(A) and not np.isfinite(A).all():
        raise Stop("not_finite", f"{name} is not finite there")
    return A
