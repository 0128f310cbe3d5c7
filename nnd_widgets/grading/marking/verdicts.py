"""From what a student's notebooks did to her marks."""

from dataclasses import replace
from typing import Any

from nnd_widgets import writing
from nnd_widgets.checking import Feedback, Prose, mark
from nnd_widgets.grading import handouts, storage
from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.marking import remarks
from nnd_widgets.grading.marking.results import Mark, Result
from nnd_widgets.grading.roster import Student
from nnd_widgets.grading.running.evidence import Evidence, Trial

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
            if not matching or trial.notebook.checks_any(assignment.points):
                evidence.doubts.append(remarks.why_nothing(trial, assignment))
    results = [_judge_one(trial, submission.student, assignment) for trial in matching]
    if results:
        result = max(results, key=lambda own: (own.so_far, not own.doubts))
    for trial in matching:
        chosen = str(trial.file) == result.file
        evidence.fates[trial.file] = (
            "Marked." if chosen else f"Run, and compared with {result.file}."
        )
    if any(_versions(other) != _versions(result) for other in results):
        scores = [f"{own.file} scores {writing.points(own.so_far)}" for own in results]
        result.doubts.append(f"Several notebooks give different answers: {'; '.join(scores)}.")
    result.doubts[:0] = [*submission.doubts, *evidence.doubts]
    result.notes[:0] = submission.notes
    result.version = evidence.version
    return result


def _versions(result: Result) -> list[str]:
    return [own.version for own in result.marks.values()]


def _own_answers(trial: Trial, assignment: Assignment) -> dict[str, dict]:
    answers = trial.recording.answers
    return {id: answers[id] for id in assignment.points if id in answers}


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
    _allow_for_second_run(trial, result, assignment)
    absent = [id for id in assignment.points if id not in recording.answers]
    if not attempted and not absent:
        result.notes.append("Unattempted: no part has an answer.")
    result.doubts += remarks.doubts(trial, absent, result, assignment)
    result.notes += remarks.notes(trial, absent, result)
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
            feedback = replace(feedback, message=remarks.why_unanswered(trial, part.id))
        points = None if feedback.status == "undecided" and possible else feedback.score * possible
        marks[part.id] = Mark(replace(feedback, picture=None), possible, points, version)
    return marks


def _allow_for_second_run(trial: Trial, result: Result, assignment: Assignment) -> None:
    """Weigh what going on past errors added to a notebook's answers, or would change in them."""
    recording = trial.recording

    def marks_for(answers: dict[str, Any]) -> dict[str, Mark]:
        other = replace(trial, recording=replace(recording, answers=answers))
        return _marks(other, assignment, result.variant)

    if recording.recovered:
        first_run = {
            id: own for id, own in recording.answers.items() if id not in recording.recovered
        }
        for id, own in marks_for(first_run).items():
            result.marks[id].version_unrecovered = own.version
    if rivals := [id for id in recording.rivals if id in result.marks]:
        score = replace(result, marks=marks_for(recording.answers | recording.rivals)).so_far
        if score > result.so_far:
            result.doubts.append(
                f"An error decides which answer to {writing.listed(rivals)} is the last. If its "
                f"cell went on past the error, the notebook would score {writing.points(score)}."
            )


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
    score = writing.points(Result(student, assignment.possible, marks=marks).so_far)
    return (
        f"The notebook claims the numbers for {claimed[:80]!r}, but this student is "
        f"{student.variant!r}. On the numbers that it claims, it would score {score}."
    )
