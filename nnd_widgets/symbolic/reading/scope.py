"""What each name in a formula stands for: a number, an array of some shape, or a value."""

import re
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

from nnd_widgets.errors import InputError
from nnd_widgets.symbolic.matrices import node as build
from nnd_widgets.symbolic.matrices.node import Node
from nnd_widgets.symbolic.matrices.shapes import (
    ANY,
    MAX_SIZE_LETTERS,
    Shape,
    Shapes,
    Size,
    declared,
)
from nnd_widgets.symbolic.reading.names import spelling, variable_names
from nnd_widgets.symbolic.reading.typed import Typed

Values: TypeAlias = Mapping[str, Any]
Functions: TypeAlias = Mapping[str, Callable[[list[Node]], Node]]


class Scope:
    """The names of one reading. A value is read by `read_value`, when it is first used."""

    def __init__(
        self,
        variables: tuple[str, ...],
        shapes: Shapes | None,
        values: Values | None,
        functions: Functions,
        read_value: Callable[[Any], Node],
    ) -> None:
        for table, example in ((shapes, 'shapes={"x": "n"}'), (values, 'values={"d": [1, 2]}')):
            if not isinstance(table, Mapping | None):
                raise InputError(f"Give a dictionary of names, such as {example}.")
            variable_names(table)
        self.has_shapes, self._variables = shapes is not None, variables
        self.functions, self._values, self._read_value = functions, values or {}, read_value
        self.declared = {*(shapes or ()), *self._values}
        self.used: set[str] = set()
        self.places: dict[Node, tuple[Typed, tuple[int, int]]] = {}
        self._nodes: dict[str, Node] = {}
        self._sizes: dict[Size, Size] = {}
        self._declare({name: declared(name, text) for name, text in (shapes or {}).items()})

    def _declare(self, shapes: dict[str, tuple[Shape, str]]) -> None:
        """Make a letter of each name that has no value. One that has a value fixes its sizes."""
        for name, (shape, _) in shapes.items():
            found = self._value(name).shape if name in self._values else ()
            for size, whole in zip(shape, found, strict=False):
                if isinstance(whole, int) and isinstance(size, str):
                    size = self._sizes.setdefault(size, whole)
                if size != whole and isinstance(whole, int):
                    raise InputError(
                        f"{name} is {self._sized(shape).words} in shapes, "
                        f"but its value is {Shape(*found).words}."
                    )
        letters = {size for shape, _ in shapes.values() for size in shape if isinstance(size, str)}
        if len(letters) > MAX_SIZE_LETTERS:
            raise InputError(
                f"The shapes have too many sizes: the limit is {MAX_SIZE_LETTERS} letters."
            )
        for name in letters - self.declared:
            fixed = self._sizes.get(name)
            self._nodes[name] = (
                build.letter(name, kind="size") if fixed is None else build.number(int(fixed))
            )
        for name, (shape, kind) in shapes.items():
            if name not in self._values:
                self._nodes[name] = build.letter(name, self._sized(shape), kind)

    def _sized(self, shape: Shape) -> Shape:
        return Shape(*(self._sizes.get(size, size) for size in shape))

    def _value(self, name: str) -> Node:
        if name not in self._nodes:
            try:
                self._nodes[name] = build.named(name, self._read_value(self._values[name]))
            except InputError as error:
                raise InputError(f"The value of {name} is at fault. {error}") from None
        return self._nodes[name]

    def names_for(self, text: str) -> list[str]:
        """The names that are known in this text. In a vector w of known size, w1 is an entry."""
        entries = [
            f"{name}{index + 1}"
            for name in self.declared
            if re.search(rf"{re.escape(spelling(name))}[(\[]?\d", spelling(text))
            for index in range(len(self._entries(name)))
        ]
        return [*entries, *self._nodes, *self._values]

    def _entries(self, name: str) -> list[Node]:
        vector = self._value(name)
        if not vector.shape.is_vector or any(isinstance(size, str) for size in vector.shape):
            return []
        return [entry for row in build.rows_of(vector) for entry in row]

    def node(self, name: str) -> Node:
        stem = name.rstrip("0123456789")
        if name not in self.declared and name not in self._variables and stem in self.declared:
            for index, entry in enumerate(self._entries(stem), start=1):
                if name == f"{stem}{index}":
                    self.used.add(stem)
                    return entry
        self.used.add(name)
        return (
            self._value(name) if name in self._values or name in self._nodes else build.letter(name)
        )

    def identity(self, size: Size) -> Node:
        is_size = size in self._nodes and self._nodes[str(size)].kind == "size"
        if size != "" and not (is_size or size in self._sizes or size in range(1, 101)):
            raise InputError("The size of I is a letter from shapes, or a whole number up to 100.")
        return build.identity(self._sizes.get(size, size) or ANY)

    def place(self, node: Node, typed: Typed, span: tuple[int, int]) -> None:
        """Note where a node was typed. Its parts that have no place of their own share it."""
        waiting = [node]
        while waiting:
            if (part := waiting.pop()) not in self.places:
                self.places[part] = typed, span
                waiting += part.args
