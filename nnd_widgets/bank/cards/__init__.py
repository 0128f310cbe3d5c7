"""Answering in the page. In a live notebook, the result of `check` shows as a card.

An answer lives in the text of its cell: the card writes it into its own `check` call, and marks
what is written there. So saving, Run All and the grader need to know nothing about cards.

Start with `card.py` and `static/card.js`. `slots` finds an answer in a cell's code, `progress` has
the box that starts a notebook and the summary that ends it, and `box` is what all three are made
of. `static/notebook.js` holds all that they know of JupyterLab.

This file loads no widget, and neither does a notebook that is run with no page.
"""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

from nnd_widgets.bank.display import Summary
from nnd_widgets.bank.model import Exercise
from nnd_widgets.checking import Feedback

if TYPE_CHECKING:
    from nnd_widgets.bank.sheet import Sheet
    from nnd_widgets.panels.live.cell import Cell


def as_card(feedback: Feedback, sheet: "Sheet") -> Feedback:
    """The feedback, which a live page will show as a card."""
    question = sheet.question(feedback.id)

    def display() -> None:
        if question:
            _display_question(question)
        cell = _cell_to_show_in()
        from nnd_widgets.bank.cards.card import Card

        Card(sheet, cell, feedback).show()

    if question or _live_cell():
        _display_with(display, feedback)
    return feedback


def as_live(summary: Summary, sheet: "Sheet", exercises: list[Exercise]) -> Summary:
    """The summary, which a live page will keep up to date."""

    def display() -> None:
        cell = _cell_to_show_in()
        from nnd_widgets.bank.cards.progress import LiveSummary

        LiveSummary(sheet, cell, exercises).show()

    if _live_cell():
        _display_with(display, summary)
    return summary


def start(sheet: "Sheet", exercises: list[Exercise]) -> None:
    """In a live page, show the box from which the notebook is started."""
    if cell := _live_cell():
        from nnd_widgets.bank.cards.progress import Start

        Start(sheet, cell, exercises).show()


def _display_with(display: Callable[[], None], result: Feedback | Summary) -> None:
    object.__setattr__(result, "_ipython_display_", display)


def _cell_to_show_in() -> "Cell":
    if cell := _live_cell():
        return cell
    raise NotImplementedError  # IPython then shows the result in the ordinary way.


def _live_cell() -> "Cell | None":
    if "IPython" not in sys.modules:
        return None
    from nnd_widgets.panels.live.cell import running_cell

    return running_cell()


def _display_question(question: str) -> None:
    """For a page with no card. A card shows the question itself, and hides this."""
    from IPython.display import display

    marked = f'{question}\n\n<span class="nnd-asked"></span>'
    display({"text/markdown": marked, "text/plain": question}, raw=True)
