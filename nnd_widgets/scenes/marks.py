"""The things that a view can hold.

A renderer draws only the simple marks: Curve, Region, Points, Text, Image, Tiles and Handle.
Each of the others turns into some of those, once the window is known.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nnd_widgets.errors import unknown
from nnd_widgets.scenes.style import ANCHORS
from nnd_widgets.scenes.window import Limits, Window, as_points, crossings
from nnd_widgets.solvers.arithmetic import Floats

Tips = Sequence[str] | Callable[[int], str] | None

_MOST_DOTS = 150
_MOST_EXITS = 4


@dataclass(frozen=True, eq=False, kw_only=True)
class Mark:
    """What all marks share.

    `color` is a series number, a name from the palette, or "#rrggbb". A series has its own dash
    and marker too. A mark with a `label` is in the legend. `name` is for finding it in a test.

    >>> Curve([[0, 0], [1, 1]], color=1, label="Newton").label
    'Newton'
    """

    color: int | str = "ink"
    label: str = ""
    opacity: float = 1.0
    name: str = ""

    def parts(self, window: Window) -> list["Mark"]:
        """The simple marks that draw this one."""
        return [self]

    def extent(self) -> Floats:
        """The points that a fitted window must hold."""
        return as_points(getattr(self, "points", []))

    def _look(self, **changes: Any) -> dict[str, Any]:
        """This mark's shared fields, for one of its parts."""
        look = {"color": self.color, "label": self.label, "opacity": self.opacity}
        return {**look, "name": self.name, **changes}


@dataclass(frozen=True, eq=False)
class Curve(Mark):
    """A line through points. A row of NaN breaks it. `tips` is the hover text of each point.

    >>> Curve([[0, 0], [1, 1], [2, 4]], dash="dotted").extent().shape
    (3, 2)
    """

    points: ArrayLike
    width: float = 2.0
    dash: str | None = None
    tips: Tips = None


@dataclass(frozen=True, eq=False)
class Region(Mark):
    """A filled polygon. Rows of NaN separate its rings; `outline` is its edge's opacity.

    >>> Region([[0, 0], [1, 0], [0, 1]], color="good").opacity
    0.18
    """

    points: ArrayLike
    outline: float = 0.0
    opacity: float = field(default=0.18, kw_only=True)


@dataclass(frozen=True, eq=False)
class Points(Mark):
    """Markers of one shape, with `size` their radius in pixels and `angles` in degrees.

    >>> Points([[0, 0]], shape="star", tips=["the minimum"]).size
    4.0
    """

    points: ArrayLike
    shape: str | None = None
    size: float = 4.0
    hollow: bool = False
    tips: Tips = None
    angles: ArrayLike | None = None


@dataclass(frozen=True, eq=False)
class Text(Mark):
    """Plain text, moved from its point by `offset` pixels to the right and upwards.

    >>> Text([1, 2], "x₀", anchor="start", offset=(6, 6)).text
    'x₀'
    """

    at: ArrayLike
    text: str
    anchor: str = "middle"
    offset: tuple[float, float] = (0, 0)

    def __post_init__(self) -> None:
        if self.anchor not in ANCHORS:
            raise unknown("anchor", self.anchor, ANCHORS)


@dataclass(frozen=True, eq=False)
class Image(Mark):
    """Rows of RGB or RGBA pixels from 0 to 1, the first row at the bottom of `limits`.

    >>> Image(np.zeros((8, 8, 3)), (0, 1, 0, 2)).extent().tolist()
    [[0.0, 0.0], [1.0, 2.0]]
    """

    pixels: ArrayLike
    limits: Limits
    smooth: bool = False

    def extent(self) -> Floats:
        return as_points(np.reshape(self.limits, (2, 2)).T)


@dataclass(frozen=True, eq=False)
class Tiles(Mark):
    """Polygons of shape (count, corners, 2), painted in order, each in its own RGB from 0 to 1.

    >>> Tiles([[[0, 0], [1, 0], [0, 1]]], [[0.2, 0.4, 0.8]]).extent().shape
    (3, 2)
    """

    points: ArrayLike
    colors: ArrayLike


@dataclass(frozen=True, eq=False)
class Handle(Mark):
    """A point to drag. It sets the panel's `setting`; a screen reader calls it `title`.

    `moves` is "x", "y" or "xy".

    >>> Handle("start", [0, -2], "start point").moves
    'xy'
    """

    setting: str
    at: ArrayLike
    title: str
    moves: str = "xy"
    size: float = 8.0

    def extent(self) -> Floats:
        return as_points(self.at)


@dataclass(frozen=True, eq=False)
class Path(Mark):
    """A method's iterates: a line with a dot on each, and an arrowhead where it leaves the view.

    >>> line, dots, exits = Path([[0, 0], [3, 0]]).parts(Window((-1, 1, -1, 1)))
    >>> exits.points.tolist()
    [[1.0, 0.0]]
    """

    points: ArrayLike
    width: float = 1.8
    dash: str | None = None
    tips: Tips = None
    color: int | str = field(default=0, kw_only=True)

    def parts(self, window: Window) -> list[Mark]:
        points = as_points(self.points)
        inside = window.contains(points)
        # A path that keeps shooting across the view would paint it solid, so it fades.
        departures = np.flatnonzero(inside[:-1] & ~inside[1:])
        flight = np.flatnonzero(~inside)
        bold = len(points)  # how many points are drawn at full strength
        if len(flight) > _MOST_EXITS and len(departures) > 0 and not inside[-1]:
            bold = max(flight[_MOST_EXITS - 1], departures[-1] + 1) + 1
        parts: list[Mark] = [
            Curve(points[:bold], self.width, self.dash, **self._look()),
            Points(points[:_MOST_DOTS], size=2.8, **self._look(name="")),
        ]
        if bold < len(points):
            faint = self._look(label="", name="", opacity=0.3 * self.opacity)
            parts.append(Curve(points[bold - 1 :], self.width / 2, self.dash, **faint))
        if len(flight) > 0:
            parts.append(self._exits(window, window.to_unit(points)))
        return parts

    def _exits(self, window: Window, unit: Floats) -> Points:
        enters, leaves, goes_on = crossings(unit)
        places, steps = leaves[goes_on], (leaves - enters)[goes_on]
        if len(enters) == 0:  # Nothing is in view: point to where the path begins.
            places = np.clip(unit[:1], 0, 1)
            steps = unit[:1] - places
        return Points(
            window.from_unit(places[:_MOST_EXITS]),
            shape="arrow",
            size=6.5,
            angles=window.angles(steps[:_MOST_EXITS]),
            **self._look(label="", name="exit"),
        )


@dataclass(frozen=True, eq=False)
class Arrow(Mark):
    """An arrow, with `text` beyond its head.

    >>> shaft, head = Arrow([0, 0], [1, 1]).parts(Window((0, 2, 0, 2)))
    >>> head.angles.tolist()
    [45.0]
    """

    tail: ArrayLike
    head: ArrayLike
    text: str = ""
    width: float = 1.8
    dash: str = "solid"

    def extent(self) -> Floats:
        return np.vstack([as_points(self.tail), as_points(self.head)])

    def parts(self, window: Window) -> list[Mark]:
        step = np.diff(window.to_unit(self.extent()), axis=0)
        angles = window.angles(step)
        plain = self._look(label="", name="")
        parts: list[Mark] = [Curve(self.extent(), self.width, self.dash, **self._look())]
        if not np.abs(step).max() > 0:
            return parts
        parts.append(
            Points(self.head, "arrow", 2.5 + self.width, angles=angles, **self._look(name=""))
        )
        if self.text:
            turn = np.radians(angles[0])
            offset = float((12 + 3.6 * len(self.text)) * np.cos(turn)), float(17 * np.sin(turn))
            parts.append(Text(self.head, self.text, offset=offset, **plain))
        return parts


@dataclass(frozen=True, eq=False)
class Ellipse(Mark):
    """The points centre + axes·u for all unit vectors u: the columns of `axes` are its radii.

    >>> Ellipse([0, 0], [[2, 0], [0, 1]]).extent().max(axis=0).tolist()
    [2.0, 1.0]
    """

    centre: ArrayLike
    axes: ArrayLike
    width: float = 2.0
    dash: str | None = None
    fill: float = 0.0

    def extent(self) -> Floats:
        turns = np.linspace(0, 2 * np.pi, 97)
        circle = np.column_stack([np.cos(turns), np.sin(turns)])
        return as_points(self.centre) + circle @ as_points(self.axes).T

    def parts(self, window: Window) -> list[Mark]:
        edge = Curve(self.extent(), self.width, self.dash, **self._look())
        if not self.fill:
            return [edge]
        return [Region(self.extent(), color=self.color, opacity=self.fill), edge]


@dataclass(frozen=True, eq=False)
class Rule(Mark):
    """An endless straight line: upright at `x`, level at `y`, or through (x, y) in a `direction`.

    >>> Rule(y=1).parts(Window((0, 4, 0, 2)))[0].points.tolist()
    [[0.0, 1.0], [4.0, 1.0]]
    """

    x: float | None = None
    y: float | None = None
    direction: ArrayLike | None = None
    width: float = 1.2
    dash: str = "dashed"
    color: int | str = field(default="muted", kw_only=True)

    def parts(self, window: Window) -> list[Mark]:
        left, right, bottom, top = window.limits
        if self.direction is not None:
            point, step = as_points([self.x or 0, self.y or 0]), as_points(self.direction)
            reach = np.abs(window.corners() - point).sum() / (np.abs(step).max() or 1)
            ends = np.vstack([point - reach * step, point + reach * step])
        elif self.x is not None:
            ends = as_points([self.x, bottom, self.x, top])
        else:
            ends = as_points([left, self.y or 0, right, self.y or 0])
        return [Curve(ends, self.width, self.dash, **self._look())]
