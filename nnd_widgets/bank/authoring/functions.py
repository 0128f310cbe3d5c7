"""The functions that an author's formulas may use, besides those that students have."""

from collections.abc import Callable, Sequence
from functools import partial
from inspect import signature
from typing import Any

import numpy as np
import sympy

from nnd_widgets.errors import InputError
from nnd_widgets.symbolic.derivation import differentiate
from nnd_widgets.symbolic.deriving import MatrixDerivation
from nnd_widgets.symbolic.exact import exact_number, substitute
from nnd_widgets.symbolic.matrices import Node, Shapes
from nnd_widgets.symbolic.reading import Formula, read

Symbols = Sequence[sympy.Symbol]


def functions(
    variables: Sequence[str], shapes: Shapes | None = None
) -> dict[str, Callable[..., Formula]]:
    """The functions by name, for a question with these variables and shapes."""
    symbols = [sympy.Symbol(name) for name in variables]
    table: dict[str, Callable[..., Formula]] = {
        "eig": eig,
        "max": partial(_extreme, "max"),
        "min": partial(_extreme, "min"),
        "entry": entry,
        "gradient": partial(gradient, symbols),
        "hessian": partial(hessian, symbols),
        "at": partial(at, symbols),
    }
    return {name: partial(_call, name, function, shapes or {}) for name, function in table.items()}


def _call(
    name: str, function: Callable[..., Formula], shapes: Shapes, *arguments: Formula
) -> Formula:
    try:
        signature(function).bind(*arguments)
    except TypeError:
        wanted = ", ".join(signature(function).parameters)
        raise InputError(f"Write it as {name}({wanted}).") from None
    if any(isinstance(argument, Node) for argument in arguments):
        if name not in ("gradient", "hessian") or "x" not in shapes:
            raise InputError(
                f"With letters from shapes, {name} is not known. Write the result out."
            )
        return getattr(MatrixDerivation(arguments[0], shapes, "x", None), name)
    try:
        return function(*arguments)
    except sympy.matrices.exceptions.MatrixError as error:
        raise InputError(str(error)) from None


def eig(A: Formula) -> Formula:
    """The eigenvalues, in ascending order. They are exact for 2 × 2, and wherever they are whole.

    >>> list(eig(sympy.Matrix([[10, -6], [-6, 10]])))
    [4, 16]
    """
    A = _matrix(A)
    if not A.is_square or A.free_symbols:
        raise InputError("eig needs a square matrix of numbers.")
    values = np.sort(np.linalg.eigvals(np.array(A, dtype=float)))
    if all(number.is_Rational for number in A):
        exact = A.charpoly().real_roots()
        if len(exact) == A.rows:
            return sympy.Matrix([_without_root_objects(root) for root in exact])
    elif not values.imag.any():
        return sympy.Matrix([exact_number(float(value), "eig") for value in values.real])
    raise InputError("The eigenvalues are not all real.")


def _without_root_objects(root: sympy.Expr) -> sympy.Expr:
    return sympy.Rational(str(root.evalf(17))) if root.has(sympy.CRootOf) else root


def _extreme(name: str, *values: Formula) -> Formula:
    entries = [number for value in values for number in _matrix(value)]
    if all(number.is_number for number in entries):
        return (max if name == "max" else min)(entries, key=float)
    return read((sympy.Max if name == "max" else sympy.Min)(*entries))


def entry(A: Formula, row: Formula, column: Any = None) -> Formula:
    """An entry, counted from 1. Of a matrix with no column given, the whole row, as a vector."""
    A = _matrix(A)
    A = A.T if A.rows == 1 and column is None else A
    for index, size in ((row, A.rows), (1 if column is None else column, A.cols)):
        if index not in range(1, size + 1):
            raise InputError(f"The place must be a whole number from 1 to {size}.")
    return _plain(A[row - 1, :].T) if column is None else A[row - 1, column - 1]


def gradient(symbols: Symbols, F: Formula) -> Formula:
    """The gradient by the question's variables. Of a vector, the Jacobian."""
    _need(symbols)
    rows = sympy.Matrix([[differentiate(f, x) for x in symbols] for f in _matrix(F)])
    return _plain(rows.T if rows.rows == 1 else rows)


def hessian(symbols: Symbols, F: Formula) -> Formula:
    """The Hessian by the question's variables."""
    if len(_matrix(F)) > 1:
        raise InputError("hessian needs one formula, rather than a vector or a matrix.")
    return gradient(symbols, gradient(symbols, F))


def at(symbols: Symbols, formula: Formula, point: Formula) -> Formula:
    """The formula with the point's entries in place of the question's variables."""
    _need(symbols)
    if len(_matrix(point)) != len(symbols):
        raise InputError(
            f"The point must have an entry for each of the {len(symbols)} variables, "
            f"but it has {len(_matrix(point))}."
        )
    place = dict(zip(symbols, _matrix(point), strict=True))
    value = _matrix(formula).applyfunc(lambda f: substitute(f, place))
    if value.has(sympy.zoo, sympy.nan, sympy.oo, sympy.I):
        raise InputError("The formula has no finite real value at this point.")
    return _plain(value)


def _need(symbols: Symbols) -> None:
    if not symbols:
        raise InputError('This needs the question\'s variables, as in variables = ["x1", "x2"].')


def _matrix(value: Formula) -> sympy.Matrix:
    return sympy.Matrix(value if isinstance(value, sympy.MatrixBase) else [value])


def _plain(matrix: sympy.Matrix) -> Formula:
    return matrix[0] if matrix.shape == (1, 1) else matrix
