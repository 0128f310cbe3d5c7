"""New notebooks in Jupyter's format 4.5, with the names that nbformat has for them.

Importing any part of nbformat loads its validator, which takes longer than marking a homework.
"""

import json
import uuid
from typing import Any

from traitlets.utils.bunch import Bunch as NotebookNode


def new_markdown_cell(source: str, **fields: Any) -> NotebookNode:
    return _cell("markdown", source, **fields)


def new_code_cell(source: str, **fields: Any) -> NotebookNode:
    return _cell("code", source, execution_count=None, outputs=[], **fields)


def new_notebook(cells: list[NotebookNode]) -> NotebookNode:
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    metadata = {"kernelspec": kernel, "language_info": {"name": "python"}}
    return NotebookNode(cells=cells, metadata=_node(metadata), nbformat=4, nbformat_minor=5)


def writes(notebook: NotebookNode) -> str:
    """The text of the file, laid out as Jupyter saves it."""
    cells = [{**cell, "source": cell.source.splitlines(keepends=True)} for cell in notebook.cells]
    return json.dumps({**notebook, "cells": cells}, indent=1, sort_keys=True, ensure_ascii=False)


def _cell(cell_type: str, source: str, **fields: Any) -> NotebookNode:
    blank = {"cell_type": cell_type, "source": source, "id": uuid.uuid4().hex[:8], "metadata": {}}
    return _node(blank | fields)


def _node(value: Any) -> Any:
    if isinstance(value, dict):
        return NotebookNode({key: _node(item) for key, item in value.items()})
    return value
