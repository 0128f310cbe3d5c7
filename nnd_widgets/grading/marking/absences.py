"""Students with no file, and work with no student. While both exist, nobody is given a 0."""

from difflib import SequenceMatcher

from nnd_widgets import writing
from nnd_widgets.grading.collecting.submissions import NOBODY
from nnd_widgets.grading.marking.marks_file import NAME, OWNER
from nnd_widgets.grading.roster import Student, words
from nnd_widgets.grading.running.evidence import Evidence

HOW_TO_SETTLE = (
    f"To settle whose work is, put the student's id under {OWNER!r} in that work's 'total' row of "
    f"{NAME}, or write {NOBODY} to leave it out. Or rename the file after her id."
)

_LEAST_LIKENESS = 0.7
_MOST_CLUES = 100


def clues(evidence: Evidence) -> list[str]:
    """The words that may say whose some work is: its names, and what its notebook begins with."""
    submission = evidence.submission
    texts = [submission.student.id, submission.student.name, *submission.files.values()]
    for trial in evidence.trials:
        added = [line for line in trial.notebook.prose if line not in trial.notebook.untouched]
        texts += [trial.recording.student, *added[:5]]
    return [*words(" ".join(texts)), "".join(words(submission.student.id))][-_MOST_CLUES:]


def likely_owners(found: list[str], missing: list[Student]) -> str:
    """A guess, for the instructor alone to act on.

    >>> likely_owners(["hw", "quil"], [Student("1", "Quill, Ada"), Student("2", "Moss, Wren")])
    ' It may belong to 1 (Quill, Ada).'
    """
    scores = {student: _likeness(student, found) for student in missing}
    best = max(scores.values(), default=0)
    likely = [own for own in missing if scores[own] == best and (best or len(missing) <= 3)]
    named = [f"{own.id} ({own.name})" if own.name else own.id for own in likely]
    return f" It may belong to {writing.listed(named, 'or', most=3)}." if named else ""


def _likeness(student: Student, found: list[str]) -> float:
    ids = ["".join(words(id.partition("@")[0])) for id in (student.id, *student.aliases)]
    ratios = [
        max((_ratio(own, clue) for clue in found), default=0)
        for own in {*ids, *words(student.name)}
    ]
    return sum(ratio for ratio in ratios if ratio >= _LEAST_LIKENESS)


def _ratio(own: str, clue: str) -> float:
    if len(own) > 2 and own in clue:
        return 1
    matcher = SequenceMatcher(None, own, clue[:100])
    return matcher.ratio() if matcher.real_quick_ratio() >= _LEAST_LIKENESS else 0
