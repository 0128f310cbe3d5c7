"""A Gradescope autograder: the zip to upload, and what it runs for each submission."""

import json
import os
import stat
import sys
import tempfile
import time
import tomllib
import zipfile
from dataclasses import replace
from importlib import metadata
from pathlib import Path
from typing import Any

import nnd_widgets
from nnd_widgets import whole_files
from nnd_widgets.checking import Prose
from nnd_widgets.grading import assignment, storage
from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.collecting import archives
from nnd_widgets.grading.collecting.submissions import Submission, is_litter
from nnd_widgets.grading.marking import verdicts
from nnd_widgets.grading.marking.results import Mark, Result
from nnd_widgets.grading.roster import Student
from nnd_widgets.grading.running import parallel, sandbox
from nnd_widgets.grading.running.runner import Limits
from nnd_widgets.grading.running.sandbox import Confinement

# Within Gradescope's default 768 MB and 10 minutes on half a core, past which it would give 0.
_LIMITS = Limits(timeout=20, memory=400)
_SECONDS_IN_ALL = 420
_NOBODY = 65534
_NOT_NEEDED = ("jupyterlab", "nbclient", "nbconvert")


def export(homework: Assignment, out: Path) -> Path:
    """Write the autograder, with this very release of the kit in it, so that marks agree."""
    path = out if out.suffix == ".zip" else out / "autograder.zip"
    package = Path(nnd_widgets.__file__).parent
    with whole_files.replacing(path) as file, zipfile.ZipFile(file, "w") as archive:

        def add(name: str, content: bytes, mode: int = 0o644) -> None:
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, (stat.S_IFREG | mode) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)

        for script in ("setup.sh", "run_autograder"):
            content = (package / "grading" / "templates" / script).read_bytes()
            add(script, content.replace(b"\r\n", b"\n"), 0o755)
        add("assignment.toml", homework.text.encode())
        add("requirements.txt", "".join(f"{line}\n" for line in _requirements()).encode())
        for source in sorted(package.rglob("*")):
            inner = source.relative_to(package)
            if source.is_file() and inner.parts[0] != "course" and "__pycache__" not in inner.parts:
                add(f"{package.name}/{inner.as_posix()}", source.read_bytes())
    return path


def _requirements() -> list[str]:
    try:
        lines = metadata.requires("nnd-widgets") or []
    except metadata.PackageNotFoundError:  # run from a checkout
        project = Path(nnd_widgets.__file__).parents[1] / "pyproject.toml"
        lines = tomllib.loads(project.read_text(encoding="utf-8"))["project"]["dependencies"]
    return [line for line in lines if "extra ==" not in line and not line.startswith(_NOT_NEEDED)]


def autograde(home: Path) -> None:
    """Mark the one submission under `home`, which is laid out as /autograder is."""
    limits = replace(_LIMITS, deadline=time.monotonic() + _SECONDS_IN_ALL)
    homework = assignment.load(home / "source" / "assignment.toml")
    files = archives.list_files(home / "submission")
    own = {file: str(file) for file in files if not is_litter(file)}
    submission = Submission(_student(home / "submission_metadata.json"), own)
    confinement = _confinement(home)
    with tempfile.TemporaryDirectory() as store:
        (evidence,) = parallel.examine([submission], homework, confinement, limits, Path(store))
    result = verdicts.judge(evidence, homework)
    storage.write_json(home / "results" / "results.json", _results(result, homework))


def _student(path: Path) -> Student:
    """Anyone in a group may have lent her id to its notebook."""
    users = json.loads(path.read_bytes()).get("users", []) if path.exists() else []
    ids = [str(user[key]) for key in ("email", "sid") for user in users if user.get(key)]
    return Student(ids[0] if ids else "student", aliases=tuple(ids))


def _confinement(home: Path) -> Confinement:
    """Where bubblewrap does not work, as in a container, run the student's code as nobody."""
    confinement = sandbox.choose()
    if not confinement.sandbox and sys.platform == "linux" and os.getuid() == 0:
        (home / "results").mkdir(exist_ok=True)
        for private in ("results", "source/assignment.toml", "submission_metadata.json"):
            if (home / private).exists():
                (home / private).chmod(0o700)
        unprivileged = replace(confinement, user=_NOBODY)
        if not unprivileged.failure("sandbox"):
            print("There is no sandbox. The student's code runs as the user nobody.")
            return unprivileged
    print(confinement)
    return confinement


def _results(result: Result, homework: Assignment) -> dict[str, Any]:
    """Gradescope has no word for "not marked", and takes only results in which all has a score.

    So work in doubt gets one failed test, which says that its 0 is no mark.
    """
    common = {"output_format": "text", "extra_data": {"status": result.status}}
    if result.status in ("review", "missing"):
        reasons = result.reasons or ["No file was handed in."]
        lines = ["This has not been marked. Hand it in again, or ask your instructor.", *reasons]
        notice = {"name": "Not marked yet: this 0 is not your mark", "output": "\n".join(lines)}
        test = notice | {"score": 0, "status": "failed", "visibility": "visible"}
        return {"output": notice["output"], "tests": [test], "visibility": "visible", **common}
    visibility = "after_published" if homework.withheld else "visible"
    prose = [part.id for part in homework.homework().parts if isinstance(part.kind, Prose)]
    tests = [
        _test(id, mark) | {"number": str(number), "visibility": visibility}
        for number, (id, mark) in enumerate(result.marks.items(), start=1)
        if id not in prose
    ]
    # A note can tell whether an answer is right.
    lines = [f"Marked {result.file}.", *([] if homework.withheld else result.notes)]
    if by_hand := [id for id, mark in result.marks.items() if id in prose or mark.points is None]:
        lines.append(f"Your instructor marks {', '.join(by_hand)}.")
    return {"score": result.so_far, "output": "\n".join(lines), "tests": tests, **common}


def _test(id: str, mark: Mark) -> dict[str, Any]:
    test = {"name": id, "max_score": mark.possible, "output": repr(mark.feedback)}
    return test if mark.points is None else test | {"score": mark.points}


if __name__ == "__main__":
    autograde(Path.cwd())
