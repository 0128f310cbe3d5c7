"""The race: several methods from one start, on one clock."""

from dataclasses import replace
from typing import Any, ClassVar

import traitlets

from nnd_widgets.panels import running
from nnd_widgets.panels.controls import Action, Choice, Control, Player
from nnd_widgets.panels.function_panel import FunctionPanel
from nnd_widgets.panels.parts.stock_functions import Example
from nnd_widgets.panels.settings import (
    Setting,
    derived,
    one_of,
    read_step,
)
from nnd_widgets.scenes import Mark, Points, Scene, View
from nnd_widgets.scenes.runs import path_of
from nnd_widgets.scenes.standings import CLOCKS, HEIGHTS, Standings, spent
from nnd_widgets.scenes.words import spoken
from nnd_widgets.solvers import Run
from nnd_widgets.solvers.driver import as_method
from nnd_widgets.solvers.options import options_of
from nnd_widgets.solvers.tools.runners import Runner, labels_of, read_runners
from nnd_widgets.writing import number, sentence_case

_FIELD = (("steepest_descent", {"search": "quick_search"}), "conjugate_gradient", "bfgs", "newton")


def race(
    function: Any = "rosenbrock", start: Any = None, methods: Any = _FIELD, **settings: Any
) -> "Race":
    """A live panel of several methods from one start: their paths, and their errors as they go.

    Each of `methods` is a name, a generator function of your own, or a pair of either with its
    options, such as ("momentum", {"rate": 0.01}). A "label" among the options names the runner.
    `against` is "steps", "evaluations" or "cost" (see `solvers.costs`), and `step` is the reading
    of that clock on show. `measure` is "error" (F less the lowest minimum found), "value" or
    "gradient". `paths=False` leaves out the map. `steps`, `window`, `plane`, `controls` and
    `zoom` are as in `nnd.explore`.

    >>> panel = race("x1^2 + 25x2^2", [0.5, 0.5], ["newton", "conjugate_gradient"])
    >>> [run.steps for run in panel.runs]
    [1, 2]
    """
    return Race(function, start, methods=methods, **settings)


def _read_runners(given: Any) -> list[Runner]:
    return [
        Runner(running.read_method(method), running.changed_options(method, options))
        for method, options in read_runners(given)
    ]


class Race(FunctionPanel):
    """The panel that `race` makes. Each keyword of `race` is an attribute that can be set."""

    call = "nnd.panels.race"
    hidden = ("measure",)
    _defaults: ClassVar = {
        "steps": 60,
        "step": None,
        "against": "steps",
        "measure": "error",
        "paths": True,
    }

    methods = Setting(_read_runners)
    steps = Setting(running.read_steps)
    step = Setting(read_step)
    against = Setting(one_of("clock", CLOCKS))
    measure = Setting(one_of("measure", HEIGHTS))
    paths = Setting(bool)

    def __init__(self, function: Any, start: Any, **settings: Any) -> None:
        self._own: dict[Any, Runner] = {}  # The student's methods stay in the menu.
        self._picked = 0
        super().__init__(function, start, **settings)

    @derived("function", "start", "methods", "steps")
    def runs(self) -> list[Run]:
        """One run for each method."""
        return [self._run(runner) for runner in self.methods]

    def _run(self, runner: Runner) -> Run:
        options = {"steps": self.steps, **runner.options}
        options.pop("label", None)
        return running.run_safely(self.function, self.start, runner.method, **options)

    @derived("function", "start", "methods", "steps", "against", "measure")
    def standings(self) -> Standings:
        """The runs on the chosen clock."""
        return Standings.of(self.runs, labels_of(self.methods, spoken), self.against, self.measure)

    @property
    def picked(self) -> int:
        """The runner whose options are on show."""
        return min(self._picked, len(self.methods) - 1)

    @picked.setter
    def picked(self, index: int) -> None:
        self._picked = index

    @property
    def options(self) -> dict[str, Any]:
        """The options of the picked runner."""
        method, options = self.methods[self.picked]
        return running.default_options(method) | options

    @options.setter
    def options(self, options: dict[str, Any]) -> None:
        runners = list(self.methods)
        runners[self.picked] = runners[self.picked]._replace(options=options)
        self.methods = runners

    @property
    def entrant(self) -> None:
        """Set this to a method to add it to the race."""

    @entrant.setter
    def entrant(self, method: Any) -> None:
        if method is not None:
            self.methods = [*self.methods, self._own.get(method, method)]
            self._picked = len(self.methods) - 1

    def withdraw(self) -> None:
        """Take the picked runner out of the race."""
        self.methods = [each for index, each in enumerate(self.methods) if index != self.picked]

    @traitlets.observe("methods")
    def _keep_own(self, _: Any) -> None:
        self._own |= {each.method: each for each in self.methods if callable(each.method)}

    @traitlets.observe("against", "measure")
    def _new_axes(self, change: Any) -> None:
        if change.old is not None:
            self.zoom.pop("standings", None)
            self._reset("step")

    def framed_runs(self) -> list[Run]:
        return [self.downhill, *self.runs]

    def suit(self, example: Example) -> None:
        self.methods = [(each.method, example.suited(*each)) for each in self.methods]

    def caption(self) -> dict[str, str]:
        caption = {name: text for name, text in super().caption().items() if name in ("F", "Start")}
        for label, (_, options) in zip(self.standings.labels, self.methods, strict=True):
            if given := {name: value for name, value in options.items() if name != "label"}:
                caption[f"Options of {label}"] = running.option_words(given)
        return caption

    def arguments(self) -> dict[str, Any]:
        methods = [each if each.options else each.method for each in self.methods]
        return super().arguments() | {"methods": methods}

    def controls(self) -> list[Control]:
        menu = {"a method…": None} | running.method_choices(self.function, *self._own)
        runners = {label: index for index, label in enumerate(labels_of(self.methods, spoken))}
        place = [c for c in super().controls() if self.paths or c.name != "plane"]
        return [
            *place,
            Choice("entrant", "Add", menu, group="methods"),
            Choice("picked", "Runner", runners, group="methods"),
            Action("withdraw", "Remove", group="methods"),
            *self._option_controls(),
            running.STEPS_BOX,
            Choice("against", "Against", list(CLOCKS)),
            Choice("measure", "Plot", {text: name for name, text in HEIGHTS.items()}),
            self.player(),
        ]

    def control_names(self) -> list[str]:
        return [*super().control_names(), "options"]

    def _option_controls(self) -> list[Control]:
        """The picked runner's first two options: its name says which they belong to."""
        method = self.methods[self.picked].method
        controls = running.option_controls(method)
        first = [name for name in options_of(as_method(method)) if name in controls][:2]
        return [replace(controls[name], group="options") for name in first]

    def player(self) -> Player:
        standings = self._last_derived("standings")
        last = standings.end if standings else 0
        return Player("step", "Step" if self.against == "steps" else "Spent", last)

    def scene(self) -> Scene:
        standings = self.standings
        moment = self.player().at(self.step)
        marked = None if self.step is None else moment
        heights = standings.view(marked, 1.0 if self.paths else 2.2, legend=not self.paths)
        views = [replace(heights, click="step")]
        if self.paths:
            views.insert(0, self._map(standings.reached(moment)))
        warning = running.troubles(standings.labels, self.runs)
        return Scene(views, self._sentence(), self._numbers(moment), warning)

    def _map(self, reached: list[int]) -> View:
        land = self.landscape
        ahead: list[Mark] = []
        marks: list[Mark] = []
        for series, (run, k) in enumerate(zip(self.runs, reached, strict=True)):
            label = self.standings.labels[series]
            marks.append(path_of(run, land, k, color=series, label=label, name=f"path {series}"))
            if k < run.steps:
                ahead.append(path_of(run, land, color=series, opacity=0.2, width=1.2, name="ahead"))
                marks.append(Points(land.place(run.path[k]), size=4.5, color=series))
        return self.plane_view([*ahead, *marks, self.start_handle()], shape=1.1)

    def _numbers(self, moment: int) -> dict[str, str]:
        standings, numbers = self.standings, {}
        for series, k in enumerate(standings.reached(moment)):
            run, height = self.runs[series], standings.heights[series]
            lost_in_rounding = abs(height[k]) < 1e-15 * abs(height[0])
            value = "0" if lost_in_rounding else number(height[k], 3)
            steps = "1 step" if k == 1 else f"{k} steps"
            calls = number(spent(run, "evaluations")[k], 6)
            name = f"{standings.labels[series]}: {HEIGHTS[standings.measure]}"
            numbers[name] = f"{value} ({steps}, {calls} evaluations)"
        return numbers

    def _sentence(self) -> str:
        *others, last = self.standings.labels
        names = f"{', '.join(others)} and {last}" if others else last
        height = {
            "error": "the height of F above the lowest minimum found, F*,",
            "value": "F",
            "gradient": "the length of the gradient",
        }[self.standings.measure]
        paths = "each path, and " if self.paths else ""
        if self.paths and len(self.start) > 2:
            paths = "the shadow of each path on a plane through the start, and "
        return f"{sentence_case(names)} from one start: {paths}{height} against {self.against}."
