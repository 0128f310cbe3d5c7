"""The gradient and Hessian, displayed as the working that a student would write."""

from dataclasses import dataclass

import sympy

from nnd_widgets.symbolic.display import latex, latex_lines, latex_matrix, text, text_vector

# Beyond this many variables the matrix of second-derivative signs is too wide for a page.
MOST_VARIABLES_SPELT_OUT = 3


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
