"""Run a cell a hundred times in Chromium, and see what the kernel and the page keep.

Run it as `python benchmarks/panel_memory.py [RUNS]`. A plain ipywidgets slider is the floor.
Both heaps are measured after their garbage is collected, and after some runs to warm them up.
"""

import runpy
import sys
from pathlib import Path

import numpy as np

SET_UP = "import gc, sys, psutil, ipywidgets\nimport nnd_widgets as nnd"
# Each cell, and what shows that it has been drawn.
CELLS = {
    "a slider": ("ipywidgets.FloatSlider()", ".noUi-handle"),
    "the explorer": ("nnd.explore('valley', rate=0.01)", '.nnd-plot[data-settled="true"]'),
}
WARMING = 10
KERNEL = """(gc.collect(), psutil.Process().memory_info().rss / 1000, len(gc.get_objects()),
    len(ipywidgets.widgets.widget._instances))[1:]"""
HEADINGS = ["kernel kB", "its objects", "its widgets", "page kB", "its nodes", "its listeners"]


def sizes(notebook) -> np.ndarray:
    page = notebook.holdings()
    return np.array(
        [*notebook.value(KERNEL), page["bytes"] / 1000, page["nodes"], page["listeners"]]
    )


def growth(lab, cell: str, drawn: str, runs: int) -> np.ndarray:
    with lab.open(lab.write(SET_UP, cell)) as notebook:
        for run in range(WARMING + runs):
            if run == WARMING:
                before = sizes(notebook)
            notebook.run_cell(1)
            notebook.page.wait_for_selector(drawn)
        return (sizes(notebook) - before) / runs


def main() -> None:
    runs = int(sys.argv[1]) if sys.argv[1:] else 100
    harness = runpy.run_path(str(Path(__file__).parents[1] / "tools" / "harness.py"))
    print(f"{f'Growth a run, over {runs}':24}" + "".join(f"{name:>14}" for name in HEADINGS))
    with harness["running_lab"]() as lab:
        for name, (cell, drawn) in CELLS.items():
            print(
                f"{name:24}" + "".join(f"{each:14.1f}" for each in growth(lab, cell, drawn, runs))
            )


if __name__ == "__main__":
    main()
