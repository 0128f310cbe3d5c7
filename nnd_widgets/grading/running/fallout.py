"""Going on past a statement that failed, without using anything that it left undone.

Each name that the statement might have set or changed is removed. Whatever depends on one then
fails in its turn, with a NameError, until the name is given a new value.
"""

import ast
import re
from collections.abc import Hashable, Iterator
from types import ModuleType
from typing import Any

import numpy as np

from nnd_widgets.bank import Sheet

_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
# A call whose result is not kept is taken to change its arguments, unless it is one of these.
_ONLY_LOOKS = re.compile(r"(print|display|check|plt|ax|axes|fig|nnd|hw)\b")
_RUNS_TEXT = {"exec", "get_ipython"}


class Fallout:
    """Looks after the names of one run of a notebook.

    >>> names = {"x": 1, "y": 2, "path": [0]}
    >>> Fallout(names).forget(ast.parse("for x in bad: path.append(y)").body[0])
    >>> names
    {'y': 2}
    """

    def __init__(self, names: dict[str, Any]) -> None:
        self._names = names
        self._functions: dict[str, ast.stmt] = {}

    def learn(self, statement: ast.stmt) -> None:
        """Keep the functions that a statement defined, to see later what calling them changes."""
        if any(isinstance(node, (*_DEFINITIONS, ast.Lambda)) for node in ast.walk(statement)):
            self._functions.update(dict.fromkeys(_assigned(statement), statement))

    def forget(self, statement: ast.stmt) -> None:
        """Remove what a statement that did not finish might have set or changed."""
        mentioned = _mentioned(statement)
        assigned, changed = _assigned(statement), _changed(statement)
        changed |= {name for name in mentioned if _is_her_object(self._names.get(name))}
        for function in self._reached(mentioned):
            nodes = list(ast.walk(function))
            shared = {name for node in nodes if isinstance(node, ast.Global) for name in node.names}
            local = {node.arg for node in nodes if isinstance(node, ast.arg)} - shared
            assigned |= shared
            if inside := _changed(function):  # which may be its arguments, under other names
                changed |= mentioned | (inside - local)
        if isinstance(statement, ast.Expr):
            assigned.add("_")
        if mentioned & _RUNS_TEXT:
            self.forget_text(ast.unparse(statement))
        self._remove(assigned, changed)

    def forget_text(self, source: str) -> None:
        """Remove all that is named in code which cannot be read, but for the homework itself."""
        words = set(re.findall(r"\w+", source)) - _RUNS_TEXT
        words = {word for word in words if not isinstance(self._names.get(word), Sheet)}
        self._remove(words, words)

    def _reached(self, names: set[str]) -> set[ast.stmt]:
        """The notebook's functions with these names, and those that they call in turn."""
        reached: set[ast.stmt] = set()
        while new := {self._functions[name] for name in names & set(self._functions)} - reached:
            reached |= new
            names = {name for function in new for name in _mentioned(function)}
        return reached

    def _remove(self, assigned: set[str], changed: set[str]) -> None:
        """A changed object goes under every name, and so does whatever shares a piece of it."""
        spoilt = _pieces([self._names.get(name) for name in changed])
        for name, value in list(self._names.items()):
            gone = name in assigned or (spoilt and spoilt & _pieces([value]))
            if gone and not isinstance(value, ModuleType):
                del self._names[name]


def _mentioned(tree: ast.AST) -> set[str]:
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}


def _assigned(tree: ast.AST) -> set[str]:
    """The notebook's names that a statement sets, in whole or in part."""
    match tree:
        case ast.Name() | ast.Subscript() | ast.Attribute() if not isinstance(tree.ctx, ast.Load):
            return set(_owner(tree))
        case ast.alias(name, alias):
            return {alias or name}
        case ast.comprehension():  # its variables are its own, as a function's are
            return set()
    if isinstance(tree, _DEFINITIONS):
        return {tree.name}
    return {name for child in ast.iter_child_nodes(tree) for name in _assigned(child)}


def _changed(tree: ast.AST) -> set[str]:
    """The names whose objects some code may change in place."""
    targets: list[ast.expr] = []
    for node in ast.walk(tree):
        match node:
            case ast.AugAssign(target):
                targets.append(target)
            case ast.Subscript() | ast.Attribute() if not isinstance(node.ctx, ast.Load):
                targets.append(node)
            case ast.Expr(ast.Call() as call) if not _ONLY_LOOKS.match(ast.unparse(call.func)):
                targets += [call.func, *call.args, *(keyword.value for keyword in call.keywords)]
    return {name for target in targets for name in _owner(target)}


def _owner(node: ast.expr) -> Iterator[str]:
    """The `x` of `x[0].real`, if the expression begins with a name."""
    while isinstance(node, ast.Subscript | ast.Attribute | ast.Starred):
        node = node.value
    if isinstance(node, ast.Name):
        yield node.id


def _is_her_object(value: object) -> bool:
    """Any use of an object of the notebook's own class may change it."""
    return type(value).__module__ == "__main__"


def _pieces(values: list[Any]) -> set[int]:
    """The identities of the objects that can change, among these values and inside them."""
    pieces: set[int] = set()
    while values:
        value = values.pop()
        if isinstance(value, tuple):
            values += value
        elif id(value) not in pieces and (_is_her_object(value) or not isinstance(value, Hashable)):
            pieces.add(id(value))
            if isinstance(value, np.ndarray):
                values.append(value.base)
            elif isinstance(value, list | dict):
                values += value.values() if isinstance(value, dict) else value
    return pieces
