"""What is said of a notebook besides its marks: doubts, which call for review, and notes."""

import re

from nnd_widgets import writing
from nnd_widgets.bank import catalogue
from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.homework import fingerprints
from nnd_widgets.grading.marking.results import Mark, Result
from nnd_widgets.grading.running.evidence import Trial
from nnd_widgets.grading.running.recordings import MISSING_MODULE

LATE = "Handed in late"

_OUR_WORDS = ("timeout", "memory", "crash")
_MOST_ERRORS = 8


def doubts(trial: Trial, absent: list[str], result: Result, assignment: Assignment) -> list[str]:
    """Why the marks may not be the student's due. `absent` has the parts with no `check`."""
    recording = trial.recording
    found = [recording.unfinished] if recording.unfinished else []
    if lacking := _needed_package(trial, absent, result):
        found.append(
            f"The notebook needs a package that is not installed here ({lacking}). "
            "Install it and grade again, or give the mark yourself."
        )
    if absent and recording.title not in ("", assignment.title):
        found.append(f"The notebook is for {recording.title[:80]!r}, and lacks some of our parts.")
    ours = fingerprints(assignment.homework(recording.student))
    answered = [id for id in ours if recording.answers.get(id)]
    if other := [id for id in answered if recording.questions.get(id, ours[id]) != ours[id]]:
        found.append(
            f"The notebook asks {writing.listed(other)} with other numbers than the assignment "
            "file does. Was the file changed after it was handed out, or the notebook's first cell?"
        )
    return found


def added(ids: list[str]) -> str:
    """Why a notebook lacks these parts, through no fault of its student's."""
    return (
        f"The homework in this notebook has no {writing.listed(ids)}. That seems to have been "
        "added to the assignment file after it was handed out."
    )


def notes(trial: Trial, absent: list[str], result: Result) -> list[str]:
    """What she and her instructor should know, though it holds no mark back."""
    recording, notebook = trial.recording, trial.notebook
    found = [_error(trial, *error) for error in recording.errors[:_MOST_ERRORS]]
    if len(recording.errors) > _MOST_ERRORS:
        found.append(f"{len(recording.errors) - _MOST_ERRORS} more cells had errors.")
    if recovered := [id for id in recording.recovered if id in result.marks]:
        found.append(f"What did not depend on a failure was still run, for {', '.join(recovered)}.")
    if recording.installs:
        found.append("Lines that install packages were skipped.")
    if gone := [id for id in absent if id in result.asked and not notebook.cells_with(id)]:
        found.append(f"No cell checks an answer to {writing.listed(gone)}. Was a cell deleted?")
    if blanked := [id for id in recording.blanked if id in result.marks]:
        found.append(
            f"An answer to {', '.join(blanked)} is replaced by a blank further down, and the last "
            "one counts."
        )
    if practised := [id for id in recording.practised if id in result.marks]:
        found.append(
            f"Another sheet was given other answers to {', '.join(practised)}. They were taken "
            "for practice, and not marked."
        )
    marks = {id: own for id, own in result.marks.items() if id not in practised}
    better = [id for id, own in marks.items() if _looked_better(notebook.saved.get(id), own)]
    if better:
        found.append(
            f"The saved output for {', '.join(better)} looks better than a fresh run does. "
            "Were the cells run out of order, or was one deleted?"
        )
    return found


def why_unanswered(trial: Trial, id: str) -> str:
    """What became of a part's `check`, or nothing if it was given a blank."""
    if id in trial.recording.answers:
        return ""
    cells = trial.notebook.cells_with(id)
    for error in trial.recording.errors:
        if error[0] in cells:
            return _error(trial, *error)
    return "Its `check` line was never run." if cells else "No cell checks an answer to this part."


def why_nothing(trial: Trial, assignment: Assignment) -> str:
    """Why a notebook answered no part of the homework, or which notebook it seems to be."""
    recording = trial.recording
    start = f"{trial.file} gave no answer to any part of this homework."
    if trial.notebook.checks_any(assignment.points):
        if recording.errors:
            return f"{start} {_error(trial, *recording.errors[0])}"
        return f"{start} Its `check` lines never reached the kit."
    answered = dict.fromkeys(map(catalogue.home_of, recording.answers))
    homes = [home for home in answered if home in catalogue.exercise_ids()]
    title = recording.title or trial.notebook.heading
    looks = [repr(title[:80])] if title else []
    if homes:
        chapter = catalogue.entry(homes[0]).NOTEBOOK
        looks.append(f"work on {', '.join(homes[:6])}, from the notebook {chapter}")
    return f"{start} It looks like {': '.join(looks)}." if looks else start


def _needed_package(trial: Trial, absent: list[str], result: Result) -> str:
    """Python's words on a missing package, if the lack of it may have cost a mark."""
    marks = result.marks.values()
    crashes = " ".join(mark.feedback.message for mark in marks if mark.feedback.mistake == "crash")
    if in_a_function := re.search(rf"{MISSING_MODULE}: (No module named '.*?')", crashes):
        return in_a_function[1]
    lacking = [words for _, kind, words in trial.recording.errors if kind == MISSING_MODULE]
    harmed = trial.recording.installs or trial.notebook.checks_any(absent) or "NameError" in crashes
    return lacking[0] if lacking and harmed else ""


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
        return f"{cell} calls exit()."
    sentence = f"{cell} stopped with {kind[:60]}: {words[:300]}".rstrip(": .")
    return sentence if sentence.endswith("?") else f"{sentence}."
