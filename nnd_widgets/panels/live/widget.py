"""The workings of a panel: each change is drawn once, and sent with the controls to the page."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any, cast

import ipywidgets
import numpy as np

from nnd_widgets.panels.live import events, notebook
from nnd_widgets.panels.live.bar import ControlBar
from nnd_widgets.panels.live.memory import Memory
from nnd_widgets.panels.live.plot import LivePlot
from nnd_widgets.panels.settings import TURN, explained
from nnd_widgets.scenes import Scene
from nnd_widgets.scenes.window import Limits

if TYPE_CHECKING:
    from nnd_widgets.panels.panel import Panel


class PanelWidget(ipywidgets.VBox):
    """The half of `Panel` that a subclass never writes."""

    children: tuple[ipywidgets.Widget, ...]

    def __init__(self) -> None:
        super().__init__()
        self.add_class("nnd-panel")
        self.held: dict[str, Limits] = {}  # No view may shift under a handle that is being dragged.
        self.playing = False
        self.error = ""
        self.shown = Scene([], "")
        self.memory: Memory | None = None  # From when the panel is displayed.
        self._busy = True
        self._derived: dict[str, tuple[list[Any], Any]] = {}  # With what each was made from.
        self._extras: dict[str, Any] = {}
        self._finer: Iterator[Scene] | None = None
        self._build()

    @property
    def _panel(self) -> "Panel":
        return cast("Panel", self)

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

    def act(self, action: Callable[[], Any], reply: str = "", redraw: bool = True) -> None:
        """Do what the user asked, and draw once. An error, which Lab would hide, is shown."""
        with TURN:
            if self._busy:
                return
            self._attempt(action, redraw)
            if self.memory and redraw and not (self.held or self.error):
                self.memory.note()
            self.paint(reply)

    def picture(self) -> Scene:
        """The scene as it stands, refined to the end."""
        with TURN:
            if self.refining:
                with self.quietly(), np.errstate(all="ignore"):
                    while self.refining:
                        self.refine()
                self.paint()
            return self.shown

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
        panel, mistake = self._panel, ""
        with self._reporting():
            mistake = self.bar.standing_mistake(panel)
            if not self.held:  # In the middle of a drag, all the time goes to the picture.
                self._extras = {"code": panel.code(), "formats": panel.formats()}
        self.plot.paint(
            **self._extras,
            reply=reply,
            error=self.error or mistake,
            code_open=panel.code_open,
            zoomed=list(panel.zoom),
            again="refine" if self.refining else "play" if self.playing else "",
            memory=self.memory.for_page() if self.memory and not self.held else None,
        )
        if not self.held:
            with self.quietly(), self._reporting():
                self.bar.show(panel)

    def close(self) -> None:
        """Free the widgets. The settings stay, and showing the panel again reopens it."""
        if self.comm is None:
            return
        self.plot.discard([self])
        self.children, self.held, self._derived, self.memory = (), {}, {}, None
        del self.plot, self.bar
        # The notebook's history may keep this object, so the picture goes until it is asked for.
        self.shown, self._finer = Scene([], ""), self._scenes()

    def _build(self) -> None:
        self.plot, self.bar = LivePlot(), ControlBar()
        self.plot.on_msg(lambda _, event, __: events.handle(self._panel, event))
        self.children = (self.bar, self.plot)

    def _open(self) -> None:
        self._redraw()
        self._busy = False
        self.paint()
        notebook.close_when_cell_reruns(self)

    def _changed(self, _: Any = None) -> None:
        """Draw a change that came from Python, which is not the reader's to remember."""
        with TURN:
            if not self._busy:
                self.held = {}
                self._attempt(lambda: None, redraw=True)
                self.paint()

    def _attempt(self, action: Callable[[], Any], redraw: bool) -> None:
        with self.quietly(), np.errstate(all="ignore"):
            try:
                action()
                if redraw:
                    self._redraw()
                    self.error = ""
            except Exception as error:
                self.error, self.playing, self._finer = explained(error), False, None

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        """Settings that broke the scene may break this block too, and the first error must show."""
        try:
            yield
        except Exception:
            if not self.error:
                raise

    def _scenes(self) -> Iterator[Scene]:
        made = self._panel.scene()
        yield from [made] if isinstance(made, Scene) else made

    def _redraw(self) -> None:
        self._finer = None
        with np.errstate(all="ignore"):
            made = self._panel.scene()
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
            chosen = self._panel.zoom.get(name) or self.held.get(name)
            views.append(replace(view, name=name, limits=chosen or view.limits))
        return replace(scene, views=views)

    def _ipython_display_(self) -> None:
        if self.comm is None:
            self.layout = ipywidgets.Layout()
            self.open()
            self._build()
            self._open()
        notebook.show(self._panel)

    def __repr__(self) -> str:
        return "<a panel: run its cell to bring it to life>"
