"""The notebooks that `nnd assign` writes."""

import json
from pathlib import Path
from typing import Any

from rich.pretty import pretty_repr

from nnd_widgets import writing
from nnd_widgets.bank import notebooks
from nnd_widgets.bank.ipynb import NotebookNode, writes
from nnd_widgets.grading import proofreader, roster, storage
from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.homework import NAME, Homework

SAMPLE_STUDENT = "example"

_BEGIN = "**To begin,** click this text and press Shift+Enter twice. Then press **Start**."
_BEGIN_WITH_ID = """\
**To begin,** click this text and press Shift+Enter twice. Then type your id, and press **Start**. \
Your id is your login on the course's site, unless your instructor asks for another."""
_HOW_TO_ANSWER = """\
Answer in the card of each question. Type as you would write: `3/7`, `[1, -2]`, `[2 0; 0 5]`, \
`2x1 + x2^2`. Three significant digits are enough. The last answer to each part counts."""
_FULL = "You are told at once whether it is right."
_WITHHELD = "You are shown how it was read. It is marked after you hand it in."
_CLOSING = """\
**Before you hand in,** press *Run again and save* in the summary above, and read what the grader \
will find. Then hand in this `.ipynb` file."""


def assign(assignment: Assignment, out: Path, class_list: Path | None = None) -> list[str]:
    """Proofread, and write the notebook to hand out. The keys go in a folder of their own."""
    students = roster.load(class_list).students if class_list else []
    notes = [f"Warning: {warning}" for warning in proofreader.warnings(assignment)]
    keys = proofreader.sample_keys(assignment)
    notes += [proofreader.secrecy(assignment), proofreader.copying(assignment, keys)]
    page = proofreader.preview(assignment, keys, notes)
    blank, solved = out / f"{assignment.stem}.ipynb", out / "solved"
    key = solved / f"{assignment.stem}-solved.ipynb"
    preview = solved / assignment.preview_name
    write(blank, student_notebook(assignment))
    write(key, solved_notebook(assignment, SAMPLE_STUDENT if assignment.variants else ""))
    storage.write_text(preview, page)
    parts = writing.counted(len(assignment.points), "part")
    size = f"{parts}, {writing.worth(assignment.possible)}"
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
    """The blank notebook. With variants and no student, its cards show her questions."""
    asks = assignment.variants and not student
    sheet = Homework(assignment.settings, student, ask=asks)
    feedback = _WITHHELD if assignment.withheld else _FULL
    points = {id: worth for id, worth in assignment.points.items() if worth != 1}
    return notebooks.build(
        sheet,
        opening(assignment, _BEGIN_WITH_ID if asks else _BEGIN, f"{_HOW_TO_ANSWER} {feedback}"),
        setup_code(assignment.handout | {"points": points}, student),
        points=assignment.points,
        closing=_CLOSING,
        cards=True,
    )


def solved_notebook(assignment: Assignment, student: str = "") -> NotebookNode:
    """The notebook with every answer and its working."""
    settings = {key: value for key, value in assignment.settings.items() if key != "feedback"}
    return notebooks.build(
        assignment.answer_key(student),
        opening(assignment, "**The solved copy.** Do not hand this out with the homework."),
        setup_code(settings, student),
        solved=True,
        points=assignment.points,
    )


def setup_code(settings: dict[str, Any], student: str = "") -> str:
    """The first cell, which defines the homework."""
    lines = ["import nnd_widgets as nnd", "from nnd_widgets.grading import Homework", ""]
    arguments = "settings"
    if settings.get("variants"):
        lines += [f"student = {json.dumps(student)}  # your id, between the quotes", ""]
        arguments = "settings, student" if student else "settings, student, ask=True"
    lines += ["# Leave the rest of this cell as it is."]
    lines += [f"settings = {pretty_repr(settings, max_width=88)}"]
    return "\n".join([*lines, f"{NAME} = Homework({arguments})"])


def opening(assignment: Assignment, *paragraphs: str) -> str:
    """The title, the total and the instructor's own words, and then these paragraphs."""
    worth = f"{writing.worth(assignment.possible)} in all."
    blocks = [f"# {assignment.title}", f"{worth} {assignment.instructions}".strip(), *paragraphs]
    return "\n\n".join(blocks)
