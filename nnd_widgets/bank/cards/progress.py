"""The two boxes that follow a whole notebook: one at its top, and the summary at its foot."""

from typing import TYPE_CHECKING, Any

from IPython.display import HTML

from nnd_widgets.bank.cards.box import Box, State
from nnd_widgets.bank.cards.card import Card, verdict
from nnd_widgets.bank.cards.slots import variable_slot
from nnd_widgets.bank.model import Exercise
from nnd_widgets.panels.live.cell import Cell

if TYPE_CHECKING:
    from nnd_widgets.bank.sheet import Sheet

_RUN_ME = HTML("To go on with your work, run this cell again.")


class LiveSummary(Box):
    """Each part's verdict, with the code from which its answer came.

    The page compares that with the notebook, to warn of an answer that a new run would not give.
    """

    def __init__(self, sheet: "Sheet", cell: Cell, exercises: list[Exercise]) -> None:
        super().__init__(sheet, cell)
        self._exercises = exercises

    def result(self) -> Any:
        return self.sheet.summary_of(self._exercises)

    def describe(self) -> State:
        summary = self.sheet.summary_of(self._exercises)
        cards = [box for box in Box.opened if isinstance(box, Card) and box.sheet is self.sheet]
        origins = {card.part.id: [card.cell.id, card.source] for card in cards if card.is_latest}
        rows = []
        for exercise in self._exercises:
            parts = [
                {
                    **verdict(feedback),
                    "id": id,
                    "name": id.removeprefix(f"{exercise.id}."),
                    "ran": id in self.sheet.records,
                    "origin": origins.get(id),
                }
                for id, feedback in summary.marks[exercise.id].items()
            ]
            rows.append({"id": exercise.id, "title": exercise.title, "parts": parts})
        return {
            "name": self.sheet.name,
            "headline": summary.headline,
            "exercises": rows,
            "obstacle": self.sheet.obstacle(),
            "forecast": self.sheet.forecast(summary),
        }


class Start(LiveSummary):
    """Asks for her id if the cell has a place for one, and runs the notebook without scrolling."""

    def __init__(self, sheet: "Sheet", cell: Cell, exercises: list[Exercise]) -> None:
        super().__init__(sheet, cell, exercises)
        slot = variable_slot(cell.source, "student")
        self._id_box = slot and {"slot": [slot.before, slot.after], "value": str(slot.value)}

    def result(self) -> HTML:
        return _RUN_ME

    def describe(self) -> State:
        return {**super().describe(), "student": self._id_box}
