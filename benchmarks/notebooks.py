"""Time each notebook beside one that only imports the kit and draws one panel.

Run it as `python benchmarks/notebooks.py`, on a quiet machine. Times are on the clock, from
starting a kernel to shutting it down. It fails if a notebook takes over five times as long.
"""

import sys
import time
from pathlib import Path
from statistics import median

import nbformat
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook

ROOT = Path(__file__).parents[1]
ONE_PANEL = 'import nnd_widgets as nnd\nnnd.explore("x1^2 + 25x2^2", [0.5, 0.5], rate=0.01)'
MOST = 5


def seconds(notebook: nbformat.NotebookNode, folder: Path) -> float:
    start = time.perf_counter()
    place = {"metadata": {"path": folder}}
    NotebookClient(notebook, kernel_name="python3", resources=place).execute()
    return time.perf_counter() - start


def main() -> None:
    floor = median(seconds(new_notebook(cells=[new_code_cell(ONE_PANEL)]), ROOT) for _ in range(3))
    print(f"{'one panel':58}{floor:5.1f} s")
    ratios = []
    for path in sorted([*ROOT.glob("chapters/*.ipynb"), *ROOT.glob("exercises/*.ipynb")]):
        taken = seconds(nbformat.read(path, as_version=4), path.parent)
        ratios.append(taken / floor)
        print(f"{path.relative_to(ROOT).as_posix():58}{taken:5.1f} s, ratio {ratios[-1]:.1f}")
    sys.exit("A target was missed." if max(ratios) > MOST else 0)


if __name__ == "__main__":
    main()
