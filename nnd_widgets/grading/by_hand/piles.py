"""A class's answers, in piles of like ones, and the marks that the instructor gives them."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path

from nnd_widgets import writing
from nnd_widgets.errors import InputError
from nnd_widgets.grading import storage
from nnd_widgets.grading.collecting.submissions import NOT_ON_ROSTER
from nnd_widgets.grading.marking import hand_marks
from nnd_widgets.grading.marking.earlier import Earlier
from nnd_widgets.grading.marking.marks_file import DAYS_LATE, OWNER, Entry, MarksFile, number, stamp
from nnd_widgets.grading.marking.results import TOTAL, Mark, Markable, Result

Cells = dict[str, str]  # what she has written, by column


@dataclass
class Pile:
    """Students who gave one answer to a part, and have the same mark and comment for it."""

    part: str
    results: list[Result]
    cells: Cells

    @property
    def target(self) -> Markable:
        return _target(self.results[0], self.part)

    @property
    def needs_her(self) -> bool:
        """Whether there can be no final mark until she has written something."""
        target = self.target
        if isinstance(target, Mark):
            return target.automatic is None or bool(target.doubt)
        return bool(self.results[0].doubts or target.doubt)


class Piles:
    """The results of the last grading. The marks are read from their file every time."""

    def __init__(self, out: Path) -> None:
        self._out = out
        earlier = Earlier(out)
        self.results = [result for id in earlier.ids if (result := earlier.get(id))]
        self.parts = [*dict.fromkeys(id for own in self.results for id in own.marks), TOTAL]

    def sort(self, *, everything: bool) -> dict[str, list[Pile]]:
        """Each part's piles, the largest first, in an order that tells nothing of their owners."""
        rows = self._rows(MarksFile(self._out))
        piles: dict[str, dict[str, Pile]] = defaultdict(dict)
        for result in self.results:
            for part in [*result.marks, TOTAL]:
                cells = _cells(result, part, rows[result.student.id].get(part))
                if everything or any(cells.values()) or _is_for_her(result, part):
                    key = storage.digest([_likeness(result, part), cells])
                    piles[part].setdefault(key, Pile(part, [], cells)).results.append(result)
        return {
            part: sorted(piles[part].values(), key=_place) for part in self.parts if piles[part]
        }

    def save(self, pile: Pile, cells: Cells) -> None:
        """Write her cells into the row of each student in a pile."""
        cells = {name: cells[name].strip() for name in pile.cells}
        given, most = number(cells["mark"]), pile.target.possible
        if cells["mark"] and not (given is not None and 0 <= given <= most + 1e-4):
            raise InputError(f"The mark must be a number from 0 to {writing.points(most)}.")
        if cells.get(DAYS_LATE):
            hand_marks.days(cells[DAYS_LATE], "this student")
        file = MarksFile(self._out)
        storage.refuse_if_open(file.path)
        rows = self._rows(file)
        for result in pile.results:
            row = rows[result.student.id].get(pile.part) or _blank_row(file, result, pile.part)
            version = stamp(_target(result, pile.part).version)
            if not version and not any(f" for {pile.part}. " in own for own in result.doubts):
                version = row["version"]  # only this row knows the version of 0.2.0's work
            if cells["mark"] or pile.cells["mark"] or not row["mark"]:
                row |= cells | {"version": version, "out of": writing.points(most)}
            else:  # a comment alone leaves a mark that is held back as it is
                row |= cells | {"mark": row["mark"]}
        file.write(file.entries)
        pile.cells = cells

    def _rows(self, file: MarksFile) -> dict[str, dict[str, Entry]]:
        return hand_marks.by_student(file.entries, [own.student.id for own in self.results])


def _target(result: Result, part: str) -> Markable:
    return result if part == TOTAL else result.marks[part]


def _cells(result: Result, part: str, row: Entry | None) -> Cells:
    names = ["mark", "comment"]
    if part == TOTAL:
        names += [DAYS_LATE] * result.handed_in + [OWNER] * (NOT_ON_ROSTER in result.notes)
    cells = {name: row[name] if row else "" for name in names}
    target = _target(result, part)
    if row and row["mark"] and hand_marks.objection(row, target, replace(target)):
        cells["mark"] = ""
    return cells


def _is_for_her(result: Result, part: str) -> bool:
    if part == TOTAL:
        return bool(result.doubts or result.doubt or result.late or NOT_ON_ROSTER in result.notes)
    return result.marks[part].to_read or bool(result.marks[part].doubt)


def _likeness(result: Result, part: str) -> list[object]:
    """Spacing, a last full stop and the case of a word do not count. That of one letter does."""
    if part == TOTAL:
        return [result.student.id]
    mark = result.marks[part]
    words = " ".join(mark.feedback.read_as.split()).rstrip(".")
    words = re.sub(r"(?<![\w\\])[A-Z][a-z]+\b", lambda word: word[0].lower(), words)
    beside = sorted(own.copy for own in result.attachments) if mark.to_read else []
    answer = [words, mark.feedback.read_as_latex, mark.code, mark.sketch, mark.stray, beside]
    return [mark.question, mark.feedback.status, mark.doubt, *answer]


def _place(pile: Pile) -> tuple[bool, int, str]:
    likeness = _likeness(pile.results[0], pile.part)
    return not pile.needs_her, -len(pile.results), storage.digest(likeness)


def _blank_row(file: MarksFile, result: Result, part: str) -> Entry:
    """The row in which she has written nothing yet, or else a new one."""
    student = result.student
    for row in file.entries:
        if (row["student"], row["part"]) == (student.id, part):
            return row
    file.entries.append(file.blank() | {"student": student.id, "name": student.name, "part": part})
    return file.entries[-1]
