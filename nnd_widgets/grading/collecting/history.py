"""A copy of all that has been graded into a folder, so that a later grading loses none of it.

Each source that is graded is a delivery. A student's work is that of the last delivery in which
hers was new. So an old download, graded again, does not displace the notebook that came after it.
"""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from nnd_widgets import whole_files
from nnd_widgets.errors import InputError
from nnd_widgets.grading import storage
from nnd_widgets.grading.collecting.archives import File
from nnd_widgets.grading.collecting.submissions import Submission, sort_out
from nnd_widgets.grading.roster import Roster

FOLDER = "work"
ASSIGNMENT = "assignment.toml"
FORMAT = 1

_INDEX = "index.json"


@dataclass(frozen=True)
class Delivery:
    """The name of a source, and our copies of its files."""

    source: str
    zipped: bool
    files: list[File]


@dataclass
class Work:
    """Each student's submission, by id. `kept` gives the source of those from earlier gradings."""

    submissions: dict[str, Submission] = field(default_factory=dict)
    kept: dict[str, str] = field(default_factory=dict)


class History:
    """The deliveries to one folder of results, oldest first."""

    def __init__(self, out: Path) -> None:
        self._folder = out / FOLDER
        self.existed = (self._folder / _INDEX).exists()
        self._deliveries = self._read() if self.existed else []

    @property
    def paths(self) -> set[str]:
        """The path that each file had in its source."""
        return {str(file) for delivery in self._deliveries for file in delivery.files}

    def keep(self, name: str, content: bytes) -> Path:
        """Copy a file. A copy is named after its content, so none is ever replaced."""
        path = self._folder / storage.copy_name(name, content)
        if not path.exists() or path.stat().st_size != len(content):
            with whole_files.replacing(path) as file:
                file.write(content)
        return path

    def add(self, source: Path, files: Iterable[File]) -> None:
        """Take a delivery."""
        self._present = Delivery(source.resolve().name, source.is_file(), [*map(self._copy, files)])
        if self._present not in [own for own in self._deliveries if self._is_same_source(own)][-1:]:
            self._deliveries.append(self._present)

    def work(self, roster: Roster | None, owners: Mapping[str, str]) -> Work:
        """Go through the deliveries, with the roster as it is now."""
        work = Work()
        last: dict[str, dict[str, Submission]] = {}  # each source's last delivery
        for delivery in self._deliveries:
            found = sort_out(delivery.files, roster, zipped=delivery.zipped, owners=owners)
            before, now = last.get(delivery.source, {}), {own.student.id: own for own in found}
            new = {id: own for id, own in now.items() if not _is_same(own, before.get(id))}
            for id in _withdrawn(work, delivery.source, before, now, new):
                del work.submissions[id], work.kept[id]
            for id, own in now.items():
                held = work.submissions.get(id)
                if not held or _is_same(own, held) or (id in new and not _is_older(own, held)):
                    own.feedback_name = own.feedback_name or (held.feedback_name if held else "")
                    work.submissions[id], work.kept[id] = own, delivery.source
            last[delivery.source] = now
        for id, own in last[self._present.source].items():
            held = work.submissions.get(id)
            if _is_same(own, held):
                del work.kept[id]
            elif held:
                later = f"Not marked: there is later work, from {work.kept[id]}."
                held.set_aside |= dict.fromkeys(own.files, later)
                held.feedback_name = held.feedback_name or own.feedback_name
        return work

    def save(self, assignment: str) -> None:
        """Write the list of deliveries, and the text of the assignment file for `nnd mark`."""
        storage.write_text(self._folder / ASSIGNMENT, assignment)
        deliveries = [
            {
                "source": own.source,
                "zipped": own.zipped,
                "files": [[f.parts, f.source.name, f.size, f.refusal] for f in own.files],
            }
            for own in self._deliveries
        ]
        index = {"format": FORMAT, "deliveries": deliveries}
        storage.write_text(self._folder / _INDEX, json.dumps(index))

    def _is_same_source(self, delivery: Delivery) -> bool:
        return delivery.source == self._present.source

    def _copy(self, file: File) -> File:
        try:
            content = file.read()
        except InputError as error:
            return File(file.parts, 0, self._folder / "none", refusal=str(error))
        return File(file.parts, len(content), self.keep(file.parts[-1], content))

    def _read(self) -> list[Delivery]:
        path = self._folder / _INDEX
        try:
            index = json.loads(storage.read_bytes(path, "list of work"))
            if index["format"] == FORMAT:
                return [
                    Delivery(own["source"], own["zipped"], [self._file(*f) for f in own["files"]])
                    for own in index["deliveries"]
                ]
        except (ValueError, LookupError, TypeError):
            pass
        raise InputError(
            f"{path} is damaged, or is from a later release of the kit. Delete it, and grade each "
            "download again. Your marks are kept."
        )

    def _file(self, parts: list[str], copy: str, size: int, refusal: str) -> File:
        return File(tuple(parts), size, self._folder / Path(copy).name, refusal=refusal)


def _is_same(one: Submission, other: Submission | None) -> bool:
    return other is not None and (one.files, one.typed) == (other.files, other.typed)


def _is_older(one: Submission, other: Submission) -> bool:
    return bool(one.time and other.time and one.time < other.time)


def _withdrawn(
    work: Work,
    source: str,
    before: dict[str, Submission],
    now: dict[str, Submission],
    new: dict[str, Submission],
) -> list[str]:
    """The ids whose work the instructor has renamed or, if it matched nobody, deleted.

    Anyone else's stays when it is gone from its source, since a download can lack a file.
    """
    arrivals = [_contents(own) for id, own in new.items() if id not in before]
    gone = [id for id in before if id not in now and work.kept.get(id) == source]
    renamed = [
        id for id in gone if _contents(before[id]) in arrivals and len(gone) <= len(arrivals)
    ]
    claimed = [_contents(own) for own in new.values() if not own.is_stranger]
    deleted = gone if len(new) < len(now) else []  # and not a whole other download in its place
    strangers = [
        id
        for id, own in work.submissions.items()
        if own.is_stranger and id not in now and (id in deleted or _contents(own) in claimed)
    ]
    return list({*renamed, *strangers})


def _contents(submission: Submission) -> set[str]:
    return {file.source.stem for file in submission.files}
