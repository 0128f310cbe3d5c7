"""Running a class's submissions several at a time."""

import os
from collections.abc import Generator
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from itertools import islice
from pathlib import Path
from queue import SimpleQueue

import psutil

from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.collecting.submissions import Submission
from nnd_widgets.grading.running.evidence import Evidence, gather
from nnd_widgets.grading.running.launchers import Launcher
from nnd_widgets.grading.running.recordings import Store
from nnd_widgets.grading.running.runner import Interrupted, Limits
from nnd_widgets.grading.running.sandbox import Confinement


def examine(
    submissions: list[Submission],
    assignment: Assignment,
    confinement: Confinement,
    limits: Limits,
    answers: Path,
    jobs: int | None = None,
) -> Generator[Evidence, None, None]:
    """The evidence on each submission, as it is ready. Only a few are in memory at a time."""
    jobs = min(jobs or _usual_jobs(limits), len(submissions))
    store = Store(answers)
    launchers = [Launcher(confinement, assignment.warm_up, limits.bytes) for _ in range(jobs)]
    idle: SimpleQueue[Launcher] = SimpleQueue()
    for launcher in launchers:
        idle.put(launcher)

    def work(submission: Submission) -> Evidence:
        launcher = idle.get()
        try:
            return gather(submission, assignment, launcher, limits, store)
        except Interrupted:
            raise
        except Exception as error:  # one bad submission never stops the batch
            return Evidence(submission, doubts=[f"The grader failed on this work: {error!r}."])
        finally:
            idle.put(launcher)

    waiting = iter(submissions)
    pool = ThreadPoolExecutor(jobs)
    try:
        running = {pool.submit(work, submission) for submission in islice(waiting, 2 * jobs)}
        while running:
            done, running = wait(running, timeout=0.5, return_when=FIRST_COMPLETED)
            running |= {pool.submit(work, submission) for submission in islice(waiting, len(done))}
            yield from (future.result() for future in done)
    finally:
        for launcher in launchers:
            launcher.interrupted.set()
        pool.shutdown(cancel_futures=True)
        for launcher in launchers:
            launcher.close()


def _usual_jobs(limits: Limits) -> int:
    """One for each core, but few enough that a class of memory hogs could not swamp the machine."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, min(cores or 1, psutil.virtual_memory().total // limits.bytes))
