"""CSV files that pass through a spreadsheet, in which text must stay text."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path

from nnd_widgets import spreadsheets
from nnd_widgets.grading import storage, wording

Row = list[str]

_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")
_NUMBER = re.compile(r"-?\d+([.,]\d+)?")


def read(path: Path, what: str) -> list[Row]:
    """The rows that are not blank, all of one width, without the empty columns at either side."""
    content = storage.read_bytes(path, what)
    with wording.under_key(path.name):
        rows = [row.cells for row in spreadsheets.read(content).rows]
    used = [index for row in rows for index, cell in enumerate(row) if cell]
    first, end = min(used, default=0), max(used, default=0) + 1
    return [(row + [""] * end)[first:end] for row in rows]


def write(
    path: Path, rows: Iterable[Sequence[str]], *, for_excel: bool = False, quoted: bool = False
) -> None:
    """Write rows as they are. Excel needs a byte-order mark to see that they are UTF-8."""
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL if quoted else csv.QUOTE_MINIMAL).writerows(rows)
    storage.write_text(path, ("\ufeff" if for_excel else "") + text.getvalue())


def as_text(cell: str) -> str:
    """A cell that no spreadsheet will take for a formula.

    >>> as_text("=1+1"), as_text("-0.5"), from_text(as_text("=1+1"))
    ("'=1+1", '-0.5', '=1+1')
    """
    return f"'{cell}" if _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell


def from_text(cell: str) -> str:
    """The reverse of `as_text`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def key(text: str) -> str:
    """An id or a heading, without the differences that typing or a spreadsheet makes.

    >>> key(" Ada@Example.org"), key("007"), key("4101.0")
    ('ada@example.org', '7', '4101')
    """
    text = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    return re.sub(r"^0*(\d+?)([.,]00?)?$", r"\1", text)
