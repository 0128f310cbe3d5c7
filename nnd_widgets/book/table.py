"""The table that sets computed values beside the book's."""

from dataclasses import dataclass
from html import escape
from typing import Any

from nnd_widgets.writing import html_table, nested


@dataclass(frozen=True)
class Entry:
    """One figure, formula or claim of the book."""

    where: str
    what: str
    kind: str
    printed: Any
    value: Any = None
    why: str = ""  # Why the book's figure is not the true value, rounded.

    @property
    def as_printed(self) -> str:
        return nested(self.printed, str).replace("**", "^")


@dataclass(frozen=True, repr=False)
class Comparison:
    """Entries, each with the computed value as it is shown."""

    rows: list[tuple[Entry, str]]

    def __repr__(self) -> str:
        return "\n".join(
            f"{entry.where}, {entry.what}: computed {shown}; book {entry.as_printed}. "
            f"{entry.why or '✓'}"
            for entry, shown in self.rows
        )

    def _repr_html_(self) -> str:
        reasons = list(dict.fromkeys(entry.why for entry, _ in self.rows if entry.why))
        rows = []
        for entry, shown in self.rows:
            verdict = f"note\u00a0{reasons.index(entry.why) + 1}" if entry.why else "✓"
            where = entry.where.replace(". ", ".\u00a0")
            values = [_typeset(text, entry.kind) for text in (shown, entry.as_printed)]
            rows.append([where, entry.what, *values, verdict])
        notes = "".join(f"<p>Note {n}: {escape(why)}</p>" for n, why in enumerate(reasons, 1))
        headings = ["Hagan", "Quantity", "Computed", "Printed", ""]
        return html_table(headings, rows, "text-align:left;white-space:pre-line") + notes


def _typeset(text: str, kind: str) -> str:
    """Proper signs, and a line for each row of a matrix and for each long formula."""
    text = text.replace("], [", "],\n[").replace("-", "−").replace("*", "·").replace("^2", "²")
    return text.replace(", ", ",\n") if kind == "formula" else text
