"""A panel: settings, the controls for them, and a pure function from them to a scene."""

import io
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar

import ipywidgets as widgets
import numpy as np
from IPython.display import display
from matplotlib.figure import Figure

from nnd_widgets.errors import InputError, unknown
from nnd_widgets.panels.controls import Control, Player
from nnd_widgets.panels.live import events, notebook
from nnd_widgets.panels.live.plot import LivePlot
from nnd_widgets.panels.settings import TURN, explained
from nnd_widgets.panels.source import source
from nnd_widgets.scenes import Scene, View, drawing
from nnd_widgets.scenes.window import Limits, read_limits

Point = tuple[float, float]

_FORMATS = ("png", "svg", "pdf")
_MOST_FRAMES = 40


def _read_zoom(zoom: Any) -> dict[str, Limits]:
    if not isinstance(zoom, Mapping | None):
        raise InputError(
            'zoom gives limits by the name of a view, as in {"plane": (-1, 1, -1, 1)}, '
            f"not {zoom!r:.60}."
        )
    return {name: read_limits(limits) for name, limits in (zoom or {}).items()}


class Panel(widgets.VBox):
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

    children: tuple[widgets.Widget, ...]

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
        self.add_class("nnd-panel")
        self.wanted = [controls] if isinstance(controls, str) else controls
        self.held: dict[str, Limits] = {}  # No view may shift under a handle that is being dragged.
        self.playing = False
        self.error = ""
        self.shown = Scene([], "")
        self._busy = True
        self._derived: dict[str, tuple[list[Any], Any]] = {}  # With what each was made from.
        self._build()
        self._extras: dict[str, Any] = {}
        self._finer: Iterator[Scene] | None = None
        self._widgets: dict[tuple[Any, ...], widgets.DOMWidget] = {}
        try:
            self.zoom = _read_zoom(zoom)
            first = {name: value for name, value in settings.items() if name not in self._defaults}
            for name, value in {**first, **self._defaults, **settings}.items():
                if name not in self.trait_names(setting=True):
                    raise unknown("setting", name, self.trait_names(setting=True))
                setattr(self, name, value)
            self._check_wanted()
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
        values = {name: self.get(name) for name in self.trait_names(setting=True)}
        return {name: value for name, value in values.items() if not self._is_default(name, value)}

    def control_names(self) -> list[str]:
        """What `controls=` may name, including controls that the present settings do not need."""
        return [*(control.name for control in self.controls()), *self.trait_names(setting=True)]

    # What a subclass uses.

    def limits(self, name: str, home: Limits) -> Limits:
        """What the view of this name is to show: `home`, unless the user has panned or zoomed."""
        return self.zoom.get(name) or self.held.get(name) or home

    @contextmanager
    def quietly(self) -> Iterator[None]:
        """Within this block, a change to a setting or a control sets nothing else off."""
        with TURN:
            earlier, self._busy = self._busy, True
            try:
                yield
            finally:
                self._busy = earlier

    @contextmanager
    def one_change(self) -> Iterator[None]:
        """Draw once, after all the changes in this block."""
        try:
            with self.quietly():
                yield
        finally:
            self._changed()

    def _reset(self, *names: str) -> None:
        """Put back the defaults of settings that a change to another has made meaningless."""
        with self.quietly():
            for name in names:
                setattr(self, name, self._defaults.get(name))

    def _last_derived(self, name: str) -> Any:
        """A `derived` value as it last was, or None. Controls must show even if its work fails."""
        return self._derived[name][1] if name in self._derived else None

    # What a user calls.

    def update(self, **settings: Any) -> None:
        """Change several settings, and draw once."""
        with self.one_change():
            for name, value in settings.items():
                self.put(name, value)

    def picture(self) -> Scene:
        """The scene as it stands, refined to the end."""
        with TURN:
            if self.refining:
                with self.quietly(), np.errstate(all="ignore"):
                    while self.refining:
                        self.refine()
                self.paint()
            return self.shown

    def figure(self) -> Figure:
        """The picture as a matplotlib figure."""
        return drawing.draw(self.picture())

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
        if kind not in self.formats():
            choices = ", ".join(f".{known}" for known in self.formats())
            raise InputError(f"This panel cannot be saved as '.{kind}'. Choose from {choices}.")
        if kind == "gif":
            return drawing.gif(self.film(), milliseconds=250)
        buffer = io.BytesIO()
        self.figure().savefig(buffer, format=kind, dpi=200)
        return buffer.getvalue()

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
        return (*_FORMATS, "gif") if self.player() else _FORMATS

    def film(self) -> list[Scene]:
        """The scenes of a GIF: the player's steps, or a selection if they are many."""
        whole = self.picture()  # Only then is the last step known.
        player = self.player()
        if player is None:
            return [whole]
        resting = self.get(player.setting)
        scenes = []
        for step in np.unique(np.linspace(0, player.last, _MOST_FRAMES).round()):
            with self.quietly():
                player.move(self, int(step))
                *_, finest = self._scenes()
                self.put(player.setting, resting)
            scenes.append(self._placed(finest))
        return scenes

    def act(self, action: Callable[[], Any], reply: str = "", redraw: bool = True) -> None:
        """Do what the user asked, and draw once. An error, which Lab would hide, is shown."""
        with TURN:
            if self._busy:
                return
            with self.quietly(), np.errstate(all="ignore"):
                self.error = ""
                try:
                    action()
                    if redraw:
                        self._redraw()
                except Exception as error:
                    self._fail(error)
            self.paint(reply)

    def refine(self) -> None:
        """Take the next finer scene, if there is one."""
        finer, self._finer = self._finer, None
        scene = None if finer is None else next(finer, None)
        if scene is not None:
            self._load(scene)
            self._finer = finer

    @property
    def refining(self) -> bool:
        """Whether a finer scene may follow."""
        return self._finer is not None

    def paint(self, reply: str = "") -> None:
        """Send the picture to the browser, and then bring the controls up to date."""
        if self.comm is None:
            return
        if not self.held:  # In the middle of a drag, all the time goes to the picture.
            with self._reporting():
                self._extras = {"code": self.code(), "formats": self.formats()}
        self.plot.paint(
            **self._extras,
            reply=reply,
            error=self.error,
            code_open=self.code_open,
            zoomed=list(self.zoom),
            again="refine" if self.refining else "play" if self.playing else "",
        )
        if not self.held:
            with self.quietly(), self._reporting():
                self._show_controls()

    def close(self) -> None:
        """Free the widgets. The settings stay, and showing the panel again reopens it."""
        if self.comm is None:
            return
        self.plot.discard([self])
        self.children, self._widgets, self.held, self._derived = (), {}, {}, {}
        self.__dict__.pop("plot", None)
        # The notebook's history may keep this object, so the picture goes until it is asked for.
        self.shown, self._finer = Scene([], ""), self._scenes()

    # The workings.

    def _build(self) -> None:
        self.plot = LivePlot()
        self.plot.on_msg(lambda _, event, __: events.handle(self, event))
        self._bar = widgets.Box().add_class("nnd-controls")
        self.children = (self._bar, self.plot)

    def _open(self) -> None:
        self._redraw()
        self._busy = False
        self.paint()
        notebook.close_when_cell_reruns(self)

    def _is_default(self, name: str, value: Any) -> bool:
        default = self._defaults.get(name)
        return value is None if default is None else value == default

    def _check_wanted(self) -> None:
        known = self.control_names() if self.wanted else []
        for name in self.wanted or ():
            if name not in known:
                raise unknown("control", name, known)

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        """Settings that broke the scene may break this block too, and the first error must show."""
        try:
            yield
        except Exception:
            if not self.error:
                raise

    def _changed(self, _: Any = None) -> None:
        if not self._busy:  # The change came from Python, so no handle is being held.
            self.held = {}
        self.act(lambda: None)

    def _fail(self, error: Exception) -> None:
        self.error = explained(error)
        self.playing, self._finer = False, None

    def _scenes(self) -> Iterator[Scene]:
        made = self.scene()
        yield from [made] if isinstance(made, Scene) else made

    def _redraw(self) -> None:
        self._finer = None
        with np.errstate(all="ignore"):
            made = self.scene()
            self._load(made if isinstance(made, Scene) else next(made))
        self._finer = None if isinstance(made, Scene) else made

    def _load(self, scene: Scene) -> None:
        scene = self._placed(scene)
        if self.comm is not None:
            self.plot.load(scene)
        self.shown = scene

    def _placed(self, scene: Scene) -> Scene:
        """The scene with a name for each view, and with the limits that the user has chosen."""
        views = []
        for index, view in enumerate(scene.views):
            name = view.name or str(index)
            chosen = self.zoom.get(name) or self.held.get(name)
            views.append(replace(view, name=name, limits=chosen or view.limits))
        return replace(scene, views=views)

    def _show_controls(self) -> None:
        controls = self.controls()
        before, self._widgets = self._widgets, {}
        for control in controls:
            shown = control.name not in self.hidden
            if shown if self.wanted is None else control.name in self.wanted:
                key = (type(control), control.setting, control.label, getattr(control, "log", None))
                self._widgets[key] = before.pop(key, None) or control.build(self)
                control.show(self._widgets[key], self)
        self._bar.children = tuple(self._widgets.values())
        self.plot.discard(before.values())

    def _ipython_display_(self) -> None:
        if self.comm is None:
            self.layout = widgets.Layout()
            self.open()
            self._build()
            self._open()
        still = notebook.still_output(drawing.small_png(self.figure()), self.shown.description)
        display({**still, "text/plain": "<a still picture of the panel>"}, raw=True)
        display(widgets.VBox._repr_mimebundle_(self), raw=True)

    def __repr__(self) -> str:
        return "<a panel: run its cell to bring it to life>"
