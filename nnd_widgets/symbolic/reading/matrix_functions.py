"""The functions that take vectors and matrices, by the names that `names.OF_ARRAYS` gives them."""

import inspect
from collections.abc import Callable

from nnd_widgets.errors import InputError
from nnd_widgets.symbolic.matrices import node as build
from nnd_widgets.symbolic.matrices.node import Node
from nnd_widgets.symbolic.matrices.shapes import Shape, Size

OF_SIZES = ("eye", "ones", "zeros")
_LARGEST_FILLED = 100


def dot(u: Node, v: Node) -> Node:
    """A product as numpy's @ makes it: a vector on the left is turned as it needs to be."""
    if u.shape.is_row and v.shape == u.shape:
        return u * v.T
    if u.shape.is_column and u.shape.rows == v.shape.rows:
        return (u.T * v).T
    return u * v


def norm(u: Node, order: str = "") -> Node:
    """A vector's length, or the Frobenius norm of a matrix. A vector has the orders 1 and ∞ too."""
    if order in ("", "F") or (order == "2" and 1 in u.shape):
        return build.reduced("norm", u)
    if order in ("1", "∞", "inf") and 1 in u.shape:
        return build.reduced("total" if order == "1" else "max", build.call("abs", u))
    raise InputError(
        "The norms are ||x||, ||x||_1 and ||x||_∞ of a vector, and ||A||_F of a matrix."
    )


def _size(node: Node) -> Size:
    if node.op == "letter" and node.kind == "size":
        return node.detail
    if node.fraction not in range(1, _LARGEST_FILLED + 1):
        raise InputError(
            f"A size is a letter from shapes, or a whole number up to {_LARGEST_FILLED}."
        )
    return int(node.fraction or 0)


def _filled(value: int, rows: Node, columns: Node | None = None) -> Node:
    sizes = (
        rows.args if rows.op == "table" and len(rows.args) == 2 else filter(None, (rows, columns))
    )
    return build.spread(build.number(value), Shape(*map(_size, sizes)))


def _column(u: Node) -> Node:
    if 1 not in u.shape:
        raise InputError(f"{build.described(u)}, but a vector is needed here.")
    return u.T if u.shape.is_row else u


def _diag(*entries: Node) -> Node:
    if len(entries) > 1 and not all(entry.is_number for entry in entries):
        raise InputError("Give diag one vector, one matrix, or several numbers.")
    u = build.table([entries])
    return u if u.is_number else build.diag(u)


def _mean(u: Node) -> Node:
    total = build.reduced("total", u)
    sizes = [
        build.letter(n, kind="size") if isinstance(n, str) else build.number(n) for n in u.shape
    ]
    return build.multiply(total, *map(build.over, sizes))


_FUNCTIONS: dict[str, Callable[..., Node]] = {
    "tr": build.trace,
    "det": build.det,
    "inv": build.inverse,
    "diag": _diag,
    "sum": lambda u: build.reduced("total", u),
    "mean": _mean,
    "norm": lambda u, order=None: norm(u, str(order or "")),
    "dot": dot,
    "outer": lambda u, v: _column(u) * _column(v).T,
    "multiply": lambda u, v: build.hadamard(u, v),
    "solve": lambda A, b: build.inverse(A) * b,
    "transpose": lambda u: u.T,
    "mpower": build.power,
    "eye": lambda size: build.identity(_size(size)),
    "ones": lambda rows, columns=None: _filled(1, rows, columns),
    "zeros": lambda rows, columns=None: _filled(0, rows, columns),
}


def apply(name: str, arguments: list[Node]) -> Node:
    try:
        inspect.signature(_FUNCTIONS[name]).bind(*arguments)
    except TypeError:
        raise InputError(
            f"This is the wrong number of arguments for {name}. Write decimals with a point."
        ) from None
    return _FUNCTIONS[name](*arguments)
