"""The notebooks that `nnd assign` writes."""

import json
from pathlib import Path
from typing import Any

from rich.pretty import pretty_repr

from nnd_widgets import writing
from nnd_widgets.bank import Sheet, notebooks
from nnd_widgets.bank.display import heading, statements
from nnd_widgets.bank.ipynb import NotebookNode, new_code_cell, writes
from nnd_widgets.grading import proofreader, roster, storage
from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.homework import NAME

SAMPLE_STUDENT = "example"

HOW_TO_ANSWER = """\
**How to answer.** Run the first cell. Then put each answer in place of its `...` and run that \
cell. Type a number as `0.429` or `"3/7"` (three significant digits are enough), a vector or a \
matrix as `[1, -2]` or `[[2, 0], [0, 5]]`, and a formula in quotes, as `"2x1 + x2^2"`. \
The last answer to each part counts."""
_FULL = 'You are told at once whether it is right, and `{name}.hint("{id}")` gives a hint.'
_WITHHELD = "You are shown how each answer was read. It is marked after you hand it in."
_YOUR_ID = """\
**Your numbers are your own.** Put your id in the first cell: your login on the course's site, \
unless your instructor asks for another. Then choose *Run ▸ Run All Cells* to see your questions."""
_CLOSING = """\
## Before you hand in

Your notebook is marked by running it afresh, from top to bottom. So choose *Kernel ▸ Restart \
Kernel and Run All Cells*, and look at the summary above. Then save, and hand in this `.ipynb` \
file."""


def assign(assignment: Assignment, out: Path, class_list: Path | None = None) -> list[str]:
    """Proofread, and write the notebook to hand out. The keys go in a folder of their own."""
    students = roster.load(class_list).students if class_list else []
    notes = [f"Warning: {warning}" for warning in proofreader.warnings(assignment)]
    keys = proofreader.sample_keys(assignment)
    notes += [proofreader.secrecy(assignment), proofreader.copying(assignment, keys)]
    page = proofreader.preview(assignment, keys, notes)
    blank, solved = out / f"{assignment.stem}.ipynb", out / "solved"
    key = solved / f"{assignment.stem}-solved.ipynb"
    preview = solved / f"{assignment.stem}-preview.html"
    write(blank, student_notebook(assignment))
    write(key, solved_notebook(assignment, SAMPLE_STUDENT if assignment.variants else ""))
    storage.write_text(preview, page)
    size = f"{len(assignment.points)} parts, {writing.points(assignment.possible)} points"
    lines = [f"Hand out {blank} ({size}).", f"Keep {key} to yourself.", f"Read {preview} first."]
    lines += notes
    if students and assignment.variants:
        for student in students:
            name = f"{storage.file_name(student.id)}.ipynb"
            write(out / "students" / name, student_notebook(assignment, student.variant))
            write(solved / name, solved_notebook(assignment, student.variant))
        lines.append(
            f"Each student's own notebook is in {out / 'students'}, and solved in {solved}."
        )
    return lines


def write(path: Path, notebook: NotebookNode) -> None:
    """Save a notebook."""
    storage.write_text(path, writes(notebook) + "\n")


def student_notebook(assignment: Assignment, student: str = "") -> NotebookNode:
    """The blank notebook. With variants and no student, it shows its questions when it is run."""
    homework = assignment.homework(student)
    homework.withhold = assignment.withheld
    notebook = _build(assignment, homework, assignment.handout, student, solved=False)
    if assignment.variants and not student:
        _show_when_run(notebook, homework, assignment)
    return notebook


def solved_notebook(assignment: Assignment, student: str = "") -> NotebookNode:
    """The notebook with every answer and its working."""
    settings = {key: value for key, value in assignment.settings.items() if key != "feedback"}
    return _build(assignment, assignment.answer_key(student), settings, student, solved=True)


def setup_code(settings: dict[str, Any], student: str = "") -> str:
    """The first cell, which defines the homework."""
    lines = ["import nnd_widgets as nnd", "from nnd_widgets.grading import Homework", ""]
    arguments = "settings"
    if settings.get("variants"):
        lines += [f"student = {json.dumps(student)}  # your id, between the quotes", ""]
        arguments = "settings, student"
    lines += ["# Leave the rest of this cell as it is."]
    lines += [f"settings = {pretty_repr(settings, max_width=88)}"]
    return "\n".join([*lines, f"{NAME} = Homework({arguments})"])


def opening(assignment: Assignment, *paragraphs: str) -> str:
    """The title, the total and the instructor's own words, and then these paragraphs."""
    total = writing.points(assignment.possible)
    worth = f"{total} point{'' if total == '1' else 's'} in all."
    blocks = [f"# {assignment.title}", f"{worth} {assignment.instructions}".strip(), *paragraphs]
    return "\n\n".join(blocks)


def _build(
    assignment: Assignment, sheet: Sheet, settings: dict[str, Any], student: str, *, solved: bool
) -> NotebookNode:
    feedback = _WITHHELD if assignment.withheld else _FULL
    paragraphs = [f"{HOW_TO_ANSWER} {feedback.format(name=NAME, id=sheet.parts[0].id)}"]
    if assignment.variants and not student:
        paragraphs.append(_YOUR_ID)
    if solved:
        paragraphs = ["**The solved copy.** Do not hand this out with the homework."]
    return notebooks.build(
        sheet,
        opening(assignment, *paragraphs),
        setup_code(settings, student),
        solved=solved,
        points=assignment.points,
        closing="" if solved else _CLOSING,
    )


def _show_when_run(notebook: NotebookNode, sheet: Sheet, assignment: Assignment) -> None:
    """Swap each question's text for a cell that shows it with the student's numbers."""
    ids = {}
    for exercise in sheet.exercises:
        if exercise.id not in assignment.model_answers:
            ids[heading(exercise)] = exercise.id
            ids.update((text, part.id) for part, text in statements(exercise, assignment.points))
    for number, cell in enumerate(notebook.cells):
        if cell.source in ids:
            notebook.cells[number] = new_code_cell(f'{NAME}.show("{ids[cell.source]}")', id=cell.id)
