"""The student's process: it runs cells, and reports each answer as it is given.

Nothing is marked here. Each report is a line of JSON, sent at once, so that a crash loses none.
"""

import ast
import json
import os
import random
import sys
from base64 import b64decode
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import psutil

from nnd_widgets.bank import Sheet
from nnd_widgets.checking import Part, record
from nnd_widgets.grading.homework import Homework, current, fingerprints
from nnd_widgets.grading.running.fallout import Fallout
from nnd_widgets.grading.running.shell import Shell, make_shell

Report = Callable[..., None]

_LONGEST_ERROR = 300


def address_space() -> int:
    """The bytes that the kit has taken before any student's code runs."""
    return psutil.Process().memory_info().vms


def limit(memory: int, taken: int) -> None:
    """Where the system enforces it, make a greedy allocation fail at once."""
    if sys.platform != "linux":
        return
    with suppress(ImportError, ValueError):  # ValueError: the limit is lower already
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (taken + memory, taken + memory))
        resource.setrlimit(resource.RLIMIT_FSIZE, (memory // 4, memory // 4))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def run(shell: Shell, job: dict[str, Any], channel: BinaryIO) -> None:
    """Run a job's cells in the current folder, and end the process."""
    encode = json.JSONEncoder().encode

    def report(*message: Any) -> None:
        channel.write(encode(message).encode() + b"\n")
        channel.flush()

    _furnish(job["files"])
    listener = _Listener(report)
    Sheet.listeners.append(listener)
    fallout = Fallout(shell.user_ns) if job["go_on"] else None
    with shell.builtin_trap:
        for number, (source, fatal) in enumerate(job["cells"]):
            report("cell", number)
            _run_cell(shell, source, fatal, fallout, report)
            _succeeds(listener.claim, report)
            if shell.installed:
                shell.installed = False
                report("install")
    report("done")
    os._exit(0)  # without waiting for the student's threads or exit handlers


def _run_cell(
    shell: Shell, source: str, fatal: list[int | None], fallout: Fallout | None, report: Report
) -> None:
    """Run a cell up to its first failure or, with `fallout`, to its end.

    `fatal` has the statements that ended earlier attempts, and None if reading the cell did.
    """
    statements: list[ast.stmt] = []
    if None in fatal or not _succeeds(lambda: statements.extend(shell.statements(source)), report):
        if fallout:
            fallout.forget_text(source)
        return
    for index, statement in enumerate(statements):
        report("statement", index, len(statements))
        done = index not in fatal and _succeeds(partial(shell.execute, statement), report)
        if fallout and done:
            fallout.learn(statement)
        elif fallout:
            fallout.forget(statement)
        elif not done:
            return


def _succeeds(action: Callable[[], object], report: Report) -> bool:
    try:
        action()
    except MemoryError:
        report("memory")  # what was hoarded would starve the later cells, so begin again
        os._exit(1)
    except BaseException as error:
        report("error", type(error).__name__, _words(error))
        return False
    return True


def _words(error: BaseException) -> str:
    try:
        return str(error)[:_LONGEST_ERROR]
    except Exception:
        return ""


def _furnish(files: dict[str, str]) -> None:
    """Lay out the files that came with the notebook, and make the run silent and repeatable."""
    for name, content in files.items():
        with suppress(OSError):
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_bytes(b64decode(content))
    sys.path.append(str(Path.cwd()))
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1, 2):
        os.dup2(nowhere, stream)
    sys.stdin = os.fdopen(nowhere, encoding="utf-8")
    sys.breakpointhook = lambda *_, **__: None
    random.seed(0)
    np.random.seed(0)


class _Listener:
    """Reports every answer that any sheet records, and whose homework the notebook says it is."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self._homework: Homework | None = None
        self._own_parts: dict[str, Part] = {}

    def __call__(self, sheet: Sheet, id: str, answer: object) -> None:
        self.claim()
        if isinstance(sheet, Homework):
            self._report("answer", id, sheet.records[id], sheet.identity)
        elif id in self._own_parts:
            # A function given to nnd.check must still be tried on the student's own numbers.
            self._report("answer", id, record(self._own_parts[id], answer), sheet.name)
        else:
            self._report("answer", id, sheet.records[id], sheet.name)

    def claim(self) -> None:
        own = current()
        if own and own is not self._homework:
            self._homework = own
            self._own_parts = {part.id: part for part in own.parts} if own.student else {}
            ids = [part.id for part in own.parts]
            self._report("claim", own.title, own.student, fingerprints(own), ids, own.identity)


def main() -> None:
    """Take one job on standard input, and report on standard output."""
    job = json.loads(sys.stdin.buffer.readline())
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    shell = make_shell()
    Homework(job["homework"])  # so that no cell is charged for setting the problems
    limit(job["memory"], address_space())
    run(shell, job, channel)


if __name__ == "__main__":
    main()
