"""The notebook cell that is running. `static/cell.js` reaches the same cell from the page."""

from typing import Any, NamedTuple

from IPython import get_ipython


class Cell(NamedTuple):
    """One run of a cell, as the page asked for it."""

    id: str
    run: str  # Differs each time that the cell is run.
    source: str
    metadata: dict[str, Any]


def running_cell() -> Cell | None:
    """The cell that a live page is running. nbval, nbgrader and the grader have none."""
    kernel = getattr(get_ipython(), "kernel", None)
    # Unlike the shell's `parent_header`, this is there under JupyterLite too.
    request = (kernel.get_parent() if kernel else None) or {}
    metadata = request.get("metadata") or {}
    if "cellId" not in metadata:
        return None
    source = request.get("content", {}).get("code", "")
    return Cell(metadata["cellId"], request["header"]["msg_id"], source, metadata)
