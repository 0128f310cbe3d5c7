"""Whole trees: putting one formula into another, and telling what is linear."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from nnd_widgets.symbolic.matrices.node import Node, fitted, one_shape

_LINEAR = ("named", "sum", "table", "entry", "spread", "transpose", "trace", "total", "diag")


def rewritten(node: Node, rule: Callable[[Node], Node]) -> Node:
    """The tree with a rule applied to each node, from the letters up. The rule keeps shapes."""
    new: dict[Node, Node] = {}
    for part in node.parts:
        args = tuple(new[arg] for arg in part.args)
        new[part] = rule(part if args == part.args else replace(part, args=args))
    return new[node]


def without_names(node: Node) -> Node:
    """The formula with each name replaced by what it stands for."""
    return rewritten(node, lambda part: part.args[0] if part.op == "named" else part)


def substitute(node: Node, values: Mapping[str, Node]) -> Node:
    """The formula with other formulas put in for some of its letters."""

    def put_in(part: Node) -> Node:
        if part.op != "letter" or part.detail not in values:
            return part
        value = fitted(values[part.detail], part.shape)
        one_shape([part, value], "One cannot be put in for the other.")
        return value

    return rewritten(node, put_in)


def is_linear(node: Node, name: str) -> bool:
    """Whether it is plainly a linear function of a letter, plus a constant."""
    is_bent = (
        part.op not in _LINEAR
        and (varying := sum(name in arg.names for arg in part.args))
        and (varying > 1 or part.op not in ("product", "hadamard"))
        for part in node.parts
    )
    return not any(is_bent)
