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
from nnd_widgets.panels.source import brief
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

    @property
    def names(self) -> tuple[str, ...]:
        """Its name and, for one of a method's options, the option's own."""
        _, _, key = self.setting.partition(".")
        return (self.name, key) if key else (self.name,)

    def reading(self, panel: "Panel") -> str:
        """Its value in words, if that belongs in a figure's caption."""
        return ""

    def build(self, panel: "Panel") -> widgets.DOMWidget:
        """Make the widget, and connect it to the panel."""
        raise NotImplementedError

    def show(self, widget: Any, panel: "Panel") -> None:
        """Bring the widget up to date, if it has a value to show."""

    def _connect(self, widget: Any, panel: "Panel") -> Any:
        widget.observe(
            lambda change: panel.act(lambda: panel.put(self.setting, change.new)), "value"
        )
        return widget

    def _box(self, panel: "Panel", read: Callable[[str], Any]) -> widgets.Text:
        """A box for text, which is taken on Enter."""

        def take(text: str) -> None:
            with panel.bar.reading(self, panel):
                panel.put(self.setting, read(text))

        box = widgets.Text(description=self.label, continuous_update=False)
        box.observe(lambda change: panel.act(lambda: take(change.new)), "value")
        return box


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

    def reading(self, panel: "Panel") -> str:
        value = panel.get(self.setting)
        if value is None or not panel.has_trait(self.setting.partition(".")[0]):
            return ""
        return next(label for label, choice in self._options(value) if choice == value)

    def show(self, widget: Any, panel: "Panel") -> None:
        value = panel.get(self.setting)
        options = self._options(value)
        if list(widget.options) != options:
            widget.options = options
        widget.index = [choice for _, choice in options].index(value)

    def _options(self, value: Any) -> list[tuple[str, Any]]:
        if isinstance(self.choices, Mapping):
            options = list(self.choices.items())
        else:
            options = [(spoken(choice), choice) for choice in self.choices]
        if not any(value == choice for _, choice in options):
            options.append((spoken(value), value))
        return options


@dataclass(frozen=True)
class Entry(Control):
    """A box for text, taken on Enter. `write` turns the setting into text, and `read` the reverse.

    What could not be read stays in the box, to be mended.

    >>> Entry("start", "Start").write([0.5, 2.0])
    '[0.5, 2]'
    """

    write: Callable[[Any], str] = brief
    read: Callable[[str], Any] = str
    size: Literal["short", "medium", "wide"] = "medium"
    placeholder: str = ""

    def build(self, panel: "Panel") -> widgets.DOMWidget:
        return _classed(self._box(panel, self.read), self.size)

    def reading(self, panel: "Panel") -> str:
        return self.write(panel.get(self.setting))

    def show(self, widget: Any, panel: "Panel") -> None:
        widget.placeholder = self.placeholder
        if self.setting not in panel.bar.mistakes:
            widget.value = self.reading(panel)


def _place_knob(slider: widgets.IntSlider, last: int, at: int) -> None:
    """Give a slider a new range and value, in an order in which each fits the other.

    The browser reports a value that it has had to clamp or round as if the user had moved it. So
    sliders count whole notches, and the three changes are never sent as one.
    """
    slider.max = max(slider.max, last)
    slider.value = at
    slider.max = last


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
        def moved(change: Any) -> None:
            panel.act(lambda: panel.put(self.setting, widget.latest.value_at(change.new)))

        slider = widgets.IntSlider(readout=False)
        slider.observe(moved, "value")
        track = _classed(widgets.Box([slider, widgets.HTML()]), "track")
        box = self._box(panel, lambda text: widget.latest.read(text))
        widget = _classed(widgets.HBox([box, track]), "slider")
        return widget

    def read(self, text: str) -> float | str | None:
        """The value for what was typed in the box."""
        if text.strip() in self.words:
            return text.strip()
        return None if self.blank and not text.strip() else self._rounded(read_number(text))

    def reading(self, panel: "Panel") -> str:
        value = panel.get(self.setting)
        return self.blank if value is None else brief(value).strip('"')

    def value_at(self, notch: int) -> float:
        """The value at a notch, counted from the left end."""
        place = self._grain * round(self._scale(self.low) / self._grain + notch, 9)
        value = tidy(10**place, 3) if self.log else tidy(place, 12)
        return self._rounded(min(value, self.high))

    def show(self, widget: Any, panel: "Panel") -> None:
        widget.latest = self  # The widget outlives this description of its range.
        box, track = widget.children
        slider, caption = track.children
        value, last = panel.get(self.setting), max(math.ceil(self._notches(self.high) - 1e-6), 1)
        at = round(self._notches(float(value))) if isinstance(value, Real) else slider.value
        _place_knob(slider, last, min(at, last))
        slider.tooltip = f"{self.label} = {self.reading(panel)}"  # The page reads it out too.
        (slider.remove_class if isinstance(value, Real) else slider.add_class)("nnd-idle")
        box.placeholder = self.blank
        if self.setting not in panel.bar.mistakes:
            box.value = "" if value is None else self.reading(panel)
        caption.value = self._caption(last)

    def _caption(self, last: int) -> str:
        if not self.mark or self.mark[0] < self.low:
            return ""
        at, words = self.mark[0], html.escape(self.mark[1])
        look, words = ("nnd-mark", words) if at <= self.high else ("nnd-mark nnd-far", f"{words} →")
        return f'<span class="{look}" style="--share:{self._notches(at) / last:.2%}">{words}</span>'

    @property
    def _grain(self) -> float:
        length = self._scale(self.high) - self._scale(self.low)
        return max(round_step(length / 300), self.whole and not self.log)

    def _notches(self, value: float) -> float:
        place = self._scale(min(max(value, self.low), self.high))
        return (place - self._scale(self.low)) / self._grain

    def _scale(self, value: float) -> float:
        return math.log10(value) if self.log else float(value)

    def _rounded(self, value: float) -> float:
        return round(value) if self.whole else value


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
        _place_knob(scrubber, max(self.last, 1), self.at(panel.get(self.setting)))
