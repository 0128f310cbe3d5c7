"""What is kept of each result for the files that describe the whole class."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from nnd_widgets import writing
from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.collecting.archives import File
from nnd_widgets.grading.marking.results import Mark, Result, Status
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


class Tally:
    """The class so far. Results come in any order, and are given out in the order of `students`."""

    def __init__(self, assignment: Assignment, students: list[str], litter: Iterable[File]) -> None:
        self.assignment = assignment
        self.fates = [(str(file), "", "Ignored: litter.") for file in litter]
        self.reused = 0
        self.verdicts: dict[str, Counter[str]] = defaultdict(Counter)
        self.mistakes: dict[str, Counter[tuple[str, str]]] = defaultdict(Counter)
        self.who_made: Counter[str] = Counter()
        self.to_read: dict[str, dict[str, Mark]] = defaultdict(dict)
        blank = Line(Student(""), "missing")
        self.lines = dict.fromkeys(students, blank)

    def add(self, result: Result, evidence: Evidence) -> None:
        student = result.student
        self.lines[student.id] = Line(
            student,
            result.status,
            result.score,
            result.so_far if result.marks else None,
            tuple(map(result.points, self.assignment.points)),
            result.doubts,
            result.notes,
            result.comment,
        )
        self.reused += evidence.reused
        for file in evidence.submission.files:
            self.fates.append((str(file), student.id, evidence.fates.get(file, "Not marked.")))
        made = set()
        for id, mark in result.marks.items():
            feedback = mark.feedback
            if feedback.status == "undecided":
                self.to_read[id][student.id] = mark
            if not result.doubts:
                self.verdicts[id][mark.outcome] += 1
            if feedback.status == "wrong" and feedback.mistake and not result.doubts:
                self.mistakes[feedback.mistake][id, feedback.message.partition("\n")[0]] += 1
                made.add(feedback.mistake)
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
