"""The folder that `nnd grade` writes, as docs/formats.md lists it."""

import shutil
import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import Self
from uuid import uuid4

from nnd_widgets import whole_files, writing
from nnd_widgets.errors import InputError
from nnd_widgets.grading import storage, tables
from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.collecting import history
from nnd_widgets.grading.collecting.submissions import Submission
from nnd_widgets.grading.marking import marks_file
from nnd_widgets.grading.marking.results import Result
from nnd_widgets.grading.reporting import feedback_files, pages
from nnd_widgets.grading.reporting.gradebooks import Gradebook
from nnd_widgets.grading.reporting.tally import Tally
from nnd_widgets.grading.roster import Roster
from nnd_widgets.grading.running.sandbox import Confinement

_TABLES = ("grades.csv", "files.csv", "import.csv")
_DRAFT = ".nnd-draft-"


def check(out: Path, source: Path, roster: Roster | None) -> None:
    """Refuse a folder in which the results would replace what they are made from."""
    if out.exists() and not out.is_dir():
        raise InputError(f"--out must be a folder, and {out} is a file.")
    ours = [out, *(out / name for name in ("answers", "results", "feedback", history.FOLDER))]
    if source.resolve() in [folder.resolve() for folder in ours]:
        raise InputError(f"The results would go among the submissions in {source}. Change --out.")
    if roster and roster.path.resolve() in [(out / name).resolve() for name in _TABLES]:
        raise InputError(f"The results would replace {roster.path}. Rename it, or change --out.")
    refuse_if_open(out)


def refuse_if_open(out: Path) -> None:
    """A spreadsheet that holds one table would leave it at odds with the rest."""
    for name in (marks_file.NAME, *_TABLES):
        storage.refuse_if_open(out / name)


class Draft:
    """A grading's files, which take the place of the last one's only when all are ready."""

    def __init__(
        self, out: Path, assignment: Assignment, submissions: list[Submission], *, solutions: bool
    ) -> None:
        self._out, self._assignment, self._solutions = out, assignment, solutions
        self._folder = out / f"{_DRAFT}{uuid4().hex[:8]}"
        # A group has one name to take feedback, which goes with its first member.
        self._to_send = {own.feedback_name: own for own in reversed(submissions)}
        self._to_send.pop("", None)
        self._ready: dict[str, Path] = {}
        self._unsent: list[str] = []

    def __enter__(self) -> Self:
        for stale in self._out.glob(f"{_DRAFT}*"):
            shutil.rmtree(stale, ignore_errors=True)
        whole_files.sweep(self._out)
        return self

    def __exit__(self, *_: object) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)

    def add(self, result: Result, submission: Submission) -> None:
        """Write a student's result and her feedback."""
        name, back = storage.file_name(result.student.id), submission.feedback_name
        storage.write_json(self._folder / "results" / f"{name}.json", result.as_json())

        def page(form: str = "html", group: str = "") -> str:
            choices = {"solutions": self._solutions}
            return pages.feedback(result, self._assignment, group=group, form=form, **choices)

        storage.write_text(self._folder / "feedback" / f"{name}.html", page())
        if result.status == "marked" and self._to_send.get(back) is submission:
            if content := feedback_files.named(back, lambda form: page(form, submission.group)):
                self._ready[back] = self._folder / "to-send" / name
                with whole_files.replacing(self._ready[back]) as file:
                    file.write(content)
            else:
                self._unsent.append(result.student.id)

    def finish(
        self, tally: Tally, book: Gradebook | None, confinement: Confinement, news: list[str]
    ) -> list[str]:
        """Write the class's files, and give what she should know before she uploads them."""
        folder = self._folder
        for name, rows in (("grades.csv", tally.grades()), ("files.csv", tally.files())):
            tables.write(folder / name, ([tables.as_text(cell) for cell in row] for row in rows))
        storage.write_text(folder / "report.html", pages.report(tally, confinement, news))
        storage.write_text(folder / "to-read.html", pages.reading(tally))
        return [*self._zip_feedback(), *self._fill_in(tally, book)]

    def publish(self, gone: Iterable[str]) -> None:
        """Move the files into place, and clear away the students who are `gone` from the class."""
        try:
            for name in map(storage.file_name, gone):
                (self._out / "feedback" / f"{name}.html").unlink(missing_ok=True)
                (self._out / "results" / f"{name}.json").unlink(missing_ok=True)
            for pattern in ("results/*", "feedback/*", "*.*"):
                for path in list(self._folder.glob(pattern)):
                    target = self._out / path.relative_to(self._folder)
                    target.parent.mkdir(exist_ok=True)
                    path.replace(target)
        except OSError as error:
            raise InputError(
                f"{error.filename2 or error.filename} could not be written ({error.strerror}), so "
                "the results are only partly renewed. If it is open, close it. Then grade again."
            ) from None

    def _zip_feedback(self) -> list[str]:
        if self._to_send:
            path = self._folder / "feedback.zip"
            with whole_files.replacing(path) as file, zipfile.ZipFile(file, "w") as archive:
                for name in sorted(self._ready):
                    archive.write(self._ready[name], name, zipfile.ZIP_DEFLATED)
        unsent = (
            f"feedback.zip has nothing for {writing.listed(self._unsent)}, since Canvas would name "
            "it after an upload that it cannot open as. Send the page in feedback/ yourself."
        )
        return [unsent] if self._unsent else []

    def _fill_in(self, tally: Tally, book: Gradebook | None) -> list[str]:
        path = self._out / "import.csv"
        if book is None:
            stale = f"{path} is from an earlier run: give --gradebook to renew it."
            return [stale] if path.exists() else []
        scores = {id: line.score for id, line in tally.lines.items() if line.score is not None}
        comments = {id: line.comment for id, line in tally.lines.items()}
        platform, rows = book.roster.platform, book.filled(scores, comments)
        tables.write(self._folder / path.name, rows, quoted=platform == "blackboard")
        return [f"Import {path} into {platform.title()}.", *book.advice(scores)]
