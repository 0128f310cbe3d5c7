"""A panel's life in a notebook: its still picture, and its end when its cell is run again."""

import base64
import html

import ipywidgets
from IPython import get_ipython

from nnd_widgets.panels.live.cell import running_cell

# Live, only the widget shows. Reopened without its kernel, or exported, only the still does.
_STILL_RULES = (
    ".jp-OutputArea-child:has(.nnd-still):has(+ .jp-OutputArea-child .nnd-plot){display:none}"
    ".jp-OutputArea-child:has(.nnd-still) + .jp-OutputArea-child:not(:has(.nnd-plot))"
    "{display:none}"
)

_made_by_cell: dict[str, tuple[str, list[ipywidgets.Widget]]] = {}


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
    cell = running_cell()
    if cell is None:
        return
    earlier_run, widgets = _made_by_cell.get(cell.id, (cell.run, []))
    if earlier_run != cell.run:
        while widgets:
            _forget_output(widgets[-1])
            widgets.pop().close()
    _made_by_cell[cell.id] = cell.run, [*widgets, widget]


def _forget_output(widget: ipywidgets.Widget) -> None:
    """Take a widget out of `Out`, now that the output which showed it has been replaced."""
    shell = get_ipython()
    outputs = getattr(shell, "user_ns", {}).get("_oh", {})
    for count in [count for count, value in outputs.items() if value is widget]:
        del outputs[count]
        shell.drop_by_id({f"_{count}": widget})
