"""Grading a class: find the work, run it in parallel, mark it, and write everything out."""

import json
import os
import zipfile
from collections.abc import Callable, Generator
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import closing, suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from queue import SimpleQueue

import psutil
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from nnd_widgets.errors import InputError
from nnd_widgets.grading import archives, gradebooks, hand_marks, pages, storage, verdicts
from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.assignment import load as load_assignment
from nnd_widgets.grading.evidence import Evidence, Store, gather
from nnd_widgets.grading.gradebooks import Gradebook
from nnd_widgets.grading.roster import Roster
from nnd_widgets.grading.roster import load as load_roster
from nnd_widgets.grading.running import sandbox
from nnd_widgets.grading.running.launchers import Launcher
from nnd_widgets.grading.running.runner import Interrupted, Limits
from nnd_widgets.grading.running.sandbox import Confinement
from nnd_widgets.grading.submissions import NOT_ON_ROSTER, Submission, is_litter, sort_out
from nnd_widgets.grading.tally import Tally

_MOST_LISTED = 20


@dataclass(frozen=True)
class Options:
    """The choices that `nnd grade` offers."""

    roster: Path | None = None
    gradebook: Path | None = None
    column: str | None = None
    limits: Limits = field(default_factory=Limits)
    jobs: int | None = None
    sandbox: bool = True
    fork: bool = True
    zero_missing: bool = False
    solutions: bool = False


def grade(
    source: Path, file: Path, out: Path, options: Options, say: Callable[[str], object]
) -> None:
    """Grade everything in `source`, into `out`. `say` is given each line for the instructor."""
    assignment = load_assignment(file)
    roster, book = _class_list(assignment, options)
    _check_out(source, out, roster)
    try:
        files = archives.list_files(source, skip=[out, file, *([roster.path] if roster else [])])
        if all(map(is_litter, files)):
            raise InputError(f"There are no submissions in {source}.")
        submissions = sort_out(files, roster, zipped=source.is_file())
        students = [submission.student.id for submission in submissions]
        by_hand = hand_marks.HandMarks(out / hand_marks.NAME, assignment, students)
        confinement = sandbox.choose(options.sandbox, options.fork)
        say(str(confinement))
        if assignment.variants and not roster:
            say("With no --roster or --gradebook, each notebook's id must match its file's name.")
        storage.sweep(out)
        tally = Tally(assignment, students)
        stream = examine(submissions, assignment, confinement, options, out / "answers")
        with closing(stream), _progress_bar() as progress:
            for evidence in progress.track(stream, len(submissions), description="Grading"):
                _mark_and_store(evidence, tally, by_hand, book, out, options)
    finally:
        archives.close_zips()
    remarks = by_hand.save()
    tally.fates += [(str(file), "", "Ignored: litter.") for file in files if is_litter(file)]
    _write_class_files(tally, submissions, confinement, out)
    advice = _write_gradebook(tally, book, out)
    for line in [*_summary(tally, submissions, out), *remarks, *advice]:
        say(storage.one_line(line))


def examine(
    submissions: list[Submission],
    assignment: Assignment,
    confinement: Confinement,
    options: Options,
    answers: Path,
) -> Generator[Evidence, None, None]:
    """The evidence on each submission, as it is ready. Only a few are in memory at a time."""
    jobs = min(options.jobs or _usual_jobs(options.limits), len(submissions))
    memory = options.limits.memory * 2**20
    store = Store(answers)
    launchers = [Launcher(confinement, assignment.settings, memory) for _ in range(jobs)]
    idle: SimpleQueue[Launcher] = SimpleQueue()
    for launcher in launchers:
        idle.put(launcher)

    def work(submission: Submission) -> Evidence:
        launcher = idle.get()
        try:
            return gather(submission, assignment, launcher, options.limits, store)
        except Interrupted:
            raise
        except Exception as error:  # one bad submission never stops the batch
            return Evidence(submission, doubts=[f"The grader failed on this work: {error!r}."])
        finally:
            idle.put(launcher)

    waiting = iter(submissions)
    pool = ThreadPoolExecutor(jobs)
    try:
        running = {pool.submit(work, submission) for submission in islice(waiting, 2 * jobs)}
        while running:
            done, running = wait(running, timeout=0.5, return_when=FIRST_COMPLETED)
            running |= {pool.submit(work, submission) for submission in islice(waiting, len(done))}
            yield from (future.result() for future in done)
    finally:
        for launcher in launchers:
            launcher.interrupted.set()
        pool.shutdown(cancel_futures=True)
        for launcher in launchers:
            launcher.close()


def _class_list(assignment: Assignment, options: Options) -> tuple[Roster | None, Gradebook | None]:
    if options.gradebook and options.roster not in (None, options.gradebook):
        raise InputError("The gradebook is the roster too. Leave out --roster.")
    if options.gradebook:
        roster = load_roster(options.gradebook)
        return roster, gradebooks.prepare(
            roster, assignment.title, assignment.possible, options.column
        )
    return load_roster(options.roster) if options.roster else None, None


def _usual_jobs(limits: Limits) -> int:
    """One for each core, but few enough that a class of memory hogs could not swamp the machine."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, min(cores or 1, psutil.virtual_memory().total // (limits.memory * 2**20)))


def _progress_bar() -> Progress:
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    return Progress(*columns, console=Console(stderr=True), refresh_per_second=4)


def _check_out(source: Path, out: Path, roster: Roster | None) -> None:
    if out.exists() and not out.is_dir():
        raise InputError(f"--out must be a folder, and {out} is a file.")
    ours = [out, out / "answers", out / "results", out / "feedback"]
    if source.resolve() in [folder.resolve() for folder in ours]:
        raise InputError(f"The results would go among the submissions in {source}. Change --out.")
    written = [(out / name).resolve() for name in ("grades.csv", "files.csv", "import.csv")]
    if roster and roster.path.resolve() in written:
        raise InputError(f"The results would replace {roster.path}. Rename it, or change --out.")


def _mark_and_store(
    evidence: Evidence,
    tally: Tally,
    by_hand: hand_marks.HandMarks,
    book: Gradebook | None,
    out: Path,
    options: Options,
) -> None:
    result = verdicts.judge(evidence, tally.assignment)
    result.excused = bool(book and book.is_excused(result.student.id))
    if result.excused and result.handed_in:
        result.notes.append("Excused in the gradebook, which is left so.")
    if options.zero_missing and not (book and book.is_unassigned(result.student.id)):
        result.if_missing = 0.0
    by_hand.apply(result)
    tally.add(result, evidence)
    name = storage.file_name(result.student.id)
    storage.write_json(out / "results" / f"{name}.json", result.as_json())
    page = pages.feedback(result, tally.assignment, solutions=options.solutions)
    storage.write_text(out / "feedback" / f"{name}.html", page)


def _write_class_files(
    tally: Tally, submissions: list[Submission], confinement: Confinement, out: Path
) -> None:
    for name, rows in (("grades.csv", tally.grades()), ("files.csv", tally.files())):
        storage.write_csv(out / name, ([storage.as_text(cell) for cell in row] for row in rows))
    storage.write_text(out / "report.html", pages.report(tally, confinement))
    storage.write_text(out / "to-read.html", pages.reading(tally))
    current = {storage.file_name(student) for student in tally.lines}
    for path in (out / "results").glob("*.json"):
        if path.stem not in current and _is_our_result(path):
            (out / "feedback" / f"{path.stem}.html").unlink(missing_ok=True)
            path.unlink()
    ready = {own.receipt: own.student.id for own in submissions if own.receipt}
    if ready:
        with storage.replacing(out / "feedback.zip") as file, zipfile.ZipFile(file, "w") as archive:
            for receipt, student in ready.items():
                if tally.lines[student].status == "marked":
                    page = out / "feedback" / f"{storage.file_name(student)}.html"
                    archive.write(page, receipt, zipfile.ZIP_DEFLATED)


def _is_our_result(path: Path) -> bool:
    with suppress(OSError, ValueError, LookupError, TypeError):
        return storage.file_name(json.loads(path.read_bytes())["student"]) == path.stem
    return False


def _write_gradebook(tally: Tally, book: Gradebook | None, out: Path) -> list[str]:
    path = out / "import.csv"
    if book is None:
        stale = f"{path} is from an earlier run: give --gradebook to renew it."
        return [stale] if path.exists() else []
    scores = {id: line.score for id, line in tally.lines.items() if line.score is not None}
    comments = {id: line.comment for id, line in tally.lines.items()}
    storage.write_csv(path, book.filled(scores, comments))
    return [f"Import {path} into {book.roster.platform.title()}.", *book.advice(scores)]


def _summary(tally: Tally, submissions: list[Submission], out: Path) -> list[str]:
    lines = [f"{tally.headline()}."]
    if tally.reused:
        lines.append(
            f"{tally.reused} had been run before, and were marked again from their answers."
        )
    doubtful = [line for line in tally.lines.values() if line.status == "review"]
    lines += [f"Review {line.student.id}: {line.doubts[0]}" for line in doubtful[:_MOST_LISTED]]
    if len(doubtful) > _MOST_LISTED:
        lines.append(f"The report lists {len(doubtful) - _MOST_LISTED} more to review.")
    if strangers := [own.student.id for own in submissions if NOT_ON_ROSTER in own.notes]:
        lines.append(
            f"Not on the roster, and so in no gradebook: {storage.listed(strangers)}. "
            "If the work is a missing student's, name its file after her id."
        )
    if flagged := sum(bool(line.notes) for line in tally.lines.values()):
        lines.append(f"The report has notes on {flagged}, such as lateness or a cell that failed.")
    if doubtful or tally.counts()["pending"]:
        lines.append(f"Put your own marks in {out / hand_marks.NAME}, and run this command again.")
    return [*lines, f"The marks are in {out / 'grades.csv'}. Open {out / 'report.html'} first."]
