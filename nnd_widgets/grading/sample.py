"""A made-up class to try the commands on: a homework, Canvas's download and its gradebook."""

import io
import json
import random
import zipfile
from pathlib import Path

from nnd_widgets import whole_files
from nnd_widgets.bank.ipynb import NotebookNode, new_code_cell
from nnd_widgets.checking import Code, Part, Prose
from nnd_widgets.errors import InputError
from nnd_widgets.grading import assignment, handouts, storage, tables
from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.homework import NAME

_SIZE = 12
_FIRST_ID = 4101
_NAMES = ("homework.toml", "submissions.zip", "gradebook.csv")
_EXPLANATIONS = (
    r"On the steepest axis the error is multiplied by $1 - \alpha\lambda_{\max}$, which is < -1.",
    "Each step overshoots the valley floor by more than the distance that it started from.",
    "The steps are too big.",
)


def write(folder: Path) -> list[Path]:
    """Write the three files that an instructor would have."""
    paths = [folder / name for name in _NAMES]
    if taken := [path for path in paths if path.exists()]:
        raise InputError(f"{taken[0]} is already there. Choose another folder.")
    homework = assignment.load(Path(__file__).parent / "templates" / "sample.toml")
    storage.write_text(paths[0], homework.text)
    with whole_files.replacing(paths[1]) as file, zipfile.ZipFile(file, "w") as archive:
        for number in range(1, _SIZE):  # the last student hands in nothing
            notebook = handouts.student_notebook(homework)
            fill_in(notebook, homework, random.Random(number))
            name, content = _upload(number, notebook)
            owner = f"student{number:02}_{'LATE_' * (number == 2)}{_FIRST_ID + number - 1}"
            archive.writestr(f"{owner}_{90000 + number}_{name}", content, zipfile.ZIP_DEFLATED)
    tables.write(paths[2], _gradebook(homework))
    return paths


def fill_in(notebook: NotebookNode, homework: Assignment, rng: random.Random) -> None:
    """Answer a blank notebook as a student might, with some of the usual mistakes."""
    sheet = homework.homework()
    skill = rng.uniform(0.5, 1)
    for cell in notebook.cells:
        if (id := cell.metadata.get("nnd", {}).get("part")) and rng.random() < 0.95:
            before, answer = _answer(sheet.part(id), rng, right=rng.random() < skill)
            cell.source = f'{before}\n{NAME}.check("{id}", {answer})'.lstrip()


def _answer(part: Part, rng: random.Random, *, right: bool) -> tuple[str, str]:
    if isinstance(part.kind, Prose):
        return f'answer = r"""\n{rng.choice(_EXPLANATIONS)}\n"""', "answer"
    if right or not part.mistakes or isinstance(part.kind, Code):
        return part.kind.solved_source(part.answer)
    return part.kind.solved_source(rng.choice(part.mistakes[:2]).value)


def _upload(number: int, notebook: NotebookNode) -> tuple[str, bytes]:
    """A file's name and content. Some of them have the troubles that real ones have."""
    troubles = {
        3: "!pip install numpy\n%matplotlib inline",
        4: "exit()",
        5: 'rate = input("rate?")',
    }
    if number in troubles:
        notebook.cells.insert(2, new_code_cell(troubles[number], id="trouble"))
    content = json.dumps(notebook).encode()
    if number == 6:
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            archive.writestr("hw/homework-1 (1).ipynb", content)
            archive.writestr("__MACOSX/hw/._homework-1 (1).ipynb", b"")
        return "hw.zip", packed.getvalue()
    if number == 7:
        return "homework-1.ipynb", content[: len(content) // 2]
    return "homework-1.ipynb.txt" if number == 8 else "homework-1.ipynb", content


def _gradebook(homework: Assignment) -> list[list[str]]:
    rows = [
        ["Student", "ID", "SIS Login ID", "Section", f"{homework.title} (7701)", "Current Score"],
        ["    Points Possible", "", "", "", f"{homework.possible:.2f}", "(read only)"],
    ]
    for number in range(1, _SIZE + 1):
        id = str(_FIRST_ID + number - 1)
        rows.append([f"Student {number:02}", id, f"s{number:02}", "Lab A", "", ""])
    return rows
