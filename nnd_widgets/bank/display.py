"""How statements, hints, solutions and summaries appear."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from html import escape

from nnd_widgets.bank.model import Exercise
from nnd_widgets.checking import Choice, Feedback, Part
from nnd_widgets.checking.feedback import LOOKS

_AFTER_A_RESTART = "Answers missing after a restart? Choose <em>Run &gt; Run All Cells</em>."


class Note(str):
    """Text that a notebook shows as Markdown."""

    def __repr__(self) -> str:
        return str(self)

    def _repr_markdown_(self) -> str:
        return str(self)


def heading(exercise: Exercise) -> str:
    """An exercise's title and introduction, in Markdown."""
    return f"## {exercise.id} · {exercise.title}\n\n{exercise.introduction}".strip()


def statements(
    exercise: Exercise, points: Mapping[str, float] | None = None, *, cards: bool = False
) -> Iterator[tuple[Part, str]]:
    """Each part with its statement in Markdown, a shared context being given only once.

    With `cards`, the options of a choice are hidden while a live card shows them as buttons.
    """
    context = ""
    for part in exercise.parts:
        worth = ""
        if points and part.id in points:
            worth = f" ({points[part.id]:g} point{'' if points[part.id] == 1 else 's'})"
        instructions = part.kind.instructions(part.answer)
        if cards and isinstance(part.kind, Choice):
            instructions = f'<div class="nnd-typed">\n\n{instructions}\n\n</div>'
        gap = "\n\n" if "\n" in instructions or len(instructions) > 100 else " "
        text = f"**{part.id}**{worth}&ensp;{part.statement}{gap}{instructions}".strip()
        if part.context and part.context != context:
            text = f"{part.context}\n\n{text}"
        context = part.context
        yield part, text


@dataclass(frozen=True, repr=False)
class Summary:
    """The feedback on every part, by exercise and then by the part's id."""

    marks: Mapping[str, Mapping[str, Feedback]]

    @property
    def feedback(self) -> list[Feedback]:
        """The feedback on every part, in order."""
        return [feedback for parts in self.marks.values() for feedback in parts.values()]

    @property
    def score(self) -> float:
        """The marks earned, at one for each part."""
        return sum(feedback.score for feedback in self.feedback)

    @property
    def possible(self) -> int:
        """The number of parts."""
        return len(self.feedback)

    @property
    def headline(self) -> str:
        """How many parts have each status."""
        counts = Counter(feedback.status for feedback in self.feedback)
        tally = [
            f"{counts[status]} {LOOKS[status].words.lower()}" for status in LOOKS if counts[status]
        ]
        return f"Of {self.possible} part{'' if self.possible == 1 else 's'}: {', '.join(tally)}."

    def __repr__(self) -> str:
        lines = [self.headline]
        for status, look in LOOKS.items():
            if ids := [feedback.id for feedback in self.feedback if feedback.status == status]:
                lines.append(f"{look.words}: {', '.join(ids)}")
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        rows = [f"<strong>{self.headline}</strong>"]
        for id, parts in self.marks.items():
            chips = " ".join(_chip(feedback, id) for feedback in parts.values())
            rows.append(f"<strong>{escape(id)}</strong>&ensp;{chips}")
        if all(feedback.status == "unanswered" for feedback in self.feedback):
            rows.append(_AFTER_A_RESTART)
        body = "".join(f'<div style="margin: 0.4em 0">{row}</div>' for row in rows)
        return f'<div class="nnd-summary mathjax_ignore" style="line-height: 2">{body}</div>'


def _chip(feedback: Feedback, exercise_id: str) -> str:
    look = LOOKS[feedback.status]
    name = escape(feedback.id.removeprefix(f"{exercise_id}."))
    style = f"border: 2px solid {look.colour}; border-radius: 1em; padding: 0.1em 0.6em"
    return (
        f'<span title="{look.words}" style="{style}; white-space: nowrap">{look.sign} {name}</span>'
    )
