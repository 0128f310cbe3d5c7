"""The instructor's own marks. Each counts only for the work, and the points, that it was given for.

Each grading writes her file anew, and keeps every row in which she has written anything.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from nnd_widgets import writing
from nnd_widgets.errors import InputError, unknown
from nnd_widgets.grading import tables, wording
from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.marking import marks_file
from nnd_widgets.grading.marking.marks_file import DAYS_LATE, NAME, OWNER, Entry, number, stamp
from nnd_widgets.grading.marking.results import TOTAL, Mark, Markable, Result
from nnd_widgets.grading.roster import Roster

_LONGEST_ANSWER = 2000
_ROUNDING = 1e-4  # points are written to four decimal places
_CONFIRM = f"Look again, and mark it in `nnd mark`, or empty that row's 'version' cell in {NAME}."


class Basis(NamedTuple):
    """What a mark was given for."""

    version: str
    out_of: float


def basis(entry: Entry, now: Markable, then: Markable | None) -> Basis:
    """A row says what its mark is for. Where it does not, that is what the last grading showed.

    So she confirms a mark that is held back by emptying its version, or by changing the mark.
    """
    version, out_of, then = entry["version"], number(entry["out of"]), then or now
    if not version or then.held not in (None, number(entry["mark"])):
        version = stamp(then.version)
        if then is not now and not _is_close(out_of, now.possible):
            out_of = None
    return Basis(version, then.possible if out_of is None else out_of)


def objection(entry: Entry, now: Markable, then: Markable | None) -> str:
    """Why a row's mark no longer counts, or nothing if it does."""
    version, out_of = basis(entry, now, then)
    same_work = {"", stamp(now.version)}
    if isinstance(now, Mark):
        same_work.add(stamp(now.version_unrecovered))
    if not (then and then.version):
        same_work.add(stamp(now.old_version))
    if now.version and version not in same_work:
        return f"The work has changed since you gave {entry['mark']} for {entry['part']}."
    if not _is_close(out_of, now.possible):
        return (
            f"You gave {entry['mark']} of {writing.points(out_of)} for {entry['part']}, which is "
            f"now out of {writing.points(now.possible)}."
        )
    return ""


def checked(entry: Entry, most: float) -> float:
    """A row's mark, if it is one."""
    given = number(entry["mark"])
    if given is not None and 0 <= given <= most + _ROUNDING:
        return most if _is_close(given, most) else given
    raise InputError(
        f"{NAME} gives {entry['student']!r} the mark {entry['mark']!r} for {entry['part']}. "
        f"It must be a number from 0 to {writing.points(most)}."
    )


def by_student(
    entries: Iterable[Entry], students: Iterable[str], roster: Roster | None = None
) -> dict[str, dict[str, Entry]]:
    """The rows in which she wrote, by each student's id as we spell it, and then by part."""
    by_key = defaultdict(list)
    for id in students:
        by_key[tables.key(id)].append(id)
    hers: dict[str, dict[str, Entry]] = defaultdict(dict)
    for entry in filter(marks_file.is_hers, entries):
        id, part = entry["student"], entry["part"]
        alike = by_key[tables.key(id)]
        if len(alike) == 1:
            id = alike[0]
        elif not alike and roster and not entry[OWNER] and (student := roster.find(id)):
            id = student.id
        if hers[id].setdefault(part, entry) is not entry:
            raise InputError(f"{NAME} has two rows for {id!r} and {part!r}. Delete one.")
    return hers


class HandMarks:
    """The file as she left it, and the rows that will take its place."""

    def __init__(self, out: Path, assignment: Assignment) -> None:
        self._file = marks_file.MarksFile(out)
        self._points = {**assignment.points, TOTAL: assignment.possible}
        entries = self._file.entries
        self.owners = {tables.key(own["student"]): own[OWNER] for own in entries if own[OWNER]}
        self._hers: dict[str, dict[str, Entry]] = {}
        self._rows: dict[str, list[Entry]] = {}
        self._days_late: dict[str, float] = {}

    def enrol(self, students: list[str], roster: Roster | None) -> None:
        """Share her rows out among the class, and refuse one that makes no sense."""
        self._hers = by_student(self._file.entries, students, roster)
        self._rows = {student: [] for student in students}
        for id, entries in self._hers.items():
            for part, entry in entries.items():
                if part not in self._points and not entry["version"]:
                    raise InputError(f"{NAME}, for {id!r}: {unknown('part', part, self._points)}")
                if entry["mark"] and part in self._points:
                    checked(entry, max(self._points[part], number(entry["out of"]) or 0))
                if entry[DAYS_LATE]:
                    self._days_late[id] = days(entry[DAYS_LATE], id)

    def days_late(self, student: str) -> float | None:
        """The days of lateness that she has set for a student, if she has."""
        return self._days_late.get(student)

    def apply(self, result: Result, before: Result | None) -> None:
        """Put her marks into a result, and note the rows that this student needs."""
        hers = self._hers.get(result.student.id, {})
        rows = self._rows[result.student.id]
        for id, mark in result.marks.items():
            if id in hers or mark.to_read:
                entry = self._taken(hers.pop(id, None), result, id, before)
                beside = [own.name for own in result.attachments] if mark.to_read else []
                answer = mark.feedback.read_as or " ".join([*beside, mark.code])
                entry["answer"] = wording.one_line(answer[:_LONGEST_ANSWER])
                rows.append(entry | {"automatic": writing.points(mark.automatic)})
        automatic = sum(mark.automatic or 0 for mark in result.marks.values())
        entry = self._taken(hers.pop(TOTAL, None), result, TOTAL, before)
        rows.append(entry | {"automatic": writing.points(automatic if result.marks else None)})

    def save(self) -> list[str]:
        """Write the file, and say which of her rows had no use."""
        unused = [entry for parts in self._hers.values() for entry in parts.values()]
        self._file.write([entry for rows in self._rows.values() for entry in rows] + unused)
        return [
            f"In {NAME}, the row for {entry['student']!r} and {entry['part']!r} matches no marked "
            "work. It has been kept, and not used."
            for entry in unused
            if entry["mark"] or not entry[OWNER]
        ]

    def _taken(self, entry: Entry | None, result: Result, id: str, before: Result | None) -> Entry:
        """Use a row, and give it as it will be written."""
        entry = (entry or self._file.blank()) | {"student": result.student.id, "part": id}
        now, then = result.part(id), before.part(id) if before else None
        assert now
        now.comment = entry["comment"]
        version, out_of = stamp(now.version) or entry["version"], now.possible
        if entry["mark"] and (reason := objection(entry, now, then)):
            version, out_of = basis(entry, now, then)
            version = version or stamp(now.version)
            now.held, now.doubt = number(entry["mark"]), f"{reason} {_CONFIRM}"
        elif entry["mark"]:
            now.by_hand = checked(entry, now.possible)
        ours = {"name": result.student.name, "out of": writing.points(out_of), "version": version}
        return entry | ours


def days(cell: str, student: str) -> float:
    """The number in the column for lateness."""
    if (given := number(cell)) is not None and 0 <= given < math.inf:
        return given
    raise InputError(
        f"{NAME} gives {student!r} {cell!r} under {DAYS_LATE!r}. It must be a number of days, "
        "and 0 waives the penalty."
    )


def _is_close(one: float | None, other: float) -> bool:
    return one is not None and abs(one - other) <= _ROUNDING
