"""A tree worked out entry by entry, in any arithmetic: sympy's, or exact numbers and intervals."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cache, partial, reduce
from typing import Any, TypeAlias

from nnd_widgets.errors import InputError
from nnd_widgets.symbolic.matrices import calculus
from nnd_widgets.symbolic.matrices.node import MAX_POWER, Node, letter
from nnd_widgets.symbolic.matrices.shapes import ANY, Shape

# Rows of whatever an arithmetic calls a number. A single number is 1 × 1.
Table: TypeAlias = list[list[Any]]

MAX_INVERTED = 10


class Operations(ABC):
    """An arithmetic of single numbers."""

    @abstractmethod
    def constant(self, value: int | Fraction | Decimal | str) -> Any:
        """A fraction, a decimal, "pi" or "e"."""

    @abstractmethod
    def variable(self, name: str) -> Any:
        """A letter that has been given no value."""

    @abstractmethod
    def add(self, *terms: Any) -> Any: ...

    @abstractmethod
    def multiply(self, *terms: Any) -> Any: ...

    @abstractmethod
    def power(self, base: Any, exponent: Any) -> Any: ...

    @abstractmethod
    def function(self, name: str, argument: Any) -> Any:
        """One of `intervals.FUNCTIONS`, by its name in lower case."""

    @abstractmethod
    def fraction(self, term: Any) -> Fraction | None:
        """The value, if it is exactly a fraction."""

    @abstractmethod
    def expect(self, products: int) -> None:
        """Count the work on an array before it is done, and raise if there is too much."""

    def negate(self, term: Any) -> Any:
        return self.multiply(self.constant(-1), term)

    def reciprocal(self, term: Any) -> Any:
        return self.power(term, self.constant(-1))

    def divide(self, above: Any, below: Any) -> Any:
        return self.multiply(above, self.reciprocal(below))

    def apply(self, name: str, u: Any, v: Any = None) -> Any:
        """A function, by the name that `names.FUNCTIONS` gives it."""
        match name:
            case "pow":
                return self.power(u, v)
            case "sqrt" | "square":
                return self.power(u, self.constant(2 if name == "square" else Fraction(1, 2)))
            case "log2" | "log10":
                base = self.constant(int(name.removeprefix("log")))
                return self.divide(self.apply("log", u), self.apply("log", base))
            case "logsig":
                return self.reciprocal(
                    self.add(self.constant(1), self.apply("exp", self.negate(u)))
                )
            case "max" | "min":
                gap = self.apply("abs", self.add(u, self.negate(v)))
                total = self.add(u, v, gap if name == "max" else self.negate(gap))
                return self.divide(total, self.constant(2))
        return self.function(name, u)


def transpose(table: Table) -> Table:
    return [list(column) for column in zip(*table, strict=True)]


def flat(table: Table) -> list[Any]:
    return [entry for row in table for entry in row]


class Entries:
    """Works out trees, given a table for each letter and a number for each size.

    Each method is an `op`, and takes the node and the tables of its arguments.
    """

    def __init__(
        self,
        do: Operations,
        letters: Mapping[str, Table] | None = None,
        sizes: Mapping[str, int] | None = None,
    ) -> None:
        self.do, self.letters, self.sizes = do, letters or {}, sizes or {}
        self.known: dict[Node, Table] = {}
        # The node that is being worked out, and so the one at fault if there is an error.
        self.last: Node | None = None

    def __call__(self, node: Node) -> Table:
        waiting = [node]
        while waiting:
            part = waiting[-1]
            needed = [arg for arg in _needs(part) if arg not in self.known]
            waiting += reversed(needed)
            if not needed and waiting.pop() not in self.known:
                self.last = part
                tables = [self.known[arg] for arg in _needs(part)]
                self.known[part] = getattr(self, part.op)(part, *tables)
        return self.known[node]

    def size(self, shape: Shape) -> tuple[int, int]:
        unknown = [size for size in shape if isinstance(size, str) and size not in self.sizes]
        if ANY in unknown:
            raise InputError("Nothing here gives the size of I. Write it with its size, as eye(2).")
        if unknown:
            raise InputError(f"The size {unknown[0]} is not known here. Give a whole number.")
        rows, columns = (size if isinstance(size, int) else self.sizes[size] for size in shape)
        return rows, columns

    def _filled(self, shape: Shape, entry: Callable[[int, int], Any]) -> Table:
        rows, columns = self.size(shape)
        self.do.expect(rows * columns if rows * columns > 1 else 0)
        return [[entry(i, j) for j in range(columns)] for i in range(rows)]

    def _each(self, node: Node, operation: Callable[..., Any], *tables: Table) -> Table:
        """An operation on the entries in each place. A single number serves every place."""

        def entry(i: int, j: int) -> Any:
            return operation(*[t[i % len(t)][j % len(t[0])] for t in tables])

        return self._filled(node.shape, entry)

    def number(self, node: Node) -> Table:
        return [[self.do.constant(node.detail)]]

    def letter(self, node: Node) -> Table:
        if node.detail in self.letters:
            return self.letters[node.detail]
        if not node.is_number:
            raise InputError(f"{node.detail} is {node.shape.words}, whose entries are not known.")
        return [[self.do.variable(node.detail)]]

    def named(self, node: Node, value: Table) -> Table:
        return value

    def identity(self, node: Node) -> Table:
        return self._filled(node.shape, lambda i, j: self.do.constant(int(i == j)))

    def spread(self, node: Node, value: Table) -> Table:
        return self._filled(node.shape, lambda i, j: value[0][0])

    def table(self, node: Node, *entries: Table) -> Table:
        rows, columns = self.size(node.shape)
        return [[entries[i * columns + j][0][0] for j in range(columns)] for i in range(rows)]

    def entry(self, node: Node, table: Table) -> Table:
        row, column = node.detail
        return [[table[row][column]]]

    def transpose(self, node: Node, table: Table) -> Table:
        return transpose(table)

    def sum(self, node: Node, *terms: Table) -> Table:
        return self._each(node, self.do.add, *terms)

    def hadamard(self, node: Node, *factors: Table) -> Table:
        return self._each(node, self.do.multiply, *factors)

    def over(self, node: Node, table: Table) -> Table:
        return self._each(node, self.do.reciprocal, table)

    def call(self, node: Node, *arguments: Table) -> Table:
        if node.is_squared_norm:
            return [[self._dot(flat(arguments[0]), flat(arguments[0]))]]
        return self._each(node, partial(self.do.apply, node.detail), *arguments)

    def product(self, node: Node, *factors: Table) -> Table:
        pairs = list(zip(node.args, factors, strict=True))
        numbers = [table for arg, table in pairs if arg.is_number]
        arrays = [table for arg, table in pairs if not arg.is_number]
        if len(arrays) > 1:
            # Starting from a vector saves multiplying matrices.
            is_backwards = len(arrays[-1][0]) == 1 < len(arrays[0])
            turned = [transpose(table) for table in reversed(arrays)] if is_backwards else arrays
            table = reduce(self._times, turned)
            arrays = [transpose(table) if is_backwards else table]
        return self._each(node, self.do.multiply, *numbers, *arrays) if numbers else arrays[0]

    def _dot(self, left: list[Any], right: list[Any]) -> Any:
        self.do.expect(len(left))
        return self.do.add(*map(self.do.multiply, left, right))

    def _times(self, left: Table, right: Table) -> Table:
        columns = transpose(right)
        return [[self._dot(row, column) for column in columns] for row in left]

    def power(self, node: Node, base: Table, exponent: Table) -> Table:
        times = self.do.fraction(exponent[0][0])
        if times is None or times % 1 or abs(times) > MAX_POWER:
            raise InputError(f"The power of a matrix must be a whole number, up to {MAX_POWER}.")
        base = self.inverse(node, base) if times < 0 else base
        result = base if times else self.identity(node)
        for digit in f"{abs(int(times)):b}"[1:]:
            result = self._times(result, result)
            result = self._times(result, base) if digit == "1" else result
        return result

    def _minors(self, table: Table) -> Callable[[tuple[int, ...], tuple[int, ...]], Any]:
        """Determinants by cofactors. Elimination would divide by entries that may be zero."""
        if len(table) > MAX_INVERTED:
            raise InputError(
                f"The matrix is too large for an inverse or a determinant: the limit is "
                f"{MAX_INVERTED} rows."
            )
        signed = [[(entry, self.do.negate(entry)) for entry in row] for row in table]

        @cache
        def minor(rows: tuple[int, ...], columns: tuple[int, ...]) -> Any:
            if len(rows) == 1:
                return table[rows[0]][columns[0]]
            entries = [signed[rows[0]][j][k % 2] for k, j in enumerate(columns)]
            rest = [minor(rows[1:], _without(columns, j)) for j in columns]
            return self._dot(entries, rest)

        return minor

    def det(self, node: Node, table: Table) -> Table:
        every = tuple(range(len(table)))
        return [[self._minors(table)(every, every)]]

    def inverse(self, node: Node, table: Table) -> Table:
        minor, every = self._minors(table), tuple(range(len(table)))
        if self.do.fraction(minor(every, every)) == 0:
            raise InputError("The matrix has no inverse: its determinant is zero.")
        scale = self.do.reciprocal(minor(every, every))
        scales = scale, self.do.negate(scale)

        def entry(i: int, j: int) -> Any:
            cofactor = minor(_without(every, j), _without(every, i))
            return self.do.multiply(scales[(i + j) % 2], cofactor)

        return self._filled(node.shape, entry)

    def trace(self, node: Node, table: Table) -> Table:
        return [[self.do.add(*(row[i] for i, row in enumerate(table)))]]

    def diag(self, node: Node, table: Table) -> Table:
        if len(table) == len(table[0]):
            return [[row[i]] for i, row in enumerate(table)]
        return self._filled(node.shape, lambda i, j: table[i][0] if i == j else self.do.constant(0))

    def total(self, node: Node, table: Table) -> Table:
        return [[self.do.add(*flat(table))]]

    def norm(self, node: Node, table: Table) -> Table:
        return [[self.do.apply("sqrt", self._dot(flat(table), flat(table)))]]

    def max(self, node: Node, table: Table) -> Table:
        return [[reduce(partial(self.do.apply, node.op), flat(table))]]

    min = max

    def jacobian(self, node: Node) -> Table:
        """Row i is the gradient of uᵀf, where u picks out entry i."""
        function, variable = node.args
        slope = calculus.gradient(function, variable, weights=letter(" u", function.shape))
        height, width = self.size(function.shape)
        rows = []
        for place in range(height * width):
            pick = [
                [self.do.constant(int(i * width + j == place)) for j in range(width)]
                for i in range(height)
            ]
            rows.append(flat(Entries(self.do, {**self.letters, " u": pick}, self.sizes)(slope)))
        return (
            rows if width == 1 else [flat(rows[i * width : (i + 1) * width]) for i in range(height)]
        )


def _needs(node: Node) -> tuple[Node, ...]:
    """The nodes to work out first. A squared norm skips the root, and so stays exact."""
    if node.is_squared_norm:
        return node.args[0].args
    return () if node.op == "jacobian" else node.args


def _without(indices: tuple[int, ...], one: int) -> tuple[int, ...]:
    return tuple(index for index in indices if index != one)
