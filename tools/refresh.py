"""Run notebooks from the top and store them tidily: python tools/refresh.py NOTEBOOK...

A notebook whose outputs have not changed comes out byte for byte the same. One with a cell that
raises is left as it was, unless the cell is tagged raises-exception. A chapter is also
folded and divided into slides, by the rules in arrange.py.
"""

import argparse
import hashlib
import subprocess
import sys
from collections import Counter
from pathlib import Path

import nbformat
from arrange import arrange
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError
from nbformat import NotebookNode

METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}
PASSING_CELL_METADATA = ("execution", "collapsed", "scrolled", "trusted", "nnd_panels")
WIDGET = "application/vnd.jupyter.widget-view+json"


def formatted(path: Path) -> NotebookNode:
    """The notebook with its code as `ruff format` lays it out."""
    command = [sys.executable, "-m", "ruff", "format", "--stdin-filename", str(path)]
    text = path.read_text(encoding="utf-8")
    result = subprocess.run(command, input=text, stdout=subprocess.PIPE, encoding="utf-8")
    # If ruff cannot parse a cell, running it says where.
    return nbformat.reads(text if result.returncode else result.stdout, as_version=4)


def execute(notebook: NotebookNode, folder: Path) -> None:
    NotebookClient(
        notebook,
        kernel_name="python3",
        timeout=600,
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        extra_arguments=["--log-level=ERROR"],
        resources={"metadata": {"path": str(folder)}},
    ).execute()


def tidy(notebook: NotebookNode) -> None:
    """Take out all that differs from one run or machine to the next."""
    notebook.metadata.pop("widgets", None)
    notebook.metadata.update(METADATA)
    notebook.nbformat_minor = 5
    seen: Counter[str] = Counter()
    for cell in notebook.cells:
        seen[cell.source] += 1
        cell.id = hashlib.sha256(f"{seen[cell.source]} {cell.source}".encode()).hexdigest()[:8]
        for key in PASSING_CELL_METADATA:
            cell.metadata.pop(key, None)
        for number, output in enumerate(cell.get("outputs", [])):
            if WIDGET in output.get("data", {}):
                output.data[WIDGET]["model_id"] = f"{cell.id}-{number}"
            if output.output_type == "error":
                # A traceback holds this machine's paths.
                output.traceback = [f"{output.ename}: {output.evalue}"]


def refresh(path: Path) -> None:
    notebook = formatted(path)
    execute(notebook, path.parent)
    if path.resolve().parent.name == "chapters":
        arrange(notebook)
    tidy(notebook)
    nbformat.validate(notebook)
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="+", type=Path)
    failures = 0
    for path in parser.parse_args().notebooks:
        try:
            refresh(path)
        except (CellExecutionError, CellTimeoutError, OSError, ValueError) as error:
            print(f"{path} is unchanged: {error}", file=sys.stderr)
            failures += 1
        else:
            print(f"{path}: {path.stat().st_size // 1000} kB")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
