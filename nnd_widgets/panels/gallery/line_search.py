"""One line search, a probe at a time."""

import inspect
import math
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any, ClassVar

import numpy as np
import traitlets

from nnd_widgets import solvers
from nnd_widgets.budget import OutOfSteps, step_budget
from nnd_widgets.errors import InputError, unknown
from nnd_widgets.panels.controls import Choice, Control, Entry, Player, Slider, Toggle
from nnd_widgets.panels.function_panel import FunctionPanel
from nnd_widgets.panels.panel import Point
from nnd_widgets.panels.settings import (
    Setting,
    derived,
    explained,
    positive_or_none,
    read_point,
    read_step,
    tidy,
    within,
)
from nnd_widgets.panels.source import brief
from nnd_widgets.scenes import Curve, Graph, Handle, Mark, Points, Rule, Scene, View, along_line
from nnd_widgets.scenes.along_line import Conditions, Spans
from nnd_widgets.scenes.window import Limits, span
from nnd_widgets.scenes.words import spoken
from nnd_widgets.solvers import Line
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.solvers.options import Between
from nnd_widgets.solvers.searches.line import Probe
from nnd_widgets.solvers.step import Stop
from nnd_widgets.writing import number, sentence_case, vector

_SEARCHES = (
    "armijo",
    "wolfe",
    "strong_wolfe",
    "step_on",
    "golden_section",
    "quadratic_interpolation",
    "cubic_interpolation",
    "brent",
)
_MOST_PROBES = 500


def line_search(function: Any = None, start: Any = None, **settings: Any) -> "LineSearch":
    """A panel of F along a line, with the rates that are good enough and each probe of a search.

    `direction` is -g unless given. `rate` is the trial step, and the first that the search tries.
    `search` is a name, a function of a Line, or None. `c1`, `c2` and `strong` set the conditions,
    which `conditions=False` hides, and `tol` ends a search for the minimum. The other keywords are
    `step`, `max_rate`, `window`, `plane`, `controls` and `zoom`.

    >>> panel = line_search("x^2", [1], rate=3, search="armijo")
    >>> [probe.rate for probe in panel.probes]
    [3.0, 1.5, 0.75]
    """
    if function is None:
        function, start = "two_minima", (-0.75, 0.75) if start is None else start
        settings = {"rate": 0.192, "window": (-1.2, 1.2, -1.2, 1.2)} | settings
    return LineSearch(function, start, **settings)


def _read_search(search: Any) -> Any:
    if search is None or callable(search) or (isinstance(search, str) and search in _SEARCHES):
        return next((name for name in _SEARCHES if getattr(solvers, name) is search), search)
    raise unknown("search", search, _SEARCHES)


def _read_direction(given: Any) -> list[float] | None:
    is_blank = given is None or (isinstance(given, str) and not given.strip())
    return None if is_blank else read_point(given)


@dataclass(frozen=True)
class _Outcome:
    """What a search tried, and the rate that it chose or why it chose none."""

    probes: list[Probe]
    chosen: float | None = None
    trouble: str = ""


class _Survey:
    """What is known of the line itself. It lasts until the function, start or direction changes."""

    def __init__(self, line: Line) -> None:
        self.line = line
        self.graph = Graph(self.values, label="F along the line", name="along")
        self._spans: tuple[Any, dict[str, Spans]] = None, {}

    def values(self, rates: Floats) -> Floats:
        """F at each rate."""
        return self.line.f.on_grid(self.points(rates))

    def points(self, rates: Any) -> Floats:
        """The point at each rate."""
        return self.line.x + np.multiply.outer(rates, self.line.p)

    def fresh(self, first: float | None = None) -> Line:
        """The same line, with no probes on it yet."""
        return Line(self.line.f, self.line.x, self.line.p, first=first)

    @cached_property
    def fault(self) -> str:
        """Why no search can set off, if none can."""
        slope = self.line.slope(0)
        if not np.isfinite([self.line(0), slope]).all():
            return "F or its slope is not defined at the start. Move the start."
        if slope == 0:
            return "The line is level at the start, so there is no way down to follow."
        return "This direction leads uphill: gᵀp > 0. Turn it round." if slope > 0 else ""

    @cached_property
    def reach(self) -> float:
        """A rate a little beyond that at which F has climbed back to where it began."""
        line = self.fresh()
        if self.fault:
            return 1.0
        try:
            rate = nearest = solvers.minimize_along(line, tol=1e-3)
        except Stop:
            return tidy(2 * line.unit(), 2)
        while line(rate) < line(0) and rate < 8 * nearest:
            rate *= 1.1
        return tidy(1.1 * rate, 2) or 1.0

    def spans(self, conditions: Conditions, most: float) -> dict[str, Spans]:
        """Where each condition holds."""
        if self._spans[0] != (conditions, most):
            self._spans = (conditions, most), conditions.spans(self.fresh(), most)
        return self._spans[1]


class LineSearch(FunctionPanel):
    """The panel that `line_search` makes."""

    call = "nnd.panels.line_search"
    _defaults: ClassVar = {
        "search": "strong_wolfe",
        "conditions": True,
        "c1": 0.05,
        "c2": 0.15,
        "strong": False,
        "tol": 0.001,
    }

    direction = Setting(_read_direction)
    rate = Setting(positive_or_none("rate"))
    search = Setting(_read_search)
    conditions = Setting(bool)
    c1 = Setting(within("c1", Between(0, 1, "()")))
    c2 = Setting(within("c2", Between(0, 1, "()")))
    strong = Setting(bool)
    tol = Setting(within("tol", Between(1e-15, 1, "()")))
    step = Setting(read_step)
    max_rate = Setting(positive_or_none("max_rate"))

    @derived("function", "start", "direction")
    def _survey(self) -> _Survey:
        p = -self.function.gradient(self.start) if self.direction is None else self.direction
        p = np.nan_to_num(p, posinf=0, neginf=0)
        return _Survey(Line(self.function, self.start, p))

    @traitlets.validate("direction")
    def _check_direction(self, proposal: Any) -> Any:
        if proposal.value is not None:
            Line(self.function, self.start, proposal.value)
        return proposal.value

    @traitlets.observe("function")
    def _forget_line(self, _: Any) -> None:
        self._reset("direction", "rate", "max_rate")

    @property
    def trial(self) -> float:
        """The trial step: `rate`, or else one that is a little too long."""
        return self.rate or tidy(0.9 * (self.max_rate or self._survey.reach), 2)

    @property
    def probes(self) -> list[Probe]:
        """What the search tried, in order."""
        return self._outcome.probes

    @property
    def chosen(self) -> float | None:
        """The rate that the search chose, if it chose one."""
        return self._outcome.chosen

    @property
    def _conditions(self) -> Conditions:
        is_strong = {"wolfe": False, "strong_wolfe": True}.get(self.search, self.strong)
        return Conditions(self.c1, self.c2, is_strong)

    @derived("_survey", "trial", "search", "c1", "c2", "tol")
    def _outcome(self) -> _Outcome:
        if self.search is None or self._survey.fault:
            return _Outcome([])
        line, chosen, trouble = self._survey.fresh(self.trial), None, ""
        try:
            with np.errstate(all="ignore"):
                chosen = self._searched(line)
        except OutOfSteps:
            trouble = "The search ran on and on. Look for a loop that never ends."
        except Stop as stop:
            trouble = f"The search gave up: {stop.reason}."
        except Exception as error:
            trouble = explained(error)
        probes = [probe for probe in line.probes if probe.rate != 0]
        return _Outcome(probes[:_MOST_PROBES], chosen, trouble)

    def _searched(self, line: Line) -> float:
        if callable(self.search):
            with step_budget(200_000):
                rate = self.search(line)
            if not (isinstance(rate, Real) and math.isfinite(rate)):
                raise InputError(f"A search returns a rate, but this one returned {rate!r:.40}.")
            return float(rate)
        search = getattr(solvers, self.search)
        offered = {"first": self.trial, "c1": self.c1, "c2": self.c2, "tol": self.tol}
        wanted = offered.keys() & inspect.signature(search).parameters.keys()
        return search(line, **{name: offered[name] for name in wanted})

    def dragged(self, setting: str, point: Point) -> None:
        if setting == "rate":
            self.rate = max(point[0], tidy(self._survey.reach / 1000, 1))
        else:
            super().dragged(setting, point)

    def controls(self) -> list[Control]:
        own = {f"{spoken(self.search)} (yours)": self.search} if callable(self.search) else {}
        searches = {"none": None} | own | {spoken(name): name for name in _SEARCHES}
        controls = [
            *super().controls(),
            Entry("direction", "Direction", lambda p: brief(p) if p else "", placeholder="−g"),
            Choice("search", "Search", searches),
            Entry("rate", "Trial α", lambda _: brief(self.trial), size="short"),
            Toggle("conditions", "Conditions"),
            Slider("c1", "c₁", 0.005, 0.995),
            Slider("c2", "c₂", 0.005, 0.995),
        ]
        if self.search not in ("wolfe", "strong_wolfe"):
            controls.append(Toggle("strong", "Strong Wolfe"))
        if self.search is not None:
            controls.append(Player("step", "Probe", len(self.probes)))
        return controls

    def _home_of_line(self) -> Limits:
        survey = self._survey
        most = self.max_rate or max(survey.reach, 1.05 * self.trial)
        values = survey.values(np.linspace(0, min(most, 3 * survey.reach), 101))
        low, high = span(values, margin=0)
        if not survey.fault and low < values[0]:  # The dip matters, and not the wall beyond it.
            high = values[0] + 0.6 * (values[0] - low)
        return -0.02 * most, most, low - (0.3 if self.conditions else 0.1) * (high - low), high

    def scene(self) -> Scene:
        survey, home = self._survey, self._home_of_line()
        limits, line = self.limits("line", home), survey.fresh()
        probes = self.probes[: self.step]
        spans: dict[str, Spans] = {}
        marks: list[Mark] = []
        if self.conditions and not survey.fault:
            spans = survey.spans(self._conditions, max(limits[1], home[1]))
            marks += [*along_line.span_marks(spans, limits), along_line.armijo_line(line, self.c1)]
        marks += [survey.graph, *along_line.probe_marks(line, probes, limits)]
        marks += self._trial_marks(line, limits)
        views = [
            self.plane_view(self._plane_marks(spans, probes, home[1]), shape=0.85),
            View(marks, home, "", "rate α", "F(x + αp)", shape=1.4, name="line", click="rate"),
        ]
        numbers = {"p": vector(line.p), "first slope gᵀp": number(line.slope(0))}
        if spans:
            stretches = [f"{number(a, 3)} to {number(b, 3)}" for a, b in spans["Wolfe"][:4]]
            numbers["Wolfe region in view"] = ", ".join(stretches) or "none"
        if probes and probes[-1].bracket:
            numbers["bracket"] = vector(probes[-1].bracket, 5)
        warning = survey.fault or self._outcome.trouble
        if not warning and self.c1 >= self.c2:
            warning = "With c₁ ≥ c₂, there may be no rate that meets both conditions."
        return Scene(views, self._sentence(line, probes), numbers, warning)

    def _trial_marks(self, line: Line, limits: Limits) -> list[Mark]:
        """The tangent at the trial step, and its handle, which waits at the top if F is higher."""
        left, right, bottom, top = limits
        rate, value = self.trial, line(self.trial)
        height = max(value, bottom) if value < top else top
        marks: list[Mark] = [
            Rule(x=rate, dash="dotted", color=0),
            Handle("rate", [rate, height], "trial step", "x", color=0, label="trial step"),
        ]
        if np.isfinite([value, line.slope(rate)]).all():
            run = 0.09 / np.hypot(1 / (right - left), line.slope(rate) / (top - bottom))
            ends = [[rate + side, value + side * line.slope(rate)] for side in (-run, run)]
            marks.insert(0, Curve(ends, color=0))
        return marks

    def _plane_marks(self, spans: dict[str, Spans], probes: list[Probe], most: float) -> list[Mark]:
        def placed(rates: Any) -> Floats:
            return self.landscape.place(self._survey.points(rates))

        marks: list[Mark] = [Curve(placed(np.linspace(0, most, 40)), 1.2, name="line")]
        for low, high in spans.get("Wolfe", ()):
            marks.append(Curve(placed(np.linspace(low, high, 12)), 6, color="good", opacity=0.7))
        if probes:
            rates = np.array([probe.rate for probe in probes], dtype=float)
            tips = [along_line.probe_tip(count, p) for count, p in enumerate(probes, start=1)]
            marks.append(Points(placed(rates), size=2.8, tips=tips))
            marks.append(Points(placed(rates[-1]), "diamond", color=1))
        marks.append(Points(placed(self.trial), size=4.5, color=0, name="trial"))
        return [*marks, self.start_handle()]

    def _sentence(self, line: Line, probes: list[Probe]) -> str:
        if self._survey.fault:
            return "The line across the function, and F along it."
        if not probes:
            return f"At the trial step α = {number(self.trial)}, {self._verdict(line, self.trial)}"
        name, count = sentence_case(spoken(self.search)), len(probes)
        if count == len(self.probes) and self.chosen is not None:
            rate, spent = self.chosen, f"{count} probe{'s' * (count != 1)}"
            return f"{name} takes α = {number(rate)} after {spent}: {self._verdict(line, rate)}"
        rate = probes[-1].rate
        return f"Probe {count} is at α = {number(rate)}: {self._verdict(line, rate)}"

    def _verdict(self, line: Line, rate: float) -> str:
        if not np.isfinite(line(rate)):
            return "F is not defined."
        if not self.conditions:
            return f"F is {number(line(rate))}."
        falls, flattens = self._conditions.falls(line, rate), self._conditions.flattens(line, rate)
        if falls == flattens:
            return f"{'both conditions hold' if falls else 'neither condition holds'}."
        if falls:
            return "F has fallen enough, but the slope condition fails."
        return "the slope condition holds, but F has not fallen enough."
