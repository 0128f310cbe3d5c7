"""What a notebook did when it was run, and the folder that keeps this for the next grading."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from nnd_widgets.errors import InputError
from nnd_widgets.grading import storage

FORMAT = 1
MISSING_MODULE = "ModuleNotFoundError"

_KIT = Path(__file__).parents[2]


@dataclass
class Recording:
    """What a notebook did. docs/formats.md describes each field."""

    answers: dict[str, Any] = field(default_factory=dict)
    blanked: list[str] = field(default_factory=list)
    errors: list[list[Any]] = field(default_factory=list)
    installs: bool = False
    title: str = ""
    student: str = ""
    questions: dict[str, str] = field(default_factory=dict)
    unfinished: str = ""
    recovered: list[str] = field(default_factory=list)
    rivals: dict[str, Any] = field(default_factory=dict)
    parts: list[str] = field(default_factory=list)
    identity: str = ""
    practised: list[str] = field(default_factory=list)
    may_have_stalled: bool = False

    def fill(self, second: "Recording") -> None:
        """Take what is lacking from a run that went on past errors, and note where it differs."""
        if not self.title:
            self.title, self.student, self.parts = second.title, second.student, second.parts
        self.questions = second.questions | self.questions
        self.unfinished = second.unfinished
        self.may_have_stalled |= second.may_have_stalled
        lacking = [error for error in second.errors if error[1] == MISSING_MODULE]
        self.errors += [error for error in lacking if error not in self.errors]
        for id, record in second.answers.items():
            if record and not self.answers.get(id):
                self.answers[id] = record
                self.recovered.append(id)
            elif record and record != self.answers[id]:
                self.rivals[id] = record
        self.blanked = [id for id in self.blanked if id not in self.recovered]


def load(path: Path) -> Recording:
    """Recorded answers, as a `Store` keeps them."""
    data = json.loads(path.read_text(encoding="utf-8"))
    if data.pop("format") != FORMAT:
        raise InputError(f"{path} was written by a later release of the kit.")
    return Recording(**data)


class Store:
    """The folder of recordings. `earlier` has those that were there before this grading."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        # Not the version number, which stays the same between installs from a git branch.
        sources = sorted(path.read_text(encoding="utf-8") for path in _KIT.rglob("*.py"))
        self._kit = storage.digest(sources)
        self.earlier = set(folder.glob("*.json"))

    def path(self, code: list[str], files: dict[str, bytes], limits: dict[str, Any]) -> Path:
        """The place for a run, named after all that could change its outcome."""
        contents = {name: storage.digest(content.hex()) for name, content in files.items()}
        return self._folder / f"{storage.digest([self._kit, limits, code, contents])}.json"

    def recall(self, path: Path) -> Recording | None:
        """A run that was kept, unless the machine may be to blame: a stall, or a package."""
        with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
            recording = load(path)
            lacking = MISSING_MODULE in json.dumps([recording.errors, recording.answers])
            if not (lacking or recording.may_have_stalled):
                return recording
        return None

    def keep(self, path: Path, recording: Recording) -> None:
        with suppress(InputError):  # on Windows, a twin of this notebook may hold the file
            storage.write_json(path, {"format": FORMAT, **asdict(recording)})
