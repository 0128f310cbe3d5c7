"""LMS, RLS and the Kalman filter, following weights that do not keep still."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import traitlets

from nnd_widgets.errors import InputError
from nnd_widgets.networks import examples
from nnd_widgets.panels.controls import Control, Player, Slider
from nnd_widgets.panels.panel import Panel
from nnd_widgets.panels.parts.samples import as_data
from nnd_widgets.panels.settings import Setting, derived, one_of, read_step, tidy, within
from nnd_widgets.panels.source import data_source
from nnd_widgets.scenes import Curve, Mark, Path, Scene, View
from nnd_widgets.scenes.window import Window, span
from nnd_widgets.solvers import LeastSquares, methods
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.solvers.options import Between
from nnd_widgets.writing import number, subscript

# Each method's name in words, its name in the kit, and the setting that steers it.
_TRACKERS = (
    ("LMS", "lms", "rate"),
    ("RLS", "rls", "forgetting"),
    ("Kalman filter", "extended_kalman", "drift"),
)
_MOST_SAMPLES = 2000
_MOST_WEIGHTS = 50
_MOST_SHOWN = 4
_SMOOTHING = 10  # samples


def tracking(data: Any = None, **settings: Any) -> "Tracking":
    """A panel of three methods that follow the weights w of y = wᵀa, one sample at a time.

    `data` is a pair (inputs, targets) or a `Data`, in order of time. `truth`, if it is known, is
    the true weights, or a row of them for each sample. `rate` steers LMS, `forgetting` RLS, and
    `drift` the Kalman filter. The other keywords are LMS's `convention`, `step`, `controls`
    and `zoom`.

    >>> panel = tracking(([1, 1, 1], [4, 4, 4]), rate=0.5)
    >>> panel.weights["lms"][:, 0].tolist()
    [0.0, 2.0, 3.0, 3.5]
    """
    return Tracking(data=data, **settings)


@dataclass(frozen=True, eq=False)
class _System:
    inputs: Floats
    targets: Floats
    names: list[str]
    truth: Floats | None = None

    def follow(self, method: str, **options: Any) -> Floats:
        """The weights at the start, and after each sample of one pass."""
        f = LeastSquares(lambda w: self.inputs @ w - self.targets, lambda w: self.inputs)
        start = np.zeros(len(self.names))
        # Not through `minimize`, which would keep nothing of a pass that ends in overflow.
        with np.errstate(all="ignore"):
            step = next(iter(methods[method](f, start, trace=True, **options)))
        return np.vstack([start, (step.notes or {})["weights"]])

    def misses(self, weights: Floats) -> Floats:
        """The squared error of each prediction, made before its target was seen."""
        with np.errstate(all="ignore"):
            squares = (self.targets - (self.inputs * weights[:-1]).sum(axis=1)) ** 2
        return np.where(np.isnan(squares), np.inf, squares)


def _system_of(given: Any) -> _System:
    given = examples.drifting_system(noise=0.3) if given is None else given
    data = as_data(given, _MOST_SAMPLES)
    if data.T.shape[1] != 1 or data.X.shape[1] > _MOST_WEIGHTS:
        raise InputError(
            f"Tracking needs one number as each target, and {_MOST_WEIGHTS} inputs at most, "
            f"but the inputs have shape {data.X.shape} and the targets {data.T.shape}."
        )
    if not isinstance(given, examples.Example):
        return _System(data.X, data.T[:, 0], [f"w{j + 1}" for j in range(data.X.shape[1])])
    if not given.loss.is_quadratic:
        raise InputError("LMS and RLS need a model that is linear in its weights, and this is not.")
    return _System(given.loss.jacobian(given.start), data.T[:, 0], given.model.names, given.truth)


def _read_data(given: Any) -> Any:
    _system_of(given)
    return given


def _smoothed(values: Floats) -> Floats:
    """The mean of each value and the few before it."""
    window = np.ones(_SMOOTHING)
    counts = np.convolve(np.ones(len(values)), window)
    return (np.convolve(values, window) / counts)[: len(values)]


class Tracking(Panel):
    """The panel that `tracking` makes. Each keyword of `tracking` is an attribute."""

    call = "nnd.panels.tracking"
    _defaults: ClassVar = {"forgetting": 0.98, "drift": 0.1, "convention": "pattipati"}

    data = Setting(_read_data)
    truth = Setting()
    rate = Setting(within("rate", Between(0, ends="()")))
    forgetting = Setting(within("forgetting", Between(0, 1, ends="(]")))
    drift = Setting(within("drift", Between(0)))
    convention = Setting(one_of("convention", ["pattipati", "hagan"]))
    step = Setting(read_step)

    def __init__(self, **settings: Any) -> None:
        self._followed: dict[str, Floats] = {}
        gentle = _rate_limit(_system_of(settings["data"])) / 20
        settings.setdefault("rate", tidy(gentle, 1))
        super().__init__(**settings)

    @property
    def weights(self) -> dict[str, Floats]:
        """For each method, its weights at the start and then after each sample."""
        for _, method, setting in _TRACKERS:
            if setting not in self._followed:
                options = {setting: self.get(setting)}
                options |= {"convention": self.convention} if method == "lms" else {}
                self._followed[setting] = self._system.follow(method, **options)
        return {method: self._followed[setting] for _, method, setting in _TRACKERS}

    @property
    def errors(self) -> dict[str, float]:
        """For each method, the mean squared error of its predictions so far.

        The first tenth of the samples is left out, once it is over, as the time to get going.
        """
        k, settling = self.player().at(self.step), len(self._system.targets) // 10
        first = settling if k > settling else 0
        return {
            method: float(self._system.misses(weights)[first:k].mean()) if k else np.nan
            for method, weights in self.weights.items()
        }

    @derived("data")
    def _system(self) -> _System:
        return _system_of(self.data)

    @traitlets.validate("truth")
    def _check_truth(self, proposal: Any) -> Any:
        shape = self._system.inputs.shape
        try:
            if proposal.value is not None:
                np.broadcast_to(np.array(proposal.value, dtype=float), shape)
        except (TypeError, ValueError):
            raise InputError(
                f"The truth must be {shape[1]} weights, or an array of them of shape {shape}."
            ) from None
        return proposal.value

    @traitlets.observe("data")
    def _new_data(self, _: Any) -> None:
        self._followed.clear()
        self._reset("truth")

    @traitlets.observe("rate", "forgetting", "drift", "convention")
    def _new_setting(self, change: Any) -> None:
        self._followed.pop("rate" if change.name == "convention" else change.name, None)

    def arguments(self) -> dict[str, Any]:
        given = {} if self.data is None else {"data": data_source(self.data)}
        return given | {n: v for n, v in super().arguments().items() if n != "data"}

    def controls(self) -> list[Control]:
        top = 1 if self.convention == "hagan" else 2
        limit = _rate_limit(self._system) * top / 2
        mark = limit, f"{top}/tr R = {number(limit, 2)}"
        return [
            Slider("rate", "LMS rate α", limit / 300, 3 * limit, log=True, mark=mark),
            Slider("forgetting", "RLS forgetting γ", 0.1, 1),
            Slider("drift", "Kalman drift q", 1e-6, 100, log=True),
            self.player(),
        ]

    def player(self) -> Player:
        return Player("step", "Sample", len(self._system.targets))

    def scene(self) -> Scene:
        system, k = self._system, self.player().at(self.step)
        shown = min(len(system.names), _MOST_SHOWN)
        views = [*(self._weight_view(j, k) for j in range(shown)), self._error_view(k, shown)]
        errors = self.errors
        numbers = {
            f"{name}: mean e²": number(errors[method], 3) for name, method, _ in _TRACKERS if k
        }
        which = "the weights" if shown == len(system.names) else f"the first {shown} weights"
        sentence = (
            f"LMS, RLS and the Kalman filter follow {which} of a linear system through {k} "
            f"samples. The last plot has their squared errors, averaged over {_SMOOTHING} samples."
        )
        return Scene(views, sentence, numbers, self._warning())

    def _warning(self) -> str:
        misses = self._system.misses(self.weights["lms"])
        if misses.mean() <= 100 * np.mean(self._system.targets**2):
            return ""
        return "LMS is unstable: at this rate it overshoots sample after sample. Lower the rate."

    def _lines(self, heights: list[Floats], first: int, suffix: str) -> list[Mark]:
        marks: list[Mark] = []
        for series, (name, method, _) in enumerate(_TRACKERS):
            height = np.clip(heights[series], -1e100, 1e100)
            points = np.column_stack([first + np.arange(len(height)), height])
            look: dict[str, Any] = {"color": series, "label": name, "name": f"{method} {suffix}"}
            marks.append(_Trace(points, width=1.6, **look))
        return marks

    def _weight_view(self, j: int, k: int) -> View:
        system, name = self._system, self._system.names[j]
        count = len(system.targets)
        marks = self._lines([weights[: k + 1, j] for weights in self.weights.values()], 0, name)
        truth = system.truth if self.truth is None else self.truth
        if truth is None:
            usual = np.quantile(self.weights["extended_kalman"][:, j], [0.02, 0.98])
        else:
            usual = np.broadcast_to(np.array(truth, dtype=float), system.inputs.shape)[:, j]
            points = np.column_stack([np.arange(1, count + 1), usual])
            marks.insert(0, Curve(points, 5, color="muted", opacity=0.4, label="true weight"))
        limits = (0, count, *span([0, *usual], margin=0.2))
        return View(marks, limits, "", "sample k", subscript(name), whole="x", shape=1.4, name=name)

    def _error_view(self, k: int, shown: int) -> View:
        system = self._system
        top = 10 * (np.mean(system.targets**2) or 1)
        smooth = [_smoothed(system.misses(weights)) for weights in self.weights.values()]
        smooth = [np.maximum(errors, 1e-12 * top) for errors in smooth]
        bottom = 10 ** np.floor(np.log10(min(np.quantile(smooth[-1], 0.05), top / 100)))
        marks = self._lines([errors[:k] for errors in smooth], 1, "error")
        limits = (0, len(system.targets), bottom, top)
        shape = 1.4 if shown % 2 else 4.5
        return View(marks, limits, "", "sample k", "e²", "y", "x", shape, name="error")


class _Trace(Path):
    """A path with too many points to give each a dot."""

    def parts(self, window: Window) -> list[Mark]:
        return [p for p in super().parts(window) if isinstance(p, Curve) or p.name == "exit"]


def _rate_limit(system: _System) -> float:
    """2/tr R, where R is the mean of aaᵀ over the inputs."""
    return float(2 / ((system.inputs**2).sum(axis=1).mean() or 1))
