"""The one live plot: a widget that paints scenes and reports what the hand does."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

import anywidget
import traitlets
from ipywidgets import Widget

from nnd_widgets.panels.live.scripts import joined
from nnd_widgets.panels.live.wire import Encoder
from nnd_widgets.scenes import Scene, style

_MODULES = ("cell", "marks", "link", "gestures", "view", "footer", "fitting", "keeping", "plot")


def _palette(selector: str, theme: int) -> str:
    colors = "".join(f"--nnd-{name}:{pair[theme]};" for name, pair in style.COLORS.items())
    return f"{selector}{{{colors}}}\n"


def _styles() -> str:
    dark = ':is([data-jp-theme-light="false"], .vscode-dark) .nnd-panel'
    return _palette(".nnd-panel", 0) + _palette(dark, 1) + joined("plot.css", "panel.css")


def _parts(widget: Widget) -> Iterator[Widget]:
    """A widget, and then its children, layout and style, each of which is a widget too."""
    yield widget
    looks = (getattr(widget, name, None) for name in ("layout", "style"))
    for part in (*getattr(widget, "children", ()), *looks):
        if isinstance(part, Widget):
            yield from _parts(part)


class LivePlot(anywidget.AnyWidget):
    """Each change of `frame` is one picture. It leaves out the marks that the browser holds."""

    # As traits: given as files, anywidget would keep every plot alive to watch them for changes.
    _esm = traitlets.Unicode(joined("loader.js")).tag(sync=True)
    _script = traitlets.Unicode(joined(*(f"{name}.js" for name in _MODULES))).tag(sync=True)
    _css = traitlets.Unicode(_styles()).tag(sync=True)
    frame = traitlets.Unicode().tag(sync=True)

    def __init__(self) -> None:
        super().__init__()
        self.watched = False  # Until a browser speaks, it may have missed any earlier frame.
        self._encoder = Encoder()
        self._layout: dict[str, Any] = {}
        self._marks: dict[str, str] = {}
        self._sent: set[str] = set()
        self._serial = 0

    def load(self, scene: Scene) -> None:
        """Make this the scene that `paint` shows."""
        self._layout, self._marks = self._encoder.encode(scene)

    def paint(self, **extras: Any) -> None:
        """Send the scene, with whatever else the browser should know."""
        held = self._sent if self.watched else set()
        marks = {name: text for name, text in self._marks.items() if name not in held}
        self._sent = set(self._marks)
        self._serial += 1
        self.frame = json.dumps({**self._layout, **extras, "marks": marks, "serial": self._serial})

    def discard(self, widgets: Iterable[Widget]) -> None:
        """Close widgets with all that they hold, and have the page let go of them too."""
        closing = [part for widget in widgets for part in _parts(widget) if part.comm is not None]
        if closing:
            self.send({"closing": [widget.model_id for widget in closing]})
        for widget in closing:
            Widget.close(widget)

    def forget(self) -> None:
        """Send every mark with the next frame."""
        self._sent = set()
