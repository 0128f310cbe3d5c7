"""Wrong answers that are right for another student's numbers."""

import re
from collections import defaultdict

from nnd_widgets import writing
from nnd_widgets.checking import Formula, Quantity
from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.handouts import SAMPLE_STUDENT
from nnd_widgets.grading.marking.results import Result

Answer = tuple[str, str]  # a part's id, and a value to three digits

_DECIMAL = re.compile(r"\d+\.\d+")


class Lookalikes:
    """One answer fits somebody by chance, so most of a student's must fit the same person."""

    def __init__(self, assignment: Assignment) -> None:
        self._assignment = assignment
        self._right_for: dict[Answer, list[str]] = defaultdict(list)
        self._wrong: dict[str, list[Answer]] = {}
        self._absent = {"the solved copy": SAMPLE_STUDENT}

    def add(self, result: Result) -> None:
        id = result.student.id
        if not self._assignment.variants:
            return
        if not result.marks:
            self._absent[id] = result.student.variant
            return
        ids = self._learn(id, result.variant)
        verdicts = [mark.feedback for part, mark in result.marks.items() if part in ids]
        wrong = [own for own in verdicts if own.status in ("wrong", "partial")]
        if len(wrong) >= min(len(ids), 2):
            self._wrong[id] = [(own.id, _rounded(own.read_as)) for own in wrong]

    def notes(self) -> dict[str, str]:
        """What to say of each student who has such answers."""
        while self._wrong and self._absent:
            self._learn(*self._absent.popitem())
        notes = {}
        for id, answers in sorted(self._wrong.items()):
            fits = defaultdict(list)
            for answer in answers:
                for other in self._right_for.get(answer, ()):
                    fits[other].append(answer[0])
            most = max(map(len, fits.values()), default=0)
            if 2 * most > len(answers):
                others = sorted(other for other, parts in fits.items() if len(parts) == most)
                notes[id] = (
                    f"The answers to {writing.listed(fits[others[0]])} are wrong here, but right "
                    f"for the numbers of {writing.listed(others, 'or', most=3)}."
                )
        return notes

    def _learn(self, id: str, variant: str) -> list[str]:
        """Note one variant's right numbers and formulas, and give their parts."""
        parts = self._assignment.homework(variant).parts
        parts = [part for part in parts if isinstance(part.kind, Quantity | Formula)]
        for part in parts:
            text, _ = part.kind.show(part.kind.value(part.answer))
            self._right_for[part.id, _rounded(text)].append(id)
        return [part.id for part in parts]


def _rounded(text: str) -> str:
    return _DECIMAL.sub(lambda found: f"{float(found[0]):.3g}", text)
