"""Run a notebook in real JupyterLab, in Chromium, and take pictures of it.

    python tools/screenshot.py NOTEBOOK --out DIR [--theme light|dark|both] [--width PIXELS]

It writes a picture of each panel, and with --pages of each screenful. The notebook is run from a
copy, and is not changed.
"""

import argparse
import runpy
import shutil
from pathlib import Path

# By its path, so that this file too can be loaded from anywhere.
running_lab = runpy.run_path(str(Path(__file__).with_name("harness.py")))["running_lab"]


def _save_pages(notebook, stem: Path) -> None:
    scroller = notebook.page.locator(".jp-NotebookPanel .jp-WindowedPanel-outer")
    total, screen = scroller.evaluate("node => [node.scrollHeight, node.clientHeight]")
    for index, top in enumerate(range(0, max(total - screen, 1), screen - 40)):
        scroller.evaluate("(node, top) => node.scrollTo(0, top)", top)
        scroller.screenshot(path=f"{stem}-page-{index:02}.png")


def main() -> None:
    parser = argparse.ArgumentParser(description="Take pictures of a notebook in JupyterLab.")
    parser.add_argument("notebook", type=Path)
    parser.add_argument("--out", type=Path, required=True, help="the folder for the pictures")
    parser.add_argument("--theme", choices=["light", "dark", "both"], default="light")
    parser.add_argument("--width", type=int, default=900, help="of the browser's window")
    parser.add_argument("--pages", action="store_true", help="each screenful as well")
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    with running_lab() as lab:
        shutil.copy(options.notebook, lab.folder)
        with lab.open(options.notebook.name, options.width) as notebook:
            for theme in ["light", "dark"] if options.theme == "both" else [options.theme]:
                notebook.theme(theme)
                stem = options.out / f"{options.notebook.stem}-{theme}"
                for index in range(notebook.page.locator(".nnd-panel").count()):
                    notebook.panel(index).screenshot(path=f"{stem}-panel-{index:02}.png")
                if options.pages:
                    _save_pages(notebook, stem)
            for problem in notebook.errors + notebook.outside:
                print("The browser reported:", problem)


if __name__ == "__main__":
    main()
