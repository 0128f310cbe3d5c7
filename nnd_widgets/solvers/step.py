"""What passes from a method to the driver: each step, or the reason that there is none."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from nnd_widgets.solvers.arithmetic import Number, Vector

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


class Stop(Exception):
    """Raised by a method or a search that cannot go on. The driver ends the run with this status.

    The reason finishes the sentence "Stopped at step k: ...".
    """

    def __init__(self, status: Status, reason: str) -> None:
        super().__init__(status, reason)
        self.status: Status = status
        self.reason = reason

    def __str__(self) -> str:
        return self.reason
