"""Numbers, points and matrices as text and as LaTeX, the same on every machine."""

from collections.abc import Iterable, Sequence
from typing import Any

import sympy
from sympy.printing.str import StrPrinter

from nnd_widgets.solvers import figures

LONGEST_NEAT_NUMBER = 24


class _TextPrinter(StrPrinter):
    def _print_UnevaluatedExpr(self, expr: sympy.Expr) -> str:
        return f"({self._print(expr.args[0])})"

    def _print_Exp1(self, expr: sympy.Expr) -> str:
        return "exp(1)"

    def _print_Function(self, expr: sympy.Function) -> str:
        return f"{type(expr).__name__.lower()}({self.stringify(expr.args, ', ')})"

    def _print_LatticeOp(self, expr: sympy.Function) -> str:
        return self._print_Function(expr)

    def _print_Heaviside(self, expr: sympy.Heaviside) -> str:
        return f"((1 + sign({self._print(expr.args[0])}))/2)"


def _order(expr: sympy.Expr) -> str | None:
    """Highest degree first, and 7 - √13 for a number, as they are written by hand."""
    if expr.is_number:
        return "none"
    return "grlex" if expr.is_polynomial() else None


def text(value: Any) -> str:
    """A formula as `read` reads it, or a float to a few digits."""
    if not isinstance(value, sympy.Expr):
        return figures.plain(value)
    return _TextPrinter({"order": _order(value)}).doprint(value).replace("**", "^")


def latex(value: Any) -> str:
    """A formula in LaTeX, or a float to a few digits."""
    if not isinstance(value, sympy.Expr):
        return figures.latex(value)
    return sympy.latex(value, order=_order(value), ln_notation=True)


def text_vector(entries: Iterable[Any]) -> str:
    """A vector on one line."""
    return f"[{', '.join(map(text, entries))}]"


def latex_matrix(rows: Iterable[Iterable[str]]) -> str:
    """A matrix in square brackets, from entries that are already LaTeX."""
    lines = [" & ".join(row) for row in rows]
    gap = r" \\[6pt] " if any("frac" in line for line in lines) else r" \\ "
    return rf"\begin{{bmatrix}} {gap.join(lines)} \end{{bmatrix}}"


def latex_vector(entries: Iterable[Any]) -> str:
    """A column in square brackets."""
    return latex_matrix([latex(entry)] for entry in entries)


def latex_lines(lines: Sequence[str]) -> str:
    """Lines of mathematics, aligned at their ampersands, as a notebook output."""
    body = r" \\[8pt] ".join(lines)
    return rf"$\displaystyle \begin{{aligned}} {body} \end{{aligned}}$"


def is_neat(numbers: Iterable[sympy.Expr]) -> bool:
    """Whether exact numbers are short enough to be easier to read than their decimals."""
    return all(
        all(max(abs(part.p), part.q) < 10_000 for part in number.atoms(sympy.Rational))
        and len(text(number)) <= LONGEST_NEAT_NUMBER
        for number in numbers
    )
