"""A tree as text that `read` reads back, and as LaTeX. Each method is an `op`."""

import re
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

import sympy

from nnd_widgets.symbolic.display import latex_matrix
from nnd_widgets.symbolic.matrices.node import Node, factors_of, multiply, number, rows_of, unit

# How tightly a piece of text holds together.
SUM, QUOTIENT, PRODUCT, POWER, ATOM = range(5)
Piece: TypeAlias = tuple[str, int]


class Text:
    """Plain text. `Latex` changes only the signs."""

    TIMES, BY_ENTRY, TRANSPOSED = "*", " ⊙ ", "^T"

    def __call__(self, node: Node, tightness: int = SUM) -> str:
        text, level = getattr(self, node.op)(node)
        return text if level >= tightness else self.brackets(text)

    def brackets(self, text: str) -> str:
        return f"({text})"

    def name(self, name: str, is_array: bool = False) -> str:
        return name

    def applied(self, name: str, *arguments: str) -> Piece:
        return f"{name}({', '.join(arguments)})", ATOM

    def raised(self, base: Node, exponent: Node, sign: str = "") -> Piece:
        text = self(exponent)
        is_bare = re.fullmatch(r"-?\d+", text) and base.names
        return f"{self(base, ATOM)}{sign}^{text if is_bare else f'({text})'}", POWER

    def quotient(self, above: list[Node], below: list[Node]) -> Piece:
        top = self.side_by_side(above)
        top = self.brackets(top) if re.search(r"\^-?1$", top) else top
        return f"{top}/{self(multiply(*below), POWER)}", QUOTIENT

    def number(self, node: Node) -> Piece:
        value = node.detail
        if isinstance(value, str):
            return ("exp(1)" if value == "e" else value), ATOM
        text = f"{value:g}" if isinstance(value, Decimal) else str(value)
        return text, SUM if value < 0 else QUOTIENT if "/" in text else ATOM

    def letter(self, node: Node) -> Piece:
        return self.name(node.detail, not node.is_number), ATOM

    named = letter

    def identity(self, node: Node) -> Piece:
        return self.name("I", True), ATOM

    def spread(self, node: Node) -> Piece:
        if node.args[0].fraction == 0:
            return self.name("0", True), ATOM
        ones = self.ones(node)
        return (
            (ones, ATOM)
            if node.args[0].fraction == 1
            else (f"{self(node.args[0], PRODUCT)} {ones}", PRODUCT)
        )

    def ones(self, node: Node) -> str:
        return f"ones({', '.join(map(str, node.shape[: 2 - node.shape.is_column]))})"

    def table(self, node: Node) -> Piece:
        # A space would start a new entry.
        rows = [[self(entry) for entry in row] for row in rows_of(node)]
        rows = [
            [f"({text})" if re.search(r"[^-+] [^-+]", text) else text for text in row]
            for row in rows
        ]
        return f"[{'; '.join(map(', '.join, rows))}]", ATOM

    def entry(self, node: Node) -> Piece:
        (array,), (row, column) = node.args, node.detail
        if array.op in ("letter", "named") and array.shape.is_vector:
            return self.name(f"{array.detail}{row + column + 1}"), ATOM
        left, right = unit(row, array.shape.rows), unit(column, array.shape.columns)
        return self.product(multiply(left.T, array, right))

    def transpose(self, node: Node) -> Piece:
        return self(node.args[0], ATOM) + self.TRANSPOSED, POWER

    def sum(self, node: Node) -> Piece:
        text = ""
        for term in node.args:
            is_bare = term.op == "spread" and node.is_entrywise and not term.names
            term = term.args[0] if is_bare else term
            piece = self(term, QUOTIENT if term.op == "sum" else SUM)
            text += piece if not text else f" - {piece[1:]}" if piece[0] == "-" else f" + {piece}"
        return text, SUM

    def product(self, node: Node) -> Piece:
        sign, above, below = 1, [], []
        for factor in factors_of(node):
            if factor.op == "number" and not isinstance(factor.detail, str) and factor.detail < 0:
                sign, factor = -sign, number(-factor.detail)
            if factor.op == "over" and factor.is_number:
                below.append(factor.args[0])
            elif factor.op != "number" or factor.fraction != 1:
                above.append(factor)
        numbers = [factor for factor in above if factor.op == "number"]
        if node.has_arrays and [factor.op for factor in below] == ["number"]:
            # A fraction of two numbers goes in front, as in (1/2)xᵀAx.
            rest = [factor for factor in above if factor not in numbers]
            text, level = self.quotient(numbers, below)
            text = text if level == PRODUCT else self.brackets(text)
            text, level = f"{text} {self.side_by_side(rest)}", PRODUCT
        elif below:
            text, level = self.quotient(above, below)
        else:
            text, level = self.side_by_side(above), PRODUCT
        return (text, level) if sign > 0 else ("-" + text, SUM)

    def side_by_side(self, factors: list[Node]) -> str:
        arrays = sum(factor.has_arrays for factor in factors)
        text = ""
        for factor in factors:
            piece = self(factor, POWER if factor.op == "product" and arrays > 1 else PRODUCT)
            if text and re.match(r"[\d\[]|\\frac", piece):
                text += self.TIMES
            elif text and (re.match("[eE]", piece) or not re.fullmatch(r"[\d.]+", text)):
                text += " "
            text += piece
        return text or "1"

    def hadamard(self, node: Node) -> Piece:
        return self.BY_ENTRY.join(self(arg, POWER) for arg in node.args), QUOTIENT

    def over(self, node: Node) -> Piece:
        if node.is_number:
            return self.quotient([], list(node.args))
        return self.raised(node.args[0], number(-1), ".")

    def call(self, node: Node) -> Piece:
        if node.detail == "pow":
            return self.raised(node.args[0], node.args[1], "" if node.is_number else ".")
        return self.applied(node.detail, *map(self, node.args))

    def power(self, node: Node) -> Piece:
        return self.raised(node.args[0], node.args[1])

    def inverse(self, node: Node) -> Piece:
        return self.raised(node.args[0], number(-1))

    def norm(self, node: Node) -> Piece:
        text = self(node.args[0])
        return self.applied("norm", text) if "|" in text else (f"||{text}||", ATOM)

    def det(self, node: Node) -> Piece:
        name = {"trace": "tr", "total": "sum"}.get(node.op, node.op)
        return self.applied(name, self(node.args[0]))

    trace = diag = total = max = min = det

    def jacobian(self, node: Node) -> Piece:
        return f"d/d{node.args[1].detail}({self(node.args[0])})", QUOTIENT


class Latex(Text):
    """Arrays are bold, as in the book."""

    TIMES, BY_ENTRY, TRANSPOSED = r" \cdot ", r" \odot ", "^{T}"

    def brackets(self, text: str) -> str:
        return rf"\left({text}\right)"

    def name(self, name: str, is_array: bool = False) -> str:
        stem, _, tag = name.partition("_")
        text = sympy.latex(sympy.Symbol(re.sub(r"^Delta(?=[A-Za-z])", "", stem)))
        head, _, index = text.partition("_")
        if is_array:
            head = rf"\boldsymbol{{{head}}}" if head[0] == "\\" else rf"\mathbf{{{head}}}"
        index = ",".join(filter(None, [index[1:-1], tag.strip("{}").replace("_", ",")]))
        change = r"\Delta " if re.match("Delta[A-Za-z]", stem) else ""
        return change + head + (f"_{{{index}}}" if index else "")

    def applied(self, name: str, *arguments: str) -> Piece:
        if name == "sqrt":
            return rf"\sqrt{{{arguments[0]}}}", ATOM
        return rf"\operatorname{{{name}}}{self.brackets(', '.join(arguments))}", ATOM

    def raised(self, base: Node, exponent: Node, sign: str = "") -> Piece:
        mark = r"\odot " if sign else ""
        return f"{self(base, ATOM)}^{{{mark}{self(exponent)}}}", POWER

    def quotient(self, above: list[Node], below: list[Node]) -> Piece:
        top, bottom = (self(multiply(*side)) for side in (above, below))
        return rf"\frac{{{top}}}{{{bottom}}}", PRODUCT

    def number(self, node: Node) -> Piece:
        value = node.detail
        if isinstance(value, str):
            return ("e" if value == "e" else r"\pi"), ATOM
        text, level = super().number(node)
        if isinstance(value, Fraction) and value.denominator > 1:
            text = "-" * (value < 0) + rf"\frac{{{abs(value.numerator)}}}{{{value.denominator}}}"
        elif "e" in text:
            text, level = re.sub(r"e\+?(.*)", r" \\cdot 10^{\1}", text), min(level, PRODUCT)
        return text, PRODUCT if level == QUOTIENT else level

    def ones(self, node: Node) -> str:
        return self.name("1", True)

    def table(self, node: Node) -> Piece:
        return latex_matrix(map(self, row) for row in rows_of(node)), ATOM

    def norm(self, node: Node) -> Piece:
        mark = "" if 1 in node.args[0].shape else "_F"
        return rf"\left\|{self(node.args[0])}\right\|{mark}", ATOM

    def jacobian(self, node: Node) -> Piece:
        function, variable = node.args
        return (
            rf"\frac{{\partial}}{{\partial {self(variable)}}}{self.brackets(self(function))}",
            QUOTIENT,
        )
