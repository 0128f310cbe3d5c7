"""A linear neuron that learns by LMS to tell two kinds of pattern apart."""

from typing import Any, ClassVar

import numpy as np

from nnd_widgets.errors import InputError
from nnd_widgets.panels.controls import Control, Player
from nnd_widgets.panels.panel import Panel, Point
from nnd_widgets.panels.parts.adaline import Adaline
from nnd_widgets.panels.parts.samples import as_data
from nnd_widgets.panels.settings import Setting, derived, read_step, within
from nnd_widgets.scenes import Curve, Handle, Mark, Points, Rule, Scene, Text, View
from nnd_widgets.scenes.window import span
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.solvers.options import Between
from nnd_widgets.writing import number, vector

_MOST_PATTERNS = 200
_MOST_HANDLES = 20
_UPDATES = 160
_POINTS = [[1, 1], [-1, 0], [2, 1.5], [-2, 1], [0.5, 2], [0, -1.5], [2, -0.5], [-1.5, -1]]


def patterns(data: Any = None, **settings: Any) -> "Patterns":
    """A panel of Hagan's LMS on patterns with two inputs each, which can be dragged.

    `data` is a pair (patterns, targets). The neuron's boundary is where its output is half way
    between the lowest and the highest target. The other keywords are `rate` and `step`.

    >>> patterns(([[1, 0], [-1, 0]], [1, -1]), rate=0.1).weights[1].tolist()
    [0.2, 0.0, 0.2]
    """
    return Patterns(data=(_POINTS, [1, -1] * 4) if data is None else data, **settings)


def _read_patterns(given: Any) -> list[Any]:
    data = as_data(given, _MOST_PATTERNS)
    if data.X.shape[1] != 2 or data.T.shape[1] > 2:
        raise InputError("Each pattern needs two inputs, and one number or one of two classes.")
    return [data.X.tolist(), data.T[:, 0].tolist()]


class Patterns(Panel):
    """The panel that `patterns` makes."""

    call = "nnd.panels.patterns"
    _defaults: ClassVar = {"rate": 0.01, "step": None}

    data = Setting(_read_patterns)
    rate = Setting(within("rate", Between(0, ends="()")))
    step = Setting(read_step)

    @derived("data")
    def _neuron(self) -> Adaline:
        P, t = self.data
        return Adaline(np.column_stack([P, np.ones(len(t))]), np.array(t))

    @derived("data", "rate")
    def weights(self) -> Floats:
        """w₁, w₂ and the bias: at the start, and after each pattern that is shown."""
        return self._neuron.follow(np.zeros(3), self.rate, -(-_UPDATES // len(self.data[1])))

    def dragged(self, setting: str, point: Point) -> None:
        if setting == "step":
            super().dragged(setting, point)
            return
        P, t = self.data
        self.data = [[*point] if f"pattern {i}" == setting else p for i, p in enumerate(P)], t

    def controls(self) -> list[Control]:
        return [self._neuron.slider(), self.player()]

    def player(self) -> Player:
        return Player("step", "Update", len(self.weights) - 1)

    def scene(self) -> Scene:
        neuron, k = self._neuron, self.player().at(self.step)
        P, t, x = neuron.inputs[:, :2], neuron.targets, self.weights[k]
        middle = (t.min() + t.max()) / 2
        marks: list[Mark] = []
        for series, kind in enumerate([t > middle, t <= middle]):
            marks.append(Points(P[kind], size=4, color=series))
        marks += _boundary(neuron.best, middle, label="least squares")
        marks += _boundary(x, middle, dash="solid", width=2.2, color="ink", label="boundary")
        for i, p in enumerate(P[: _MOST_HANDLES * (len(P) <= _MOST_HANDLES)]):
            marks.append(Handle(f"pattern {i}", p, f"pattern {i + 1}", color=int(t[i] <= middle)))
            marks.append(Text(p, number(t[i], 2), "start", (13, 0), color=int(t[i] <= middle)))
        limits = (*span(P[:, 0], 0.25), *span(P[:, 1], 0.25))
        errors = neuron.mean_square(self.weights)
        curve = np.column_stack([np.arange(len(errors)), errors])
        progress = [Rule(y=float(neuron.mean_square(neuron.best))), Curve(curve, color="ink")]
        axes = (0, len(errors) - 1, 0, 1.1 * errors[0] or 1), "", "update", "mean square error"
        views = [
            View(marks, limits, "", "p₁", "p₂", shape=1.1, equal=True, name="plane"),
            View([*progress, Points(curve[k], size=4.5)], *axes, whole="x", click="step"),
        ]
        wrong = int(np.sum((neuron.inputs @ x > middle) != (t > middle)))
        numbers = {"w": vector(x[:2], 3), "b": number(x[2], 3), "on the wrong side": str(wrong)}
        sentence = "LMS moves the boundary towards that of least squares. Drag any pattern."
        return Scene(views, sentence, numbers, neuron.warning(self.weights))


def _boundary(x: Floats, level: float, **look: Any) -> list[Mark]:
    """The line on which the output is `level`, if there is one."""
    w, b = x[:2], x[2]
    if w @ w < 1e-24:
        return []
    nearest = w * (level - b) / (w @ w)
    return [Rule(nearest[0], nearest[1], [-w[1], w[0]], **look)]
