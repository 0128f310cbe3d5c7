"""Stop a student's code that never ends, with no thread and no alarm signal."""

import sys
import sysconfig
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import FrameType
from typing import Any

from nnd_widgets.errors import InputError

STEPS = 1_000_000
_LIBRARIES = (
    sysconfig.get_path("stdlib"),
    sysconfig.get_path("purelib"),
    str(Path(__file__).parent),
    "<frozen",
)


class OutOfSteps(InputError):
    """The code used up its budget of steps."""


class _Interrupt(BaseException):
    """Not an Exception, so that `except Exception` in the student's loop lets it pass."""

    def __init__(self, when_dropped: Callable[[], None]) -> None:
        self.when_dropped = when_dropped

    def __del__(self) -> None:
        self.when_dropped()


class _Meter:
    def __init__(self, steps: int) -> None:
        self.left = steps
        self.running = True
        self.frames: list[FrameType] = []

    def trace(self, frame: FrameType, event: str, _: Any) -> Any:
        self.left -= 1
        if event == "call" and frame.f_code.co_filename.startswith(_LIBRARIES):
            return None
        if self.left < 0 and event == "line":
            self.frames.append(frame)
            raise _Interrupt(self.resume)
        return self.trace

    def resume(self) -> None:
        """Python stops tracing when a tracer raises, so begin again after a bare `except:`."""
        if self.running:
            for frame in self.frames:
                frame.f_trace = self.trace
            sys.settrace(self.trace)


@contextmanager
def step_budget(steps: int = STEPS) -> Iterator[None]:
    """Raise `OutOfSteps` if the functions called in the block take too many steps.

    A step is a line of the user's code, or a call inside a library. Only the user's code is
    interrupted, so no library is left half way through a change.

    >>> def forever():
    ...     while True:
    ...         x = 1
    >>> with step_budget(1000):
    ...     forever()
    Traceback (most recent call last):
    nnd_widgets.budget.OutOfSteps: The code was stopped after 1,000 steps. Look for a loop that \
never ends.
    """
    meter = _Meter(steps)
    earlier = sys.gettrace()
    sys.settrace(meter.trace)
    try:
        yield
    except _Interrupt:
        raise OutOfSteps(
            f"The code was stopped after {steps:,} steps. Look for a loop that never ends."
        ) from None
    finally:
        meter.running = False
        meter.frames.clear()
        sys.settrace(earlier)
