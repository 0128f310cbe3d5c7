"""The numbers of a problem: reading them, solving with them, and writing them in LaTeX."""

from fractions import Fraction
from typing import Any

import numpy as np
import sympy

from nnd_widgets import symbolic, writing
from nnd_widgets.checking.plain import plain
from nnd_widgets.errors import InputError
from nnd_widgets.solvers import Run, minimize
from nnd_widgets.solvers.arithmetic import Vector
from nnd_widgets.symbolic import Function, display
from nnd_widgets.symbolic.exact import exact_number
from nnd_widgets.symbolic.function.eigen import eigenvalue_signs

ALPHA = sympy.Symbol("alpha")

_MOST_VARIABLES = 16  # so that a Hessian fits in an answer


def require(condition: Any, complaint: str) -> None:
    """Refuse numbers that do not suit the problem."""
    if not condition:
        raise InputError(complaint)


def read_function(function: Any, *, quadratic: bool = False) -> Function:
    """A problem's function, from text, sympy or a Function."""
    try:
        F = function if isinstance(function, Function) else Function(function)
    except InputError as error:
        raise InputError(f"'function' cannot be used. {error}") from None
    require(F.is_quadratic or not quadratic, "'function' must be quadratic for this problem.")
    require(
        len(F.variables) <= _MOST_VARIABLES, f"'function' has over {_MOST_VARIABLES} variables."
    )
    return F


def _fractions(value: Any, name: str) -> list[Fraction]:
    try:
        read = symbolic.read(plain(value), variables=[])
    except InputError as error:
        raise InputError(f"{name!r} cannot be read. {error}") from None
    entries: list[Any] = list(read) if isinstance(read, sympy.MatrixBase) else [read]
    require(all(entry.is_Rational for entry in entries), f"{name!r} must hold plain numbers.")
    return [Fraction(entry.p, entry.q) for entry in entries]


def read_point(value: Any, F: Function, name: str = "start") -> Vector:
    """A point or a direction, in fractions if the function allows them."""
    entries = _fractions(value, name)
    size = len(F.variables)
    require(len(entries) == size, f"{name!r} must have {size} numbers, one for each variable.")
    return np.array(entries, dtype=float if F.inexact else object)


def read_rate(value: Any) -> Fraction:
    """A learning rate."""
    entries = _fractions(value, "rate")
    require(len(entries) == 1 and entries[0] > 0, "'rate' must be one positive number.")
    return entries[0]


def solve(F: Function, x: Vector, method: str, steps: int, **options: Any) -> Run:
    """A few steps of a method, in fractions where that is possible."""
    run = minimize(F, x, method, steps=steps, tol=0, exact=not F.inexact, **options)
    require(run.status != "not_finite", f"'start' does not suit this function. {run.message}")
    require(run.gradients[0].any(), "'start' is a stationary point, so there is no step to take.")
    return run


def first_gradient(F: Function, x: Vector) -> Vector:
    """The gradient at a start, which is refused if no method could leave it."""
    return solve(F, x, "steepest_descent", 0, rate=1).gradients[0]


def without_noise(numbers: Any) -> Any:
    """Hand-sized numbers, with any that should be zero exactly so. Fractions have no noise."""
    return numbers if np.asarray(numbers).dtype == object else np.round(numbers, 12) + 0.0


def exact(values: Any) -> sympy.ImmutableMatrix:
    """A vector or a matrix in sympy."""
    rows = [[exact_number(entry, "A matrix") for entry in np.atleast_1d(row)] for row in values]
    return sympy.ImmutableMatrix(rows)


def on_line(F: Function, x: Vector, p: Vector) -> sympy.Expr:
    """F(x + αp), as a formula in `ALPHA`."""
    line = exact(x) + ALPHA * exact(p)
    return F.expr.xreplace(dict(zip(F.symbols, line, strict=True)))


def curvature_signs(F: Function, x: Vector) -> list[int]:
    """The signs of the Hessian's eigenvalues at a point, in ascending order."""
    return eigenvalue_signs(exact(F.hessian(x)))


def has_minimum(F: Function) -> bool:
    """Whether a quadratic has a minimum, strong or weak."""
    return any(point.kind.endswith("minimum") for point in F.stationary_points())


def tex(value: Any) -> str:
    """A formula, a number, a column or a matrix in LaTeX."""
    if isinstance(value, sympy.MatrixBase):
        return display.latex_matrix([tex(entry) for entry in row] for row in value.tolist())
    if isinstance(value, sympy.Expr):
        return display.latex(value)
    return writing.latex(value, writing.size(value))


def pair(x: Any) -> str:
    """A point on one line of LaTeX, in decimals when they are short."""
    entries = [float(entry) if float(entry) == round(float(entry), 3) else entry for entry in x]
    return rf"\left({', '.join(tex(entry) for entry in entries)}\right)"


def equation(F: Function) -> str:
    """The function's definition, in LaTeX."""
    usual = F.variables == tuple(f"x{i + 1}" for i in range(len(F.variables)))
    arguments = r"\mathbf x" if usual else ", ".join(tex(symbol) for symbol in F.symbols)
    return f"F({arguments}) = {tex(F.expr)}"


def matrix_equation(F: Function) -> str:
    """A quadratic's definition in terms of its matrix, in LaTeX."""
    text = rf"F(\mathbf x) = \tfrac12 \mathbf x^T {tex(F.A)} \mathbf x"
    if not F.d.is_zero_matrix:
        text += rf" + {tex(F.d.T)} \mathbf x"
    return text if F.c == 0 else f"{text} {'+' if F.c > 0 else '-'} {tex(abs(F.c))}"


def working(run: Run, k: int = 0) -> str:
    """One step with its numbers put in, as a block of Markdown."""
    return f"\n\n$${run.working(k).latex}$$"
