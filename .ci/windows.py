"""`nnd lab` and `nnd grade` on Windows' Python, under Wine: windows.py FOLDER

FOLDER holds `wine`, and Windows' Python in `py/`. The browser and the peer are those of Linux.
"""

import csv
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tools"))
import harness

HOME = Path(sys.argv[1])
WINDOWS = [str(HOME / "wine"), str(HOME / "py" / "python.exe")]


def nnd(python: list[str], folder: Path, arguments: str) -> None:
    command = [*python, "-c", "from nnd_widgets.cli import app; app()", *arguments.split()]
    done = subprocess.run(command, cwd=folder, input=b"", capture_output=True)
    assert done.returncode == 0, (done.stdout + done.stderr).decode(errors="replace")


def grade_a_class(folder: Path) -> None:
    nnd(WINDOWS, folder, "sample .")
    nnd(WINDOWS, folder, "assign homework.toml --out handout")
    marks = []
    for out, python in [("windows", WINDOWS), ("linux", [sys.executable])]:
        options = f"--assignment homework.toml --gradebook gradebook.csv --out {out}"
        nnd(python, folder, f"grade submissions.zip {options}")
        for name in ("grades.csv", "import.csv"):
            with (folder / out / name).open(encoding="utf-8-sig", newline="") as file:
                marks.append(list(csv.reader(file)))
    assert len(marks[0]) > 10 and marks[:2] == marks[2:], marks


def drag_a_panel() -> None:
    # Under Wine, Python takes a pipe for its output, but not a file.
    harness.PYTHON = ["bash", "-c", 'exec "$@" </dev/null > >(cat) 2>&1', "-", *WINDOWS]
    with harness.running_lab() as lab:
        cell = "import sys, nnd_widgets as nnd\nnnd.explore('x1^2 + 25x2^2', [1, 1], rate=0.01)"
        with lab.open(lab.write(cell)) as notebook:
            assert notebook.value("sys.platform") == "win32"
            panel = notebook.panel()
            notebook.drag(panel, "start point", [-0.6, 0.4])
            by_hand = [[-0.6, 0.4], [-0.588, 0.2]]
            assert np.allclose(notebook.drawn(panel, "path")[:2], by_hand, atol=0.02)


os.environ["PYTHONUTF8"] = "0"  # as on a new Windows
with tempfile.TemporaryDirectory(prefix="Zoë course ") as scratch:
    grade_a_class(Path(scratch))
drag_a_panel()
print("Windows' Python grades to Linux's marks, and serves a live panel.")
