"""Opening one student's files, and running the notebooks among them."""

import json
import re
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path, PurePosixPath

from nnd_widgets import __version__
from nnd_widgets.errors import InputError
from nnd_widgets.grading import notebook_files, storage
from nnd_widgets.grading.archives import File
from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.notebook_files import Notebook
from nnd_widgets.grading.running import runner
from nnd_widgets.grading.running.launchers import Launcher
from nnd_widgets.grading.running.runner import Limits, Recording
from nnd_widgets.grading.submissions import CHECKPOINTS, Submission

FORMAT = 1
MISSING_MODULE = "ModuleNotFoundError"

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

    `fates` says what became of each file, and `version` changes if the student's code does.
    """

    submission: Submission
    trials: list[Trial] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    fates: dict[File, str] = field(default_factory=dict)
    version: str = ""
    reused: bool = False

    def doubt(self, file: File, reason: str, advice: str = "") -> None:
        self.fates[file] = f"Not marked: {reason}."
        self.doubts.append(f"{file}: {reason}. {advice}".strip())


class Store:
    """The folder of recorded answers. `earlier` has the files that were there before this run."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.earlier = {path.name for path in folder.glob("*.json")}


def gather(
    submission: Submission, assignment: Assignment, launcher: Launcher, limits: Limits, store: Store
) -> Evidence:
    """Run a submission's notebooks, or take what they did from an earlier run in `store`."""
    evidence = Evidence(submission)
    notebooks, others = _open_files(evidence)
    evidence.version = storage.digest(sorted(notebook.code for _, notebook in notebooks.values()))
    if not notebooks and not evidence.doubts and others:
        arrived = [f"{file} is {what}" for file, (_, what) in others.items()]
        evidence.doubts.append(f"No notebook arrived: {storage.listed(arrived)}.")
    for file in _choose(evidence, notebooks, assignment):
        name, notebook = notebooks[file]
        beside = _beside(name, others)
        contents = {name: storage.digest(content.hex()) for name, content in beside.items()}
        identity = [__version__, asdict(limits), notebook.code, contents]
        path = store.folder / f"{storage.digest(identity)}.json"
        recording = _earlier(path)
        evidence.reused = recording is not None and path.name in store.earlier
        try:
            if recording is None:
                recording = runner.run(launcher, notebook.code, beside, limits)
                with suppress(InputError):  # on Windows, a twin of this notebook may hold the file
                    storage.write_json(path, {"format": FORMAT, **asdict(recording)})
            evidence.trials.append(Trial(file, notebook, recording))
        except runner.CouldNotStart as error:
            evidence.doubt(file, f"the grader could not run it ({error})", "Grade again.")
    return evidence


def load_recording(path: Path) -> Recording:
    """Recorded answers, as `gather` stores them."""
    data = json.loads(path.read_text(encoding="utf-8"))
    if data.pop("format") != FORMAT:
        raise InputError(f"{path} was written by a later release of the kit.")
    return Recording(**data)


def _earlier(path: Path) -> Recording | None:
    """An earlier run, unless it lacked a package, which may have been installed since."""
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        recording = load_recording(path)
        if all(kind != MISSING_MODULE for _, kind, _ in recording.errors):
            return recording
    return None


def _open_files(
    evidence: Evidence,
) -> tuple[dict[File, tuple[str, Notebook]], dict[File, tuple[str, str]]]:
    """The notebooks, and what each other file is, both with the names that the student gave."""
    notebooks, others = {}, {}
    checkpoints = []
    for name, file in evidence.submission.files:
        if CHECKPOINTS in name.split("/"):
            checkpoints.append((name, file))
            continue
        try:
            found = notebook_files.read(name, file.read())
        except InputError as error:
            evidence.doubt(file, str(error), "Ask for a new copy.")
            continue
        if isinstance(found, Notebook):
            notebooks[file] = name, found
        else:
            others[file] = name, found
            evidence.fates[file] = f"Not marked: it is {found}."
    for name, file in checkpoints:
        evidence.fates[file] = "Ignored: it is one of Jupyter's automatic copies."
        with suppress(InputError):
            found = "" if notebooks else notebook_files.read(name, file.read())
            if isinstance(found, Notebook):
                notebooks[file] = name, found
                evidence.doubts.append(
                    f"The only notebook is one of Jupyter's automatic copies, {file}, which may "
                    "be out of date."
                )
        others.setdefault(file, ("", "one of Jupyter's automatic copies"))
    return notebooks, others


def _choose(
    evidence: Evidence, notebooks: dict[File, tuple[str, Notebook]], assignment: Assignment
) -> list[File]:
    """The notebooks worth running: one of each, and only this homework's if there are any."""
    ids = re.compile("|".join(map(re.escape, assignment.points)))
    related = [
        file for file, (_, notebook) in notebooks.items() if any(map(ids.search, notebook.code))
    ]
    chosen: list[File] = []
    for file, (_, notebook) in notebooks.items():
        twin = next((other for other in chosen if notebooks[other][1].code == notebook.code), None)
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


def _beside(notebook: str, others: dict[File, tuple[str, str]]) -> dict[str, bytes]:
    """The student's own modules and data, smallest first, by their paths from her notebook."""
    folder = PurePosixPath(notebook).parent
    files, room = {}, _MOST_BESIDE
    for file in sorted(others, key=lambda file: file.size):
        path = PurePosixPath(others[file][0])
        safe = path.name and not re.search(r"[:\\]", str(path)) and ".." not in path.parts
        if safe and not path.is_absolute() and path.is_relative_to(folder) and file.size <= room:
            room -= file.size
            files[str(path.relative_to(folder))] = file.read()
    return files
