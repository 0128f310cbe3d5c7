"""An adaptive filter that learns to cancel noise, by LMS."""

from typing import Any, ClassVar

import numpy as np
import traitlets

from nnd_widgets.errors import InputError
from nnd_widgets.panels.controls import Control, Player, Slider
from nnd_widgets.panels.panel import Panel
from nnd_widgets.panels.parts.adaline import Adaline
from nnd_widgets.panels.parts.samples import as_data
from nnd_widgets.panels.settings import Setting, derived, read_pair, read_step, within
from nnd_widgets.panels.source import data_source
from nnd_widgets.scenes import Contours, Curve, Handle, Mark, Path, Points, Scene, View
from nnd_widgets.scenes.window import span
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.solvers.options import Between
from nnd_widgets.writing import number, vector

_MOST_SAMPLES = 2000
_MOST_TAPS = 20


def canceller(data: Any = "sinusoid", **settings: Any) -> "Canceller":
    """A panel of a filter that predicts the noise in a signal. Its error is the restored signal.

    `data` is a pair (the noise at its source, the noisy signal), or one of the made-up cases
    "sinusoid" and "eeg". The filter sees the last `taps` values of the noise. The `rate` is
    Hagan's, and `start` has the first two weights.

    >>> canceller(([1, 1, 1], [4, 4, 4]), taps=2, rate=0.25, start=[0, 0]).weights[1].tolist()
    [2.0, 0.0]
    """
    return Canceller(data=data, **settings)


def _signals(data: Any) -> tuple[Floats, Floats, Floats | None]:
    """The noise at its source, the noisy signal and, if it is known, the clean one."""
    if not isinstance(data, str):
        samples = as_data(data, _MOST_SAMPLES)
        if samples.X.shape[1] != 1 or samples.T.shape[1] != 1:
            raise InputError("Give two lists of numbers: the noise, and the noisy signal.")
        return samples.X[:, 0], samples.T[:, 0], None
    if data not in ("sinusoid", "eeg"):
        raise InputError('The data is "sinusoid", "eeg", or a pair (noise, noisy signal).')
    random, k = np.random.default_rng(1), np.arange(90 if data == "sinusoid" else 240)
    phase = 2 * np.pi * k / 3  # 60 Hz, sampled at 180 Hz
    if data == "sinusoid":
        clean, noise = random.uniform(-0.2, 0.2, len(k)), 1.2 * np.sin(phase + 0.5)
    else:
        hertz, shifts = random.uniform(2, 14, 12), random.uniform(0, 2 * np.pi, 12)
        clean = np.sin(2 * np.pi * np.outer(k / 180, hertz) + shifts).sum(axis=1) / 6
        noise = 1.2 * np.sin(phase + 0.5)
    return noise, clean + 0.9 * np.sin(phase + 2), clean


class Canceller(Panel):
    """The panel that `canceller` makes."""

    call = "nnd.panels.canceller"
    _defaults: ClassVar = {"taps": 2, "rate": 0.1, "start": [0, -2], "step": None}

    data = Setting()
    taps = Setting(within("taps", Between(2, _MOST_TAPS, "[]", whole=True)))
    rate = Setting(within("rate", Between(0, ends="()")))
    start = Setting(read_pair)
    step = Setting(read_step)

    @traitlets.validate("data")
    def _read_data(self, proposal: Any) -> Any:
        self._signals = _signals(proposal.value)
        return proposal.value

    @derived("_signals", "taps")
    def _neuron(self) -> Adaline:
        noise, noisy, _ = self._signals
        padded = np.append(np.zeros(self.taps - 1), noise)
        return Adaline(np.lib.stride_tricks.sliding_window_view(padded, self.taps)[:, ::-1], noisy)

    @derived("_neuron", "rate", "start")
    def weights(self) -> Floats:
        """The weights at the start, and after each sample."""
        return self._neuron.follow(np.append(self.start, np.zeros(self.taps - 2)), self.rate)

    def arguments(self) -> dict[str, Any]:
        data = self.data if isinstance(self.data, str) else data_source(self.data)
        return super().arguments() | {"data": data}

    def controls(self) -> list[Control]:
        taps = Slider("taps", "Taps", 2, _MOST_TAPS, whole=True)
        return [taps, self._neuron.slider(), self.player()]

    def player(self) -> Player:
        return Player("step", "Sample", len(self._signals[0]))

    def scene(self) -> Scene:
        neuron, weights, k = self._neuron, self.weights, self.player().at(self.step)
        _, noisy, clean = self._signals
        restored = noisy - np.sum(neuron.inputs * weights[:-1], axis=1)

        def line(heights: Floats, *style: Any, **look: Any) -> Curve:
            return Curve(np.column_stack([np.arange(len(heights)), heights]), *style, **look)

        marks: list[Mark] = [line(noisy, 0.7, color="muted", opacity=0.5, label="noisy signal")]
        if clean is not None:
            marks.append(line(clean, 1.6, "dashed", color="ink", label="clean signal"))
        marks.append(
            line(restored[: max(k, 1)], 1.6, color=0, label="error e: the restored signal")
        )
        limits = (0, len(noisy), *span(noisy, 0.3))
        shape = 1.5 if self.taps == 2 else 2.6
        views = [View(marks, limits, "", "sample k", whole="x", shape=shape, name="signals")]
        views += [self._plane(k)] if self.taps == 2 else []
        numbers = {"mean square error": number(neuron.mean_square(weights[k]), 3)}
        numbers["least possible"] = number(max(neuron.mean_square(neuron.best), 0), 3)
        numbers |= {"weights": vector(weights[k], 3)} if self.taps <= 4 else {}
        sentence = "The filter learns to predict the noise, so its error becomes the clean signal."
        sentence += " These signals are made up." * isinstance(self.data, str)
        return Scene(views, sentence, numbers, neuron.warning(weights))

    def _plane(self, k: int) -> View:
        best = self._neuron.best
        marks: list[Mark] = [
            Contours(self._neuron.mean_square),
            Path(self.weights[: k + 1], 1.2, color=0, name="path"),
            Points(best, "star", 5, label="least mean square"),
            Handle("start", self.start, "first weights"),
        ]
        reach = 1.2 * max(2.0, *np.abs(best))
        return View(marks, (-reach, reach) * 2, "", "w₁", "w₂", equal=True, click="start")
