"""A panel's controls, described as plain data and shown with stock ipywidgets.

A panel lists its controls afresh after each change. One with the same type, setting and label as
before keeps its widget, so ranges and choices may depend on the other settings.
"""

import html
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import TYPE_CHECKING, Any, Literal

import ipywidgets as widgets

from nnd_widgets.panels.settings import read_number, tidy
from nnd_widgets.panels.source import source
from nnd_widgets.scenes.window import round_step
from nnd_widgets.scenes.words import spoken

if TYPE_CHECKING:
    from nnd_widgets.panels.panel import Panel


def _classed(widget: widgets.DOMWidget, *names: str) -> Any:
    for name in names:
        widget.add_class(f"nnd-{name}")
    return widget


@dataclass(frozen=True)
class Control:
    """What all controls share. A `setting` of "options.rate" is a key of the setting `options`.

    A notebook's author shows or hides a control by its `group`, which is its setting by default.

    >>> Toggle("eigenvectors", "Eigenvectors").name
    'eigenvectors'
    """

    setting: str
    label: str
    group: str = field(default="", kw_only=True)

    @property
    def name(self) -> str:
        """What `controls=` calls this control."""
        return self.group or self.setting

    def build(self, panel: "Panel") -> widgets.DOMWidget:
        """Make the widget, and connect it to the panel."""
        raise NotImplementedError

    def show(self, widget: Any, panel: "Panel") -> None:
        """Bring the widget up to date, if it has a value to show."""

    def _connect(
        self, widget: Any, panel: "Panel", read: Callable[[Any], Any] = lambda v: v
    ) -> Any:
        def changed(change: Any) -> None:
            panel.act(lambda: panel.put(self.setting, read(change.new)))

        widget.observe(changed, "value")
        return widget


@dataclass(frozen=True)
class Toggle(Control):
    """A tick box.

    >>> Toggle("eigenvectors", "Eigenvectors").label
    'Eigenvectors'
    """

    def build(self, panel: "Panel") -> widgets.DOMWidget:
        return self._connect(widgets.Checkbox(description=self.label, indent=False), panel)

    def show(self, widget: Any, panel: "Panel") -> None:
        widget.value = bool(panel.get(self.setting))


@dataclass(frozen=True)
class Choice(Control):
    """A menu of values, or of labels with their values.

    >>> Choice("update", "Update", {"BFGS": "bfgs", "DFP": "dfp"}).name
    'update'
    """

    choices: Sequence[Any] | Mapping[str, Any]

    def build(self, panel: "Panel") -> widgets.DOMWidget:
        return self._connect(widgets.Dropdown(description=self.label), panel)

    def show(self, widget: Any, panel: "Panel") -> None:
        if isinstance(self.choices, Mapping):
            options = list(self.choices.items())
        else:
            options = [(spoken(choice), choice) for choice in self.choices]
        value = panel.get(self.setting)
        if not any(value == choice for _, choice in options):
            options.append((spoken(value), value))
        if list(widget.options) != options:
            widget.options = options
        widget.index = [choice for _, choice in options].index(value)


@dataclass(frozen=True)
class Entry(Control):
    """A box for text, taken on Enter. `write` turns the setting into text, and `read` the reverse.

    What could not be read stays in the box, to be mended.

    >>> Entry("start", "Start").write([0.5, 2.0])
    '[0.5, 2]'
    """

    write: Callable[[Any], str] = source
    read: Callable[[str], Any] = str
    size: Literal["short", "medium", "wide"] = "medium"
    placeholder: str = ""

    def build(self, panel: "Panel") -> widgets.DOMWidget:
        box = widgets.Text(description=self.label, continuous_update=False)
        return self._connect(_classed(box, self.size), panel, self.read)

    def show(self, widget: Any, panel: "Panel") -> None:
        widget.placeholder = self.placeholder
        if not panel.error:
            widget.value = self.write(panel.get(self.setting))


@dataclass(frozen=True)
class Slider(Control):
    """A slider beside a box for an exact value. `mark` is a value to point out, with its caption.

    Where the setting may be None, `blank` says what that means, and emptying the box sets it.
    The box also takes any of `words`.

    >>> Slider("rate", "Rate α", 0, 0.06, mark=(0.04, "stable limit")).high
    0.06
    """

    low: float
    high: float
    log: bool = False
    whole: bool = False
    mark: tuple[float, str] | None = None
    blank: str = ""
    words: tuple[str, ...] = ()

    def build(self, panel: "Panel") -> widgets.DOMWidget:
        kind = widgets.FloatLogSlider if self.log else widgets.FloatSlider
        slider = kind(readout=False, tooltip=self.label)
        box = widgets.Text(description=self.label, continuous_update=False)

        def moved(change: Any) -> None:
            # The browser rounds a knob's place in its own way, and reports that as a move.
            if abs(self._scale(change.new) - self._scale(change.old)) > slider.step / 2:
                value = tidy(change.new, 3 if self.log else 12)
                panel.act(lambda: panel.put(self.setting, self._rounded(value)))

        slider.observe(moved, "value")
        self._connect(box, panel, self._read)
        track = _classed(widgets.Box([slider, widgets.HTML()]), "track")
        return _classed(widgets.HBox([box, track]), "slider")

    def _scale(self, value: float) -> float:
        return math.log10(value) if self.log else float(value)

    def _rounded(self, value: float) -> float:
        return round(value) if self.whole else value

    def _read(self, text: str) -> float | str | None:
        if text.strip() in self.words:
            return text.strip()
        return None if self.blank and not text.strip() else self._rounded(read_number(text))

    def show(self, widget: Any, panel: "Panel") -> None:
        box, track = widget.children
        slider, caption = track.children
        low, high = self._scale(self.low), self._scale(self.high)
        step = max(round_step((high - low) / 300), self.whole and not self.log)
        value = panel.get(self.setting)
        with slider.hold_sync():
            if (slider.min, slider.max) != (low, high):
                slider.max = max(high, slider.max)
                slider.min, slider.max = low, high
            slider.step = step
            if isinstance(value, Real):
                place = self._scale(min(max(float(value), self.low), self.high))
                if abs(place - self._scale(slider.value)) > step / 2:
                    notch = round(low + step * round((place - low) / step), 15)
                    slider.value = 10**notch if self.log else notch
        box.placeholder = self.blank
        (slider.remove_class if isinstance(value, Real) else slider.add_class)("nnd-idle")
        if not panel.error:
            box.value = "" if value is None else source(value).strip('"')
        caption.value = ""
        if self.mark and self.low <= self.mark[0] <= self.high:
            share = (self._scale(self.mark[0]) - low) / (high - low)
            words = html.escape(self.mark[1])
            caption.value = f'<span class="nnd-mark" style="--share:{share:.2%}">{words}</span>'


@dataclass(frozen=True)
class Action(Control):
    """A button that calls the panel's method of the name `setting`.

    >>> Action("shuffle", "New data").name
    'shuffle'
    """

    def build(self, panel: "Panel") -> widgets.DOMWidget:
        return _button(panel, self.label, getattr(panel, self.setting))


def _button(panel: "Panel", label: str, action: Callable[[], None]) -> widgets.Button:
    button = widgets.Button(description=label)
    button.on_click(lambda _: panel.act(action))
    return button


@dataclass(frozen=True)
class Player(Control):
    """Step, play and scrub from 0 to `last`. The setting is None while it rests on the last step.

    A panel that lists a player can also be saved as a GIF.

    >>> Player("step", "Step", last=20).at(None)
    20
    """

    last: int

    def at(self, step: int | None) -> int:
        """The step that a value of the setting stands for."""
        return self.last if step is None else min(step, self.last)

    def move(self, panel: "Panel", step: int) -> None:
        """Go to a step."""
        panel.put(self.setting, None if step >= self.last else max(step, 0))

    def build(self, panel: "Panel") -> widgets.DOMWidget:
        def go(step: Callable[[int], int], playing: bool = False) -> None:
            player = panel.player() or self
            panel.playing = playing
            player.move(panel, step(player.at(panel.get(self.setting))))

        def play() -> None:
            at_end = panel.get(self.setting) is None or scrubber.value == scrubber.max
            go(lambda k: 0 if at_end and not panel.playing else k, playing=not panel.playing)

        scrubber = widgets.IntSlider(description=self.label, tooltip=self.label)
        scrubber.observe(lambda change: panel.act(lambda: go(lambda _: change.new)), "value")
        buttons = [
            _button(panel, "Back", lambda: go(lambda k: k - 1)),
            _button(panel, "Play", play),
            _button(panel, "Next", lambda: go(lambda k: k + 1)),
        ]
        return _classed(widgets.HBox([*buttons, scrubber]), "player")

    def show(self, widget: Any, panel: "Panel") -> None:
        _, play, _, scrubber = widget.children
        play.description = "Pause" if panel.playing else "Play"
        with scrubber.hold_sync():
            scrubber.max = max(self.last, 1)
            scrubber.value = self.at(panel.get(self.setting))
