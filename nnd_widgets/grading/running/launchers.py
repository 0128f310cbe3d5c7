"""The grader's end of the two ways to start a student's process."""

import json
import os
import re
import socket
import subprocess
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any

from nnd_widgets.grading.running.clock import Clock
from nnd_widgets.grading.running.sandbox import Confinement

DRAWS = b"d"  # tells the server that the next notebook seems to draw

_DRAWING = re.compile(rb"plot|pylab|figure|explore|panels")
_PATIENCE = 20  # seconds for a process to clear up


class Launcher:
    """Runs one job at a time. It belongs to one thread, but any may set `interrupted`."""

    def __init__(self, confinement: Confinement, homework: dict[str, Any], memory: int) -> None:
        self.confinement = confinement
        self.settings = {"homework": homework, "memory": memory, "rooms": confinement.sandbox}
        self.interrupted = threading.Event()
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 (closed by `close`)
        self._server: tuple[subprocess.Popen[bytes], socket.socket] | None = None

    @contextmanager
    def launch(self, job: dict[str, Any]) -> Iterator[tuple[IO[bytes], Clock]]:
        """A job's stream of reports, and its clock. On leaving, none of its processes is left."""
        start = self._fork if self.confinement.fork else self._spawn
        with start(_line(job | self.settings)) as (reports, root):
            yield reports, Clock(root)

    def last_words(self) -> str:
        """The last line that our own code wrote as an error, before any cell was run."""
        self._log.seek(0)
        return self._log.read().decode(errors="replace").strip().rpartition("\n")[2]

    def close(self) -> None:
        """End the server, if there is one."""
        self._dismiss_server()
        self._log.close()

    @contextmanager
    def _spawn(self, job: bytes) -> Iterator[tuple[IO[bytes], int]]:
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": self._log}
        keeper = self.confinement.start("keeper", **pipes)
        assert keeper.stdin and keeper.stdout
        try:
            with suppress(OSError):
                keeper.stdin.write(job)
                keeper.stdin.flush()
            yield keeper.stdout, keeper.pid
        finally:
            with suppress(OSError):
                keeper.stdin.close()
            _await_end(keeper)

    @contextmanager
    def _fork(self, job: bytes) -> Iterator[tuple[IO[bytes], int]]:
        server, control = self._serving()
        their_jobs, jobs = os.pipe()
        reports, their_reports = os.pipe()
        word = DRAWS if _DRAWING.search(job) else b"."
        with suppress(OSError):
            socket.send_fds(control, [word], [their_jobs, their_reports])
        os.close(their_jobs)
        os.close(their_reports)
        try:
            with suppress(OSError), os.fdopen(jobs, "wb") as pipe:
                pipe.write(job)
            yield os.fdopen(reports, "rb"), server.pid
        finally:
            stopped = False
            with suppress(OSError):
                control.sendall(b".")
                stopped = bool(control.recv(1))
            if not stopped:
                self._dismiss_server()

    def _serving(self) -> tuple[subprocess.Popen[bytes], socket.socket]:
        if self._server is None:
            ours, theirs = socket.socketpair()
            with theirs:
                streams = {"stdin": theirs, "stdout": self._log, "stderr": self._log}
                self._server = self.confinement.start("forking", **streams), ours
            ours.settimeout(_PATIENCE)
            with suppress(OSError):
                ours.sendall(_line(self.settings))
        return self._server

    def _dismiss_server(self) -> None:
        if self._server:
            process, control = self._server
            self._server = None
            control.close()
            _await_end(process)


def _line(data: dict[str, Any]) -> bytes:
    return json.dumps(data).encode() + b"\n"


def _await_end(process: subprocess.Popen[bytes]) -> None:
    try:
        process.wait(_PATIENCE)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()
