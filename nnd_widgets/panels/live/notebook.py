"""A panel in a notebook: how it is shown, its still, and its end when its cell runs again."""

import base64
import html
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import ipywidgets
from IPython import get_ipython
from IPython.display import display, update_display

from nnd_widgets.in_browser import IN_BROWSER
from nnd_widgets.panels.live.cell import Cell, running_cell
from nnd_widgets.panels.live.memory import Memory

if TYPE_CHECKING:
    from nnd_widgets.panels.panel import Panel

# Live, only the widget shows. Reopened without its kernel, or exported, only the still does.
_STILL_RULES = (
    ".jp-OutputArea-child:has(.nnd-still):has(+ .jp-OutputArea-child .nnd-plot){display:none}"
    ".jp-OutputArea-child:has(.nnd-still) + .jp-OutputArea-child:not(:has(.nnd-plot))"
    "{display:none}"
)
_NO_STILL = '<p class="nnd-still"><i>Run this cell to see its panel.</i></p>'


@dataclass
class _CellRun:
    id: str
    made: list[ipywidgets.Widget] = field(default_factory=list)
    shown: int = 0


_latest_runs: dict[str, _CellRun] = {}


def show(panel: "Panel") -> None:
    """Display a panel as its reader left it. It remembers in the first cell that shows it."""
    cell, memory = running_cell(), panel.memory
    before = memory and memory.cell
    is_edited = cell and before and cell.id == before.id and cell.source != before.source
    if memory is None or is_edited:
        panel.memory = Memory(panel, cell, _this_run(cell).shown if cell else 0)
        panel.memory.recall()
    if cell:
        _this_run(cell).shown += 1
    still = _still(panel)
    panel.paint()
    display(still, raw=True, display_id=panel.model_id)
    display(ipywidgets.VBox._repr_mimebundle_(panel), raw=True)


def renew_still(panel: "Panel") -> None:
    """Replace the stored picture with the present one."""
    update_display(_still(panel), raw=True, display_id=panel.model_id)


def _still(panel: "Panel") -> dict[str, str]:
    if panel.memory:
        panel.memory.still_is_old = False
    if IN_BROWSER:  # matplotlib would be a large download, for nothing.
        return {"text/html": f"<style>{_STILL_RULES}</style>{_NO_STILL}"}
    from nnd_widgets.scenes.drawing import small_png

    still = still_output(small_png(panel.figure()), panel.shown.description)
    return {**still, "text/plain": "<a still picture of the panel>"}


def still_output(png: bytes, description: str) -> dict[str, str]:
    """The output that stands in for a panel when there is no kernel."""
    data = base64.b64encode(png).decode()
    image = (
        f'<img class="nnd-still" alt="{html.escape(description)}" style="max-width:100%"'
        f' src="data:image/png;base64,{data}">'
    )
    return {"text/html": f"<style>{_STILL_RULES}</style>{image}", "image/png": data}


def close_when_cell_reruns(widget: ipywidgets.Widget) -> None:
    """Close the widgets of this cell's earlier run, which ipywidgets would keep for ever."""
    if cell := running_cell():
        _this_run(cell).made.append(widget)


def _this_run(cell: Cell) -> _CellRun:
    earlier = _latest_runs.setdefault(cell.id, _CellRun(cell.run))
    if earlier.id != cell.run:
        _latest_runs[cell.id] = _CellRun(cell.run)
        for widget in reversed(earlier.made):
            _forget_output(widget)
            widget.close()
    return _latest_runs[cell.id]


def _forget_output(widget: ipywidgets.Widget) -> None:
    """Take a widget out of `Out`, now that the output which showed it has been replaced."""
    shell = get_ipython()
    outputs = getattr(shell, "user_ns", {}).get("_oh", {})
    for count in [count for count, value in outputs.items() if value is widget]:
        del outputs[count]
        shell.drop_by_id({f"_{count}": widget})
