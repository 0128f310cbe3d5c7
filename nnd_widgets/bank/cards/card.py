"""The card of one part: where she answers, and what she is told."""

from typing import TYPE_CHECKING, Any

from nnd_widgets import writing
from nnd_widgets.bank.cards.box import Box, State, refresh_all
from nnd_widgets.bank.cards.slots import Slot, answer_slot
from nnd_widgets.checking import (
    Choice,
    Code,
    Feedback,
    Kind,
    Part,
    Prose,
    Quantity,
    Record,
    Sketch,
    mark,
    record,
)
from nnd_widgets.checking.feedback import LOOKS
from nnd_widgets.checking.paper import read_answer
from nnd_widgets.checking.plain import is_blank
from nnd_widgets.checking.several import Several
from nnd_widgets.panels.live.cell import Cell

if TYPE_CHECKING:
    from nnd_widgets.bank.sheet import Sheet
    from nnd_widgets.checking.pointing import SketchPad

_VARIABLE = "answer"  # holds an answer of several lines
_FIELDS = {Code: "code", Sketch: "sketch", Several: "ticks", Choice: "options", Prose: "prose"}


class Card(Box):
    """The page writes an answer into the cell, and sends the cell's new code here to be marked."""

    _marked: Feedback  # as the sheet last marked this part

    def __init__(self, sheet: "Sheet", cell: Cell, feedback: Feedback) -> None:
        super().__init__(sheet, cell)
        self.part = sheet.part(feedback.id)
        self._question = "" if sheet.obstacle() else sheet.question(feedback.id)
        self._field = _field(self.part.kind)
        self._solution = ""
        self._slot = self._find_slot()
        self._pad: SketchPad | None = None
        self._take(feedback)
        self.on_msg(lambda _, request, __: self._handle(request))

    def result(self) -> Feedback:
        return self._feedback

    def refresh(self) -> None:
        # Her answer to an earlier part can win or lose this one its follow-through credit.
        if self.is_latest and (marked := self.sheet.feedback(self.part)) != self._marked:
            self._feedback = self._marked = marked
        if self._pad:
            truth = self.part.answer if self._feedback.picture else None
            self._pad.reveal(contours=self.sheet.shows_contours(self.part.id), truth=truth)
        super().refresh()

    def describe(self) -> State:
        sheet, part, feedback = self.sheet, self.part, self._feedback
        hints = [] if sheet.withhold else part.hints
        return {
            "id": part.id,
            "ran": self.cell.source,
            "question": self._question,
            "obstacle": sheet.obstacle(),
            "field": self._field if self._slot or self._field == "code" else "computed",
            "options": _options(part.kind),
            "example": _example(part),
            "slot": self._slot and [self._slot.before, self._slot.after],
            "value": self._value,
            "pad": self._pad and {"model": self._pad.model_id, "moved": self._pad.moved()},
            "latest": self.is_latest,
            "reading": self._read_as,
            "verdict": {
                **verdict(feedback),
                "message": feedback.message,
                "lines": feedback.lines,
                "points": _points(feedback, sheet.points.get(part.id)),
                "picture": self._picture,
            },
            "hints": hints[: sheet.hints_given[part.id]],
            "all_hints": len(hints),
            "solvable": bool(sheet.solutions and part.solution and not sheet.withhold),
            "solution": self._solution,
        }

    def close(self) -> None:
        if pad := getattr(self, "_pad", None):
            pad.close()
        super().close()

    @property
    def is_latest(self) -> bool:
        """Whether no other cell has since given this part another answer."""
        return self.sheet.records.get(self.part.id) == self._record

    def _handle(self, request: dict[str, Any]) -> None:
        reply = {"reply": request["id"]}
        try:
            match request["type"]:
                case "read":
                    reply["reading"] = _read(self.part, request["text"])
                case "check":
                    self._check(request["source"])
                case "hint":
                    self.sheet.hint(self.part.id)
                case "solution":
                    self._solution = self.sheet.solution(self.part.id)
            refresh_all()
        except Exception as error:  # JupyterLab would put it in a log that she never sees.
            reply["error"] = f"{type(error).__name__}: {error}"
        self.send(reply)

    def _check(self, source: str) -> None:
        for box in Box.opened:
            if isinstance(box, Card) and box.cell.run == self.cell.run:
                box.source = source
                box._slot = box._find_slot()
        if self._slot:
            self._take(self.sheet.check(self.part.id, self._slot.value))

    def _find_slot(self) -> Slot | None:
        variable = _VARIABLE if self._field in ("lines", "prose") else ""
        return None if self._field == "code" else answer_slot(self.source, self.part.id, variable)

    def _take(self, feedback: Feedback) -> None:
        """Make the sheet's last answer to the part this card's own."""
        part = self.part
        self._record = self.sheet.records[part.id]
        self._feedback, self._marked = feedback, self.sheet.feedback(part)
        reading = _reading(part, self._record, feedback)
        text = _as_typed(self._slot.value) if self._slot else ""
        self._read_as = _described(part, feedback, reading, text)
        self._value: Any = text
        if self._field in ("options", "ticks"):
            self._value = reading or ""
        elif self._field == "sketch" and self._slot:
            self._pad = self._pad or self._make_pad(reading)
            self._value = self._pad.keep(reading)
        self._picture = feedback.picture() if feedback.picture and not self._pad else ""

    def _make_pad(self, own: Any) -> "SketchPad":
        from nnd_widgets.checking.pointing import SketchPad

        assert isinstance(self.part.kind, Sketch)
        pad = SketchPad(self.part.kind, own)
        pad.observe(lambda _: Box.refresh(self), "points")
        return pad


def verdict(feedback: Feedback) -> State:
    """A status, with its sign and its words."""
    look = LOOKS[feedback.status]
    return {"status": feedback.status, "sign": look.sign, "words": look.words}


def _field(kind: Kind) -> str:
    plain = "lines" if kind.blank_source()[1] == _VARIABLE else "line"
    return next((name for base, name in _FIELDS.items() if isinstance(kind, base)), plain)


def _options(kind: Kind) -> list[list[str]]:
    if not isinstance(kind, Choice):
        return []
    texts = kind.texts or [""] * len(kind.options)
    return [[option, text] for option, text in zip(kind.options, texts, strict=True)]


def _example(part: Part) -> str:
    """What an empty box says. It tells only the form of the answer, as an error message would."""
    if not isinstance(part.kind, Quantity):
        return ""
    forms = ("A number", "A vector, as [a, b, …]", "A matrix by rows, as [a, b; c, d]")
    return forms[part.kind.value(part.answer).ndim]


def _as_typed(value: Any) -> str:
    """A literal from the cell as she would type it in a box."""
    if isinstance(value, dict):
        return ", ".join(f"{name} = {_as_typed(item)}" for name, item in value.items())
    if is_blank(value):
        return ""
    if isinstance(value, list | tuple | set):
        return f"[{', '.join(_as_typed(item) or '...' for item in value)}]"
    return str(value)


def _read(part: Part, text: str) -> State:
    """What a text would be read as. Nothing is judged, or recorded."""
    entry = record(part, text)
    feedback = mark(part, {part.id: entry}, withhold=True)
    return _described(part, feedback, _reading(part, entry, feedback), text)


def _reading(part: Part, entry: Record, feedback: Feedback) -> Any:
    """The numbers, options or points that an answer was read as, if it is of such a kind."""
    is_read = feedback.status not in ("unanswered", "unreadable")
    is_needed = isinstance(part.kind, Quantity | Choice | Sketch)
    return read_answer(part, entry["answer"]) if is_read and is_needed else None


def _described(part: Part, feedback: Feedback, reading: Any, text: str) -> State:
    if feedback.status == "unreadable":
        start, end = feedback.place or (0, 0)
        # In pieces, since Python and JavaScript count characters differently.
        pieces = text[:start].rpartition("\n")[2], text[start:end], text[end:].partition("\n")[0]
        return {"fault": feedback.message, "place": pieces if feedback.place and text else None}
    if isinstance(part.kind, Quantity) and reading is not None:
        return {"text": feedback.read_as, "latex": writing.latex(reading, digits=6)}
    return {"text": feedback.read_as, "latex": feedback.read_as_latex}


def _points(feedback: Feedback, worth: float | None) -> str:
    if worth is None:
        return ""
    possible = writing.worth(worth)
    if feedback.status in ("unanswered", "undecided", "withheld"):
        return possible
    return f"{writing.points(feedback.score * worth)} of {possible}"
