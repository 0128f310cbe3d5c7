"""Whose each file is, from the names that Canvas, Moodle and students give them."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

from nnd_widgets.grading.collecting.archives import File
from nnd_widgets.grading.roster import Roster, Student
from nnd_widgets.grading.tables import key

CHECKPOINTS = ".ipynb_checkpoints"
NOT_ON_ROSTER = "Not on the roster."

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
    """

    student: Student
    files: dict[File, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    receipt: str = ""


@dataclass(frozen=True)
class _Label:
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
    labels = _labels(files, roster, zipped)
    submissions = {student.id: Submission(student) for student in roster.students} if roster else {}
    for file, label in zip(files, labels, strict=True):
        for student, notes in _owners(label, roster):
            submission = submissions.setdefault(student.id, Submission(student))
            submission.files[file] = "/".join(label.inner)
            submission.receipt = submission.receipt or label.receipt
            notes += ["Handed in late. No penalty has been applied."] if label.late else []
            submission.notes += [note for note in notes if note not in submission.notes]
    return list(submissions.values())


def _owners(label: _Label, roster: Roster | None) -> list[tuple[Student, list[str]]]:
    stranger = Student(label.id, label.name)
    if roster is None:
        return [(stranger, [])]
    # A group's number may equal some participant's, so its name is looked for first.
    if label.platform == "moodle" and (members := roster.group(label.name)):
        return [(member, [f"Handed in for the group {label.name}."]) for member in members]
    if student := roster.find(label.id, label.platform):
        return [(student, _name_check(label, student))]
    if any(student.id == label.id for student in roster.students):
        stranger = replace(stranger, id=f"{label.platform} {label.id}")
    return [(stranger, [NOT_ON_ROSTER])]


def _name_check(label: _Label, student: Student) -> list[str]:
    """In a worksheet with no group column, a Moodle group's number could pass for a student's."""
    theirs, ours = (set(re.findall(r"\w+", key(name))) for name in (label.name, student.name))
    if label.platform == "moodle" and len(theirs) > 1 and ours and not theirs & ours:
        return [f"The download calls this student {label.name!r}. Is that a group's name?"]
    return []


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
