"""Gauss-Newton beside Levenberg-Marquardt, in the data's plane and in the parameters' plane."""

from functools import cached_property, partial
from itertools import combinations
from typing import Any, ClassVar

import numpy as np
import traitlets

from nnd_widgets.errors import InputError
from nnd_widgets.networks import examples
from nnd_widgets.panels import running
from nnd_widgets.panels.controls import Choice, Control, Entry, Player
from nnd_widgets.panels.panel import Panel, Point
from nnd_widgets.panels.parts.fit_model import FitError, FitModel
from nnd_widgets.panels.parts.samples import as_data
from nnd_widgets.panels.settings import (
    Setting,
    derived,
    one_of,
    or_none,
    read_point,
    read_step,
)
from nnd_widgets.scenes import Curve, Graph, Handle, Landscape, Mark, Points, Scene, View
from nnd_widgets.scenes.runs import path_of, window_for
from nnd_widgets.scenes.window import Limits, Window, read_limits, span
from nnd_widgets.solvers import Run, minimize
from nnd_widgets.writing import number, subscript, vector

_NAMES = ("Gauss-Newton", "Levenberg-Marquardt")
_RULES = {"tenfold": "tenfold", "by a radius": "by_radius", "geodesic": "geodesic"}
_EXPONENTIALS = "exp(x1 t) + exp(x2 t)"
_MOST_POINTS = 500
_MOST_HANDLES = 30


def curve_fit(
    data: Any = None, model: Any = None, start: Any = None, **settings: Any
) -> "CurveFit":
    """A panel that fits a curve to points by Gauss-Newton and by Levenberg-Marquardt.

    `data` is a pair (t, y) or a `Data`, and up to 30 points can be dragged. `model` is a formula
    in t and some parameters, and `start` is their first guess, in alphabetical order. The other
    keywords are `rule` (for λ), `steps`, `step`, `plane`, `window`, `controls` and `zoom`.

    >>> panel = curve_fit(([0, 1, 2], [1, 3, 5]), "a t + b", start=[0, 0])
    >>> gauss_newton, levenberg_marquardt = panel.runs
    >>> gauss_newton.steps, gauss_newton.x.round(6)
    (1, array([2., 1.]))
    """
    if data is None and model is None:
        settings.setdefault("window", (-4.5, 1, -4.5, 1))  # It holds both of the minima.
    if data is None:
        example = examples.exponentials(samples=13)
        data = example.X.round(2), example.T.round(2)
    if model is None:
        model, start = _EXPONENTIALS, [-2, -2.5] if start is None else start
    if start is not None:
        settings["start"] = start
    return CurveFit(data=data, model=model, **settings)


def _read_points(given: Any) -> list[list[float]]:
    data = as_data(given, _MOST_POINTS)
    if data.X.shape[1] != 1 or data.T.shape[1] != 1:
        raise InputError(
            "A curve needs one number for t and one for y in each sample, but there are "
            f"{data.X.shape[1]} and {data.T.shape[1]}. For more, use nnd.panels.network."
        )
    return [data.X[:, 0].tolist(), data.T[:, 0].tolist()]


class CurveFit(Panel):
    """The panel that `curve_fit` makes. Each keyword of `curve_fit` is an attribute."""

    call = "nnd.panels.curve_fit"
    _defaults: ClassVar = {"rule": "tenfold", "steps": 30}

    data = Setting(_read_points)
    model = Setting(FitModel)
    start = Setting(read_point)
    rule = Setting(one_of("rule", _RULES.values()))
    steps = Setting(running.read_steps)
    step = Setting(read_step)
    plane = Setting()
    window = Setting(or_none(read_limits))

    @derived("model", "data")
    def loss(self) -> FitError:
        """The sum of squared residuals, as a function of the parameters."""
        return FitError(self.model, *self.data)

    @derived("model", "data", "start", "rule", "steps")
    def runs(self) -> list[Run]:
        """Gauss-Newton's run, and then Levenberg-Marquardt's."""
        fit = partial(minimize, self.loss, self.start, steps=self.steps)
        return [fit("gauss_newton"), fit("levenberg_marquardt", rule=self.rule)]

    @cached_property
    def home(self) -> Limits:
        """The parameters' window. It keeps still while anything is dragged."""
        return self.window or window_for(self._landscape, self.runs[1:])

    @cached_property
    def _data_home(self) -> Limits:
        t, y = self.data
        return *span(t), *span(y, margin=0.2)

    @property
    def _landscape(self) -> Landscape:
        return Landscape.of(self.loss, self.start, self.plane)

    def _forget(self, *names: str) -> None:
        for name in names:
            self.__dict__.pop(name, None)

    @traitlets.validate("start")
    def _check_start(self, proposal: Any) -> list[float]:
        names = self.model.names
        if len(proposal.value) != len(names):
            raise InputError(
                f"The first guess needs a number for each of {', '.join(names)}, "
                f"but it has {len(proposal.value)}."
            )
        return proposal.value

    @traitlets.validate("plane")
    def _check_plane(self, proposal: Any) -> Any:
        Landscape.of(self.loss, self.start, proposal.value)
        if proposal.value is None:
            return None
        # As tuples, which the menu of planes can compare with its own.
        return tuple(tuple(axis) if np.ndim(axis) else axis for axis in proposal.value)

    @traitlets.observe("data", "model")
    def _new_problem(self, change: Any) -> None:
        self._forget("home", "_data_home")
        if change.name == "model":
            with self.quietly():
                if len(self.start or ()) != len(self.model.names):
                    self.start = np.linspace(1, 0.5, len(self.model.names)).round(2)
            self._reset("plane", "window")
            self._look_afresh()

    @traitlets.observe("plane", "window")
    def _look_afresh(self, _: Any = None) -> None:
        if self.shown.views:  # A zoom that was given with the first settings is meant for them.
            self.zoom.pop("plane", None)
        self._forget("home")

    def dragged(self, setting: str, point: Point) -> None:
        with self.one_change():
            homes = self.home, self._data_home
            if setting == "start":
                self.start = self._landscape.lift(point)
            else:
                table = np.array(self.data)
                table[:, int(setting.removeprefix("point "))] = point
                self.data = table.tolist()
            self.home, self._data_home = homes

    def arguments(self) -> dict[str, Any]:
        first = {"data": self.data, "model": self.model.text, "start": self.start}
        rest = super().arguments() | {"window": self.home}
        return first | {name: value for name, value in rest.items() if name not in first}

    def remembered(self) -> list[str]:
        return [*super().remembered(), "home"]

    def controls(self) -> list[Control]:
        controls: list[Control] = [
            Entry("model", "y =", lambda model: model.text, size="wide"),
            Entry("start", "First guess"),
            Choice("rule", "Rule for λ", _RULES),
        ]
        if len(self.model.names) > 2:
            pairs = list(combinations(self.model.names, 2))
            planes = {subscript(a) + ", " + subscript(b): (a, b) for a, b in pairs[1:]}
            first = ", ".join(map(subscript, pairs[0]))
            controls.append(Choice("plane", "Plane", {first: None} | planes))
        return [*controls, self.player()]

    def player(self) -> Player:
        return Player("step", "Step", max(run.steps for run in self.runs))

    def scene(self) -> Scene:
        k = self.player().at(self.step)
        numbers, troubles = {}, []
        for name, run in zip(_NAMES, self.runs, strict=True):
            row = run.rows[min(k, run.steps)]
            numbers[name] = f"{vector(row.x, 3)}, F = {number(row.value, 3)}"
            if k >= run.steps and (trouble := running.trouble(run)):
                troubles.append(f"{name}: {trouble}")
        if k < self.runs[1].steps:
            notes = self.runs[1].notes[k]
            numbers["λ"] = number(notes["damping"], 3) + " (step refused)" * bool(notes["rejected"])
        sentence = (
            f"Fits of y = {self.model.text} to {len(self.data[0])} points, from the first guess "
            f"{vector(self.start)}. Each point on the right stands for a whole curve on the left."
        )
        views = [self._data_view(k), self._parameter_view(k)]
        return Scene(views, sentence, numbers, "\n".join(troubles))

    def _curve(self, x: Any, **look: Any) -> Graph:
        return Graph(partial(self.model.heights, x), **look)

    def _data_view(self, k: int) -> View:
        points = np.array(self.data).T
        newton, damped = (run.rows[min(k, run.steps)].x for run in self.runs)
        sticks = np.repeat(points[:, None], 3, axis=1)
        sticks[:, 1, 1] = self.model.heights(damped, points[:, 0])
        sticks[:, 2] = np.nan
        marks: list[Mark] = [
            Curve(sticks, width=1, color="muted", name="residuals"),
            self._curve(self.start, color="muted", dash="dotted", label="first guess"),
            self._curve(newton, color=0, label=_NAMES[0], name="gauss_newton curve"),
            self._curve(damped, color=1, label=_NAMES[1], name="levenberg_marquardt curve"),
        ]
        if len(points) > _MOST_HANDLES:
            marks.append(Points(points, size=2, label="data"))
        else:
            for i, point in enumerate(points):
                marks.append(Handle(f"point {i}", point, f"data point {i + 1}", size=4.5))
        across = self.model.input
        return View(marks, self._data_home, "the data", across, "y", shape=1.05, name="data")

    def _parameter_view(self, k: int) -> View:
        land = self._landscape
        at = land.place(self.start)
        if not np.isfinite(at[1]):
            at[1] = self.home[2]
        elif not Window(self.home).contains(at, margin=0.5).all() and not self.zoom:
            self._forget("home")
        marks = [land.backdrop()]
        for series, run in enumerate(self.runs):
            marks.append(path_of(run, land, k, color=series, label=_NAMES[series], name=run.method))
        rows = self.runs[1].rows[:-1][: k + 1]
        if refused := [row.x + row.direction for row in rows if row.notes["rejected"]]:
            places = land.place(refused)
            marks.append(
                Points(places, "down", hollow=True, color=1, label="step refused", name="refused")
            )
        marks.append(Handle("start", at, "start point", "x" if land.is_curve else "xy"))
        title = "the parameters" if len(self.start) <= 2 else "a slice through the first guess"
        return land.view(marks, self.home, title=title, shape=1.05, equal=False, click="start")
