"""Answer what the live plot reports. Each event gets one reply, which frees the next."""

from typing import TYPE_CHECKING, Any

import numpy as np

from nnd_widgets.panels.live import notebook
from nnd_widgets.panels.live.hover import tip
from nnd_widgets.panels.settings import tidy
from nnd_widgets.scenes import View
from nnd_widgets.scenes.window import FARTHEST, read_limits

if TYPE_CHECKING:
    from nnd_widgets.panels.panel import Panel

Event = dict[str, Any]


def handle(panel: "Panel", event: Event) -> None:
    """Act on one event from the browser."""
    panel.plot.watched = True
    kind, reply = event["type"], event["id"]
    if kind in _CHANGES:
        panel.act(lambda: _CHANGES[kind](panel, event), reply)
    elif kind == "again" and panel.refining:
        panel.act(panel.refine, reply, redraw=False)
    elif kind == "again" and panel.playing:
        panel.act(panel.advance, reply)
    elif kind == "resend":
        panel.held = {}  # A new page knows nothing of a drag that the last left unfinished.
        panel.plot.forget()
        panel.paint(reply)
    elif kind == "save":
        panel.act(lambda: _save(panel, event["format"]), reply, redraw=False)
    elif kind == "start over" and panel.memory:
        panel.act(panel.memory.start_over, reply)
    elif kind == "still":
        panel.act(lambda: notebook.renew_still(panel), reply, redraw=False)
    elif kind == "hover":
        _hover(panel, event)
    else:
        panel.plot.send({"reply": reply})


def _view(panel: "Panel", event: Event) -> View:
    return panel.shown.views[min(event["view"], len(panel.shown.views) - 1)]


def _point(view: View, event: Event) -> tuple[float, float]:
    return view.window.rounded(view.window.unscale(event["at"]))


def _drag(panel: "Panel", event: Event) -> None:
    view = _view(panel, event)
    panel.held = {} if event["done"] else {view.name: view.window.limits}
    panel.dragged(event["setting"], _point(view, event))


def _click(panel: "Panel", event: Event) -> None:
    view = _view(panel, event)
    panel.clicked(view, _point(view, event))


def _turn(panel: "Panel", event: Event) -> None:
    panel.turned(_view(panel, event), *event["by"])


def _follow(panel: "Panel", event: Event) -> None:
    view = _view(panel, event)
    panel.pointed(view, None if event["at"] is None else _point(view, event))


def _zoom(panel: "Panel", event: Event) -> None:
    view = _view(panel, event)
    if event["corners"] is None:
        panel.zoom.pop(view.name, None)
        return
    low, high = corners = np.array(event["corners"], dtype=float)
    reach = np.abs(corners).max(axis=0)
    if np.all(high - low > np.maximum(1e-11 * reach, 1 / FARTHEST)) and np.all(reach < FARTHEST):
        # Enough digits to keep the picture still, and few enough to read in the line of Python.
        digits = 4 + int(np.log10(reach / (high - low)).max().clip(0))
        limits = view.window.unscale(corners).T.ravel()
        panel.zoom[view.name] = read_limits([tidy(end, digits) for end in limits])


def _hover(panel: "Panel", event: Event) -> None:
    text = ""
    try:
        view = _view(panel, event)
        text = tip(view, _point(view, event))
    finally:
        panel.plot.send({"reply": event["id"], "tip": text})


def _save(panel: "Panel", kind: str) -> None:
    panel.plot.send({"file": f"{type(panel).__name__.lower()}.{kind}"}, [panel.export(kind)])


_CHANGES = {"drag": _drag, "click": _click, "turn": _turn, "follow": _follow, "zoom": _zoom}
