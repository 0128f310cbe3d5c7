"""One notebook from top to bottom, whatever its cells do.

The notebook is first run as Jupyter runs it, where an error ends its cell. When a statement hangs
or kills the process, the run begins again, and takes that statement for an error.

If this left statements unrun, a second run goes on past each failure, as fallout.py describes.
It only fills gaps, so it cannot take away an answer that the student saw marked.
"""

import json
import threading
import time
from base64 import b64encode
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from queue import Empty, SimpleQueue
from typing import IO, Any

from nnd_widgets.grading.running.clock import GLANCE, Clock
from nnd_widgets.grading.running.launchers import Launcher
from nnd_widgets.grading.running.recordings import Recording

TIMEOUTS_IN_ALL = 15  # a whole notebook may take this many times a cell's limit
_MOST_ATTEMPTS = 60
_START_SECONDS = 120
_LONGEST_REPORT = 2**20
_MOST_REPORTED = 16 * 2**20


@dataclass(frozen=True)
class Limits:
    """The seconds that a cell may take, and the megabytes that a notebook may use.

    At the `deadline`, by `time.monotonic`, all running stops, however busy the machine is.
    """

    timeout: float
    memory: int
    deadline: float = float("inf")

    @property
    def bytes(self) -> int:
        return self.memory * 2**20


class CouldNotStart(Exception):
    """The grader's own machinery failed, before any of the student's code ran."""


class Interrupted(Exception):
    """The batch is being stopped."""


@dataclass
class _Cell:
    """`answers` go by sheet and id. `errors` and `fatal` go by statement, and None stands for
    reading the cell."""

    source: str
    fatal: list[int | None] = field(default_factory=list)
    answers: dict[tuple[str, str], Any] = field(default_factory=dict)
    errors: dict[int | None, tuple[str, str]] = field(default_factory=dict)
    cut_short: bool = False


def run(
    launcher: Launcher, sources: list[str], files: Mapping[str, bytes], limits: Limits
) -> Recording:
    """Run code cells, with some files beside them, and record the answers that they give."""
    encoded = {name: b64encode(content).decode() for name, content in files.items()}
    cells = [_Cell(source) for source in sources]
    recording = _run_through(launcher, cells, {"files": encoded, "go_on": False}, limits)
    if any(cell.cut_short for cell in cells) and not recording.unfinished:
        cells = [_Cell(cell.source, cell.fatal) for cell in cells]
        recording.fill(_run_through(launcher, cells, {"files": encoded, "go_on": True}, limits))
    return recording


def _run_through(
    launcher: Launcher, cells: list[_Cell], job: dict[str, Any], limits: Limits
) -> Recording:
    """Make attempts until one reaches the end of the notebook."""
    recording = Recording()
    seconds_left = seconds = TIMEOUTS_IN_ALL * limits.timeout
    for _ in range(_MOST_ATTEMPTS):
        code = [[cell.source, cell.fatal] for cell in cells]
        with launcher.launch(job | {"cells": code}) as (stream, clock):
            attempt = _Attempt(launcher, cells, recording, limits, clock, seconds_left)
            failure = attempt.follow(_reports(stream))
            seconds_left = attempt.end - clock.now()
        if failure and time.monotonic() > limits.deadline:
            recording.unfinished = "The time for grading ran out before the notebook had ended."
            break
        if attempt.number is None and cells:
            raise CouldNotStart(launcher.last_words() or "its process did not start")
        if failure is None:
            break
        if seconds_left <= 0:
            recording.unfinished = f"The notebook was still running after {seconds:g} seconds."
            break
        assert attempt.number is not None
        cells[attempt.number].fatal.append(attempt.statement)
        cells[attempt.number].errors[attempt.statement] = failure
    else:
        recording.unfinished = f"The notebook brought Python down {_MOST_ATTEMPTS} times."
    _gather(cells, recording)
    return recording


def _gather(cells: list[_Cell], recording: Recording) -> None:
    """On each sheet, the last answer to a part counts, in the order of the cells.

    Where several sheets have one, the homework's comes first, and then that of `nnd.check`.
    """
    last: dict[tuple[str, str], Any] = {}
    answered: set[str] = set()
    for number, cell in enumerate(cells, start=1):
        last.update(cell.answers)
        answered.update(id for (_, id), record in cell.answers.items() if record)
        recording.errors += [[number, *error] for error in cell.errors.values()]
    rank = {"nnd": 1, recording.identity: 2}
    for sheet, id in sorted(last, key=lambda key: rank.get(key[0], 0)):
        earlier = recording.answers.get(id, {})
        recording.answers[id] = last[sheet, id] or earlier
        if earlier and earlier != recording.answers[id] and id not in recording.practised:
            recording.practised.append(id)
    recording.blanked = sorted(id for id in answered if not recording.answers[id])


@dataclass
class _Attempt:
    """One process, as the grader hears it: which cell and statement it is at, and until when."""

    launcher: Launcher
    cells: list[_Cell]
    recording: Recording
    limits: Limits
    clock: Clock
    seconds_left: float
    number: int | None = None
    statement: int | None = None
    deadline: float = float("inf")  # of the cell
    end: float = float("inf")  # of the notebook

    def follow(self, reports: Iterator[list[Any]]) -> tuple[str, str] | None:
        """Listen until the last cell is done, or else say what stopped the process."""
        self.deadline = self.clock.now() + _START_SECONDS
        for report in reports:
            if self.launcher.interrupted.is_set():
                raise Interrupted
            match report:
                case ["done"] if (self.number or 0) >= len(self.cells) - 1:
                    return None
                case ["memory"]:
                    return "memory", f"it used more than {self.limits.memory:,} MB of memory"
                case ["flood"]:
                    return "crash", "it gave far too many answers"
                case ["cell", int(number)] if self._is_next(number):
                    self._begin(number)
                case [] if self._is_overdue():
                    self.recording.may_have_stalled |= not self.clock.busy
                    return "timeout", f"it was still running after {self.limits.timeout:g} seconds"
                case _ if self.number is not None:
                    self._note(report, self.cells[self.number])
        return "crash", "it ended or crashed Python"

    def _is_overdue(self) -> bool:
        return self.clock.now() > self.deadline or time.monotonic() > self.limits.deadline

    def _is_next(self, number: int) -> bool:
        return number == (0 if self.number is None else self.number + 1) < len(self.cells)

    def _begin(self, number: int) -> None:
        now = self.clock.now()
        if number == 0:
            self.end = now + self.seconds_left
        self.number, self.statement = number, None
        self.deadline = min(now + self.limits.timeout, self.end)

    def _note(self, report: list[Any], cell: _Cell) -> None:
        match report:
            case ["statement", int(index), int(count)]:
                self.statement, cell.cut_short = index, index < count - 1
            case ["answer", str(id), dict(record), str(sheet)]:
                cell.answers[sheet, id] = record
            case ["error", str(kind), str(words)]:
                cell.errors[self.statement] = kind, words
            case ["install"]:
                self.recording.installs = True
            case ["claim", str(title), str(student), dict(questions), list(ids), str(identity)]:
                self.recording.title, self.recording.student = title, student
                self.recording.questions, self.recording.identity = questions, identity
                self.recording.parts = ids


def _reports(stream: IO[bytes]) -> Iterator[Any]:
    """Each report as it arrives, and an empty one whenever no more are waiting.

    Only then is the clock read, so that a busy grader never charges a student for its own delay.
    """
    lines: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_read, args=(stream, lines), daemon=True).start()
    while True:
        try:
            line = lines.get(timeout=GLANCE)
        except Empty:
            yield []
            continue
        if not line:
            return
        with suppress(ValueError, RecursionError):
            yield json.loads(line)
        if lines.empty():
            yield []


def _read(stream: IO[bytes], lines: SimpleQueue[bytes]) -> None:
    total = 0
    with suppress(OSError), stream:
        while line := stream.readline(_LONGEST_REPORT):
            total += len(line)
            if total > _MOST_REPORTED:
                lines.put(b'["flood"]')
                break
            lines.put(line)
    lines.put(b"")
