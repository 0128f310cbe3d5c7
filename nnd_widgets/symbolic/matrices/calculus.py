"""Gradients and Jacobians, in matrix notation.

A gradient is found as backpropagation finds it: each node is handed the gradient of F by that
node, and hands a share on to each of its arguments. The results are right but untidy.
"""

from collections.abc import Iterator

from nnd_widgets.errors import InputError
from nnd_widgets.symbolic.matrices import node as build
from nnd_widgets.symbolic.matrices.node import (
    Node,
    add,
    call,
    hadamard,
    multiply,
    number,
    over,
    spread,
)
from nnd_widgets.symbolic.matrices.shapes import Shape

ZERO, ONE, TWO = map(number, range(3))


def _squared(u: Node) -> Node:
    return call("pow", u, TWO)


def _one_plus(u: Node) -> Node:
    return add(spread(ONE, u.shape), u)


def _slope(y: Node, index: int) -> Node:
    """The derivative of y = f(u) or f(u, v) by one argument, entry by entry."""
    u, v = y.args[0], y.args[-1]
    match y.detail or y.op:
        case "over":
            return -over(_squared(u))
        case "pow" if index == 0:
            less = v - spread(ONE, v.shape) if v.fraction is None else number(v.fraction - 1)
            return hadamard(v, u if less.fraction == 1 else call("pow", u, less))
        case "pow":
            return y if u.detail == "e" and u.op == "number" else hadamard(y, call("log", u))
        case "max" | "min":
            gap = spread(u, y.shape) if u.is_number else u
            gap -= spread(v, y.shape) if v.is_number else v
            side = call("sign", gap if (index == 0) == (y.detail == "max") else -gap)
            return over(TWO) * _one_plus(side)
        case "log2" | "log10":
            return over(call("log", number(int(y.detail[3:])))) * over(u)
        case name if name.startswith("d/d"):
            raise InputError("Work the inner derivative out first.")
    return _SLOPES[y.detail](u, y)


_SLOPES = {
    "exp": lambda u, y: y,
    "log": lambda u, y: over(u),
    "sqrt": lambda u, y: over(TWO) * over(y),
    "square": lambda u, y: TWO * u,
    "abs": lambda u, y: call("sign", u),
    "sign": lambda u, y: spread(ZERO, u.shape),
    "logsig": lambda u, y: hadamard(y, _one_plus(-y)),
    "sin": lambda u, y: call("cos", u),
    "cos": lambda u, y: -call("sin", u),
    "tan": lambda u, y: _one_plus(_squared(y)),
    "cot": lambda u, y: -_one_plus(_squared(y)),
    "sec": lambda u, y: hadamard(y, call("tan", u)),
    "csc": lambda u, y: -hadamard(y, call("cot", u)),
    "sinh": lambda u, y: call("cosh", u),
    "cosh": lambda u, y: call("sinh", u),
    "tanh": lambda u, y: _one_plus(-_squared(y)),
    "coth": lambda u, y: _one_plus(-_squared(y)),
    "sech": lambda u, y: -hadamard(y, call("tanh", u)),
    "csch": lambda u, y: -hadamard(y, call("coth", u)),
    "asin": lambda u, y: over(call("sqrt", _one_plus(-_squared(u)))),
    "acos": lambda u, y: -over(call("sqrt", _one_plus(-_squared(u)))),
    "atan": lambda u, y: over(_one_plus(_squared(u))),
    "asinh": lambda u, y: over(call("cosh", y)),
    "acosh": lambda u, y: over(call("sinh", y)),
    "atanh": lambda u, y: over(_one_plus(-_squared(u))),
}


def slope(y: Node, index: int = 0) -> Node:
    """The derivative of a function that acts on each entry, by one of its arguments."""
    result = _slope(y, index)
    return spread(result, y.shape) if result.is_number else result


def inner(u: Node, v: Node) -> Node:
    """The sum of the products of their entries."""
    if 1 in u.shape:
        return u.T * v if u.shape.columns == 1 else u * v.T
    return build.trace(u.T * v)


def is_variable(node: Node, x: Node) -> bool:
    return node.op in ("letter", "named") and node.detail == x.detail


def gradient(F: Node, x: Node, weights: Node = ONE) -> Node:
    """The gradient of a number F, in the shape of the letter x.

    With `weights` in the shape of F, it is the gradient of F's weighted sum.
    """
    handed: dict[Node, list[Node]] = {F: [weights]}
    found = []
    for node in reversed(F.parts):
        if node in handed and x.detail in node.names:
            g = total(handed[node][::-1], node.shape)
            if is_variable(node, x):
                found.append(g)
                continue
            for arg, share in _shares(node, g, x.detail):
                handed.setdefault(arg, []).append(share)
    return total(found[::-1], x.shape)


def total(terms: list[Node], shape: Shape) -> Node:
    """A sum that may have one term, or none."""
    return add(*terms) if len(terms) > 1 else terms[0] if terms else spread(ZERO, shape)


def _shares(node: Node, g: Node, name: str) -> Iterator[tuple[Node, Node]]:
    """Given the gradient g by a node, the gradient by each argument that varies."""
    if node.is_squared_norm:
        (u,) = node.args[0].args
        yield u, multiply(TWO, g, u)
        return
    for index, u in enumerate(node.args):
        if name in u.names:
            yield u, _share(node, index, g)


def _share(node: Node, index: int, g: Node) -> Node:
    u, before, after = node.args[index], node.args[:index], node.args[index + 1 :]
    match node.op:
        case "sum" | "named":
            return g
        case "transpose":
            return g.T
        case "product" if u.is_number:
            return inner(g, multiply(*before, *after))
        case "product":
            numbers = [arg for arg in node.args if arg.is_number]
            left, right = (
                [arg.T for arg in side[::-1] if not arg.is_number] for side in (before, after)
            )
            return multiply(*numbers, *left, g, *right)
        case "hadamard" | "call" | "over":
            factor = hadamard(*before, *after) if node.op == "hadamard" else slope(node, index)
            return inner(g, factor) if u.is_number else hadamard(g, factor)
        case "spread":
            return build.reduced("total", g)
        case "table":
            return [entry for row in build.rows_of(g) for entry in row][index]
        case "entry":
            row, column = map(build.unit, node.detail, u.shape)
            return multiply(g, row, column.T)
        case "trace":
            return g * build.identity(u.shape.rows)
        case "total":
            return g * spread(ONE, u.shape)
        case "diag":
            return build.diag(g)
        case "norm":
            return multiply(g, u, over(node))
        case "det":
            return multiply(g, node, build.inverse(u).T)
        case "inverse":
            return -multiply(node.T, g, node.T)
        case "power" if (times := node.args[1].fraction) is not None:
            base = u if times > 0 else build.inverse(u)
            count = abs(int(times))
            powers = [[build.power(base.T, number(k))] if k else [] for k in range(count)]
            terms = [multiply(*a, g, *b) for a, b in zip(powers, powers[::-1], strict=True)]
            share = total(terms, u.shape)
            return share if times > 0 else _share(base, 0, share)
    what = {
        "power": "a power of a matrix to a letter",
        "jacobian": "a Jacobian that is not worked out",
    }
    raise InputError(
        f"The kit cannot differentiate {what.get(node.op, f'the {node.op} of a vector')}."
    )


def derivative(F: Node, x: Node) -> Node:
    """The gradient of a number, the Jacobian of a column, or any array's derivative by a number."""
    if F.is_number:
        return gradient(F, x)
    if not x.is_number and not (F.shape.is_column and x.shape.is_column):
        raise InputError(
            f"The derivative of {F.shape.words} by {x.shape.words} is not a matrix. "
            "Differentiate a number by anything, a column by a column, or anything by a number."
        )
    return Node("jacobian", (F, x), F.shape if x.is_number else Shape(F.shape.rows, x.shape.rows))


def jacobian(f: Node, x: Node) -> Node:
    """The derivative of a column by a column or a number, as far as these rules can work it out."""
    shape = Shape(f.shape.rows, x.shape.rows)
    if is_variable(f, x):
        return build.identity(x.shape.rows)
    if x.detail not in f.names:
        return spread(ZERO, shape)
    args = list(build.factors_of(f) if f.op == "product" else f.args)
    varying = [index for index, u in enumerate(args) if x.detail in u.names]
    terms = [_jacobian_term(f, args, index, x) for index in varying]
    return derivative(f, x) if None in terms else total([term for term in terms if term], shape)


def _jacobian_term(f: Node, args: list[Node], index: int, x: Node) -> Node | None:
    """What one argument adds to a Jacobian."""
    u, before, after = args[index], args[:index], args[index + 1 :]
    match f.op:
        case "sum" | "named":
            return jacobian(u, x)
        case "spread":
            return spread(ONE, f.shape) * gradient(u, x).T
        case "hadamard" | "call" | "over":
            factor = hadamard(*before, *after) if f.op == "hadamard" else slope(f, index)
            return factor * gradient(u, x).T if u.is_number else build.diag(factor) * jacobian(u, x)
        case "product" if u.is_number:
            return multiply(*before, *after) * gradient(u, x).T
        case "product" if u.shape.is_column and multiply(*after).is_number:
            return multiply(*after, *before, jacobian(u, x))
        case "product" if u.op == "diag" and u.shape.is_square:
            return multiply(*before, build.diag(multiply(*after)), jacobian(u.args[0], x))
    return None
