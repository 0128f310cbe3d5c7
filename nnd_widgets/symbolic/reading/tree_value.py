"""The value of a parsed formula: a term, or a table of terms."""

import re
import unicodedata
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from typing import TypeAlias

import lark
import sympy

from nnd_widgets.errors import InputError
from nnd_widgets.symbolic.reading.bounded_arithmetic import Arithmetic, Term
from nnd_widgets.symbolic.reading.parsing import span
from nnd_widgets.symbolic.reading.typed import ReadingError, Typed

Table: TypeAlias = list[list[Term]]
Value: TypeAlias = Term | Table

_MOST_PRODUCTS = 1000


def transpose(table: Table) -> Table:
    return [list(column) for column in zip(*table, strict=True)]


def assemble(rows: list[list[Value]]) -> Value:
    """Rows of entries as one value. An entry may itself be a row or a column."""
    entries = [entry for row in rows for entry in row]
    if len(entries) == 1:
        return entries[0]
    blocks = [entry for entry in entries if not isinstance(entry, Term)]
    if not blocks:
        return _rectangle([[_scalar(entry) for entry in row] for row in rows])
    if len(rows) == 1 and all(len(block) == 1 for block in blocks):
        return _rectangle([[entry] if isinstance(entry, Term) else entry[0] for entry in entries])
    if len(blocks) == len(entries) and len(entries) in (len(rows), len(rows[0])):
        if all(len(block) == 1 for block in blocks):
            return _rectangle([block[0] for block in blocks])
        if len(rows) == 1 and all(len(block[0]) == 1 for block in blocks):
            return transpose(_rectangle([transpose(block)[0] for block in blocks]))
    raise InputError(
        "The entries do not make a vector or a matrix. "
        "Give a list of numbers, or a list of rows of equal length."
    )


def _rectangle(rows: Table) -> Table:
    if lengths := [len(row) for row in rows if len(row) != len(rows[0])]:
        raise InputError(
            f"The rows have different lengths: {len(rows[0])} and {lengths[0]} entries. "
            "In square brackets a space starts a new entry, so write products with *."
        )
    return rows


def _scalar(value: Value) -> Term:
    if isinstance(value, Term):
        return value
    raise InputError(
        "A vector or matrix stands where a single value is needed. "
        "Write it out entry by entry, and write decimals with a point."
    )


class Builder:
    """Works out a tree. Each method is a rule of formula.lark, and takes its children."""

    def __init__(self, typed: Typed, arithmetic: Arithmetic) -> None:
        self.typed = typed
        self.do = arithmetic
        self._products = 0

    def __call__(self, node: lark.Tree) -> Value:
        try:
            return getattr(self, node.data)(*node.children)
        except ReadingError:
            raise
        except InputError as error:
            raise self.typed.refuse(str(error), *span(node, node)) from None

    def rows(self, *parts: lark.Tree) -> Value:
        return assemble([[self(entry) for entry in row.children[::2]] for row in parts[::2]])

    def group(self, bracket: str, rows: lark.Tree, _: str) -> Value:
        return self.do.apply("abs", _scalar(self(rows))) if bracket == "|" else self(rows)

    def atom(self, token: lark.Token) -> Term:
        if token.type == "VARIABLE":
            return self.do.variable(str(token))
        if token.type == "CONSTANT":
            return self.do.constant(sympy.pi if token == "pi" else sympy.E)
        if token.type == "VULGAR":
            part = Fraction(unicodedata.numeric(token[-1])).limit_denominator(10)
            return self.do.constant(int(token[:-1] or 0) + part)
        if re.search(r"[eE][+-]?0*[1-9]\d{5}", token):
            raise InputError("The exponent is too large to work out: the limit is 1e308.")
        return self.do.decimal(Decimal(str(token)))

    def sum(self, first: lark.Tree, *rest: lark.Tree) -> Value:
        values = [self(first), *map(self.signed, rest[::2], rest[1::2])]
        tables = [value for value in values if not isinstance(value, Term)]
        if not tables:
            return self.do.add(*map(_scalar, values))
        if all(1 in (len(table), len(table[0])) for table in tables):
            is_row = len(tables[0]) == 1
            tables = [t if (len(t) == 1) == is_row else transpose(t) for t in tables]
        if len(tables) < len(values) or len({(len(t), len(t[0])) for t in tables}) > 1:
            raise InputError("The terms have different shapes, so they cannot be added.")
        return [list(map(self.do.add, *rows)) for rows in zip(*tables, strict=True)]

    def signed(self, *parts: lark.Tree) -> Value:
        value = self(parts[-1])
        is_negative = parts[:-1].count("-") % 2
        return self._multiply([self.do.constant(-1), value]) if is_negative else value

    exponent = signed

    def product(self, first: lark.Tree, *rest: lark.Tree) -> Value:
        factors = [self(first)]
        for operator, node in zip(rest[::2], rest[1::2], strict=True):
            factor = self(node)
            factors.append(self.do.reciprocal(_scalar(factor)) if "/" in str(operator) else factor)
        by_entry = ".*" in rest or ("*" in rest and "array" in self.typed.text)
        if by_entry and [isinstance(factor, Term) for factor in factors].count(False) > 1:
            raise InputError(
                "The product is ambiguous: of matrices, or entry by entry. "
                "Write @ for a matrix product, or work it out."
            )
        return self._multiply(factors)

    def adjacent(self, *factors: lark.Tree) -> Value:
        return self._multiply([self(factor) for factor in factors])

    def _multiply(self, factors: list[Value]) -> Value:
        scalars = [factor for factor in factors if isinstance(factor, Term)]
        tables = [factor for factor in factors if not isinstance(factor, Term)]
        if not tables:
            return self.do.multiply(*scalars)
        table = reduce(self._matrix_product, tables)
        self._count_products(len(table) * len(table[0]))
        table = [[self.do.multiply(*scalars, entry) for entry in row] for row in table]
        return table[0][0] if len(table) == len(table[0]) == 1 else table

    def _matrix_product(self, left: Table, right: Table) -> Table:
        if len(left) > 1 and len(right) == 1 and len(left[0]) > 1:
            right = transpose(right)
        if len(left[0]) != len(right):
            raise InputError(
                f"A {len(left)}×{len(left[0])} and a {len(right)}×{len(right[0])} matrix cannot "
                "be multiplied. Mark a transpose with ^T."
            )
        self._count_products(len(left) * len(right) * len(right[0]))
        return [
            [self.do.add(*map(self.do.multiply, row, column)) for column in transpose(right)]
            for row in left
        ]

    def _count_products(self, count: int) -> None:
        self._products += count
        if self._products > _MOST_PRODUCTS:
            raise InputError("The matrices are too large to multiply. Give the product itself.")

    def power(self, base: lark.Tree, _: str, exponent: lark.Tree) -> Term:
        return self.do.power(_scalar(self(base)), _scalar(self(exponent)))

    def transposed(self, node: lark.Tree, *marks: str) -> Table:
        value = self(node)
        if isinstance(value, Term):
            raise InputError(
                "Only a vector or a matrix has a transpose. Write a vector as [1, -2], "
                "and work a derivative out."
            )
        return transpose(value) if len(marks) % 2 else value

    def call(self, name: str, *rest: lark.Tree) -> Term:
        argument = self(rest[-1])
        arguments = [argument] if isinstance(argument, Term) else argument[0]
        if not isinstance(argument, Term) and len(argument) > 1:
            _scalar(argument)
        value = self.do.apply(str(name), *arguments)
        return self.do.power(value, _scalar(self(rest[1]))) if len(rest) > 1 else value

    def fraction(self, _: str, above: lark.Tree, below: lark.Tree) -> Value:
        return self._multiply([self(above), self.do.reciprocal(_scalar(self(below)))])

    def root(self, _: str, index: lark.Tree, radicand: lark.Tree) -> Term:
        return self.do.power(_scalar(self(radicand)), self.do.reciprocal(_scalar(self(index))))
