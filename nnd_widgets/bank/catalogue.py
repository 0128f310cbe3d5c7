"""Finding exercises and problem types, and making them with other numbers.

Each is one file in entries/ or problem_templates/, which is read only when it is asked for. It is
a document, or else a module with `build(**numbers)` and usually `draw(rng)`.
"""

import inspect
import random
import re
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from nnd_widgets.bank import document, entries, problem_templates
from nnd_widgets.bank.model import Exercise
from nnd_widgets.errors import InputError, unknown

_MOST_DRAWS = 200


class Document:
    """An entry in TOML, with the attributes that an entry in Python has."""

    def __init__(self, path: Path) -> None:
        self.table = document.load(path)
        self.NOTEBOOK, self.PLACE = self.table["notebook"], self.table.get("place", 0)

    def build(self, seed: str | None = None) -> Exercise:
        return document.build(self.table, seed)


@cache
def _files() -> dict[str, Path]:
    """The file of each problem type and exercise. C1.3 is in C1.3.toml, and E9.2 in e9_2.py."""
    types, own = (Path(package.__path__[0]) for package in (problem_templates, entries))
    files = {path.stem: path for path in types.glob("[!_.]*.py")}
    for path in [*own.glob("[!_.]*.py"), *own.glob("[!_.]*.toml")]:
        id = path.stem.upper().replace("_", ".")
        if files.setdefault(id, path) != path:
            raise RuntimeError(f"{files[id].name} and {path.name} are both the exercise {id}.")
    return files


def _natural_order(id: str) -> list[Any]:
    return [int(piece) if piece.isdecimal() else piece for piece in re.split(r"(\d+)", id)]


def exercise_ids() -> list[str]:
    """The id of every exercise in the bank.

    >>> "E9.2" in exercise_ids()
    True
    """
    return sorted(filter(str.isupper, _files()), key=_natural_order)


def problem_types() -> list[str]:
    """The types of problem that can be set on any function.

    >>> "fixed_rate" in problem_types()
    True
    """
    return sorted(filter(str.islower, _files()))


def home_of(id: str) -> str:
    """The id of the bank's exercise that a part's id belongs to."""
    return ".".join(id.split(".")[:2])


def file_of(name: str) -> Path:
    """The file in which an exercise or a problem type is written."""
    if name not in _files():
        raise unknown("exercise or problem type", name, [*exercise_ids(), *problem_types()])
    return _files()[name]


def entry(id: str) -> ModuleType | Document:
    """One of the bank's exercises as it is written."""
    if id not in exercise_ids():
        raise unknown("exercise", id, exercise_ids())
    return _source(id)


@cache
def _source(name: str) -> ModuleType | Document:
    path = file_of(name)
    if path.suffix == ".toml":
        return Document(path)
    return import_module(f"{__package__}.{path.parent.name}.{path.stem}")


def varies(name: str) -> bool:
    """Whether an exercise or a problem type has other numbers to draw."""
    source = _source(name)
    return (
        document.varies(source.table) if isinstance(source, Document) else hasattr(source, "draw")
    )


@cache
def exercise(id: str) -> Exercise:
    """One of the bank's exercises.

    >>> exercise("E9.3").ids[:2]
    ['E9.3.i.along', 'E9.3.i.alpha']
    """
    return entry(id).build().named(id)


def settings_of(type: str) -> Mapping[str, inspect.Parameter]:
    """What a type of problem is set on, by name."""
    return inspect.signature(_source(type).build).parameters


def problem(type: str, id: str, /, **numbers: Any) -> Exercise:
    """A problem of a known type on one's own numbers, with the same diagnosis of mistakes.

    >>> problem("along_line", "Q1", function="x1^2 + 3x2^2", start=[2, 1], direction=[0, 1]).ids[1]
    'Q1.i.alpha'
    """
    if type not in problem_types():
        raise unknown("problem type", type, problem_types())
    parameters = settings_of(type)
    for name in numbers:
        if name not in parameters:
            raise unknown(f"{type} setting", name, parameters)
    for name, parameter in parameters.items():
        if name not in numbers and parameter.default is parameter.empty:
            raise InputError(f"A {type} problem needs {name!r}. It takes: {', '.join(parameters)}.")
    return _source(type).build(**numbers).named(id)


def variant(name: str, seed: int | str, id: str | None = None) -> Exercise:
    """An exercise or a problem type with other numbers, which the seed alone decides.

    A variant of a bank exercise has the same parts. One that has no numbers to vary is unchanged.

    >>> variant("E9.3", "student 17").ids == exercise("E9.3").ids
    True
    """
    source = _source(name)
    if isinstance(source, Document):
        return source.build(f"{name}/{seed}").named(id or name)
    if not varies(name):
        return source.build().named(id or name)
    rng = random.Random(f"{name}/{seed}")
    for _ in range(_MOST_DRAWS):
        try:
            drawn = source.build(**source.draw(rng))
        except InputError:
            continue  # these numbers do not suit the problem
        if name in problem_types() or drawn.named(name).ids == exercise(name).ids:
            return drawn.named(id or name)
    raise RuntimeError(f"No variant of {name} passed the vetting.")
