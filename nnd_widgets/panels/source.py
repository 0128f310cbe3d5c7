"""Values written as Python, for the line that makes a panel again."""

import keyword
from fractions import Fraction
from typing import Any

import numpy as np
from IPython import get_ipython


class Source(str):
    """Text that is already Python, and so needs no quotes."""


def source(value: Any) -> str:
    """Python for a value: a literal if it has one, or else the name that the notebook calls it."""
    if isinstance(value, Source):
        return value
    if isinstance(value, Fraction):
        value = float(value)
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(source, value))}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{source(k)}: {source(v)}" for k, v in value.items()) + "}"
    if isinstance(value, float):
        return repr(value).removesuffix(".0") if np.isfinite(value) else f'float("{value}")'
    if isinstance(value, str) and value.isprintable() and not set(value) & set('"\\'):
        return f'"{value}"'
    if value is None or isinstance(value, int | str):
        return repr(value)
    if name := _name_in_notebook(value):
        return name
    name = getattr(value, "__name__", "")
    return name if name.isidentifier() and not keyword.iskeyword(name) else "..."


def brief(value: Any) -> str:
    """A value for a box. A number with more digits than anyone types keeps only four.

    >>> brief([0.1234567, 1 / 3, 0.1 + 0.2])
    '[0.1234567, 0.3333, 0.3]'
    """
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(brief, value))}]"
    if isinstance(value, float | Fraction) and float(f"{float(value):.10g}") != float(value):
        value = float(f"{float(value):.4g}")
    return source(value)


def data_source(given: Any) -> Any:
    """Data for a line of Python. The arrays of a pair go by their names, if they have any."""
    if not isinstance(given, list | tuple):
        return given
    inputs, targets = (_name_in_notebook(table) or source(table) for table in given)
    return Source(f"({inputs}, {targets})")


def _name_in_notebook(value: Any) -> str:
    variables = list(getattr(get_ipython(), "user_ns", {}).items())
    return next((name for name, each in variables if each is value and name[:1] != "_"), "")
