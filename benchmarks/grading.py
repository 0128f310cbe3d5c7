"""Time `nnd grade` on 300 and 3,000 submissions, against `nbgrader autograde` on a sample.

Run it as `python benchmarks/grading.py [SMALL LARGE]`. The targets are judged on the CPU seconds
of all the processes, so `nnd grade` gets no credit for using several cores, and nbgrader is not
charged for starting up. It fails if a target is missed, or if the two disagree on a score.
"""

import csv
import json
import random
import re
import subprocess
import sys
import tempfile
import time
import zipfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import nbformat
import psutil
from nbformat import NotebookNode
from nbgrader.api import Gradebook

from nnd_widgets.grading import assignment, handouts, sample
from nnd_widgets.grading.exports import for_nbgrader

HOMEWORK = 'title = "Homework"\nexercises = ["E9.2.iii", "E9.2.iv", "E9.2.v", "E9.3"]\n'
NND = [sys.executable, "-c", "from nnd_widgets.cli import app; app()"]
NBGRADER = [sys.executable, "-m", "nbgrader"]
SAMPLE = 5
LEAST_SPEED_UP = 5
MOST_TIME_PER_SIZE = 1.1
MOST_MEMORY = 1.2


@dataclass
class Cost:
    wall: float = 0
    cpu: float = 0
    megabytes: float = 0


def measure(command: list[str], folder: Path) -> Cost:
    """Watch a command and its descendants. A process's times include those of its dead children."""
    cost, start = Cost(), time.perf_counter()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = psutil.Popen(command, cwd=folder, **quiet)
    reaped = sum(psutil.Process().cpu_times()[2:4])
    while process.poll() is None:
        cpu = memory = 0
        for member in [process, *process.children(recursive=True)]:
            with suppress(psutil.Error):
                cpu += sum(member.cpu_times()[:4])
                memory += member.memory_full_info().pss
        cost.cpu, cost.megabytes = max(cost.cpu, cpu), max(cost.megabytes, memory / 2**20)
        time.sleep(0.25)
    if process.returncode:
        sys.exit(f"{' '.join(command)} failed.")
    cost.cpu = max(cost.cpu, sum(psutil.Process().cpu_times()[2:4]) - reaped)
    cost.wall = time.perf_counter() - start
    return cost


def make_class(size: int) -> list[NotebookNode]:
    """No two notebooks have the same code, or one run would serve for both."""
    homework = assignment.parse(HOMEWORK)
    blank = json.dumps(handouts.student_notebook(homework))
    notebooks = []
    for number in range(size):
        notebook = nbformat.from_dict(json.loads(blank))
        sample.fill_in(notebook, homework, random.Random(number))
        notebook.cells[1].source += f"\nstudent_number = {number}"
        notebooks.append(notebook)
    return notebooks


def ours(notebooks: list[NotebookNode], folder: Path) -> tuple[Cost, list[float]]:
    folder.mkdir()
    (folder / "homework.toml").write_text(HOMEWORK, encoding="utf-8")
    with zipfile.ZipFile(folder / "class.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for number, notebook in enumerate(notebooks):
            name = f"student_{1000 + number}_{90000 + number}_homework.ipynb"
            archive.writestr(name, json.dumps(notebook))
    options = ["--assignment", "homework.toml", "--out", "out", "--timeout", "300"]
    cost = measure([*NND, "grade", "class.zip", *options], folder)
    with (folder / "out" / "grades.csv").open(encoding="utf-8") as file:
        return cost, [float(row["score"]) for row in csv.DictReader(file)]


def theirs(notebooks: list[NotebookNode], folder: Path) -> tuple[Cost, list[float]]:
    """nbgrader's cost for one more submission: that of the sample, less that of a single one."""
    for_nbgrader.export(assignment.parse(HOMEWORK), folder / "source" / "hw")
    measure([*NBGRADER, "generate_assignment", "hw"], folder)
    costs = []
    for numbers in (range(1), range(1, SAMPLE + 1)):
        for number in numbers:
            released = nbformat.read(folder / "release" / "hw" / "homework.ipynb", 4)
            path = folder / "submitted" / str(number) / "hw" / "homework.ipynb"
            handouts.write(path, with_answers(released, notebooks[number]))
        costs.append(measure([*NBGRADER, "autograde", "hw"], folder))
    with Gradebook(f"sqlite:///{folder / 'gradebook.db'}") as book:
        scores = [book.find_submission("hw", str(number)).score for number in range(SAMPLE + 1)]
    one, several = costs
    more = SAMPLE - 1
    return Cost((several.wall - one.wall) / more, (several.cpu - one.cpu) / more), scores


def with_answers(released: NotebookNode, attempt: NotebookNode) -> NotebookNode:
    answers = {cell.metadata.get("nnd", {}).get("part"): cell.source for cell in attempt.cells}
    for cell in released.cells:
        if found := re.search(r'hw\.check\("(.+?)"', cell.source):
            cell.source = answers[found[1]]
    return released


def main() -> None:
    small, large = map(int, sys.argv[1:] or (300, 3000))
    notebooks = make_class(large)
    with tempfile.TemporaryDirectory() as scratch:
        peer, peer_scores = theirs(notebooks, Path(scratch, "nbgrader"))
        print(f"nbgrader, each submission: {peer.cpu:.2f} CPU s, {peer.wall:.2f} s", flush=True)
        costs = {}
        for size in (small, large):
            costs[size], scores = ours(notebooks[:size], Path(scratch, str(size)))
            if len(scores) != size or scores[: len(peer_scores)] != peer_scores:
                sys.exit(f"The scores differ: {scores[: len(peer_scores)]}, {peer_scores}.")
            cost = costs[size]
            figures = f"{cost.cpu:.1f} CPU s, {cost.wall:.1f} s, {cost.megabytes:.0f} MB"
            print(f"nnd grade, {size:,} submissions: {figures}", flush=True)
    speed_up = small * peer.cpu / costs[small].cpu
    growth = costs[large].cpu / costs[small].cpu
    memory = costs[large].megabytes / costs[small].megabytes
    most_growth = MOST_TIME_PER_SIZE * large / small
    print(f"Throughput: {speed_up:.1f} times nbgrader's (target: {LEAST_SPEED_UP} or more)")
    print(f"{large:,} take {growth:.1f} times as long as {small:,} (target: {most_growth:.0f})")
    print(f"and {memory:.2f} times the memory (target: {MOST_MEMORY})")
    if speed_up < LEAST_SPEED_UP or growth > most_growth or memory > MOST_MEMORY:
        sys.exit("A target was missed.")


if __name__ == "__main__":
    main()
