"""Whose each file is, from the names that Canvas, Moodle and students give them."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

from nnd_widgets.grading.collecting.archives import File
from nnd_widgets.grading.roster import Roster, Student
from nnd_widgets.grading.tables import key

CHECKPOINTS = ".ipynb_checkpoints"
NOT_ON_ROSTER = "Not on the roster."

_LATE = "Handed in late. No penalty has been applied."
_GROUPS_NUMBER = (
    "The download calls this student {!r}. If that is a group, the work may be other students': "
    "head the worksheet's column of groups 'Group', and grade again."
)
_LITTER = {"__macosx", ".ds_store", "thumbs.db", "desktop.ini", "__pycache__", ".git", ".gitkeep"}
_MOODLE = re.compile(r"(?P<name>.*?)(_(?P<id>\d+))?_+assignsubmission_(file|[a-z]+)_?(?P<rest>.*)")
_CANVAS = re.compile(r"(?=_(?P<id>[1-9]\d*)_(?P<rest>(?P<file>[1-9]\d*)_.+|(text|link)\.html)$)")
_DATE = re.compile(r"_20\d\d_\d\d?_\d\d?\D|_\d\d?_\d\d?_20\d\d\D")
_ANONYMOUS = re.compile(r"(?i:late_)?(?P<id>anon_[A-Za-z0-9]{5})_(?P<rest>\d+_.+|\w+\.html)")
_ENDING = re.compile(r"(?<=.)(\.ipynb.*|\.[a-z]\w{0,3})$", re.IGNORECASE)


@dataclass
class Submission:
    """One student's files, each with the name that she gave it.

    `receipt` is the name that her feedback must have for the platform to take it back.
    `unlisted_group` is the name that the work came under, if that may be a group's which the
    roster does not list.
    """

    student: Student
    files: dict[File, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    receipt: str = ""
    unlisted_group: str = ""


@dataclass(frozen=True)
class _Label:
    """What a file's path says. `inner` is the part of the path that the student chose."""

    id: str
    inner: tuple[str, ...]
    platform: str = ""
    name: str = ""
    late: bool = False
    receipt: str = ""
    guessed: bool = False


def is_litter(file: File) -> bool:
    """Whether an operating system or a tool left this file, and no student meant it."""
    return any(part.lower() in _LITTER or part.startswith(("._", "~$")) for part in file.parts)


def sort_out(files: list[File], roster: Roster | None, *, zipped: bool) -> list[Submission]:
    """A submission for each owner of a file, and an empty one for each other on the roster."""
    files = [file for file in files if not is_litter(file)]
    submissions = {student.id: Submission(student) for student in roster.students} if roster else {}
    for file, label in zip(files, _labels(files, roster, zipped), strict=True):
        owners, note = _owners(label, roster)
        for student in owners:
            submission = submissions.setdefault(student.id, Submission(student))
            submission.files[file] = "/".join(label.inner)
            if label.platform != "canvas" or student is owners[0]:
                submission.receipt = submission.receipt or label.receipt
            for text in (note, _LATE if label.late else ""):
                if text and text not in submission.notes:
                    submission.notes.append(text)
            if roster and not note and _may_be_a_group(label, student, roster):
                submission.unlisted_group = label.name
                if label.platform == "moodle":
                    submission.doubts = [_GROUPS_NUMBER.format(label.name)]
    return list(submissions.values())


def _owners(label: _Label, roster: Roster | None) -> tuple[list[Student], str]:
    """Whose a file is, starting with the student whose id it bears, and a note if that is odd."""
    stranger = Student(label.id, label.name)
    if roster is None:
        return [stranger], ""
    # Moodle gives a group a number of its own, which may equal some participant's.
    if label.platform == "moodle" and (members := roster.group(label.name)):
        return members, f"Handed in for the group {label.name}."
    student = roster.find(label.id, label.platform)
    if student is None:
        if label.id in roster.rows:
            stranger = replace(stranger, id=f"{label.platform} {label.id}")
        return [stranger], NOT_ON_ROSTER
    # Canvas files a group's work under the group's name and one member's id.
    group = "".join(_words(student.group))
    if label.platform == "canvas" and group and group == "".join(_words(label.name)):
        others = [member for member in roster.group(student.group) if member != student]
        return [student, *others], f"Handed in for the group {student.group}."
    return [student], ""


def _may_be_a_group(label: _Label, student: Student, roster: Roster) -> bool:
    """Whether the platform calls this work by another name than it gives the student."""
    theirs, hers = _words(label.name), _words(student.name)
    if label.platform == "moodle":  # one word is "Participant", under blind marking
        return " " in label.name and bool(hers) and not set(theirs) & set(hers)
    if label.platform == roster.platform == "canvas":  # which runs the words of a name together
        return not re.fullmatch(f"({'|'.join(hers)}){{0,12}}", "".join(theirs))
    return False


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", key(name))


def _labels(files: list[File], roster: Roster | None, zipped: bool) -> list[_Label]:
    labels = [_platform_label(file.parts, roster) for file in files]
    mistaken = _mistaken_for_canvas(labels, roster)
    wrapper = int(zipped and _is_wrapped(files, roster))
    return [
        label if label and label not in mistaken else _loose_label(file.parts[wrapper:])
        for file, label in zip(files, labels, strict=True)
    ]


def _mistaken_for_canvas(labels: list[_Label | None], roster: Roster | None) -> set[_Label]:
    """Loose files whose names hold two numbers, as Canvas's do.

    Canvas gives a student one name, and an upload one number, and it names every file so.
    """
    canvas = [label for label in labels if label and label.platform == "canvas"]
    unknown = [label for label in canvas if not (roster and roster.find(label.id, "canvas"))]
    names = Counter(id for id, _ in {(label.id, label.name) for label in unknown})
    uploads = Counter(receipt for receipt, _ in {(own.receipt, own.inner[0]) for own in unknown})
    mostly_loose = labels.count(None) >= len(canvas)
    return {
        label
        for label in unknown
        if names[label.id] > 1 or (label.guessed and (mostly_loose or uploads[label.receipt] > 1))
    }


def _is_wrapped(files: list[File], roster: Roster | None) -> bool:
    """Whether a zip is of one folder, which holds the class's work."""
    top = files[0].parts[0]
    if top == CHECKPOINTS or (roster and roster.find(top)):
        return False
    return all(file.parts[0] == top and file.parts[1:] for file in files)


def _platform_label(parts: tuple[str, ...], roster: Roster | None) -> _Label | None:
    for depth, part in enumerate(parts):
        below = parts[depth + 1 :]
        if roster and roster.find(_without_ending(part)):
            return None
        if found := _MOODLE.fullmatch(part):
            inner = (found["rest"], *below) if found["rest"] else below or (part,)
            prefix = part[: found.start("rest")]
            receipt = f"{prefix}{'' if found['rest'] else '/'}feedback.html"
            receipt = receipt.replace("_onlinetext", "_file")
            name = found["name"]
            return _Label(found["id"] or name, inner, "moodle", name, receipt=receipt)
        is_file = not below or part.lower().endswith(".zip")
        if is_file and (label := _canvas_label(part, below, roster, nested=depth > 0)):
            return _under(label, parts[:depth])
    return None


def _under(label: _Label, folders: tuple[str, ...]) -> _Label:
    """Opening a download in Jupyter leaves checkpoints beside it, under Canvas's names."""
    if CHECKPOINTS in folders:
        return replace(label, inner=(CHECKPOINTS, *label.inner), receipt="")
    return label


def _canvas_label(
    part: str, below: tuple[str, ...], roster: Roster | None, *, nested: bool
) -> _Label | None:
    late = "late" in part.lower().split("_")[:-1]
    if found := _ANONYMOUS.fullmatch(part):
        return _Label(found["id"], (_original(found["rest"]), *below), "canvas", late=late)
    # The name may end in digits, and the student's own file name may hold some.
    readings = list(_CANVAS.finditer(part))
    known = [found for found in readings if roster and roster.find(found["id"], "canvas")]
    likely = [found for found in readings if len(found["file"] or "1000") >= 4]
    possible = [] if nested or _DATE.search(part) else readings
    for found in known or likely or possible:
        before = part[: found.start()]
        late = before.lower().endswith("_late")
        name = before[: -len("_late")] if late else before
        inner = (_original(found["rest"]), *below)
        receipt = f"{before}_{found['id']}_{found['file']}_feedback.html" if found["file"] else ""
        return _Label(found["id"], inner, "canvas", name, late, receipt, not (known or likely))
    return None


def _original(rest: str) -> str:
    return re.sub(r"^\d+_", "", rest)


def _loose_label(parts: tuple[str, ...]) -> _Label:
    """A loose file is named after its student, and so is a folder or a zip."""
    if parts[0] == CHECKPOINTS and parts[1:]:
        return _Label(_without_ending(parts[1]).removesuffix("-checkpoint"), parts)
    if not parts[1:]:
        return _Label(_without_ending(parts[0]), parts)
    return _Label(re.sub(r"(?i)(?<=.)(\.ipynb)?\.zip$", "", parts[0]), parts[1:])


def _without_ending(name: str) -> str:
    return _ENDING.sub("", name, count=1)
