"""Hold the course to the book: Hagan, Demuth, Beale and De Jesús, Neural Network Design, chapter 9.

book.json has every figure, formula and claim that the chapter prints, with the unrounded value.
"""

import inspect
import json
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from html import escape
from importlib.resources import files
from typing import Any

import numpy as np

from nnd_widgets import symbolic
from nnd_widgets.errors import InputError, unknown
from nnd_widgets.solvers import Run, figures
from nnd_widgets.symbolic import Function, display

__all__ = ["Mismatch", "compare", "landmark", "source"]

# The examples at the end of a docstring, which a chapter need not show.
_EXAMPLES = re.compile(r'\n\n +>>> .*?(?=\n +""")', re.DOTALL)

# How near a computed number must be to the unrounded value, as a share of the largest entry.
TOLERANCE = 1e-6
FATES = {"converged": "converges", "diverged": "diverges"}


class Mismatch(AssertionError):
    """A computed value is not the book's.

    >>> compare({"9.28.limit": 0.05})
    Traceback (most recent call last):
    nnd_widgets.book.Mismatch: eq. 9.28, stability limit of the rate: computed 0.05, but the book has 0.04.
    """  # noqa: E501


@dataclass(frozen=True)
class _Entry:
    where: str
    what: str
    kind: str
    printed: Any
    value: Any = None
    why: str = ""  # Why the book's figure is not the true value, rounded.


@dataclass(frozen=True, repr=False)
class _Comparison:
    """Entries, each with the computed value as it is shown."""

    rows: list[tuple[_Entry, str]]

    def __repr__(self) -> str:
        return "\n".join(
            f"{entry.where}, {entry.what}: computed {shown}; book {_printed(entry)}. "
            f"{entry.why or '✓'}"
            for entry, shown in self.rows
        )

    def _repr_html_(self) -> str:
        reasons = list(dict.fromkeys(entry.why for entry, _ in self.rows if entry.why))
        head = _html_row("th", ["Hagan", "Quantity", "Computed", "Printed", ""])
        body = ""
        for entry, shown in self.rows:
            verdict = f"note\u00a0{reasons.index(entry.why) + 1}" if entry.why else "✓"
            where = entry.where.replace(". ", ".\u00a0")
            values = [_typeset(text, entry.kind) for text in (shown, _printed(entry))]
            body += _html_row("td", [where, entry.what, *values, verdict])
        notes = "".join(f"<p>Note {n}: {escape(why)}</p>" for n, why in enumerate(reasons, 1))
        return (
            '<table style="margin-left:0;table-layout:auto">'
            f"<thead>{head}</thead><tbody>{body}</tbody></table>{notes}"
        )


@dataclass(frozen=True, repr=False)
class _Source:
    code: str

    def __repr__(self) -> str:
        return self.code

    def _repr_markdown_(self) -> str:
        # In a narrow window the code scrolls. JupyterLab would break its lines in mid-word.
        width = 8 * max(map(len, self.code.splitlines())) + 64
        frame = f'<div style="overflow-x:auto"><div style="min-width:{width}px">'
        return f"{frame}\n\n```python\n{self.code}\n```\n\n</div></div>"


def compare(computed: Mapping[str, Any]) -> _Comparison:
    """Show computed values beside the book's, and raise `Mismatch` if any differs.

    A number must round to the printed figure. Where the book rounded on the way to another figure,
    the table says so, and the number must be the true value. A claim is settled by a run, a truth
    value or a word.

    >>> compare({"9.16.x1": [0.49, 0.25]})
    eq. 9.16, first steepest-descent iterate, rate 0.01: computed [0.49, 0.25]; book [0.49, 0.25]. ✓
    """
    if not isinstance(computed, Mapping) or not computed:
        raise InputError('Give each value under its name, as in compare({"9.28.limit": 0.04}).')
    rows, faults = [], []
    for name, value in computed.items():
        if name not in _entries():
            raise unknown("entry", name, _entries())
        entry = _entries()[name]
        shown, agrees = _JUDGES.get(entry.kind, _judge_numbers)(entry, value)
        rows.append((entry, shown))
        if not agrees:
            faults.append(_fault(entry, shown))
    if faults:
        raise Mismatch("\n".join(faults))
    return _Comparison(rows)


def landmark(function: Function, x: Any) -> str:
    """The book's name for the stationary point at x. The lowest of several minima is "global".

    >>> F = Function("x^4/4 - x^3/3 - x^2")
    >>> [landmark(F, [x]) for x in (-1, 0, 1, 2)]
    ['local minimum', 'maximum', 'not a stationary point', 'global minimum']
    """
    x = function.point(x).astype(float)
    points = function.stationary_points()
    minima = [point.value for point in points if point.kind.endswith("minimum")]
    for point in points:
        offset = x - point.x
        if not point.curved:
            offset = offset - sum((offset @ z) * z for z in point.directions)
        if np.linalg.norm(offset) < TOLERANCE:
            name = point.kind.split("_")[-1]
            if name == "minimum" and len(minima) > 1:
                return "global minimum" if point.value == min(minima) else "local minimum"
            return name
    return "not a stationary point"


def source(*functions: Callable[..., Any]) -> _Source:
    """The code that really runs, highlighted in a notebook.

    >>> import nnd_widgets as nnd
    >>> source(nnd.methods["newton"])  # doctest: +ELLIPSIS
    def newton(...
    """
    code = "\n\n".join(inspect.getsource(function) for function in functions).rstrip()
    return _Source(_EXAMPLES.sub("", code))


@cache
def _entries() -> dict[str, _Entry]:
    text = files("nnd_widgets").joinpath("book.json").read_text(encoding="utf-8")
    return {name: _Entry(**fields) for name, fields in json.loads(text).items()}


def _judge_numbers(entry: _Entry, computed: Any) -> tuple[str, bool]:
    true = np.array(entry.value)
    numbers = np.array(computed, dtype=float).squeeze()
    scale = np.abs(true).max() or 1.0
    if numbers.shape != true.shape:
        return _nested(numbers, figures.plain), False
    if entry.kind == "direction" and numbers @ true:
        # Any multiple of an eigenvector is as good, so take the book's.
        numbers = numbers * (true @ true) / (numbers @ true)
    agrees = np.abs(numbers - true).max() <= TOLERANCE * scale
    if not entry.why:
        for figure, number in zip(np.ravel(entry.printed), numbers.flat, strict=True):
            last_digit = 10.0 ** int(Decimal(figure).as_tuple().exponent)
            agrees &= abs(number - float(figure)) <= last_digit / 2
    visible = np.where(np.abs(numbers) < TOLERANCE * scale, 0.0, numbers)
    return _nested(visible, lambda number: f"{float(f'{number:.12g}'):.7g}"), bool(agrees)


def _judge_formula(entry: _Entry, computed: Any) -> tuple[str, bool]:
    formula = symbolic.read(computed.expr if isinstance(computed, Function) else computed)
    shown = _nested(np.array(formula, dtype=object).squeeze(), display.text)
    return shown, symbolic.same(formula, symbolic.read(entry.printed)) is True


def _judge_claim(entry: _Entry, computed: Any) -> tuple[str, bool]:
    if isinstance(computed, Run):
        computed = FATES.get(computed.status, computed.status)
    elif isinstance(computed, bool | np.bool_):
        computed = "yes" if computed else "no"
    return str(computed), str(computed) == entry.printed


_JUDGES = {"formula": _judge_formula, "claim": _judge_claim}


def _fault(entry: _Entry, shown: str) -> str:
    fault = f"{entry.where}, {entry.what}: computed {shown}, but the book has {_printed(entry)}"
    if entry.value is None or np.array_equal(entry.value, np.array(entry.printed, dtype=float)):
        return f"{fault}."
    return f"{fault}, and the unrounded value is {_nested(entry.value, '{:.7g}'.format)}."


def _nested(values: Any, write: Callable[[Any], str]) -> str:
    if np.ndim(values) == 0:
        return write(np.asarray(values).item())
    return f"[{', '.join(_nested(value, write) for value in values)}]"


def _printed(entry: _Entry) -> str:
    return _nested(entry.printed, str).replace("**", "^")


def _typeset(text: str, kind: str) -> str:
    """Proper signs, and a line for each row of a matrix and for each long formula."""
    text = text.replace("], [", "],\n[").replace("-", "−").replace("*", "·").replace("^2", "²")
    return text.replace(", ", ",\n") if kind == "formula" else text


def _html_row(tag: str, cells: list[str]) -> str:
    opening = f'<{tag} style="text-align:left;white-space:pre-line">'
    return f"<tr>{''.join(f'{opening}{escape(cell)}</{tag}>' for cell in cells)}</tr>"
