"""Work that never reached `check`: words in the wrong place, and files beside the notebook."""

import re

from nnd_widgets.grading import handouts, storage
from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.collecting.notebook_files import Notebook, lines
from nnd_widgets.grading.marking.results import Attachment
from nnd_widgets.grading.running.evidence import Evidence, Trial

_LONGEST = 20_000
_HEADING = re.compile(r"#+( +\S+){0,3}")
_COMMENT = re.compile(r"#.*\w")
_TEXT = re.compile(r"""(?s)'''(.*?)'''|\"\"\"(.*?)\"\"\"|'([^'\n]*)'|"([^"\n]*)\"""")
_DATA = (".csv", ".npy", ".npz")


def attachments(evidence: Evidence) -> list[Attachment]:
    """The files that were not run, and the pictures inside those that were."""
    names = evidence.submission.files
    files = [file for file in evidence.extras if not (file.refusal or names[file].endswith(_DATA))]
    found = [Attachment(names[file], file.source.name) for file in files]
    for trial in evidence.trials:
        for ending, content in trial.notebook.pictures:
            copy = storage.copy_name(f".{ending}", content)
            found.append(Attachment("a picture in the notebook", copy))
    return list(dict.fromkeys(found))


def cell(notebook: Notebook, id: str) -> str:
    """The last cell that answers a part, after any other that defines the function it names."""
    if not (numbers := notebook.cells_with(id)):
        return ""
    own = notebook.code[numbers[-1] - 1]
    named = re.search(rf"{re.escape(id)}['\"]\s*,\s*(?:answer\s*=\s*)?(\w+)\s*\)", own)
    defines = re.compile(rf"^(def {named[1]}\(|{named[1]}\s*=)", re.M) if named else None
    earlier = [code for code in notebook.code[: numbers[-1]] if defines and defines.search(code)]
    return "\n\n".join(dict.fromkeys([*earlier[-1:], own]))[:_LONGEST]


def failed_cell(trial: Trial, id: str) -> str:
    """A part's cell, if it stopped with an error or gave something that could not be read."""
    failed = {number for number, _, _ in trial.recording.errors}
    for number in trial.notebook.cells_with(id):
        if number in failed or trial.recording.answers.get(id):
            return trial.notebook.code[number - 1][:_LONGEST]
    return ""


def markdown(trial: Trial, assignment: Assignment) -> str:
    """The lines of Markdown that she added, but for short headings."""
    added = [line for line in trial.notebook.prose if not _HEADING.fullmatch(line)]
    return _not_handed_out(added, trial, assignment)


def in_code(trial: Trial, id: str, assignment: Assignment) -> str:
    """What she wrote in code cells that may be an answer: comments, strings and plain sentences."""
    notebook = trial.notebook
    unread = {number for number, kind, _ in trial.recording.errors if kind == "SyntaxError"}
    of_others = {
        n for other in assignment.points if other != id for n in notebook.cells_with(other)
    }
    own, found = notebook.cells_with(id), []
    for number, source in enumerate(notebook.code, start=1):
        if source in notebook.untouched or "Homework(" in source:
            continue
        if number in of_others:
            loose = (line for line in lines(source) if line.startswith(("#", "print(")))
            found += [line for line in loose if _has_words(line, 4)]
        elif number in unread or _has_words(source, 1 if number in own else 2):
            found += lines(source)
    return _not_handed_out(found, trial, assignment)


def _has_words(source: str, least: int) -> bool:
    without_ids = re.sub(r"check\(\s*(id\s*=\s*)?(['\"]).*?\2", "", source[:_LONGEST])
    texts = [*_COMMENT.findall(without_ids), *map("".join, _TEXT.findall(without_ids))]
    return any(len(re.findall(r"\S*\w\S*", text)) >= least for text in texts)


def _not_handed_out(found: list[str], trial: Trial, assignment: Assignment) -> str:
    if not (found := [line for line in found if line not in trial.notebook.untouched]):
        return ""
    blanks = [handouts.student_notebook(assignment, own) for own in {"", trial.recording.student}]
    ours = {line for blank in blanks for cell in blank.cells for line in lines(cell.source)}
    return "\n".join(line for line in found if line not in ours)[:_LONGEST]
