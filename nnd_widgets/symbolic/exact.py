"""Exact numbers and points, and the cheap questions that keep sympy's work within bounds."""

import math
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

import numpy as np
import sympy

from nnd_widgets.errors import InputError
from nnd_widgets.solvers.arithmetic import fraction

KINKED = (sympy.Abs, sympy.sign, sympy.Max, sympy.Min, sympy.Heaviside)
LARGEST_EXACT_EXPONENT = 1000


def exact_number(value: Any, what: str) -> sympy.Expr:
    """A finite real number as sympy holds it. A float means its decimal: 0.1 is 1/10."""
    if isinstance(value, sympy.Expr) and value.is_number and value.is_real:
        return without_floats(value)
    if isinstance(value, Integral):
        return sympy.Integer(int(value))
    if isinstance(value, Fraction):
        return sympy.Rational(value.numerator, value.denominator)
    if isinstance(value, Real | Decimal) and math.isfinite(value):
        return exact_number(fraction(value), what)
    raise InputError(f"{what} must hold finite real numbers, but it holds {value!r}.")


def exact_vector(values: Any, size: int, what: str) -> sympy.ImmutableMatrix:
    """A list, row or column of `size` numbers as an exact column."""
    array = np.array(values, dtype=object)
    if array.size != size or max(array.shape, default=1) != size:
        raise InputError(
            f"{what} must have {size} number{'s' * (size != 1)}, one for each variable, "
            f"but it is {values!r}."
        )
    return sympy.ImmutableMatrix([exact_number(entry, what) for entry in array.flat])


def without_floats(expr: sympy.Expr) -> sympy.Expr:
    """The expression with each float replaced by the decimal that it prints as."""
    floats = expr.atoms(sympy.Float)
    return expr.xreplace({number: exact_number(float(number), "A formula") for number in floats})


def to_floats(matrix: sympy.MatrixBase) -> np.ndarray:
    """A sympy matrix of numbers as an array of the same shape."""
    floats = np.array([float(entry) for entry in matrix.flat()]).reshape(matrix.shape)
    if not np.isfinite(floats).all():
        raise InputError("This needs a number beyond 1e308, the largest float. Try rescaling.")
    return floats


def holds_fractions(matrix: sympy.MatrixBase) -> bool:
    """Whether every entry is a fraction."""
    return all(entry.is_Rational for entry in matrix.flat())


def substitute(expr: sympy.Expr, point: Mapping[sympy.Symbol, sympy.Expr]) -> sympy.Expr:
    """The exact value at a point, but for powers like 12^0.123456789, which sympy never ends."""
    if not expr.args or isinstance(expr, sympy.UnevaluatedExpr):
        return point.get(expr, expr)
    parts = [substitute(part, point) for part in expr.args]
    if expr.is_Pow and parts[1].is_Rational:
        base, exponent = parts
        if max(abs(exponent.p), exponent.q) > LARGEST_EXACT_EXPONENT:
            return without_floats(base.evalf(30) ** exponent.evalf(30))
    return expr.func(*parts)


def obstacle_to_fractions(expr: sympy.Expr) -> str | None:
    """The name of the first thing in the expression that turns fractions into other numbers."""
    for part in sympy.preorder_traversal(expr):
        if part.is_Pow and not part.exp.is_Integer:
            if not part.exp.is_Rational:
                return "a power"
            return "sqrt" if part.exp.q == 2 else "a root"
        if isinstance(part, sympy.UnevaluatedExpr):
            return obstacle_to_fractions(part.args[0]) or "a long constant"
        if isinstance(part, sympy.NumberSymbol):
            return "e" if part is sympy.E else str(part)
        if part.is_Function and not isinstance(part, KINKED):
            return type(part).__name__
    return None


def degree_bound(expr: sympy.Expr) -> float:
    """A polynomial's degree, or more if terms cancel; infinity for any other expression."""
    if not expr.free_symbols:
        return 0
    if expr.is_Symbol:
        return 1
    if expr.is_Add:
        return max(map(degree_bound, expr.args))
    if expr.is_Mul:
        return sum(map(degree_bound, expr.args))
    if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
        return degree_bound(expr.base) * int(expr.exp)
    return math.inf
