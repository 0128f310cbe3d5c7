"""Finding exercises and problem types, and making them with other numbers.

Each is one module, in entries/ or problem_templates/, with `build(**numbers)` and usually
`draw(rng)`. A module is imported only when it is asked for.
"""

import inspect
import pkgutil
import random
import re
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any

from nnd_widgets.bank import entries, problem_templates
from nnd_widgets.bank.model import Exercise
from nnd_widgets.errors import InputError, unknown

_MOST_DRAWS = 200


def _modules(package: ModuleType) -> list[str]:
    return [module.name for module in pkgutil.iter_modules(package.__path__)]


def _natural_order(id: str) -> list[Any]:
    return [int(piece) if piece.isdecimal() else piece for piece in re.split(r"(\d+)", id)]


def exercise_ids() -> list[str]:
    """The id of every exercise in the bank.

    >>> "E9.2" in exercise_ids()
    True
    """
    return sorted(
        (name.upper().replace("_", ".") for name in _modules(entries)), key=_natural_order
    )


def problem_types() -> list[str]:
    """The types of problem that can be set on any function.

    >>> "fixed_rate" in problem_types()
    True
    """
    return sorted(_modules(problem_templates))


def home_of(id: str) -> str:
    """The id of the bank's exercise that a part's id belongs to."""
    return ".".join(id.split(".")[:2])


def entry(id: str) -> ModuleType:
    """The module in which one of the bank's exercises is written."""
    if id not in exercise_ids():
        raise unknown("exercise", id, exercise_ids())
    return import_module(f"{entries.__name__}.{id.lower().replace('.', '_')}")


def _source(name: str) -> ModuleType:
    if name in problem_types():
        return import_module(f"{problem_templates.__name__}.{name}")
    if name in exercise_ids():
        return entry(name)
    raise unknown("exercise or problem type", name, [*exercise_ids(), *problem_types()])


def varies(name: str) -> bool:
    """Whether an exercise or a problem type has other numbers to draw."""
    return hasattr(_source(name), "draw")


@cache
def exercise(id: str) -> Exercise:
    """One of the bank's exercises.

    >>> exercise("E9.3").ids[:2]
    ['E9.3.i.along', 'E9.3.i.alpha']
    """
    return entry(id).build().named(id)


def problem(type: str, id: str, /, **numbers: Any) -> Exercise:
    """A problem of a known type on one's own numbers, with the same diagnosis of mistakes.

    >>> problem("along_line", "Q1", function="x1^2 + 3x2^2", start=[2, 1], direction=[0, 1]).ids[1]
    'Q1.i.alpha'
    """
    if type not in problem_types():
        raise unknown("problem type", type, problem_types())
    build = _source(type).build
    parameters = inspect.signature(build).parameters
    for name in numbers:
        if name not in parameters:
            raise unknown(f"{type} setting", name, parameters)
    for name, parameter in parameters.items():
        if name not in numbers and parameter.default is parameter.empty:
            raise InputError(f"A {type} problem needs {name!r}. It takes: {', '.join(parameters)}.")
    return build(**numbers).named(id)


def variant(name: str, seed: int | str, id: str | None = None) -> Exercise:
    """An exercise or a problem type with other numbers, which the seed alone decides.

    A variant of a bank exercise has the same parts. One that has no numbers to vary is unchanged.

    >>> variant("E9.3", "student 17").ids == exercise("E9.3").ids
    True
    """
    source = _source(name)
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
