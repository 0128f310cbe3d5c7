"""A picture as plain data: views side by side, and the words that go with them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from nnd_widgets.errors import InputError
from nnd_widgets.scenes import style
from nnd_widgets.scenes.marks import Curve, Handle, Mark, Points, Region
from nnd_widgets.scenes.sampled import Graph
from nnd_widgets.scenes.window import Window, read_limits, span
from nnd_widgets.solvers.arithmetic import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class View:
    """One pair of axes.

    `limits` is (left, right, bottom, top); any that is None is fitted to the marks. `log` and
    `whole` name the axes ("x", "y" or "xy") that are logarithmic, or ticked at whole numbers.
    `shape` is width over height, and `equal` widens the limits until circles are round. Views of
    one `name` pan and zoom together.

    In a live plot, a click on the background moves the handle whose setting is `click`. With
    `turns`, a drag on the background goes to the panel's `turned` and does not pan. With
    `follows`, the pointer's position goes to the panel's `pointed`.

    >>> View([], limits=(0, 1, 0, 1), equal=True, shape=2).window.limits
    (-0.5, 1.5, 0.0, 1.0)
    """

    marks: Sequence[Mark]
    limits: Sequence[float | None] | None = None
    title: str = ""
    xlabel: str = ""
    ylabel: str = ""
    log: str = ""
    whole: str = ""
    shape: float = 1.0
    equal: bool = False
    axes: bool = True
    name: str = ""
    click: str = ""
    turns: bool = False
    follows: bool = False

    @cached_property
    def window(self) -> Window:
        """What the view shows, once its limits are fitted and made equal."""
        given = [None] * 4 if self.limits is None else np.ravel(np.array(self.limits)).tolist()
        if None in given:
            given = self._fitted(given)
        left, right, bottom, top = np.array(given, dtype=float).tolist()
        if self.equal:
            extra_width = max(0, (top - bottom) * self.shape - (right - left)) / 2
            extra_height = max(0, (right - left) / self.shape - (top - bottom)) / 2
            left, right = left - extra_width, right + extra_width
            bottom, top = bottom - extra_height, top + extra_height
        limits = read_limits((left, right, bottom, top))
        if ("x" in self.log and left <= 0) or ("y" in self.log and bottom <= 0):
            raise InputError(f"A logarithmic axis must start above 0, but the window is {limits}.")
        return Window(limits, self.log, self.shape)

    def _fitted(self, given: list[float | None]) -> list[float | None]:
        points = np.vstack([np.empty((0, 2)), *(mark.extent() for mark in self.marks)])
        left, right = _fit(points[:, 0], given[0], given[1], "x" in self.log)
        heights = [points[:, 1]]
        for mark in self.marks:
            if isinstance(mark, Graph):
                heights.append(_body(mark.trace(Window((left, right, 1, 2), self.log))[:, 1]))
        return [left, right, *_fit(np.concatenate(heights), given[2], given[3], "y" in self.log)]


def _body(heights: Floats) -> Floats:
    """A graph's heights without the spike of a pole, which would flatten all the rest."""
    heights = heights[np.isfinite(heights)]
    if len(heights) == 0:
        return heights
    low, high = np.quantile(heights, [0.1, 0.9])
    return np.clip(heights, low - 2 * (high - low), high + 2 * (high - low))


def _fit(values: Floats, low: float | None, high: float | None, log: bool) -> tuple[float, float]:
    values = np.append(values, [end for end in (low, high) if end is not None])
    if log:
        least, most = (10.0**end for end in span(np.log10(np.maximum(values[values > 0], 1e-200))))
    else:
        least, most = span(values)
    return (least if low is None else low), (most if high is None else high)


@dataclass(frozen=True, eq=False)
class Scene:
    """Views in rows of `columns`, with a sentence that says what they show.

    `numbers` are named values to print beneath, and `warning` is what went wrong, if anything.

    >>> scene = Scene([View([Curve([[0, 0], [1, 1]], name="line")])], "A straight line.")
    >>> scene.find("line").points
    [[0, 0], [1, 1]]
    """

    views: Sequence[View]
    description: str
    numbers: dict[str, str] = field(default_factory=dict)
    warning: str = ""
    columns: int = 2

    def rows(self) -> list[Sequence[View]]:
        """The views, a row at a time."""
        starts = range(0, len(self.views), self.columns)
        return [self.views[start : start + self.columns] for start in starts]

    def find(self, name: str) -> Mark:
        """The first mark of this name."""
        for view in self.views:
            for mark in view.marks:
                if mark.name == name:
                    return mark
        raise KeyError(name)


def draw(scene: Scene, caption: Mapping[str, str] | None = None) -> "Figure":
    """The scene as a matplotlib figure, with one Axes for each view, under any named settings.

    >>> len(draw(Scene([View([Curve([[0, 0], [1, 1]])])], "A straight line.")).axes)
    1
    """
    from nnd_widgets.scenes import drawing  # A live panel has no need of matplotlib.

    return drawing.draw(scene, caption)


@dataclass
class Key:
    """An entry in the legend: a line, a marker, a patch, or several of them."""

    label: str
    color: str
    dash: tuple[float, ...] | None = None
    shape: str | None = None
    hollow: bool = False
    fill: float = 0.0
    width: float = 2.0
    opacity: float = 1.0


def legend(parts: Iterable[Mark]) -> list[Key]:
    """One key for each label among these simple marks."""
    keys: dict[str, Key] = {}
    for part in parts:
        if not part.label:
            continue
        key = keys.setdefault(part.label, Key(part.label, style.color_name(part.color)))
        if isinstance(part, Curve):
            key.dash = style.dash_lengths(part.dash, part.color)
            key.width, key.opacity = part.width, max(0.4, part.opacity)
        elif isinstance(part, Points):
            key.shape, key.hollow = style.shape_name(part.shape, part.color), part.hollow
        elif isinstance(part, Handle):
            key.shape, key.hollow = "circle", True
        else:
            key.fill = max(0.25, part.opacity) if isinstance(part, Region) else 1.0
    return list(keys.values())
