"""A network in training: its fit, its losses, and its path on a slice of the loss."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
import traitlets

from nnd_widgets import networks, solvers
from nnd_widgets.errors import InputError, unknown
from nnd_widgets.networks import Data, Network, Trained
from nnd_widgets.networks.activations import HIDDEN
from nnd_widgets.networks.slices import Slice
from nnd_widgets.panels import running
from nnd_widgets.panels.controls import Action, Choice, Control, Entry, Player, Slider
from nnd_widgets.panels.panel import Panel, Point
from nnd_widgets.panels.parts.samples import as_data
from nnd_widgets.panels.parts.training import PAUSED, in_spells
from nnd_widgets.panels.settings import (
    Setting,
    one_of,
    or_none,
    read_point,
    read_step,
    within,
)
from nnd_widgets.panels.source import data_source
from nnd_widgets.scenes import Contours, Handle, Mark, Path, Points, Scene, View, learning
from nnd_widgets.scenes.words import spoken
from nnd_widgets.solvers.options import Between
from nnd_widgets.writing import number, sentence_case

_MOST_SAMPLES = 2000
_MOST_UNITS = 30
_MOST_WEIGHTS = 600
_GRID_WORK = 3e6  # The most outputs of hidden units to work out for one set of contours.


def _wave() -> Data:
    random = np.random.default_rng(3)
    x = np.linspace(-3, 3, 40)
    data = Data(x, np.sin(1.5 * x) + random.normal(0, 0.25, len(x)))
    data.inputs = ["input"]
    return data


_EXAMPLES: dict[str, Callable[[], Data]] = {
    "wave": _wave,
    "penguins": lambda: networks.penguins(["bill_length_mm", "bill_depth_mm"]),
    "sunspots": networks.sunspots,
}


def network(data: Any = "wave", method: Any = "bfgs", **settings: Any) -> "Learner":
    """A panel that trains a network with one hidden layer, on the squared error.

    `data` is a pair (inputs, targets), a `Data`, or "wave", "penguins" or "sunspots". The panel's
    own keywords are `units`, `activation`, `seed`, `weights` (the first ones, for standardised
    data), `validation` (the share held out), `decay`, `steps`, `step`, `controls` and `zoom`.
    The slice's `plane` is that of the "weights" `across` and `up`, or the one nearest the "path".
    Any other keyword goes to the method.

    >>> panel = network(units=3, steps=20)
    >>> panel.trained.network, panel.trained.run.steps
    (Network([1, 3, 1], 'tanh', output='linear'), 20)
    """
    return Learner(data=data, method=method, **running.gather_options(Learner, settings))


def _samples(given: Any) -> Data:
    if not isinstance(given, str):
        return as_data(given, _MOST_SAMPLES)
    if given not in _EXAMPLES:
        raise unknown("data set", given, _EXAMPLES)
    return _EXAMPLES[given]()


class Learner(Panel):
    """The panel that `network` makes. Its keywords are attributes, the method's in `options`."""

    call = "nnd.panels.network"
    hidden = ("activation",)
    _defaults: ClassVar = {
        "units": 8,
        "activation": "tanh",
        "seed": 0,
        "steps": 100,
        "validation": 0.4,
        "decay": 0,
        "weights": None,
        "across": "W1[1,1]",
        "up": "W2[1,1]",
        "plane": "weights",
        "step": None,
    }

    data = Setting()
    method = Setting(running.read_method)
    options = Setting(running.read_options)
    units = Setting(within("units", Between(1, _MOST_UNITS, "[]", whole=True)))
    activation = Setting(one_of("activation", HIDDEN))
    seed = Setting(within("seed", Between(0, whole=True)))
    steps = Setting(running.read_steps)
    validation = Setting(within("validation", Between(0, 1)))
    decay = Setting(within("decay", Between(0)))
    weights = Setting(or_none(read_point))
    across = Setting(str)
    up = Setting(str)
    plane = Setting(one_of("plane", ["path", "weights"]))
    step = Setting(read_step)

    def __init__(self, **settings: Any) -> None:
        self._spells: Iterator[Trained] | None = None
        self._latest: Any = None  # The run as far as it has got.
        self._slice: Any = None
        super().__init__(**settings)

    @property
    def trained(self) -> Trained:
        """The whole training run, and the network of the step that validates best."""
        while self._unfinished:
            self._train_on()
        return self._latest

    @property
    def _unfinished(self) -> bool:
        return self._spells is None or self._latest.run.reason == PAUSED

    def _train_on(self) -> None:
        spells, self._spells = self._spells, None  # If this spell raises, the next starts afresh.
        if spells is None:
            # Squares even for classes, so that every method can run on every kind of data.
            options = {"validation": self.validation, "decay": self.decay, "error": "squares"}
            options |= self.options
            spells = in_spells(self._untrained(), self._data, self.method, self.steps, **options)
        self._latest, self._spells = next(spells), spells

    def _untrained(self) -> Network:
        sizes = [self._data.X.shape[1], self.units, self._data.T.shape[1]]
        output = "softmax" if self._data.classes else "linear"
        net = Network(sizes, self.activation, output, self.seed)
        if net.size > _MOST_WEIGHTS:
            raise InputError(
                f"That network has {net.size:,} weights, and the panel keeps up with "
                f"{_MOST_WEIGHTS} at most. Use fewer units, or networks.train."
            )
        return net if self.weights is None else net.with_weights(self.weights)

    @traitlets.validate("data")
    def _read_data(self, proposal: Any) -> Any:
        self._data = _samples(proposal.value)
        return proposal.value

    @traitlets.observe("data", "units", "seed")
    def _new_network(self, change: Any) -> None:
        if self.shown.views:
            self._reset("weights")
            if change.name != "seed":
                self._reset("across", "up")
            self.zoom.clear()

    @traitlets.observe("method")
    def _new_method(self, _: Any) -> None:
        self._reset("options")

    @traitlets.observe(
        *("data", "method", "options", "units", "activation", "seed"),
        *("steps", "validation", "decay", "weights"),
    )
    def _forget_training(self, _: Any) -> None:
        self._spells = None

    def reseed(self) -> None:
        """Start again from other random weights."""
        self.seed += 1

    def go_to_best(self) -> None:
        """Show the step at which the validation loss was lowest."""
        self.step = self.trained.best_step

    def dragged(self, setting: str, point: Point) -> None:
        """Move the weights on show within the slice, and make them the start of a new run."""
        if setting != "weights":
            super().dragged(setting, point)
            return
        w = self._latest.run.rows[self._here].x
        moved = w + (point - self._slice.project(w)) @ self._slice.axes
        self.playing = False
        self.update(weights=moved.round(6), step=0)

    def arguments(self) -> dict[str, Any]:
        rest = super().arguments()
        first = {"data": data_source(rest.pop("data")), "method": rest.pop("method")}
        return first | rest.pop("options") | rest

    def controls(self) -> list[Control]:
        methods = {f"{spoken(self.method)} (yours)": self.method} if callable(self.method) else {}
        methods |= {spoken(name): name for name in solvers.methods if name not in ("lms", "rls")}
        controls: list[Control] = []
        if isinstance(self.data, str):
            controls.append(Choice("data", "Data", list(_EXAMPLES)))
        controls += [
            Choice("method", "Method", methods),
            Choice("activation", "Activation", list(HIDDEN)),
            running.STEPS_BOX,
            Entry("decay", "Decay", size="short"),
            Slider("units", "Hidden units", 1, _MOST_UNITS, whole=True),
            Choice("plane", "Slice", {"two weights": "weights", "nearest the path": "path"}),
        ]
        if self.plane == "weights" and self._latest:
            names = {name: name for name in self._latest.network.names}
            controls.append(Choice("across", "Across", names, group="plane"))
            controls.append(Choice("up", "Up", names, group="plane"))
        if "rate" in running.option_controls(self.method):
            rate = Slider("options.rate", "Rate α", 1e-4, 1, log=True, blank="auto", group="rate")
            controls.append(rate)
        controls.append(Action("reseed", "New weights"))
        if self.validation:
            controls.append(Action("go_to_best", "Best step"))
        return [*controls, self.player()]

    def put(self, setting: str, value: Any) -> None:
        if setting == "options.rate" and value is None:  # An empty box asks for the default.
            self.options = {name: v for name, v in self.options.items() if name != "rate"}
        else:
            super().put(setting, value)

    def player(self) -> Player:
        return Player("step", "Step", self.steps if self._unfinished else self._latest.run.steps)

    @property
    def _here(self) -> int:
        return min(self.player().at(self.step), self._latest.run.steps)

    def scene(self) -> Scene | Iterator[Scene]:
        return self._as_it_trains() if self._unfinished else self._scene()

    def _as_it_trains(self) -> Iterator[Scene]:
        while True:
            if self._unfinished:
                self._train_on()
            is_last = not self._unfinished
            yield self._scene()
            if is_last:
                return

    def _scene(self) -> Scene:
        trained, k = self._latest, self._here
        with np.errstate(all="ignore"):
            views = [
                learning.fit_view(trained, trained.network_at(k)),
                self._slice_view(k),
                replace(learning.loss_view(trained, k, max(self.player().last, 1)), click="step"),
            ]
        losses = learning.mean_losses(trained)
        numbers = {"step": str(k)} | {f"{n} loss": number(v[k], 3) for n, v in losses.items()}
        if trained.validation:
            numbers["best step"] = str(trained.best_step)
        when = "at its last step" if self.step is None else f"at step {k}"
        sentence = (
            f"{sentence_case(str(trained.network))} trained by {spoken(self.method)}, {when}: "
            "its fit, the path of its weights on a slice of the loss, and the loss at each step."
        )
        if self._unfinished:
            return Scene(views, f"Training: {trained.run.steps} steps so far.", numbers)
        return Scene(views, sentence, numbers, running.trouble(trained.run))

    def _cut(self, k: int) -> Slice:
        """The slice to show. It keeps still while the weights are being dragged across it."""
        run = self._latest.run
        if self.held:
            return self._slice
        if self.plane == "weights" or not np.ptp(run.path, axis=0).any():
            return networks.weight_slice(run.objective, run.rows[k].x, self.across, self.up)
        kept = self._slice
        if kept and kept.loss is run.objective and kept.variables[0] not in run.objective.variables:
            return kept
        return networks.path_slice(run.objective, run)

    def _slice_view(self, k: int) -> View:
        run = self._latest.run
        self._slice = cut = self._cut(k)
        shadow = cut.project(run)
        work = len(self._data) * (self.units + self._data.T.shape[1])
        samples = int(np.clip(np.sqrt(_GRID_WORK / work), 11, 21 if self._unfinished else 51))

        def tip(step: int) -> str:
            return f"step {step}\nF = {number(run.rows[step].value)}"

        marks: list[Mark] = [
            Contours(cut.on_grid, samples=samples, name="slice"),
            Path(shadow, width=1.2, tips=tip, opacity=0.25, name="ahead"),
            Path(shadow[: k + 1], name="path"),
            Points(shadow[0], "square", 3.5, label="start"),
            Handle("weights", shadow[k], "weights"),
        ]
        # A path that flies off is left to do so, and the window holds the part that descends.
        limits = learning.slice_limits(shadow[run.values <= run.values[0]])
        across, up = cut.variables
        if across not in run.objective.variables:
            across, up = "first direction", "second direction"
        return View(
            marks, limits, "a slice of the loss", across, up, shape=learning.SHAPE, name="slice"
        )
