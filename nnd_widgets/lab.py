"""Putting the course in a student's folder, and opening it in JupyterLab."""

import hashlib
import json
from dataclasses import dataclass, field
from pathlib import Path

from nnd_widgets.errors import InputError
from nnd_widgets.whole_files import replacing

START_PAGE = "chapters/00-start.ipynb"
FOLDERS = ("chapters", "exercises")
# Remembers each file as it was handed out, which is how a student's changes are recognised.
LEDGER = ".nnd-course.json"


@dataclass
class Changes:
    """What `install` did, as paths inside the student's folder."""

    added: list[Path] = field(default_factory=list)
    updated: list[Path] = field(default_factory=list)
    beside: list[Path] = field(default_factory=list)  # new editions of files that she has changed


def course() -> Path:
    """The folder that holds the notebooks: inside an installed package, or beside a checkout's."""
    package = Path(__file__).parent
    return package / "course" if (package / "course").is_dir() else package.parent


def usual_folder(name: str) -> Path:
    """The current folder if it already is a copy of the course, or else a new one inside it."""
    return Path() if Path(LEDGER).exists() else Path(name)


def install(folder: Path, source: Path | None = None) -> Changes:
    """Copy the course to a folder. A file that was changed there is never overwritten."""
    source = source or course()
    if folder.resolve() == source.resolve():
        return Changes()
    changes = Changes()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        ledger = _read_ledger(folder)
        for name in _files(source):
            content = (source / name).read_bytes()
            _hand_out(content, folder, name, ledger.get(name.as_posix()), changes)
            ledger[name.as_posix()] = _digest(content)
        _write(folder / LEDGER, json.dumps({"format": 1, "files": ledger}, indent=1).encode())
    except OSError as error:
        raise InputError(
            f"The course could not be put in {folder}: {error.strerror}. Name another folder."
        ) from error
    return changes


def launch(folder: Path, jupyter_arguments: list[str], page: str = START_PAGE) -> None:
    """Run JupyterLab on the folder, in this Python, until it is shut down."""
    from jupyterlab.labapp import LabApp

    ours = {
        "ServerApp.root_dir": str(folder.resolve()),
        "LabApp.default_url": f"/lab/tree/{page}",
        "ServerApp.kernel_websocket_connection_class": "nnd_widgets.server.PromptConnection",
    }
    given = {argument.lstrip("-").partition("=")[0] for argument in jupyter_arguments}
    settings = [f"--{name}={value}" for name, value in ours.items() if name not in given]
    LabApp.launch_instance([*settings, *jupyter_arguments])


def _files(source: Path) -> list[Path]:
    found = (path for name in FOLDERS for path in (source / name).rglob("*") if path.is_file())
    names = (path.relative_to(source) for path in found)
    return sorted(name for name in names if not any(part[0] in "._" for part in name.parts))


def _hand_out(content: bytes, folder: Path, name: Path, last: str | None, changes: Changes) -> None:
    target = folder / name
    if not target.exists():
        _write(target, content)
        changes.added.append(name)
        return
    present, new = _digest(target.read_bytes()), _digest(content)
    if new in (present, last):
        return
    if present == last:
        _write(target, content)
        changes.updated.append(name)
        return
    copy, edition = target.with_stem(f"{name.stem}-new"), 1
    while copy.exists() and copy.read_bytes() != content:
        edition += 1
        copy = target.with_stem(f"{name.stem}-new-{edition}")
    _write(copy, content)
    changes.beside.append(copy.relative_to(folder))


def _read_ledger(folder: Path) -> dict[str, str]:
    """Without a readable ledger, every file that differs from ours is taken to be hers."""
    try:
        return dict(json.loads((folder / LEDGER).read_bytes())["files"])
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return {}


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _write(target: Path, content: bytes) -> None:
    """Write whole or not at all: half a file would later pass for the student's own work."""
    with replacing(target) as file:
        file.write(content)
