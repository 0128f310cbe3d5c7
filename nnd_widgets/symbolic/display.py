"""Numbers, points and matrices as text and as LaTeX, the same on every machine."""

from collections.abc import Iterable, Sequence
from typing import Any

import sympy
from sympy.printing.latex import LatexPrinter
from sympy.printing.printer import Printer
from sympy.printing.str import StrPrinter

from nnd_widgets import writing
from nnd_widgets.symbolic.exact import degree_bound
from nnd_widgets.symbolic.matrices import Node

LONGEST_NEAT_NUMBER = 24


class _ByHand(Printer):
    """Orders a sum as a person would: by degree, then by variable, with no minus sign in front."""

    symbols: Sequence[sympy.Symbol] = ()

    def _as_ordered_terms(self, expr: sympy.Expr, order: str | None = None) -> list[sympy.Expr]:
        terms = expr.as_ordered_terms()
        if expr.is_number:
            terms.sort(key=lambda term: not term.is_Rational)
        else:
            terms.sort(key=self._rank)
        first = next((term for term in terms if not term.could_extract_minus_sign()), terms[0])
        terms.remove(first)
        return [first, *terms]

    def _rank(self, term: sympy.Expr) -> tuple[float, int]:
        used = term.free_symbols
        places = (index for index, symbol in enumerate(self.symbols) if symbol in used)
        return -degree_bound(term), next(places, 0)


class _LatexPrinter(_ByHand, LatexPrinter):
    pass


class _TextPrinter(_ByHand, StrPrinter):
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


def text(value: Any, symbols: Sequence[sympy.Symbol] = ()) -> str:
    """A formula as `read` reads it, or a float to a few digits."""
    if isinstance(value, Node):
        return str(value)
    if not isinstance(value, sympy.Expr):
        return writing.plain(value)
    printer = _TextPrinter()
    printer.symbols = symbols
    return printer.doprint(value).replace("**", "^")


def latex(value: Any, symbols: Sequence[sympy.Symbol] = ()) -> str:
    """A formula in LaTeX, or a float to a few digits."""
    if isinstance(value, Node):
        return value.latex
    if not isinstance(value, sympy.Expr):
        return writing.latex(value)
    printer = _LatexPrinter({"ln_notation": True})
    printer.symbols = symbols
    return printer.doprint(value)


def text_vector(entries: Iterable[Any], symbols: Sequence[sympy.Symbol] = ()) -> str:
    """A vector on one line."""
    return f"[{', '.join(text(entry, symbols) for entry in entries)}]"


def latex_matrix(rows: Iterable[Iterable[str]]) -> str:
    """A matrix in square brackets, from entries that are already LaTeX."""
    lines = [" & ".join(row) for row in rows]
    gap = r" \\[6pt] " if any("frac" in line for line in lines) else r" \\ "
    return rf"\begin{{bmatrix}} {gap.join(lines)} \end{{bmatrix}}"


def latex_vector(entries: Iterable[Any]) -> str:
    """A column in square brackets."""
    return latex_matrix([latex(entry)] for entry in entries)


def latex_lines(lines: Sequence[str], remarks: Sequence[str] = ()) -> str:
    """Lines of mathematics, aligned at their ampersands, and remarks, as a notebook output."""
    body = r" \\[8pt] ".join(lines)
    blocks = [rf"\begin{{aligned}} {body} \end{{aligned}}"] if lines else []
    blocks += [rf"\text{{{remark}}}" for remark in remarks]
    stack = r" \\[4pt] ".join(blocks)
    if len(blocks) > 1:
        stack = rf"\begin{{array}}{{l}} {stack} \end{{array}}"
    return rf"$\displaystyle {stack}$"


def is_neat(numbers: Iterable[sympy.Expr]) -> bool:
    """Whether exact numbers are short enough to be easier to read than their decimals."""
    return all(
        all(max(abs(part.p), part.q) < 10_000 for part in number.atoms(sympy.Rational))
        and len(text(number)) <= LONGEST_NEAT_NUMBER
        for number in numbers
    )
