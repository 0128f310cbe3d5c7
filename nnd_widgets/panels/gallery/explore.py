"""The explorer: where a method goes on a function."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
import traitlets

from nnd_widgets.errors import InputError, unknown
from nnd_widgets.panels import running
from nnd_widgets.panels.controls import Choice, Control, Player, Slider, Toggle
from nnd_widgets.panels.method_panel import MethodPanel
from nnd_widgets.panels.parts import overlays
from nnd_widgets.panels.parts.stock_functions import SLICES, Example
from nnd_widgets.panels.settings import (
    Setting,
    derived,
    one_of,
    or_none,
    positive_or_none,
    read_step,
    tidy,
)
from nnd_widgets.scenes import Arrow, Contours, Graph, Mark, Points, Scene, View
from nnd_widgets.scenes.runs import MEASURES, convergence, ended_well, path_of, step_numbers
from nnd_widgets.scenes.words import spoken
from nnd_widgets.solvers import Run
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.symbolic import Function
from nnd_widgets.writing import rounded_down, sentence_case, subscript, vector

# The four demonstrations of Hagan's chapter 9.
PRESETS: dict[str, dict[str, Any]] = {
    "nnd9sdq": {
        "function": "valley",
        "method": "steepest_descent",
        "rate": 0.03,
        "max_rate": 0.06,
        "controls": ["function", "start", "rate", "step"],
    },
    "nnd9mc": {
        "function": "bowl",
        "method": "steepest_descent",
        "versus": "conjugate_gradient",
        "controls": ["function", "start", "step"],
    },
    "nnd9nm": {
        "function": "two_minima",
        "method": "newton",
        "model": "quadratic",
        "step": 0,
        "convergence": False,
        "controls": ["function", "start", "step"],
    },
    "nnd9sd": {
        "function": "two_minima",
        "method": "steepest_descent",
        "rate": 0.03,
        "max_rate": 0.2,
        "model": "linear",
        "step": 0,
        "convergence": False,
        "controls": ["function", "start", "rate", "step"],
    },
}
_ORDERS = {None: 0, "linear": 1, "quadratic": 2}
_MOST_FOR_HESSIAN = 50


def explore(
    function: Any = None,
    start: Any = None,
    method: Any = None,
    *,
    preset: str | None = None,
    values: Mapping[str, Any] | None = None,
    **settings: Any,
) -> "Explorer":
    """A live panel of a method's path on a function, from a start that can be dragged.

    `function` is a Function, a formula, an Objective, a name from the gallery, or a preset:
    "nnd9sdq", "nnd9mc", "nnd9nm" or "nnd9sd". `method` is a name or a generator function, or a
    pair of them to see side by side. `values` are for a formula in matrices, as in `Function`.
    Keywords that are not the panel's own go to the method.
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
    if values is not None:
        function = Function(function, values=values)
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
    return Explorer(**({"start": None, "method": "steepest_descent"} | chosen))


class Explorer(MethodPanel):
    """The panel that `explore` makes. Each keyword of `explore` is an attribute that can be set."""

    call = "nnd.explore"
    hidden = ("versus", "model", "measure")
    _draws_fractions = True
    _defaults: ClassVar = {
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

    versus = Setting(or_none(running.read_method))
    versus_options = Setting(running.read_options)
    step = Setting(read_step)
    model = Setting(one_of("model", _ORDERS))
    eigenvectors = Setting(bool)
    stationary = Setting(bool)
    convergence = Setting(bool)
    measure = Setting(one_of("measure", MEASURES))
    max_rate = Setting(positive_or_none("max_rate"))

    _searched: object = None  # The function whose stationary points are known.

    @derived("function", "start", "method", "options", "steps", "versus", "versus_options")
    def runs(self) -> list[Run]:
        """The method's run, and then the other's if there are two."""
        if self.versus is None:
            return [self.run]
        options = {"steps": self.steps, **self.versus_options}
        return [self.run, running.run_safely(self.function, self.start, self.versus, **options)]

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
        self.rate = None if on else tidy(self._most_rate() / 3, 2)

    @traitlets.observe("function")
    def _forget_max_rate(self, _: Any) -> None:
        if self.example not in SLICES:  # which are of one function
            self._reset("max_rate")

    @traitlets.observe("versus")
    def _forget_versus_options(self, _: Any) -> None:
        self._reset("versus_options")

    def framed_runs(self) -> list[Run]:
        return [self.downhill, *self.runs]

    def suit(self, example: Example) -> None:
        super().suit(example)
        self.versus_options = example.suited(self.versus, self.versus_options)

    def caption(self) -> dict[str, str]:
        if self.versus is None:
            return super().caption()
        beside = [spoken(self.versus), running.option_words(self.versus_options)]
        return super().caption() | {"Beside": ", ".join(filter(None, beside))}

    def menu(self) -> dict[str, Any]:
        return running.method_choices(self.function, self.method, self.versus, *self._remembered)

    def controls(self) -> list[Control]:
        controls = [
            *super().controls(),
            Choice("versus", "Beside", {"nothing": None} | self.menu()),
            Choice("model", "Model", {spoken(m or "none"): m for m in _ORDERS}),
            Choice("measure", "Plot", {text: name for name, text in MEASURES.items()}),
            *self._option_controls(),
            self.player(),
        ]
        if len(self.start) == 2:
            controls.append(Toggle("eigenvectors", "Eigenvectors"))
        if self._can_find_stationary_points:
            controls.append(Toggle("stationary", "Stationary points"))
        return controls

    def control_names(self) -> list[str]:
        return [*super().control_names(), "rate", "along_line"]

    def player(self) -> Player:
        runs = self._last_derived("runs") or ()
        return Player("step", "Step", max((run.steps for run in runs), default=0))

    def _option_controls(self) -> list[Control]:
        controls = running.option_controls(self.method)
        rate = controls.pop("rate", None)
        if not isinstance(rate, Slider):
            return list(controls.values())
        rate = replace(rate, label="Rate α", group="rate")
        if self.method == "steepest_descent" or callable(self.method) or self.max_rate:
            rate = replace(rate, low=0, high=self._most_rate(), log=False)
        if self.method != "steepest_descent":
            return [rate, *controls.values()]
        if not self.along_line:
            controls.pop("search", None)
        along_line = Toggle("along_line", "Minimise along the line")
        return [replace(rate, mark=self._stable_limit()), along_line, *controls.values()]

    def _eigenvalues_at(self, x: Any) -> Floats:
        hessian = self.function.hessian(x) if len(x) <= _MOST_FOR_HESSIAN else np.zeros((1, 1))
        is_finite = np.isfinite(hessian).all()
        return np.linalg.eigvalsh(hessian).astype(float) if is_finite else np.zeros(1)

    def _most_rate(self) -> float:
        """The slider's end. It goes by the start alone, and so keeps still as the rate moves."""
        found = self.downhill.status == "converged"
        largest = np.abs(self._eigenvalues_at(self.downhill.x if found else self.start)).max()
        return self.max_rate or (tidy(3 / largest, 2) if largest > 1e-6 else 1.0)

    def _stable_limit(self) -> tuple[float, str] | None:
        """2/λmax at the minimum that the path is making for, if there is one, and its caption."""
        near, run = self.downhill, self._last_derived("run")
        if run is not None and ended_well(run) and not self.function.is_quadratic:
            near = self.downhill_from(run.x.astype(float))
        if near.status != "converged":
            return None
        values = self._eigenvalues_at(near.x)
        if values[-1] <= 1e-6 or values[0] <= -1e-10 * values[-1]:
            return None
        words = "stable limit" if self.function.is_quadratic else "local limit"
        return 2 / values[-1], f"{words} {rounded_down(2 / values[-1])}"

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
        k = self.player().at(self.step)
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
            views.append(convergence(runs, self.measure, marked, shape=width, click="step"))
        if len(runs) == 1:
            numbers, warning = step_numbers(self.run, here), running.trouble(self.run)
        else:
            numbers, warning = self._compared(k), running.troubles(self._names(), runs)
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
        centred = self.function.is_quadratic and self.downhill.status == "converged"
        at = self.downhill.x if centred else self.run.path[k].astype(float)
        return overlays.eigenvector_marks(self.function, at, self.limits("plane", self.home))

    def _compared(self, k: int) -> dict[str, str]:
        numbers = {}
        for side, run in zip(("Left", "Right"), self.runs, strict=True):
            (x_name, x), (_, value), *_ = step_numbers(run, min(k, run.steps)).items()
            numbers[f"{side}: {x_name}"] = f"{x}, F = {value}"
        return numbers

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
