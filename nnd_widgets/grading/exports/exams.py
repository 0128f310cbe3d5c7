"""A homework as a paper exam: pages to print, in variants, each with its key."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from string import ascii_uppercase

import numpy as np
from matplotlib.ticker import MaxNLocator

from nnd_widgets import writing
from nnd_widgets.bank import Sheet, catalogue
from nnd_widgets.checking import Code, Feedback, Part, Points, Prose
from nnd_widgets.checking.model_answers import as_typed
from nnd_widgets.errors import InputError
from nnd_widgets.grading import storage
from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.reporting import pages

_MOST_DRAWS = 20
_FOR_A_PENCIL = {
    r"Place the stationary point, then turn .*? labelled with\.": "Mark the stationary point, draw "
    "both axes through it, and label each with its eigenvalue.",
    r"Put the last point where the path": "Go on until the path",
    r"on the plot of the model": "as an arrow from the start",
    r" \(type `[^`]*`\)": "",
    r"(?<=\. )[^.]*\b(cell|explorer|panel|is tried)\b[^.]*\.": "",
}


def export(assignment: Assignment, out: Path, papers: int | None = None) -> list[Path]:
    """Write paper-A.html, key-A.html and so on. One paper has the homework's own numbers."""
    papers = papers or (2 if assignment.variants else 1)
    if papers > len(ascii_uppercase):
        raise InputError(f"--papers can be at most {len(ascii_uppercase)}, one for each letter.")
    varied = replace(assignment, settings=assignment.settings | {"variants": papers > 1})
    seen: list[str] = []
    sheets = {letter: _unlike(seen, varied, letter) for letter in ascii_uppercase[:papers]}
    paths = []
    for letter, sheet in sheets.items():
        values = {"assignment": assignment, "exercises": sheet.exercises, "letter": letter}
        values |= {"points": in_halves(assignment.points), "subscript": writing.subscript}
        values |= {"on_paper": _on_paper, "ticks": _ticks, "rows": _rows}
        for name in ("paper", "key"):
            shown = right_answers(sheet) if name == "key" else {}
            page = pages.render("exam", key=name == "key", shown=shown, **values)
            paths.append(out / f"{name}-{letter}.html")
            storage.write_text(paths[-1], page)
    return paths


def in_halves(points: Mapping[str, float]) -> dict[str, float]:
    """Points that can be added up by hand. A total stays, if it gives each part half a point.

    >>> in_halves({"Q.a": 7 / 6, "Q.b": 7 / 6, "Q.c": 7 / 6, "R": 0.1, "S": 0})
    {'Q.a': 1.5, 'Q.b': 1.0, 'Q.c': 1.0, 'R': 0.5, 'S': 0.0}
    """
    halves = {}
    for id, own in points.items():
        # The parts that share a total have the same points, and are rounded together.
        peers = [other for other in points if points[other] == own and _home(other) == _home(id)]
        each, spare = divmod(round(2 * own * len(peers)), len(peers))
        halves[id] = max(each + (peers.index(id) < spare), own > 0) / 2
    return halves


def _home(id: str) -> str:
    home = catalogue.home_of(id)
    return home if re.fullmatch(r"[A-Z]+\d+\.\d+", home) else id.partition(".")[0]


def _on_paper(text: str) -> str:
    """The bank's wording, for a student who has a pencil and no notebook."""
    for pattern, words in _FOR_A_PENCIL.items():
        text = re.sub(pattern, words, text)
    return text


def _rows(part: Part) -> int:
    """How many lines an answer takes. The room for points must not tell how many there are."""
    if isinstance(part.kind, Points):
        return 3
    fields = part.answer.values() if isinstance(part.answer, dict) else [part.answer]
    return max(len(field) if np.ndim(field) else 1 for field in fields)


def _unlike(seen: list[str], assignment: Assignment, letter: str) -> Sheet:
    """A variant whose questions no earlier paper has."""
    for draw in range(_MOST_DRAWS):
        sheet = assignment.answer_key(f"paper {letter} {draw}")
        if (questions := sheet._repr_markdown_()) not in seen:
            seen.append(questions)
            return sheet
    raise InputError(
        f"These exercises have too few numbers to vary for a paper {letter}. "
        "Ask for fewer --papers, or add a problem whose numbers are drawn."
    )


def right_answers(sheet: Sheet) -> dict[str, Feedback]:
    """Each short answer as the engine shows one, a sketch with its picture."""
    return {
        part.id: sheet.check(part.id, as_typed(part, part.answer))
        for part in sheet.parts
        if not isinstance(part.kind, Code | Prose)
    }


def _ticks(radius: float) -> list[float]:
    ticks = np.asarray(MaxNLocator(10, steps=[1, 2, 5, 10]).tick_values(-radius, radius))
    return ticks[np.abs(ticks) <= radius].round(9).tolist()
