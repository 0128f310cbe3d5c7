"""Linux only: a server that imports the kit once, and forks a process for each notebook.

A notebook travels on pipes that only the forked process reads, so the server never holds
anything of one student's that the next could inherit.
"""

import gc
import json
import os
import select
import signal
import socket
import sys
import tempfile
import traceback
from contextlib import suppress
from importlib import import_module
from typing import Any, NoReturn

import psutil

from nnd_widgets.grading.homework import Homework
from nnd_widgets.grading.running import cells, keeper, namespaces
from nnd_widgets.grading.running.launchers import DRAWS
from nnd_widgets.grading.running.shell import Shell, make_shell

_GLANCE = 0.25
_FOR_DRAWING = ("matplotlib.pyplot", "nnd_widgets.panels")


def main() -> None:
    """Serve the grader, on the socket that is standard input, until it hangs up."""
    grader = socket.socket(fileno=os.dup(0))
    settings = json.loads(grader.makefile("rb", buffering=0).readline())
    shell = make_shell()
    _warm_up(Homework(settings["homework"]))
    namespaces.adopt_orphans()
    with suppress(OSError):
        while True:
            word, pipes, _, _ = socket.recv_fds(grader, 1, 2)
            if not pipes:
                break
            if word == DRAWS:
                _load_drawing()
            settings["taken"] = cells.address_space()
            gc.freeze()  # or each child's first collection would copy every page
            with tempfile.TemporaryDirectory(prefix="nnd-", ignore_cleanup_errors=True) as scratch:
                if os.fork() == 0:
                    grader.close()
                    _become_student(shell, settings, scratch, *pipes)
                try:
                    for pipe in pipes:
                        os.close(pipe)
                    _watch(grader, settings["memory"] + settings["taken"])
                finally:
                    _end_descendants()
            grader.sendall(b".")
    os._exit(0)


def _warm_up(homework: Homework) -> None:
    """Do once what every notebook would otherwise do for itself."""
    for answer in ("1/3", "[1, 2]"):
        for part in homework.parts:
            homework.check(part.id, answer)


def _load_drawing() -> None:
    """This costs as much as the rest of the kit, so it waits for a notebook that draws."""
    for name in _FOR_DRAWING:
        with suppress(ImportError):
            import_module(name)


def _become_student(
    shell: Shell, settings: dict[str, Any], scratch: str, jobs: int, reports: int
) -> NoReturn:
    try:
        os.setsid()
        namespaces.die_with_parent()
        if settings["rooms"]:
            namespaces.enter_room(settings["memory"] // 4)
            scratch = namespaces.SCRATCH
        os.chdir(scratch)
        os.environ.update(keeper.scratch_environment(scratch))
        tempfile.tempdir = scratch
        with os.fdopen(jobs, "rb") as pipe:
            job = json.loads(pipe.readline())
        cells.limit(settings["memory"], settings["taken"])
        cells.run(shell, job, os.fdopen(reports, "wb"))
    except BaseException:
        traceback.print_exc()
        sys.stderr.flush()
    finally:
        os._exit(1)


def _watch(grader: socket.socket, memory: int) -> None:
    """Wait for the word to stop. Meanwhile hold all of a notebook's processes to one limit."""
    while not select.select([grader], [], [], _GLANCE)[0]:
        family = psutil.Process().children(recursive=True)
        if len(family) > namespaces.MOST_PROCESSES or sum(map(_share, family)) > memory:
            _end_descendants()
    grader.recv(1)  # or silence, if the grader has died


def _share(process: psutil.Process) -> int:
    with suppress(psutil.Error):
        return process.memory_full_info().pss
    return 0


def _end_descendants() -> None:
    """Kill each child. Its own children then become ours, and go in the next round."""
    while children := psutil.Process().children():
        for child in children:
            with suppress(ProcessLookupError):
                os.kill(child.pid, signal.SIGKILL)
        for child in children:
            os.waitpid(child.pid, 0)


if __name__ == "__main__":
    main()
