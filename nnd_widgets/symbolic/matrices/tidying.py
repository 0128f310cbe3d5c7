"""A derivative written as a book would write it. Nothing is multiplied out."""

from fractions import Fraction
from typing import NamedTuple

from nnd_widgets.symbolic.matrices import node as build
from nnd_widgets.symbolic.matrices.calculus import total
from nnd_widgets.symbolic.matrices.node import Node, multiply, number
from nnd_widgets.symbolic.matrices.rewriting import rewritten


class Term(NamedTuple):
    """A product: a fraction, then factors that are numbers, then arrays in their order."""

    coefficient: Fraction
    numbers: tuple[Node, ...] = ()
    arrays: tuple[Node, ...] = ()

    @property
    def node(self) -> Node:
        first = [number(self.coefficient)] * (self.coefficient != 1)
        return multiply(*first, *self.numbers, *self.arrays)

    @property
    def key(self) -> str:
        """Like terms have the same key. A number is its own transpose."""
        numbers = sorted(min(str(factor), str(_transposed(factor))) for factor in self.numbers)
        return str((numbers, self.arrays))


def tidied(node: Node) -> Node:
    """The formula with transposes taken inside, fractions in front, and like terms collected.

    >>> from nnd_widgets.symbolic import read
    >>> tidied(read("(x^T A)^T/2 + I A x/2", shapes={"x": "n", "A": "n x n symmetric"}))
    A x
    """
    return rewritten(node, _tidy)


def terms_of(node: Node) -> tuple[Node, ...]:
    return node.args if node.op == "sum" else (node,)


def _tidy(node: Node) -> Node:
    """One node, whose arguments are tidy."""
    if node.fraction is not None and node.op != "named":
        return number(node.fraction)
    match node.op:
        case "transpose":
            return _transposed(node.args[0])
        case "product" | "hadamard" | "diag" | "sum":
            return _collected(node)
    return node


def _collected(node: Node) -> Node:
    like: dict[str, Term] = {}
    for term in map(term_of, (inner for arg in terms_of(node) for inner in terms_of(arg))):
        first = like.get(term.key, term._replace(coefficient=Fraction(0)))
        like[term.key] = first._replace(coefficient=first.coefficient + term.coefficient)
    terms = [build.fitted(term.node, node.shape) for term in like.values() if term.coefficient]
    return total(terms, node.shape)


def term_of(node: Node) -> Term:
    """The node as a product."""
    if node.op == "number" and node.fraction is not None:
        return Term(node.fraction)
    if node.op == "spread" and node.args[0].fraction == 0:
        return Term(Fraction(0))
    if node.op not in ("product", "hadamard", "diag"):
        return Term(Fraction(1), (node,)) if node.is_number else Term(Fraction(1), (), (node,))
    coefficient, numbers, chains = Fraction(1), list[Node](), []
    for part in map(term_of, node.args):
        coefficient *= part.coefficient
        numbers += part.numbers
        chains += [part.arrays] if part.arrays else []
    if not coefficient:
        return Term(coefficient)
    for below in [factor for factor in numbers if factor.op == "over"]:
        if above := next((u for u in numbers if str(u) == str(below.args[0])), None):
            numbers.remove(above)
            numbers.remove(below)
    arrays = _joined(node.op, chains)
    if arrays and multiply(*arrays).is_number:
        return Term(coefficient, (*numbers, multiply(*arrays)))
    return Term(coefficient, tuple(numbers), tuple(arrays))


def _joined(op: str, chains: list[tuple[Node, ...]]) -> list[Node]:
    """The arrays of a product, without any I or array of ones that changes nothing."""
    if op == "product":
        arrays = [array for chain in chains for array in chain]
        return [array for array in arrays if array.op != "identity"] or arrays[:1]
    arrays = [multiply(*chain) for chain in chains]
    needed = [u for u in arrays if not (u.op == "spread" and u.args[0].fraction == 1)]
    if op == "diag":
        is_identity = not needed and arrays[0].shape.is_column
        return [build.identity(arrays[0].shape.rows) if is_identity else build.diag(*arrays)]
    flat = [inner for u in needed for inner in (u.args if u.op == op else [u])]
    return list(build.factors_of(build.hadamard(*flat or arrays[:1])))


def _transposed(node: Node) -> Node:
    is_diagonal = node.op == "identity" or (node.op == "diag" and node.shape.is_square)
    if is_diagonal or (node.op == "letter" and node.kind):
        return node
    if node.op == "spread":
        return build.spread(node.args[0], node.shape.T)
    if node.op == "product":
        numbers = [arg for arg in node.args if arg.is_number]
        arrays = [_transposed(arg) for arg in reversed(node.args) if not arg.is_number]
        return multiply(*numbers, *arrays)
    if node.op == "inverse" and (inner := _transposed(node.args[0])).op != "transpose":
        return build.inverse(inner)
    if node.op == "sum" and node.shape.is_row:
        return build.add(*map(_transposed, node.args))
    is_symmetric = node.op == "sum" and all(str(_transposed(u)) == str(u) for u in node.args)
    return node if is_symmetric else node.T
