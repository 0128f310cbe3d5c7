"""The two kinds of number that a run can use: floats, and exact fractions."""

import math
from fractions import Fraction
from numbers import Rational
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nnd_widgets.errors import InputError

# An array holds floats or, in an exact run, Fractions. The same code serves both.
Number: TypeAlias = Any
Vector: TypeAlias = NDArray[Any]
Matrix: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.float64]  # for work that is never done in fractions

FLOAT = np.dtype(float)
EPSILON = float(np.finfo(float).eps)


def is_exact(array: NDArray[Any]) -> bool:
    return array.dtype.hasobject


def fraction(number: Any) -> Fraction:
    """The fraction that was meant: 0.1 is 1/10, and Python's 1/3 is a third."""
    number = _read(number)
    if isinstance(number, Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    if getattr(number, "is_Float", True) is False:
        raise InputError(f"exact=True works in fractions, and {number} is not one.")
    number = float(number)
    simple = Fraction(number).limit_denominator(10**6)
    return simple if float(simple) == number else Fraction(repr(number))


def fractions(array: Any) -> NDArray[Any]:
    return np.vectorize(fraction, otypes=[object])(np.asarray(array, dtype=object))


def like(x: Vector, numbers: Any) -> Any:
    """A number or an array, in the arithmetic that x uses."""
    converted = fractions(numbers) if is_exact(x) else np.asarray(numbers, dtype=float)
    return converted if converted.ndim else converted.item()


def identity(x: Vector) -> Matrix:
    return like(x, np.eye(len(x)))


def to_float(number: Number) -> float:
    """The nearest float, which for a huge fraction is infinite."""
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def norm(v: Vector) -> float:
    """The Euclidean length, safe from overflow and underflow in the squares."""
    if v.dtype is FLOAT and len(v) <= 8:  # for a short vector, Python is quicker than numpy
        return math.hypot(*v.tolist())
    if not v.dtype.hasobject:
        square = float(v.dot(v))
        if 1e-280 < square < 1e280:
            return math.sqrt(square)
    return math.hypot(*map(to_float, v))


def as_point(point: Any, what: str = "point") -> Vector:
    """A list, row, column or lone number as a flat array. Fractions, such as "1/3", stay exact."""
    try:
        x = np.asarray(point)
        if x.dtype.kind in "UO":
            x = _from_objects(np.asarray(point, dtype=object))
        elif x.dtype.kind in "iuf":
            x = x.astype(float, copy=False)
        else:
            raise TypeError
    except (TypeError, ValueError, ArithmeticError):
        raise InputError(
            f"The {what} must be a list of real numbers, such as [1, -2], not {point!r:.60}."
        ) from None
    if x.size == 0 or x.size not in (*x.shape, 1):
        raise InputError(f"The {what} must be one row or column of numbers, not shape {x.shape}.")
    return x.reshape(-1)


def _from_objects(array: NDArray[Any]) -> NDArray[Any]:
    """Fractions, if there is one and the other entries are rational too. Otherwise floats."""
    entries = [_read(entry) for entry in array.flat]
    are_rational = all(isinstance(entry, Rational) for entry in entries)
    if are_rational and any(isinstance(entry, Fraction) for entry in entries):
        return fractions(entries).reshape(array.shape)
    return np.array([float(entry) for entry in entries]).reshape(array.shape)


def _read(entry: Any) -> Any:
    """The number that text such as "-1/3" or "0.5" stands for. Anything else is left as it is."""
    if not isinstance(entry, str):
        return entry
    text = entry.replace("−", "-")  # the minus sign of a typeset table
    # Not Fraction for both, since it would work out every digit of "1e999999999".
    return Fraction("/".join(map(str.strip, text.split("/")))) if "/" in text else float(text)


def solve(A: Matrix, b: Vector) -> Vector:
    """The solution of A x = b. Raises LinAlgError if A is singular, or as good as."""
    if is_exact(A):
        return _eliminate(A, b)
    if not np.isfinite(A).all():
        raise FloatingPointError("the matrix of a linear system is not finite")
    # Rows and columns are balanced first, so that a change of units is not taken for singularity.
    scale = np.sqrt(np.abs(A).max(axis=1))
    if not scale.all() or np.linalg.cond(A / np.outer(scale, scale)) * EPSILON * len(b) >= 0.5:
        raise np.linalg.LinAlgError("singular matrix")
    return np.linalg.solve(A, b)


def is_positive_definite(A: Matrix) -> bool:
    """Whether Cholesky's pivots all stand clear of rounding."""
    A = A.astype(float)
    try:
        pivots = np.diag(np.linalg.cholesky(A)) ** 2
    except np.linalg.LinAlgError:
        return False
    return bool((pivots > 100 * len(A) * EPSILON * np.diag(A)).all())


def _eliminate(A: Matrix, b: Vector) -> Vector:
    """Gauss-Jordan elimination. With no rounding, any pivot other than zero will do."""
    rows = np.column_stack([A, b])
    for i in range(len(b)):
        pivots = i + np.flatnonzero(rows[i:, i])
        if not pivots.size:
            raise np.linalg.LinAlgError("singular matrix")
        rows[[i, pivots[0]]] = rows[[pivots[0], i]]
        pivot_row = rows[i] / rows[i, i]
        rows = rows - np.outer(rows[:, i], pivot_row)
        rows[i] = pivot_row
    return rows[:, -1]
