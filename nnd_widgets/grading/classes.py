"""A class, as one folder of results knows it over a term: all its work, and all marks by hand."""

from pathlib import Path

from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.collecting.archives import File
from nnd_widgets.grading.collecting.history import History
from nnd_widgets.grading.collecting.submissions import Submission, is_litter
from nnd_widgets.grading.marking import lateness, verdicts
from nnd_widgets.grading.marking.earlier import Earlier
from nnd_widgets.grading.marking.hand_marks import HandMarks
from nnd_widgets.grading.marking.results import Result
from nnd_widgets.grading.reporting.gradebooks import Gradebook
from nnd_widgets.grading.roster import Roster
from nnd_widgets.grading.running.evidence import Evidence

_DRAFT = "Moodle says that this is a draft, which was never submitted. Give a total if it counts."
_AWAITED = "The gradebook says that work was handed in, but the download has none."


class Class:
    """`kept` says where the work came from, for those whose work is from an earlier grading.

    `unmatched` is the work that may be a missing student's, and `untimed` has the students of
    whose work nothing says when it came.
    """

    def __init__(
        self, out: Path, assignment: Assignment, roster: Roster | None, book: Gradebook | None
    ) -> None:
        self._assignment, self._roster, self._book = assignment, roster, book
        self._history = History(out)
        self._by_hand = HandMarks(out, assignment)
        self.earlier = Earlier(out, has_copies=self._history.existed)
        self.submissions: list[Submission] = []
        self.unmatched: list[Submission] = []
        self.kept: dict[str, str] = {}
        self.untimed: list[str] = []
        self._restored: dict[str, str] = {}  # the ids under which their results are stored

    def take(self, source: Path, files: list[File]) -> None:
        """Add a source's files to all that has come before."""
        roster, owners = self._roster, self._by_hand.owners
        self._history.add(source, (file for file in files if not is_litter(file)))
        work = self._history.work(roster, owners)
        found, self.kept = work.submissions, work.kept
        for id, own in self.earlier.without_work(roster, owners, self._history.paths):
            if found.setdefault(own.student.id, own) is own:
                self._restored[own.student.id], self.kept[own.student.id] = id, "its result"
        listed = {own.id: Submission(own) for own in roster.students} if roster else {}
        self.submissions = list((listed | found).values())
        self.unmatched = [own for own in found.values() if own.is_stranger or own.unlisted_group]
        self._by_hand.enrol(list(listed | found), roster)

    def result(self, evidence: Evidence, *, zero_missing: bool) -> Result:
        """A student's result, with all that bears on it."""
        submission, assignment = evidence.submission, self._assignment
        id = submission.student.id
        before = self.earlier.get(self._restored.get(id, id))
        if id in self._restored:
            result = self.earlier.restore(self._restored[id], submission, assignment)
        else:
            result = verdicts.judge(evidence, assignment, before)
        for trial in evidence.trials:
            for ending, picture in trial.notebook.pictures:
                self._history.keep(f".{ending}", picture)
        self._by_hand.apply(result, before)
        self._consult_gradebook(result, zero_missing)
        if result.handed_in:
            days = lateness.overdue(submission, assignment, self._roster)
            result.late = submission.late
            lateness.charge(result, assignment, days, self._by_hand.days_late(id))
            if days is None and not submission.tells_lateness and not result.late:
                self.untimed.append(id)
        return result

    def save(self) -> list[str]:
        """Write the instructor's marks and the list of work. Say which marks had no use."""
        unused = self._by_hand.save()
        self._history.save(self._assignment.text)
        return unused

    def _consult_gradebook(self, result: Result, zero_missing: bool) -> None:
        """Whether the student is excused, and what she gets if she handed in nothing."""
        id, book, roster = result.student.id, self._book, self._roster
        status = roster.cell(id, "status") if roster and roster.platform == "moodle" else ""
        result.excused = bool(book and book.is_excused(id))
        if result.handed_in:
            result.notes += ["Excused in the gradebook, which is left so."] * result.excused
            result.doubts += [_DRAFT] * (status.startswith("Draft") and _DRAFT not in result.doubts)
        elif status.startswith("Submitted for grading") or (book and book.awaits_grade(id)):
            result.notes.append(_AWAITED)
        elif zero_missing and not self.unmatched and not (book and book.is_unassigned(id)):
            result.if_missing = 0.0
