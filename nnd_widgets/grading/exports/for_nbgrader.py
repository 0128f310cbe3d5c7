"""A homework as nbgrader's source notebook."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from nnd_widgets.bank import notebooks
from nnd_widgets.bank.ipynb import NotebookNode, new_code_cell, new_markdown_cell
from nnd_widgets.checking import Part, Prose
from nnd_widgets.errors import InputError
from nnd_widgets.grading import handouts, storage
from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.homework import NAME

_HOW_TO_ANSWER = """\
**How to answer.** Run the first cell. Then put each answer in place of its `...` and run that \
cell. Type a number as `0.429` or `"3/7"` (three significant digits are enough), a vector or a \
matrix as `[1, -2]` or `[[2, 0], [0, 5]]`, and anything else in quotes, as `"2x1 + x2^2"`. \
The last answer to each part counts."""
_HOW = (
    "In each cell that says `YOUR CODE HERE`, delete the line `raise NotImplementedError()` and "
    "put your answer in place of the `...` above it."
)


def export(assignment: Assignment, out: Path) -> Path:
    """Write the source notebook, to `out` if that names one and else into that folder."""
    if assignment.variants:
        raise InputError(
            "variants: nbgrader cannot tell a notebook whose it is, so students could choose one "
            "another's numbers. Set variants = false, or grade with nnd grade."
        )
    key = assignment.answer_key()
    opening = handouts.opening(assignment, _HOW_TO_ANSWER, _HOW)
    setup = handouts.setup_code(assignment.handout)
    notebook = notebooks.build(key, opening, setup, points=assignment.points)
    cells: list[NotebookNode] = []
    for cell in notebook.cells:
        if id := cell.metadata.get("nnd", {}).get("part"):
            cells += _marked_cells(key.part(id), assignment)
        else:
            cells.append(cell)
        if cell.source == setup:
            cell.metadata.update(_metadata("setup", locked=True))
    for number, cell in enumerate(cells):
        cell.id = storage.digest([number, cell.source])[:12]
    notebook.cells = cells
    path = out if out.suffix == ".ipynb" else out / f"{assignment.stem}.ipynb"
    handouts.write(path, notebook)
    return path


def _marked_cells(part: Part, assignment: Assignment) -> Iterator[NotebookNode]:
    name, points = part.id.replace(".", "-"), assignment.points[part.id]
    if isinstance(part.kind, Prose):
        metadata = _metadata(f"answer-{name}", grade=True, solution=True, points=points)
        yield new_markdown_cell(part.answer or "No model answer was given.", metadata=metadata)
        return
    blank, argument = part.kind.blank_source()
    solved, answer = part.kind.solved_source(part.answer)
    if not blank:
        blank, solved, argument = "answer = ...", f"answer = {answer}", "answer"
    check = f'{NAME}.check("{part.id}", {argument})'
    source = f"{blank}\n### BEGIN SOLUTION\n{solved}\n### END SOLUTION\n{check}"
    yield new_code_cell(source, metadata=_metadata(f"answer-{name}", solution=True))
    home, arguments = part.id.partition(".")[0], f'{NAME}, "{part.id}"'
    if home in assignment.documents:
        seed, problems = assignment.settings.get("seed", 0), {home: assignment.documents[home]}
        arguments += f", { {'seed': seed, 'problems': problems}!r}"
    # nbgrader gives full marks for anything but an error or a plain float, so this ends in one.
    test = (
        f"# This cell marks {part.id}.\n### BEGIN HIDDEN TESTS\n"
        "from nnd_widgets.grading import Homework\n\n"
        f"float({points!r} * Homework.score({arguments}))\n### END HIDDEN TESTS"
    )
    metadata = _metadata(f"test-{name}", grade=True, locked=True, points=points)
    yield new_code_cell(test, metadata=metadata)


def _metadata(grade_id: str, **settings: Any) -> dict[str, Any]:
    flags = dict.fromkeys(("grade", "solution", "locked", "task"), False)
    return {"nbgrader": {"schema_version": 3, "grade_id": grade_id, **flags, **settings}}
