"""Deciding whether a computed number, formula or claim is the one that the book prints."""

import json
from collections.abc import Mapping
from decimal import Decimal
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from nnd_widgets import symbolic, writing
from nnd_widgets.book.table import Comparison, Entry
from nnd_widgets.errors import InputError, unknown
from nnd_widgets.solvers import Run
from nnd_widgets.symbolic import Function, display

# How near a computed number must be to the unrounded value, as a share of the largest entry.
TOLERANCE = 1e-6
FATES = {"converged": "converges", "diverged": "diverges"}


class Mismatch(AssertionError):
    """A computed value is not the book's.

    >>> compare({"9.28.limit": 0.05})  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    nnd_widgets.book.comparing.Mismatch: eq. 9.28, ...: computed 0.05, but the book has 0.04.
    """


def compare(computed: Mapping[str, Any]) -> Comparison:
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
    return Comparison(rows)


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


@cache
def _entries() -> dict[str, Entry]:
    text = files(__package__).joinpath("entries.json").read_text(encoding="utf-8")
    return {name: Entry(**fields) for name, fields in json.loads(text).items()}


def _judge_numbers(entry: Entry, computed: Any) -> tuple[str, bool]:
    true = np.array(entry.value)
    try:
        numbers = np.array(computed, dtype=float).squeeze()
    except (TypeError, ValueError):
        raise InputError(f"Give numbers for {entry.where}, not {computed!r:.60}.") from None
    scale = np.abs(true).max() or 1.0
    if numbers.shape != true.shape:
        return writing.nested(numbers), False
    if entry.kind == "direction" and numbers @ true:
        # Any multiple of an eigenvector is as good, so take the book's.
        numbers = numbers * (true @ true) / (numbers @ true)
    agrees = np.abs(numbers - true).max() <= TOLERANCE * scale
    if not entry.why:
        for figure, number in zip(np.ravel(entry.printed), numbers.flat, strict=True):
            last_digit = 10.0 ** int(Decimal(figure).as_tuple().exponent)
            agrees &= abs(number - float(figure)) <= last_digit / 2
    visible = np.where(np.abs(numbers) < TOLERANCE * scale, 0.0, numbers)
    return writing.nested(visible, _in_full), bool(agrees)


def _judge_formula(entry: Entry, computed: Any) -> tuple[str, bool]:
    formula = symbolic.read(computed.expr if isinstance(computed, Function) else computed)
    shown = writing.nested(np.array(formula, dtype=object).squeeze(), display.text)
    return shown, symbolic.same(formula, symbolic.read(entry.printed)) is True


def _judge_claim(entry: Entry, computed: Any) -> tuple[str, bool]:
    if isinstance(computed, Run):
        computed = FATES.get(computed.status, computed.status)
    elif isinstance(computed, bool | np.bool_):
        computed = "yes" if computed else "no"
    return str(computed), str(computed) == entry.printed


_JUDGES = {"formula": _judge_formula, "claim": _judge_claim}


def _fault(entry: Entry, shown: str) -> str:
    fault = f"{entry.where}, {entry.what}: computed {shown}, but the book has {entry.as_printed}"
    if entry.value is None or np.array_equal(entry.value, np.array(entry.printed, dtype=float)):
        return f"{fault}."
    return f"{fault}, and the unrounded value is {writing.nested(entry.value, _in_full)}."


def _in_full(value: float) -> str:
    return writing.plain(value, digits=7)
