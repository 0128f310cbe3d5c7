"""A homework as a student's notebook holds it."""

import json
import sys
import warnings
from collections.abc import Mapping
from functools import lru_cache
from typing import Any
from weakref import WeakValueDictionary

from nnd_widgets import writing
from nnd_widgets.bank import Exercise, Sheet, catalogue
from nnd_widgets.bank.display import Note, Summary, heading, statements
from nnd_widgets.checking import Prose, mark
from nnd_widgets.errors import InputError, under_key, unknown
from nnd_widgets.grading import own_problems
from nnd_widgets.grading.storage import digest

FORMAT = 1
NAME = "hw"
UPGRADE = "Get the newer kit from where you got this one, and run `pip install .` in it."

_ASK_FOR_ID = Note("**Put your id in the first cell, and run the notebook again.**")
_latest: "WeakValueDictionary[str, Homework]" = WeakValueDictionary()


class Homework(Sheet):
    """A sheet made from the settings that `nnd assign` writes into a notebook's first cell.

    If the homework has variants, `student` is the id from which her numbers are drawn. With `ask`,
    each `check` shows its own question.

    >>> hw = Homework({"format": 1, "title": "Quiz", "exercises": ["E9.2"], "feedback": "withheld"})
    >>> hw.check("E9.2.iv", "1/4").status
    'withheld'
    """

    def __init__(
        self, settings: Mapping[str, Any], student: str | int = "", *, ask: bool = False
    ) -> None:
        if settings.get("format", FORMAT) != FORMAT:
            raise InputError(f"This homework was made by a later release of the kit. {UPGRADE}")
        self.settings, self._asks = settings, ask
        self.title: str = settings["title"]
        varies = bool(settings.get("variants"))
        self.student = str(student).strip().casefold() if varies else ""
        self._lacks_id = varies and not self.student
        withhold = settings.get("feedback") == "withheld" or self._lacks_id
        super().__init__(_exercises(settings, self.student), withhold=withhold, name=NAME)
        self.solutions = self.solutions and settings.get("feedback") != "hints"
        if varies or "points" in settings:  # Other handouts of 0.2.0 do not have their points.
            self.points = {part.id: 1 for part in self.parts} | settings.get("points", {})
        self.identity = digest([self.title, self.student, settings.get("seed", 0)])
        _latest[NAME] = self

    def show(self, id: str) -> Note:
        """An exercise's introduction, or a part's question, with the student's own numbers.

        >>> Homework({"title": "Quiz", "exercises": ["E9.3"]}).show("E9.3.i.point")
        **E9.3.i.point** (1 point)&ensp;Which point of the line is that?
        """
        exercise, _ = self._find(id)
        if self._lacks_id:
            return _ASK_FOR_ID
        points = dict.fromkeys(exercise.ids, 1) | self.settings.get("points", {})
        texts = {part.id: text for part, text in statements(exercise, points)}
        return Note(texts.get(id) or heading(exercise))

    def question(self, id: str) -> str:
        if not self._asks:
            return ""
        if self._lacks_id:
            return _ASK_FOR_ID
        exercise, _ = self._find(id)
        texts = {part.id: text for part, text in statements(exercise, self.points, cards=True)}
        opening = f"### {exercise.title}\n\n{exercise.introduction}\n\n"
        return opening + texts[id] if id == exercise.ids[0] else texts[id]

    def obstacle(self) -> str:
        if self._lacks_id:
            return "Give your id at the top of the notebook first."
        if (latest := current()) and latest is not self and latest.title == self.title:
            return "The notebook's first cell has run again, so this cell must run again too."
        return ""

    def forecast(self, summary: Summary) -> list[str]:
        if self._lacks_id:
            return ["No id, so it cannot tell which questions are yours."]

        def ids(status: str) -> list[str]:
            return [each.id for each in summary.feedback if each.status == status]

        blank, unread = ids("unanswered"), ids("unreadable")
        answered = summary.possible - len(blank)
        findings = [
            self.student and f"The id “{self.student}”. Check that it is yours.",
            f"Answers to {answered} of {writing.counted(summary.possible, 'part')}.",
            blank and f"No answer to {writing.listed(blank)}.",
            unread and f"An answer that it cannot read, to {writing.listed(unread)}.",
        ]
        if self.points and not self.withhold:
            earned = sum(each.score * self.points[each.id] for each in summary.feedback)
            possible = sum(self.points[each.id] for each in summary.feedback)
            left = sum(self.points[id] for id in ids("undecided"))
            more = f" Your instructor marks {writing.points(left)} more." if left else ""
            findings.append(f"{writing.points(earned)} of {writing.points(possible)} points.{more}")
        return [finding for finding in findings if finding]

    def score(self, id: str, key: Mapping[str, Any] | None = None) -> float:
        """The share of a part's points that its last answer earns. nbgrader's tests call this.

        `key` has the settings to mark by, where the notebook's own hold no answers.

        >>> Homework({"title": "Quiz", "exercises": ["E9.2"]}).score("E9.2.iv")
        0.0
        """
        with warnings.catch_warnings(action="ignore"):  # nbgrader gives 0 for any warning
            sheet = Sheet(_exercises(key, self.student)) if key else self
            return mark(sheet.part(id), self.records).score


def current() -> Homework | None:
    """The notebook's homework: the one that it calls `hw`, or else the last one made."""
    named = getattr(sys.modules["__main__"], NAME, None)
    return named if isinstance(named, Homework) else _latest.get(NAME)


def _warn_of_practice(sheet: Sheet, id: str, answer: object) -> str | None:
    homework = current()
    if homework and sheet is not homework and homework.records.get(id) and sheet.records[id]:
        return (
            "Warning: this is only practice, and it will not be marked. "
            f'The answer that counts is the one that you gave to {NAME}.check("{id}", ...).'
        )
    return None


Sheet.listeners.append(_warn_of_practice)


def fingerprints(sheet: Sheet) -> dict[str, str]:
    """For each part that the kit marks, a fingerprint of its question with its numbers."""
    return {
        part.id: digest([exercise.introduction, part.context, part.statement])
        for exercise in sheet.exercises
        for part in exercise.parts
        if not isinstance(part.kind, Prose)
    }


def _exercises(settings: Mapping[str, Any], student: str) -> list[Exercise]:
    """The exercises in the order listed, and then the instructor's problems that are not listed."""
    problems = settings.get("problems", {})
    wanted: dict[str, list[str]] = {}
    for id in settings.get("exercises", []):
        first, home = id.partition(".")[0], catalogue.home_of(id)
        is_own = first in problems and home not in catalogue.exercise_ids()
        wanted.setdefault(first if is_own else home, []).append(id)
    for id in problems:
        wanted.setdefault(id, [id])
    chosen = []
    for home, ids in wanted.items():
        with under_key(f"problems.{home}" if home in problems else "exercises"):
            whole = _whole(home, json.dumps(problems.get(home)), settings.get("seed", 0), student)
        with under_key("exercises"):
            chosen.append(whole.only(part for id in ids for part in _parts(whole, id)))
    return chosen


def _parts(exercise: Exercise, id: str) -> list[str]:
    if ids := exercise.matching(id):
        return ids
    raise unknown("part", id, exercise.ids)


@lru_cache(maxsize=64)
def _whole(id: str, problem_json: str, seed: int, student: str) -> Exercise:
    if problem := json.loads(problem_json):
        return own_problems.exercise(id, problem, seed, student)
    return catalogue.variant(id, f"{seed}/{student}") if student else catalogue.exercise(id)
