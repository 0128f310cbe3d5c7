"""A formula in matrices that have values, written out in the entries of its one vector."""

import re
from contextlib import suppress
from typing import Any

import sympy

from nnd_widgets.errors import InputError
from nnd_widgets.symbolic.exact import degree_bound
from nnd_widgets.symbolic.reading import read
from nnd_widgets.symbolic.reading.names import WORD, Vocabulary
from nnd_widgets.symbolic.reading.scope import Values
from nnd_widgets.symbolic.reading.typed import plain

Names = tuple[str, ...] | None


def written_out(formula: Any, names: Names, values: Values) -> tuple[Any, Names]:
    """The formula and its variables. The vector has whatever size makes the formula a number."""
    refusal = None
    try:
        if not (whole := read(formula, names, values=values)).is_Matrix:
            return whole, names
    except InputError as error:
        refusal = error
    if not isinstance(formula, str) or not hasattr(values, "items"):
        raise refusal or InputError("Give a formula in matrices as text.")
    for letter in _letters(formula, values):
        for size in [len(names)] if names else _sizes(values):
            entries = names or tuple(f"{letter}{index + 1}" for index in range(size))
            vector = sympy.Matrix(sympy.symbols(entries))
            try:
                number = read(formula, names, values={**values, letter: vector})
            except InputError as error:
                refusal = error
                continue
            if not number.is_Matrix:
                number = sympy.expand_mul(number) if degree_bound(number) <= 2 else number
                return number, entries if number.free_symbols <= vector.free_symbols else names
    if refusal:
        raise refusal
    return whole, names


def _letters(text: str, values: Values) -> list[str]:
    """The letters that may be the vector: x, or else those that have no value."""
    vocabulary = Vocabulary(None, known=values)
    ways = (way for word in re.findall(WORD, plain(text).text) for way in vocabulary.split(word))
    found = {name.name for way in ways for name in way if name.kind == "VARIABLE"} - {"T"}
    return ["x"] if "x" in found else sorted(found)[:3]


def _sizes(values: Values) -> list[int]:
    sizes: set[int] = set()
    for value in values.values():
        with suppress(InputError):
            sizes.update(getattr(read(value), "shape", ()))
    return sorted(sizes - {1})
