"""From what a student's notebooks did to her marks."""

from dataclasses import replace
from typing import Any

from nnd_widgets import writing
from nnd_widgets.checking import Code, Feedback, Part, Prose, Sketch, mark
from nnd_widgets.grading import storage
from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.homework import fingerprints
from nnd_widgets.grading.marking import remarks, stray_work
from nnd_widgets.grading.marking.results import Attachment, Mark, Result, automatic
from nnd_widgets.grading.running.evidence import Evidence, Trial

_MISPLACED = "No answer reached `check`, so your instructor will read what else you handed in."
_ON_PAPER = "No part has an answer in the notebook, but the work may be in {}."


def judge(evidence: Evidence, assignment: Assignment, before: Result | None = None) -> Result:
    """The result of a submission, without hand marks. `before` is that of the last grading."""
    submission = evidence.submission
    result = Result(submission.student, bool(submission.files), possible=assignment.possible)
    matching = [trial for trial in evidence.trials if _own_answers(trial, assignment)]
    for trial in evidence.trials:
        if trial not in matching:
            evidence.fates[trial.file] = "Not marked: it gave no answer to this homework."
            if not matching or trial.notebook.checks_any(assignment.points):
                evidence.doubts.append(remarks.why_nothing(trial, assignment))
    asked = before.asked if before and before.version in ("", evidence.version) else []
    results = [_judge_one(trial, evidence, assignment, asked) for trial in matching]
    if results:
        result = max(results, key=lambda own: (own.so_far, not own.reasons))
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
    if submission.typed:
        result.notes.append(f"Typed with the submission: {submission.typed[:500]}")
    result.version, result.old_version = evidence.version, evidence.code_version
    result.attachments = stray_work.attachments(evidence)
    others = [trial.file for trial in evidence.trials if str(trial.file) != result.file]
    result.attachments += [Attachment(submission.files[f], f.source.name) for f in others]
    return result


def _versions(result: Result) -> list[str]:
    return [own.version for own in result.marks.values()]


def _own_answers(trial: Trial, assignment: Assignment) -> dict[str, dict]:
    answers = trial.recording.answers
    return {id: answers[id] for id in assignment.points if id in answers}


def _judge_one(
    trial: Trial, evidence: Evidence, assignment: Assignment, asked: list[str]
) -> Result:
    result = Result(evidence.submission.student, possible=assignment.possible)
    result.file, result.copy = str(trial.file), trial.file.source.name
    # A notebook that answers through nnd.check does not say which parts it was set.
    result.asked = trial.recording.parts or asked or list(assignment.points)
    try:
        _fill(result, trial, evidence, assignment)
    except Exception as error:  # one bad submission never stops the batch
        result.marks, result.doubts = {}, [f"The grader failed on {trial.file}: {error!r}."]
    return result


def _fill(result: Result, trial: Trial, evidence: Evidence, assignment: Assignment) -> None:
    recording, student = trial.recording, result.student
    attempted = any(_own_answers(trial, assignment).values())
    if assignment.variants:
        own = student.goes_by(recording.student)
        result.variant = recording.student if own else student.variant
        if attempted and not own:
            result.doubts.append(_other_variant(trial, evidence, assignment))
    result.marks = _marks(trial, evidence, assignment, result.variant)
    _allow_for_second_run(trial, evidence, result, assignment)
    absent = [id for id in assignment.points if id not in recording.answers]
    added = [id for id in absent if id not in result.asked and assignment.points[id]]
    for id in added:
        lacking = result.marks[id]
        lacking.feedback = Feedback("undecided", "This part was not in your notebook.", id=id)
        lacking.automatic, lacking.to_read, lacking.doubt = None, True, remarks.added(added)
    if not attempted and result.status != "pending":
        if beside := [own.name for own in stray_work.attachments(evidence)]:
            result.doubts.append(_ON_PAPER.format(writing.listed(beside)))
        elif not absent:
            result.notes.append("Unattempted: no part has an answer.")
    result.doubts += remarks.doubts(trial, absent, result, assignment)
    result.notes += remarks.notes(trial, absent, result)


def _marks(
    trial: Trial, evidence: Evidence, assignment: Assignment, variant: str
) -> dict[str, Mark]:
    answers, homework = _own_answers(trial, assignment), assignment.homework(variant)
    questions = fingerprints(homework)
    beside = sorted(own.copy for own in stray_work.attachments(evidence))
    marks = {}
    for part in homework.parts:
        own = marks[part.id] = _mark(part, answers, trial, assignment.points[part.id])
        own.question = questions.get(part.id, "")
        if _is_written(part):
            _add_stray_work(own, part, trial, assignment, beside, evidence.submission.typed)
        own.automatic = automatic(own.feedback, own.possible)
        status = own.feedback.status
        may_be_elsewhere = status == "unanswered" and bool(
            beside or stray_work.failed_cell(trial, part.id)
        )
        own.to_read = may_be_elsewhere or status in ("undecided", "unreadable")
        if isinstance(part.kind, Code) or (own.to_read and not own.feedback.read_as):
            own.code = stray_work.cell(trial.notebook, part.id)
    return marks


def _mark(part: Part, answers: dict[str, dict], trial: Trial, possible: float) -> Mark:
    record, sketch = answers.get(part.id, {}), []
    try:
        feedback = replace(mark(part, answers), picture=None)
        if isinstance(part.kind, Sketch) and feedback.read_as:
            sketch = part.kind.read(record["answer"], part.answer).tolist()
    except Exception as error:  # our own failure is never a 0
        message = f"The grader failed on this answer ({type(error).__name__})."
        feedback = Feedback("undecided", message, str(record), id=part.id)
    if feedback.status == "unanswered":
        feedback = replace(feedback, message=remarks.why_unanswered(trial, part.id))
    version = storage.digest(record)
    return Mark(
        feedback, None, sketch=sketch, possible=possible, version=version, old_version=version
    )


def _is_written(part: Part) -> bool:
    """Whether the answer is a proof or some working, which she may have put anywhere."""
    return not isinstance(part.kind, Code) and part.kind.blank_source()[1] == "answer"


def _add_stray_work(
    own: Mark, part: Part, trial: Trial, assignment: Assignment, beside: list[str], typed: str
) -> None:
    status, markdown = own.feedback.status, stray_work.markdown(trial, assignment)
    if status == "unanswered" or (status == "unreadable" and isinstance(part.kind, Prose)):
        failed = stray_work.failed_cell(trial, part.id)
        in_code = failed or stray_work.in_code(trial, part.id, assignment)
        if (words := "\n".join(filter(None, [in_code, markdown, typed]))) or beside:
            own.feedback = Feedback("undecided", _MISPLACED, words, id=part.id)
            own.version = storage.digest(words)
        if failed or markdown:
            own.old_version = storage.digest(failed or markdown)
    elif status == "undecided":
        own.stray = "\n".join(filter(None, [markdown, typed]))
    if beside and own.feedback.status == "undecided":
        own.version = storage.digest([own.version, beside])


def _allow_for_second_run(
    trial: Trial, evidence: Evidence, result: Result, assignment: Assignment
) -> None:
    """Weigh what going on past errors added to a notebook's answers, or would change in them."""
    recording = trial.recording

    def marks_for(answers: dict[str, Any]) -> dict[str, Mark]:
        other = replace(trial, recording=replace(recording, answers=answers))
        return _marks(other, evidence, assignment, result.variant)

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


def _other_variant(trial: Trial, evidence: Evidence, assignment: Assignment) -> str:
    claimed, student = trial.recording.student, evidence.submission.student
    if not claimed:
        return f"The notebook gives no id, so it was tried on the numbers for {student.variant!r}."
    marks = _marks(trial, evidence, assignment, claimed)
    score = writing.points(sum(own.automatic or 0 for own in marks.values()))
    return (
        f"The notebook claims the numbers for {claimed[:80]!r}, but this student is "
        f"{student.variant!r}. On the numbers that it claims, it would score {score}."
    )
