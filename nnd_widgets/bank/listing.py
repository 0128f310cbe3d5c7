"""What `nnd list` prints: the bank's contents, one exercise, or its source."""

import re
from itertools import groupby

from nnd_widgets.bank import catalogue
from nnd_widgets.bank.display import heading, statements
from nnd_widgets.bank.model import Exercise
from nnd_widgets.errors import InputError, unknown
from nnd_widgets.writing import counted, text_table

_TYPES = "Types of problem, to set on your own function"
_FOOT = "`nnd list ID` shows one. With --source, a document is printed for you to copy and change."


def browse(name: str = "", words: str = "") -> str:
    """One exercise in full, or a line for each that begins with `name` and holds all the words.

    >>> print(browse("C13", "coin"))  # doctest: +ELLIPSIS
    13-one-sample-at-a-time
      C13.2  How fast can LMS go?  3 parts  varies
    ...
    """
    names = _named(name)
    if len(names) == 1 and not words:
        return _in_full(names[0], name)
    wanted = _folded(words).split()
    found = [each for each in names if all(word in _folded(_text(each)) for word in wanted)]
    if not found:
        return f"No exercise has all of these words: {words}"
    found.sort(key=_shelf)
    lines = iter(text_table(map(_row, found)).splitlines())
    shelves = (
        "\n  ".join([shelf, *(next(lines) for _ in members)])
        for shelf, members in groupby(found, _shelf)
    )
    return "\n\n".join([*shelves, _FOOT])


def source(name: str) -> str:
    """The file of one exercise. A document is headed so that it fits in an assignment file."""
    names = _named(name)
    if len(names) > 1:
        raise InputError("--source needs the id of one exercise, as in: nnd list C1.3 --source")
    path = catalogue.file_of(names[0])
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".py":
        return f"# This is Python. An assignment file can name it, but cannot hold it.\n{text}"
    text = re.sub(r"^(notebook|place) = .*\n", "", text, flags=re.MULTILINE)
    text = re.sub(r"^(\[\[?)(?=values\b|parts\b)", r"\1problems.Q1.", text, flags=re.MULTILINE)
    return f'[problems.Q1]\ntype = "question"\n{text}'


def _named(name: str) -> list[str]:
    """The exercise that an id or a part's id stands for, or all those of a series, such as E9."""
    every = [*catalogue.exercise_ids(), *catalogue.problem_types()]
    home = catalogue.home_of(name).lower()
    found = [each for each in every if not name or f"{each.lower()}.".startswith(f"{home}.")]
    if not found:
        raise unknown("exercise or problem type", name, every)
    return found


def _example(name: str) -> Exercise:
    is_type = name in catalogue.problem_types()
    return catalogue.variant(name, 0) if is_type else catalogue.exercise(name)


def _shelf(name: str) -> str:
    return _TYPES if name in catalogue.problem_types() else catalogue.entry(name).NOTEBOOK


def _row(name: str) -> list[str]:
    exercise, is_document = _example(name), catalogue.file_of(name).suffix == ".toml"
    notes = ["varies"] * catalogue.varies(name) + ["document"] * is_document
    return [name, exercise.title, counted(len(exercise.parts), "part"), ", ".join(notes)]


def _text(name: str, exercise: Exercise | None = None) -> str:
    exercise = exercise or _example(name)
    blocks = [heading(exercise), *(statement for _, statement in statements(exercise))]
    return "\n\n".join(blocks).replace("&ensp;", " ")


def _in_full(name: str, asked: str) -> str:
    exercise = _example(name)
    if name in catalogue.problem_types():
        settings = ", ".join(catalogue.settings_of(name))
        return f"Its settings are: {settings}. Here is an example.\n\n{_text(name)}"
    part = asked[len(name) :]
    if not (ids := exercise.matching(name + part)):
        raise unknown("part", name + part, exercise.ids)
    return _text(name, exercise.only(ids))


def _folded(text: str) -> str:
    """Text in which Gauss-Newton and "gauss newton" look alike."""
    return re.sub(r"[-_–,]", " ", text.casefold())
