"""Filling in the gradebook that the instructor exported, in the form that its importer needs."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from html import escape

from nnd_widgets import spreadsheets, writing
from nnd_widgets.errors import InputError, unknown
from nnd_widgets.grading import tables, wording
from nnd_widgets.grading.roster import BLACKBOARD_COLUMN, BRIGHTSPACE_COLUMN, Roster
from nnd_widgets.grading.tables import Row, key

_IDENTITY = ("student", "lastname", "firstname", "id", "sis user id", "sis login id", "section")
_CANVAS_COLUMN = re.compile(r"(?P<title>.*?)\s*\(\d+\)\s*", re.DOTALL)
_COLUMNS = {
    "canvas": _CANVAS_COLUMN,
    "blackboard": BLACKBOARD_COLUMN,
    "brightspace": BRIGHTSPACE_COLUMN,
}
_KEYS = {
    "blackboard": ("last name", "first name", "username"),
    "brightspace": ("orgdefinedid", "username"),
}
_CANVAS_TOTAL = re.compile(r"(Current|Final) (Score|Points|Grade)")
_POINTS = "points possible"
_MOODLE_GRADE = ("grade", "bewertung", "calificación")


@dataclass(frozen=True)
class Gradebook:
    """A platform's export, the column for this homework, and what that is out of: 0 if unknown."""

    roster: Roster
    column: int
    maximum: float
    decimal_mark: str
    possible: float

    def is_excused(self, student: str) -> bool:
        return self._present_grade(student).upper() in ("EX", "EXEMPT")

    def awaits_grade(self, student: str) -> bool:
        return key(self._present_grade(student)).startswith("needs grading")

    def is_unassigned(self, student: str) -> bool:
        return self._present_grade(student).upper() == "N/A"

    def filled(self, scores: Mapping[str, float], comments: Mapping[str, str]) -> list[Row]:
        """The rows to import. They change nothing for a student who has no score."""
        if self.roster.platform == "canvas":
            return self._canvas(scores)
        if self.roster.platform == "moodle":
            return self._moodle(scores, comments)
        return self._keyed(scores)

    def advice(self, scores: Mapping[str, float]) -> list[str]:
        """What the instructor should know before she imports."""
        lines = [f"The marks are in its column {self.roster.header[self.column]!r}."]
        if not self.maximum:
            lines.append(
                "The gradebook does not say what that column is out of, so the marks in it are "
                f"out of the homework's {writing.points(self.possible)}."
            )
        elif self.maximum != self.possible:
            lines.append(
                f"That column is out of {writing.points(self.maximum)} and the homework is out of "
                f"{writing.points(self.possible)}, so the marks in it have been scaled."
            )
        if replaced := [id for id, score in scores.items() if self._replaces(id, score)]:
            lines.append(
                f"It changes a grade that is already there for {writing.listed(replaced)}."
            )
        if locked := [id for id in scores if self._is_locked(id)]:
            lines.append(f"Moodle has locked the grade, and will skip {writing.listed(locked)}.")
        if self.roster.platform == "moodle":
            lines.append(
                "If you have uploaded marks since you downloaded this worksheet, tick the box that "
                "allows updating records modified more recently, or Moodle will skip them."
            )
        return lines

    def _present_grade(self, student: str) -> str:
        row = self.roster.rows.get(student)
        return row[self.column] if row else ""

    def _replaces(self, student: str, score: float) -> bool:
        present = spreadsheets.readings(self._present_grade(student)).values()
        return bool(present) and float(self._grade(score).replace(",", ".")) not in present

    def _is_locked(self, student: str) -> bool:
        row = self.roster.rows.get(student)
        columns = self.roster.columns(["grade can be changed"])
        return any(row and key(row[column]) == "no" for column in columns)

    def _grade(self, score: float) -> str:
        scaled = score * self.maximum / self.possible if self.maximum and self.possible else score
        return f"{scaled:.2f}".replace(".", self.decimal_mark)

    def _canvas(self, scores: Mapping[str, float]) -> list[Row]:
        """An empty cell would wipe a grade, so other columns and other students are left out."""
        roster = self.roster
        has_login = roster.columns(["sis login id"])  # the importer refuses SIS User ID without it
        identity = roster.columns(name for name in _IDENTITY if has_login or name != "sis user id")
        rows = [(roster.header, roster.header[self.column])]
        for row in _points_rows(roster):
            as_exported = [f"    {cell}" if key(cell) == _POINTS else cell for cell in row]
            rows.append((as_exported, row[self.column]))
        for student, row in roster.rows.items():
            if self.is_excused(student):
                rows.append((row, "EX"))
            elif student in scores:
                rows.append((row, self._grade(scores[student])))
        return [[*(tables.as_text(row[column]) for column in identity), last] for row, last in rows]

    def _keyed(self, scores: Mapping[str, float]) -> list[Row]:
        """Blackboard's or Brightspace's: the keys, and our column under its heading as it was."""
        roster = self.roster
        keys = roster.columns(_KEYS[roster.platform])
        rows = [[roster.header[column] for column in (*keys, self.column)]]
        for student, row in roster.rows.items():
            if student in scores and not self.is_excused(student):
                cells = [tables.as_text(row[column]) for column in keys]
                rows.append([*cells, self._grade(scores[student])])
        if roster.platform == "brightspace":
            return [[*rows[0], "End-of-Line Indicator"], *([*row, "#"] for row in rows[1:])]
        return rows

    def _moodle(self, scores: Mapping[str, float], comments: Mapping[str, str]) -> list[Row]:
        """An empty comment would erase one, so every cell that we do not set is kept."""
        comment_columns = self.roster.columns(["feedback comments"])
        rows = [self.roster.header]
        for student, original in self.roster.rows.items():
            row = [cell if cell == "-" else tables.as_text(cell) for cell in original]
            if student in scores:
                row[self.column] = self._grade(scores[student])
            for column in comment_columns:
                ours = tables.as_text(escape(comments.get(student, ""), quote=False))
                row[column] = ours or original[column]
            rows.append(row)
        return rows


def prepare(roster: Roster, title: str, possible: float, column: str | None) -> Gradebook:
    """Find the homework's column, before any time is spent on marking."""
    if roster.platform == "canvas":
        index = _titled_column(roster, column or title)
        maxima = [row[index] for row in _points_rows(roster)]
    elif roster.platform in _KEYS:
        index = _titled_column(roster, column or title)
        maxima = _stated_maximum(roster, roster.header[index])
    elif roster.platform == "moodle":
        index = _moodle_column(roster, column)
        beside, *_ = [*roster.columns(["maximum grade"]), index + 1]
        maxima = [row[beside] for row in roster.rows.values() if beside < len(row)]
    else:
        raise InputError(
            f"{roster.path.name} is not a gradebook of Canvas, Blackboard or Brightspace, or a "
            "Moodle grading worksheet. For a plain list of students, use --roster."
        )
    maximum = next((cell for cell in maxima if cell), "0")
    with wording.under_key(roster.path.name):
        out_of = spreadsheets.number(maximum)
    if out_of is None or out_of < 0:
        raise InputError(
            f"In {roster.path.name}, the column {roster.header[index]!r} is out of {maximum!r}, "
            "which is not a number. Set that assignment to be graded in points, and export again."
        )
    if abs(out_of - possible) < 1e-9:
        out_of = possible
    samples = [maximum, *(row[index] for row in roster.rows.values() if roster.platform in _KEYS)]
    return Gradebook(roster, index, out_of, spreadsheets.decimal_mark(samples) or ".", possible)


def _stated_maximum(roster: Roster, heading: str) -> list[str]:
    found = _COLUMNS[roster.platform].fullmatch(heading)
    if roster.platform == "brightspace" and not found:
        raise InputError(
            f"Brightspace imports only points, and {heading!r} is not a column of them. "
            "Export again, with 'Points grade' ticked."
        )
    if found and key(found.groupdict().get("form") or "") in (
        "percentage",
        "letter",
        "complete/incomplete",
    ):
        raise InputError(
            f"In {roster.path.name}, the column {heading!r} does not show points. Set its primary "
            "display to Score, and download it again."
        )
    return [found["most"] or ""] if found else []


def _points_rows(roster: Roster) -> list[Row]:
    return [row for row in roster.others if _POINTS in map(key, row)][:1]


def _titled_column(roster: Roster, wanted: str) -> int:
    identity = roster.columns(_IDENTITY)
    titles = {}
    for index, heading in enumerate(roster.header):
        if found := _COLUMNS[roster.platform].fullmatch(key(heading)):
            titles[index] = found["title"]
    matches = [
        index
        for index, heading in enumerate(roster.header)
        if index not in identity and key(wanted) in (key(heading), key(titles.get(index, heading)))
    ]
    if len(matches) != 1:
        listed = ", ".join(repr(roster.header[index]) for index in matches or titles)
        raise InputError(
            f"{roster.path.name} has {'several columns' if matches else 'no column'} for "
            f"{wanted!r}. Name the homework's column with --column: "
            f"{listed or 'but first create the assignment on the site, and export again'}."
        )
    if roster.platform == "canvas" and _CANVAS_TOTAL.search(roster.header[matches[0]]):
        raise InputError(
            f"Canvas takes the column {roster.header[matches[0]]!r} for a total, and would drop it "
            "on import. Rename the assignment in Canvas, and export again."
        )
    return matches[0]


def _moodle_column(roster: Roster, wanted: str | None) -> int:
    headings = [key(heading) for heading in roster.header]
    for heading in [key(wanted)] if wanted else _MOODLE_GRADE:
        if heading in headings:
            return headings.index(heading)
    if wanted:
        raise unknown("column", wanted, roster.header)
    raise InputError(
        f"Which column of {roster.path.name} is for the grade? Name it with --column: "
        f"{', '.join(map(repr, roster.header))}."
    )
