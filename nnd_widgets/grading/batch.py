"""`nnd grade`: collect the class's work, run it, mark it, and report."""

import sys
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import typer
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from nnd_widgets.errors import InputError
from nnd_widgets.grading import wording
from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.assignment import load as load_assignment
from nnd_widgets.grading.classes import Class
from nnd_widgets.grading.collecting import archives
from nnd_widgets.grading.collecting.submissions import is_litter
from nnd_widgets.grading.reporting import gradebooks, out_folder
from nnd_widgets.grading.reporting.gradebooks import Gradebook
from nnd_widgets.grading.reporting.summary import announcements, summarise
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
    course = Class(out, assignment, roster, book)
    try:
        ours = [out, file, source / assignment.preview_name, *([roster.path] if roster else [])]
        files = archives.list_files(source, skip=ours)
        if all(map(is_litter, files)):
            raise InputError(f"There are no submissions in {source}.")
        confinement = sandbox.choose(options.sandbox, options.fork)
        say(str(confinement))
        if confinement.cure and sys.stdin.isatty() and not typer.confirm(_GO_ON):
            raise InputError("Nothing was run or changed.")
        course.take(source, files)
    finally:
        archives.close_zips()
    if assignment.variants and not roster:
        say("With no --roster or --gradebook, each notebook's id must match its file's name.")

    submissions, limits = course.submissions, Limits(options.timeout, options.memory)
    tally = Tally(assignment, submissions, files)
    stream = parallel.examine(
        submissions, assignment, confinement, limits, out / "answers", options.jobs
    )
    with out_folder.Draft(out, assignment, submissions, solutions=options.solutions) as draft:
        with closing(stream), _progress_bar() as progress:
            for evidence in progress.track(stream, len(submissions), description="Grading"):
                result = course.result(evidence, zero_missing=options.zero_missing)
                tally.add(result, evidence)
                draft.add(result, evidence.submission)
        news = announcements(tally, course, zero_missing=options.zero_missing)
        advice = draft.finish(tally, book, confinement, news)
        out_folder.refuse_if_open(out)
        unused_marks = course.save()
        draft.publish(gone=set(course.earlier.ids) - set(tally.lines))
    for line in [*summarise(tally, news, out), *unused_marks, *advice]:
        say(wording.one_line(line))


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
