"""Checking the arrays and DataFrames that people give as samples."""

import math
from typing import Any

import numpy as np

from nnd_widgets.errors import InputError
from nnd_widgets.solvers.arithmetic import Matrix
from nnd_widgets.writing import listed

MOST_NAMED = 5
NOTHING = {"", "?", "na", "n/a", "#n/a", "nan", "null", "<na>", "nat", "\\n"}
NO_NUMBER = {"-", "--", "–", "—", ".", "none"}  # any of these could be the name of a class


def as_samples(given: Any, name: str, width: int | None = None) -> Matrix:
    """A copy in floats with a row for each sample. A flat list is one column, or else one row."""
    cells = as_cells(given, name)
    if cells.ndim < 2:
        is_one_row = width is not None and width > 1 and cells.size == width
        cells = cells.reshape((1, -1) if is_one_row else (-1, 1))
    try:
        numbers = cells.astype(float)
    except (TypeError, ValueError, OverflowError):
        numbers = np.vectorize(_number_or_nan, otypes=[float])(cells)
    if not np.isfinite(numbers).all():
        faults = np.argwhere(~np.isfinite(numbers))
        named = [describe_cell(given, i, j, cells[i, j]) for i, j in faults[:MOST_NAMED]]
        raise InputError(
            f"{name} must hold a number in every cell, but {listed(named, '', total=len(faults))}. "
            "Fill in each such cell, or remove its row from both inputs and targets."
        )
    return numbers


def as_cells(given: Any, name: str) -> Matrix:
    """An array of at most two axes, whose cells may yet be words or gaps."""
    try:
        cells = np.asarray(given)
    except ValueError:
        lengths = [np.size(row) for row in given]
        odd = next((i for i, length in enumerate(lengths) if length != lengths[0]), 0)
        raise InputError(
            f"The rows of {name} must be equally long, but row 0 has length {lengths[0]} "
            f"and row {odd} has length {lengths[odd]}."
        ) from None
    if np.ma.is_masked(given):
        cells = np.where(given.mask, np.array(None), cells.astype(object))
    if cells.ndim > 2 or cells.size == 0:
        raise InputError(
            f"{name} must be a table with a row for each sample, but its shape is {cells.shape}."
        )
    if cells.dtype.kind in "cmMV":
        raise InputError(f"{name} must hold real numbers, not {cells.dtype}.")
    return cells


def column_names(given: Any) -> list[str] | None:
    """The headings of a DataFrame, or the name of a Series."""
    if hasattr(given, "columns"):
        return [str(column) for column in given.columns]
    return [str(given.name)] if getattr(given, "name", None) else None


def is_missing(cell: Any) -> bool:
    """Whether a cell says that it has no number."""
    return is_missing_label(cell) or str(cell).strip().lower() in NO_NUMBER


def is_missing_label(cell: Any) -> bool:
    return cell is None or str(cell).strip().lower() in NOTHING


def describe_cell(given: Any, i: int, j: int, cell: Any) -> str:
    """A bad cell, by the labels of a DataFrame or the indices of an array."""
    names = column_names(given)
    row = given.index[i] if hasattr(given, "iloc") else i
    return fault(row, repr(names[j]) if names else str(j), cell)


def fault(row: object, column: str, cell: Any) -> str:
    what = "is missing" if is_missing(cell) else f"holds {str(cell)!r:.40}"
    return f"row {row}, column {column} {what}"


def require_same_rows(X: Any, T: Any, rows: int, target_rows: int) -> None:
    if rows != target_rows:
        raise InputError(
            f"X has shape {np.shape(X)} and T has shape {np.shape(T)}, but each needs one row "
            "for each sample. If a table has a column for each sample, give its transpose."
        )


def _number_or_nan(cell: Any) -> float:
    try:
        return float(cell)
    except (TypeError, ValueError, OverflowError):
        return math.nan
