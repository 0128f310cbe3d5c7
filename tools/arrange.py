"""Lay a chapter out so that a reader predicts before she sees, and an instructor can present it.

`tools/refresh.py` applies these rules to each chapter, and a test holds the chapters to them.
"""

import re

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

FOLD = "<details>\n<summary><b>Explain</b></summary>\n\n"
CAPTION = "# Check the claim.\n"  # JupyterLab shows the first line of a folded cell.
# A heading, a prediction and an explanation each begin a cell, and so can begin a slide.
_BREAK = re.compile(r"\n\n(?=##+ |\*\*Predict|<details>)|(?<=</details>)\n\n")


def arrange(notebook: NotebookNode) -> None:
    """Fold each explanation and each cell with an `assert`, and divide the cells into slides."""
    notebook.cells = [part for cell in notebook.cells for part in _parts(cell)]
    for before, cell in zip([None, *notebook.cells], notebook.cells, strict=False):
        if cell.cell_type == "code":
            _fold_code(cell)
        cell.metadata.slideshow = {"slide_type": _slide_type(cell, before)}


def _parts(cell: NotebookNode) -> list[NotebookNode]:
    if cell.cell_type != "markdown":
        return [cell]
    # This folds one paragraph. To fold more, move the `</details>` down.
    text = re.sub(
        r"(?ms)^\*\*Explain\.\*\*\s*(.*?)(?=\n\n|\Z)", FOLD + r"\1\n\n</details>", cell.source
    )
    cell.source, *rest = _BREAK.split(text)
    return [cell, *map(new_markdown_cell, rest)]


def _fold_code(cell: NotebookNode) -> None:
    if re.search(r"^\s*assert ", cell.source, re.MULTILINE):
        cell.metadata.jupyter = {"source_hidden": True}
        if not cell.source.startswith("#"):
            cell.source = CAPTION + cell.source
    if _is_folded(cell):
        # GitHub's pages are made by nbconvert, which cannot fold code but can leave it out.
        cell.metadata.transient = {"remove_source": True}


def _is_folded(cell: NotebookNode) -> bool:
    return bool(cell.metadata.get("jupyter", {}).get("source_hidden"))


def _slide_type(cell: NotebookNode, before: NotebookNode | None) -> str:
    if cell.cell_type == "markdown":
        if cell.source.startswith("#"):
            return "slide"
        return "fragment" if cell.source.startswith(FOLD) else "subslide"
    if _is_folded(cell) and (not cell.outputs or "book.compare" in cell.source):
        return "skip"
    if any("image/png" in output.get("data", {}) for output in cell.outputs):
        return "subslide"
    return "fragment" if before and before.source.startswith("**Predict") else "-"
