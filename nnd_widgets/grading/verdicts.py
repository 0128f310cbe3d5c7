"""From what a student's notebooks did to her marks. This runs in the grader's own process."""

from dataclasses import replace

from nnd_widgets.bank import catalogue
from nnd_widgets.checking import Feedback, Prose, mark
from nnd_widgets.grading import handouts, storage
from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.evidence import MISSING_MODULE, Evidence, Trial
from nnd_widgets.grading.homework import fingerprints
from nnd_widgets.grading.results import Mark, Result
from nnd_widgets.grading.roster import Student

_OUR_WORDS = ("timeout", "memory", "crash")
_MOST_ERRORS = 8
_MOST_STRAY = 20_000
_MISPLACED = (
    "No answer reached `check`, so your instructor will read these words from the notebook."
)


def judge(evidence: Evidence, assignment: Assignment) -> Result:
    """The result of a submission, before the instructor's own marks."""
    submission = evidence.submission
    result = Result(submission.student, assignment.possible, bool(submission.files))
    matching = [trial for trial in evidence.trials if _own_answers(trial, assignment)]
    for trial in evidence.trials:
        if trial not in matching:
            evidence.fates[trial.file] = "Not marked: it gave no answer to this homework."
            if not matching or _mentions(trial, assignment):
                evidence.doubts.append(_why_nothing(trial, assignment))
    results = [_judge_one(trial, submission.student, assignment) for trial in matching]
    if results:
        result = max(results, key=lambda own: (own.so_far, not own.doubts))
    for trial in matching:
        chosen = str(trial.file) == result.file
        evidence.fates[trial.file] = (
            "Marked." if chosen else f"Run, and compared with {result.file}."
        )
    if any(_versions(other) != _versions(result) for other in results):
        scores = [f"{own.file} scores {storage.figure(own.so_far)}" for own in results]
        result.doubts.append(f"Several notebooks give different answers: {'; '.join(scores)}.")
    result.doubts[:0] = evidence.doubts
    result.notes[:0] = submission.notes
    result.version = evidence.version
    return result


def _versions(result: Result) -> list[str]:
    return [own.version for own in result.marks.values()]


def _own_answers(trial: Trial, assignment: Assignment) -> dict[str, dict]:
    answers = trial.recording.answers
    return {id: answers[id] for id in assignment.points if id in answers}


def _mentions(trial: Trial, assignment: Assignment) -> bool:
    return any(map(trial.notebook.cells_with, assignment.points))


def _judge_one(trial: Trial, student: Student, assignment: Assignment) -> Result:
    try:
        return _marked(trial, student, assignment)
    except Exception as error:  # one bad submission never stops the batch
        doubt = f"The grader failed on {trial.file}: {error!r}."
        return Result(student, assignment.possible, file=str(trial.file), doubts=[doubt])


def _marked(trial: Trial, student: Student, assignment: Assignment) -> Result:
    recording = trial.recording
    result = Result(student, assignment.possible, file=str(trial.file))
    attempted = any(_own_answers(trial, assignment).values())
    if assignment.variants:
        own = student.goes_by(recording.student)
        result.variant = recording.student if own else student.variant
        if attempted and not own:
            result.doubts.append(_other_variant(trial, student, assignment))
    result.marks = _marks(trial, assignment, result.variant)
    absent = [id for id in assignment.points if id not in recording.answers]
    if not attempted and not absent:
        result.notes.append("Unattempted: no part has an answer.")
    result.doubts += _doubts(trial, absent, assignment)
    result.notes += _notes(trial, absent, result)
    return result


def _marks(trial: Trial, assignment: Assignment, variant: str) -> dict[str, Mark]:
    answers = _own_answers(trial, assignment)
    marks = {}
    for part in assignment.homework(variant).parts:
        possible = assignment.points[part.id]
        try:
            feedback = mark(part, answers)
        except Exception as error:  # our own failure is never a 0
            message = f"The grader failed on this answer ({type(error).__name__})."
            feedback = Feedback("undecided", message, str(answers.get(part.id)), id=part.id)
        version = storage.digest(answers.get(part.id, {}))
        unheard = isinstance(part.kind, Prose) and feedback.status in ("unanswered", "unreadable")
        if unheard and (words := _stray_words(trial, part.id, assignment)):
            feedback = Feedback("undecided", _MISPLACED, words, id=part.id)
            version = storage.digest(words)
        if feedback.status == "unanswered":
            feedback = replace(feedback, message=_why_unanswered(trial, part.id))
        points = None if feedback.status == "undecided" and possible else feedback.score * possible
        marks[part.id] = Mark(replace(feedback, picture=None), possible, points, version)
    return marks


def _stray_words(trial: Trial, id: str, assignment: Assignment) -> str:
    """What may be an answer in words: its cell, if that failed, or Markdown that she added."""
    recording, notebook = trial.recording, trial.notebook
    failed = {number for number, _, _ in recording.errors}
    for number in notebook.cells_with(id):
        if number in failed or recording.answers.get(id):
            return notebook.code[number - 1][:_MOST_STRAY]
    if not recording.title:  # it was not made from a handout, so all its Markdown is her own
        return ""
    blanks = [handouts.student_notebook(assignment, own) for own in {"", recording.student}]
    texts = [cell.source for blank in blanks for cell in blank.cells if cell.cell_type != "code"]
    ours = {line.strip() for line in "\n".join(texts).splitlines()}
    added = [line for line in notebook.prose if line not in ours and not line.startswith("#")]
    return "\n".join(added)[:_MOST_STRAY]


def _other_variant(trial: Trial, student: Student, assignment: Assignment) -> str:
    claimed = trial.recording.student
    if not claimed:
        return f"The notebook gives no id, so it was tried on the numbers for {student.variant!r}."
    marks = _marks(trial, assignment, claimed)
    score = storage.figure(Result(student, assignment.possible, marks=marks).so_far)
    return (
        f"The notebook claims the numbers for {claimed[:80]!r}, but this student is "
        f"{student.variant!r}. On the numbers that it claims, it would score {score}."
    )


def _doubts(trial: Trial, absent: list[str], assignment: Assignment) -> list[str]:
    recording = trial.recording
    doubts = [recording.unfinished] if recording.unfinished else []
    lacking = [words for _, kind, words in recording.errors if kind == MISSING_MODULE]
    if lacking and (recording.installs or any(map(trial.notebook.cells_with, absent))):
        doubts.append(
            f"The notebook needs a package that is not installed here ({lacking[0]}). "
            "Install it and grade again, or give the mark yourself."
        )
    if absent and recording.title not in ("", assignment.title):
        doubts.append(f"The notebook is for {recording.title[:80]!r}, and lacks some of our parts.")
    ours = fingerprints(assignment.homework(recording.student))
    answered = [id for id in ours if recording.answers.get(id)]
    if other := [id for id in answered if recording.questions.get(id, ours[id]) != ours[id]]:
        doubts.append(
            f"The notebook asks {storage.listed(other)} with other numbers than the assignment "
            "file does. Was the file changed after it was handed out, or the notebook's first cell?"
        )
    return doubts


def _notes(trial: Trial, absent: list[str], result: Result) -> list[str]:
    recording, notebook = trial.recording, trial.notebook
    notes = [_error(trial, *error) for error in recording.errors[:_MOST_ERRORS]]
    if len(recording.errors) > _MOST_ERRORS:
        notes.append(f"{len(recording.errors) - _MOST_ERRORS} more cells had errors.")
    if recording.installs:
        notes.append("Lines that install packages were skipped.")
    if gone := [id for id in absent if not notebook.cells_with(id)]:
        notes.append(f"No cell checks an answer to {storage.listed(gone)}. Was a cell deleted?")
    if blanked := [id for id in recording.blanked if id in result.marks]:
        notes.append(
            f"An answer to {', '.join(blanked)} is replaced by a blank further down, and the last "
            "one counts."
        )
    better = [id for id, own in result.marks.items() if _looked_better(notebook.saved.get(id), own)]
    if better:
        notes.append(
            f"The saved output for {', '.join(better)} looks better than a fresh run does. "
            "Were the cells run out of order, or was one deleted?"
        )
    return notes


def _looked_better(saved: str | None, fresh: Mark) -> bool:
    if saved == "Recorded":
        return fresh.feedback.status in ("unanswered", "unreadable")
    return saved == "Right" and not fresh.feedback.correct


def _error(trial: Trial, number: int, kind: str, words: str) -> str:
    start = trial.notebook.code[number - 1].strip().partition("\n")[0]
    cell = f"Code cell {number}, which begins “{start[:50]}{'…' * (len(start) > 50)}”,"
    if kind in _OUR_WORDS:
        return f"{cell} was stopped: {words}."
    if kind == "EOFError":
        return f"{cell} waits for someone to type, which nobody can do while it is marked."
    if kind == "SystemExit":
        return f"{cell} calls exit(), so the rest of that cell was not run."
    sentence = f"{cell} stopped with {kind[:60]}: {words[:300]}".rstrip(": .")
    return sentence if sentence.endswith("?") else f"{sentence}."


def _why_unanswered(trial: Trial, id: str) -> str:
    if id in trial.recording.answers:
        return ""
    cells = trial.notebook.cells_with(id)
    for error in trial.recording.errors:
        if error[0] in cells:
            return _error(trial, *error)
    return "Its `check` line was never run." if cells else "No cell checks an answer to this part."


def _why_nothing(trial: Trial, assignment: Assignment) -> str:
    """Why a notebook answered no part of the homework, or which notebook it seems to be."""
    recording = trial.recording
    start = f"{trial.file} gave no answer to any part of this homework."
    if _mentions(trial, assignment):
        reasons = [_error(trial, *error) for error in recording.errors[:1]]
        return f"{start} {[*reasons, 'Its `check` lines never reached the kit.'][0]}"
    known = set(catalogue.exercise_ids())
    homes = list(
        dict.fromkeys(filter(known.__contains__, map(catalogue.home_of, recording.answers)))
    )
    looks = [repr(title[:80]) for title in [recording.title or trial.notebook.heading] if title]
    if homes:
        chapter = catalogue.entry(homes[0]).NOTEBOOK
        looks.append(f"work on {', '.join(homes[:6])}, from the notebook {chapter}")
    return f"{start} It looks like {': '.join(looks)}." if looks else start
