"""The gradient and Hessian of a formula, and the working that shows them."""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy

from nnd_widgets.symbolic.display import latex, latex_lines, latex_matrix, text, text_vector

# Beyond this many variables the matrix of second-derivative signs is too wide for a page.
MOST_VARIABLES_SPELT_OUT = 3


def differentiate(expr: sympy.Expr, symbol: sympy.Symbol) -> sympy.Expr:
    """The derivative along the real line. A kink, as in |x|, adds no curvature."""
    terms = [term for term in sympy.Add.make_args(expr) if symbol in term.free_symbols]
    return sympy.Add(*[_differentiate_term(term, symbol) for term in terms])


def _differentiate_term(term: sympy.Expr, symbol: sympy.Symbol) -> sympy.Expr:
    # The chain rule is applied here, with a stand-in for each call, because sympy would ask whether
    # the call is real or zero: it cannot tell for |log(x)|, and takes hours for tanh((x + y)^100).
    stand_ins = {call: sympy.Dummy() for call in _outermost_calls(term)}
    outer = term.xreplace(stand_ins)
    derivative = outer.diff(symbol)
    for call, stand_in in stand_ins.items():
        if symbol in call.free_symbols and not isinstance(call, sympy.sign | sympy.Heaviside):
            for index, inner in enumerate(call.args, start=1):
                slope = sympy.Mul(_slope(call, index), differentiate(inner, symbol))
                derivative += outer.diff(stand_in) * slope
    return derivative.xreplace({stand_in: call for call, stand_in in stand_ins.items()})


def _outermost_calls(expr: sympy.Expr) -> list[sympy.Function]:
    if isinstance(expr, sympy.Function):
        return [expr]
    return [call for part in expr.args for call in _outermost_calls(part)]


def _slope(call: sympy.Function, index: int) -> sympy.Expr:
    if isinstance(call, sympy.Abs):
        return sympy.sign(*call.args, evaluate=False)
    return call.fdiff(index)


def gradient_of(expr: sympy.Expr, symbols: Sequence[sympy.Symbol]) -> sympy.ImmutableMatrix:
    """The column of first derivatives."""
    return sympy.ImmutableMatrix([differentiate(expr, symbol) for symbol in symbols])


def hessian_of(
    gradient: sympy.ImmutableMatrix, symbols: Sequence[sympy.Symbol]
) -> sympy.ImmutableMatrix:
    """The symmetric matrix of second derivatives."""
    size = len(symbols)
    rows = [[sympy.S.Zero] * size for _ in symbols]
    for i in range(size):
        for j in range(i, size):
            rows[i][j] = rows[j][i] = differentiate(gradient[i], symbols[j])
    return sympy.ImmutableMatrix(rows)


@dataclass(frozen=True, repr=False)
class Derivation:
    """A function's `gradient` (n × 1) and `hessian` (n × n) in sympy. It displays as working.

    >>> import nnd_widgets as nnd
    >>> nnd.Function("x1^2 x2").derive()
    F = x1^2*x2
    gradient = [2*x1*x2, x1^2]
    hessian = [[2*x2, 2*x1], [2*x1, 0]]
    """

    expr: sympy.Expr
    symbols: tuple[sympy.Symbol, ...]
    gradient: sympy.ImmutableMatrix
    hessian: sympy.ImmutableMatrix

    def __repr__(self) -> str:
        rows = ", ".join(text_vector(row, self.symbols) for row in self.hessian.tolist())
        return (
            f"F = {text(self.expr, self.symbols)}\n"
            f"gradient = {text_vector(self.gradient, self.symbols)}\n"
            f"hessian = [{rows}]"
        )

    def _repr_latex_(self) -> str:
        partials = [rf"\partial {latex(symbol)}" for symbol in self.symbols]
        first = [[rf"\dfrac{{\partial F}}{{{partial}}}"] for partial in partials]
        second = [[_second_derivative(row, column) for column in partials] for row in partials]
        return latex_lines(
            [
                f"F &= {latex(self.expr, self.symbols)}",
                rf"\nabla F &= {self._working(first, self.gradient)}",
                rf"\nabla^2 F &= {self._working(second, self.hessian)}",
            ]
        )

    def _working(self, signs: list[list[str]], result: sympy.ImmutableMatrix) -> str:
        rows = [[latex(entry, self.symbols) for entry in row] for row in result.tolist()]
        if len(rows) > MOST_VARIABLES_SPELT_OUT:
            return latex_matrix(rows)
        return f"{latex_matrix(signs)} = {latex_matrix(rows)}"


def _second_derivative(row: str, column: str) -> str:
    below = f"{row}^2" if row == column and "^" not in row else rf"{row} \, {column}"
    return rf"\dfrac{{\partial^2 F}}{{{below}}}"
