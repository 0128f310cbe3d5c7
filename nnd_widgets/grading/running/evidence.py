"""Opening one student's files, and running the notebooks among them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import PurePosixPath

from nnd_widgets import writing
from nnd_widgets.errors import InputError
from nnd_widgets.grading import storage
from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.collecting import notebook_files
from nnd_widgets.grading.collecting.archives import File
from nnd_widgets.grading.collecting.labels import CHECKPOINTS
from nnd_widgets.grading.collecting.notebook_files import Notebook
from nnd_widgets.grading.collecting.submissions import Submission
from nnd_widgets.grading.running import runner
from nnd_widgets.grading.running.launchers import Launcher
from nnd_widgets.grading.running.recordings import Recording, Store
from nnd_widgets.grading.running.runner import Limits

_MOST_NOTEBOOKS = 8
_MOST_BESIDE = 20 * 2**20


@dataclass
class Trial:
    """A notebook that was run, and what it did."""

    file: File
    notebook: Notebook
    recording: Recording


@dataclass
class Evidence:
    """All that is known of a submission. Each of `doubts` calls for the instructor's review.

    `fates` says what became of each file. `version` changes if any of her work does, and
    `code_version` if her code does. `extras` has the files that were not run.
    """

    submission: Submission
    trials: list[Trial] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    fates: dict[File, str] = field(default_factory=dict)
    extras: list[File] = field(default_factory=list)
    version: str = ""
    code_version: str = ""
    reused: bool = False

    def doubt(self, file: File, reason: str, advice: str = "") -> None:
        self.fates[file] = f"Not marked: {reason}."
        self.doubts.append(f"{file}: {reason}. {advice}".strip())


def gather(
    submission: Submission, assignment: Assignment, launcher: Launcher, limits: Limits, store: Store
) -> Evidence:
    """Run a submission's notebooks, or take what they did from an earlier run in `store`."""
    evidence = Evidence(submission)
    notebooks, others = _open_files(evidence)
    chosen = _choose(evidence, notebooks, assignment)
    _fingerprint(evidence, notebooks, chosen)
    if not notebooks and not evidence.doubts and others:
        arrived = [f"{file} is {what}" for file, what in others.items()]
        evidence.doubts.append(f"No notebook arrived: {writing.listed(arrived)}.")
    for file in chosen:
        notebook, beside = notebooks[file], _beside(file, others, submission)
        path = store.path(notebook.code, beside, asdict(limits))
        recording = store.recall(path)
        evidence.reused = recording is not None and path in store.earlier
        try:
            if recording is None:
                recording = runner.run(launcher, notebook.code, beside, limits)
                store.keep(path, recording)
            evidence.trials.append(Trial(file, notebook, recording))
        except runner.CouldNotStart as error:
            evidence.doubt(file, f"the grader could not run it ({error})", "Grade again.")
    return evidence


def _open_files(evidence: Evidence) -> tuple[dict[File, Notebook], dict[File, str]]:
    """The notebooks, and what each other file is."""
    notebooks, others = {}, {}
    names = evidence.submission.files
    checkpoints = {file: name for file, name in names.items() if CHECKPOINTS in name.split("/")}
    for file, name in names.items():
        if file in checkpoints:
            continue
        try:
            found = notebook_files.read(name, file.read())
        except InputError as error:
            evidence.doubt(file, str(error), "Ask for a new copy.")
            continue
        if isinstance(found, Notebook):
            notebooks[file] = found
        else:
            others[file] = found
            evidence.fates[file] = f"Not marked: it is {found}."
    for file, name in checkpoints.items():
        others[file] = "one of Jupyter's automatic copies"
        evidence.fates[file] = f"Ignored: it is {others[file]}."
        if notebooks:
            continue
        with suppress(InputError):
            if isinstance(found := notebook_files.read(name, file.read()), Notebook):
                notebooks[file] = found
                evidence.doubts.append(
                    f"The only notebook is {others[file]}, {file}, which may be out of date."
                )
    return notebooks, others


def _fingerprint(evidence: Evidence, notebooks: dict[File, Notebook], chosen: list[File]) -> None:
    """Saved outputs and checkpoints are no part of her work."""
    submission = evidence.submission
    run = [(notebooks[file].code, notebooks[file].prose) for file in chosen]
    for file, name in submission.files.items():
        is_run = file in notebooks and (notebooks[file].code, notebooks[file].prose) in run
        if not is_run and CHECKPOINTS not in name.split("/"):
            evidence.extras.append(file)
    evidence.version = evidence.code_version = storage.digest(
        sorted(notebook.code for notebook in notebooks.values())
    )
    if submission.files:
        copies = {file.source.name for file in evidence.extras}  # each named after its content
        evidence.version = storage.digest([sorted(run), sorted(copies), submission.typed])


def _choose(
    evidence: Evidence, notebooks: dict[File, Notebook], assignment: Assignment
) -> list[File]:
    """The notebooks worth running: one of each, and only this homework's if there are any."""
    ids = re.compile("|".join(map(re.escape, assignment.points)))
    related = [file for file, notebook in notebooks.items() if any(map(ids.search, notebook.code))]
    chosen: list[File] = []
    for file, notebook in notebooks.items():
        twin = next((other for other in chosen if notebooks[other].code == notebook.code), None)
        if related and file not in related:
            evidence.fates[file] = "Ignored: it has no part of this homework."
        elif "python" not in notebook.language.lower():
            evidence.doubt(file, f"its language is {notebook.language}, not Python")
        elif twin:
            evidence.fates[file] = f"Ignored: it has the same code as {twin}."
        elif len(chosen) == _MOST_NOTEBOOKS:
            evidence.doubt(file, f"more than {_MOST_NOTEBOOKS} different notebooks were handed in")
        else:
            chosen.append(file)
    return chosen


def _beside(notebook: File, others: Iterable[File], submission: Submission) -> dict[str, bytes]:
    """The student's own modules and data, smallest first, by their paths from her notebook."""
    folder = PurePosixPath(submission.files[notebook]).parent
    files, room = {}, _MOST_BESIDE
    for file in sorted(others, key=lambda file: file.size):
        path = PurePosixPath(submission.files[file])
        escapes = path.is_absolute() or ".." in path.parts or re.search(r"[:\\]", str(path))
        wanted = path.name and path.is_relative_to(folder) and CHECKPOINTS not in path.parts
        if wanted and not escapes and file.size <= room:
            room -= file.size
            files[str(path.relative_to(folder))] = file.read()
    return files
