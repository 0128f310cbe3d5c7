"""One variant of a document: its values drawn and worked out, and then its parts' answers."""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from math import prod
from typing import Any

import numpy as np

from nnd_widgets.bank.authoring.formulas import Scope, TooEarly, Value, as_text
from nnd_widgets.bank.authoring.keys import Table, sort_of
from nnd_widgets.errors import InputError, under_key

MOST_DRAWS = 1000
_MOST_FAILURES = 20

# Given a name for the choice and some whole numbers, it picks one of them.
Picker = Callable[[str, range], int]


@dataclass(frozen=True)
class Variant:
    """`scopes` has the names that each part may use, and last those after every part.

    `answers` has the worked-out answers by id, and `sources` the id behind each name of one.
    `choices` has the right option, where that depends on the values.
    """

    scopes: list[Scope]
    answers: dict[str, Value]
    sources: dict[str, str]
    choices: dict[str, str]
    attempt: int = 0


def draws(document: Table) -> list[str]:
    """The names of the values that are drawn."""
    return [name for name, value in document.get("values", {}).items() if isinstance(value, dict)]


def variant(document: Table, seed: int | str | None, *, strict: bool = False) -> Variant:
    """The first draw that meets `require`. With no seed, a draw takes its `default`.

    Unless it is `strict`, it also draws again where a formula has no value, so that a failure too
    rare for the proofreader to find still reaches no student.

    >>> dice = {"values": {"n": {"between": [1, 6]}}, "require": ["n > 5"], "parts": []}
    >>> variant(dice, "any seed").scopes[-1].look_up("n").exact
    6
    """
    failures, unmet = [], Counter[str]()
    for attempt in range(MOST_DRAWS if draws(document) else 1):
        try:
            found = attempt_with(document, partial(_by_hash, f"{seed}/{attempt}"), seed is None)
        except InputError as error:
            failures.append(error)
            if strict or len(failures) > _MOST_FAILURES:
                break
            continue
        if isinstance(found, Variant):
            return replace(found, attempt=attempt)
        unmet[found] += 1
    if failures:
        raise failures[0]
    advice = f"No draw in {MOST_DRAWS:,} met every condition. " if draws(document) else ""
    raise InputError(f"require: {advice}“{unmet.most_common(1)[0][0]}” does not hold.")


def _by_hash(seed: str, name: str, choices: range) -> int:
    """Python's own random numbers may change with its version, and a hash never does."""
    number = int.from_bytes(hashlib.sha256(f"{seed}/{name}".encode()).digest())
    return choices.start + number % (choices.stop - choices.start)


def attempt_with(document: Table, pick: Picker, defaults: bool = False) -> Variant | str:
    """The variant that these picks give, or else the condition that it does not meet."""
    variant, scope = Variant([], {}, {}, {}), Scope()
    waiting = list(document.get("require", []))
    try:
        for scope in _steps(document, pick, defaults, variant):
            # Each is tested as early as it can be, since it may guard the next formula.
            for condition in list(waiting):
                with under_key("require"), suppress(TooEarly):
                    if not scope.holds(condition):
                        return condition
                    waiting.remove(condition)
    except InputError as error:
        raise InputError(f"{error}{numbers_in(document, scope)}") from None
    return variant


def numbers_in(document: Table, scope: Scope) -> str:
    """A line that says which draw a complaint is about."""
    drawn = [name for name in draws(document) if name in scope.values]
    numbers = ", ".join(f"{name} = {scope.values[name].text()}" for name in drawn)
    return f"\nThe draw was {numbers}." if drawn else ""


def _steps(document: Table, pick: Picker, defaults: bool, variant: Variant) -> Iterator[Scope]:
    """The scope as each name gets its value. It fills in the variant on the way."""
    values, names = document.get("values", {}), _answer_names(document)
    later = frozenset([*values, *names.values()])
    scope = Scope(document.get("variables", []), document.get("shapes", {}), later=later)
    for name, value in values.items():
        with under_key(f"values.{name}"):
            if isinstance(value, dict):
                is_fixed = defaults and "default" in value
                value = value["default"] if is_fixed else _drawn(name, value, scope, pick)
            scope = scope.having({name: scope.read(value)})
        yield scope
    for part in document["parts"]:
        id, letters = part["id"], {key: part[key] for key in ("variables", "shapes") if key in part}
        variant.scopes.append(replace(scope, **letters))
        with under_key(f"parts.{id}.answer"):
            if sort_of(part) == "value":
                variant.answers[id] = variant.scopes[-1].read(part["answer"])
            elif isinstance(part.get("answer"), dict):
                variant.choices[id] = _option_that_holds(part["answer"], scope)
        if id in names:
            variant.sources[names[id]] = id
            scope = scope.having({names[id]: variant.answers[id]})
            yield scope
    variant.scopes.append(scope)
    yield scope


def _option_that_holds(conditions: Mapping[str, str], scope: Scope) -> str:
    holding = [option for option, condition in conditions.items() if scope.holds(condition)]
    if len(holding) != 1:
        raise InputError(f"Exactly one of these conditions must hold, but {len(holding)} do.")
    return holding[0]


def _answer_names(document: Table) -> dict[str, str]:
    """For each part whose answer later formulas may use, its name there.

    A value or variable keeps its name, unless it is itself the part's answer.
    """
    letters = [
        name
        for table in (document, *document["parts"])
        for name in (*table.get("variables", []), *table.get("shapes", {}))
    ]
    values, names = document.get("values", {}), dict[str, str]()
    for part in document["parts"]:
        if sort_of(part) != "value":
            continue
        answer = as_text(part["answer"]).strip()
        name = part.get("name", part["id"])
        is_free = name not in [*letters, *names.values()] and (name not in values or name == answer)
        if is_free and name.replace("_", "").isalnum() and name[0].isalpha():
            names[part["id"]] = name
        elif "name" in part:
            raise InputError(f"parts.{part['id']}.name: {name} already names something else.")
    return names


def _drawn(name: str, draw: Table, scope: Scope, pick: Picker) -> Any:
    def one(place: str) -> str:
        if "one_of" in draw:
            return as_text(draw["one_of"][pick(place, range(len(draw["one_of"])))])
        return str(pick(place, whole_numbers))

    if "between" in draw:
        least, most = (scope.read(end).exact for end in draw["between"])
        if not all(getattr(end, "is_Integer", False) for end in (least, most)) or least > most:
            raise InputError(
                "between: Give two whole numbers, the smaller first. For fractions, use one_of, "
                "or divide a drawn value."
            )
        whole_numbers = range(int(least), int(most) + 1)
    size = draw.get("size", [])
    entries = [one(f"{name}/{index}") for index in range(prod(size))]
    return np.reshape(entries, size).tolist()
