"""The sheet on which the instructor gives her own marks and comments.

Each grading writes it anew, and keeps every row in which she has written anything.
"""

from collections import defaultdict
from pathlib import Path

from nnd_widgets import spreadsheets, writing
from nnd_widgets.errors import InputError, unknown
from nnd_widgets.grading import storage, tables, wording
from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.marking.results import Mark, Result

NAME = "my-marks.csv"
TOTAL = "total"

Entry = dict[str, str]

_COLUMNS = (
    "student",
    "name",
    "part",
    "automatic",
    "out of",
    "mark",
    "comment",
    "answer",
    "version",
)
_OURS = set(_COLUMNS) - {"mark", "comment"}
_LONGEST_ANSWER = 2000


class HandMarks:
    """The sheet as she left it, and the rows that will take its place."""

    def __init__(self, path: Path, assignment: Assignment, students: list[str]) -> None:
        self.path = path
        self._points = {**assignment.points, TOTAL: assignment.possible}
        self._columns = list(_COLUMNS)
        self._content = self._on_disk()
        self._hers: dict[str, dict[str, Entry]] = defaultdict(dict)
        self._rows: dict[str, list[Entry]] = {student: [] for student in students}
        self._by_key = defaultdict(list)
        for student in students:
            self._by_key[tables.key(student)].append(student)
        for entry in self._read() if self._content.strip() else ():
            self._take(entry)

    def apply(self, result: Result) -> None:
        """Put her marks into a result, and note the rows that this student needs."""
        hers = self._hers.get(result.student.id, {})
        rows = self._rows[result.student.id]
        for id, mark in result.marks.items():
            if id in hers or mark.automatic is None:
                answer = wording.one_line(mark.feedback.read_as[:_LONGEST_ANSWER])
                rows.append(self._row(result, id, mark, mark.automatic) | {"answer": answer})
        automatic = sum(mark.automatic or 0 for mark in result.marks.values())
        rows.append(self._row(result, TOTAL, result, automatic if result.marks else None))

    def save(self) -> list[str]:
        """Write the sheet, and say which of her rows had no use."""
        if self._on_disk() != self._content:
            raise InputError(
                f"{self.path} was saved while the class was being graded. Grade again."
            )
        unused = [entry for parts in self._hers.values() for entry in parts.values()]
        entries = [entry for rows in self._rows.values() for entry in rows] + unused
        rows = [
            [tables.as_text(entry.get(name, "")) for name in self._columns] for entry in entries
        ]
        tables.write(self.path, [self._columns, *rows], for_excel=True)
        return [
            f"In {NAME}, the row for {entry['student']!r} and {entry['part']!r} matches no marked "
            "work. It has been kept, and not used."
            for entry in unused
        ]

    def _row(
        self, result: Result, id: str, target: Mark | Result, automatic: float | None
    ) -> Entry:
        entry = self._hers.get(result.student.id, {}).pop(id, {})
        version = _stamp(target.version)
        same_work = {"", version}
        if isinstance(target, Mark):
            same_work.add(_stamp(target.version_unrecovered))
        target.comment = entry.get("comment", "")
        if entry.get("mark") and entry.get("version", "") not in same_work:
            version = entry["version"]
            result.doubts.append(
                f"The work has changed since you gave {entry['mark']} for {id}. Look again, and "
                f"then empty that row's 'version' cell in {NAME}."
            )
        elif entry.get("mark"):
            target.by_hand = self._number(entry)
        return entry | {
            "student": result.student.id,
            "name": result.student.name,
            "part": id,
            "automatic": writing.points(automatic),
            "out of": writing.points(self._points[id]),
            "version": version,
        }

    def _on_disk(self) -> bytes:
        return storage.read_bytes(self.path, "sheet") if self.path.exists() else b""

    def _read(self) -> list[Entry]:
        rows = tables.read(self.path, "sheet")
        for index, row in enumerate(rows):
            header = [tables.key(cell) if tables.key(cell) in _COLUMNS else cell for cell in row]
            if {"student", "part", "mark"} <= set(header):
                header = [name or f"column {place}" for place, name in enumerate(header, start=1)]
                self._columns += [name for name in header if name not in _COLUMNS]
                cells = ([tables.from_text(cell) for cell in row] for row in rows[index + 1 :])
                return [dict(zip(header, row, strict=True)) for row in cells]
        raise InputError(f"{self.path} has lost its headings 'student', 'part' and 'mark'.")

    def _take(self, entry: Entry) -> None:
        """Keep a row if she wrote in it, under the student's id as we spell it."""
        if not any(value for name, value in entry.items() if name not in _OURS):
            return
        student, part = entry["student"], entry["part"]
        if student not in self._rows and len(self._by_key[tables.key(student)]) == 1:
            student = self._by_key[tables.key(student)][0]
        part = TOTAL if tables.key(part) in (TOTAL, "") else part
        if part not in self._points and not entry.get("version"):
            raise InputError(f"{NAME}, for {student!r}: {unknown('part', part, self._points)}")
        entry["part"] = part
        if self._hers[student].setdefault(part, entry) is not entry:
            raise InputError(f"{NAME} has two rows for {student!r} and {part!r}. Delete one.")
        if entry["mark"] and part in self._points:
            self._number(entry)

    def _number(self, entry: Entry) -> float:
        text, most = entry["mark"], self._points[entry["part"]]
        number = min(spreadsheets.readings(text).values(), default=-1)  # 1.250 is never 1,250
        if 0 <= number <= most + 1e-4:
            return min(number, most)
        raise InputError(
            f"{NAME} gives {entry['student']!r} the mark {text!r} for {entry['part']}. "
            f"It must be a number from 0 to {writing.points(most)}."
        )


def _stamp(version: str) -> str:
    return f"v{version[:7]}"  # with a letter, so that Excel leaves it alone
