"""Who is in the class: from a platform's gradebook or a plain list."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from nnd_widgets.errors import InputError
from nnd_widgets.grading import tables
from nnd_widgets.grading.tables import Row, key

BLACKBOARD_COLUMN = re.compile(
    r"(?i)(?P<title>.*?)\s*(\[Total Pts:\s*(up to )?(?P<most>[^\]\s]*)\s*(?P<form>[^\]]*)\]"
    r"\s*(\|\d+)?|\|\d+)"
)
BRIGHTSPACE_COLUMN = re.compile(
    r"(?i)(?P<title>.*?) Points Grade\s*(<.*?(MaxPoints:\s*(?P<most>[^\s>]+).*)?>)?"
)

_CANVAS_IDS = ("sis login id", "sis user id", "id")
_GROUP = ("group", "group name", "gruppe", "grupo")
_MOODLE_IDS = ("username", "id number")
_PARTICIPANT = re.compile(r"\D+?(\d+)")
_PLAIN_IDS = (
    *("id", "student id", "student number", "user id", "id number", "login", "username"),
    *("email", "e mail", "email address", "student"),
)
_PLAIN_NAMES = ("name", "full name", "student name", "student")
_BRIGHTSPACE_IDS = ("username", "orgdefinedid")
_NOT_IN_FILE_NAMES = re.compile(r"""&?amp;|[&<>"`|':\\/]""")  # Moodle drops them from a group's
_MANGLED = re.compile(r"\d[.,]\d+E\+\d+")
_NOT_STUDENTS = ("total", "totals", "sum")


@dataclass(frozen=True)
class Student:
    """`aliases` are her other ids, the one that she knows best coming first."""

    id: str
    name: str = ""
    aliases: tuple[str, ...] = ()
    group: str = ""

    @property
    def variant(self) -> str:
        """The id that her numbers are drawn from, unless her notebook gives another of hers."""
        return (*self.aliases, self.id)[0]

    def goes_by(self, id: str) -> bool:
        """Whether this is one of her ids, or what comes before the @ in her email address."""
        ids = (self.id, *self.aliases)
        return any(key(id) in (key(own), key(own.partition("@")[0])) for own in ids)


@dataclass
class Roster:
    """A class list. `platform` is empty for a plain one, and `rows` has each student's row."""

    path: Path
    platform: str
    header: Row
    others: list[Row] = field(default_factory=list)
    rows: dict[str, Row] = field(default_factory=dict)
    students: list[Student] = field(default_factory=list)
    _by_id: dict[str, Student] = field(default_factory=dict)
    _by_alias: dict[str, set[Student]] = field(default_factory=lambda: defaultdict(set))
    _by_name: dict[str, list[Student]] = field(default_factory=lambda: defaultdict(list))
    _by_group: dict[str, list[Student]] = field(default_factory=lambda: defaultdict(list))

    @cached_property
    def _groups(self) -> list[int]:
        return self.columns(_GROUP)[:1]

    def find(self, id: str, platform: str = "") -> Student | None:
        """The one student with this id. A platform's numbers are matched only with its own."""
        if platform and self.platform:
            return self._by_id.get(key(id)) if platform == self.platform else None
        others = self._by_alias.get(key(id), set())
        return self._by_id.get(key(id)) or (next(iter(others)) if len(others) == 1 else None)

    def group(self, name: str) -> list[Student]:
        """The members of the one group whose name becomes this in the name of a file."""
        members = self._by_group.get(_group_key(name), [])
        return members if len({key(member.group) for member in members}) == 1 else []

    def named(self, name: str) -> list[Student]:
        """The students whose names have just these words, in any order."""
        return self._by_name.get(_name_key(name), [])

    def cell(self, id: str, heading: str) -> str:
        """What a student's row has under a heading, if there are such a row and heading."""
        return "".join(_cells(self.rows[id], self.columns([heading]))) if id in self.rows else ""

    def columns(self, headings: Iterable[str]) -> list[int]:
        """Where those of these headings that are present stand, in the order given."""
        own = _headings(self.header)
        return [own.index(heading) for heading in headings if heading in own]

    def add(self, id: str, name: str, aliases: tuple[str, ...], row: Row) -> None:
        """Enrol the student in a row, once however often that row is repeated."""
        student = Student(id, name, aliases, group="".join(_cells(row, self._groups)))
        if _MANGLED.fullmatch(student.id):
            raise InputError(
                f"{self.path.name} has the id {student.id}: a spreadsheet has rounded it. "
                "Use the file as it was downloaded, or format that column as text."
            )
        if self._by_id.setdefault(key(student.id), student) is not student:
            if self.rows.get(student.id) == row:
                return
            raise InputError(f"{self.path.name} has two rows with the id {student.id}. Fix one.")
        self.students.append(student)
        self.rows[student.id] = row
        for alias in student.aliases:
            self._by_alias[key(alias)].add(student)
        if name:
            self._by_name[_name_key(name)].append(student)
        if student.group:
            self._by_group[_group_key(student.group)].append(student)


def words(name: str) -> list[str]:
    """The words of a name, without their case or punctuation.

    >>> words("Quill-Moss, Ada")
    ['quill', 'moss', 'ada']
    """
    return re.findall(r"[^\W_]+", key(name))


def _name_key(name: str) -> str:
    return " ".join(sorted(words(re.sub("['’]", "", name))))


def _group_key(name: str) -> str:
    return key(_NOT_IN_FILE_NAMES.sub("", name).replace("_", " "))


def load(path: Path) -> Roster:
    """Read a roster, however a spreadsheet saved it."""
    rows = tables.read(path, "roster")
    for index, header in enumerate(rows):
        body = [row for row in rows[index + 1 :] if _headings(row) != _headings(header)]
        headings = _headings(header)
        if {"id", "section"} <= set(headings) and {"student", "lastname"} & set(headings):
            return _canvas(Roster(path, "canvas", header), body)
        if "username" in headings and any(map(BLACKBOARD_COLUMN.fullmatch, header)):
            return _keyed(Roster(path, "blackboard", header), body, ("username", "student id"))
        if {"orgdefinedid", "end of line indicator"} & set(headings) or (
            "username" in headings and any(map(BRIGHTSPACE_COLUMN.fullmatch, header))
        ):
            return _keyed(Roster(path, "brightspace", header), body, _BRIGHTSPACE_IDS)
        if _is_moodle(headings, body):
            return _moodle(Roster(path, "moodle", header), body)
        if set(headings) & set(_PLAIN_IDS):
            return _plain(Roster(path, "", header), body)
    raise InputError(
        f"{path.name} has no column of students' ids. Give the gradebook that your course's site "
        "exports, or a CSV file with a column headed 'id'."
    )


def _headings(row: Row) -> list[str]:
    return [key(re.sub(r"[_-]", " ", cell)) for cell in row]


def _cells(row: Row, columns: Sequence[int]) -> tuple[str, ...]:
    return tuple(row[column] for column in columns if row[column])


def _canvas(roster: Roster, body: list[Row]) -> Roster:
    *aliases, id = roster.columns(_CANVAS_IDS)
    names = roster.columns(("student", "lastname", "firstname"))
    for row in body:
        if row[id]:
            name = ", ".join(_cells(row, names))
            number = key(row[id]) if key(row[id]).isdecimal() else row[id]
            roster.add(number, name, _cells(row, aliases), row)
        elif _cells(row, aliases):
            raise InputError(f"In {roster.path.name}, {_cells(row, aliases)[0]} has no ID.")
        else:
            roster.others.append(row)
    return roster


def _is_moodle(headings: list[str], body: list[Row]) -> bool:
    """In any language, the first column holds one word followed by each participant's number."""
    if {"identifier", "grade"} <= set(headings):
        return True
    cells = [row[0] for row in body if row[0] and sum(map(bool, row)) > 2]
    if len(headings) < 5 or not all(map(_PARTICIPANT.fullmatch, cells)):
        return False
    dated = any("(" in heading for heading in headings)  # Last modified (grade)
    return dated and len({cell.rstrip("0123456789") for cell in cells}) == 1


def _moodle(roster: Roster, body: list[Row]) -> Roster:
    """In English the headings say where things are, and in other languages their order does."""
    id, *_ = [*roster.columns(["identifier"]), 0]
    blind = roster.columns(["identifier"]) or key(roster.header[1]) in ("status", "estado")
    names = roster.columns(["full name"]) or ([] if blind else [1])
    emails = roster.columns(["email address"]) or range(1, min(5, len(roster.header)))
    ids = roster.columns(_MOODLE_IDS)
    for row in body:
        if found := _PARTICIPANT.fullmatch(row[id]):
            aliases = (*(cell for cell in _cells(row, emails) if "@" in cell), *_cells(row, ids))
            roster.add(found[1], "".join(_cells(row, names)), aliases, row)
        elif sum(map(bool, row)) > 2 and key(row[id]) not in _NOT_STUDENTS:
            raise InputError(
                f"In {roster.path.name}, {row[id]!r} is not an identifier such as "
                "'Participant 501'. Download the worksheet again, and leave that column alone."
            )
    return roster


def _keyed(roster: Roster, body: list[Row], keys: Sequence[str]) -> Roster:
    """Blackboard's or Brightspace's export. The second puts # before each key."""
    ids, names = roster.columns(keys), roster.columns(("first name", "last name"))
    if not ids:
        raise InputError(f"{roster.path.name} has no column 'Username'. Export it again with one.")
    emails = roster.columns(["email"])
    for row in body:
        own = [id for cell in _cells(row, ids) if (id := cell.removeprefix("#"))]
        name = " ".join(_cells(row, names))
        if not own and name and key(name) not in _NOT_STUDENTS:
            raise InputError(f"In {roster.path.name}, {name} has no username.")
        if own and key(own[0]) not in _NOT_STUDENTS:
            roster.add(own[0], name, (*own, *_cells(row, emails)), row)
    return roster


def _plain(roster: Roster, body: list[Row]) -> Roster:
    id, *aliases = roster.columns(_PLAIN_IDS)
    names = [column for column in roster.columns(_PLAIN_NAMES) if column != id][:1]
    aliases = [column for column in aliases if column not in names]
    names = names or roster.columns(("first name", "last name"))
    for row in body:
        if not row[id]:
            raise InputError(
                f"In {roster.path.name}, the row {', '.join(_cells(row, range(len(row))))!r} has "
                f"nothing under {roster.header[id]!r}. Give it an id, or delete it."
            )
        if key(row[id]) not in _NOT_STUDENTS and any(map(str.isalnum, row[id])):
            roster.add(row[id], " ".join(_cells(row, names)), _cells(row, [id, *aliases]), row)
    return roster
