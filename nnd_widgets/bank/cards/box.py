"""What cards and summaries are made of: a widget that belongs to one run of one cell."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import anywidget
import traitlets
from IPython import get_ipython
from IPython.display import display

from nnd_widgets.panels.live.cell import Cell, running_cell
from nnd_widgets.panels.live.scripts import joined

if TYPE_CHECKING:
    from nnd_widgets.bank.sheet import Sheet

_STATIC = Path(__file__).parent / "static"
_OWN = ("notebook.js", "literal.js", "box.js", "fields.js", "card.js", "progress.js", "render.js")
_WIDGET = "application/vnd.jupyter.widget-view+json"
# Reopened without its kernel, a widget shows an error. The stored output before it hides that.
_STORED = (
    "<style>.jp-OutputArea-child:has(.nnd-stored) + .jp-OutputArea-child:not(:has(.nnd-box))"
    '{display:none}</style><div class="nnd-stored">%s</div>'
)

State = dict[str, Any]


class Box(anywidget.AnyWidget):
    """The page draws `state`, and keeps `stored` as the output that shows when there is no kernel.

    Every open box is brought up to date after each cell and each answer.
    """

    opened: ClassVar[list["Box"]] = []

    _esm = traitlets.Unicode(joined("loader.js")).tag(sync=True)
    _script = traitlets.Unicode(
        joined("cell.js", "link.js", *(_STATIC / name for name in _OWN))
    ).tag(sync=True)
    # Not `_css`, which anywidget would add to the page again for each box.
    _styles = traitlets.Unicode(joined(_STATIC / "cards.css")).tag(sync=True)
    layout = None  # It would be a second widget.
    state = traitlets.Dict().tag(sync=True)
    stored = traitlets.Dict().tag(sync=True)

    def __init__(self, sheet: "Sheet", cell: Cell) -> None:
        super().__init__()
        self.sheet, self.cell = sheet, cell
        self.source = cell.source  # as it was run, or as a box has since written it
        self._result: object = None

    def describe(self) -> State:
        """What the page is to draw."""
        raise NotImplementedError

    def result(self) -> Any:
        """What the cell would show with no widget."""
        raise NotImplementedError

    def refresh(self) -> None:
        """Send whatever has changed."""
        common = {"box": type(self).__name__, "model": self.model_id, "cell": self.cell.id}
        with self.hold_sync():
            self.state = {**common, "source": self.source, **self.describe()}
            if (result := self.result()) != self._result:
                self._result = result
                html = _STORED % result._repr_html_()
                self.stored = {"text/html": html, "text/plain": repr(result)}

    def show(self) -> None:
        """Display the stored output, and then the widget."""
        get_ipython().events.register("post_run_cell", _after_cell)  # once, however often
        Box.opened.append(self)
        self.refresh()
        display(self.stored, raw=True)
        view = {"model_id": self.model_id, "version_major": 2, "version_minor": 1}
        display({_WIDGET: view, "text/plain": ""}, raw=True)


def refresh_all() -> None:
    """An answer changes the summary, and the verdicts on the parts that build on it."""
    for box in Box.opened:
        box.refresh()


def _after_cell(_: object) -> None:
    if cell := running_cell():
        for box in Box.opened[:]:
            if box.cell.id == cell.id and box.cell.run != cell.run:
                Box.opened.remove(box)
                box.send({"closing": [box.model_id]})  # so that loader.js lets go of it too
                box.close()
        refresh_all()
