"""my-marks.csv, the one store of all that the instructor says of her students' work."""

from collections.abc import Iterable
from pathlib import Path

from nnd_widgets import spreadsheets
from nnd_widgets.errors import InputError
from nnd_widgets.grading import storage, tables
from nnd_widgets.grading.marking.results import TOTAL

NAME = "my-marks.csv"
DAYS_LATE = "days late"
OWNER = "owner"

Entry = dict[str, str]

_COLUMNS = (
    *("student", "name", "part", "automatic", "out of", "mark", "comment", "answer", "version"),
    *(DAYS_LATE, OWNER),
)
_OURS = set(_COLUMNS) - {"mark", "comment", DAYS_LATE, OWNER}


class MarksFile:
    """The file as it was last read. Each of its `entries` has a cell for every column."""

    def __init__(self, out: Path) -> None:
        self.path = out / NAME
        self._columns = list(_COLUMNS)
        self._content = self._on_disk()
        self.entries = self._read() if self._content.strip() else []

    def blank(self) -> Entry:
        return dict.fromkeys(self._columns, "")

    def write(self, entries: Iterable[Entry]) -> None:
        """Put these rows in the file, unless she has saved it since it was read."""
        if self._on_disk() != self._content:
            raise InputError(
                f"{self.path} was saved by another program just now, so it has been left as it is. "
                "Try again."
            )
        rows = [[tables.as_text(entry[name]) for name in self._columns] for entry in entries]
        tables.write(self.path, [self._columns, *rows], for_excel=True)

    def _on_disk(self) -> bytes:
        return storage.read_bytes(self.path, "sheet") if self.path.exists() else b""

    def _read(self) -> list[Entry]:
        rows = tables.read(self.path, "sheet")
        for index, row in enumerate(rows):
            header = [tables.key(cell) if tables.key(cell) in _COLUMNS else cell for cell in row]
            if {"student", "part", "mark"} <= set(header):
                header = [name or f"column {place}" for place, name in enumerate(header, start=1)]
                self._columns += [name for name in header if name not in _COLUMNS]
                cells = (map(tables.from_text, own) for own in rows[index + 1 :] if own != row)
                entries = [self.blank() | dict(zip(header, own, strict=True)) for own in cells]
                for entry in entries:
                    if tables.key(entry["part"]) in (TOTAL, ""):
                        entry["part"] = TOTAL
                return entries
        raise InputError(f"{self.path} has lost its headings 'student', 'part' and 'mark'.")


def is_hers(entry: Entry) -> bool:
    """Whether she has written anything in a row."""
    return any(value for name, value in entry.items() if name not in _OURS)


def number(cell: str) -> float | None:
    """A mark as she typed it, with either decimal mark. 1.250 is never 1,250.

    >>> number("2,5"), number("1.250"), number("good")
    (2.5, 1.25, None)
    """
    return min(spreadsheets.readings(cell).values(), default=None)


def stamp(version: str) -> str:
    """A version as the file has it: with a letter, so that Excel leaves it alone."""
    return f"v{version[:7]}" if version else ""
