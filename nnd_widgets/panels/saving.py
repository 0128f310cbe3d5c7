"""A panel as a file. matplotlib is loaded only when one is asked for."""

import io
from typing import TYPE_CHECKING

import numpy as np

from nnd_widgets.errors import InputError
from nnd_widgets.scenes import Scene

if TYPE_CHECKING:
    from nnd_widgets.panels.panel import Panel

FORMATS = ("png", "svg", "pdf")
_MOST_FRAMES = 40


def export(panel: "Panel", kind: str) -> bytes:
    """The contents of a file of this kind."""
    from nnd_widgets.scenes.drawing import gif

    if kind not in panel.formats():
        choices = ", ".join(f".{known}" for known in panel.formats())
        raise InputError(f"This panel cannot be saved as '.{kind}'. Choose from {choices}.")
    if kind == "gif":
        return gif(panel.film(), 250, panel.caption())
    buffer = io.BytesIO()
    panel.figure().savefig(buffer, format=kind, dpi=200)
    return buffer.getvalue()


def film(panel: "Panel") -> list[Scene]:
    """A scene for each of the player's steps, or for a selection if they are many."""
    whole = panel.picture()  # Only then is the last step known.
    player = panel.player()
    if player is None:
        return [whole]
    resting = panel.get(player.setting)
    scenes = []
    for step in np.unique(np.linspace(0, player.last, _MOST_FRAMES).round()):
        with panel.quietly():
            player.move(panel, int(step))
            *_, finest = panel._scenes()
            panel.put(player.setting, resting)
        scenes.append(panel._placed(finest))
    return scenes
