"""The keys of a document, and what each may hold. docs/formats.md says what they mean."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from nnd_widgets.errors import InputError, under_key, unknown
from nnd_widgets.symbolic.reading.names import variable_names

Table = Mapping[str, Any]

_MOST_ITEMS = 60
_LARGEST_DRAW = 10
_PART_ID = re.compile(r"(?=.{1,40}$)\w[\w-]*(\.[\w-]+)*", re.ASCII)
# What is left of \beta, \frac, \rho, \theta or \nabla between TOML's double quotes.
_SWALLOWED = re.compile(r"[\b\f\r]|\t(heta|anh|imes|ext|frac|op|au|ilde|o)\b|\nabla")


class Key(NamedTuple):
    """A test of a key's value, and the same in words."""

    fits: Callable[[Any], bool]
    words: str


def _is_text(value: Any) -> bool:
    return isinstance(value, str)


def _is_formula(value: Any) -> bool:
    if isinstance(value, list):
        return bool(value) and all(map(_is_formula, value))
    return type(value) in (str, int) or (type(value) is float and math.isfinite(value))


def _is_table(value: Any) -> bool:
    return isinstance(value, dict)


def _list_of(fits: Callable[[Any], bool], least: int = 0) -> Callable[[Any], bool]:
    return lambda value: type(value) is list and len(value) >= least and all(map(fits, value))


def _table_of(fits: Callable[[Any], bool]) -> Callable[[Any], bool]:
    return lambda value: _is_table(value) and all(map(fits, value.values()))


def _is_range(value: Any) -> bool:
    ends = value.get("between") if _is_table(value) and len(value) == 1 else value
    types = (int,) if _is_table(value) else (int, float)
    is_pair = _list_of(lambda end: type(end) in types and _is_formula(end))(ends) and len(ends) == 2
    return is_pair and ends[0] < ends[1]


def _is_size(value: Any) -> bool:
    fits = _list_of(lambda side: type(side) is int and 1 <= side <= _LARGEST_DRAW, 1)
    return fits(value) and len(value) <= 2


def _are_options(value: Any) -> bool:
    is_words = _list_of(_is_text)(value) or _table_of(_is_text)(value)
    return is_words and len({option.casefold() for option in value}) == len(value) > 1


TEXT = Key(_is_text, "text in quotes")
_TEXTS = Key(_list_of(_is_text), 'a list of texts in quotes, such as ["...", "..."]')
_FLAG = Key(lambda value: type(value) is bool, "true or false, with no quotes")
_FORMULA = Key(_is_formula, "a formula in quotes, a finite number or a list")
_PICK = Key(
    lambda value: _is_text(value) or _list_of(_is_text)(value) or _table_of(_is_text)(value),
    'an option in quotes, such as "b", or a list of them',
)
_LETTERS = {
    "variables": Key(_list_of(_is_text), 'a list of names, such as ["x1", "x2"]'),
    "shapes": Key(_table_of(_is_text), 'a table, such as { x = "n", A = "n x n" }'),
    "given": _TEXTS,
    "ranges": Key(
        _table_of(_is_range), "a table, such as { mu = [0, 1], n = { between = [1, 9] } }"
    ),
}
_QUESTION = _LETTERS | {
    "type": TEXT,
    "title": TEXT,
    "text": TEXT,
    "notebook": TEXT,
    "place": Key(lambda value: type(value) is int, "a whole number"),
    "require": Key(_list_of(_is_text), 'a list of conditions in quotes, such as ["a != 0"]'),
    "values": Key(_is_table, "a table, with a line such as a = 2 for each value"),
    "parts": Key(_list_of(_is_table, 1), "a table for each part, headed in [[double brackets]]"),
}
_DRAW = {
    "between": Key(lambda ends: _list_of(_is_formula)(ends) and len(ends) == 2, "[least, most]"),
    "default": _FORMULA,
    "size": Key(_is_size, f"[entries] or [rows, columns], each from 1 to {_LARGEST_DRAW}"),
    "one_of": Key(_list_of(_is_formula, 1), 'a list of formulas, such as ["1/10", "1/5"]'),
}
_ANY_PART = {"id": TEXT, "ask": TEXT, "context": TEXT, "hints": _TEXTS, "solution": TEXT}
_MARKED = {
    "mistakes": Key(_list_of(_is_table), 'a list, such as [{ name = "", answer = "", say = "" }]'),
    "own_words": _FLAG,
    "prose": _FLAG,
    "working": _FLAG,
}
_CALCULATED = _ANY_PART | _MARKED | _LETTERS | {"answer": _FORMULA, "name": TEXT}
# For each sort of part, its keys, and those that it needs besides `id` and `ask`.
_SORTS: dict[str, tuple[dict[str, Key], list[str]]] = {
    "value": (_CALCULATED | {"whole": _FLAG}, ["answer"]),
    "working": (
        _CALCULATED
        | {"solve": TEXT, "start": TEXT, "model": TEXT}
        | {"steps": Key(lambda value: type(value) is int and value > 0, "a count of lines")},
        ["answer"],
    ),
    "choice": (
        _ANY_PART
        | _MARKED
        | {"options": Key(_are_options, 'two or more, such as { a = "...", b = "..." }')}
        | {"answer": _PICK},
        ["answer"],
    ),
    "prose": (_ANY_PART | {"prose": _FLAG, "answer": TEXT}, []),
    "code": (
        _ANY_PART
        | {"starter": TEXT, "model": TEXT}
        | {"cases": Key(_list_of(_list_of(_is_formula), 1), 'lists of arguments: [["[1, 2]", 3]]')},
        ["starter", "model", "cases"],
    ),
}


def sort_of(part: Table) -> str:
    """What a part asks for: a value, working, a choice, prose or code."""
    for flag in ("prose", "working"):
        if part.get(flag) is True:
            return flag
    if "options" in part:
        return "choice"
    return "code" if {"starter", "model", "cases"} & part.keys() else "value"


def check(document: Table) -> None:
    """Refuse a key that is unknown, missing or of the wrong type, and name it.

    >>> check({"parts": [{"id": "i", "ask": "Halve 1.", "anwser": "1/2"}]})
    Traceback (most recent call last):
    nnd_widgets.errors.InputError: parts.i: There is no key 'anwser'. Did you mean 'answer'?
    """
    check_table(document, _QUESTION, ["parts"])
    values = document.get("values", {})
    with under_key("values"):
        variable_names([*document.get("variables", []), *document.get("shapes", {}), *values])
    for name, value in values.items():
        with under_key(f"values.{name}"):
            _check_value(name, value)
    ids = [part.get("id") for part in document["parts"]]
    for number, part in enumerate(document["parts"], start=1):
        id = part.get("id")
        with under_key(f"parts.{id}" if _is_text(id) else f"part {number}"):
            _check_part(part)
            if ids.count(id) > 1:
                raise InputError("Two parts have this id. Give one of them another.")


def check_table(table: Table, keys: Mapping[str, Key], needed: list[str]) -> None:
    """Refuse a table unless it has only these keys, and all that are needed."""
    for key, value in table.items():
        if key not in keys:
            raise unknown("key", key, keys)
        if not keys[key].fits(value):
            raise InputError(f"{key}: This must be {keys[key].words}.")
        if isinstance(value, list | dict) and len(value) > _MOST_ITEMS:
            raise InputError(f"{key}: There may be at most {_MOST_ITEMS} of these.")
        if key != "parts" and any(map(_SWALLOWED.search, _texts(value))):
            raise InputError(
                f"{key}: Between double quotes, TOML takes the \\b of \\beta, and the like, for a "
                "control character. Put text that has LaTeX in 'single quotes'."
            )
    for key in needed:
        if key not in table or not str(table[key]).strip():
            raise InputError(f"It needs {key!r}: {keys[key].words}.")


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, list | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts(item)


def _check_value(name: str, value: Any) -> None:
    if name in ("require", "variables", "shapes", "title", "text"):
        raise InputError("This key belongs to the question: move it above the table of values.")
    if not _is_table(value):
        if not _is_formula(value):
            raise InputError(f"This must be {_FORMULA.words}, or a draw: {{ between = [1, 5] }}.")
        return
    check_table(value, _DRAW, [])
    if ("between" in value) == ("one_of" in value):
        raise InputError("A draw has either 'between' or 'one_of'.")


def _check_part(part: Table) -> None:
    sort = sort_of(part)
    keys, needed = _SORTS[sort]
    if "points" in part:
        raise InputError('Its points go under [points], as a line like "Q1.i" = 2.')
    for key in part:
        if key not in keys and any(key in others for others, _ in _SORTS.values()):
            raise InputError(f"{key}: This does not suit a part that asks for {_ASKS[sort]}.")
    check_table(part, keys, ["id", "ask", *needed])
    if not _PART_ID.fullmatch(part["id"]):
        raise InputError('id: Use a few letters and digits, such as "i" or "rate".')
    with under_key("name"):
        variable_names([part["name"]] if "name" in part else [])
    mistake_keys = {"name": TEXT, "answer": keys.get("answer", TEXT), "say": TEXT}
    for number, mistake in enumerate(part.get("mistakes", []), start=1):
        with under_key(f"mistakes.{mistake.get('name', number)}"):
            check_table(mistake, mistake_keys, ["name", "say", *["answer"] * (sort != "choice")])


_ASKS = {
    "value": "a number or a formula",
    "working": "working",
    "choice": "a choice",
    "prose": "prose",
    "code": "code",
}
