"""What is kept of each result for the files that describe the whole class."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from nnd_widgets import writing
from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.collecting.archives import File
from nnd_widgets.grading.collecting.submissions import Submission, is_litter
from nnd_widgets.grading.marking import absences
from nnd_widgets.grading.marking.results import Attachment, Mark, Result, Status
from nnd_widgets.grading.reporting.lookalikes import Lookalikes
from nnd_widgets.grading.roster import Student
from nnd_widgets.grading.running.evidence import Evidence

STATUS_WORDS = {
    "marked": "marked",
    "pending": "waiting for your marks",
    "review": "to review",
    "missing": "missing",
    "excused": "excused",
}


@dataclass(frozen=True, slots=True)
class Line:
    """A student's result, without the feedback on each part."""

    student: Student
    status: Status
    score: float | None = None
    so_far: float | None = None
    points: tuple[float | None, ...] = ()
    doubts: Sequence[str] = ()
    notes: Sequence[str] = ()
    comment: str = ""
    variant: str = ""
    attachments: Sequence[Attachment] = ()


class Tally:
    """The class so far. Results come in any order, and are given out in that of `submissions`."""

    def __init__(
        self, assignment: Assignment, submissions: list[Submission], files: list[File]
    ) -> None:
        self.assignment = assignment
        owned = {file.parts for own in submissions for file in (*own.files, *own.set_aside)}
        self.fates = [
            (str(file), "", "Ignored: litter." if is_litter(file) else "Ignored: it is nobody's.")
            for file in files
            if file.parts not in owned
        ]
        self.reused = 0
        self.stalled: list[str] = []
        self.clues: dict[str, list[str]] = {}  # to the owner of each piece of unmatched work
        self.lookalikes = Lookalikes(assignment)
        self.verdicts: dict[str, Counter[str]] = defaultdict(Counter)
        self.mistakes: dict[str, Counter[tuple[str, str]]] = defaultdict(Counter)
        self.who_made: Counter[str] = Counter()
        self.to_read: dict[str, dict[str, Mark]] = defaultdict(dict)
        blank = Line(Student(""), "missing")
        self.lines = dict.fromkeys((own.student.id for own in submissions), blank)

    def add(self, result: Result, evidence: Evidence) -> None:
        student, submission, reasons = result.student, evidence.submission, result.reasons
        self.lines[student.id] = Line(
            student,
            result.status,
            result.score,
            result.so_far if result.marks else None,
            tuple(map(result.points.get, self.assignment.points)),
            reasons,
            result.notes,
            result.comment,
            result.variant,
            result.attachments,
        )
        self.reused += evidence.reused
        if any(trial.recording.may_have_stalled for trial in evidence.trials):
            self.stalled.append(student.id)
        if submission.is_stranger:
            self.clues[student.id] = absences.clues(evidence)
        self.lookalikes.add(result)
        fates = dict.fromkeys(submission.files, "Not marked.") | evidence.fates
        for file, fate in (fates | submission.set_aside).items():
            self.fates.append((str(file), student.id, fate))
        made = set()
        for id, mark in result.marks.items():
            if mark.to_read:
                self.to_read[id][student.id] = mark
            if not reasons:
                self.verdicts[id][mark.outcome] += 1
            if not reasons and (mistake := _mistake(mark)):
                self.mistakes[mistake][id, mark.feedback.message.partition("\n")[0]] += 1
                made.add(mistake)
        self.who_made.update(made)

    def counts(self) -> Counter[str]:
        return Counter(line.status for line in self.lines.values())

    def headline(self) -> str:
        counts, size = self.counts(), len(self.lines)
        parts = [f"{counts[key]} {words}" for key, words in STATUS_WORDS.items() if counts[key]]
        return f"{writing.counted(size, 'student')}: {', '.join(parts)}"

    def grades(self) -> Iterator[list[str]]:
        """The rows of grades.csv."""
        yield ["student", "status", "score", "possible", *self.assignment.points]
        for id, line in self.lines.items():
            numbers = (line.score, self.assignment.possible, *line.points)
            yield [id, line.status, *map(writing.points, numbers)]

    def files(self) -> list[tuple[str, str, str]]:
        """The rows of files.csv."""
        return [("file", "student", "outcome"), *sorted(self.fates)]


def _mistake(mark: Mark) -> str | None:
    """Code that goes wrong in no way that has a name is counted too."""
    if mark.feedback.status != "wrong":
        return None
    return mark.feedback.mistake or ("code-gives-wrong-results" if mark.code else None)
