"""Answers that are an example or a counterexample, of which any valid one passes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from nnd_widgets.checking.feedback import Feedback
from nnd_widgets.checking.kinds import Kind
from nnd_widgets.checking.quantities import read_numbers, shaped
from nnd_widgets.checking.writing import as_source, as_text
from nnd_widgets.errors import InputError

_NONE = "none"


@dataclass(frozen=True)
class Condition:
    """Something an example must meet. `holds` is given the example's fields as keywords.

    >>> Condition("not-positive", lambda x: x > 0, "x must be positive.").holds(x=2)
    True
    """

    name: str
    holds: Callable[..., Any]
    message: str


@dataclass(frozen=True)
class Example(Kind):
    """Named numbers, vectors or matrices that meet all the conditions.

    The part's answer is one such dictionary, and gives the names and shapes. A student may also
    say "none", so that a statement need not reveal that an example exists. With `any_size`, the
    conditions must check the sizes.

    >>> kind = Example([Condition("not-smaller", lambda x: x * x < x, "Its square is too large.")])
    >>> kind.judge(kind.read({"x": "1/3"}, {"x": 0.5}), {"x": 0.5}).status
    'right'
    """

    conditions: Sequence[Condition]
    any_size: bool = False

    def read(self, data: Any, right: Mapping[str, Any]) -> dict[str, Any]:
        word = data.strip().casefold() if isinstance(data, str) else ""
        if word in (_NONE, "no"):
            return {}
        if word == "yes":
            raise InputError(f"Show one: give {_pattern(right)}.".replace("`", ""))
        if not isinstance(data, dict) and len(right) == 1:
            data = [data]
        if isinstance(data, list) and len(data) == len(right):
            data = dict(zip(right, data, strict=True))
        if not isinstance(data, dict) or set(data) != set(right):
            raise InputError(f"Give {_pattern(right)}.".replace("`", ""))
        fields = {}
        for name, model in right.items():
            try:
                value = read_numbers(data[name])
                free = self.any_size and value.ndim == np.ndim(model)
                fields[name] = value if free else shaped(value, np.shape(model))
            except InputError as error:
                raise InputError(f"In {name}: {error}") from None
        return fields

    def judge(self, given: dict[str, Any], right: Any) -> Feedback:
        if not given:
            return Feedback("wrong", "Search a little longer.", mistake="no-example")
        for condition in self.conditions:
            if not condition.holds(**given):
                return Feedback("wrong", condition.message, mistake=condition.name)
        return Feedback("right", "Your example meets every condition.")

    def show(self, given: dict[str, Any]) -> tuple[str, str]:
        return ", ".join(f"{name} = {as_text(value)}" for name, value in given.items()) or _NONE, ""

    def instructions(self, right: Mapping[str, Any]) -> str:
        return f"Give {_pattern(right)}, or `{_NONE}` if you think that there is none."

    def solved_source(self, right: Mapping[str, Any]) -> tuple[str, str]:
        fields = ", ".join(f'"{name}": {as_source(value, 15)}' for name, value in right.items())
        return "", f"{{{fields}}}"


def _pattern(fields: Mapping[str, Any]) -> str:
    if len(fields) == 1:
        (model,) = fields.values()
        return f"the {('number', 'vector', 'matrix')[np.ndim(model)]}"
    entries = ", ".join(f"{name} = ..." for name in fields)
    return f"`{entries}`"
