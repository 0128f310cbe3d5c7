"""The time that a notebook is charged for, so that a busy machine costs nobody a mark."""

import time
from contextlib import suppress

import psutil

GLANCE = 0.2


class Clock:
    """Seconds, less those for which the processes under `root` were waiting for a core.

    Only Linux tells a process that waits from one that sleeps. Elsewhere this is the wall's clock.
    """

    def __init__(self, root: int) -> None:
        self._root = root
        self._looked = time.monotonic()
        self._worked: float | None = None
        self._waited = 0.0
        self.busy = False  # whether they are known to have been at work, at the last look

    def now(self) -> float:
        now = time.monotonic()
        if psutil.LINUX and now - self._looked >= GLANCE:
            worked, self.busy = _activity(self._root)
            if self.busy:
                recent = 0 if self._worked is None else max(worked - self._worked, 0)
                self._waited += max(now - self._looked - recent, 0)
            self._looked, self._worked = now, worked
        return now - self._waited


def _activity(root: int) -> tuple[float, bool]:
    """The CPU seconds of a process and its descendants, and whether any wants a core now."""
    worked, busy = 0.0, False
    with suppress(psutil.Error):
        top = psutil.Process(root)
        for process in (top, *top.children(recursive=True)):
            with suppress(psutil.Error), process.oneshot():
                times = process.cpu_times()
                worked += times.user + times.system + times.children_user + times.children_system
                busy |= process.status() == psutil.STATUS_RUNNING
    return worked, busy
