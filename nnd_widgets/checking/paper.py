"""Numbers and formulas with what a student writes around them on paper.

`0 < α < 2/8 = 0.25`, `x2 = 3, x1 = 2` and `about 17 cuts` each come down to what the grammar reads.
Text that is left out turns into spaces, so that an error still points at the right place.
"""

import re
from contextlib import suppress
from itertools import takewhile
from typing import Any

import numpy as np

from nnd_widgets.checking import rounding
from nnd_widgets.checking.derivation_lines import EQUALS, blanked, cut
from nnd_widgets.checking.examples import Example
from nnd_widgets.checking.formulas import Formula
from nnd_widgets.checking.parts import Part
from nnd_widgets.checking.quantities import Quantity
from nnd_widgets.errors import InputError
from nnd_widgets.symbolic.reading.names import spelling
from nnd_widgets.symbolic.reading.typed import MAX_LENGTH, plain

_SIGNS = {
    "upper": r"<=?|[≤⩽]|\\(?:leq?|lt)\b|(?i:\b(?:below|under|less than|up to|at most)\b)",
    "lower": r"(?<![=-])>=?|[≥⩾]|\\(?:geq?|gt)\b|(?i:\b(?:above|(?:more|greater) than|at least)\b)",
}
# The words by which a question asks for a limit, so that an inequality answers it.
_ASKS_FOR = {
    "upper": r"(?:below|up to) wh|stability limit|(?:largest|highest|maximum|most)\b(?! eigen)",
    "lower": r"above wh|(?:smallest|least|lowest|minimum) (?!eigen)",
}
_OPENING = r"(?i)\A\s*(?:(?:so|the|answer|it|is|it's|about|roughly|around|approx\w*)\b[\s:.]*|~)+"
_NAME = r"(?:[^\W\d]|[\\∂])[\w\\{}∂/^*]*"
_NAMES = rf"[(\[] *{_NAME}(?:[,; ]+{_NAME})+ *[)\]]"
_NEXT_NAME = rf"(?:[,;\n]\s*(?:and\b)?|\s(?:and|or)\s|(?<=[\d)\]])\s)\s*(?={_NAME}\s*{EQUALS})"


def read_answer(part: Part, data: Any) -> Any:
    """The value of recorded data, as the part's kind reads it, or else as it is meant on paper."""
    try:
        return part.kind.read(data, part.answer)
    except InputError:
        if isinstance(data, dict) and isinstance(part.kind, Quantity) and np.ndim(part.answer):
            return _from_names(part, list(data.items()))
        if not isinstance(data, str) or len(data) > MAX_LENGTH:
            raise
        if isinstance(part.kind, Example) and (named := _named_entries(data)):
            return part.kind.read({_key(name): text for name, text in named}, part.answer)
        if not isinstance(part.kind, Quantity | Formula):
            raise
    text = _without_words(data, part.statement)
    if isinstance(part.kind, Quantity) and np.size(part.answer) > 1:
        if len(named := _named_entries(text)) == np.size(part.answer):
            return _from_names(part, named)
    else:
        text = _limit_in(text, part.statement)
    return _end_of_chain(part, text)


def _without_words(text: str, statement: str) -> str:
    """The text without an opening such as "about", or a last word that the question has."""
    text = re.sub(_OPENING, lambda match: blanked(match[0]), text.replace("$", " "))
    prose = re.sub(r"\$[^$]*\$", "", statement).casefold()
    unit = re.search(r"(?<=\d) +([A-Za-z]{3,}?)s?[\s.]*\Z", text)
    is_unit = unit and re.search(rf"\b{unit[1].casefold()}s?\b", f"{prose} times")
    return text[: unit.start()] if unit and is_unit else text


def _limit_in(text: str, statement: str) -> str:
    """The limit that an inequality states, if it is the kind of limit that is asked for."""
    asked = [side for side, words in _ASKS_FOR.items() if re.search(words, statement, re.I)]
    interval = r"(?:∈|\\in\b|\bin\b)\s*[(\[]\s*0\s*,(.*)[)\]]\s*\Z"
    text = re.sub(interval, lambda match: "<" + match[1].rjust(len(match[0]) - 2), text)
    for side, other in (("upper", "lower"), ("lower", "upper")):
        pieces = cut(text, _SIGNS[side])
        if len(pieces) == 3 and "0" in (pieces[0].strip(), pieces[2].strip()):
            pieces = pieces[1:] if pieces[0].strip() == "0" else pieces[:2]  # 0 < α < 1/4
        if not asked or len(pieces) != 2:
            continue
        left, right = pieces
        if left.strip() and not re.fullmatch(_NAME, left.strip()):
            right, side = left, other  # 1/4 > α
        if side not in asked:
            raise InputError(f"This gives the {side} limit, but the {asked[0]} one is asked for.")
        return right
    return text


def _end_of_chain(part: Part, text: str) -> Any:
    """The value of `α = 2/λ = 2/8 = 0.25`. Those of its links that can be read must agree."""
    kind, pieces = part.kind, cut(text, EQUALS)
    if isinstance(kind, Formula) and len(pieces) > 1 and pieces[-1].strip() == "0":
        with suppress(InputError):
            return _end_of_chain(part, text[: len(pieces[-2])])
    if len(pieces) == 2 and re.fullmatch(_NAMES, pieces[0].strip()):  # (x2, x1) = (3, 2)
        names = re.findall(_NAME, pieces[0])
        values = np.ravel(kind.read(pieces[1], part.answer)).tolist()
        if len(values) == len(names):
            return _from_names(part, list(zip(names, values, strict=True)))
    value = kind.read(pieces[-1], part.answer)
    for piece in reversed(pieces[:-1]):
        try:
            earlier = kind.read(piece, part.answer)
        except InputError:
            continue  # a name, or a formula in letters
        if kind.resembles(earlier, value):
            continue
        if not (isinstance(kind, Quantity) and rounding.is_rounding_of(value, earlier)):
            raise InputError(
                f"“{piece.strip():.40}” is not equal to “{pieces[-1].strip():.40}”. "
                "Check that step, or give the answer alone."
            )
        value = earlier  # 5/9 ≈ 0.6
    return value


def _named_entries(text: str) -> list[tuple[str, str]]:
    """Each name in `x1 = 2, x2 = 3` or `x1 = x2 = 2`, with the text of its value."""
    named = []
    for entry in cut(text, _NEXT_NAME):
        pieces = cut(entry, EQUALS)
        names = list(takewhile(re.compile(_NAME).fullmatch, map(str.strip, pieces[:-1])))
        if not names:
            return []
        start = len(pieces[len(names)]) - len(pieces[len(names)].lstrip())
        named += [(name, blanked(entry[:start]) + entry[start:]) for name in names]
    return named


def _from_names(part: Part, named: list[tuple[str, Any]]) -> Any:
    """The vector or matrix whose entries these are."""
    places = _places([_key(name) for name, _ in named], part.statement)
    number = Part(part.id, "", Quantity(), 0)
    values = [read_answer(number, named[k][1]) for k in np.argsort(places, kind="stable")]
    shape = np.shape(part.answer) if len(values) == np.size(part.answer) else -1
    return part.kind.read(np.reshape(values, shape).tolist(), part.answer)


def _places(names: list[str], statement: str) -> list[int]:
    """Numbers that put the names in order: their indices, or their places in the question."""
    stems = {name.rstrip("0123456789") for name in names}
    if len(set(names)) == 1:  # λ = 4 or λ = 8
        return list(range(len(names)))
    if len(set(names)) == len(names):
        if len(stems) == 1 and stems.isdisjoint(names):
            indices = [int(name.removeprefix(*stems)[:9]) for name in names]
            if min(indices) == 11 or sorted(indices) in _counting(len(names)):
                return indices
        elif set(names) <= set("xyz"):
            return ["xyz".index(name) for name in names]
        elif sorted(name[-3:] for name in names) == ["max", "min"]:
            return [name.endswith("max") for name in names]
        else:
            for run in re.findall(rf"{_NAME}(?:\$?(?:, | and )\$?{_NAME})+", statement):
                listed = [_key(name) for name in re.split(r"\$?(?:, | and )\$?", run)]
                if places := [listed.index(name) for name in names if set(names) <= set(listed)]:
                    return places
    raise InputError("The names do not show which entry is which. Give a list, such as [1, -2].")


def _counting(count: int) -> list[list[int]]:
    return [list(range(first, first + count)) for first in (0, 1)]


def _key(name: str) -> str:
    return spelling(plain(name).text).replace("\\", "").rstrip("^*")
