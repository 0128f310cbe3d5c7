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
    # sympy takes |u| for a complex modulus unless it can prove u real, which for log(x) it cannot.
    kinks = term.atoms(sympy.Abs, sympy.sign, sympy.Heaviside)
    stand_ins = {kink: sympy.Dummy(real=True) for kink in sympy.ordered(kinks)}
    smooth = term.xreplace(stand_ins)
    derivative = smooth.diff(symbol)
    for kink, stand_in in stand_ins.items():
        if isinstance(kink, sympy.Abs):
            (inside,) = kink.args
            derivative += smooth.diff(stand_in) * sympy.sign(inside) * differentiate(inside, symbol)
    return derivative.xreplace({stand_in: kink for kink, stand_in in stand_ins.items()})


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
        rows = ", ".join(map(text_vector, self.hessian.tolist()))
        return f"F = {text(self.expr)}\ngradient = {text_vector(self.gradient)}\nhessian = [{rows}]"

    def _repr_latex_(self) -> str:
        partials = [rf"\partial {latex(symbol)}" for symbol in self.symbols]
        first = [[rf"\dfrac{{\partial F}}{{{partial}}}"] for partial in partials]
        second = [[_second_derivative(row, column) for column in partials] for row in partials]
        return latex_lines(
            [
                f"F &= {latex(self.expr)}",
                rf"\nabla F &= {_working(first, self.gradient)}",
                rf"\nabla^2 F &= {_working(second, self.hessian)}",
            ]
        )


def _second_derivative(row: str, column: str) -> str:
    below = f"{{{row}}}^2" if row == column else rf"{row} \, {column}"
    return rf"\dfrac{{\partial^2 F}}{{{below}}}"


def _working(signs: list[list[str]], result: sympy.ImmutableMatrix) -> str:
    answer = latex_matrix(map(latex, row) for row in result.tolist())
    if len(signs) > MOST_VARIABLES_SPELT_OUT:
        return answer
    return f"{latex_matrix(signs)} = {answer}"
