"""The tree of a formula. Each function here builds a node, or refuses shapes that do not fit."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

from nnd_widgets.errors import InputError
from nnd_widgets.symbolic.matrices.shapes import ANY, NUMBER, Shape, Size

MAX_POWER = 100

_ENTRYWISE = ("call", "over", "hadamard")


@dataclass(frozen=True, eq=False, repr=False)
class Node:
    """One operation `op` on `args`. `detail` is a number's value, or a name.

    It prints as text that `read` reads back, and is typeset in a notebook.
    """

    op: str
    args: tuple["Node", ...] = ()
    shape: Shape = NUMBER
    detail: Any = None
    # Of a letter: "symmetric" or "positive definite".
    kind: str = ""

    @property
    def is_number(self) -> bool:
        return self.shape == NUMBER

    @property
    def is_squared_norm(self) -> bool:
        is_power = self.op == "call" and self.detail == "pow"
        return is_power and self.args[0].op == "norm" and self.args[1].fraction == 2

    @property
    def upright(self) -> "Node":
        """A list that was typed as a row, as the column that it means. Any other stays as it is."""
        return self.T if self.shape.is_row and self.is_loose else self

    @cached_property
    def parts(self) -> list["Node"]:
        """This node and all below it, once each, with a node's arguments before it."""
        found: dict[Node, None] = {}
        waiting = [(self, False)]
        while waiting:
            part, is_ready = waiting.pop()
            if is_ready:
                found[part] = None
            elif part not in found:
                waiting += [(part, True), *((arg, False) for arg in reversed(part.args))]
        return list(found)

    @cached_property
    def letters(self) -> dict[str, "Node"]:
        """The letters that it depends on, by name."""
        return {part.detail: part for part in self.parts if part.op == "letter"}

    @cached_property
    def names(self) -> frozenset[str]:
        """The names of its letters and of its named parts."""
        own = [self.detail] if self.op in ("letter", "named") else []
        return frozenset(own).union(*[arg.names for arg in self.args])

    @cached_property
    def has_arrays(self) -> bool:
        return not self.is_number or True in [arg.has_arrays for arg in self.args]

    @cached_property
    def is_loose(self) -> bool:
        """Whether it is made of lists that are written out, which may mean a row or a column."""
        arrays = [arg.is_loose for arg in self.args if not arg.is_number]
        return self.op == "table" or (self.op != "named" and bool(arrays) and all(arrays))

    @cached_property
    def is_entrywise(self) -> bool:
        """Whether it comes from a function that acts on each entry, as logsig(n) does."""
        arrays = [arg.is_entrywise for arg in self.args if not arg.is_number]
        is_passed_on = self.op in ("sum", "named", "transpose") or (
            self.op == "product" and len(arrays) == 1
        )
        return self.op in _ENTRYWISE or (is_passed_on and any(arrays))

    @cached_property
    def fraction(self) -> Fraction | None:
        """Its value, if it is plainly one fraction of modest size."""
        if self.op == "number":
            is_huge = isinstance(self.detail, Decimal) and abs(self.detail.adjusted()) > 40
            return None if is_huge or isinstance(self.detail, str) else Fraction(self.detail)
        if self.op not in ("sum", "product", "over", "named") or not self.is_number:
            return None
        values = [value for arg in self.args if (value := arg.fraction) is not None]
        if len(values) < len(self.args) or (self.op == "over" and not values[0]):
            return None
        value = Fraction(sum(values) if self.op == "sum" else math.prod(values))
        if max(abs(value.numerator), value.denominator) > 10**100:
            return None
        return 1 / value if self.op == "over" else value

    @property
    def T(self) -> "Node":
        if self.is_number:
            return self
        return self.args[0] if self.op == "transpose" else Node("transpose", (self,), self.shape.T)

    def __add__(self, other: "Node") -> "Node":
        return add(self, other)

    def __sub__(self, other: "Node") -> "Node":
        return add(self, -other)

    def __mul__(self, other: "Node") -> "Node":
        return multiply(self, other)

    def __neg__(self) -> "Node":
        return multiply(number(-1), self)

    def __repr__(self) -> str:
        from nnd_widgets.symbolic.matrices.printing import Text

        return Text()(self)

    @property
    def latex(self) -> str:
        from nnd_widgets.symbolic.matrices.printing import Latex

        return Latex()(self)

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex}$"


def number(value: int | Fraction | Decimal | str) -> Node:
    """A constant. A `Decimal` keeps the digits that were typed, and text is "pi" or "e"."""
    return Node("number", detail=value)


def letter(name: str, shape: Shape = NUMBER, kind: str = "") -> Node:
    return Node("letter", (), shape, name, kind)


def named(name: str, value: Node) -> Node:
    """A formula that is shown by its name."""
    return Node("named", (value,), value.shape, name)


def identity(size: Size = ANY) -> Node:
    return number(1) if size == 1 else Node("identity", (), Shape(size, size))


def spread(value: Node, shape: Shape) -> Node:
    """An array with one number in every place."""
    return value if shape.is_number else Node("spread", (value,), shape)


def table(rows: Sequence[Sequence[Node]]) -> Node:
    entries = tuple(entry for row in rows for entry in row)
    return (
        entries[0] if len(entries) == 1 else Node("table", entries, Shape(len(rows), len(rows[0])))
    )


def unit(index: int, size: Size) -> Node:
    """A column of zeros with a single one."""
    return table([[number(int(row == index))] for row in range(int(size))])


def rows_of(node: Node) -> list[list[Node]]:
    """The entries of an array whose sizes are whole numbers."""
    rows, columns = node.shape
    if isinstance(rows, str) or isinstance(columns, str):
        raise InputError(
            f"{described(node)}, so it cannot be an entry of a list. "
            "In square brackets a space starts a new entry: to group, use round brackets."
        )
    if node.op == "table" or node.is_number:
        entries = node.args if node.op == "table" else (node,)
        return [list(entries[i * columns : (i + 1) * columns]) for i in range(rows)]
    return [[Node("entry", (node,), detail=(i, j)) for j in range(columns)] for i in range(rows)]


def fitted(node: Node, shape: Shape) -> Node:
    """The node in this shape, if it is one that takes any: 0, a multiple of I, or a list."""
    if node.shape == shape:
        return node
    if node.shape.rows == ANY and shape.is_square and not shape.is_number:
        args = tuple(arg if arg.is_number else fitted(arg, shape) for arg in node.args)
        return replace(node, args=args, shape=shape)
    if node.fraction == 0:
        return number(0) * identity() if shape.rows == ANY else spread(node, shape)
    return node.T if node.shape.is_vector and shape == node.shape.T and node.is_loose else node


def _alike(nodes: Sequence[Node]) -> list[Node]:
    """The nodes, with each array that can take the shape of the others in that shape."""
    arrays = [node for node in nodes if not node.is_number]
    model = min(arrays, key=lambda node: (node.shape.rows == ANY, node.is_loose), default=None)
    return [fitted(node, model.shape) if model else node for node in nodes]


def one_shape(nodes: Sequence[Node], fault: str) -> Shape:
    for node in nodes:
        if node.shape != nodes[0].shape:
            raise InputError(f"{described(nodes[0])}, and {described(node)}. {fault}")
    return nodes[0].shape if nodes else NUMBER


def add(*terms: Node) -> Node:
    """A sum. A constant is spread over a function's entries, as in 1 - logsig(n)."""
    args = _alike(terms)
    if like := next((arg for arg in args if not arg.is_number and arg.is_entrywise), None):
        args = [spread(a, like.shape) if a.is_number and not a.names else a for a in args]
    fault = "They have different shapes, so they cannot be added."
    shapes = [arg.shape for arg in args if not arg.is_number and not arg.is_loose]
    if shapes and any(arg.is_number for arg in args):
        filler = "I" if shapes[0].is_square else f"ones({shapes[0].rows})"
        fault += f" Is {filler} missing beside the number?"
    return Node("sum", tuple(args), one_shape(args, fault))


def multiply(*factors: Node) -> Node:
    """A product. A run of factors that makes a number, as xᵀy does, may stand anywhere in it."""
    if all(factor.is_number for factor in factors) and len(factors) > 1:
        return Node("product", factors)
    runs = [Node("product")]
    for factor in factors:
        if not _fit(runs[-1], factor):
            left, right = _turned(runs[-1], factor)
            if _fit(left, right):
                runs[-1], factor = left, right
        if factor.shape.is_row and (runs[-1].is_number or not _fit(runs[-1], factor)):
            runs.append(Node("product"))
        runs[-1] = _joined(runs[-1], factor)
        if len(runs) > 1 and runs[-1].is_number:
            done = runs.pop()
            runs[-1] = _joined(runs[-1], done)
    product, *rest = runs
    for run in rest:
        product = _joined(product, run, is_flat=True)
    return product.args[0] if len(product.args) == 1 else product if product.args else number(1)


def _fit(left: Node, right: Node) -> bool:
    return left.is_number or right.is_number or left.shape.columns == right.shape.rows


def _turned(left: Node, right: Node) -> tuple[Node, Node]:
    """The two factors, with an identity given its size or a list turned, if that may help."""
    inner, outer = left.shape.columns, right.shape.rows
    if ANY in (inner, outer):
        return fitted(left, Shape(outer, outer)), fitted(right, Shape(inner, inner))
    if left.is_loose and right.is_loose and left.shape.is_vector:
        return left, right
    if right.is_loose and right.shape.is_vector and right.shape.columns == inner:
        return left, right.T
    if left.is_loose and left.shape.is_vector:
        return Node("product", (left.T,), left.shape.T), right
    return left, right


def _joined(left: Node, right: Node, is_flat: bool = False) -> Node:
    if not _fit(left, right):
        advice = "Mark a transpose with ^T."
        if left.shape == right.shape:
            advice = "Mark a transpose with ^T, or write .* to multiply entry by entry."
        raise InputError(
            f"{described(left)}, and {described(right)}. They cannot be multiplied. {advice}"
        )
    shape = Shape(left.shape.rows, right.shape.columns)
    if left.is_number or right.is_number:
        shape = right.shape if left.is_number else left.shape
    return Node("product", left.args + (right.args if is_flat else (right,)), shape)


def hadamard(*factors: Node) -> Node:
    """A product entry by entry."""
    if sum(not factor.is_number for factor in factors) < 2:
        return multiply(*factors)
    return _entrywise("hadamard", factors)


def over(node: Node) -> Node:
    """One over a number, or over each entry."""
    return _entrywise("over", [node])


def call(name: str, *arguments: Node) -> Node:
    """A function of numbers, applied to each entry. A power is the function "pow"."""
    return _entrywise("call", arguments, name)


def _entrywise(op: str, nodes: Sequence[Node], name: str | None = None) -> Node:
    args = [old if old.is_number else new for old, new in zip(nodes, _alike(nodes), strict=True)]
    arrays = [_sized(arg) for arg in args if not arg.is_number]
    fault = "They have different shapes, so they cannot be taken entry by entry."
    return Node(op, tuple(args), one_shape(arrays, fault), name)


def power(base: Node, exponent: Node) -> Node:
    """A power of a number or of a square matrix."""
    if not exponent.is_number:
        raise InputError(
            f"{described(exponent)}, so it cannot be an exponent. "
            "Write exp( ) or .^ to work entry by entry."
        )
    if base.is_number or (base.shape.is_vector and base.op == "call"):
        return call("pow", base, exponent)
    if not base.shape.is_square and exponent.fraction != -1:
        raise InputError(
            f"{described(base)}, and only a number or a square matrix has powers. "
            "Write .^ for the power of each entry, or ||x||^2 for a squared length."
        )
    times = exponent.fraction
    if times == -1:
        return inverse(base)
    if not exponent.letters and (times is None or times % 1 or abs(times) > MAX_POWER):
        raise InputError(f"The power of a matrix must be a whole number, up to {MAX_POWER}.")
    return Node("power", (base, exponent), base.shape)


def inverse(node: Node) -> Node:
    if node.is_number:
        return over(node)
    return Node("inverse", (_square(node, "an inverse"),), node.shape)


def trace(node: Node) -> Node:
    return Node("trace", (_sized(_square(node, "a trace")),))


def det(node: Node) -> Node:
    return Node("det", (_sized(_square(node, "a determinant")),))


def diag(node: Node) -> Node:
    """The matrix with a vector on its diagonal, or the diagonal of a matrix."""
    if node.shape.is_vector:
        column = node if node.shape.is_column else node.T
        return Node("diag", (column,), Shape(column.shape.rows, column.shape.rows))
    return Node("diag", (_sized(_square(node, "a diagonal")),), Shape(node.shape.rows))


def reduced(op: str, node: Node) -> Node:
    """One number from all the entries: their "total", "norm", "max" or "min"."""
    return Node(op, (_sized(node),))


def _square(node: Node, what: str) -> Node:
    if not node.shape.is_square:
        raise InputError(f"{described(node)}, and only a square matrix has {what}.")
    return node


def _sized(node: Node) -> Node:
    if node.shape.rows == ANY:
        raise InputError("Nothing here gives the size of I. Write it with its size, as eye(n).")
    return node


def described(node: Node) -> str:
    """A clause on the node's shape."""
    text = str(node) if len(node.parts) < 40 else "…"
    return f"“{text if len(text) < 40 else text[:39] + '…'}” is {node.shape.words}"


def factors_of(node: Node) -> Iterator[Node]:
    """A product's factors, with those of any product inside it that has more than one entry."""
    for arg in node.args if node.op == "product" else [node]:
        is_inner = node.op == arg.op == "product" and not (arg.is_number and arg.has_arrays)
        yield from factors_of(arg) if is_inner else [arg]
