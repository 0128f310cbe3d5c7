"""Making Data from the rows of text that `spreadsheets` finds in a CSV file."""

import math
import re
import unicodedata
import warnings
from collections.abc import Sequence
from numbers import Integral
from os import PathLike
from typing import Literal, TypeAlias

import numpy as np

from nnd_widgets import spreadsheets
from nnd_widgets.errors import InputError, unknown
from nnd_widgets.networks import arrays
from nnd_widgets.networks.data import Data, are_labels
from nnd_widgets.solvers.arithmetic import Matrix
from nnd_widgets.spreadsheets import Row
from nnd_widgets.writing import counted, listed

Columns: TypeAlias = str | int | Sequence[str | int]

SUMMARY = re.compile(r"(?i)(grand )?(totals?|sum|mean|average):?")
WITH_UNIT = re.compile(r"([$€£¥]?) ?[-+−]?\d[\d.,]* ?(\D*)")


def read_csv(
    path: str | PathLike[str] | bytes,
    target: Columns,
    inputs: Columns | None = None,
    *,
    classes: bool = False,
    missing: Literal["refuse", "drop"] = "refuse",
    decimal: Literal[".", ","] | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
) -> Data:
    """The samples in a CSV file. Unless given, `inputs` are all the other columns of numbers.

    Columns go by their headings or, in a file with no header, by number from 0. The last three
    options are found from the file, and a message asks for one that the file leaves in doubt.
    With `missing="drop"`, rows with a missing cell are left out, and the data's display says so.

    >>> read_csv(b"Cooling\\n\\ntime;heat\\n0;90,5\\n1;71,2\\n", target="heat").T.tolist()
    [[90.5], [71.2]]
    """
    if missing not in ("refuse", "drop"):
        raise unknown("treatment of missing cells", missing, ["refuse", "drop"])
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal must be '.' or ',', not {decimal!r:.60}.")
    sheet, wanted = spreadsheets.read(path, delimiter, encoding), _as_list(target)
    table = _Table(sheet.rows, wanted[0])
    targets = [table.find(column) for column in wanted]
    if inputs is None:
        sources = table.other_columns(targets)
    else:
        sources = [table.find(column) for column in _as_list(inputs)]
    if not sources or set(sources) & set(targets):
        raise InputError("The inputs must be one or more columns of numbers other than the target.")

    is_labelled = classes or table.holds_labels(targets[0])
    if is_labelled and len(targets) > 1:
        heading = table.header[targets[0]]
        raise InputError(f"{heading!r} holds labels, so it must be the only target.")
    numeric = sources if is_labelled else sources + targets
    table.close_gaps(numeric, targets if is_labelled else [], missing)
    numbers = table.numbers(numeric, decimal, sheet.delimiter)
    if is_labelled:
        data = Data(numbers, [_tidy(cell) for cell in table.column(targets[0])], classes=True)
    else:
        data = Data(numbers[:, : len(sources)], numbers[:, len(sources) :])
        data.targets = [table.header[j] for j in targets]
    data.inputs, data.note = [table.header[j] for j in sources], "\n".join(table.notes)
    return data


class _Table:
    """A file's headings, its rows of samples at the same width, and notes on what was left out."""

    def __init__(self, rows: list[Row], target: str | int) -> None:
        if not rows:
            raise InputError("The file is empty.")
        if isinstance(target, int):
            samples, remarks = _without_remarks(rows)
            top = _numbered_header(samples)
        else:
            top = _header(rows, target)
            below = [row for row in rows if row.line > top.line and row.cells != top.cells]
            samples, remarks = _without_remarks(below)
        _require_samples(samples, top)
        width = len(top.cells)
        self.header = [_tidy(cell) for cell in top.cells]
        self.rows = [Row(line, (cells + [""] * width)[:width]) for line, cells in samples]
        self.notes = [f"Left out as remarks: {_rows_named(remarks)}."] if remarks else []

    def column(self, j: int) -> list[str]:
        return [row.cells[j] for row in self.rows]

    def find(self, column: str | int) -> int:
        """The place of a column that is given by its number or its heading."""
        header = self.header
        if isinstance(column, int):
            if -len(header) <= column < len(header):
                return column % len(header)
            raise InputError(f"There is no column {column}: the file has {len(header)}, from 0.")
        found = [j for j, heading in enumerate(header) if heading == column]
        found = found or [j for j, heading in enumerate(header) if _key(heading) == _key(column)]
        if not found:
            raise unknown("column", column, filter(None, header))
        if len(found) > 1:
            raise InputError(f"{len(found)} columns are headed {column!r}. Rename all but one.")
        return found[0]

    def other_columns(self, targets: list[int]) -> list[int]:
        """All but the targets, the row names and the columns of words."""
        header, notes = self.header, self.notes
        for j, heading in enumerate(header):
            if not heading and (row := next((row for row in self.rows if row.cells[j]), None)):
                if any(header[:j]):
                    raise InputError(
                        f"Row {row.line} holds {row.cells[j]!r:.40} in a column with no heading. "
                        "Give that column a heading, or choose the columns with inputs=[...]."
                    )
                notes.append("Left out as row names: the first column, which has no heading.")
        others = [j for j, heading in enumerate(header) if heading and j not in targets]
        if wordy := [j for j in others if _holds_words(self.column(j))]:
            notes.append(f"Left out as words: {', '.join(repr(header[j]) for j in wordy)}.")
            warnings.warn(f"{notes[-1]} To choose the columns, give inputs=[...].", stacklevel=3)
        return [j for j in others if j not in wordy]

    def holds_labels(self, j: int) -> bool:
        """Whether a target is words. Numbers that all have one unit, as in "39 mm", are refused."""
        if not are_labels(self.column(j)):
            return False
        given = [row for row in self.rows if not arrays.is_missing(row.cells[j])]
        matches = (WITH_UNIT.fullmatch(row.cells[j]) for row in given)
        units = {match and match.groups() for match in matches}
        if len(units) == 1 and None not in units:
            raise InputError(
                f"The targets look like numbers with a unit: {self._faults([(given[0], j)])}. "
                "Write each as a plain number or, if they are labels, give classes=True."
            )
        return True

    def close_gaps(self, numeric: list[int], labelled: list[int], missing: str) -> None:
        """Drop, or else refuse, the rows in which one of these columns has a missing cell."""
        tests = dict.fromkeys(numeric, arrays.is_missing)
        tests |= dict.fromkeys(labelled, arrays.is_missing_label)
        gaps = [(row, j) for row in self.rows for j, test in tests.items() if test(row.cells[j])]
        if not gaps:
            return
        dropped = {row.line: row for row, _ in gaps}
        complete = [row for row in self.rows if row.line not in dropped]
        if missing == "refuse" or not complete:
            advice = 'give missing="drop" to leave out those rows'
            if not complete:
                advice = "choose other columns, since every row has a gap"
            raise InputError(f"In the file, {self._faults(gaps)}. Fill in the gaps, or {advice}.")
        self.rows = complete
        self.notes.append(f"Left out for missing cells: {_rows_named(list(dropped.values()))}.")

    def numbers(self, columns: list[int], decimal: str | None, delimiter: str) -> Matrix:
        """Some columns as floats. One that proves no decimal mark takes that of the others."""
        marks = [decimal or spreadsheets.decimal_mark(self.column(j)) for j in columns]
        proved = set(marks) - {None}
        of_file = proved.pop() if len(proved) == 1 else None
        numbers = np.empty((len(self.rows), len(columns)))
        for k, j in enumerate(columns):
            mark = marks[k] or of_file
            if not mark and delimiter == "," and not any("," in cell for cell in self.column(j)):
                mark = "."
            numbers[:, k] = [self._number(row, j, mark) for row in self.rows]
        if not np.isfinite(numbers).all():
            faults = [(self.rows[i], columns[k]) for i, k in np.argwhere(~np.isfinite(numbers))]
            raise InputError(
                f"These columns must hold numbers, but {self._faults(faults)}. "
                "Write each as a plain number, or choose other columns with inputs=[...]."
            )
        return numbers

    def _number(self, row: Row, j: int, mark: str | None) -> float:
        try:
            number = spreadsheets.number(row.cells[j], mark)
        except InputError as doubt:
            raise InputError(
                f"In row {row.line}, column {self.header[j]!r}, {doubt} "
                "Give decimal='.' or decimal=',' to say which mark the file uses."
            ) from None
        return math.nan if number is None else number

    def _faults(self, cells: list[tuple[Row, int]]) -> str:
        named = [
            arrays.fault(row.line, repr(self.header[j]), row.cells[j])
            for row, j in cells[: arrays.MOST_NAMED]
        ]
        return listed(named, "", total=len(cells))


def _header(rows: list[Row], target: str) -> Row:
    """The fullest row that names the target. What stands above it is a title."""
    wanted, top = _key(target), rows[:1000]
    naming = [row for row in top if wanted in map(_key, row.cells)]
    # The first column does not count, since a header may leave a column of row names unheaded.
    fullest = max(naming or top, key=lambda row: sum(map(bool, row.cells[1:])))
    if naming:
        return fullest
    if any(map(spreadsheets.readings, fullest.cells)):
        raise InputError(
            f"No column is headed {target!r}, and row {fullest.line} already holds numbers. "
            "If the file has no header, give the columns by number, as in target=-1."
        )
    raise unknown("column", target, _filled(fullest))


def _numbered_header(samples: list[Row]) -> Row:
    """The headings 0, 1, 2 and so on, for a file that has none."""
    if not samples:
        raise InputError("The file holds only remarks.")
    width = max(j for row in samples for j, cell in enumerate(row.cells) if cell) + 1
    headings, first = [str(j) for j in range(width)], samples[0]
    if not any(spreadsheets.readings(cell) or arrays.is_missing(cell) for cell in _filled(first)):
        raise InputError(
            f"Row {first.line} holds only words, such as {_filled(first)[0]!r:.40}, so it is a "
            "header or a title. Give the columns by their headings, or delete that row."
        )
    if _filled(first) == headings:  # pandas writes this header for columns with no names
        warnings.warn(
            f"Row {first.line} counts from 0 to {width - 1}, and was taken as a sample. If it is "
            f"a header, give the columns by their headings, as in target={headings[-1]!r}.",
            stacklevel=4,
        )
    return Row(0, headings)


def _without_remarks(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """Sets apart comments, and lone sentences under the table such as "Source: ..."."""
    end = len(rows)
    while end and len(_filled(rows[end - 1])) == 1:
        end -= 1
    first_cells = {row.cells[0] for row in rows[:end]}

    def is_remark(i: int, text: str) -> bool:
        is_sentence = " " in text and text not in first_cells and not spreadsheets.readings(text)
        return (i >= end and is_sentence) or text == "#" or text.startswith("# ")

    remarks = {row.line for i, row in enumerate(rows) if is_remark(i, row.cells[0])}
    return [r for r in rows if r.line not in remarks], [r for r in rows if r.line in remarks]


def _require_samples(samples: list[Row], top: Row) -> None:
    if not samples:
        raise InputError(f"There are no samples below the header on line {top.line}.")
    first = _filled(samples[-1])[0]
    if SUMMARY.fullmatch(first) and sum(first in row.cells for row in samples) == 1:
        raise InputError(
            f"Row {samples[-1].line} begins {first!r}, so it looks like a summary and not a "
            "sample. Delete that row."
        )
    named = max(j for j, heading in enumerate(top.cells) if heading) + 1
    for row in samples:
        if any(row.cells[len(top.cells) :]):
            raise InputError(
                f"Row {row.line} has {len(row.cells)} cells, but the header has {named}. "
                "If a cell holds a comma, as in 1,5, put it in quotation marks."
            )


def _holds_words(cells: list[str]) -> bool:
    """Remarks and names, but not "39 mm", nor a column in which any cell is a number."""
    return not any(re.match(r"\W*\d", cell) for cell in cells) and are_labels(cells)


def _as_list(columns: Columns) -> list[str | int]:
    listed = [columns] if isinstance(columns, str) or not np.iterable(columns) else list(columns)
    if not listed or not all(isinstance(column, str | Integral) for column in listed):
        raise InputError(f"Give a column's heading, or a list of headings, not {columns!r:.60}.")
    return [column if isinstance(column, str) else int(column) for column in listed]


def _tidy(words: str) -> str:
    return " ".join(unicodedata.normalize("NFC", words).split())


def _key(heading: str) -> str:
    """A heading with its case, spacing and any leading # evened out."""
    return _tidy(heading.casefold().lstrip("#").replace("_", " "))


def _filled(row: Row) -> list[str]:
    return [cell for cell in row.cells if cell]


def _rows_named(rows: list[Row]) -> str:
    lines = ", ".join(str(row.line) for row in rows[:10]) + (", …" if len(rows) > 10 else "")
    return f"{counted(len(rows), 'row')} of the file ({lines})"
