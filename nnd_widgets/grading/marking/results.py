"""A student's marks."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal

from nnd_widgets.checking import Feedback
from nnd_widgets.grading.roster import Student

FORMAT = 1
Status = Literal["marked", "pending", "review", "missing", "excused"]


@dataclass
class Mark:
    """One part. `automatic` is None if only the instructor can say, and her mark outranks it.

    `version` changes with the answer, and `version_unrecovered` is that of the first run alone.
    """

    feedback: Feedback
    possible: float
    automatic: float | None
    version: str = ""
    version_unrecovered: str = ""
    by_hand: float | None = None
    comment: str = ""

    @property
    def points(self) -> float | None:
        return self.automatic if self.by_hand is None else self.by_hand

    @property
    def outcome(self) -> str:
        """The feedback's status, or the one that the instructor's mark amounts to."""
        if self.by_hand is None:
            return self.feedback.status
        if self.by_hand == self.possible:
            return "right"
        return "partial" if self.by_hand else "wrong"


@dataclass
class Result:
    """One student. While there are `doubts`, only a total from the instructor is a score."""

    student: Student
    possible: float
    handed_in: bool = True
    file: str = ""
    variant: str = ""
    version: str = ""
    marks: dict[str, Mark] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    excused: bool = False
    if_missing: float | None = None
    by_hand: float | None = None
    comment: str = ""

    @property
    def status(self) -> Status:
        if self.by_hand is not None:
            return "marked"
        if self.doubts:
            return "review"
        if not self.handed_in:
            return "excused" if self.excused else "missing"
        return "pending" if any(mark.points is None for mark in self.marks.values()) else "marked"

    @property
    def so_far(self) -> float:
        """The points of the parts that have any."""
        return math.fsum(mark.points or 0 for mark in self.marks.values())

    @property
    def score(self) -> float | None:
        """The mark that may be exported, if there is one."""
        if self.by_hand is not None:
            return self.by_hand
        return {"marked": self.so_far, "missing": self.if_missing}.get(self.status)

    def points(self, id: str) -> float | None:
        """The points for a part that may be exported, if there are any."""
        return self.marks[id].points if id in self.marks and not self.doubts else None

    def as_json(self) -> dict[str, Any]:
        """The result as docs/formats.md describes it."""
        parts = {
            id: {
                "status": mark.feedback.status,
                "points": self.points(id),
                "possible": mark.possible,
                "by_hand": mark.by_hand is not None,
                "read_as": mark.feedback.read_as,
                "message": mark.feedback.message,
                "mistake": mark.feedback.mistake,
                "comment": mark.comment,
            }
            for id, mark in self.marks.items()
        }
        return {
            "format": FORMAT,
            "student": self.student.id,
            "name": self.student.name,
            "status": self.status,
            "score": self.score,
            "possible": self.possible,
            "file": self.file,
            "variant": self.variant,
            "review": self.doubts,
            "notes": self.notes,
            "comment": self.comment,
            "parts": parts,
        }
