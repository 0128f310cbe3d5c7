"""Making Data from a CSV file."""

import math
import re
import unicodedata
import warnings
from collections.abc import Sequence
from os import PathLike
from typing import Literal, TypeAlias

import numpy as np

from nnd_widgets import spreadsheets
from nnd_widgets.errors import InputError, unknown
from nnd_widgets.networks import arrays
from nnd_widgets.networks.data import Data, are_labels
from nnd_widgets.networks.text import counted
from nnd_widgets.spreadsheets import Row

Columns: TypeAlias = str | int | Sequence[str | int]

SUMMARY = re.compile(r"(?i)(grand )?(totals?|sum|mean|average):?")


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
    sheet = spreadsheets.read(path, delimiter, encoding)
    header, rows, notes = _table(sheet.rows, _as_list(target)[0])
    targets = [_find(header, column) for column in _as_list(target)]
    if inputs is None:
        sources = _other_columns(header, rows, targets, notes)
    else:
        sources = [_find(header, column) for column in _as_list(inputs)]
    if not sources or set(sources) & set(targets):
        raise InputError("The inputs must be one or more columns of numbers other than the target.")

    is_labelled = classes or are_labels([row.cells[targets[0]] for row in rows])
    if is_labelled and len(targets) > 1:
        raise InputError(f"{header[targets[0]]!r} holds labels, so it must be the only target.")
    numeric = sources if is_labelled else sources + targets
    rows = _complete(header, rows, numeric, targets if is_labelled else [], missing, notes)
    table = _numbers(header, rows, numeric, decimal, sheet.delimiter)
    if is_labelled:
        labels = [_tidy(row.cells[targets[0]]) for row in rows]
        data = Data(table, labels, classes=True)
    else:
        data = Data(table[:, : len(sources)], table[:, len(sources) :])
        data.targets = [header[j] for j in targets]
    data.inputs, data.note = [header[j] for j in sources], "\n".join(notes)
    return data


def _as_list(columns: Columns) -> list[str | int]:
    listed = [columns] if isinstance(columns, str) or not np.iterable(columns) else list(columns)
    if not listed or not all(isinstance(column, str | int) for column in listed):
        raise InputError(f"Give a column's heading, or a list of headings, not {columns!r:.60}.")
    return listed


def _tidy(words: str) -> str:
    return " ".join(unicodedata.normalize("NFC", words).split())


def _key(heading: str) -> str:
    """A heading with its case, spacing and any leading # evened out."""
    return _tidy(heading.casefold().lstrip("#").replace("_", " "))


def _filled(row: Row) -> list[str]:
    return [cell for cell in row.cells if cell]


def _table(rows: list[Row], target: str | int) -> tuple[list[str], list[Row], list[str]]:
    """The headings, the rows of samples cut to the same width, and notes on what was left out."""
    if not rows:
        raise InputError("The file is empty.")
    if isinstance(target, int):
        width = max(len(row.cells) for row in rows)
        top = Row(0, [str(j) for j in range(width)])
    else:
        top = _header(rows, target)
    header = [_tidy(cell) for cell in top.cells]
    below = [row for row in rows if row.line > top.line and row.cells != top.cells]
    samples, remarks = _without_remarks(below)
    if not samples:
        raise InputError(f"There are no samples below the header on line {top.line}.")
    if SUMMARY.fullmatch(first := _filled(samples[-1])[0]) and (
        sum(first in row.cells for row in samples) == 1
    ):
        raise InputError(
            f"Row {samples[-1].line} begins {first!r}, so it looks like a summary and not a "
            "sample. Delete that row."
        )
    named = max(j for j, heading in enumerate(header) if heading) + 1
    for row in samples:
        if any(row.cells[len(header) :]):
            raise InputError(
                f"Row {row.line} has {len(row.cells)} cells, but the header has {named}. "
                "If a cell holds a comma, as in 1,5, put it in quotation marks."
            )
    padding = [""] * len(header)
    samples = [Row(line, (cells + padding)[: len(header)]) for line, cells in samples]
    return header, samples, [f"Left out as remarks: {_rows_named(remarks)}."] if remarks else []


def _header(rows: list[Row], target: str) -> Row:
    """The fullest row that names the target. What stands above it is a title."""
    wanted, top = _key(target), rows[:1000]
    naming = [row for row in top if wanted in map(_key, row.cells)]
    fullest = max(naming or top, key=lambda row: len(_filled(row)))
    if naming:
        return fullest
    if any(map(spreadsheets.readings, fullest.cells)):
        raise InputError(
            f"No column is headed {target!r}, and row {fullest.line} already holds numbers. "
            "If the file has no header, give the columns by number, as in target=-1."
        )
    raise unknown("column", target, _filled(fullest))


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


def _find(header: list[str], column: str | int) -> int:
    if isinstance(column, int):
        if not -len(header) <= column < len(header):
            raise InputError(f"There is no column {column}: the file has {len(header)}, from 0.")
        return column % len(header)
    found = [j for j, heading in enumerate(header) if heading == column]
    found = found or [j for j, heading in enumerate(header) if _key(heading) == _key(column)]
    if not found:
        raise unknown("column", column, filter(None, header))
    if len(found) > 1:
        raise InputError(f"{len(found)} columns are headed {column!r}. Rename all but one.")
    return found[0]


def _other_columns(
    header: list[str], rows: list[Row], targets: list[int], notes: list[str]
) -> list[int]:
    others = [j for j, heading in enumerate(header) if heading and j not in targets]
    for j, heading in enumerate(header):
        if not heading and (row := next((row for row in rows if row.cells[j]), None)):
            if any(header[:j]):
                raise InputError(
                    f"Row {row.line} holds {row.cells[j]!r:.40} in a column with no heading. "
                    "Give that column a heading, or choose the columns with inputs=[...]."
                )
            notes.append("Left out as row names: the first column, which has no heading.")
    if wordy := [j for j in others if _holds_words([row.cells[j] for row in rows])]:
        notes.append(f"Left out as words: {', '.join(repr(header[j]) for j in wordy)}.")
        warnings.warn(f"{notes[-1]} To choose the columns, give inputs=[...].", stacklevel=3)
    return [j for j in others if j not in wordy]


def _holds_words(cells: list[str]) -> bool:
    """Remarks and names, but not "39 mm", nor a column in which any cell is a number."""
    return are_labels(cells) and not any(re.match(r"\W*\d", cell) for cell in cells)


def _complete(
    header: list[str],
    rows: list[Row],
    numeric: list[int],
    labelled: list[int],
    missing: str,
    notes: list[str],
) -> list[Row]:
    """The rows in which no cell that is wanted is missing."""
    tests = dict.fromkeys(numeric, arrays.is_missing)
    tests |= dict.fromkeys(labelled, arrays.is_missing_label)
    gaps = [(row, j) for row in rows for j, is_gap in tests.items() if is_gap(row.cells[j])]
    if not gaps:
        return rows
    dropped = {row.line: row for row, _ in gaps}
    if missing == "refuse" or len(dropped) == len(rows):
        advice = 'give missing="drop" to leave out those rows'
        if len(dropped) == len(rows):
            advice = "choose other columns, since every row has a gap"
        raise InputError(f"In the file, {_faults(header, gaps)}. Fill in the gaps, or {advice}.")
    notes.append(f"Left out for missing cells: {_rows_named(list(dropped.values()))}.")
    return [row for row in rows if row.line not in dropped]


def _numbers(
    header: list[str], rows: list[Row], columns: list[int], decimal: str | None, delimiter: str
) -> np.ndarray:
    cells = {j: [row.cells[j] for row in rows] for j in columns}
    marks = {j: decimal or spreadsheets.decimal_mark(cells[j]) for j in columns}
    proved = set(marks.values()) - {None}
    of_file = proved.pop() if len(proved) == 1 else None
    table = np.empty((len(rows), len(columns)))
    for k, j in enumerate(columns):
        mark = marks[j] or of_file
        if not mark and delimiter == "," and not any("," in cell for cell in cells[j]):
            mark = "."
        for i, cell in enumerate(cells[j]):
            try:
                number = spreadsheets.number(cell, mark)
            except InputError as doubt:
                raise InputError(
                    f"In row {rows[i].line}, column {header[j]!r}, {doubt} "
                    "Give decimal='.' or decimal=',' to say which mark the file uses."
                ) from None
            table[i, k] = math.nan if number is None else number
    if not np.isfinite(table).all():
        faults = [(rows[i], columns[k]) for i, k in np.argwhere(~np.isfinite(table))]
        raise InputError(
            f"These columns must hold numbers, but {_faults(header, faults)}. "
            "Write each as a plain number, or choose other columns with inputs=[...]."
        )
    return table


def _faults(header: list[str], cells: list[tuple[Row, int]]) -> str:
    first = cells[: arrays.MOST_NAMED]
    named = [arrays.fault(f"row {row.line}", repr(header[j]), row.cells[j]) for row, j in first]
    return arrays.listed(named, len(cells))


def _rows_named(rows: list[Row]) -> str:
    lines = ", ".join(str(row.line) for row in rows[:10]) + (", …" if len(rows) > 10 else "")
    return f"{counted(len(rows), 'row')} of the file ({lines})"
