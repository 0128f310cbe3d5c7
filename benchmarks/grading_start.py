"""How long the commands take on one notebook, beside loading the kit and marking one answer.

Run it as `python benchmarks/grading_start.py`. Each time is the least of five, by the clock, with
the sandbox on.
"""

import json
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from grading import HOMEWORK, NND, make_class

MARK_ONE = [sys.executable, "-c", "import nnd_widgets as nnd; nnd.check('E9.2.iv', '1/4')"]
GRADE = [*NND, "grade", "one.ipynb", "--assignment", "homework.toml", "--out", "out"]
JOBS = {  # in this order, with the target for each
    "Loading the kit and marking one answer": (MARK_ONE, None),
    "nnd grade on one notebook": (GRADE, 4),
    "The same again, with nothing to run": (GRADE, 2),
    "nnd assign": ([*NND, "assign", "homework.toml", "--out", "out/handout"], None),
}


def seconds(command: list[str], folder: Path) -> float:
    start = time.perf_counter()
    subprocess.run(command, cwd=folder, check=True, capture_output=True, stdin=subprocess.DEVNULL)
    return time.perf_counter() - start


def main() -> None:
    rounds = []
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "homework.toml").write_text(HOMEWORK, encoding="utf-8")
        (folder / "one.ipynb").write_text(json.dumps(make_class(1)[0]), encoding="utf-8")
        for _ in range(5):
            rounds.append([seconds(command, folder) for command, _ in JOBS.values()])
            shutil.rmtree(folder / "out")
    least = [min(times) for times in zip(*rounds, strict=True)]
    for (name, (_, target)), taken in zip(JOBS.items(), least, strict=True):
        aim = f" (target: {target})" if target else ""
        print(f"{name:42}{taken:5.2f} s, ×{taken / least[0]:.1f}{aim}")


if __name__ == "__main__":
    main()
