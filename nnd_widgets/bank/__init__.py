"""The exercises, each written once, and the sheets that mark them.

Start with a short exercise, such as `entries/C1.3.toml`, and then read `sheet.py`, which keeps and
marks a student's answers. `catalogue.py` finds the exercises and draws their variants.

- `entries/` has a file for each exercise, named after its id: a document, unless it needs Python.
- `problem_templates/` has the types of problem that can be set on any function, as most of E9 is.
- `shared_parts/` has the parts that several exercises ask.
- `cards/` shows a `check` as a card, in which she answers.
- `listing.py` browses and searches them, for `nnd list`.
- `notebooks.py` lays a sheet out as a notebook, between the texts in `covers/`.
"""

import sys
from typing import Any

from nnd_widgets.bank import problem_templates, shared_parts
from nnd_widgets.bank.catalogue import exercise, exercise_ids, problem, problem_types, variant
from nnd_widgets.bank.display import Note, Summary
from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.sheet import PRACTICE, Sheet
from nnd_widgets.checking import Feedback

__all__ = [
    "Exercise",
    "Sheet",
    "check",
    "exercise",
    "exercise_ids",
    "hint",
    "panel",
    "practice",
    "problem",
    "problem_types",
    "solution",
    "summary",
    "variant",
]

# Other names under which users' own exercises import these two packages.
problems = sys.modules[f"{__name__}.problems"] = problem_templates
questions = sys.modules[f"{__name__}.questions"] = shared_parts

_BANK = Sheet(exercise_ids(), name="nnd")


def check(id: str, answer: object = ..., *more: object) -> Feedback:
    """Mark an answer to a part of one of the bank's exercises.

    >>> check("E9.2.iv", "1/8")
    E9.2.iv: Wrong. This is 1/λmax. At that rate the steepest direction settles in one step, so \
there is still room. When does |1 − αλ| reach one?
    Read as: 0.125
    """
    return _BANK.check(id, answer, *more)


def hint(id: str) -> Note:
    """The next hint for a part, below those already given.

    >>> hint("E9.3.i.value")
    **Hint 1 of 1.** Put the point that you found into $F$.
    """
    return _BANK.hint(id)


def solution(id: str) -> Note:
    """The worked solution of a part, or of a whole exercise.

    >>> r"\\frac{5}{9}" in solution("E9.3.i.alpha")
    True
    """
    return _BANK.solution(id)


def summary(*ids: str) -> Summary:
    """What is right, wrong and unanswered, in these exercises or in the whole bank.

    >>> _ = check("E9.3.ii.dot", 0), check("E9.3.ii.gradient", ...)
    >>> summary("E9.3.ii.gradient", "E9.3.ii.dot")
    Of 2 parts: 1 right, 1 unanswered.
    Right: E9.3.ii.dot
    Unanswered: E9.3.ii.gradient
    """
    return _BANK.summary(*ids)


def start(*ids: str) -> None:
    """In a live notebook, show the box that opens the cards of these exercises."""
    _BANK.start(*ids)


def panel(id: str) -> Any:
    """The plot on which to answer a sketch, or the explorer running the method that you wrote.

    >>> panel("E9.2.i.sketch").code().startswith('nnd.check("E9.2.i.sketch", [[')
    True
    """
    return _BANK.panel(id)


def practice(like: str, seed: int | str = 0, **numbers: Any) -> Sheet:
    """A fresh problem like an exercise or of a type, or a problem of a type on your own numbers.

    Its parts' ids begin with "P", so that they never pass for answers to the exercise itself. An
    exercise with no numbers to vary comes back as it is.

    >>> practice("E9.3", seed=1).parts[1].id
    'P.i.alpha'
    >>> sheet = practice("line_descent", function="x1^2 + 2x2^2", start=[1, 1])
    >>> sheet.check("P.p0", [-2, -4]).status
    'right'
    """
    fresh = problem(like, PRACTICE, **numbers) if numbers else variant(like, seed, PRACTICE)
    return Sheet([fresh])
