"""Time Run All on the longest exercise notebook, beside release 0.2.0, which has no cards.

Run it as `python benchmarks/cards.py`, on a quiet machine, in a clone that has the history. Each
release runs its own edition of the notebook on one server, in a fresh kernel, by turns, in
Chromium. The time is from the command until the last output is drawn. Processor time is that of the
browser, the server and the kernel together. It fails if the time on the clock has more than
doubled.
"""

import io
import json
import runpy
import subprocess
import sys
import tarfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil

from nnd_widgets.bank import ipynb
from nnd_widgets.bank.notebooks import course_notebook

ROOT = Path(__file__).parents[1]
RELEASE = "e7e3110"  # the commit of 0.2.0
ROUNDS = 3
MOST = 2
DRAWN = """() => new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"""
ALL_LIVE = """() => document.querySelectorAll(".nnd-box").length
    >= document.querySelectorAll(".nnd-stored").length
    && !document.querySelector('.nnd-plot[data-drawn="0"]')"""


def lay_out(folder: Path) -> dict[str, str]:
    """Unpack the release beside its notebook, where a kernel finds it first. Give both paths."""
    command = ["git", "archive", RELEASE, "nnd_widgets", "exercises"]
    archive = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder / "old", filter="data")
    paths = (folder / "old" / "exercises").glob("*.ipynb")
    notebooks = {path.stem: json.loads(path.read_text(encoding="utf-8")) for path in paths}
    name = max(notebooks, key=lambda name: len(notebooks[name]["cells"]))
    for cell in notebooks[name]["cells"]:
        cell.get("outputs", []).clear()
    (folder / "old" / "old.ipynb").write_text(json.dumps(notebooks[name]), encoding="utf-8")
    (folder / "new.ipynb").write_text(ipynb.writes(course_notebook(name)), encoding="utf-8")
    print(name)
    return {"0.2.0": "old/old.ipynb", "with cards": "new.ipynb"}


def clocks() -> np.ndarray:
    used = 0.0
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            used += sum(process.cpu_times()[:2])
    return np.array([time.perf_counter(), used])


def run_all(lab, path: str) -> np.ndarray:
    with lab.open(path, run=False) as notebook:
        notebook.wait_for_kernel()
        notebook.value("0")
        start = clocks()
        notebook.run()
        notebook.page.wait_for_function(ALL_LIVE)
        notebook.page.evaluate(DRAWN)
        taken = clocks() - start
        has_cards = notebook.page.locator(".nnd-card").count() > 0
        if has_cards == path.startswith("old"):
            sys.exit(f"{path} ran on the wrong release.")
    return taken


def main() -> None:
    with runpy.run_path(str(ROOT / "tools" / "harness.py"))["running_lab"]() as lab:
        paths = lay_out(lab.folder)
        # The first round compiles the release's modules.
        _, *rounds = ([run_all(lab, path) for path in paths.values()] for _ in range(ROUNDS + 1))
    old, new = medians = np.median(rounds, axis=0)
    for name, (clock, processor) in zip(paths, medians, strict=True):
        print(f"{name:12}{clock:6.1f} s on the clock,{processor:6.1f} s of processor time")
    print("{:12}{:6.2f}{:22.2f}".format("ratio", *new / old))
    sys.exit("The target was missed." if new[0] / old[0] > MOST else 0)


if __name__ == "__main__":
    main()
