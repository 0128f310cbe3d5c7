"""A function along one line: which rates are good enough, and where a search has looked."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from nnd_widgets.scenes.marks import Curve, Mark, Points, Region, Rule, Text
from nnd_widgets.scenes.sampled import Graph
from nnd_widgets.scenes.window import Limits
from nnd_widgets.solvers import Line
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.solvers.searches.conditions import falls_enough, steepness
from nnd_widgets.solvers.searches.line import Probe
from nnd_widgets.writing import number

Spans = list[tuple[float, float]]

_SAMPLES = 160
_HALVINGS = 14
_MOST_NUMBERED = 12


@dataclass(frozen=True)
class Conditions:
    """Armijo's condition on the fall, and Wolfe's on the slope, in its plain or its strong form."""

    c1: float
    c2: float
    strong: bool

    def falls(self, line: Line, rate: float) -> bool:
        """Whether F has fallen enough."""
        return bool(falls_enough(line, rate, self.c1))

    def flattens(self, line: Line, rate: float) -> bool:
        """Whether the slope has eased enough."""
        share = steepness(line, rate)
        return bool((abs(share) if self.strong else share) <= self.c2 and np.isfinite(line(rate)))

    def spans(self, line: Line, most: float) -> dict[str, Spans]:
        """The stretches of rates, up to `most`, that meet each condition and both."""
        falls = _where(lambda rate: self.falls(line, rate), most)
        flattens = _where(lambda rate: self.flattens(line, rate), most)
        overlaps = [(max(a, c), min(b, d)) for a, b in falls for c, d in flattens]
        return {"Armijo": falls, "slope": flattens, "Wolfe": [(a, b) for a, b in overlaps if a < b]}


def _where(holds: Callable[[float], bool], most: float) -> Spans:
    """The stretches of rates up to `most` on which a condition holds, with their edges bisected."""
    # The samples crowd towards 0, where the good rates lie when the trial is far too long.
    rates = (most * np.linspace(0, 1, _SAMPLES) ** 2).tolist()
    edges, inside = [], False
    for before, rate in zip([0.0, *rates], rates, strict=False):
        if holds(rate) != inside:
            for _ in range(_HALVINGS):
                middle = (before + rate) / 2
                before, rate = (middle, rate) if holds(middle) == inside else (before, middle)
            edges.append(rate)
            inside = not inside
    return list(zip(edges[::2], [*edges[1::2], most], strict=False))


def _boxes(spans: Spans, low: float, high: float) -> Floats:
    corners = [[(a, low), (b, low), (b, high), (a, high), (np.nan, np.nan)] for a, b in spans]
    return np.reshape(corners, (-1, 2))


def span_marks(spans: dict[str, Spans], limits: Limits) -> list[Mark]:
    """A bar for each condition along the foot of the view, and shading where both hold."""
    left, right, bottom, top = limits
    row = (top - bottom) / 15
    both = _boxes(spans["Wolfe"], bottom, top)
    marks: list[Mark] = [Region(both, color="good", label="both: the Wolfe region", name="Wolfe")]
    for place, (name, color) in enumerate([("slope", "pink"), ("Armijo", "gold")]):
        low = bottom + (place + 0.1) * row
        boxes = _boxes(spans[name], low, low + 0.85 * row)
        marks.append(Region(boxes, 0.8, color=color, opacity=0.3, name=name))
        if spans[name]:
            begins, _ = max(spans[name], key=lambda ends: min(ends[1], right) - max(ends[0], left))
            marks.append(Text([max(begins, left), low + 0.42 * row], name, "start", (4, 0)))
    return marks


def armijo_line(line: Line, c1: float) -> Mark:
    """The line that F must come below."""
    direction = [1, c1 * line.slope(0)]
    return Rule(0, line(0), direction, 1.6, color="gold", label="Armijo's line", name="ceiling")


def probe_tip(count: int, probe: Probe) -> str:
    """What a probe found out."""
    found = {"α": probe.rate, "F": probe.value, "slope": probe.slope}
    lines = [f"{name} = {number(value, 6)}" for name, value in found.items() if value is not None]
    return "\n".join([f"probe {count}", *lines])


def probe_marks(line: Line, probes: Sequence[Probe], limits: Limits) -> list[Mark]:
    """The probes, numbered, with the bracket and the curve that the last one was chosen by."""
    if not probes:
        return []
    left, right, bottom, top = limits
    last, marks = probes[-1], list[Mark]()
    if last.bracket:
        height, drop = top - 0.05 * (top - bottom), 0.03 * (top - bottom)
        low, high = last.bracket
        corners = [[low, height - drop], [low, height], [high, height], [high, height - drop]]
        marks.append(Curve(corners, dash="dotted", color="ink", label="bracket", name="bracket"))
        marks += [Rule(x=end, dash="dotted") for end in last.bracket]
    if last.fit:
        shape = "cubic" if last.fit.c3 else "parabola"
        marks.append(
            Graph(last.fit.__call__, 1.6, "dashdot", color=1, label=f"fitted {shape}", name="fit")
        )
    points = np.array([[probe.rate, line(probe.rate)] for probe in probes], dtype=float)
    tips = [probe_tip(count, probe) for count, probe in enumerate(probes, start=1)]
    marks.append(Points(points, size=3.2, tips=tips, color="ink", label="probes", name="probes"))
    marks.append(Points(points[-1], "diamond", 4.5, color=1, label="newest probe"))
    taken: list[float] = []
    for count, point in enumerate(points[:_MOST_NUMBERED], start=1):
        if all(abs(point[0] - other) > 0.03 * (right - left) for other in taken):
            taken.append(point[0])
            if np.isfinite(point[1]):
                beside_handle = count == 1
                offset = (-20, 0) if beside_handle else (0, 15)
                marks.append(Text(point, str(count), offset=offset))
    return marks
