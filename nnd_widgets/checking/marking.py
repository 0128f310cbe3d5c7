"""From an answer to a record, and from records to feedback.

A record is JSON: `{}` for no answer, `{"answer": data}`, or `{"unreadable": reason}`. Marking is
a pure function of records, so a notebook and a batch give the same marks.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from nnd_widgets.checking import rounding
from nnd_widgets.checking.feedback import Feedback
from nnd_widgets.checking.parts import Part
from nnd_widgets.checking.plain import is_blank
from nnd_widgets.checking.quantities import A_LITTLE_OUT, CARRY_MORE_DIGITS, Quantity, floats
from nnd_widgets.errors import InputError

Record = dict[str, Any]


def record(part: Part, answer: object) -> Record:
    """An answer as JSON data. For a coding part, this runs the student's function.

    >>> record(Part("i", "Halve 1.", Quantity(), 0.5), 1 / 2)
    {'answer': '0.5'}
    """
    try:
        data = None if is_blank(answer) else part.kind.record(answer)
    except InputError as error:
        return {"unreadable": str(error)}
    return {} if data is None else {"answer": data}


def mark(part: Part, records: Mapping[str, Record], *, withhold: bool = False) -> Feedback:
    """The feedback on one part, given a student's records by id.

    With `withhold`, it says only what the answer was read as.

    >>> mark(Part("i", "Halve 1.", Quantity(), 0.5), {"i": {"answer": "-1/2"}})
    i: Wrong. The size is right, but the sign is reversed.
    Read as: -0.5
    """
    if not records.get(part.id):
        return Feedback("unanswered", part.kind.invitation, id=part.id)
    try:
        given = _read(part, records[part.id])
    except InputError as error:
        return Feedback("unreadable", str(error), id=part.id)
    if withhold:
        feedback = Feedback("withheld", "It will be marked after you hand it in.")
    else:
        with np.errstate(all="ignore"):
            feedback = _diagnose(part, given, records)
    text, latex = part.kind.show(given)
    return replace(feedback, id=part.id, read_as=text, read_as_latex=latex)


def _read(part: Part, entry: Any) -> Any:
    if isinstance(entry, dict) and "answer" in entry:
        return part.kind.read(entry["answer"], part.answer)
    if isinstance(entry, dict) and "unreadable" in entry:
        raise InputError(str(entry["unreadable"]))
    raise InputError("The record of this answer is damaged.")


def _diagnose(part: Part, given: Any, records: Mapping[str, Record]) -> Feedback:
    kind = part.kind
    verdict = kind.judge(given, part.answer)
    if verdict.status == "undecided" or (verdict.correct and kind.is_exactly(given, part.answer)):
        return verdict
    credit = None if verdict.correct else _follow_through(part, given, records)
    if credit is not None:
        return credit
    # An answer within the leeway of the right one must be just what the mistake gives.
    made = kind.is_exactly if verdict.correct else kind.resembles
    for mistake in part.mistakes:
        if made(given, mistake.value):
            message = kind.blame(verdict, mistake.message)
            return replace(verdict, status="wrong", message=message, mistake=mistake.name)
    if verdict.correct or not (part.follows and isinstance(kind, Quantity)):
        return verdict
    return _allow_for_rounding(part, given, records, verdict)


def _follow_through(part: Part, given: Any, records: Mapping[str, Record]) -> Feedback | None:
    """Partial credit, if the answer follows from the student's own wrong ones."""
    if isinstance(part.kind, Quantity) and part.kind.is_near(given, part.answer):
        return None
    own = _own_answers(part, records)
    wrong = [
        earlier.id
        for earlier in _ancestors(part)
        if earlier.id in own
        and earlier.kind.judge(own[earlier.id], earlier.answer).status == "wrong"
    ]
    if not wrong:
        return None
    followed = _follow(part, own)
    if followed is None or not part.kind.resembles(given, followed):
        return None
    source = " and ".join(dict.fromkeys(wrong))
    message = f"This step is sound, but it builds on your answer to {source}. Mend that first."
    return Feedback("partial", message, mistake="follow-through")


def _allow_for_rounding(
    part: Part, given: Any, records: Mapping[str, Record], verdict: Feedback
) -> Feedback:
    """The verdict on a wrong answer, if rounded intermediates lead to it: hers, or the book's."""

    def leads_here(own: Mapping[str, Any], habits: list[Any]) -> bool:
        outcomes = (_follow(part, own, habit) for habit in habits)
        return any(value is not None and part.kind.resembles(given, value) for value in outcomes)

    if leads_here(_own_answers(part, records), [None]) or leads_here({}, rounding.habits(4, 3)):
        close = rounding.within_one_per_cent_overall(given, floats(part.answer))
        return A_LITTLE_OUT if close else CARRY_MORE_DIGITS
    return CARRY_MORE_DIGITS if leads_here({}, rounding.habits(2)) else verdict


def _ancestors(part: Part) -> Iterator[Part]:
    for earlier in part.follows.parts if part.follows else ():
        yield from _ancestors(earlier)
        yield earlier


def _own_answers(part: Part, records: Mapping[str, Record]) -> dict[str, Any]:
    """The student's readable answers to the parts that this one builds on."""
    own = {}
    for earlier in {earlier.id: earlier for earlier in _ancestors(part)}.values():
        try:
            value = _read(earlier, records.get(earlier.id))
        except InputError:
            continue
        # Zeros follow from zeros with no work, so they earn nothing.
        if not isinstance(earlier.kind, Quantity) or value.any():
            own[earlier.id] = value
    return own


def _follow(part: Part, own: Mapping[str, Any], habit: Callable | None = None) -> Any:
    """What the part's answer becomes, from these earlier answers or with this way of rounding."""
    if part.follows is None:
        return part.kind.value(part.answer)
    values = []
    for earlier in part.follows.parts:
        value = own[earlier.id] if earlier.id in own else _follow(earlier, own, habit)
        if value is None:
            return None
        values.append(habit(value) if habit and isinstance(earlier.kind, Quantity) else value)
    try:
        return part.kind.value(part.follows.rule(*values))
    except (ArithmeticError, TypeError, ValueError):
        return None  # such as a singular matrix: nothing follows from it
