"""From an answer to a record, and from records to feedback.

A record is JSON: `{}` for no answer, `{"answer": data}`, or `{"unreadable": reason}`. Marking is
a pure function of records, so a notebook and a batch give the same marks.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from nnd_widgets.checking import rounding
from nnd_widgets.checking.derivation_lines import place_of
from nnd_widgets.checking.feedback import Feedback
from nnd_widgets.checking.paper import read_answer
from nnd_widgets.checking.parts import Part
from nnd_widgets.checking.plain import is_blank
from nnd_widgets.checking.quantities import A_LITTLE_OUT, CARRY_MORE_DIGITS, Quantity, floats
from nnd_widgets.checking.rounding import Habit
from nnd_widgets.errors import InputError
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.writing import listed

Record = dict[str, Any]
Records = Mapping[str, Record]  # by id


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
        place = place_of(error)  # which is of use only if the answer was one text
        place = place if place and isinstance(records[part.id]["answer"], str) else None
        return Feedback("unreadable", str(error), id=part.id, place=place)
    if withhold:
        feedback = Feedback("withheld", "It will be marked after you hand it in.")
    else:
        feedback = _diagnose(part, given, records)
    text, latex = part.kind.show(given)
    return replace(feedback, id=part.id, read_as=text, read_as_latex=latex)


def _read(part: Part, entry: Any) -> Any:
    if isinstance(entry, dict) and "answer" in entry:
        return read_answer(part, entry["answer"])
    if isinstance(entry, dict) and "unreadable" in entry:
        raise InputError(str(entry["unreadable"]))
    raise InputError("The record of this answer is damaged.")


def _diagnose(part: Part, given: Any, records: Records) -> Feedback:
    with np.errstate(all="ignore"):
        verdict = _judge(part, given, records)
        if verdict.status != "wrong":
            return verdict
        return _follow_through(part, given, records, verdict)


def _judge(part: Part, given: Any, records: Records) -> Feedback:
    """The kind's verdict, in the light of the part's known mistakes and of rounding on the way."""
    kind = part.kind
    verdict = kind.judge(given, part.answer)
    if verdict.status == "undecided" or (verdict.correct and kind.is_exactly(given, part.answer)):
        return verdict
    # An answer within the leeway of the right one must be just what the mistake gives.
    made = kind.is_exactly if verdict.correct else kind.resembles
    for mistake in part.mistakes:
        if made(given, mistake.value):
            message = kind.blame(verdict, mistake.message)
            return replace(verdict, status="wrong", message=message, mistake=mistake.name)
    if verdict.correct or not (part.follows and isinstance(kind, Quantity)) or kind.whole:
        return verdict
    return _allow_for_rounding(part, given, records, verdict)


def _allow_for_rounding(part: Part, given: Floats, records: Records, verdict: Feedback) -> Feedback:
    """The verdict on wrong numbers, if rounded intermediates lead to them: hers, or the book's."""
    careful = chain([_follow(part, _own_answers(part, records))], _rounded_with_care(part))
    if any(value is not None and part.kind.resembles(given, value) for value in careful):
        return A_LITTLE_OUT if _is_a_little_out(part, given) else CARRY_MORE_DIGITS
    for habit in rounding.CARELESS:
        value = _follow(part, {}, habit)
        if value is None:
            continue
        if part.kind.resembles(given, value) or part.kind.is_exactly(given, habit(value)):
            return CARRY_MORE_DIGITS
    return verdict


def _rounded_with_care(part: Part) -> Iterator[Any]:
    """What the answer becomes if she works exactly up to any step, and rounds from there on."""
    exact: dict[str, Any] = {}
    for id, earlier in ancestors(part).items():
        yield from (_follow(part, exact, habit) for habit in rounding.CAREFUL)
        exact[id] = earlier.kind.value(earlier.answer)


def _is_a_little_out(part: Part, given: Floats) -> bool:
    """Whether the error is within 1%: of the answer or, for a zero, of what cancels to give it."""
    right = floats(part.answer)
    if right.any():
        return rounding.within_one_per_cent_overall(given, right)
    sources = [earlier for earlier in _sources(part) if isinstance(earlier.kind, Quantity)]
    size = max((np.abs(floats(earlier.answer)).max() for earlier in sources), default=0)
    return bool(np.abs(given).max() <= 0.01 * min(size, 1))


def _follow_through(part: Part, given: Any, records: Records, verdict: Feedback) -> Feedback:
    """The verdict on a wrong answer: partial credit, if it follows from her own faulty ones."""
    if isinstance(part.kind, Quantity) and part.kind.is_near(given, part.answer):
        return verdict
    own = _own_answers(part, records)
    followed = _follow(part, own) if own else None
    if followed is None or not part.kind.resembles(given, followed):
        return verdict
    wrong, rounded = [], []
    for id, earlier in ancestors(part).items():
        if id in own and _judge(earlier, own[id], records).status == "wrong":
            wrong.append(id)
        elif id in own and earlier.kind.judge(own[id], earlier.answer).status == "wrong":
            rounded.append(id)  # it passed only because rounding on the way explains it
    if wrong:
        fault = f"builds on your answer to {listed(wrong)}. Fix that first."
    elif rounded:
        fault = f"magnifies the rounding in your answer to {listed(rounded)}: keep more digits."
    else:
        return verdict
    return Feedback("partial", f"This step is right, but it {fault}", mistake="follow-through")


def _sources(part: Part) -> Sequence[Part]:
    return part.follows.parts if part.follows else ()


def ancestors(part: Part) -> dict[str, Part]:
    """All the parts that this one builds on, by id, each after those that it builds on."""
    found: dict[str, Part] = {}
    for earlier in _sources(part):
        found |= ancestors(earlier) | {earlier.id: earlier}
    return found


def _own_answers(part: Part, records: Records) -> dict[str, Any]:
    """The student's readable answers to the parts that this one builds on."""
    own = {}
    for earlier in ancestors(part).values():
        try:
            value = _read(earlier, records.get(earlier.id))
        except InputError:
            continue
        # Zeros follow from zeros with no work, so they earn nothing.
        if not isinstance(earlier.kind, Quantity) or value.any():
            own[earlier.id] = value
    return own


def _follow(part: Part, own: Mapping[str, Any], habit: Habit | None = None) -> Any:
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
