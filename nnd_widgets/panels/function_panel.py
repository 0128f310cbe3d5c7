"""The base of the panels that show a function and a start on it."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import traitlets

from nnd_widgets import symbolic
from nnd_widgets.budget import step_budget
from nnd_widgets.errors import InputError
from nnd_widgets.panels.controls import Choice, Control, Entry
from nnd_widgets.panels.panel import Panel, Point
from nnd_widgets.panels.parts.stock_functions import (
    EXAMPLES,
    GALLERY,
    SLICES,
    Example,
    name_in_gallery,
    network_slice,
)
from nnd_widgets.panels.settings import Setting, derived, or_none, read_point
from nnd_widgets.panels.source import Source, source
from nnd_widgets.scenes import Handle, Landscape, Mark, View
from nnd_widgets.scenes.landscape import variables_of
from nnd_widgets.scenes.runs import window_for
from nnd_widgets.scenes.spectra import MOST_VARIABLES
from nnd_widgets.scenes.window import Limits, Window, read_limits
from nnd_widgets.solvers import Objective, Run, minimize
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.solvers.driver import as_objective
from nnd_widgets.symbolic import Function
from nnd_widgets.writing import subscript

_MOST_WELLS = 4


def read_function(given: Any) -> Objective:
    """An objective from itself, a name in the gallery, a formula, or a Python function."""
    if isinstance(given, str) and given.strip().lower() in SLICES:
        return network_slice(given.strip().lower())
    if isinstance(given, str) and given.strip().lower() in GALLERY:
        given = GALLERY[given.strip().lower()].text
    if not (isinstance(given, str) or hasattr(given, "free_symbols")):
        objective = as_objective(given)
        if objective is not given:  # The line of Python must call it by the name that she gave it.
            vars(objective)["plain_function"] = given
        return objective
    formula = symbolic.read(given) if isinstance(given, str) else given
    return Function(given, None if formula.free_symbols else ["x1", "x2"])


def require_few(start: list[float]) -> None:
    """Refuse a function whose Hessian is too large to take apart at each move of the hand."""
    if len(start) > MOST_VARIABLES:
        raise InputError(
            f"This panel takes up to {MOST_VARIABLES} variables, but the function has "
            f"{len(start)}. For a network, try a slice of its loss from nnd.networks.weight_slice."
        )


def _text_of(function: Objective) -> str:
    return getattr(function, "text", "")


class FunctionPanel(Panel):
    """A panel with a `function`, a `start`, a `window`, and a `plane` if there are many variables.

    >>> from nnd_widgets.scenes import Scene
    >>> class Bare(FunctionPanel):
    ...     def scene(self):
    ...         return Scene([self.plane_view([self.start_handle()])], "Contours.")
    >>> Bare("rosenbrock").start
    [-1.2, 1.0]
    """

    function = Setting(read_function)
    start = Setting(read_point)
    window = Setting(or_none(read_limits))
    plane = Setting()

    def __init__(self, function: Any, start: Any = None, **settings: Any) -> None:
        self._home: Limits | None = None
        given = {"start": start, **{name: settings.pop(name, None) for name in ("window", "plane")}}
        given = {name: value for name, value in given.items() if value is not None}
        self._size = 2 if start is None else len(read_point(start))
        super().__init__(function=function, **given, **settings)

    @cached_property
    def landscape(self) -> Landscape:
        """The function as it is drawn. Variables off the plane keep their starting values."""
        return Landscape.of(self.function, self.start, self.plane)

    @derived("function", "start")
    def downhill(self) -> Run:
        """A run to the minimum near the start, to choose windows and ranges by."""
        return self.downhill_from(self.start)

    def downhill_from(self, x: Any) -> Run:
        """A run that looks for the minimum near a point, or for a quadratic's centre."""
        run = minimize(self.function, x, "conjugate_gradient", steps=40)
        if run.status != "converged" and self.function.is_quadratic:
            return minimize(self.function, x, "newton", steps=1)
        return run

    def framed_runs(self) -> list[Run]:
        """The runs that a window chosen by the panel should hold."""
        return [self.downhill]

    @property
    def home(self) -> Limits:
        """The window before any pan or zoom. It keeps still while the start is dragged."""
        if self._home is None:
            self._home = self.window or self._chosen_window()
        return self._home

    @home.setter
    def home(self, limits: Any) -> None:
        self._home = read_limits(limits)

    def remembered(self) -> list[str]:
        return [*super().remembered(), "home"]

    def _chosen_window(self) -> Limits:
        example = EXAMPLES.get(self.example or "")
        if example and self.plane is None and Window(example.window).contains(self.start).all():
            return example.window
        return window_for(self.landscape, self.framed_runs(), self._wells())

    def _wells(self) -> list[Floats]:
        """A formula's minima, if they are few, or else the two that are nearest the start."""
        function = self.function
        if len(self.start) > 2 or function.is_quadratic or not isinstance(function, Function):
            return []
        found = [p.x for p in function.stationary_points() if p.kind == "strong_minimum"]
        found.sort(key=lambda x: np.abs(x - self.start).max())
        return found if len(found) <= _MOST_WELLS else found[:2]

    def plane_view(self, marks: Sequence[Mark], **options: Any) -> View:
        """The function with marks over it. A click moves the start."""
        land = self.landscape
        return land.view([land.backdrop(), *marks], self.home, **{"click": "start", **options})

    def start_handle(self, title: str = "start point", color: int | str = "ink") -> Handle:
        """The handle that moves the start."""
        land = self.landscape
        at = land.place(self.start)
        if not np.isfinite(at[1]):  # A curve has no height here, so the handle waits at the foot.
            at[1] = self.home[2]
        return Handle("start", at, title, "x" if land.is_curve else "xy", color=color)

    def dragged(self, setting: str, point: Point) -> None:
        if setting != "start":
            super().dragged(setting, point)
            return
        with self.one_change():
            home = self.home
            self.start = self.landscape.lift(point)
            self._home = home

    def controls(self) -> list[Control]:
        """The function's box and gallery, the start's box, and the choice of plane."""
        examples = SLICES if self.example in SLICES else GALLERY
        gallery = {"Examples…": None} | {example.title: name for name, example in examples.items()}
        controls: list[Control] = [
            Entry("function", "F =", _text_of, size="wide", placeholder="given in Python"),
            Choice("example", "Gallery", gallery, group="function"),
            Entry("start", "Start"),
        ]
        if len(self.start) > 2:
            names = {subscript(name): name for name in self._variables}
            controls.append(Choice("across", "Across", names, group="plane"))
            controls.append(Choice("up", "Up", names, group="plane"))
        return controls

    def arguments(self) -> dict[str, Any]:
        rest = super().arguments()
        first = {"function": self._function_source(), "start": self.start, "window": self.home}
        return first | {name: value for name, value in rest.items() if name not in first}

    @property
    def example(self) -> str | None:
        """The function's name in the gallery. Setting it also sets a start and window to suit."""
        return name_in_gallery(self.function)

    @example.setter
    def example(self, name: str | None) -> None:
        if name is not None:
            with self.one_change():
                self.update(function=name, start=EXAMPLES[name].start)
                self.suit(EXAMPLES[name])

    def suit(self, example: Example) -> None:
        """Change the settings that were chosen for another function, and would fail on this."""

    @property
    def across(self) -> str:
        """The variable along the horizontal axis."""
        return self._axis(0)

    @across.setter
    def across(self, name: str) -> None:
        self.plane = name, self._other_than(name, self.up, self.across)

    @property
    def up(self) -> str:
        """The variable along the vertical axis."""
        return self._axis(1)

    @up.setter
    def up(self, name: str) -> None:
        self.plane = self._other_than(name, self.across, self.up), name

    @property
    def _variables(self) -> list[str]:
        return variables_of(self.function, len(self.start))

    def _axis(self, index: int) -> str:
        land = self.landscape
        names = {subscript(name): name for name in self._variables}
        return names.get(land.labels[index], land.labels[index])

    def _other_than(self, taken: str, *preferred: str) -> str:
        names = self._variables
        return next(name for name in (*preferred, *names) if name != taken and name in names)

    def _function_source(self) -> Any:
        text = _text_of(self.function)
        if not text:
            return getattr(self.function, "plain_function", self.function)
        if text in SLICES:
            return text
        used = sorted(symbol.name for symbol in self.function.expr.free_symbols)
        if used == self._variables:
            return text
        return Source(f"nnd.Function({source(text)}, variables={source(self._variables)})")

    @traitlets.validate("function")
    def _check_function(self, proposal: Any) -> Objective:
        function = proposal.value
        if not _text_of(function) and function.size is None:
            with step_budget(), np.errstate(all="ignore"):
                try:
                    function(np.ones(self._size))
                except IndexError:
                    raise InputError(
                        f"The function takes more than {self._size} variables. "
                        "Give a start with an entry for each."
                    ) from None
        return function

    @traitlets.validate("start")
    def _check_start(self, proposal: Any) -> list[float]:
        self.function.point(proposal.value)
        self._size = len(proposal.value)
        return proposal.value

    @traitlets.validate("plane")
    def _check_plane(self, proposal: Any) -> Any:
        Landscape.of(self.function, self.start, proposal.value)
        return proposal.value

    @traitlets.observe("function")
    def _new_function(self, _: Any) -> None:
        example = EXAMPLES.get(self.example or "")
        self._refit()
        with self.quietly():
            self.start = self._first_start(example.start if example else None)
        self._reset("plane", "window")
        self._look_afresh()

    def _first_start(self, suggested: Sequence[float] | None) -> Sequence[float]:
        """The present start if it suits the function, or else a point from which to get going."""
        size = self.function.size or self._size
        patterns = ([1, 0.5], [0.5, 0.25], [2, 3], [-1, -0.5], [1])
        starts: list[Any] = [
            self.start,
            suggested,
            *(np.resize(pattern, size) for pattern in patterns),
        ]
        fitting = [x for x in starts if x is not None and len(x) == size]
        with np.errstate(all="ignore"):
            defined = (x for x in fitting if np.isfinite(self.function(x)))
            return next(defined, fitting[0])

    @traitlets.observe("start")
    def _new_start(self, change: Any) -> None:
        resized = len(change.new) != len(change.old or ())
        if resized or len(change.new) > 2:
            self.__dict__.pop("landscape", None)
        if resized:
            self._reset("plane")
        home = None if resized else self._home
        if home is None or not Window(home).contains(self.landscape.place(self.start)).all():
            self._refit()

    @traitlets.observe("window", "plane")
    def _look_afresh(self, _: Any = None) -> None:
        if self.shown.views:  # A zoom that was given with the first settings is meant for them.
            self.zoom.pop("plane", None)
        self._refit()

    def _refit(self) -> None:
        self._home = None
        self.__dict__.pop("landscape", None)
