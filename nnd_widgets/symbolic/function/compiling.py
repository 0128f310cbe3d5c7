"""Turn sympy formulas into Python functions of floats, of fractions or of long floats."""

import contextlib
import functools
import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np
import sympy
from sympy.printing.numpy import NumPyPrinter
from sympy.printing.pycode import MpmathPrinter, PythonCodePrinter

from nnd_widgets.errors import InputError
from nnd_widgets.symbolic import intervals
from nnd_widgets.symbolic.exact import obstacle_to_fractions
from nnd_widgets.symbolic.function.wide import Wide

# Python's compiler recurses once for each + in a sum.
LONGEST_SUM = 200

NAMESPACE = {
    "math": math,
    "numpy": np,
    "mpmath": mpmath,
    "functools": functools,
    "Fraction": Fraction,
    "erf": np.vectorize(math.erf, otypes=[float]),
}

# Beyond what can be typed, a sympy expression may bring the functions of the last line.
COMPUTABLE: tuple[Any, ...] = (
    *(sympy.Symbol, sympy.Rational, sympy.NumberSymbol, sympy.UnevaluatedExpr),
    *(sympy.Add, sympy.Mul, sympy.Pow, *intervals.FUNCTIONS),
    *(sympy.erf, sympy.atan2, sympy.Max, sympy.Min, sympy.Heaviside),
)


class _Printer(PythonCodePrinter):
    """Prints each variable as `x0`, `x1`, ..., so that no name of the user's becomes code."""

    def __init__(self, symbols: Sequence[sympy.Symbol]) -> None:
        super().__init__({"order": "none", "inline": True})
        self.names = {symbol: f"x{index}" for index, symbol in enumerate(symbols)}

    def _print_Symbol(self, symbol: sympy.Symbol) -> str:
        return self.names[symbol]

    def _print_UnevaluatedExpr(self, expr: sympy.Expr) -> str:
        return f"({self._print(expr.args[0])})"

    def _handle_UnevaluatedExpr(self, expr: sympy.Expr) -> sympy.Expr:
        return expr

    def _print_Add(self, expr: sympy.Add, order: str | None = None) -> str:
        if len(expr.args) <= LONGEST_SUM:
            return super()._print_Add(expr, order)
        return f"sum([{', '.join(map(self._print, expr.args))}])"


class _InFloats(_Printer):
    def _print_Rational(self, number: sympy.Rational) -> str:
        # A float, because numpy has no functions of integers beyond 64 bits.
        value = float(number)
        return repr(value) if math.isfinite(value) else f"({np.sign(value)} * numpy.inf)"

    _print_Integer = _print_Half = _print_Rational


class _PointPrinter(_InFloats):
    """For Python's own floats, which raise where numpy's give infinity or NaN."""

    def doprint(self, expr: sympy.Expr) -> str:
        return f"{super().doprint(expr)} + 0.0"  # never -0.0

    def _print_Pow(self, expr: sympy.Pow, rational: bool = False) -> str:
        if expr.exp.is_Integer or abs(expr.exp) == sympy.S.Half:
            return super()._print_Pow(expr, rational)
        return f"math.pow({self._print(expr.base)}, {self._print(expr.exp)})"  # never complex


class _FloatPrinter(_InFloats, NumPyPrinter):
    def _print_erf(self, expr: sympy.erf) -> str:
        return f"erf({self._print(expr.args[0])})"


class _FractionPrinter(_Printer):
    def _print_Rational(self, number: sympy.Rational) -> str:
        return f"Fraction({number.p}, {number.q})"

    _print_Half = _print_Rational

    def _print_sign(self, expr: sympy.sign) -> str:
        return f"Fraction(numpy.sign({self._print(expr.args[0])}))"


class _PrecisePrinter(_Printer, MpmathPrinter):
    pass


class Compiled:
    """An array of formulas, compiled for each kind of number when that kind is first met."""

    def __init__(
        self, entries: Sequence[sympy.Expr], symbols: Sequence[sympy.Symbol], shape: tuple[int, ...]
    ) -> None:
        self._symbols = symbols
        self._entries = list(entries)
        self._shape = shape

    def __call__(self, x: np.ndarray) -> Any:
        """The values at one point: fractions if it holds fractions and the formulas allow."""
        if x.dtype == object and self._keeps_fractions:
            try:
                entries = [Fraction(entry) for entry in self._of_fractions(*map(Fraction, x))]
            except ZeroDivisionError:
                entries = [math.nan] * len(self._entries)  # type: ignore[list-item]
            return np.array(entries, dtype=object).reshape(self._shape)[()]
        # Adding zero turns -0.0 into 0.0.
        return np.array(self._in_floats(x.astype(float)), dtype=float).reshape(self._shape) + 0.0

    def on_grid(self, points: np.ndarray) -> np.ndarray:
        """The values at points of shape (..., n), with NaN where they are undefined."""
        values = np.empty((*points.shape[:-1], len(self._entries)))
        for index, entry in enumerate(self._in_floats(np.moveaxis(points, -1, 0))):
            values[..., index] = entry
        values[np.isinf(values)] = np.nan
        return values.reshape(points.shape[:-1] + self._shape)

    def precisely(self, x: Sequence[mpmath.mpf]) -> mpmath.matrix:
        """The values at one point in mpmath's working precision."""
        entries = np.array(self._of_long_floats(*x), dtype=object)
        return mpmath.matrix(entries.reshape(self._shape or (1,)).tolist())

    @np.errstate(all="ignore")
    def _in_floats(self, x: np.ndarray) -> list:
        """The entries. If an exponential on the way is too large or small, in wide numbers."""
        if not self._has_exponentials:
            return self._of_floats(*x)
        with contextlib.suppress(FloatingPointError), np.errstate(over="raise"):
            entries = self._of_floats(*x)
            if np.isfinite(sum(entries)).all():
                return entries
        return [np.asarray(entry) for entry in self._of_floats(*map(Wide, x))]

    @functools.cached_property
    def _has_exponentials(self) -> bool:
        return any(entry.has(sympy.exp, sympy.cosh, sympy.sinh) for entry in self._entries)

    @functools.cached_property
    def _keeps_fractions(self) -> bool:
        return not any(map(obstacle_to_fractions, self._entries))

    @functools.cached_property
    def of_point(self) -> Callable[..., list]:
        """The quick way for one point, given as separate floats. Where it fails, use the other."""
        return self._compile(_PointPrinter)

    @functools.cached_property
    def _of_floats(self) -> Callable[..., list]:
        return self._compile(_FloatPrinter)

    @functools.cached_property
    def _of_fractions(self) -> Callable[..., list]:
        return self._compile(_FractionPrinter)

    @functools.cached_property
    def _of_long_floats(self) -> Callable[..., list]:
        return self._compile(_PrecisePrinter)

    def _compile(self, printer: type[_Printer]) -> Callable[..., list]:
        writer = printer(self._symbols)
        return sympy.lambdify(
            [sympy.Symbol(name) for name in writer.names.values()],
            self._entries,
            modules=[NAMESPACE],
            printer=writer,
            use_imps=False,
            docstring_limit=0,
        )


def require_computable(expr: sympy.Expr) -> None:
    """Refuse an expression that is not built from real numbers and elementary functions."""
    for part in sympy.preorder_traversal(expr):
        if not isinstance(part, COMPUTABLE):
            raise InputError(
                f"A Function cannot hold {part}: it is built from finite real numbers, powers and "
                "functions such as exp, log and sin. For anything else, use nnd.Objective."
            )
        if part.is_Pow and part.is_number and part.is_real is False:
            raise InputError(f"A Function cannot hold {part}, which is not a real number.")
