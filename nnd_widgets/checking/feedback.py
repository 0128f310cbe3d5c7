"""What a student is told about one answer."""

from collections.abc import Callable
from dataclasses import dataclass, field
from html import escape
from typing import Literal, NamedTuple

Status = Literal["right", "partial", "wrong", "unanswered", "unreadable", "undecided", "withheld"]

PARTIAL_CREDIT = 0.5


class Look(NamedTuple):
    """How a status is shown. The sign and the words carry it; colour only helps."""

    sign: str
    words: str
    colour: str


_GREEN = "var(--jp-success-color1, #388e3c)"
_AMBER = "var(--jp-warn-color1, #f57c00)"
_RED = "var(--jp-error-color1, #d32f2f)"
_BLUE = "var(--jp-brand-color1, #1976d2)"
_GREY = "var(--jp-border-color1, #bdbdbd)"

LOOKS: dict[Status, Look] = {
    "right": Look("✓", "Right", _GREEN),
    "partial": Look("◐", "Partly right", _AMBER),
    "wrong": Look("✗", "Wrong", _RED),
    "unanswered": Look("○", "Unanswered", _GREY),
    "unreadable": Look("?", "Unreadable", _AMBER),
    "undecided": Look("◇", "Left for review", _BLUE),
    "withheld": Look("●", "Recorded", _BLUE),
}


@dataclass(frozen=True, repr=False)
class Feedback:
    """The verdict on one answer, and why.

    `message` and `read_as` are plain text. `mistake` is the stable name of the mistake that
    was recognised, for a class report. `picture` returns HTML, and is called only for display.
    For working, `lines` says of each typed line whether it follows, with None for one that was not
    judged. For unreadable text, `place` is the start and the end of the fault in it.

    >>> feedback = Feedback("wrong", "Check the sign.", read_as="-1/4", mistake="sign")
    >>> feedback
    Wrong. Check the sign.
    Read as: -1/4
    >>> feedback.correct, feedback.score
    (False, 0.0)
    """

    status: Status
    message: str = ""
    read_as: str = ""
    read_as_latex: str = ""
    mistake: str | None = None
    id: str = ""
    picture: Callable[[], str] | None = field(default=None, compare=False)
    lines: tuple[bool | None, ...] = ()
    place: tuple[int, int] | None = None

    @property
    def correct(self) -> bool:
        """Whether the answer earns full marks."""
        return self.status == "right"

    @property
    def score(self) -> float:
        """The share of the marks earned, from 0 to 1."""
        return {"right": 1.0, "partial": PARTIAL_CREDIT}.get(self.status, 0.0)

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        label = f"{self.id}: " if self.id else ""
        text = f"{label}{LOOKS[self.status].words}. {self.message}".rstrip()
        return f"{text}\nRead as: {self.read_as}" if self.read_as else text

    def _repr_html_(self) -> str:
        look = LOOKS[self.status]
        label = f"{self.id}: " if self.id else ""
        heading = f"<strong>{look.sign} {_as_text(label + look.words)}.</strong>"
        first_line, _, detail = self.message.partition("\n")
        rows = [f"{heading} {_as_text(first_line)}"]
        if detail:
            # Later lines may point at a place in the line above, so their columns must line up.
            rows.append(f'<pre style="white-space: pre-wrap">{escape(detail)}</pre>')
        if self.read_as_latex:
            rows.append(rf"Read as \({escape(self.read_as_latex)}\)")
        elif self.read_as:
            rows.append(f"Read as <code>{escape(self.read_as)}</code>")
        if self.picture:
            rows.append(self.picture())
        body = "".join(f'<div style="margin: 0.2em 0">{row}</div>' for row in rows)
        return (
            f'<div class="nnd-feedback" data-status="{self.status}" style="padding: 0.2em 0.8em; '
            f'max-width: 60em; border-left: 4px solid {look.colour}">{body}</div>'
        )


UNANSWERED = Feedback("unanswered", "Put your answer in place of the dots.")


def _as_text(text: str) -> str:
    """Text that neither the browser nor MathJax will interpret."""
    return f'<span class="mathjax_ignore tex2jax_ignore">{escape(text)}</span>'
