"""The explorer: where a method goes on a function."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import traitlets

from nnd_widgets.errors import InputError, unknown
from nnd_widgets.panels import overlays, running
from nnd_widgets.panels.controls import Choice, Control, Entry, Player, Slider, Toggle
from nnd_widgets.panels.function_panel import FunctionPanel
from nnd_widgets.panels.panel import Point
from nnd_widgets.panels.presets import PRESETS
from nnd_widgets.panels.settings import Setting, one_of, read_number, read_step
from nnd_widgets.scenes import Arrow, Contours, Graph, Mark, Points, Scene, View
from nnd_widgets.scenes.runs import MEASURES, convergence, path_of, step_numbers
from nnd_widgets.scenes.words import rounded_down, sentence_case, spoken, subscript, vector
from nnd_widgets.solvers import Run
from nnd_widgets.solvers.driver import as_method
from nnd_widgets.solvers.options import DRIVER_KEYWORDS, Between, options_of, prepare

_ORDERS = {None: 0, "linear": 1, "quadratic": 2}
_DEFAULTS: dict[str, Any] = {
    "versus": None,
    "versus_options": {},
    "steps": 100,
    "step": None,
    "model": None,
    "eigenvectors": False,
    "stationary": True,
    "convergence": True,
    "measure": "gradient",
    "max_rate": None,
}
_SHARED = ("start", "window", "plane", "controls", "zoom")
_MOST_FOR_HESSIAN = 50


def explore(
    function: Any = None,
    start: Any = None,
    method: Any = None,
    *,
    preset: str | None = None,
    **settings: Any,
) -> "Explorer":
    """A live panel of a method's path on a function, from a start that can be dragged.

    `function` is a Function, a formula, an Objective, a name from the gallery, or a preset:
    "nnd9sdq", "nnd9mc", "nnd9nm" or "nnd9sd". `method` is a name or a generator function, or a
    pair of them to see side by side. Keywords that are not the panel's own go to the method.
    The panel's are `steps`, `step`, `window`, `plane`, `versus`, `versus_options`, `model`,
    `eigenvectors`, `stationary`, `convergence`, `measure`, `max_rate`, `controls` and `zoom`.

    >>> panel = explore("x1^2 + 25x2^2", start=[0.5, 0.5], rate=0.01, steps=2)
    >>> panel.run.x
    array([0.4802, 0.125 ])
    >>> panel.rate = 0.02
    >>> panel.run.x
    array([0.4608, 0.    ])
    """
    if isinstance(function, str) and function.startswith("nnd9"):
        function, preset = None, function
    if preset is not None and preset not in PRESETS:
        raise unknown("preset", preset, PRESETS)
    if isinstance(method, list | tuple):
        if len(method) != 2:
            raise InputError(f"The explorer shows one method or two, not {len(method)}.")
        method, settings["versus"] = method
    chosen = dict(PRESETS[preset]) if preset else {"function": "valley"}
    if method is not None and method != chosen.get("method"):
        chosen.pop("rate", None)
    given = {"function": function, "start": start, "method": method}
    chosen |= {name: value for name, value in given.items() if value is not None} | settings
    own = {name: chosen.pop(name) for name in (*_SHARED, *_DEFAULTS) if name in chosen}
    function, method = chosen.pop("function"), chosen.pop("method", "steepest_descent")
    return Explorer(function, method=method, options=chosen, **(_DEFAULTS | own))


def _read_max_rate(value: Any) -> float | None:
    if value is None:
        return None
    Between(0, ends="()").check("max_rate", read_number(value))
    return read_number(value)


class Explorer(FunctionPanel):
    """The panel that `explore` makes. Each keyword of `explore` is an attribute that can be set."""

    call = "nnd.explore"
    hidden = ("versus", "model", "measure")

    method = Setting(running.read_method)
    options = Setting(running.read_options)
    versus = Setting(lambda method: None if method is None else running.read_method(method))
    versus_options = Setting(running.read_options)
    steps = Setting(running.read_steps)
    step = Setting(read_step)
    model = Setting(one_of("model", _ORDERS))
    eigenvectors = Setting(bool)
    stationary = Setting(bool)
    convergence = Setting(bool)
    measure = Setting(one_of("measure", MEASURES))
    max_rate = Setting(_read_max_rate)

    def __init__(self, function: Any, **settings: Any) -> None:
        self._runs: list[Run] | None = None
        self._searched: object = None  # The function whose stationary points are known.
        self._remembered: dict[Any, dict[str, Any]] = {}  # The options last used with each method.
        super().__init__(function, **settings)

    @property
    def runs(self) -> list[Run]:
        """The method's run, and then the other's if there are two."""
        if self._runs is None:
            pairs = [(self.method, self.options), (self.versus, self.versus_options)]
            self._runs = [
                running.run_safely(self.function, self.start, method, steps=self.steps, **options)
                for method, options in pairs
                if method is not None
            ]
        return self._runs

    @property
    def run(self) -> Run:
        """The run that is on show."""
        return self.runs[0]

    @property
    def rate(self) -> Any:
        """The method's option `rate`."""
        return self.options.get("rate")

    @rate.setter
    def rate(self, value: Any) -> None:
        self.put("options.rate", value)

    @property
    def along_line(self) -> bool:
        """Whether steepest descent minimises along the line, and so has no rate."""
        return self.rate is None

    @along_line.setter
    def along_line(self, on: bool) -> None:
        self.rate = None if on else float(f"{self._rate_range()[0] / 3:.2g}")

    @traitlets.validate("options")
    def _check_options(self, proposal: Any) -> dict[str, Any]:
        own = {n: v for n, v in proposal.value.items() if n not in DRIVER_KEYWORDS}
        prepare(as_method(self.method), own, exact=False)
        return running.default_options(self.method) | proposal.value

    @traitlets.observe("method")
    def _new_method(self, change: Any) -> None:
        if self.options is None:
            return
        self._remembered[change.old] = self.options
        defaults = running.default_options(self.method)
        required = options_of(as_method(self.method)).keys() - defaults.keys()
        carried = {name: self.options.get(name) or 0.01 for name in required}
        with self.quietly():
            self.options = self._remembered.get(self.method, carried)

    @traitlets.observe("function")
    def _fit_rates(self, _: Any) -> None:
        with self.quietly():
            self.max_rate = None

    @traitlets.observe("versus")
    def _new_rival(self, _: Any) -> None:
        with self.quietly():
            self.versus_options = {}

    @traitlets.observe(
        "function", "start", "method", "options", "versus", "versus_options", "steps"
    )
    def _forget_runs(self, _: Any) -> None:
        self._runs = None

    def close(self) -> None:
        super().close()
        self._runs = None

    def framed_runs(self) -> list[Run]:
        return [self.scout, *self.runs]

    def arguments(self) -> dict[str, Any]:
        arguments = super().arguments()
        options = running.changed_options(self.method, arguments.pop("options"))
        first = {name: arguments.pop(name) for name in ("function", "start", "method")}
        changed = {n: v for n, v in arguments.items() if n not in _DEFAULTS or v != _DEFAULTS[n]}
        return first | options | changed

    def clicked(self, view: View, point: Point) -> None:
        if view.name == "convergence":
            self._player().move(self, round(point[0]))
        else:
            super().clicked(view, point)

    def controls(self) -> list[Control]:
        function, gallery, *place = super().controls()
        own = [self.method, self.versus, *self._remembered]
        methods = running.method_choices(self.function, *own)
        controls = [function, gallery, Choice("method", "Method", methods), *place]
        controls.append(Entry("steps", "Most steps", size="short"))
        controls.append(Choice("versus", "Beside", {"nothing": None} | methods))
        controls.append(Choice("model", "Model", {spoken(m or "none"): m for m in _ORDERS}))
        controls.append(Choice("measure", "Plot", {text: name for name, text in MEASURES.items()}))
        controls += self._option_controls()
        controls.append(self._player())
        if len(self.start) == 2:
            controls.append(Toggle("eigenvectors", "Eigenvectors"))
        if self._can_find_stationary_points:
            controls.append(Toggle("stationary", "Stationary points"))
        return controls

    def control_names(self) -> list[str]:
        return [*super().control_names(), "rate", "along_line"]

    def _player(self) -> Player:
        return Player("step", "Step", max((run.steps for run in self._runs or ()), default=0))

    def _option_controls(self) -> list[Control]:
        controls = running.option_controls(self.method)
        rate = controls.pop("rate", None)
        if not isinstance(rate, Slider):
            return list(controls.values())
        rate = replace(rate, label="Rate α", group="rate")
        if self.method == "steepest_descent" or callable(self.method) or self.max_rate:
            high, mark = self._rate_range()
            rate = replace(rate, low=0, high=high, log=False)
        if self.method != "steepest_descent":
            return [rate, *controls.values()]
        if not self.along_line:
            controls.pop("search", None)
        along_line = Toggle("along_line", "Minimise along the line")
        return [replace(rate, mark=mark), along_line, *controls.values()]

    def _rate_range(self) -> tuple[float, tuple[float, str] | None]:
        """The slider's end, and the stable limit 2/λmax at the minimum nearby, if there is one."""
        scout, largest, mark = self.scout, np.nan, None
        if len(self.start) <= _MOST_FOR_HESSIAN:
            hessian = self.function.hessian(
                scout.x if scout.status == "converged" else scout.path[0]
            )
            values = np.linalg.eigvalsh(hessian) if np.isfinite(hessian).all() else np.zeros(1)
            largest = np.abs(values).max()
            if scout.status == "converged" and values[0] > -1e-10 * largest and largest > 1e-6:
                words = "stable limit" if self.function.is_quadratic else "local limit"
                mark = 2 / largest, f"{words} {rounded_down(2 / largest)}"
        return self.max_rate or (float(f"{3 / largest:.2g}") if largest > 1e-6 else 1.0), mark

    @property
    def _can_find_stationary_points(self) -> bool:
        return len(self.start) <= 2 and hasattr(self.function, "stationary_points")

    def scene(self) -> Scene | Iterator[Scene]:
        wanted = self.stationary and self._can_find_stationary_points
        if wanted and not (self.function.is_quadratic or self._searched is self.function):
            return self._path_then_stationary_points()
        return self._scene(stationary=wanted)

    def _path_then_stationary_points(self) -> Iterator[Scene]:
        yield self._scene(stationary=False)
        scene = self._scene(stationary=True)
        self._searched = self.function
        yield scene

    def _scene(self, stationary: bool) -> Scene:
        runs = self.runs
        k = self._player().at(self.step)
        here = min(k, self.run.steps)
        alone = len(runs) == 1 and not self.model
        shape = (1.2 if self.convergence else 1.5) if alone else 1.1
        shared = overlays.stationary_marks(self.landscape) if stationary else []
        shared += self._eigenvector_marks(here)
        views = [self._run_view(series, k, shared, shape) for series in range(len(runs))]
        if self.model:
            views.append(self._model_view(here, shape))
        if self.convergence:
            marked = None if self.step is None else k
            width = 0.85 if alone else 5 if len(views) == 2 else shape
            views.append(convergence(runs, self.measure, marked, shape=width))
        if len(runs) == 1:
            numbers, warning = step_numbers(self.run, here), running.trouble(self.run)
        else:
            numbers, warning = self._compared(k)
        return Scene(views, self._sentence(k, warning), numbers, warning)

    def _names(self) -> list[str]:
        """What each run is called. Two of one method are told apart by the options that differ."""
        names = [spoken(run.method) for run in self.runs]
        if self.versus is None or self.versus != self.method:
            return names
        both = [self.options, running.default_options(self.versus) | self.versus_options]
        differing = running.changed_from(*both) | running.changed_from(*both[::-1])
        details = [running.option_words({key: each.get(key) for key in differing}) for each in both]
        return [f"{names[0]} ({words})" if words else names[0] for words in details]

    def _run_view(self, series: int, k: int, shared: list[Mark], shape: float) -> View:
        run, land = self.runs[series], self.landscape
        name, k = self._names()[series], min(k, run.steps)
        label = name if run.steps else ""
        marks: list[Mark] = [path_of(run, land, k, color=series, label=label), *shared]
        if k < run.steps:
            marks.insert(0, path_of(run, land, color=series, opacity=0.25, width=1.2, name="ahead"))
            marks += self._step_marks(series, k)
        title = "start point" if series == 0 else "the same start, for the second method"
        marks.append(self.start_handle(title))
        heading = name if len(self.runs) > 1 else "the function" if self.model else ""
        return self.plane_view(marks, shape=shape, title=heading)

    def _step_marks(self, series: int, k: int) -> list[Mark]:
        """The point x_k, and the step that leaves it."""
        places = self.landscape.place(self.runs[series].path[k : k + 2])
        dot = Points(places[0], size=4.5, color=series, name="current")
        return [dot, Arrow(places[0], places[-1], color=series, name="next")]

    def _model_view(self, k: int, shape: float) -> View:
        land = self.landscape
        model = overlays.Model(land, self.run.path[k].astype(float), _ORDERS[self.model])
        marks: list[Mark]
        if land.is_curve:
            marks = [land.backdrop(), Graph(model, color="purple", dash="dashed", name="model")]
        else:
            marks = [Contours(model, samples=61, color="purple", name="model")]
        title = f"its {self.model} model at {subscript(f'x{k}')}"
        return land.view([*marks, *self._step_marks(0, k)], self.home, shape=shape, title=title)

    def _eigenvector_marks(self, k: int) -> list[Mark]:
        if not self.eigenvectors or len(self.start) != 2:
            return []
        # A quadratic's eigenvectors are the same everywhere, and are the axes about its centre.
        centred = self.function.is_quadratic and self.scout.status == "converged"
        at = self.scout.x if centred else self.run.path[k].astype(float)
        return overlays.eigenvector_marks(self.function, at, self.limits("plane", self.home))

    def _compared(self, k: int) -> tuple[dict[str, str], str]:
        numbers, troubles = {}, []
        for side, name, run in zip(("Left", "Right"), self._names(), self.runs, strict=True):
            (x_name, x), (_, value), *_ = step_numbers(run, min(k, run.steps)).items()
            numbers[f"{side}: {x_name}"] = f"{x}, F = {value}"
            if trouble := running.trouble(run):
                troubles.append(f"{sentence_case(name)}: {trouble}")
        return numbers, "\n".join(troubles)

    def _sentence(self, k: int, warning: str) -> str:
        land = self.landscape
        ground = "the graph of F" if land.is_curve else "contours of F"
        if len(self.start) > 2:
            ground += f" in the plane of {' and '.join(land.labels)} through the start"
        if self.steps == 0:
            return f"The point {vector(self.start)}, on {ground}."
        names = " and ".join(self._names())
        sentence = f"{sentence_case(names)} from {vector(self.start)}, on {ground}."
        if len(self.runs) > 1:
            return f"{sentence} They take {' and '.join(str(r.steps) for r in self.runs)} steps."
        return sentence if warning else f"{sentence} {self.run.message}"
