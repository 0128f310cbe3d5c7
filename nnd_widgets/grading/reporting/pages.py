"""The web pages: a student's feedback, the class report, and the answers to be read."""

from __future__ import annotations

import re
import statistics
from collections import Counter
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

from jinja2 import Environment, PackageLoader, StrictUndefined, select_autoescape

from nnd_widgets import writing
from nnd_widgets.checking import Choice, Code, Formula, Part, Prose, Sketch
from nnd_widgets.checking.feedback import LOOKS
from nnd_widgets.grading import storage
from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.marking.results import Result
from nnd_widgets.grading.reporting import sketches, typesetting

if TYPE_CHECKING:  # `nnd assign` writes pages too, and needs none of the grader
    from nnd_widgets.grading.reporting.tally import Tally
    from nnd_widgets.grading.running.sandbox import Confinement

_BANDS = 10
_MOST_MISTAKES = 15
_TRY_AGAIN = re.compile(
    r"(?:^|(?<=[.?!] ))(?:(?:Work|Try|Check|Run|Type|Look|Compare)\b[^.?!]*\bagain|"
    r"(?:Fix|Mend) that first|Try a simpler form|Copy the line|Paste the line)[^.?!]*\. ?"
)
_FORMS = {Sketch: "sketch", Code: "code", Prose: "prose", Choice: "choice", Formula: "formula"}


@dataclass(frozen=True)
class _Mistake:
    name: str
    students: int
    parts: list[str]
    message: str


def form(part: Part) -> str:
    """What sort of thing the answer is, as far as a page cares."""
    return next((name for kind, name in _FORMS.items() if isinstance(part.kind, kind)), "value")


def final(message: str) -> str:
    """A message for work that has been handed in, when it is too late to try again.

    >>> final("The sign is wrong. Work it through again.")
    'The sign is wrong.'
    """
    return _TRY_AGAIN.sub("", message).strip()


@cache
def _templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("nnd_widgets.grading"),
        autoescape=select_autoescape(disabled_extensions=["md"], default=True),
        auto_reload=False,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "fenced": typesetting.fenced,
        "figure": writing.points,
        "worth": writing.worth,
        "final": final,
        "plain": typesetting.plain,
        "file_name": storage.file_name,
        "form": form,
        "markdown": typesetting.markdown,
        "maths": typesetting.maths,
        "prose": typesetting.prose,
    }
    environment.globals |= {"looks": LOOKS, "sketch": sketches.draw}
    return environment


def render(template: str, **values: Any) -> str:
    """One of the pages in templates/."""
    name = template if "." in template else f"{template}.html"
    return _templates().get_template(name).render(values)


def feedback(
    result: Result, assignment: Assignment, *, solutions: bool, group: str = "", form: str = "html"
) -> str:
    """A student's page, or her group's: each question, her answer, the verdict and its reason."""
    whole = assignment.answer_key(result.variant).exercises if result.marks else []
    exercises = [own.only(ids) for own in whole if (ids := set(own.ids) & set(result.marks))]
    values = {"assignment": assignment, "result": result, "solutions": solutions}
    reader = group or result.student.name or result.student.id
    return render(f"feedback.{form}", exercises=exercises, reader=reader, **values)


def report(tally: Tally, confinement: Confinement, news: list[str]) -> str:
    """The instructor's page: what needs her, how each part went, and what to teach again."""
    assignment = tally.assignment
    lines = list(tally.lines.values())
    scores = [line.score for line in lines if line.status == "marked" and line.score is not None]
    scores += [line.so_far or 0 for line in lines if line.status == "pending"]
    bands = Counter(
        min(int(_BANDS * score / (assignment.possible or 1) + 1e-9), _BANDS - 1) for score in scores
    )
    return render(
        "report",
        assignment=assignment,
        tally=tally,
        lines=lines,
        counts=tally.counts(),
        median=statistics.median(scores) if scores else None,
        mean=round(statistics.mean(scores), 1) if scores else None,
        bands=[bands[band] for band in range(_BANDS)],
        parts=assignment.homework().parts,
        mistakes=_commonest_mistakes(tally),
        confinement=confinement,
        news=news,
        lookalikes=tally.lookalikes.notes(),
    )


def reading(tally: Tally) -> str:
    """The answers that the instructor must mark, or may overrule, part by part."""
    parts = tally.assignment.answer_key().parts
    waiting = [part for part in parts if tally.to_read.get(part.id)]
    return render("to-read", assignment=tally.assignment, tally=tally, parts=waiting)


def _commonest_mistakes(tally: Tally) -> list[_Mistake]:
    mistakes = []
    for name, students in sorted(tally.who_made.items(), key=lambda item: (-item[1], item[0])):
        made = tally.mistakes[name]
        _, message = min(made, key=lambda place: (-made[place], place))
        places = {id for id, _ in made}
        parts = [id for id in tally.assignment.points if id in places]
        mistakes.append(_Mistake(name, students, parts, message))
    return mistakes[:_MOST_MISTAKES]
