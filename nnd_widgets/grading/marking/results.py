"""A student's marks."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from nnd_widgets.checking import Feedback
from nnd_widgets.grading import storage
from nnd_widgets.grading.roster import Student

FORMAT = 1
TOTAL = "total"
Status = Literal["marked", "pending", "review", "missing", "excused"]


class Attachment(NamedTuple):
    """A file or picture that came with the work, and the name of our copy of it in work/."""

    name: str
    copy: str

    @property
    def is_picture(self) -> bool:
        return self.copy.endswith(storage.PICTURES)


@dataclass(kw_only=True)
class Markable:
    """What the instructor can give a mark to: a part, or a whole submission.

    `version` changes with the work, and is empty if only a result of release 0.2.0 is left.
    `old_version` is what that release would call it. `doubt` stands until she gives a mark that
    counts, and `held` is a mark of hers that no longer does.
    """

    possible: float
    version: str = ""
    old_version: str = ""
    by_hand: float | None = None
    held: float | None = None
    doubt: str = ""
    comment: str = ""


@dataclass
class Mark(Markable):
    """One part. `automatic` is None if only the instructor can say, and her mark outranks it.

    `to_read` asks her to look. `code` and `sketch` are the answer as it was given, and `stray` is
    Markdown that may go with it. `question` is a fingerprint of what was asked, and
    `version_unrecovered` that of the answer in the first run alone.
    """

    feedback: Feedback
    automatic: float | None
    to_read: bool = False
    code: str = ""
    sketch: list[list[float]] = field(default_factory=list)
    stray: str = ""
    question: str = ""
    version_unrecovered: str = ""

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
class Result(Markable):
    """One student. While there are `reasons` for review, only a total by hand is a score.

    `asked` has the parts that her notebook was set. `original` is the stored result that this one
    was made from, if her work itself was not kept.
    """

    student: Student
    handed_in: bool = True
    file: str = ""
    copy: str = ""
    variant: str = ""
    asked: list[str] = field(default_factory=list)
    marks: dict[str, Mark] = field(default_factory=dict)
    attachments: list[Attachment] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    excused: bool = False
    late: bool = False
    penalty: float = 0
    if_missing: float | None = None
    original: dict[str, Any] | None = None

    @property
    def reasons(self) -> list[str]:
        open_doubts = (own.doubt for own in (*self.marks.values(), self) if own.by_hand is None)
        return [*self.doubts, *filter(None, dict.fromkeys(open_doubts))]

    @property
    def status(self) -> Status:
        if self.by_hand is not None:
            return "marked"
        if self.reasons:
            return "review"
        if not self.handed_in:
            return "excused" if self.excused else "missing"
        return "pending" if any(mark.points is None for mark in self.marks.values()) else "marked"

    @property
    def so_far(self) -> float:
        """The points of the parts that have any, less the penalty."""
        return max(math.fsum(mark.points or 0 for mark in self.marks.values()) - self.penalty, 0.0)

    @property
    def score(self) -> float | None:
        """The mark that may be exported, if there is one."""
        if self.by_hand is not None:
            return self.by_hand
        return {"marked": self.so_far, "missing": self.if_missing}.get(self.status)

    @property
    def points(self) -> dict[str, float | None]:
        """The points for each part that may be exported."""
        return {} if self.reasons else {id: mark.points for id, mark in self.marks.items()}

    def part(self, id: str) -> Markable | None:
        return self if id == TOTAL else self.marks.get(id)

    def as_json(self) -> dict[str, Any]:
        """The result as docs/formats.md describes it."""
        points = self.points
        parts = {
            id: _fields(mark.feedback, _OF_FEEDBACK)
            | {"points": points.get(id), "by_hand": mark.by_hand is not None}
            | _fields(mark, _OF_MARK)
            for id, mark in self.marks.items()
        }
        return {
            "format": FORMAT,
            "student": self.student.id,
            "name": self.student.name,
            "status": self.status,
            "score": self.score,
            "review": self.reasons,
            **_fields(self, _OF_RESULT),
            "attachments": self.attachments,
            "parts": parts,
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Result":
        """A stored result, as it was before the instructor's marks were added."""
        result = cls(Student(data["student"], data["name"]), **_stored(data, _OF_RESULT))
        for id, part in data["parts"].items():
            feedback = Feedback(id=id, **_stored(part, _OF_FEEDBACK))
            mark = result.marks[id] = Mark(feedback, None, **_stored(part, _OF_MARK))
            mark.automatic = automatic(feedback, mark.possible)
            mark.to_read |= feedback.status in ("undecided", "unreadable")
        result.attachments = [Attachment(*own) for own in data.get("attachments", [])]
        result.doubts = [reason for reason in data["review"] if reason not in result.reasons]
        if "handed_in" not in data:  # release 0.2.0
            result.handed_in = bool(result.file or result.marks or result.doubts)
            result.version = "" if result.handed_in else storage.digest([])
            result.asked = list(result.marks)
        return result


def automatic(feedback: Feedback, possible: float) -> float | None:
    """The points that a verdict earns, or None if the instructor must say."""
    return None if feedback.status == "undecided" and possible else feedback.score * possible


_OF_FEEDBACK = ("status", "read_as", "read_as_latex", "message", "mistake")
_OF_EITHER = ("possible", "comment", "version", "held", "doubt")
_OF_MARK = (*_OF_EITHER, "to_read", "code", "sketch", "stray", "question")
_OF_RESULT = (
    *_OF_EITHER,
    *("file", "copy", "variant", "notes", "handed_in", "asked", "late", "penalty", "original"),
)


def _fields(source: object, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: getattr(source, name) for name in names}


def _stored(data: dict[str, Any], names: tuple[str, ...]) -> dict[str, Any]:
    return {name: data[name] for name in names if name in data}
