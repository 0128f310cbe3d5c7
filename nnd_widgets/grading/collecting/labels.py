"""What a file's path says, as Canvas, Moodle, Blackboard, Brightspace or a student wrote it."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import takewhile

from nnd_widgets.grading import dates
from nnd_widgets.grading.collecting.archives import File
from nnd_widgets.grading.roster import Roster

CHECKPOINTS = ".ipynb_checkpoints"

_MOODLE = re.compile(r"(?P<name>.*?)(_(?P<id>\d+))?_+assignsubmission_(file|[a-z]+)_?(?P<rest>.*)")
_CANVAS = re.compile(r"(?=_(?P<id>[1-9]\d*)_(?P<rest>(?P<file>[1-9]\d*)_.+|(text|link)\.html)$)")
_DATE = re.compile(r"_20\d\d_\d\d?_\d\d?\D|_\d\d?_\d\d?_20\d\d\D")
_ANONYMOUS = re.compile(r"(?i:late_)?(?P<id>anon_[A-Za-z0-9]{5})_(?P<rest>\d+_.+|\w+\.html)")
_ENDING = re.compile(r"(?<=.)(\.ipynb.*|\.[a-z]\w{0,3})$", re.IGNORECASE)
_BLACKBOARD = re.compile(
    r"(?P<before>.+?)_[^\W\d_]+_(?P<time>\d{4}(-\d\d){5})(_(?P<rest>.+)|\.txt)"
)
_BRIGHTSPACE = re.compile(
    r"(?P<id>\d+)-\d+ - ((?P<number>\S*\d\S*) - )?(?P<name>.+?) ?- "
    r"(?P<time>[^-]*?\b20\d\d\b.*?)( ?- (?P<rest>.+))?"
)


@dataclass(frozen=True)
class Label:
    """`inner` is the part of the path that the student chose, and is empty for a receipt.

    `feedback_name` is the name under which the platform takes her feedback back. `number` is the
    student number that some Brightspace sites add.
    """

    id: str
    inner: tuple[str, ...]
    platform: str = ""
    name: str = ""
    late: bool = False
    feedback_name: str = ""
    guessed: bool = False
    time: datetime | None = None
    number: str = ""


def read(files: list[File], roster: Roster | None, zipped: bool) -> list[Label]:
    """The label of each file. The names of a download are read together, as they share a form."""
    labels = [_platform_label(file.parts, roster) for file in files]
    mistaken = _mistaken_for_canvas(labels, roster)
    wrapper = int(zipped and _is_wrapped(files, roster))
    return _with_usernames(
        [
            label if label and label not in mistaken else _loose_label(file.parts[wrapper:])
            for file, label in zip(files, labels, strict=True)
        ],
        roster,
    )


def _with_usernames(labels: list[Label], roster: Roster | None) -> list[Label]:
    """Blackboard writes title_username, and either may hold `_`. The title is what all share."""
    ids = {label.id: label.id.split("_") for label in labels if label.platform == "blackboard"}
    places = zip(*(words[:-1] for words in ids.values()), strict=False)
    shared = len(list(takewhile(lambda words: len(set(words)) == 1, places)))
    usernames = {}
    for id, words in ids.items():
        endings = ["_".join(words[start:]) for start in range(min(1, shared), shared + 1)]
        known = [end for end in endings if roster and (roster.find(end) or roster.group(end))]
        usernames[id] = known[0] if known else endings[-1]
    return [
        replace(label, id=usernames[label.id]) if label.platform == "blackboard" else label
        for label in labels
    ]


def _mistaken_for_canvas(labels: list[Label | None], roster: Roster | None) -> set[Label]:
    """Loose files whose names hold two numbers, as Canvas's do.

    Canvas gives a student one name, and an upload one number, and it names every file so.
    """
    canvas = [label for label in labels if label and label.platform == "canvas"]
    unknown = [label for label in canvas if not (roster and roster.find(label.id, "canvas"))]
    names = Counter(id for id, _ in {(label.id, label.name) for label in unknown})
    uploads = Counter(upload for upload, _ in {(_upload(own), own.inner[0]) for own in unknown})
    mostly_loose = labels.count(None) >= len(canvas)
    return {
        label
        for label in unknown
        if names[label.id] > 1 or (label.guessed and (mostly_loose or uploads[_upload(label)] > 1))
    }


def _upload(label: Label) -> str:
    return label.feedback_name.removesuffix(label.inner[0])


def _is_wrapped(files: list[File], roster: Roster | None) -> bool:
    """Whether a zip is of one folder, which holds the class's work."""
    top = files[0].parts[0] if files else ""
    if top == CHECKPOINTS or (roster and roster.find(top)):
        return False
    return all(file.parts[0] == top and file.parts[1:] for file in files)


def _platform_label(parts: tuple[str, ...], roster: Roster | None) -> Label | None:
    for depth, part in enumerate(parts):
        below = parts[depth + 1 :]
        if roster and roster.find(_without_ending(part)):
            return None
        if found := _MOODLE.fullmatch(part):
            inner = (found["rest"], *below) if found["rest"] else below or (part,)
            prefix = part[: found.start("rest")]
            back = f"{prefix}{'' if found['rest'] else '/'}feedback.html"
            back = back.replace("_onlinetext", "_file")
            name = found["name"]
            return Label(found["id"] or name, inner, "moodle", name, feedback_name=back)
        if label := _blackboard_label(part, below) or _brightspace_label(part, below):
            return _under(label, parts[:depth])
        is_file = not below or part.lower().endswith(".zip")
        if is_file and (label := _canvas_label(part, below, roster, nested=depth > 0)):
            return _under(label, parts[:depth])
    return None


def _under(label: Label, folders: tuple[str, ...]) -> Label:
    """Opening a download in Jupyter leaves checkpoints beside it, under the same names."""
    if CHECKPOINTS in folders:
        return replace(label, inner=(CHECKPOINTS, *label.inner), feedback_name="")
    return label


def _blackboard_label(part: str, below: tuple[str, ...]) -> Label | None:
    if not (found := _BLACKBOARD.fullmatch(part)):
        return None
    inner = (found["rest"], *below) if found["rest"] else ()
    return Label(found["before"], inner, "blackboard", time=dates.read(found["time"]))


def _brightspace_label(part: str, below: tuple[str, ...]) -> Label | None:
    if not (found := _BRIGHTSPACE.fullmatch(part)):
        return None
    inner = (found["rest"], *below) if found["rest"] else below or (part,)
    time, number = dates.read(found["time"]), found["number"] or ""
    return Label(found["id"], inner, "brightspace", found["name"], time=time, number=number)


def _canvas_label(
    part: str, below: tuple[str, ...], roster: Roster | None, *, nested: bool
) -> Label | None:
    late = "late" in part.lower().split("_")[:-1]
    if found := _ANONYMOUS.fullmatch(part):
        inner, back = (_original(found["rest"]), *below), part * found["rest"][0].isdigit()
        return Label(found["id"], inner, "canvas", late=late, feedback_name=back)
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
        back = part if found["file"] else ""
        return Label(found["id"], inner, "canvas", name, late, back, not (known or likely))
    return None


def _original(rest: str) -> str:
    return re.sub(r"^\d+_", "", rest)


def _loose_label(parts: tuple[str, ...]) -> Label:
    """A loose file is named after its student, and so is a folder or a zip."""
    if parts[0] == CHECKPOINTS and parts[1:]:
        return Label(_without_ending(parts[1]).removesuffix("-checkpoint"), parts)
    if not parts[1:]:
        return Label(_without_ending(parts[0]), parts)
    return Label(re.sub(r"(?i)(?<=.)(\.ipynb)?\.zip$", "", parts[0]), parts[1:])


def _without_ending(name: str) -> str:
    return _ENDING.sub("", name, count=1)
