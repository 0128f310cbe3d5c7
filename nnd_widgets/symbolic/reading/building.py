"""A parsed formula built into a `Node`: what each sign means between numbers and arrays."""

import re
import unicodedata
from decimal import Decimal
from fractions import Fraction
from typing import Any

import lark

from nnd_widgets.errors import InputError
from nnd_widgets.symbolic.matrices import calculus
from nnd_widgets.symbolic.matrices import node as build
from nnd_widgets.symbolic.matrices.node import Node
from nnd_widgets.symbolic.reading import matrix_functions
from nnd_widgets.symbolic.reading.names import FUNCTIONS, Vocabulary
from nnd_widgets.symbolic.reading.parsing import span
from nnd_widgets.symbolic.reading.scope import Scope
from nnd_widgets.symbolic.reading.typed import BREAK, ReadingError, Typed

_DOTS = ("·", "⋅", "∙", "•", r"\cdot")


def assemble(rows: list[list[Node]]) -> Node:
    """Rows of entries as one value. An entry may itself be a row or a column."""
    entries = [entry for row in rows for entry in row]
    if len(entries) == 1:
        return entries[0]
    blocks = [build.rows_of(entry) for entry in entries]
    are_rows = all(len(block) == 1 for block in blocks)
    if all(entry.is_number for entry in entries):
        return _rectangle(rows)
    if are_rows and len(rows) == 1:
        return _rectangle([block[0] for block in blocks])
    if not any(entry.is_number for entry in entries):
        if are_rows and len(entries) == len(rows):
            return _rectangle([block[0] for block in blocks])
        if len(rows) == 1 and all(entry.shape.is_column for entry in entries):
            return _rectangle([[row[0] for row in block] for block in blocks]).T
    raise InputError(
        "The entries do not make a vector or a matrix. "
        "Give a list of numbers, or a list of rows of equal length."
    )


def _rectangle(rows: list[list[Node]]) -> Node:
    if lengths := [len(row) for row in rows if len(row) != len(rows[0])]:
        raise InputError(
            f"The rows have different lengths: {len(rows[0])} and {lengths[0]} entries. "
            "In square brackets a space starts a new entry, so write products with *."
        )
    return build.table(rows)


class Builder:
    """Each method is a rule of formula.lark, and takes its children."""

    def __init__(self, typed: Typed, vocabulary: Vocabulary, scope: Scope) -> None:
        self.typed, self.vocabulary, self.scope = typed, vocabulary, scope
        # In numpy, * and ** and / work entry by entry.
        self.is_numpy = bool(re.search(r"@|\b(?:np|numpy)\.|\.dot\(", typed.text))

    def __call__(self, tree: lark.Tree) -> Node:
        try:
            node = getattr(self, tree.data)(*tree.children)
        except ReadingError:
            raise
        except InputError as error:
            raise self.typed.refuse(str(error), *span(tree, tree)) from None
        self.scope.place(node, self.typed, span(tree, tree))
        return node

    def rows(self, *parts: lark.Tree) -> Node:
        return assemble([[self(entry) for entry in row.children[::2]] for row in parts[::2]])

    def group(self, opener: lark.Token, rows: lark.Tree, _: str, index: str = "") -> Node:
        if opener == "|" and (inside := self._in_second_bars(opener, rows)):
            order = re.sub(rf"[_{{}} {BREAK}]", "", index)
            return matrix_functions.norm(self._array(self(inside), "norm"), order)
        if index:
            raise InputError("Only a norm has an index after its bars, as in ||x||_1.")
        value = self(rows)
        if opener == "|" and not value.is_number:
            raise InputError(
                "Single bars around a vector or a matrix are ambiguous. "
                "Write ||x|| for a length, abs(x) for each entry, or det(A)."
            )
        return build.call("abs", value) if opener == "|" else value

    def _in_second_bars(self, opener: lark.Token, rows: lark.Tree) -> lark.Tree | None:
        """What stands in ||…||, if these bars are the outer pair."""
        inner = rows.children[0].children[0]
        if len(rows.children) + len(rows.children[0].children) > 2 or inner.data != "group":
            return None
        touches = not self.typed.text[opener.end_pos : span(inner, inner)[0]].strip(BREAK)
        return inner.children[1] if inner.children[0] == "|" and touches else None

    def _array(self, value: Node, what: str) -> Node:
        """The value, unless it is made of letters that the writer forgot to give shapes."""
        if value.has_arrays or not value.names or value.names & self.scope.declared:
            return value
        raise InputError(self.vocabulary.lacks_shapes(f"it has no {what}"))

    def atom(self, token: lark.Token) -> Node:
        if token.type == "VARIABLE":
            return self.scope.node(str(token))
        if token.type == "CONSTANT" and token.startswith("I"):
            size = token[1:]
            return self.scope.identity(int(size) if size.isdigit() else size)
        if token.type == "CONSTANT":
            return build.number(str(token))
        if token.type == "VULGAR":
            part = Fraction(unicodedata.numeric(token[-1])).limit_denominator(10)
            return build.number(int(token[:-1] or 0) + part)
        if re.search(r"[eE][+-]?0*[1-9]\d{5}", token):
            raise InputError("The exponent is too large to work out: the limit is 1e308.")
        return build.number(Decimal(str(token)))

    def sum(self, first: lark.Tree, *rest: lark.Tree) -> Node:
        return build.add(self(first), *map(self.signed, rest[::2], rest[1::2]))

    def signed(self, *parts: lark.Tree) -> Node:
        return -self(parts[-1]) if parts[:-1].count("-") % 2 else self(parts[-1])

    exponent = signed

    def product(self, first: lark.Tree, *rest: Any) -> Node:
        """From left to right. Plain factors wait, to be multiplied all at once."""
        factors = [self(first)]
        for sign, tree in zip(rest[::2], rest[1::2], strict=True):
            right = self(tree)
            if right.is_number and sign not in ("\\", "@"):
                factors.append(build.over(right) if "/" in str(sign) else right)
            else:
                factors = [self._by_array(build.multiply(*factors), sign, right)]
        return build.multiply(*factors)

    def _by_array(self, left: Node, sign: lark.Token, right: Node) -> Node:
        are_named = not (left.is_loose and right.is_loose)
        is_numpy = self.is_numpy and are_named and (left.is_number or left.shape == right.shape)
        if sign == "\\":
            return build.inverse(self._array(left, "inverse")) * right
        if sign == ".*" or (sign == "*" and is_numpy):
            return build.hadamard(left, right)
        if "/" in sign:
            if not (sign == "./" or is_numpy or (left.is_number and right.is_entrywise)):
                return self._divided(left, right)
            return build.hadamard(left, build.over(right))
        if sign == "*" and "array" in self.typed.text and not left.is_number and not are_named:
            raise InputError(
                "The product is ambiguous: of matrices, or entry by entry. "
                "Write @ for a matrix product, or .* for the other."
            )
        if sign == "@" and left.is_number and right.is_number and left.names and right.names:
            self._array(left * right, "matrix product")
        start, end = self.typed.place(sign.start_pos or 0, sign.end_pos or 0)
        if sign == "@" or self.typed.original[start:end] in _DOTS:
            return matrix_functions.dot(left, right)
        return left * right

    def _divided(self, above: Node, below: Node) -> Node:
        if not below.is_number:
            raise InputError(
                f"{build.described(above)}, and {build.described(below)}. Only a number can be "
                "below the line. Multiply by an inverse, as in H^-1 g, or write ./ to divide "
                "entry by entry. Write decimals with a point."
            )
        return above * build.over(below)

    def adjacent(self, *factors: lark.Tree) -> Node:
        return build.multiply(*map(self, factors))

    def power(self, base: lark.Tree, sign: str, exponent: lark.Tree) -> Node:
        u, times = self(base), self(exponent)
        # Where T is also a name, ^T is a power only of a number by a number.
        if times.detail == "T" and (u.has_arrays or times.has_arrays):
            return u.T
        if sign == ".^" or (sign == "**" and self.is_numpy and not u.is_loose):
            return build.call("pow", u, times)
        return build.power(u, times)

    def transposed(self, tree: lark.Tree, *marks: lark.Tree) -> Node:
        value = self(tree)
        for mark in marks:
            if isinstance(mark, lark.Tree):
                value = matrix_functions.dot(value, self(mark.children[1]))
            elif value.has_arrays or value.names & self.scope.declared:
                value = value.T
            else:
                raise InputError(self.vocabulary.lacks_shapes("it has no transpose"))
        return value

    def call(self, name: str, *rest: lark.Tree) -> Node:
        value = self._applied(str(name), self._arguments(rest[-1]))
        return build.power(value, self(rest[1])) if len(rest) > 1 else value

    def _arguments(self, tree: lark.Tree) -> list[Node]:
        if tree.data == "group" and tree.children[0] in ("(", "{"):
            row, *more_rows = tree.children[1].children
            if not more_rows:
                return [self(entry) for entry in row.children[::2]]
        return [self(tree)]

    def _applied(self, name: str, arguments: list[Node]) -> Node:
        u, v = arguments[0], arguments[-1]
        if name in self.scope.functions:
            return self.scope.functions[name](arguments)
        if name in ("max", "min") and len(arguments) == 1 and not u.is_number:
            return build.reduced(name, u)
        if name not in FUNCTIONS and not name.startswith("d/d"):
            if name not in matrix_functions.OF_SIZES and (len(arguments) == 1 or name != "diag"):
                self._array(Node("arguments", tuple(arguments)), f"{name}( )")
            return matrix_functions.apply(name, arguments)
        count = 2 if name in ("pow", "fraction", "max", "min") else 1
        if len(arguments) != count:
            raise InputError(
                f"The function takes {'one argument' if count == 1 else 'two arguments'}. "
                "Inside its brackets, write decimals with a point."
            )
        if name.startswith("d/d"):
            x = self.scope.node(name.removeprefix("d/d"))
            is_for_sympy = x.op == "letter" and not self.scope.has_shapes
            return build.call(name, u) if is_for_sympy else calculus.derivative(u, x)
        return self._divided(u, v) if name == "fraction" else build.call(name, *arguments)

    def fraction(self, _: str, above: lark.Tree, below: lark.Tree) -> Node:
        return self._divided(self(above), self(below))

    def root(self, _: str, index: lark.Tree, radicand: lark.Tree) -> Node:
        return build.power(self(radicand), build.over(self(index)))
