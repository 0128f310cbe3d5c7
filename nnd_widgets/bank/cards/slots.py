"""The place in a cell's code where a card may write. The code is parsed, and never run."""

import ast
from collections.abc import Sequence
from typing import Any, NamedTuple


class Slot(NamedTuple):
    """A literal, and the code on each side of it."""

    before: str
    value: Any
    after: str


def answer_slot(source: str, id: str, variable: str = "") -> Slot | None:
    """The answer in the cell's one `check` of this part, unless it is worked out by code.

    If the answer is `variable`, the slot is the literal that the cell assigns to that.

    >>> answer_slot('nnd.check("E9.2.iv", ...)  # α', "E9.2.iv")
    Slot(before='nnd.check("E9.2.iv", ', value=Ellipsis, after=')  # α')
    >>> answer_slot('nnd.check("E9.2.iv", 2 / largest)', "E9.2.iv") is None
    True
    """
    calls = [node for node in ast.walk(_parsed(source)) if _checks(node, id)]
    match calls:
        case [ast.Call(args=[_, ast.Name(name)], keywords=[])] if name == variable:
            return variable_slot(source, name)
        case [ast.Call(args=[first], keywords=[])]:
            _, after = _around(source, [first])
            return Slot(f"{source[: len(source) - len(after)]}, ", ..., after)
        case [ast.Call(args=[_, *answers], keywords=[])]:
            return _slot(source, answers)
        case [ast.Call(args=[_], keywords=[ast.keyword("answer", answer)])]:
            return _slot(source, [answer])
    return None


def variable_slot(source: str, name: str) -> Slot | None:
    """The literal in the cell's one assignment to this name.

    >>> variable_slot('student = "ana"  # your id', "student").value
    'ana'
    """
    module = _parsed(source)
    uses = [node for node in ast.walk(module) if isinstance(node, ast.Name) and node.id == name]
    stores = [node for node in uses if isinstance(node.ctx, ast.Store)]
    for statement in module.body:
        if isinstance(statement, ast.Assign) and statement.targets == stores:
            return _slot(source, [statement.value])
    return None


def _parsed(source: str) -> ast.Module:
    try:
        return ast.parse(source)
    except (SyntaxError, ValueError):  # such as a cell with one of IPython's magics
        return ast.Module([], [])


def _checks(node: ast.AST, id: str) -> bool:
    match node:
        case ast.Call(ast.Name("check") | ast.Attribute(attr="check"), [ast.Constant(first), *_]):
            return first == id
    return False


def _slot(source: str, nodes: Sequence[ast.expr]) -> Slot | None:
    try:
        values = [ast.literal_eval(node) for node in nodes]
    except (ValueError, TypeError):
        return None
    before, after = _around(source, nodes)
    return Slot(before, values if len(values) > 1 else values[0], after)


def _around(source: str, nodes: Sequence[Any]) -> tuple[str, str]:
    """The code before the first node, and after the last. Python counts columns in bytes."""
    data = source.encode()
    lines = data.splitlines(keepends=True)
    start = sum(map(len, lines[: nodes[0].lineno - 1])) + nodes[0].col_offset
    end = sum(map(len, lines[: nodes[-1].end_lineno - 1])) + nodes[-1].end_col_offset
    return data[:start].decode(), data[end:].decode()
