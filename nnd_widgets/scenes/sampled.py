"""Marks that sample a function over whatever window is in view, and so follow a pan or a zoom."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, cast

import contourpy
import numpy as np
from numpy.typing import ArrayLike, NDArray

from nnd_widgets.scenes.marks import Curve, Image, Mark, Region, Text
from nnd_widgets.scenes.window import FARTHEST, Window
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.writing import number

_GAP = np.full((1, 2), np.nan)


def sample(
    function: Callable[[Floats], ArrayLike], points: Floats, shape: tuple[int, ...]
) -> Floats:
    """A function's values, with NaN wherever it is not a finite real number."""
    with np.errstate(all="ignore"):
        values = np.broadcast_to(function(points), shape)
        if np.iscomplexobj(values):
            values = np.where(values.imag == 0, values.real, np.nan)
        values = values.astype(float)
    return np.where(np.isfinite(values), np.clip(values, -FARTHEST, FARTHEST), np.nan)


def _poles(values: Floats) -> NDArray[np.bool_]:
    """Samples beside a pole, along the first axis: there the values leap against their trend."""
    rises = np.diff(values, axis=0)
    earlier, before, leap, after, later = (rises[i : len(rises) - 4 + i] for i in range(5))
    against = (leap * before < 0) & (leap * after < 0) & (np.abs(leap) > np.abs(before + after))
    # A ridge or rounding noise can zigzag too, but does not steepen like 1/x from both sides.
    steepens = (before / 2 - earlier) * before > 0
    steepens &= (after / 2 - later) * after > 0
    steepens &= (earlier * before > 0) & (later * after > 0)
    poles = np.zeros(values.shape, dtype=bool)
    poles[2:-3] = against & steepens & (np.abs(leap) > 1e-9 * np.abs(values[2:-3]))
    return poles


def _levels(values: Floats, levels: int | Sequence[float]) -> Floats:
    """The levels given, or so many whose contours are evenly spaced, however steep the function."""
    if not isinstance(levels, int | np.integer):
        return np.unique(levels)
    shares = (np.arange(1, levels + 1) / (levels + 0.6)) ** 1.9
    return np.unique(np.quantile(values, shares))


def _joined(lines: list[Floats]) -> Floats:
    return np.vstack([piece for line in lines for piece in (line, _GAP)] or [_GAP])


def _rings(tracer: contourpy.ContourGenerator, low: float, high: float) -> Floats:
    polygons, offsets = cast(tuple[list[Floats], list[Any]], tracer.filled(low, high))
    rings = []
    for points, starts in zip(polygons, offsets, strict=True):
        rings += np.split(points, starts[1:-1])
    return _joined(rings)


@dataclass(frozen=True, eq=False)
class Contours(Mark):
    """Contours of a function from points (..., 2) to values (...), shaded deeper where it is low.

    `levels` is how many to choose, or the values themselves. They are traced again only when the
    function or the window changes, so pass the same function each time and not a new lambda.

    >>> circle, = Contours(lambda x: (x**2).sum(-1), [4], filled=False).parts(Window((-3, 3) * 2))
    >>> round(float(np.nanmax(circle.points)), 2)
    2.0
    """

    function: Callable[[Floats], ArrayLike]
    levels: int | Sequence[float] = 14
    filled: bool = True
    width: float = 1.0
    dash: str = "solid"
    samples: int = 121
    color: int | str = field(default="contour", kw_only=True)

    def parts(self, window: Window) -> list[Mark]:
        # The grid overhangs the window, which hides the edges of the shaded regions.
        across = np.linspace(-0.02, 1.02, self.samples)
        xs, ys = window.from_unit(np.column_stack([across, across])).T
        grid = np.stack(np.meshgrid(xs, ys), axis=-1)
        values = sample(self.function, grid, grid.shape[:2])
        undefined = np.isnan(values)
        middle = window.from_unit([0.5, 0.5])
        if undefined.all():
            return [Text(middle, "undefined throughout this window", color="muted")]

        parts: list[Mark] = []
        if undefined.any() and self.filled:
            holes = _rings(contourpy.contour_generator(xs, ys, undefined * 1.0), 0.5, 2)
            parts.append(Region(holes, color="muted", opacity=0.35, label="undefined"))
        known = values[~undefined]
        if np.ptp(known) <= 1e-14 * np.abs(known).max():
            note = Text(middle, f"constant at {number(known[0])} in this window", color="muted")
            return [*parts, note] if self.filled else []

        chosen = _levels(known, self.levels)
        hidden = undefined | _poles(values) | _poles(values.T).T
        tracer = contourpy.contour_generator(xs, ys, np.ma.array(values, mask=hidden))
        if self.filled:
            parts += self._shading(tracer, chosen, outlined=not hidden.any())
        if hidden.any() or not self.filled:
            lines = _joined([np.asarray(line) for level in chosen for line in tracer.lines(level)])
            opacity = self.opacity * (0.55 if self.filled else 1)
            parts.append(Curve(lines, self.width, self.dash, **self._look(opacity=opacity)))
        return parts

    def _shading(
        self, tracer: contourpy.ContourGenerator, levels: Floats, outlined: bool
    ) -> list[Mark]:
        """One faint wash below each level, so that the washes pile up where the function is low."""
        look = self._look(opacity=self.opacity * 0.36 / max(len(levels), 4))
        outline = 0.55 * self.opacity if outlined else 0
        return [Region(_rings(tracer, -np.inf, level), outline, **look) for level in levels]


@dataclass(frozen=True, eq=False)
class Graph(Mark):
    """The curve y = function(x), for a function of an array, broken at poles and gaps.

    >>> curve, = Graph(np.square).parts(Window((0, 3, 0, 9)))
    >>> curve.points[-1].tolist()
    [3.0, 9.0]
    """

    function: Callable[[Floats], ArrayLike]
    width: float = 2.0
    dash: str | None = None
    samples: int = 301
    color: int | str = field(default="contour", kw_only=True)

    def trace(self, window: Window) -> Floats:
        """The points of the curve across the window."""
        across = np.linspace(0, 1, self.samples)
        xs = window.from_unit(np.column_stack([across, across]))[:, 0]
        ys = sample(self.function, xs, xs.shape)
        return np.column_stack([xs, np.where(_poles(ys), np.nan, ys)])

    def parts(self, window: Window) -> list[Mark]:
        return [Curve(self.trace(window), self.width, self.dash, **self._look())]


def is_backdrop(mark: Mark) -> bool:
    """Whether a mark lies behind all others, wherever it stands in its view's list."""
    return isinstance(mark, Image) or (isinstance(mark, Contours) and mark.filled)
