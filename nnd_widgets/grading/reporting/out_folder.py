"""The folder that `nnd grade` writes, as docs/formats.md lists it."""

import json
import zipfile
from contextlib import suppress
from pathlib import Path

from nnd_widgets import whole_files
from nnd_widgets.errors import InputError
from nnd_widgets.grading import storage, tables
from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.collecting.submissions import Submission
from nnd_widgets.grading.marking.results import Result
from nnd_widgets.grading.reporting import pages
from nnd_widgets.grading.reporting.gradebooks import Gradebook
from nnd_widgets.grading.reporting.tally import Tally
from nnd_widgets.grading.roster import Roster
from nnd_widgets.grading.running.sandbox import Confinement


def check(out: Path, source: Path, roster: Roster | None) -> None:
    """Refuse a folder in which the results would replace what they are made from."""
    if out.exists() and not out.is_dir():
        raise InputError(f"--out must be a folder, and {out} is a file.")
    ours = [out, out / "answers", out / "results", out / "feedback"]
    if source.resolve() in [folder.resolve() for folder in ours]:
        raise InputError(f"The results would go among the submissions in {source}. Change --out.")
    written = [(out / name).resolve() for name in ("grades.csv", "files.csv", "import.csv")]
    if roster and roster.path.resolve() in written:
        raise InputError(f"The results would replace {roster.path}. Rename it, or change --out.")


def write_student(out: Path, result: Result, assignment: Assignment, *, solutions: bool) -> None:
    """Write a student's result and her feedback page."""
    name = storage.file_name(result.student.id)
    storage.write_json(out / "results" / f"{name}.json", result.as_json())
    page = pages.feedback(result, assignment, solutions=solutions)
    storage.write_text(out / "feedback" / f"{name}.html", page)


def write_class(out: Path, tally: Tally, confinement: Confinement) -> None:
    """Write the class's tables and pages, and clear away students who are not in it any more."""
    for name, rows in (("grades.csv", tally.grades()), ("files.csv", tally.files())):
        tables.write(out / name, ([tables.as_text(cell) for cell in row] for row in rows))
    storage.write_text(out / "report.html", pages.report(tally, confinement))
    storage.write_text(out / "to-read.html", pages.reading(tally))
    current = {storage.file_name(student) for student in tally.lines}
    for path in (out / "results").glob("*.json"):
        if path.stem not in current and _is_our_result(path):
            (out / "feedback" / f"{path.stem}.html").unlink(missing_ok=True)
            path.unlink()


def zip_feedback(out: Path, tally: Tally, submissions: list[Submission]) -> None:
    """Pack the marked students' pages, under the names by which Canvas or Moodle takes them."""
    students = {own.receipt: own.student.id for own in submissions if own.receipt}
    if not students:
        return
    with whole_files.replacing(out / "feedback.zip") as file, zipfile.ZipFile(file, "w") as archive:
        for receipt, student in students.items():
            if tally.lines[student].status == "marked":
                page = out / "feedback" / f"{storage.file_name(student)}.html"
                archive.write(page, receipt, zipfile.ZIP_DEFLATED)


def write_gradebook(out: Path, tally: Tally, book: Gradebook | None) -> list[str]:
    """Fill in the gradebook, and give what the instructor should know before she imports it."""
    path = out / "import.csv"
    if book is None:
        stale = f"{path} is from an earlier run: give --gradebook to renew it."
        return [stale] if path.exists() else []
    scores = {id: line.score for id, line in tally.lines.items() if line.score is not None}
    comments = {id: line.comment for id, line in tally.lines.items()}
    tables.write(path, book.filled(scores, comments))
    return [f"Import {path} into {book.roster.platform.title()}.", *book.advice(scores)]


def _is_our_result(path: Path) -> bool:
    with suppress(OSError, ValueError, LookupError, TypeError):
        return storage.file_name(json.loads(path.read_bytes())["student"]) == path.stem
    return False
