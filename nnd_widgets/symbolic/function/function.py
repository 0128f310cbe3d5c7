"""`Function`: a formula that can be evaluated, differentiated, expanded and minimised."""

import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
import sympy

from nnd_widgets.errors import InputError
from nnd_widgets.solvers import Objective
from nnd_widgets.symbolic import display
from nnd_widgets.symbolic.exact import (
    exact_vector,
    obstacle_to_fractions,
    to_floats,
    without_floats,
)
from nnd_widgets.symbolic.function.compiling import require_computable
from nnd_widgets.symbolic.function.eigen import Eigen, eigen_of
from nnd_widgets.symbolic.function.quadratic import Quadratic, has_degree_two
from nnd_widgets.symbolic.function.stationary import of_quadratic, of_surface
from nnd_widgets.symbolic.function.stationary.points import StationaryPoints
from nnd_widgets.symbolic.function.surface import Surface
from nnd_widgets.symbolic.function.taylor import derivative_at, taylor_polynomial
from nnd_widgets.symbolic.function.vector_form import written_out
from nnd_widgets.symbolic.function.working import Derivation
from nnd_widgets.symbolic.reading import read
from nnd_widgets.symbolic.reading.names import variable_names
from nnd_widgets.symbolic.reading.scope import Values


class Function(Objective):
    """A function given by a formula, as text or in sympy. Its derivatives are exact.

    The variables are those in the formula, in natural order (x2 before x10), unless they are given.

    >>> F = Function("5x1^2 - 6x1x2 + 5x2^2 + 4x1 + 4x2")
    >>> F.variables
    ('x1', 'x2')
    >>> F.gradient([0, -2])
    array([ 16., -16.])

    `values` are put in for their names. Beside matrices, x is the vector of x1, x2, ...

    >>> F = Function("(1/2)x^T A x + d^T x", values={"A": [[6, -2], [-2, 6]], "d": [-1, -1]})
    >>> F.expr
    3*x1**2 - 2*x1*x2 - x1 + 3*x2**2 - x2
    """

    def __init__(
        self,
        formula: str | sympy.Expr,
        variables: Iterable[Any] | None = None,
        *,
        values: Values | None = None,
    ) -> None:
        if isinstance(variables, set | frozenset):
            variables = sorted(variables, key=_natural_order)
        names = variable_names(variables)
        if isinstance(formula, Function):
            formula, names = formula.expr, names or formula.variables
        if values is not None:
            formula, names = written_out(formula, names, values)
        self.expr: sympy.Expr = _expression(formula, names)
        self.variables = _variables(self.expr, names)
        self.symbols = tuple(map(sympy.Symbol, self.variables))
        self._typed = formula.strip() if isinstance(formula, str) else None
        self._surface = surface = Surface(self.expr, self.symbols)
        # The lambdas put off each derivative until it is first asked for.
        super().__init__(
            lambda x: surface.value(x), lambda x: surface.gradient(x), lambda x: surface.hessian(x)
        )
        for name in ("value", "gradient"):
            self.sources[name] = surface.hastened(name, self.sources[name])
        self.size = len(self.variables)
        self.is_quadratic = has_degree_two(self.expr, self.symbols)
        self.inexact = obstacle_to_fractions(self.expr)

    @classmethod
    def quadratic(cls, A: Any, d: Any = None, c: Any = 0) -> "Function":
        """The function ½xᵀAx + dᵀx + c of x1, x2, ...

        >>> Function.quadratic([[10, 2], [2, 4]], d=[-2, -1], c=0.25)
        F(x1, x2) = 5*x1^2 + 2*x1*x2 + 2*x2^2 - 2*x1 - x2 + 1/4
        """
        form = Quadratic.of(A, d, c)
        symbols = sympy.symbols(f"x1:{form.A.rows + 1}")
        function = cls(form.expression(symbols), symbols)
        # With many variables, the matrices are far quicker than the formula written out.
        function._quadratic, function._surface.hessian_formula = form, form.A
        Objective.__init__(function, form.value, form.gradient, form.hessian)
        return function

    @cached_property
    def text(self) -> str:
        """The formula as typed, or as it could have been.

        >>> Function(sympy.Symbol("w") ** 2 / 2).text
        'w^2/2'
        """
        if self._typed:
            # A variable that cancels, as in x + 0y, is in the typed text but not in `variables`.
            with suppress(InputError):
                read(self._typed, self.variables)
                return self._typed
        return display.text(self.expr, self.symbols)

    @property
    def A(self) -> sympy.ImmutableMatrix:
        """A quadratic's Hessian, exactly.

        >>> Function("x1^2 + x1x2 - 3x2 + 0.5").A.tolist()
        [[2, 1], [1, 0]]
        """
        return self._form("the matrix A").A

    @property
    def d(self) -> sympy.ImmutableMatrix:
        """A quadratic's gradient at the origin, as an exact column.

        >>> Function("x1^2 + x1x2 - 3x2 + 0.5").d.T
        Matrix([[0, -3]])
        """
        return self._form("the vector d").d

    @property
    def c(self) -> sympy.Expr:
        """A quadratic's value at the origin, exactly.

        >>> Function("x1^2 + x1x2 - 3x2 + 0.5").c
        1/2
        """
        return self._form("the constant c").c

    def derive(self) -> Derivation:
        """The gradient and Hessian as formulas. In a notebook, they display as working.

        >>> Function("x1^2 + 25x2^2").derive().gradient.T
        Matrix([[2*x1, 50*x2]])
        """
        return Derivation(
            self.expr, self.symbols, self._surface.gradient_formula, self._surface.hessian_formula
        )

    def taylor(self, at: Any, order: int = 2) -> "Function":
        """The Taylor polynomial about a point, multiplied out.

        >>> Function("exp(x1) x2").taylor([0, 1], order=2)
        F(x1, x2) = x1^2/2 + x1*x2 + x2
        """
        return Function(taylor_polynomial(self.expr, self._point(at), order), self.variables)

    def eigen(self, at: Any = None) -> Eigen:
        """The Hessian's eigenvalues and eigenvectors at a point. A quadratic needs no point.

        >>> Function("x1^2 + x1x2 + x2^2").eigen()
        λ1 = 1, z1 = [1, -1]
        λ2 = 3, z2 = [1, 1]
        """
        if at is None and not self.is_quadratic:
            raise InputError(
                "This function is not quadratic, so its Hessian changes from point to point. "
                f"Say where, as in F.eigen(at={[1] * len(self.symbols)})."
            )
        if at is None:
            return eigen_of(self.A)
        point = self._point(at)
        return eigen_of(
            self._surface.hessian_formula.applyfunc(lambda entry: derivative_at(entry, point))
        )

    def stationary_points(self) -> StationaryPoints:
        """The points where the gradient is zero, each with its kind.

        >>> Function("x^3 - 3x").stationary_points()
        x = [-1], F = 2: strong maximum
        x = [1], F = -2: strong minimum
        """
        return StationaryPoints(self._stationary_points, self._stationary_points.note)

    def max_stable_rate(self, start: Any = None) -> float:
        """The rate below which steepest descent converges on this quadratic.

        Without `start` it holds for every start. From a start that lies along an eigenvector it
        may be larger, and from the minimum itself it is infinite.

        >>> F = Function("x1^2 + 25x2^2")
        >>> F.max_stable_rate(), F.max_stable_rate(start=[0.5, 0])
        (0.04, 1.0)
        """
        form = self._form("one largest stable rate")
        if start is None:
            return form.max_stable_rate(None)
        return form.max_stable_rate(exact_vector(start, len(self.symbols), "The start"))

    def on_grid(self, points: Any) -> np.ndarray:
        """The values at points of shape (..., n), with NaN where the function is undefined.

        >>> Function("sqrt(x)").on_grid([[4], [-1]])
        array([ 2., nan])
        """
        try:
            points = np.asarray(points, dtype=float)
        except (TypeError, ValueError):
            raise InputError("The points must be an array of numbers.") from None
        if points.shape[-1:] != (self.size,):
            raise InputError(
                f"The points must have the shape (..., {self.size}), not {points.shape}."
            )
        return self._surface.value.on_grid(points)

    def denominators(self, x: np.ndarray) -> np.ndarray:
        """What the formula divides by at x, so that a line search does not leap a pole.

        >>> Function("x + 1/(x - 2)").denominators(np.array([5.0]))
        array([3.])
        """
        compiled = self._surface.denominators
        return compiled(x) if compiled else x[:0]

    def __repr__(self) -> str:
        return f"F({', '.join(self.variables)}) = {display.text(self.expr, self.symbols)}"

    def __copy__(self) -> "Function":
        # Every run copies its function, and `copy` would otherwise analyse the formula again.
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def __reduce__(self) -> tuple[type, tuple, dict]:
        # Compiled code cannot be pickled, and is quick to make again.
        return type(self), (self.expr, self.variables), {"_typed": self._typed}

    def _repr_latex_(self) -> str:
        arguments = ", ".join(map(display.latex, self.symbols))
        return rf"$\displaystyle F({arguments}) = {display.latex(self.expr, self.symbols)}$"

    @cached_property
    def _stationary_points(self) -> StationaryPoints:
        return of_quadratic(self._quadratic) if self.is_quadratic else of_surface(self._surface)

    @cached_property
    def _quadratic(self) -> Quadratic:
        origin = dict.fromkeys(self.symbols, sympy.S.Zero)
        parts = (self._surface.hessian_formula, self._surface.gradient_formula, self.expr)
        return Quadratic(*[part.xreplace(origin) for part in parts])

    def _form(self, wanted: str) -> Quadratic:
        if not self.is_quadratic:
            raise InputError(
                f"Only a quadratic has {wanted}, and this function is not one. "
                "F.taylor(point) is the quadratic that matches it near a point."
            )
        return self._quadratic

    def _point(self, at: Any) -> dict[sympy.Symbol, sympy.Expr]:
        """A point where the function is defined, as the exact value of each variable."""
        x = exact_vector(at, len(self.symbols), "The point")
        if not np.isfinite(self._surface.value(to_floats(x)[:, 0])):
            where = display.text_vector(map(float, x))
            raise InputError(f"The function has no finite value at {where}. Try another point.")
        return dict(zip(self.symbols, x, strict=True))


def _expression(formula: Any, names: tuple[str, ...] | None) -> sympy.Expr:
    """The formula as one expression in plain symbols and exact numbers."""
    if isinstance(formula, str):
        formula = read(formula, names)
    elif isinstance(formula, sympy.Poly):
        formula = formula.as_expr()
    if isinstance(formula, sympy.MatrixBase):
        if formula.shape != (1, 1):
            raise InputError(
                f"A function to minimise has one value, but this is a {formula.rows} × "
                f"{formula.cols} matrix. Type one formula, such as x1^2 + 25x2^2."
            )
        formula = formula[0]
    if not isinstance(formula, sympy.Expr):
        raise InputError(
            f"A Function is made from text or a sympy expression, not {type(formula).__name__}. "
            "Try Function('x1^2 + 25x2^2'), or nnd.Objective for Python code."
        )
    expr = without_floats(formula)
    require_computable(expr)
    plain = {symbol: sympy.Symbol(symbol.name.removeprefix("\\")) for symbol in expr.free_symbols}
    return expr.xreplace({old: new for old, new in plain.items() if old != new})


def _variables(expr: sympy.Expr, names: tuple[str, ...] | None) -> tuple[str, ...]:
    found = sorted((symbol.name for symbol in expr.free_symbols), key=_natural_order)
    if not names and not found:
        raise InputError(
            f"The formula is the constant {display.text(expr)}, so there is nothing to vary. "
            "Use a variable such as x1, or name the variables."
        )
    if names is not None and (unlisted := [name for name in found if name not in names]):
        raise InputError(
            f"The formula uses {', '.join(unlisted)}, but the variables are {', '.join(names)}. "
            "List every variable, or put in a number for it."
        )
    return names or variable_names(found) or ()


def _natural_order(name: object) -> list[Any]:
    return [int(part) if part.isdecimal() else part for part in re.split(r"(\d+)", str(name))]
