"""A panel: settings, the controls for them, and a pure function from them to a scene."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from nnd_widgets.errors import InputError, unknown
from nnd_widgets.panels import saving
from nnd_widgets.panels.controls import Control, Player
from nnd_widgets.panels.live.bar import check_wanted
from nnd_widgets.panels.live.widget import PanelWidget
from nnd_widgets.panels.source import source
from nnd_widgets.scenes import Scene, View, draw
from nnd_widgets.scenes.window import Limits, read_limits

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Point = tuple[float, float]


class Panel(PanelWidget):
    """The base of every panel. A subclass declares `Setting`s, and writes `scene` and `controls`.

    `controls=` names the controls to show, and `zoom=` gives the limits of views by their names.

    >>> from nnd_widgets.panels import Setting
    >>> from nnd_widgets.scenes import Handle
    >>> class Dot(Panel):
    ...     at = Setting()
    ...     def scene(self):
    ...         return Scene([View([Handle("at", self.at, "the dot")])], f"A dot at {self.at}.")
    >>> panel = Dot(at=[1, 2])
    >>> panel.at = [3, 4]
    >>> panel.picture().description
    'A dot at [3, 4].'
    """

    call: ClassVar[str] = ""  # How `code` begins, such as "nnd.explore".
    hidden: ClassVar[tuple[str, ...]] = ()  # Controls that show only when asked for.
    code_open: ClassVar[bool] = False  # Whether the line of Python shows from the start.
    # What settings begin as, in the order in which to set them. `code` leaves these values out.
    _defaults: ClassVar[Mapping[str, Any]] = {}

    def __init__(
        self,
        *,
        controls: Sequence[str] | None = None,
        zoom: Mapping[str, Sequence[float]] | None = None,
        **settings: Any,
    ) -> None:
        super().__init__()
        self.wanted = [controls] if isinstance(controls, str) else controls
        try:
            self.zoom = zoom
            first = {name: value for name, value in settings.items() if name not in self._defaults}
            for name, value in {**first, **self._defaults, **settings}.items():
                if name not in self.trait_names(setting=True):
                    raise unknown("setting", name, self.trait_names(setting=True))
                setattr(self, name, value)
            check_wanted(self)
            self._open()
        except BaseException:
            self.close()
            raise
        self.observe(self._changed, self.trait_names(setting=True))

    # What a subclass writes.

    def scene(self) -> Scene | Iterator[Scene]:
        """The picture for the present settings. Slow work yields a coarse one, then finer ones."""
        raise NotImplementedError

    def controls(self) -> list[Control]:
        """The controls for the present settings, in order."""
        return []

    def dragged(self, setting: str, point: Point) -> None:
        """A handle has been moved to a point, or a view that names the setting was clicked."""
        player = self.player()
        if player is not None and setting == player.setting:
            player.move(self, round(point[0]))
        else:
            self.put(setting, list(point))

    def clicked(self, view: View, point: Point) -> None:
        """The background of a view has been clicked."""
        if view.click:
            self.dragged(view.click, point)

    def turned(self, view: View, right: float, up: float) -> None:
        """The background of a view that `turns` has been dragged, by these shares of its size."""

    def pointed(self, view: View, point: Point | None) -> None:
        """The pointer is at a point of a view that `follows`, or has left it."""

    def advance(self) -> None:
        """Move on by one frame while `playing`."""
        player = self.player()
        if player is not None:
            player.move(self, player.at(self.get(player.setting)) + 1 + player.last // 150)
        self.playing = player is not None and self.get(player.setting) is not None

    def arguments(self) -> dict[str, Any]:
        """The keywords with which `call` would make this panel again."""
        return self.chosen_settings()

    def caption(self) -> dict[str, str]:
        """The settings that head a figure, by their labels: what each control reads."""
        listed = (c for c in self.controls() if c.name not in self.hidden or self.shows(c))
        readings = {control.label.removesuffix(" ="): control.reading(self) for control in listed}
        return {label: text for label, text in readings.items() if text}

    def remembered(self) -> list[str]:
        """The attributes that are saved with the notebook, once the reader has changed them."""
        return [*self.trait_names(setting=True), "zoom"]

    def control_names(self) -> list[str]:
        """What `controls=` may name, including controls that the present settings do not need."""
        return [*(control.name for control in self.controls()), *self.trait_names(setting=True)]

    # What a subclass uses.

    def limits(self, name: str, home: Limits) -> Limits:
        """What the view of this name is to show: `home`, unless the user has panned or zoomed."""
        return self.zoom.get(name) or self.held.get(name) or home

    def _reset(self, *names: str) -> None:
        """Put back the defaults of settings that a change to another has made meaningless."""
        with self.quietly():
            for name in names:
                setattr(self, name, self._defaults.get(name))

    def _last_derived(self, name: str) -> Any:
        """A `derived` value as it last was, or None. Controls must show even if its work fails."""
        return self._derived[name][1] if name in self._derived else None

    # What a user calls.

    @property
    def zoom(self) -> dict[str, Limits]:
        """The limits of the views that have been panned or zoomed, by their names."""
        return self._zoom

    @zoom.setter
    def zoom(self, zoom: Any) -> None:
        if not isinstance(zoom, Mapping | None):
            raise InputError(
                'zoom gives limits by the name of a view, as in {"plane": (-1, 1, -1, 1)}, '
                f"not {zoom!r:.60}."
            )
        self._zoom = {name: read_limits(limits) for name, limits in (zoom or {}).items()}

    def update(self, **settings: Any) -> None:
        """Change several settings, and draw once."""
        with self.one_change():
            for name, value in settings.items():
                self.put(name, value)

    def figure(self) -> "Figure":
        """The picture as a matplotlib figure, under its caption."""
        return draw(self.picture(), self.caption())

    def code(self) -> str:
        """The line of Python that makes this panel again, as it stands."""
        arguments = self.arguments()
        if self.zoom:
            arguments["zoom"] = self.zoom
        if self.wanted is not None:
            arguments["controls"] = self.wanted
        written = (f"{name}={source(value)}" for name, value in arguments.items())
        return f"{self.call or type(self).__name__}({', '.join(written)})"

    def save(self, path: str | Path) -> None:
        """Write the picture to a .png, .svg or .pdf file, or its steps to a .gif."""
        Path(path).write_bytes(self.export(Path(path).suffix.lower().removeprefix(".")))

    def export(self, kind: str) -> bytes:
        """The contents of the file that `save` writes."""
        return saving.export(self, kind)

    # What controls and events use.

    def get(self, setting: str) -> Any:
        """A setting's value. "options.rate" is a key of the setting `options`."""
        name, _, key = setting.partition(".")
        return getattr(self, name).get(key) if key else getattr(self, name)

    def put(self, setting: str, value: Any) -> None:
        """Set what `get` reads."""
        name, _, key = setting.partition(".")
        if not hasattr(type(self), name):
            raise unknown("setting", name, self.trait_names(setting=True))
        setattr(self, name, {**getattr(self, name), key: value} if key else value)

    def player(self) -> Player | None:
        """The panel's player, whether or not it is shown."""
        return next((control for control in self.controls() if isinstance(control, Player)), None)

    def formats(self) -> tuple[str, ...]:
        """The kinds of file that the panel can be saved as."""
        return (*saving.FORMATS, "gif") if self.player() else saving.FORMATS

    def film(self) -> list[Scene]:
        """The scenes of a GIF: the player's steps, or a selection if they are many."""
        return saving.film(self)

    def shows(self, control: Control) -> bool:
        """Whether a control is on show."""
        if self.wanted is None:
            return control.name not in self.hidden
        return any(name in self.wanted for name in control.names)

    def chosen_settings(self) -> dict[str, Any]:
        """The settings that are not at their defaults."""
        values = {name: self.get(name) for name in self.trait_names(setting=True)}
        return {name: value for name, value in values.items() if not self._is_default(name, value)}

    def _is_default(self, name: str, value: Any) -> bool:
        default = self._defaults.get(name)
        return value is None if default is None else value == default
