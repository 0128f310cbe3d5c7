"""The portable way to run one notebook: no fork, no signals and no resource limits.

The keeper starts the student's process and watches its memory. When the keeper's own input
closes, because the grader has finished or has died, it ends that process and clears up.
"""

import json
import os
import shutil
import subprocess
import sys
import threading
from contextlib import suppress
from tempfile import TemporaryDirectory
from typing import Any

import psutil

_GLANCE = 0.05  # seconds between looks at the memory
_KIT = 300 * 2**20  # the memory that is not counted against the student


def scratch_environment(scratch: str) -> dict[str, str]:
    """The variables that send temporary files, and anything that pip installs, to this folder."""
    return dict.fromkeys(("TMPDIR", "TEMP", "TMP", "IPYTHONDIR", "PIP_TARGET"), scratch)


def _watch(student: psutil.Popen, job: dict[str, Any], dismissed: threading.Event) -> bool:
    """End the student's processes when their time comes, and say whether they were too large.

    In the sandbox her files are held in memory, so they count too.
    """
    family = {student}
    too_large = False
    while student.poll() is None and not too_large and not dismissed.wait(_GLANCE):
        with suppress(psutil.Error):
            living = [student, *student.children(recursive=True)]
            family.update(living)
            used = sum(member.memory_info().rss for member in living)
            files = shutil.disk_usage(".").used if job["rooms"] else 0
            too_large = used + files > job["memory"] + _KIT
    with suppress(psutil.Error):
        family.update(student.children(recursive=True))
    for member in family:
        with suppress(psutil.Error):
            member.kill()
    student.wait()
    return too_large


def main() -> None:
    """Pass the job on standard input to a new process, whose reports go to standard output."""
    job = sys.stdin.buffer.readline()
    dismissed = threading.Event()

    def await_dismissal() -> None:
        os.read(0, 1)
        dismissed.set()

    with TemporaryDirectory(prefix="nnd-", ignore_cleanup_errors=True) as scratch:
        student = psutil.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.cells"],
            stdin=subprocess.PIPE,
            cwd=scratch,
            env={**os.environ, **scratch_environment(scratch)},
        )
        with suppress(OSError), student.stdin as pipe:
            pipe.write(job)
        threading.Thread(target=await_dismissal, daemon=True).start()
        if _watch(student, json.loads(job), dismissed):
            with suppress(OSError):
                os.write(1, b'\n["memory"]\n')


if __name__ == "__main__":
    main()
