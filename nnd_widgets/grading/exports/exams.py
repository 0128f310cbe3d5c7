"""A homework as a paper exam: pages to print, in variants, each with its key."""

from dataclasses import replace
from pathlib import Path
from string import ascii_uppercase

import numpy as np
from matplotlib.ticker import MaxNLocator

from nnd_widgets.bank import Sheet
from nnd_widgets.checking import Code, Feedback, Prose
from nnd_widgets.checking.model_answers import as_typed
from nnd_widgets.errors import InputError
from nnd_widgets.grading import storage
from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.reporting import pages

_MOST_DRAWS = 20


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
        for name in ("paper", "key"):
            shown = right_answers(sheet) if name == "key" else {}
            page = pages.render("exam", key=name == "key", shown=shown, ticks=_ticks, **values)
            paths.append(out / f"{name}-{letter}.html")
            storage.write_text(paths[-1], page)
    return paths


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
