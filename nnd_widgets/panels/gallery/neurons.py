"""A 1-2-1 network: its response as each weight moves, and one step of backpropagation."""

from functools import partial
from typing import Any, ClassVar

import numpy as np

from nnd_widgets.errors import InputError
from nnd_widgets.networks import Network
from nnd_widgets.networks.working import Backpropagation
from nnd_widgets.panels.controls import Action, Choice, Control, Entry, Player, Slider
from nnd_widgets.panels.panel import Panel
from nnd_widgets.panels.settings import Setting, or_none, read_pair, read_point, read_step, within
from nnd_widgets.scenes import Curve, Graph, Handle, Mark, Points, Scene, Text, View
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.solvers.options import Between
from nnd_widgets.writing import number, vector

_NAMES = ("w¹₁₁", "w¹₂₁", "b¹₁", "b¹₂", "w²₁₁", "w²₁₂", "b²")
_FUNCTIONS = ["logsig", "tansig", "purelin", "poslin"]
_INPUT, _HIDDEN, _OUTPUT = (0, 0), [(2, 1), (2, -1)], (4, 0)


def neurons(weights: Any = (10, 10, -10, 10, 1, 1, 0), **settings: Any) -> "Neurons":
    """A panel of a 1-2-1 network, with `activation` and `output` as in `Network`.

    The weights are in the order of `net.weights`. With a `sample` (p, t) to drag, it takes one step
    of backpropagation at `rate`, a stage at a time.

    >>> panel = neurons([0, 0, 0, 0, 1, 1, 0], sample=[1, 2], rate=0.1)
    >>> panel.working.sensitivities[1].tolist()
    [-2.0]
    """
    return Neurons(weights=weights, **settings)


def _read_weights(given: Any) -> list[float]:
    if len(weights := read_point(given)) != len(_NAMES):
        raise InputError(f"A 1-2-1 network has seven weights: {', '.join(_NAMES)}.")
    return weights


class Neurons(Panel):
    """The panel that `neurons` makes."""

    call = "nnd.panels.neurons"
    _defaults: ClassVar = {"activation": "logsig", "output": "purelin", "rate": 0.1, "step": 0}

    weights = Setting(_read_weights)
    activation = Setting(str)
    output = Setting(str)
    sample = Setting(or_none(read_pair))
    rate = Setting(within("rate", Between(0)))
    step = Setting(read_step)

    @property
    def network(self) -> Network:
        """The network, with the weights on show."""
        return Network([1, 2, 1], self.activation, self.output).with_weights(self.weights)

    @property
    def working(self) -> Backpropagation:
        """The step on the sample, as `Network.working` gives it."""
        p, t = self.sample
        return self.network.working(p, t, rate=self.rate)

    @property
    def named(self) -> dict[str, float]:
        """The weights by their names."""
        return dict(zip(_NAMES, self.weights, strict=True))

    @named.setter
    def named(self, weights: dict[str, float]) -> None:
        self.weights = list(weights.values())

    def take_step(self) -> None:
        """Keep the new weights, and begin the next step."""
        self.update(weights=self.working.weights.astype(float).round(6), step=0)

    def _is_default(self, name: str, value: Any) -> bool:
        return super()._is_default(name, value) and not (name == "step" and value is None)

    def controls(self) -> list[Control]:
        layers = [Choice("activation", "f¹", _FUNCTIONS), Choice("output", "f²", _FUNCTIONS)]
        if self.sample:
            boxes = [Entry("sample", "(p, t)"), Entry("rate", "Rate α", size="short")]
            stages = Player("step", "Stage", 5)
            return [*layers, *boxes, Action("take_step", "Keep the new weights"), stages]
        ends = [15 if "¹" in name else 3 for name in _NAMES]
        sliders = zip(_NAMES, ends, strict=True)
        return [
            *layers,
            *(Slider(f"named.{n}", n, -end, end, group="weights") for n, end in sliders),
        ]

    def scene(self) -> Scene:
        net = self.network
        marks: list[Mark] = [Graph(partial(_response, net), color=0, label="response", name="now")]
        sentence = "Each hidden unit adds one step to the response. Its bias moves that step."
        labels, numbers = ["p", "a¹₁", "a¹₂", "a²"], dict[str, str]()
        if self.sample:
            stage = 5 if self.step is None else min(self.step, 5)
            sentence, labels, numbers = self._stages(stage)
            if stage == 5:
                after = partial(_response, net.with_weights(self.working.weights.astype(float)))
                marks.append(Graph(after, color=1, label="after the step", name="after"))
            marks.append(Handle("sample", self.sample, "sample", label="sample (p, t)"))
        response = View(marks, (-2.2, 2.2, -1.2, 3.2), "", "input p", "output a²", shape=1.3)
        return Scene([self._diagram(labels), response], sentence, numbers)

    def _stages(self, stage: int) -> tuple[str, list[str], dict[str, str]]:
        """What this stage does, the text at each unit, and the numbers so far."""
        step, (p, t) = self.working, self.sample
        n1, n2, a1, a2, e, s1, s2, new = (
            np.array(u, dtype=float)
            for u in (
                *step.net_inputs,
                *step.outputs,
                step.error,
                *step.sensitivities,
                step.weights,
            )
        )
        learnt = {"new W¹": new[:2], "new b¹": new[2:4], "new W²": new[4:6], "new b²": new[6]}
        stages = [
            ("The input goes in: a⁰ = p.", {"p": p, "t": t}),
            ("Forward to layer 1: n¹ = W¹p + b¹, and a¹ = f¹(n¹).", {"n¹": n1, "a¹": a1}),
            ("On to the output: a² = f²(W²a¹ + b²), and e = t − a².", {"n²": n2, "a²": a2, "e": e}),
            ("The sensitivity of the output: s² = −2 f²′(n²) e.", {"s²": s2}),
            ("Back to layer 1: s¹ = f¹′(n¹) (W²)ᵀ s², entry by entry.", {"s¹": s1}),
            ("Each layer learns: W ← W − α s (its input)ᵀ, and b ← b − α s.", learnt),
        ]
        numbers = {
            name: vector(value, 3) if np.size(value) > 1 else number(np.ravel(value)[0], 3)
            for _, found in stages[: stage + 1]
            for name, value in found.items()
        }
        labels = [f"p = {number(p, 3)}"]
        for name, a, s, first, back in [
            ("¹₁", a1[0], s1[0], 1, 4),
            ("¹₂", a1[1], s1[1], 1, 4),
            ("²", a2[0], s2[0], 2, 3),
        ]:
            text = f"a{name}" + f" = {number(a, 3)}" * (stage >= first)
            labels.append(text + f"\ns{name} = {number(s, 3)}" * (stage >= back))
        return stages[stage][0], labels, numbers

    def _diagram(self, labels: list[str]) -> View:
        texts = [f"{name} = {number(value, 3)}" for name, value in self.named.items()]
        links = [(_INPUT, unit) for unit in _HIDDEN] + [(unit, _OUTPUT) for unit in _HIDDEN]
        marks: list[Mark] = []
        for ends, text in zip(links, [*texts[:2], *texts[4:6]], strict=True):
            across, up = np.mean(ends, axis=0)
            marks.append(Curve(ends, 1.4, color="muted"))
            marks.append(Text([across + 0.5 * (across - 2), 1.6 * up], text, color="muted"))
        units = [_INPUT, *_HIDDEN, _OUTPUT]
        marks.append(Points(units, "circle", 9, color="contour"))
        for unit, label, bias in zip(units, labels, ["", *texts[2:4], texts[6]], strict=True):
            side = 1 if unit[1] > 0 else -1
            lines = list(filter(None, [bias, *label.split("\n")]))
            for row, line in enumerate(lines):
                color = {"b": "muted", "s": "purple"}.get(line[0], "ink")
                if unit == _OUTPUT:
                    marks.append(Text(unit, line, "start", (16, 8 - 16 * row), color=color))
                else:
                    marks.append(Text(unit, line, offset=(0, side * (20 + 16 * row)), color=color))
        return View(marks, (-0.6, 5.9, -2.2, 2.2), shape=1.3, axes=False, name="diagram")


def _response(net: Network, p: Floats) -> Floats:
    return net.predict(p)[:, 0]
