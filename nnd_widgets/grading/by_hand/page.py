"""The page's end in the kernel: it lists the piles, draws one when asked, and saves each mark."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import anywidget

from nnd_widgets import writing
from nnd_widgets.checking import Part, Prose
from nnd_widgets.errors import InputError
from nnd_widgets.grading import assignment, by_hand, proofreader
from nnd_widgets.grading.by_hand.piles import Pile, Piles
from nnd_widgets.grading.collecting import history
from nnd_widgets.grading.marking.results import TOTAL, Attachment, Mark, Result
from nnd_widgets.grading.reporting import pages
from nnd_widgets.grading.roster import words
from nnd_widgets.panels.live.scripts import joined

_HERE = Path(__file__).parent
_PAGE_CSS = joined(_HERE.parent / "templates" / "page.css")


class MarkingPage(anywidget.AnyWidget):
    """The page for a folder of results. Its links lead to files beside the notebook."""

    _esm = joined("cell.js", _HERE / "page.js")
    _css = f".nnd-marking {{\n{_PAGE_CSS}}}\n{joined(_HERE / 'page.css')}"

    def __init__(self, folder: str | Path) -> None:
        super().__init__()
        self._out = Path(folder)
        by_hand.require_results(self._out)
        self._piles = Piles(self._out)
        copy = self._out / history.FOLDER / history.ASSIGNMENT
        self._assignment = assignment.load(copy) if copy.exists() else None
        self._listed: list[Pile] = []  # only ever added to, so that a number names one pile
        self.on_msg(lambda _, request, __: self.send(self.answer(request)))

    def __repr__(self) -> str:
        return "Run this cell to mark by hand."

    def answer(self, request: dict[str, Any]) -> dict[str, Any]:
        """The reply to one of page.js's requests."""
        reply: dict[str, Any] = {"number": request["number"]}
        try:
            match request:
                case {"list": everything}:
                    return reply | self._list(everything)
                case {"show": int(pile), "hide": hide}:
                    return reply | {"html": self._draw(self._listed[pile], hide)}
                case {"save": int(pile), "cells": cells}:
                    self._piles.save(self._listed[pile], cells)
        except InputError as error:
            return reply | {"error": str(error)}
        except Exception as error:  # or the page would wait for ever
            return reply | {"error": f"The page failed: {error!r}."}
        return reply

    def _list(self, everything: bool) -> dict[str, Any]:
        questions = []
        for part, piles in self._piles.sort(everything=everything).items():
            rows = [
                {
                    "id": len(self._listed) + place,
                    "size": len(pile.results),
                    "cells": pile.cells,
                    "needed": pile.needs_her,
                    "automatic": _automatic(pile),
                }
                for place, pile in enumerate(piles)
            ]
            self._listed += piles
            name = "Whole submissions" if part == TOTAL else part
            most = writing.points(piles[0].target.possible)
            questions.append({"name": name, "most": most, "piles": rows})
        title = self._assignment.title if self._assignment else "Marking"
        return {"title": title, "questions": questions}

    def _draw(self, pile: Pile, hide: bool) -> str:
        result = _without_names(pile.results[0]) if hide else pile.results[0]
        students = [] if hide else [own.student for own in pile.results]
        own = [Attachment(result.file, result.copy)] if result.copy else []
        values = {"result": result, "students": students, "size": len(pile.results), "own": own}
        if pile.part == TOTAL:
            return pages.render("marking", part=None, **values)
        part, introduction = self._question(result.variant, pile.part)
        model = proofreader.shown(part, part.answer)
        return pages.render("marking", part=part, introduction=introduction, model=model, **values)

    def _question(self, variant: str, id: str) -> tuple[Part, str]:
        for exercise in self._assignment.answer_key(variant).exercises if self._assignment else ():
            if id in exercise.ids:
                return exercise.parts[exercise.ids.index(id)], exercise.introduction
        lacking = "Grade once more to see the question and its model answer here."
        return Part(id, lacking, Prose(), ""), ""


def _automatic(pile: Pile) -> str:
    return writing.points(pile.target.automatic) if isinstance(pile.target, Mark) else ""


def _without_names(result: Result) -> Result:
    """The result without her name and id, where she or a file's name gave them."""
    names = [own for own in (result.student.id, *words(result.student.name)) if len(own) > 2]
    names += [result.variant] * (len(result.variant) > 2)
    pattern = re.compile(rf"(?i)(?<![^\W_])({'|'.join(map(re.escape, names)) or '(?!)'})(?![^\W_])")

    def hidden(text: str) -> str:
        return pattern.sub("[name]", text)

    def reason(text: str) -> str:
        return hidden(re.sub(r"\S+\.(ipynb|pdf|zip|py|html|docx|txt|jpe?g|png)\b", "a file", text))

    marks = {}
    for id, mark in result.marks.items():
        is_words = mark.feedback.status == "undecided"
        read_as = hidden(mark.feedback.read_as) if is_words else mark.feedback.read_as
        feedback = replace(mark.feedback, read_as=read_as)
        marks[id] = replace(
            mark, feedback=feedback, code=hidden(mark.code), stray=hidden(mark.stray)
        )
    doubts, notes = [*map(reason, result.doubts)], [*map(reason, result.notes)]
    return replace(result, marks=marks, doubts=doubts, notes=notes)
