"""The basins of attraction: where a method ends from every start in the window."""

import time
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import traitlets

from nnd_widgets.panels import running
from nnd_widgets.panels.controls import Control
from nnd_widgets.panels.function_panel import require_few
from nnd_widgets.panels.method_panel import MethodPanel
from nnd_widgets.panels.panel import Point
from nnd_widgets.panels.settings import Setting, within
from nnd_widgets.scenes import Contours, Mark, Points, Scene, View, basin_map
from nnd_widgets.scenes.runs import path_of
from nnd_widgets.scenes.survey import UNKNOWN, Ends, Survey
from nnd_widgets.scenes.window import Limits
from nnd_widgets.scenes.words import spoken
from nnd_widgets.solvers import Run
from nnd_widgets.solvers.options import Between
from nnd_widgets.symbolic import Function
from nnd_widgets.writing import counted, vector

_SHAPE = 1.45
_SLICE = 0.08  # Seconds of work between two pictures, and so the longest that an input waits.
_STILL_STARTS, _STILL_SECONDS = 1100, 3  # The most that a cell waits for before the panel shows.
_MOST_SECONDS = 40  # Of processor time for one map.
_MOST_FRAMED = 9
_MOST_ENDLESS = 2  # Runs in which a student's method never yields.


def basins(
    function: Any = "two_minima",
    start: Any = None,
    method: Any = "newton",
    *,
    steps: int = 100,
    resolution: int = 96,
    **settings: Any,
) -> "Basins":
    """A map of starts, each coloured by where the method ends and shaded by the steps it takes.

    Point at the map, or move the start, to see one path. `resolution` is about the number of
    starts along each side; inside a basin, every other one is tried. Keywords other than `window`,
    `plane`, `controls` and `zoom` go to the method. Among them, `tol` is 1e-6 unless it is given.

    >>> panel = basins("x^4 - 2x^2", start=[0.3], resolution=8)
    >>> panel.picture().numbers["Outcome"][1:]
    ': maximum, in 3 steps'
    """
    if start is None and isinstance(function, str) and function == "two_minima":
        start = [1.15, 0.75]
    return Basins(function, start, method, steps=steps, resolution=resolution, **settings)


class Basins(MethodPanel):
    """The panel that `basins` makes. `run` is the run on show, and `survey` holds the map."""

    call = "nnd.panels.basins"
    tol = 1e-6

    resolution = Setting(within("resolution", Between(8, 400, "[]", whole=True)))

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        self._pointer: Point | None = None
        self._ends: Ends | None = None  # Kept from map to map, so that an end keeps its colour.
        self._survey: Survey | None = None
        self._ground: Any = None  # The plane and the window that the survey covers.
        self._marks: tuple[int, list[Mark]] = (-1, [])
        self._seconds, self._endless, self._hurried = 0.0, 0, False
        super().__init__(*arguments, **keywords)

    @property
    def run(self) -> Run:
        """The run from under the pointer, or else from the start."""
        at = self.start if self._pointer is None else self.landscape.lift(self._pointer)
        return self.run_from(at)

    @property
    def survey(self) -> Survey:
        """The map of the window in view, as far as it has been worked out."""
        ground = self.landscape, self._window
        if self._survey is None or ground != self._ground:
            near = (self.home[1] - self.home[0]) / 100
            if self._ends is None or len(self._ends.found) == self._ends.most:
                self._ends = Ends(near, len(basin_map.END_COLORS))
            starts = basin_map.lattice(self.landscape, self._window, self.resolution)
            self._survey, self._ground = Survey(starts, self._watched_run, self._ends), ground
            self._marks, self._seconds, self._endless = (-1, []), 0, 0
        return self._survey

    @property
    def _window(self) -> Limits:
        limits = self.zoom.get("plane") or self.home
        return self.landscape.view([], limits, shape=_SHAPE).window.limits

    def _chosen_window(self) -> Limits:
        """For a formula of one's own, a window that holds its nearest stationary points."""
        if self.example or len(self.start) > 2 or not isinstance(self.function, Function):
            return super()._chosen_window()
        found = [point.x for point in self.function.stationary_points()]
        found.sort(key=lambda x: np.abs(x - self.start).max())
        points = np.array([self.start, *found[:_MOST_FRAMED]], dtype=float)
        return self.landscape.frame((points.min(axis=0) + points.max(axis=0)) / 2, points)

    def _watched_run(self, start: Any) -> Run:
        run = self.run_from(start)
        self._endless += "endless" in run.noticed
        return run

    @traitlets.observe("function", "method", "options", "steps", "resolution")
    def _forget_map(self, change: Any) -> None:
        self._survey = None
        if change.name == "function":
            self._ends, self._pointer = None, None

    def close(self) -> None:
        super().close()
        self._survey, self._marks = None, (-1, [])

    def pointed(self, view: View, point: Point | None) -> None:
        self._pointer = point

    def dragged(self, setting: str, point: Point) -> None:
        self._pointer = None
        super().dragged(setting, point)

    def controls(self) -> list[Control]:
        return [*super().controls(), *running.option_controls(self.method).values()]

    def scene(self) -> Iterator[Scene]:
        require_few(self.start)
        run = self.run
        if self.survey.count == 0:
            self._work()
        yield self._scene(run)
        while self._has_work():
            self._work()
            yield self._scene(run)

    def _has_work(self) -> bool:
        if self._hurried and (self.survey.count >= _STILL_STARTS or self._seconds > _STILL_SECONDS):
            return False
        return not (self.survey.is_done or self._given_up)

    @property
    def _given_up(self) -> bool:
        return self._seconds > _MOST_SECONDS or self._endless >= _MOST_ENDLESS

    def _work(self) -> None:
        until, began = time.perf_counter() + _SLICE, time.process_time()
        while self._has_work() and time.perf_counter() < until:
            self.survey.try_next()
        self._seconds += time.process_time() - began

    def _ipython_display_(self) -> None:
        """Show a rough map as the still, and let the live one go on from there."""
        self._hurried = True
        try:
            super()._ipython_display_()
        finally:
            self._hurried = False
        self.act(lambda: None)

    def _scene(self, run: Run) -> Scene:
        land, survey = self.landscape, self.survey
        if self._marks[0] != survey.count:
            self._marks = survey.count, basin_map.basin_marks(survey, land, self._window)
        ground = land.backdrop()
        if isinstance(ground, Contours):
            ground = replace(ground, filled=False, opacity=0.22, width=0.8)
        marks = [
            replace(ground, color="ink"),
            *self._marks[1],
            path_of(run, land, color="ink", label="path"),
            Points(land.place(run.path[0]), size=4),
            self.start_handle(),
        ]
        view = land.view(marks, self.home, shape=_SHAPE, click="start", follows=True)
        sentence = (
            f"Each start is coloured and lettered by where {spoken(run.method)} ends from there. "
            "The fainter the colour, the more steps it takes. Point at a start to see its path."
        )
        return Scene([view], sentence, self._numbers(run), self._warning(run))

    def _numbers(self, run: Run) -> dict[str, str]:
        survey = self.survey
        fate = basin_map.fate_name(survey, survey.ends.known(run))
        quick, slow = basin_map.step_range(survey)
        numbers = {
            "From": vector(run.path[0]),
            "Outcome": f"{fate}, in {counted(run.steps, 'step')}",
        }
        if slow:
            numbers["Strong to faint"] = f"{quick:.0f} to {slow:.0f} steps"
        so_far = "" if survey.is_done or self._given_up else " so far"
        return numbers | {"Starts tried": f"{survey.count:,}{so_far}"}

    def _warning(self, run: Run) -> str:
        # The map explains how a run of ours ends, unless it could not even begin.
        warnings = [running.trouble(run)] if callable(self.method) or run.steps == 0 else []
        if run.steps == 0 and run.status == "converged" and not warnings[0]:
            warnings = ["The gradient is already zero at this start, so no step is taken."]
        if self._given_up and not self.survey.is_done:
            state = "unfinished" if np.any(self.survey.fates == UNKNOWN) else "rough"
            warnings.append(f"The runs are slow, so the map is left {state}.")
        return " ".join(warnings).strip()
