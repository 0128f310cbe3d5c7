"""`nnd grade`: collect the class's work, run it, mark it, and report."""

import sys
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import typer
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from nnd_widgets import whole_files
from nnd_widgets.errors import InputError
from nnd_widgets.grading import wording
from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.assignment import load as load_assignment
from nnd_widgets.grading.collecting import archives
from nnd_widgets.grading.collecting.submissions import is_litter, sort_out
from nnd_widgets.grading.marking import hand_marks, verdicts
from nnd_widgets.grading.marking.results import Result
from nnd_widgets.grading.reporting import gradebooks, out_folder
from nnd_widgets.grading.reporting.gradebooks import Gradebook
from nnd_widgets.grading.reporting.summary import summarise
from nnd_widgets.grading.reporting.tally import Tally
from nnd_widgets.grading.roster import Roster
from nnd_widgets.grading.roster import load as load_roster
from nnd_widgets.grading.running import parallel, sandbox
from nnd_widgets.grading.running.runner import Limits

_GO_ON = "Run their code without a sandbox? (--no-sandbox always answers yes.)"


@dataclass(frozen=True)
class Options:
    """The choices that `nnd grade` offers. cli.py has their meanings and defaults."""

    roster: Path | None
    gradebook: Path | None
    column: str | None
    timeout: float
    memory: int
    jobs: int | None
    sandbox: bool
    fork: bool
    zero_missing: bool
    solutions: bool


def grade(
    source: Path, file: Path, out: Path, options: Options, say: Callable[[str], object]
) -> None:
    """Grade everything in `source`, into `out`. `say` is given each line for the instructor."""
    assignment = load_assignment(file)
    roster, book = _class_list(assignment, options)
    out_folder.check(out, source, roster)
    try:
        files = archives.list_files(source, skip=[out, file, *([roster.path] if roster else [])])
        if all(map(is_litter, files)):
            raise InputError(f"There are no submissions in {source}.")
        submissions = sort_out(files, roster, zipped=source.is_file())
        students = [submission.student.id for submission in submissions]
        by_hand = hand_marks.HandMarks(out / hand_marks.NAME, assignment, students)
        tally = Tally(assignment, students, litter=filter(is_litter, files))

        confinement = sandbox.choose(options.sandbox, options.fork)
        say(str(confinement))
        if confinement.cure and sys.stdin.isatty() and not typer.confirm(_GO_ON):
            raise InputError("Nothing was run or changed.")
        if assignment.variants and not roster:
            say("With no --roster or --gradebook, each notebook's id must match its file's name.")
        whole_files.sweep(out)
        limits = Limits(options.timeout, options.memory)
        stream = parallel.examine(
            submissions, assignment, confinement, limits, out / "answers", options.jobs
        )
        with closing(stream), _progress_bar() as progress:
            for evidence in progress.track(stream, len(submissions), description="Grading"):
                result = verdicts.judge(evidence, assignment)
                _settle_absence(result, book, options.zero_missing)
                by_hand.apply(result)
                tally.add(result, evidence)
                out_folder.write_student(out, result, assignment, solutions=options.solutions)
    finally:
        archives.close_zips()

    unused_marks = by_hand.save()
    out_folder.write_class(out, tally, confinement)
    out_folder.zip_feedback(out, tally, submissions)
    advice = out_folder.write_gradebook(out, tally, book)
    groups = [own.unlisted_group for own in submissions if own.unlisted_group]
    for line in [*summarise(tally, groups, out), *unused_marks, *advice]:
        say(wording.one_line(line))


def _settle_absence(result: Result, book: Gradebook | None, zero_missing: bool) -> None:
    """Whether the student is excused, and what she gets if she handed in nothing."""
    result.excused = bool(book and book.is_excused(result.student.id))
    if result.excused and result.handed_in:
        result.notes.append("Excused in the gradebook, which is left so.")
    if zero_missing and not (book and book.is_unassigned(result.student.id)):
        result.if_missing = 0.0


def _class_list(assignment: Assignment, options: Options) -> tuple[Roster | None, Gradebook | None]:
    if options.gradebook and options.roster not in (None, options.gradebook):
        raise InputError("The gradebook is the roster too. Leave out --roster.")
    if options.gradebook:
        roster = load_roster(options.gradebook)
        return roster, gradebooks.prepare(
            roster, assignment.title, assignment.possible, options.column
        )
    return load_roster(options.roster) if options.roster else None, None


def _progress_bar() -> Progress:
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    return Progress(*columns, console=Console(stderr=True), refresh_per_second=4)
