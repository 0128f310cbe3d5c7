"""A function of two variables as a surface in three dimensions, drawn flat.

The surface stands in a box: the window is its floor, the unit square, and heights run from 0 to 1.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nnd_widgets.scenes.marks import Curve, Handle, Mark, Points, Text, Tiles, Tips
from nnd_widgets.scenes.sampled import sample
from nnd_widgets.scenes.window import Window, crossings
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.writing import number

LIMITS = (-0.88, 0.82, -0.8, 0.78)  # These hold the box and its labels, however it is turned.

_TILES = 32  # Along each side.
_TALL = 0.55  # The box's height, as a share of its side.
_PIECES = 32  # A step is cut into as many as these, so that it lies on the surface.
_LOW, _HIGH = np.array([0.25, 0.47, 0.74]), np.array([0.84, 0.92, 0.98])
_LIGHT = np.array([-0.35, -0.45, 0.82])
_CORNERS = np.array([[0.0, 0.0], [1, 0], [1, 1], [0, 1]])


@dataclass(frozen=True)
class Terrain:
    """A function over a window. `log` squeezes the heights, and None does so if they need it."""

    function: Callable[[Floats], ArrayLike]
    window: Window
    log: bool | None

    def values(self, unit: Floats) -> Floats:
        """The function at points of the floor."""
        points = self.window.from_unit(unit)[None]
        known = np.asarray(np.isfinite(points[0]).all(axis=-1))
        values = np.full(len(known), np.nan)
        if known.any():
            values[known] = sample(self.function, points[:, known], (1, int(known.sum())))[0]
        return values.reshape(unit.shape[:-1])

    @cached_property
    def floor(self) -> Floats:
        """The corners of the tiles, with a row for each step up the window."""
        across = np.linspace(0, 1, _TILES + 1)
        return np.stack(np.meshgrid(across, across), axis=-1)

    @cached_property
    def grid(self) -> Floats:
        """The function at the corners of the tiles."""
        return self.values(self.floor)

    @cached_property
    def range(self) -> tuple[float, float, float]:
        """The bottom, the median and the top. A pole's spike is cut off."""
        known = self.grid[np.isfinite(self.grid)]
        if len(known) == 0:
            return 0.0, 0.0, 0.0
        least, low, median, high, most = np.quantile(known, [0, 0.03, 0.5, 0.97, 1]).tolist()
        room = 3 * (high - low) or np.inf
        return max(least, low - room), median, min(most, high + room)

    @property
    def squeezed(self) -> bool:
        """Whether heights are on a logarithmic scale, which a flat floor between cliffs needs."""
        bottom, median, top = self.range
        return 0 < median - bottom < 0.2 * (top - bottom) if self.log is None else self.log

    def lift(self, unit: Floats, values: Floats | None = None) -> Floats:
        """Points of the floor, raised to the surface."""
        bottom, median, top = self.range
        values = self.values(unit) if values is None else values
        heights = np.clip((values - bottom) / (top - bottom or 1), 0, 1)
        if self.squeezed:
            knee = max((median - bottom) / (top - bottom or 1) / 12, 1e-12)
            heights = np.log1p(heights / knee) / np.log1p(1 / knee)
        return np.concatenate([unit, heights[..., None]], axis=-1)

    @cached_property
    def nodes(self) -> Floats:
        """The corners of the tiles, in the box."""
        return self.lift(self.floor, self.grid)


@dataclass(frozen=True, eq=False)
class _Readings(Mark):
    """Points that are not drawn, and give their numbers to the pointer."""

    points: ArrayLike
    tips: Tips

    def parts(self, window: Window) -> list[Mark]:
        return []


@dataclass(frozen=True)
class Relief:
    """A terrain that is turned by `turn` degrees, and seen from `tilt` degrees above its floor."""

    terrain: Terrain
    turn: float
    tilt: float
    labels: tuple[str, str]

    @cached_property
    def _axes(self) -> Floats:
        """Unit vectors to the right, up the page, and towards the eye."""
        turn, tilt = np.radians([self.turn, self.tilt])
        right = np.array([np.cos(turn), np.sin(turn), 0])
        eye = np.array([np.sin(turn) * np.cos(tilt), -np.cos(turn) * np.cos(tilt), np.sin(tilt)])
        return np.array([right, np.cross(eye, right), eye])

    def seen(self, points: ArrayLike) -> Floats:
        """Each point of the box as its place on the page, and then its nearness to the eye."""
        return (np.asarray(points) - 0.5) * [1, 1, _TALL] @ self._axes.T

    def hidden(self, points: Floats) -> NDArray[np.bool_]:
        """Which points have some of the surface between them and the eye."""
        reach = np.linspace(0.05, 1.5, 40)[:, None]
        rays = np.nan_to_num(points[:, None] + reach * self._axes[2] / [1, 1, _TALL], nan=-1)
        inside = np.all(np.abs(rays[..., :2] - 0.5) <= 0.5, axis=-1)
        column, row = np.moveaxis(np.round(rays[..., :2].clip(0, 1) * _TILES).astype(int), -1, 0)
        return np.any(inside & (self.terrain.nodes[row, column, 2] > rays[..., 2] + 0.04), axis=1)

    @cached_property
    def scenery(self) -> list[Mark]:
        """The floor, the surface and the axes' labels."""
        outline = self.seen(np.pad(_CORNERS[[0, 1, 2, 3, 0]], ((0, 0), (0, 1))))[:, :2]
        floor = Curve(outline, 1, "solid", color="muted")
        if not np.isfinite(self.terrain.grid).any():
            return [floor, Text([0, 0], "undefined throughout this window", color="muted")]
        return [floor, self._tiles(), *self._floor_labels(), *self._post(), self._readings()]

    def _tiles(self) -> Tiles:
        nodes = self.terrain.nodes
        corners = [nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1]]
        tiles = np.stack(corners, axis=2).reshape(-1, 4, 3)
        chequer = np.indices((_TILES, _TILES)).sum(axis=0).ravel() % 2
        diagonals = (tiles[:, 2:] - tiles[:, :2]) * [1, 1, _TALL]
        normals = np.cross(diagonals[:, 0], diagonals[:, 1])
        light = normals @ _LIGHT / np.linalg.norm(normals, axis=1)
        middles = tiles.mean(axis=1)
        colors = _LOW + middles[:, 2:] * (_HIGH - _LOW)
        colors = colors * (0.8 + 0.22 * light - 0.025 * chequer)[:, None]
        # From the back of the floor to the front, so that near tiles cover far ones.
        order = np.argsort(middles[:, :2] @ self._axes[2, :2], kind="stable")
        order = order[np.isfinite(middles[order, 2])]
        return Tiles(self.seen(tiles[order])[..., :2], colors[order], name="surface")

    def _floor_labels(self) -> list[Mark]:
        """Each variable's name and ends, beside the nearer of its two edges."""
        marks: list[Mark] = []
        for axis, name in enumerate(self.labels):
            low, high = self.terrain.window.limits[2 * axis : 2 * axis + 2]
            outward = 1 if self._axes[2, 1 - axis] > 0 else -1
            texts = [(0.04, 0.6, number(low, 3)), (0.5, 0.66, name), (0.96, 0.6, number(high, 3))]
            for along, out, text in texts:
                place = np.zeros(3)
                place[axis], place[1 - axis] = along, 0.5 + outward * out
                color = "ink" if text == name else "muted"
                marks.append(Text(self.seen(place)[:2], text, color=color))
        return marks

    def _post(self) -> list[Mark]:
        """The axis of F, at the corner furthest to the left."""
        corner = _CORNERS[np.argmin(_CORNERS @ self._axes[0, :2])]
        foot, middle, head = self.seen([[*corner, height] for height in (0, 0.5, 1)])[:, :2]
        bottom, _, top = self.terrain.range
        return [
            Curve([foot, head], 1, "solid", color="muted"),
            Text(foot, number(bottom, 2), "end", (-5, 6), color="muted"),
            Text(middle, "F", "end", (-8, 0)),
            Text(head, number(top, 3), "end", (-5, 0), color="muted"),
        ]

    def _readings(self) -> Mark:
        nodes, values = self.terrain.nodes.reshape(-1, 3), self.terrain.grid.ravel()
        shown = np.flatnonzero(np.isfinite(values) & ~self.hidden(nodes))

        def tip(index: int) -> str:
            (place,) = self.terrain.window.from_unit(nodes[shown[index], :2])
            pairs = zip([*self.labels, "F"], [*place, values[shown[index]]], strict=True)
            return "\n".join(f"{name} = {number(value)}" for name, value in pairs)

        return _Readings(self.seen(nodes[shown])[:, :2], tip)

    def drape(self, marks: Iterable[Mark]) -> list[Mark]:
        """The lines and points among a flat view's marks, laid on the surface."""
        draped: list[Mark] = []
        for mark in marks:
            for part in mark.parts(self.terrain.window):
                if isinstance(part, Handle):
                    part = Points(part.at, "circle", 5.5, hollow=True, color=part.color)
                if isinstance(part, Curve):
                    draped += self._line(part)
                elif isinstance(part, Points):
                    draped += self._points(part, getattr(mark, "tips", None))
        return draped

    def _line(self, curve: Curve) -> list[Mark]:
        enters, leaves, _ = crossings(self.terrain.window.to_unit(curve.points))
        if len(enters) == 0:
            return []
        pieces = np.linspace(enters, leaves, max(2, min(_PIECES, 400 // len(enters))), axis=1)
        breaks = np.flatnonzero(np.abs(enters[1:] - leaves[:-1]).max(axis=1) > 1e-9) + 1
        unit = np.insert(pieces.reshape(-1, 2), breaks * pieces.shape[1], np.nan, axis=0)
        points = self.terrain.lift(unit)
        whole = self.seen(points)[:, :2]
        clear = np.where(self.hidden(points)[:, None], np.nan, whole)
        # The surface keeps its colours in both themes, so a line needs a rim to stand out.
        return [
            replace(curve, points=whole, width=1, opacity=0.55 * curve.opacity, tips=None),
            Curve(clear, curve.width + 2, "solid", color="paper", opacity=0.8 * curve.opacity),
            replace(curve, points=clear, name="", tips=None),
        ]

    def _points(self, dots: Points, tips: Tips) -> list[Mark]:
        window = self.terrain.window
        unit = window.to_unit(dots.points)
        points = self.terrain.lift(np.where(window.contains(dots.points)[:, None], unit, np.nan))
        dots = replace(dots, points=self.seen(points)[:, :2], tips=tips)
        if dots.angles is not None:
            turns = np.radians(dots.angles)
            right, up = self._axes[:2, :2] @ [np.cos(turns) / window.shape, np.sin(turns)]
            dots = replace(dots, angles=np.degrees(np.arctan2(up, right)))
        clear = np.where(self.hidden(points)[:, None], np.nan, dots.points)
        return [replace(dots, opacity=0.4 * dots.opacity), replace(dots, points=clear, name="")]
