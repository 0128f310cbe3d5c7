"""A run as a table of iterations, in the book's notation."""

from functools import partial
from html import escape
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from nnd_widgets import writing

if TYPE_CHECKING:
    from nnd_widgets.solvers.run import Run

FIRST_ROWS, LAST_ROWS = 8, 3
MOST_ENTRIES = 4
GAP = "⋮"

# Each column's heading in plain text and in HTML.
HEADINGS = {
    "k": "<i>k</i>",
    "x_k": "<b>x</b><sub><i>k</i></sub>",
    "F(x_k)": "<i>F</i>(<b>x</b><sub><i>k</i></sub>)",
    "g_k": "<b>g</b><sub><i>k</i></sub>",
    "|g_k|": "‖<b>g</b><sub><i>k</i></sub>‖",
    "p_k": "<b>p</b><sub><i>k</i></sub>",
    "α_k": "<i>α<sub>k</sub></i>",
    "β_k+1": "<i>β</i><sub><i>k</i>+1</sub>",
}
NOTE_HEADINGS = {"beta": "β_k+1"}


def as_text(run: "Run") -> str:
    columns = _columns(run)
    table = writing.text_table([list(columns), *zip(*columns.values(), strict=True)])
    return f"{table}\n{run.message}"


def as_html(run: "Run") -> str:
    columns = _columns(run)
    headings = (HEADINGS.get(name, escape(name)) for name in columns)
    rows = ([cell.replace("-", "−") for cell in row] for row in zip(*columns.values(), strict=True))
    table = writing.html_table(headings, rows, "font-weight:normal;white-space:nowrap")
    return writing.not_typeset(f"{table}<p>{escape(run.message)}</p>")


def _columns(run: "Run") -> dict[str, list[str]]:
    numbers = list(range(len(run.rows)))
    is_long = len(numbers) > FIRST_ROWS + LAST_ROWS + 1
    if is_long:
        numbers = numbers[:FIRST_ROWS] + numbers[-LAST_ROWS:]
    rows = [run.rows[k] for k in numbers]

    has_vectors = len(run.x) <= MOST_ENTRIES and all(row.x is not None for row in rows)
    fields = {"x_k": "x", "F(x_k)": "value", "g_k": "gradient", "p_k": "direction"}
    if not has_vectors:
        fields = {"F(x_k)": "value", "|g_k|": "gradient_norm"}
    columns = {"k": [str(k) for k in numbers]}
    for heading, name in (fields | {"α_k": "rate"}).items():
        columns[heading] = _cells([getattr(row, name) for row in rows], name != "rate")
    for name in dict.fromkeys(name for row in rows for name in row.notes):
        notes = [row.notes.get(name) for row in rows]
        if all(isinstance(note, Real | str | np.bool_ | None) for note in notes):
            columns[NOTE_HEADINGS.get(name, str(name))] = _cells(notes, name in NOTE_HEADINGS)

    if is_long:
        for cells in columns.values():
            cells.insert(FIRST_ROWS, GAP)
    return columns


def _cells(entries: list[Any], hide_noise: bool) -> list[str]:
    """One column. Rounding noise is judged against the entry before, which it came from."""
    cells, scale = [], 0.0
    for entry in entries:
        if entry is None or isinstance(entry, str):
            cells.append(entry or "")
        elif isinstance(entry, bool | np.bool_):
            cells.append("yes" if entry else "")
        else:
            cells.append(writing.nested(entry, partial(writing.plain, scale=scale), MOST_ENTRIES))
            scale = writing.size(entry) if hide_noise else 0
    return cells
