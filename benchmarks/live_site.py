"""What the live site's start page costs, beside a bare JupyterLite kernel.

    python benchmarks/live_site.py [--pyodide FOLDER_OR_URL]

Both are served from this machine without compression, to a browser that has seen neither. The
bare site has the same Pyodide and one cell, which prints a number.
"""

import argparse
import json
import sys
import tempfile
import time
from pathlib import Path

import nbformat

from nnd_widgets import lab, website
from nnd_widgets.website import live, runtime

sys.path.insert(0, str(Path(__file__).parents[1] / "tools"))
from live_harness import visiting

MOST_MEGABYTES = 45


def make_bare(site: Path) -> None:
    """Take our scripts and our packages out of a live site, and leave JupyterLite's kernel."""
    page, settings = site / "lab" / "index.html", site / "jupyter-lite.json"
    start, _, ours = page.read_text("utf-8").rpartition("<style>")
    assert "nnd-bar" in ours
    page.write_text(f"{start}</body></html>", encoding="utf-8")
    config = json.loads(settings.read_bytes())
    (kernel,) = config["jupyter-config-data"]["litePluginSettings"].values()
    kernel["loadPyodideOptions"]["packages"].remove(runtime.KIT)
    settings.write_text(json.dumps(config), encoding="utf-8")
    notebook = nbformat.read(site / "files" / lab.START_PAGE, as_version=4)
    notebook.cells = [nbformat.v4.new_code_cell("print(6 * 7)")]
    (site / "files" / lab.START_PAGE).write_text(json.dumps(notebook), encoding="utf-8")


def visit(site: Path, name: str, sign: str, visits: int) -> None:
    with visiting(site) as visitor:
        for number in range(1, visits + 1):
            visitor.served.clear()
            began = time.perf_counter()
            with visitor.open(live.address(lab.START_PAGE)) as notebook:
                assert notebook.run_all() == []
                notebook.page.wait_for_selector(sign, state="attached")
                seconds = time.perf_counter() - began
            megabytes = sum(file.stat().st_size for file in visitor.served) / 1e6
            wheels = sum(file.suffix == ".whl" for file in visitor.served)
            print(f"{name}, visit {number}: {seconds:.1f} s, {megabytes:.1f} MB, {wheels} wheels")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pyodide")
    with tempfile.TemporaryDirectory() as scratch:
        site = Path(scratch)
        website.build(site, live=True, pyodide=parser.parse_args().pyodide)
        print(f"Targets: at most {MOST_MEGABYTES} MB, and no wheel on the second visit.")
        visit(site, "The start page's panel", '.nnd-plot:not([data-drawn="0"])', 2)
        make_bare(site / "live")
        visit(site, "A bare kernel's first output", ".jp-OutputArea-output >> text=42", 1)


if __name__ == "__main__":
    main()
