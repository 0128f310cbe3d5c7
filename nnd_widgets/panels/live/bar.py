"""The row of a panel's controls, as widgets."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import ipywidgets

from nnd_widgets.errors import unknown
from nnd_widgets.panels.controls import Control
from nnd_widgets.panels.settings import differ, explained

if TYPE_CHECKING:
    from nnd_widgets.panels.panel import Panel


def check_wanted(panel: "Panel") -> None:
    """Refuse a `controls=` that names a control which the panel never has."""
    if not panel.wanted:
        return
    known = [*panel.control_names(), *(name for c in panel.controls() for name in c.names)]
    for name in panel.wanted:
        if name not in known:
            raise unknown("control", name, dict.fromkeys(known))


class ControlBar(ipywidgets.Box):
    """A widget for each control on show, and what was typed in them but could not be read."""

    def __init__(self) -> None:
        super().__init__()
        self.add_class("nnd-controls")
        self._built: dict[tuple[Any, ...], ipywidgets.DOMWidget] = {}
        # By setting: the value that it kept, and the message. Her text stays in its box.
        self.mistakes: dict[str, tuple[Any, str]] = {}

    def show(self, panel: "Panel") -> None:
        """Bring the widgets up to date, and close those that are no longer needed."""
        controls = [control for control in panel.controls() if panel.shows(control)]
        before, self._built = self._built, {}
        for control in controls:
            key = (type(control), control.setting, control.label)
            self._built[key] = before.pop(key, None) or control.build(panel)
            control.show(self._built[key], panel)
        self.children = tuple(self._built.values())
        panel.plot.discard(before.values())

    @contextmanager
    def reading(self, control: Control, panel: "Panel") -> Iterator[None]:
        """Note a failure to take what was typed into this control."""
        self.mistakes.pop(control.setting, None)
        try:
            yield
        except Exception as error:
            self.mistakes[control.setting] = panel.get(control.setting), explained(error)
            raise

    def standing_mistake(self, panel: "Panel") -> str:
        """The message for text that is still unread. A new value for its setting ends that."""
        for setting, (kept, _) in list(self.mistakes.items()):
            if differ([kept], [panel.get(setting)]):
                del self.mistakes[setting]
        return "\n".join(message for _, message in self.mistakes.values())
