"""The surface: a function in three dimensions, with paths on it, to be turned by hand."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, ClassVar

from nnd_widgets.errors import InputError
from nnd_widgets.panels import running
from nnd_widgets.panels.controls import Action, Control, Player, Toggle
from nnd_widgets.panels.method_panel import MethodPanel
from nnd_widgets.panels.panel import Panel
from nnd_widgets.panels.settings import (
    Setting,
    or_none,
    read_number,
    read_step,
)
from nnd_widgets.panels.source import Source
from nnd_widgets.scenes import Contours, Path, Scene, View
from nnd_widgets.scenes.relief import LIMITS, Relief, Terrain
from nnd_widgets.scenes.runs import path_of, step_numbers
from nnd_widgets.scenes.sampled import is_backdrop
from nnd_widgets.scenes.words import spoken
from nnd_widgets.solvers import Run
from nnd_widgets.writing import vector

FRONT = {"turn": 20.0, "tilt": 55.0}


def surface(
    function: Any = "himmelblau",
    start: Any = None,
    method: Any = None,
    **settings: Any,
) -> Panel:
    """A live panel of a function in three dimensions, with a method's path on it. Drag to turn it.

    In place of the function, give any panel that shows contours: the surface then has that
    panel's function, window and paths, and follows it as it changes. `turn` and `tilt` are in
    degrees. `log` says whether heights are squeezed onto a logarithmic scale; by default they
    are if the function is very steep. Other keywords are as in `nnd.explore`.

    >>> panel = surface("x1^2 + 2x2^2", [1, 1], "newton", turn=45)
    >>> panel.run.x
    array([0., 0.])
    >>> import nnd_widgets as nnd
    >>> surface(nnd.panels.race()).tilt
    55.0
    """
    if not isinstance(function, Panel):
        return Surface(function, start, method or "steepest_descent", **settings)
    if start is not None or method is not None:
        raise InputError("The surface of a panel shows that panel's paths. Set its start instead.")
    return PanelSurface(function, **settings)


def _read_tilt(value: Any) -> float:
    tilt = read_number(value)
    if not 0 <= tilt <= 90:
        raise InputError(f"The tilt is from 0 (the side) to 90 degrees (above), not {tilt:g}.")
    return tilt


class Turnable(Panel):
    """What panels with a surface share: the view in three dimensions, and how it is turned."""

    call = "nnd.panels.surface"
    _defaults: ClassVar = FRONT

    turn = Setting(lambda degrees: read_number(degrees) % 360)
    tilt = Setting(_read_tilt)
    log = Setting(or_none(bool))

    _relief: Relief | None = None

    @property
    def squeezed(self) -> bool:
        """Whether the heights on show are logarithmic."""
        return self._relief is not None and self._relief.terrain.squeezed

    @squeezed.setter
    def squeezed(self, on: bool) -> None:
        self.log = on

    def face_front(self) -> None:
        """Undo all turning and zooming."""
        self.zoom.pop("surface", None)
        self.update(**FRONT)

    def turned(self, view: View, right: float, up: float) -> None:
        tilt = min(max(self.tilt - 120 * up, 0), 90)
        self.update(turn=round(self.turn - 180 * right, 1), tilt=round(tilt, 1))

    def controls(self) -> list[Control]:
        heights = Toggle("squeezed", "Logarithmic heights", group="log")
        return [*super().controls(), heights, Action("face_front", "Turn back", group="turn")]

    def close(self) -> None:
        super().close()
        self._relief = None

    def _raised(self, function: Callable[..., Any], flat: Sequence[View], shape: float) -> View:
        """Flat views of one function, as one view of its surface."""
        terrain, before = Terrain(function, flat[0].window, self.log), self._relief
        if before and before.terrain == terrain:  # Its samples are kept, and so are its tiles.
            terrain = before.terrain
        labels = flat[0].xlabel or "x₁", flat[0].ylabel or "x₂"
        relief = Relief(terrain, self.turn, self.tilt, labels)
        self._relief = relief = before if before and before == relief else relief
        marks = [mark for view in flat for mark in view.marks]
        lines = [mark for mark in marks if not (is_backdrop(mark) or isinstance(mark, Contours))]
        return View(
            [*relief.scenery, *relief.drape(lines)],
            LIMITS,
            shape=shape,
            equal=True,
            axes=False,
            name="surface",
            turns=True,
        )

    def _sentence(self, paths: str) -> str:
        scale = " Heights are on a logarithmic scale." if self.squeezed else ""
        return f"F as a surface, with {paths}. Drag to turn it. Hidden lines are faint.{scale}"


class Surface(Turnable, MethodPanel):
    """The panel that `surface` makes of a function. Each keyword is an attribute to set."""

    _draws_fractions = True
    _defaults: ClassVar = {"steps": 50, **FRONT}

    step = Setting(read_step)

    def framed_runs(self) -> list[Run]:
        return [self.downhill, self.run]

    def controls(self) -> list[Control]:
        options = running.option_controls(self.method).values()
        return [*super().controls(), *options, self.player()]

    def player(self) -> Player:
        run = self._last_derived("run")
        return Player("step", "Step", 0 if run is None else run.steps)

    def scene(self) -> Scene:
        run, land = self.run, self.landscape
        k = self.player().at(self.step)
        path = path_of(run, land, k, label=spoken(run.method) if run.steps else "")
        flat = self.plane_view([path, self.start_handle()], shape=1.5 if land.is_curve else 0.8)
        numbers, warning = step_numbers(run, k), running.trouble(run)
        whose = f"the path of {spoken(run.method)} from {vector(self.start)}"
        if self.steps == 0:
            whose = f"the point {vector(self.start)}"
        if land.is_curve:
            return Scene(
                [flat], f"F has one variable, so it is a curve, with {whose}.", numbers, warning
            )
        if len(self.start) > 2:
            whose = f"the shadow of {whose} on the plane of {' and '.join(land.labels)}"
        (placed,) = self._placed(Scene([flat], "")).views
        raised = self._raised(land, [replace(placed, equal=False)], shape=1.15)
        return Scene([flat, raised], self._sentence(whose), numbers, warning)


def _contoured(panel: Panel) -> tuple[Callable[..., Any], list[View]]:
    """A panel's function of two variables, and the views that show it."""
    views = (panel.shown if panel.shown.views else panel.picture()).views
    land = getattr(panel, "landscape", None)
    if land is not None and not land.is_curve:
        return land, [view for view in views if view.name == "plane"]
    # Of several contoured views, the one with a path on it is the error surface.
    for view in sorted(views, key=lambda view: not any(isinstance(m, Path) for m in view.marks)):
        for mark in view.marks:
            if isinstance(mark, Contours):
                return mark.function, [view]
    raise InputError(
        "That panel shows no function of two variables, so there is no surface to draw. "
        "Give a panel with contours, or a function."
    )


class PanelSurface(Turnable):
    """The panel that `surface` makes of another panel, its `source`."""

    def __init__(self, source: Panel, **settings: Any) -> None:
        self.source = source
        self._followed: Any = None
        super().__init__(**settings)

    def arguments(self) -> dict[str, Any]:
        return {"function": Source(self.source.code()), **super().arguments()}

    def caption(self) -> dict[str, str]:
        return self.source.caption()

    def close(self) -> None:
        super().close()
        self._follow(None)

    def _follow(self, plot: Any) -> None:
        """Be drawn again whenever this plot is."""
        if plot is not self._followed:
            if self._followed is not None:
                self._followed.unobserve(self._changed, "frame")
            if plot is not None:
                plot.observe(self._changed, "frame")
            self._followed = plot

    def scene(self) -> Scene:
        self._follow(getattr(self.source, "plot", None) if self.comm else None)
        raised = self._raised(*_contoured(self.source), shape=1.4)
        sentence = self._sentence("the paths of the panel that it follows")
        return Scene([raised], sentence, warning=self.source.shown.warning)
