"""Reading CSV files as people really save them, into rows of text."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import charset_normalizer

from nnd_widgets.errors import InputError

MOST_BYTES = 200_000_000
DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
SAVE_AS = 'Save it from the spreadsheet as "CSV UTF-8".'

_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252"]
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_SNIFFED = 100_000  # characters from which the delimiter is judged
_END = "\uffff"  # a last line of our own, which an unclosed quote swallows
_SEPARATING_COMMA = re.compile(r",(?! )(?!(?<=\d,)\d)")  # neither "Smith, Jo" nor "1,5"


class Row(NamedTuple):
    """The cells of a row, and the line of the file on which it starts, counting from 1."""

    line: int
    cells: list[str]


@dataclass(frozen=True)
class Spreadsheet:
    """A file's rows, and how it was written, so that another can be written the same way."""

    rows: list[Row]
    encoding: str
    bom: bool
    delimiter: str


def read(
    source: bytes | str | PathLike[str], delimiter: str | None = None, encoding: str | None = None
) -> Spreadsheet:
    """The rows of a file, or of its bytes. Cells are stripped, and blank rows are left out.

    Titles and ragged rows are kept, since only the caller knows what the header should hold.

    >>> sheet = read("Marks\\n\\nname;mark\\nZoë;8,5\\n".encode("cp1252"))
    >>> sheet.encoding, sheet.delimiter, sheet.rows[-1]
    ('cp1252', ';', Row(line=4, cells=['Zoë', '8,5']))
    """
    content = source if isinstance(source, bytes) else _content(source)
    if content.startswith(_WORKBOOKS):
        raise InputError(f"This is a workbook or an archive, not a CSV file. {SAVE_AS}")
    text, found, bom = _decoded(content, encoding)
    if "\0" in text:
        raise InputError(f"This file does not hold text. {SAVE_AS}")
    text = re.sub(r"\r+\n|\r", "\n", text).rstrip("\x1a").replace("\ufeff", "")
    if declared := re.match(r'(?i)"?sep=(.)"?[,;\t]*\n', text):  # Excel's hint
        text, delimiter = text[declared.end() - 1 :], delimiter or declared[1]
    delimiter = _delimiter(text) if delimiter is None else delimiter
    if not isinstance(delimiter, str) or len(delimiter) != 1 or delimiter in '"\r\n':
        raise InputError(f"The delimiter must be one character, such as ';', not {delimiter!r}.")
    *rows, last = _rows(f"{text}\n{_END}", delimiter)
    if last.cells != [_END]:
        raise InputError(f'A quotation mark (") opens on line {last.line} and never closes.')
    return Spreadsheet(rows, found, bom, delimiter)


def decode(content: bytes) -> str:
    """The text in UTF-8, UTF-16, UTF-32 or Western European Windows bytes, less any BOM.

    >>> decode("Zoë".encode("utf-16")), decode("Zoë".encode("cp1252"))
    ('Zoë', 'Zoë')
    """
    return _decoded(content, None)[0]


def readings(cell: str) -> dict[str, float]:
    """The number in a cell for each decimal mark, point or comma, with which it makes sense.

    >>> readings("8,5"), readings("1,234"), readings("absent")
    ({',': 8.5}, {'.': 1234.0, ',': 1.234}, {})
    """
    text = cell.strip().translate(_SIGNS)
    return {
        mark: float(text.translate(plain))
        for mark, (pattern, plain) in _NUMBERS.items()
        if pattern.fullmatch(text)
    }


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that some cells prove, or None if they prove neither or both.

    >>> decimal_mark(["1.234", "7", "8,5"]), decimal_mark(["1.234", "7"])
    (',', None)
    """
    proved = {mark for found in map(readings, set(cells)) if len(found) == 1 for mark in found}
    return proved.pop() if len(proved) == 1 else None


def number(cell: str, decimal: str | None = None) -> float | None:
    """The number in a cell, or None. `decimal` settles one that could be read in two ways.

    >>> number("8,5"), number("1.234", decimal=","), number("absent")
    (8.5, 1234.0, None)
    """
    found = readings(cell)
    if decimal in found:
        return found[decimal]
    if len(set(found.values())) > 1:
        low, high = sorted(found.values(), key=abs)
        raise InputError(f"{cell!r} could be {low:g} or {high:g}.")
    return next(iter(found.values()), None)


def _number_form(mark: str, other: str) -> tuple[re.Pattern[str], dict[int, int | None]]:
    whole = rf"(\d+|[1-9]\d{{0,2}}(?P<gap>[{other} '])\d{{3}}((?P=gap)\d{{3}})*)"
    pattern = rf"[-+]?({whole}([{mark}]\d*)?|[{mark}]\d+)([eE][-+]?\d+)?"
    return re.compile(pattern), str.maketrans(mark, ".", f"{other} '")


_NUMBERS = {".": _number_form(".", ","), ",": _number_form(",", ".")}
_SIGNS = str.maketrans("−–－＋．，\u00a0\u202f\u2009’", "---+.,   '", "\u200b\u200e\u200f")


def _content(source: str | PathLike[str]) -> bytes:
    try:
        path = Path(source).expanduser()
        if path.stat().st_size > MOST_BYTES:
            raise InputError(f"{path.name} is larger than the limit of {MOST_BYTES // 10**6} MB.")
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            f"Cannot open {str(source)!r:.200}: {error.strerror}. Check its name and its folder."
        ) from None
    except TypeError:
        raise InputError(f"Give the path of a CSV file, not {source!r:.60}.") from None


def _decoded(content: bytes, encoding: str | None) -> tuple[str, str, bool]:
    if encoding:
        try:
            text = content.decode(encoding)
        except (LookupError, UnicodeError):
            raise InputError(f"This file is not valid {encoding} text. {SAVE_AS}") from None
        return text, encoding, text.startswith("\ufeff")
    matches = charset_normalizer.from_bytes(
        content, cp_isolation=_ENCODINGS, threshold=1, preemptive_behaviour=False
    )
    if not matches:
        raise InputError(f"This file does not hold text in an encoding that we know. {SAVE_AS}")
    # Its own ranking is by likeness to prose, and would misread a table headed "°C,µm".
    match = max(matches, key=lambda one: (one.encoding == "utf_8", one.encoding == "cp1252"))
    return str(match), codecs.lookup(match.encoding).name, match.bom


def _rows(text: str, delimiter: str) -> list[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows, line = [], 1
    try:
        for cells in reader:
            stripped = [cell.strip() for cell in cells]
            if any(stripped):
                rows.append(Row(line, stripped))
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f'A cell on line {line} runs on too long. Look there for a stray quotation mark (").'
        ) from None
    return rows


def _delimiter(text: str) -> str:
    """The delimiter that cuts the most rows into one same number of cells."""
    tables = {delimiter: _rows(text[:_SNIFFED], delimiter) for delimiter in DELIMITERS}
    scores = {}
    for delimiter, rows in tables.items():
        widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
        scores[delimiter] = max(widths.values(), default=0)
    if not any(scores.values()):
        return ","
    # Decimal commas, and those in titles, can be as regular as a true delimiter.
    rival = max(list(DELIMITERS)[1:], key=scores.__getitem__)
    cut = [cell for row in tables[rival] if len(row.cells) > 1 for cell in row.cells]
    if 2 * scores[rival] >= scores[","] and not any(map(_SEPARATING_COMMA.search, cut)):
        scores[","] = 0
    best = [delimiter for delimiter, score in scores.items() if score == max(scores.values())]
    if len(best) > 1:
        raise InputError(
            f"The cells could be separated by {' or by '.join(DELIMITERS[d] for d in best)}. "
            f'Put a first line such as "sep={best[0]}" in the file to say which.'
        )
    return best[0]
