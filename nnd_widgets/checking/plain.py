"""Turning what a student passes to `check` into plain JSON data."""

from collections.abc import Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import sympy

from nnd_widgets.errors import InputError

MOST_ENTRIES = 400
MOST_CHARACTERS = 20_000
_DEEPEST = 4
_MOST_BITS = 4000


def is_blank(answer: object) -> bool:
    """Whether this is no answer at all: `...`, None, empty text, or a short list of `...`."""
    if isinstance(answer, str):
        return answer.strip() in ("", "...", "…")
    if isinstance(answer, list | tuple):
        return 0 < len(answer) <= MOST_ENTRIES and all(item is ... for item in answer)
    return answer is ... or answer is None


def plain(answer: object) -> Any:
    """The answer as text, or lists and dictionaries of text, which the grammar reads back.

    >>> from fractions import Fraction
    >>> plain((Fraction(1, 3), np.array([0.25, 2])))
    ['1/3', ['0.25', '2.0']]
    """
    entries = 0

    def convert(item: Any, depth: int) -> Any:
        nonlocal entries
        entries += 1
        if entries > MOST_ENTRIES or depth > _DEEPEST:
            raise InputError("This answer has more entries or brackets than any part asks for.")
        if isinstance(item, sympy.MatrixBase | np.ndarray):
            if np.prod(item.shape) > MOST_ENTRIES:
                raise InputError("This array has more entries than any part asks for.")
            return convert(item.tolist(), depth)
        if isinstance(item, Mapping):
            return {str(key): convert(value, depth + 1) for key, value in item.items()}
        if isinstance(item, list | tuple | sympy.Tuple):
            return [convert(value, depth + 1) for value in item]
        if isinstance(item, set | frozenset | sympy.FiniteSet):
            return _in_order([convert(value, depth + 1) for value in item])
        if isinstance(item, complex) and not item.imag:  # as SciPy gives real eigenvalues
            return _text(item.real)
        return _text(item)

    return convert(answer, 0)


def _in_order(members: list[Any]) -> list[Any]:
    if not all(isinstance(member, list) for member in members):
        raise InputError("Curly brackets lose the order of the entries. Use square brackets.")
    return sorted(members, key=str)


def _text(item: object) -> str:
    if item is ...:
        raise InputError("One entry is still `...`. Fill in all of them.")
    if isinstance(item, int) and item.bit_length() > _MOST_BITS:
        raise InputError("This number is too large to be the answer to anything here.")
    if not isinstance(item, str | Real | np.bool_ | Decimal | sympy.Basic):
        raise InputError(
            f"A Python {type(item).__name__} cannot be read as an answer here. "
            "Give a number, a list, or text in quotes."
        )
    try:
        text = str(item)
    except ValueError:
        raise InputError("This number has too many digits to be read.") from None
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"This answer is longer than {MOST_CHARACTERS:,} characters.")
    return text
