"""The plane of rate and momentum, and what each point of it does."""

from functools import lru_cache
from typing import Any, ClassVar

import numpy as np

from nnd_widgets.panels import running
from nnd_widgets.panels.controls import Action, Choice, Control, Slider
from nnd_widgets.panels.panel import Point
from nnd_widgets.panels.rate_panel import RatePanel
from nnd_widgets.panels.settings import (
    Setting,
    one_of,
    or_none,
    tidy,
    within,
)
from nnd_widgets.scenes import Curve, Handle, Mark, Points, Region, Scene, Text, View
from nnd_widgets.scenes.decay import pace
from nnd_widgets.scenes.runs import convergence, path_of
from nnd_widgets.scenes.spectra import Spectrum, ringing_rates, stable_rate
from nnd_widgets.solvers import Run, minimize
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.solvers.options import Between
from nnd_widgets.writing import number

# Of the map, in units of 1/λmax. Beyond 4, a rate is stable only in Hagan's form.
_WIDTHS = {"bishop": 4.4, "hagan": 16}
_LETTERS = {"bishop": "μ", "hagan": "γ"}
_MOST_MOMENTUM = 0.995
_VERDICTS = {
    "smooth": "The path creeps in without overshooting.",
    "oscillating": "The path overshoots, and settles.",
    "diverging": "The path never settles.",
}


def momentum(function: Any = None, start: Any = None, **settings: Any) -> "Momentum":
    """A panel of the plane of `rate` and `momentum`, with its regions, its best pair and the path.

    A rate or momentum of None is that of the best pair, the rate being cut down if the start is too
    steep for it. With convention="hagan", the gradient is weighted by 1 - momentum.
    The other keywords are `steps`, `step`, `window`, `plane`, `controls` and `zoom`.

    >>> panel = momentum("x1^2 + 25x2^2", [0.5, 0.5], rate=0.05, momentum=0.2)
    >>> panel.region
    'diverging'
    >>> panel.momentum = 0.3
    >>> panel.region
    'oscillating'
    """
    if function is None:
        function, start = "valley", (-0.9, 0.3) if start is None else start
        settings = {"rate": 0.03, "momentum": 0.6} | settings
    return Momentum(function, start, **settings)


def _weight(convention: str, momentum: Any) -> Any:
    """What a step multiplies the gradient by, besides the rate."""
    return 1 - momentum if convention == "hagan" else 1


def _between(left: Any, right: Any, shares: Floats) -> Floats:
    """The outline of the region between two curves, each giving a rate for each momentum."""
    sides = [np.column_stack(np.broadcast_arrays(side, shares)) for side in (left, right)]
    return np.vstack([sides[0], sides[1][::-1]])


@lru_cache(maxsize=8)
def _regions(spectrum: Spectrum, convention: str) -> list[Mark]:
    """The map. It is the same object from one move to the next, so it is sent only once."""
    largest, shares = spectrum.largest, np.linspace(0, 0.9999, 61) ** 2
    letter = _LETTERS[convention]

    def drawn(points: Any) -> Floats:
        rates, up = np.transpose(points)
        return np.transpose([rates / _weight(convention, up), up])

    calm, limit = ringing_rates(largest, shares)[0], stable_rate(largest, shares)
    marks: list[Mark] = []
    for name, color, left, right, (across, up) in [
        ("smooth", "good", 0, calm, (0.08, 0.04)),
        ("oscillating", "gold", calm, limit, (0.5, 0.26)),
        ("diverging", "bad", limit, 100 * limit, (2.9, 0.12)),
    ]:
        marks.append(Region(drawn(_between(left, right, shares)), 0.7, color=color, name=name))
        is_crowded = convention == "hagan" and name == "smooth"  # it is a sliver on that map
        marks += [Text(drawn([across / largest, up]), name, "start")] * (not is_crowded)
    best = spectrum.best_pair()
    above = np.linspace(0.9999, best[1] ** 0.5, 41) ** 2
    wedge = ringing_rates(spectrum.values[0], above)[0], ringing_rates(largest, above)[1]
    edge, best = drawn(_between(*wedge, above)), tuple(drawn(best))
    marks.append(
        Curve(edge, 1.3, "dotted", label=f"above this, the factor is √{letter}", name="wedge")
    )
    tip = f"the best pair\nα = {number(best[0])}\n{letter} = {number(best[1])}"
    marks.append(
        Points(best, "star", 5.5, tips=[tip], color="blue", label="best pair", name="best")
    )
    return marks


class Momentum(RatePanel):
    """The panel that `momentum` makes."""

    call = "nnd.panels.momentum"
    _defaults: ClassVar = {"steps": 60, "convention": "bishop"}

    momentum = Setting(or_none(within("momentum", Between(0, 1))))
    convention = Setting(one_of("convention", _LETTERS))

    @property
    def pair(self) -> tuple[float, float]:
        """The rate and the momentum in use."""
        rate, share = self.hollow.spectrum.best_pair()
        share = share if self.momentum is None else self.momentum
        rate = self.rate_in_use(rate, self.function, self.start)
        return self.rate or rate / _weight(self.convention, share), share

    @property
    def _plain_pair(self) -> tuple[float, float]:
        """The same pair in Bishop's form, in which the theory is written."""
        rate, share = self.pair
        return rate * _weight(self.convention, share), share

    @property
    def run(self) -> Run:
        """The run with momentum."""
        rate, share = self.pair
        options: dict[str, Any] = {"rate": rate, "momentum": share, "steps": self.steps}
        return minimize(
            self.function, self.start, "momentum", convention=self.convention, **options
        )

    @property
    def region(self) -> str | None:
        """Where the pair lies: "smooth", "oscillating" or "diverging". None without a minimum."""
        if self.caveat():
            return None
        (rate, share), largest = self._plain_pair, self.hollow.spectrum.largest
        if rate >= stable_rate(largest, share):
            return "diverging"
        return "smooth" if rate <= ringing_rates(largest, share)[0] * (1 + 1e-9) else "oscillating"

    def choose_best(self) -> None:
        """Go to the best pair. On a quadratic, stay on it if the function changes."""
        rate, share = self.hollow.spectrum.best_pair()
        rate = tidy(rate / _weight(self.convention, share), 6)
        self.update(rate=None if self.function.is_quadratic else rate, momentum=None)

    def dragged(self, setting: str, point: Point) -> None:
        if setting != "pair":
            super().dragged(setting, point)
            return
        rate = max(point[0], self._most_rate / 250)
        self.update(rate=rate, momentum=min(max(point[1], 0), _MOST_MOMENTUM))

    @property
    def _most_rate(self) -> float:
        return tidy(_WIDTHS[self.convention] / self.hollow.spectrum.largest, 2)

    def controls(self) -> list[Control]:
        share, high = self.pair[1], self._most_rate
        limit = stable_rate(self.hollow.spectrum.largest, share) / _weight(self.convention, share)
        return [
            *super().controls(),
            Choice("convention", "Form", {"Bishop's": "bishop", "Hagan's": "hagan"}),
            Action("choose_best", "Best pair"),
            self.rate_slider(high / 220, high, float(limit)),
            Slider(
                "momentum", f"Momentum {_LETTERS[self.convention]}", 0, _MOST_MOMENTUM, blank="best"
            ),
            self.player(),
        ]

    def scene(self) -> Scene:
        spectrum, run = self.hollow.spectrum, self.run
        rate, is_best = spectrum.best_rate(), self.automatic == "best"
        if not is_best:
            rate = self.pair[0]
        plain = minimize(self.function, self.start, "steepest_descent", rate=rate, steps=self.steps)
        label = f"no momentum, at {'its best' if is_best else 'the same'} rate"
        look = {"color": 1, "label": label, "name": "plain path", "width": 1.1, "opacity": 0.55}
        marks = [path_of(plain, self.landscape, self.step, **look)]
        views = [
            self._map(),
            self.plane_view([*marks, *self.path_marks(run, label="momentum"), self.start_handle()]),
            convergence([run, plain], step=self.step, shape=5),
        ]
        warning = "\n".join(filter(None, [self.caveat(), running.trouble(run)]))
        return Scene(views, self._sentence(), self._numbers(), warning)

    def _map(self) -> View:
        marks = [] if self.caveat() else _regions(self.hollow.spectrum, self.convention)
        handle = Handle("pair", self.pair, "rate and momentum", color=0)
        high = max(self._most_rate, 1.05 * self.pair[0])
        return View(
            [*marks, handle],
            (0, high, 0, 1),
            xlabel="rate α",
            ylabel=f"momentum {_LETTERS[self.convention]}",
            name="map",
            click="pair",
        )

    def _numbers(self) -> dict[str, str]:
        (rate, share), spectrum = self._plain_pair, self.hollow.spectrum
        numbers = {"α": number(self.pair[0]), _LETTERS[self.convention]: number(share)}
        if self.convention == "bishop":
            numbers["α/(1 − μ)"] = number(rate / (1 - share))
        if not self.caveat():
            numbers["factor"] = number(spectrum.factor(rate, share), 3)
            numbers["best factor"] = number(spectrum.best_pair()[1] ** 0.5, 3)
            numbers["κ"] = number(spectrum.condition, 3)
        return numbers

    def _sentence(self) -> str:
        if self.region is None:
            return "The path with momentum and without. The map needs a strong minimum."
        factor = self.hollow.spectrum.factor(*self._plain_pair)
        return f"{_VERDICTS[self.region]} {pace(factor)}{self.local_note()}"
