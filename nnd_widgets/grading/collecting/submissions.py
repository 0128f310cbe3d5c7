"""Whose each file is, and which of her attempts counts."""

import re
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime

from nnd_widgets import writing
from nnd_widgets.errors import InputError
from nnd_widgets.grading.collecting import labels
from nnd_widgets.grading.collecting.archives import File
from nnd_widgets.grading.collecting.labels import Label
from nnd_widgets.grading.roster import Roster, Student, words
from nnd_widgets.grading.tables import key

NOT_ON_ROSTER = "Not on the roster."
NOBODY = "nobody"

_GROUPS_NUMBER = (
    "The download calls this student {!r}. If that is a group, the work may be other students': "
    "head the worksheet's column of groups 'Group', and grade again."
)
_LITTER = {"__macosx", ".ds_store", "thumbs.db", "desktop.ini", "__pycache__", ".git", ".gitkeep"}
_TYPED = re.compile(r"(?ms)^(?:Submission Field|Comments):(.*?)(?=^Comments:|^Files:|\Z)")
_RENAMED = re.compile(r"Original filename: (.+?)\s*\n\s*Filename: (.+?)\s*$", re.MULTILINE)


@dataclass
class Submission:
    """One student's files, each with the name that she gave it.

    `set_aside` says why each of her other files does not count, and `typed` is what she wrote on
    the platform. `tells_lateness` if the platform would have said that it was late.
    `group` is the group that handed the work in, and `unlisted_group` the name that
    it came under, if that may be a group's which the roster does not list.
    """

    student: Student
    files: dict[File, str] = field(default_factory=dict)
    set_aside: dict[File, str] = field(default_factory=dict)
    typed: str = ""
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    time: datetime | None = None
    late: bool = False
    tells_lateness: bool = False
    feedback_name: str = ""
    group: str = ""
    unlisted_group: str = ""

    @property
    def is_stranger(self) -> bool:
        return NOT_ON_ROSTER in self.notes


def is_litter(file: File) -> bool:
    """Whether an operating system or a tool left this file, and no student meant it."""
    return any(part.lower() in _LITTER or part.startswith(("._", "~$")) for part in file.parts)


def sort_out(
    files: list[File],
    roster: Roster | None,
    *,
    zipped: bool,
    owners: Mapping[str, str] | None = None,
) -> list[Submission]:
    """A submission for each owner of a file.

    `owners` has the instructor's word on whose some work is, by the `key` of the id that it bears.
    """
    files = [file for file in files if not is_litter(file)]
    labelled = dict(zip(files, labels.read(files, roster, zipped), strict=True))
    bearers = defaultdict(set)  # Brightspace's numbers, by the name that comes with them
    for label in labelled.values():
        if label.platform == "brightspace":
            bearers[key(label.name)].add(label.id)
    submissions: dict[str, Submission] = {}
    uploads: dict[str, dict[File, Label]] = defaultdict(dict)
    for file, label in labelled.items():
        if bearers and not label.platform and file.parts[-1] == "index.html":
            continue  # Brightspace's own list of the download
        shared = len(bearers.get(key(label.name), ())) > 1
        for own in _claims(label, roster, shared):
            if settled := _settled(own, roster, owners or {}):
                submissions.setdefault(settled.student.id, settled)
                uploads[settled.student.id][file] = label
    for id, submission in submissions.items():
        _take(submission, uploads[id])
    return list(submissions.values())


def _claims(label: Label, roster: Roster | None, name_is_shared: bool) -> list[Submission]:
    """An empty submission for each student whose file this is."""
    stranger = Student(label.id, label.name)
    if roster is None:
        return [Submission(stranger)]
    if members := _group(label, roster):
        note, group = f"Handed in for the group {members[0].group}.", members[0].group
        return [Submission(member, notes=[note], group=group) for member in members]
    if label.platform == "brightspace":  # whose first number is in no gradebook
        namesakes = roster.named(label.name)
        student = roster.find(label.number) if label.number else None
        if not (student or name_is_shared) and len(namesakes) == 1:
            student = namesakes[0]
    else:
        namesakes, student = [], roster.find(label.id, label.platform)
    if student is None:
        if roster.find(label.id):
            stranger = replace(stranger, id=f"{label.platform} {label.id}")
        ids = writing.listed([own.id for own in namesakes], "or")
        doubt = f"More than one student is called {label.name}. Is this the work of {ids}?"
        return [Submission(stranger, notes=[NOT_ON_ROSTER], doubts=[doubt] if namesakes else [])]
    if not _may_be_a_group(label, student, roster):
        return [Submission(student)]
    doubts = [_GROUPS_NUMBER.format(label.name)] if label.platform == "moodle" else []
    return [Submission(student, doubts=doubts, unlisted_group=label.name)]


def _group(label: Label, roster: Roster) -> list[Student]:
    if label.platform == "moodle":  # a group's own number may equal some participant's
        return roster.group(label.name)
    if label.platform == "canvas":  # the group's name, and one member's id
        student = roster.find(label.id, "canvas")
        if student and "".join(words(student.group)) == "".join(words(label.name)):
            return roster.group(student.group)
    elif label.platform == "blackboard" and not roster.find(label.id):
        return roster.group(label.id)
    elif label.platform == "brightspace" and not roster.named(label.name):
        return roster.group(label.name)
    return []


def _may_be_a_group(label: Label, student: Student, roster: Roster) -> bool:
    """Whether the platform calls this work by another name than it gives the student."""
    theirs, hers = words(label.name), words(student.name)
    if label.platform == "moodle":  # one word is "Participant", under blind marking
        return " " in label.name and bool(hers) and not set(theirs) & set(hers)
    if label.platform == roster.platform == "canvas":  # which runs the words of a name together
        return not re.fullmatch(f"({'|'.join(hers)}){{0,12}}", "".join(theirs))
    return False


def owner_of(student: Student, roster: Roster | None, owners: Mapping[str, str]) -> Student | None:
    """The student whose work came under this one's id, or None if it is to be left out."""
    if (owner := owners.get(key(student.id))) is None:
        return student
    found = roster.find(owner) if roster else Student(owner)
    if roster and student.id in roster.rows and found != student:
        raise InputError(f"{student.id} is on the roster, so its 'owner' cannot be {owner!r}.")
    if key(owner) == NOBODY:
        return None
    if found is None:
        raise InputError(
            f"The 'owner' of {student.id!r} is given as {owner!r}, which is not an id on the "
            f"roster. Give her id, or write {NOBODY}."
        )
    return found


def _settled(
    claim: Submission, roster: Roster | None, owners: Mapping[str, str]
) -> Submission | None:
    if key(claim.student.id) not in owners or claim.group:
        return claim
    owner = owner_of(claim.student, roster, owners)
    return Submission(owner) if owner else None


def _take(submission: Submission, uploads: dict[File, Label]) -> None:
    """Take her latest notebook, and each other file that no later attempt replaces."""
    names = {file: "/".join(label.inner) for file, label in uploads.items() if label.inner}
    times = {file: label.time for file, label in uploads.items() if label.time}
    if len(times) < len(uploads):  # the attempts cannot be put in order, so all are compared
        times = {}
    for file in uploads.keys() - names.keys():
        _read_receipt(file, submission, names, is_latest=times.get(file) == _latest(times))
    of_notebooks = {file: times[file] for file in names if times and ".ipynb" in names[file]}
    submission.time = _latest(of_notebooks or times)
    if of_notebooks and any(times[file] > max(of_notebooks.values()) for file in names):
        submission.doubts.append("Her latest attempt has no notebook, so an earlier one was run.")
    for file, name in names.items():
        rivals = of_notebooks if file in of_notebooks else [f for f in names if names[f] == name]
        if times and any(times[rival] > times[file] for rival in rivals):
            submission.set_aside[file] = "Not marked: there is a later attempt."
        else:
            submission.files[file] = name
    if not names:  # she pressed Submit with no file
        submission.files = dict.fromkeys(submission.set_aside, "receipt.txt")
        submission.set_aside = {}
    submission.late = any(label.late for label in uploads.values())
    submission.tells_lateness = any(
        own.platform in ("canvas", "moodle") for own in uploads.values()
    )
    backs = [label.feedback_name for label in uploads.values() if label.feedback_name]
    submission.feedback_name = max(backs, key=lambda name: ".ipynb" in name, default="")


def _latest(times: dict[File, datetime]) -> datetime | None:
    return max(times.values(), default=None)


def _read_receipt(
    receipt: File, submission: Submission, names: dict[File, str], *, is_latest: bool
) -> None:
    """Blackboard's receipt has what she typed, and the true names of her files."""
    submission.set_aside[receipt] = "Read: it is Blackboard's receipt."
    with suppress(InputError):
        text = receipt.read()[: 10**5].decode(errors="replace")
        for original, stored in _RENAMED.findall(text):
            names |= {file: original for file in names if file.parts[-1] == stored}
        fields = [field.strip() for field in _TYPED.findall(text) if is_latest]
        typed = [own for own in fields if not re.match(r"There (is|are) no student ", own)]
        submission.typed = "\n".join([submission.typed, *typed]).strip()
