"""The results of the last grading: what a hand mark was given for, and whether a mark falls."""

import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from nnd_widgets.grading import storage
from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.collecting.submissions import NOT_ON_ROSTER, Submission, owner_of
from nnd_widgets.grading.marking import remarks
from nnd_widgets.grading.marking.results import Result, automatic
from nnd_widgets.grading.roster import Roster

FOLDER = "results"


class Score(NamedTuple):
    points: float
    possible: float


class Earlier:
    """A folder's results. Only the `scores` stay in memory."""

    def __init__(self, out: Path, *, has_copies: bool = True) -> None:
        self._folder = out / FOLDER
        self.ids: list[str] = []
        self.scores: dict[str, Score] = {}
        self._without_work: list[str] = []
        for path in sorted(self._folder.glob("*.json")):
            if not (data := _read(path)):
                continue
            id, result = data["student"], Result.from_json(data)
            self.ids.append(id)
            if data["score"]:
                self.scores[id] = Score(data["score"], result.possible)
            if result.handed_in and not (has_copies and result.version and not result.original):
                self._without_work.append(id)

    def get(self, id: str) -> Result | None:
        data = self._stored(id)
        return Result.from_json(data) if data else None

    def without_work(
        self, roster: Roster | None, owners: Mapping[str, str], files: set[str]
    ) -> Iterator[tuple[str, Submission]]:
        """The results of which we have no copy of the work, as release 0.2.0 left them.

        Those made from one of these `files` are left out, since it will be marked anew.
        """
        for id in self._without_work:
            result = self.get(id)
            if result and result.file not in files:
                student = (roster and roster.find(id)) or result.student
                if owner := owner_of(student, roster, owners):
                    is_stranger = roster and owner.id not in roster.rows
                    yield id, Submission(owner, notes=[NOT_ON_ROSTER] if is_stranger else [])

    def restore(self, id: str, submission: Submission, assignment: Assignment) -> Result:
        """One of those, with the points that the assignment gives now."""
        stored = self._stored(id)
        original = stored.get("original") or stored
        result = Result.from_json(original)
        result.student, result.original = submission.student, original
        result.possible, result.penalty, result.doubt, result.held = (
            assignment.possible,
            0,
            "",
            None,
        )
        submission.late = any(note.startswith(remarks.LATE) for note in result.notes)
        outdated = (remarks.LATE, NOT_ON_ROSTER)
        result.notes = submission.notes + [n for n in result.notes if not n.startswith(outdated)]
        if result.marks and (added := [id for id in assignment.points if id not in result.marks]):
            result.doubts.append(f"{remarks.added(added)} Grade this student's download again.")
        result.marks = {id: result.marks[id] for id in assignment.points if id in result.marks}
        for part, mark in result.marks.items():
            mark.possible, mark.doubt, mark.held = assignment.points[part], "", None
            mark.automatic = automatic(mark.feedback, mark.possible)
        return result

    def _stored(self, id: str) -> dict[str, Any]:
        return _read(self._folder / f"{storage.file_name(id)}.json")


def _read(path: Path) -> dict[str, Any]:
    """A stored result, or nothing if the file is not one."""
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        data = json.loads(path.read_bytes())
        if storage.file_name(Result.from_json(data).student.id) == path.stem and "score" in data:
            return data
    return {}
