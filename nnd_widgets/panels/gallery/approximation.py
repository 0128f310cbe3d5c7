"""A network with one hidden layer, fitted to samples of a known function."""

from functools import partial
from typing import Any, ClassVar

import numpy as np

from nnd_widgets.errors import InputError
from nnd_widgets.networks import Network
from nnd_widgets.panels.controls import Action, Control, Entry, Player, Slider
from nnd_widgets.panels.panel import Panel
from nnd_widgets.panels.settings import Setting, derived, read_number, read_step, within
from nnd_widgets.scenes import Graph, Points, Scene, View
from nnd_widgets.scenes.runs import convergence
from nnd_widgets.scenes.window import span
from nnd_widgets.solvers import Run, minimize
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.solvers.options import Between
from nnd_widgets.symbolic import Function
from nnd_widgets.writing import counted, number

_BETWEEN = np.linspace(-2, 2, 201)
_STEPS = 60


def approximation(target: str = "1 + sin(i pi p/4)", **settings: Any) -> "Approximation":
    """A panel of a 1-`units`-1 network, fitted by Levenberg-Marquardt to `samples` of a formula.

    The formula is in p, from −2 to 2, and may use the `frequency` i.

    >>> bool(approximation(frequency=1, units=3).run.value < 0.01)
    True
    """
    return Approximation(target=target, **settings)


def _read_target(text: Any) -> str:
    Function(text, ["p", "i"])
    return text if isinstance(text, str) else str(text)


class Approximation(Panel):
    """The panel that `approximation` makes."""

    call = "nnd.panels.approximation"
    _defaults: ClassVar = {"frequency": 6, "units": 2, "samples": 41, "seed": 0, "step": None}

    target = Setting(_read_target)
    frequency = Setting(read_number)
    units = Setting(within("units", Between(1, 20, "[]", whole=True)))
    samples = Setting(within("samples", Between(2, 200, "[]", whole=True)))
    seed = Setting(within("seed", Between(0, whole=True)))
    step = Setting(read_step)

    @derived("target")
    def _formula(self) -> Function:
        return Function(self.target, ["p", "i"])

    def _true(self, p: Floats) -> Floats:
        return self._formula.on_grid(np.column_stack([p, np.full(len(p), self.frequency)]))

    @property
    def _network(self) -> Network:
        return Network([1, self.units, 1], "logsig", "purelin")

    @derived("target", "frequency", "units", "samples", "seed")
    def run(self) -> Run:
        """The training run. Each hidden unit starts with its step somewhere among the samples."""
        p, random = np.linspace(-2, 2, self.samples), np.random.default_rng(self.seed)
        if not np.abs(self._true(p)).max() < 1e50:
            raise InputError("The formula must be finite for every p from −2 to 2.")
        slopes = 0.7 * self.units * random.choice([-1, 1], self.units)
        centres = np.linspace(-2, 2, self.units + 2)[1:-1] + random.normal(0, 0.1, self.units)
        start = np.concatenate([slopes, -slopes * centres, random.normal(0, 1, self.units + 1)])
        loss = self._network.loss(p, self._true(p))
        return minimize(loss, start, "levenberg_marquardt", rule="tenfold", steps=_STEPS)

    def reseed(self) -> None:
        """Start again from other random weights."""
        self.seed += 1

    def controls(self) -> list[Control]:
        return [
            Entry("target", "g(p) =", str, size="wide"),
            Action("reseed", "New weights"),
            Slider("frequency", "Frequency i", 1, 10, whole=True),
            Slider("units", "Hidden units", 1, 20, whole=True),
            Slider("samples", "Samples", 3, 61, whole=True),
            self.player(),
        ]

    def player(self) -> Player:
        run = self._last_derived("run")
        return Player("step", "Step", run.steps if run else 0)

    def scene(self) -> Scene:
        run, p = self.run, np.linspace(-2, 2, self.samples)
        k = self.player().at(self.step)
        output = partial(_output, self._network.with_weights(run.rows[k].x))
        marks = [
            Graph(self._true, 1.2, "dashed", color="muted", label="true function"),
            Graph(output, color=0, label="network", name="fit"),
            Points(np.column_stack([p, self._true(p)]), size=3, label="samples"),
        ]
        limits = (-2.1, 2.1, *span(self._true(_BETWEEN), 0.35))
        fit = View(marks, limits, "", "input p", "output", shape=1.6, name="fit")
        errors = [np.nanmean((output(at) - self._true(at)) ** 2) for at in (p, _BETWEEN)]
        numbers = {
            f"mean square error {where}": number(round(float(error), 9), 2)
            for where, error in zip(("on the samples", "between them"), errors, strict=True)
        }
        sentence = (
            f"A network with {self._network.size} weights, fitted to "
            f"{counted(self.samples, 'sample')}. Each hidden unit can make one rise or one fall."
        )
        if self._network.size > self.samples:
            sentence += " With more weights than samples, it is free to do anything between them."
        return Scene([fit, convergence([run], "value", k, click="step")], sentence, numbers)


def _output(net: Network, p: Floats) -> Floats:
    return net.predict(p)[:, 0]
