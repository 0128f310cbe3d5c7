"""Answers and formulas, written out for a student to read."""

from decimal import Decimal
from fractions import Fraction
from itertools import islice
from numbers import Rational
from typing import Any

import numpy as np
import sympy

from nnd_widgets import writing
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.symbolic import display
from nnd_widgets.symbolic.comparing import arrays, entries
from nnd_widgets.symbolic.comparing.sampling import Point
from nnd_widgets.symbolic.matrices import Node

_LARGEST_TYPESET = 120


def as_text(values: Floats) -> str:
    """Numbers to six digits, in Python's brackets."""
    return writing.nested(values, lambda value: writing.plain(value, digits=6))


def as_source(value: Any, digits: int = 6) -> str:
    """Python for a model answer: short fractions as they are, the rest in decimals."""
    if np.ndim(value) > 0:
        return f"[{', '.join(as_source(entry, digits) for entry in value)}]"
    if isinstance(value, Rational) and int(value.denominator) < 10_000:
        return str(Fraction(int(value.numerator), int(value.denominator))).replace("/", " / ")
    return f"{float(value) + 0.0:.{digits}g}"


def point_text(point: Point) -> str:
    """A point with the name of each coordinate: x1 = 1, x2 = 0.5."""
    has_arrays = any(isinstance(value, list) for value in point.values())
    write = arrays.as_text if has_arrays else lambda value: f"{float(value):.12g}"
    return ", ".join(f"{name} = {write(value)}" for name, value in point.items())


def shown(formula: sympy.Expr | sympy.MatrixBase) -> tuple[str, str]:
    """A formula, vector or matrix as text and as LaTeX. A very long one has no LaTeX."""
    if isinstance(formula, Node):
        return str(formula), formula.latex if len(formula.parts) <= 2 * _LARGEST_TYPESET else ""
    if is_larger(formula, _LARGEST_TYPESET):
        rows = formula.tolist() if isinstance(formula, sympy.MatrixBase) else formula
        # Putting terms in order would take longer than marking them did.
        return sympy.sstr(rows, order="none").replace("**", "^"), ""
    if not isinstance(formula, sympy.MatrixBase):
        formula = _with_decimals(formula)
        return display.text(formula), display.latex(formula)
    rows = [[_with_decimals(entry) for entry in row] for row in formula.tolist()]
    latex = display.latex_matrix(map(display.latex, row) for row in rows)
    if formula.cols == 1:
        return display.text_vector(row[0] for row in rows), latex
    return f"[{', '.join(map(display.text_vector, rows))}]", latex


def is_larger(formula: sympy.Expr | sympy.MatrixBase, size: int) -> bool:
    """Whether an entry has more than so many parts."""
    walks = map(sympy.preorder_traversal, entries(formula))
    return any(len(list(islice(walk, size + 1))) > size for walk in walks)


def _with_decimals(expr: sympy.Expr) -> sympy.Expr:
    """The formula with 2.718 where it has 1359/500, as it was probably typed."""
    if expr.is_Rational and expr.q >= 10 and expr.q % 5 == 0 and 10**12 % expr.q == 0:
        decimal = Decimal(expr.p) / expr.q
        return sympy.Float(str(decimal), len(decimal.as_tuple().digits))
    if isinstance(expr, sympy.UnevaluatedExpr):
        return expr
    parts = tuple(map(_with_decimals, expr.args))
    return expr if parts == expr.args else expr.func(*parts, evaluate=False)
