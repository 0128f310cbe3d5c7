"""Rows and columns, and how a user declares them."""

import re
from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from nnd_widgets.errors import InputError

# A whole number, or a letter. Sizes with different letters differ.
Size: TypeAlias = int | str
Shapes: TypeAlias = Mapping[str, str | int]

MAX_ROWS = 10
MAX_SIZE_LETTERS = 5

# The size of an identity, until something beside it settles that.
ANY = "any"

_SIZE = r"[A-Za-z]_?\d?|\d{1,9}"
_KIND = r"symmetric|(?:symmetric,? )?positive[ -]definite"
_DECLARATION = re.compile(
    rf"(?:(?P<before>{_KIND}),? )?(?P<rows>{_SIZE})(?: ?(?:[x×*]|by) ?(?P<columns>{_SIZE}))?"
    rf"(?:,? (?P<after>{_KIND}))?"
)


class Shape(NamedTuple):
    """A vector is a column, and a number is 1 × 1."""

    rows: Size = 1
    columns: Size = 1

    @property
    def is_number(self) -> bool:
        return self == (1, 1)

    @property
    def is_column(self) -> bool:
        return self.columns == 1 != self.rows

    @property
    def is_row(self) -> bool:
        return self.rows == 1 != self.columns

    @property
    def is_vector(self) -> bool:
        return self.is_column or self.is_row

    @property
    def is_square(self) -> bool:
        return self.rows == self.columns

    @property
    def T(self) -> "Shape":
        return Shape(self.columns, self.rows)

    @property
    def words(self) -> str:
        """The shape, to follow "is" in a sentence."""
        if self.is_number or self.rows == ANY:
            return "a number" if self.is_number else "a square matrix"
        kind = "column" if self.is_column else "row" if self.is_row else "matrix"
        return f"a {kind} ({self})"

    def __str__(self) -> str:
        return f"{self.rows} × {self.columns}"


NUMBER = Shape()


def declared(name: str, text: object) -> tuple[Shape, str]:
    """A letter's shape, and its kind: "", "symmetric" or "positive definite".

    >>> declared("A", "n x n symmetric")
    (Shape(rows='n', columns='n'), 'symmetric')
    """
    words = " ".join(str(text)[:80].split())
    if words in ("number", "scalar"):
        return NUMBER, ""
    match = _DECLARATION.fullmatch(words)
    if not match:
        raise InputError(
            f"Cannot read the shape {text!r:.40} of {name}. Write 'number', 'n' for a vector, "
            "'m x n', 'n x n symmetric' or 'n x n positive definite'. "
            "A size is a letter or a whole number."
        )
    sizes = (match["rows"], match["columns"] or "1")
    shape = Shape(*(int(size) if size.isdigit() else size.replace("_", "") for size in sizes))
    if any(isinstance(size, int) and not 1 <= size <= MAX_ROWS for size in shape):
        raise InputError(
            f"{name} cannot be {shape}: a size in shapes is from 1 to {MAX_ROWS}. "
            "For any size, use a letter such as n."
        )
    kind = (match["before"] or "") + (match["after"] or "")
    kind = "positive definite" if "positive" in kind else kind and "symmetric"
    if kind and not shape.is_square:
        raise InputError(f"{name} is {shape}, but a {kind} matrix is square, such as 'n x n'.")
    return shape, kind
