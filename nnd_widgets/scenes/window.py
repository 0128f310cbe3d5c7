"""The part of the plane that a view shows, and the geometry of its edges."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nnd_widgets.errors import InputError
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.writing import number, power_of_ten

Limits = tuple[float, float, float, float]

FARTHEST = 1e100  # Beyond this, differences and products of coordinates would overflow.


def as_points(points: ArrayLike) -> Floats:
    """Anything made of pairs, as an array with a row for each."""
    pairs = np.asarray(points, dtype=float)
    if pairs.size % 2 or (pairs.ndim > 1 and pairs.shape[-1] > 2):
        raise InputError(
            f"Points need a row (x, y) each, but these have shape {pairs.shape}. "
            "For a list of x and a list of y, give np.column_stack([x, y])."
        )
    return pairs.reshape(-1, 2)


def read_limits(limits: ArrayLike) -> Limits:
    """Check a window given as (left, right, bottom, top), or as two pairs."""
    advice = "Give (left, right, bottom, top), with left < right and bottom < top."
    try:
        left, right, bottom, top = np.asarray(limits, dtype=float).ravel().tolist()
    except (TypeError, ValueError):
        raise InputError(f"The window {limits!r} is not four numbers. {advice}") from None
    if not (np.isfinite([right - left, top - bottom]).all() and left < right and bottom < top):
        raise InputError(f"The window {limits!r} is empty or endless. {advice}")
    return left, right, bottom, top


@dataclass(frozen=True)
class Window:
    """Limits (left, right, bottom, top), the axes that are logarithmic, and width over height.

    >>> Window((0, 4, 1, 100), log="y").to_unit([1, 10])
    array([[0.25, 0.5 ]])
    """

    limits: Limits
    log: str = ""
    shape: float = 1.0

    def scale(self, points: ArrayLike) -> Floats:
        """Coordinates in which both axes are linear."""
        scaled = as_points(points).copy()
        for axis in self._log_axes():
            with np.errstate(all="ignore"):
                scaled[:, axis] = np.log10(np.maximum(scaled[:, axis], 1e-300))
        return scaled

    def unscale(self, scaled: ArrayLike) -> Floats:
        """The inverse of `scale`."""
        points = as_points(scaled).copy()
        for axis in self._log_axes():
            points[:, axis] = 10 ** np.clip(points[:, axis], -300, 300)
        return points

    def corners(self) -> Floats:
        """The lower left and upper right corners, scaled."""
        return self._corners.copy()

    @cached_property
    def _corners(self) -> Floats:
        return self.scale(np.reshape(self.limits, (2, 2)).T)

    def to_unit(self, points: ArrayLike) -> Floats:
        """Coordinates in which the window is the unit square."""
        low, high = self._corners
        with np.errstate(all="ignore"):
            unit = (self.scale(points) - low) / (high - low)
            # A far point is drawn in along its own direction.
            reach = np.abs(unit).max(axis=1, keepdims=True)
            return unit / np.maximum(1, reach / 1e9)

    def from_unit(self, unit: ArrayLike) -> Floats:
        """The inverse of `to_unit`."""
        low, high = self._corners
        return self.unscale(low + as_points(unit) * (high - low))

    def contains(self, points: ArrayLike, margin: float = 1e-9) -> NDArray[np.bool_]:
        """Which of the points are in view."""
        return np.all(np.abs(self.to_unit(points) - 0.5) <= 0.5 + margin, axis=1)

    def angles(self, unit_steps: Floats) -> Floats:
        """The direction of each step on the screen, in degrees."""
        return np.degrees(np.arctan2(unit_steps[:, 1], unit_steps[:, 0] * self.shape))

    def clip(self, points: ArrayLike) -> Floats:
        """A line cut off outside the window, since no renderer copes with a point at 1e300."""
        if self.contains(points, margin=1).all():
            return as_points(points)
        enters, leaves, _ = crossings(self.to_unit(points), margin=1)
        gaps = np.full_like(enters, np.nan)
        pieces = np.stack([enters, leaves, gaps], axis=1)
        # Where a segment starts at the end of the one before, the line goes on unbroken.
        joined = np.all(np.abs(enters[1:] - leaves[:-1]) < 1e-9, axis=1)
        keep = np.ones(pieces.shape[:2], dtype=bool)
        keep[:-1, 1:] = ~joined[:, None]
        return self.from_unit(pieces[keep])

    def rounded(self, point: ArrayLike) -> tuple[float, float]:
        """A point without the digits that are too fine for a pointer to mean."""
        point = np.ravel(point)
        low, high = self._corners
        grains = (high - low) / 150
        for axis in self._log_axes():
            grains[axis] *= point[axis] * np.log(10)
        x, y = (
            round(float(value), -int(np.floor(np.log10(grain)))) + 0.0
            for value, grain in zip(point, grains, strict=True)
        )
        return x, y

    def ticks(self, axis: int, whole: bool = False) -> list[tuple[float, str]]:
        """Round values along an axis, each with its label."""
        low, high = self.limits[2 * axis : 2 * axis + 2]
        count = 6 * min(max(self.shape, 0.8), 1.6) if axis == 0 else 6 / max(self.shape, 1) ** 0.3
        if axis in self._log_axes() and high / low >= 30:
            powers = _round_values(np.log10(low), np.log10(high), count, smallest_step=1)
            return [(10.0**power, power_of_ten(round(power))) for power in powers]
        values = _round_values(low, high, count, smallest_step=1 if whole else 0)
        if axis in self._log_axes() and high / low >= 5:
            decades = 10 ** (np.floor(np.log10(low)) + np.arange(3))
            values = [v for v in np.outer(decades, [1, 2, 5]).ravel().tolist() if low <= v <= high]
        digits = max(5, 2 + int(np.log10(max(abs(low), abs(high)) / (high - low))))
        return [(value, number(value, digits)) for value in values]

    def _log_axes(self) -> list[int]:
        return [axis for axis, letter in enumerate("xy") if letter in self.log]


def round_step(least: float) -> float:
    """The first of 1, 2, 5, 10, 20 and so on, at any scale, that is at least this large."""
    power = 10.0 ** np.floor(np.log10(least))
    return float(next(m * power for m in (1, 2, 5, 10) if m * power >= least * (1 - 1e-9)))


def _round_values(low: float, high: float, count: float, smallest_step: float) -> list[float]:
    step = max(round_step((high - low) / count), smallest_step)
    first, last = np.ceil(low / step - 1e-9), np.floor(high / step + 1e-9)
    return (np.arange(first, last + 1) * step).tolist()


def crossings(unit: Floats, margin: float = 0) -> tuple[Floats, Floats, NDArray[np.bool_]]:
    """For each segment that meets the unit square: its two ends there, and whether it goes on."""
    starts, steps = unit[:-1], np.diff(unit, axis=0)
    with np.errstate(all="ignore"):
        safe_steps = np.where(steps == 0, 1e-300, steps)
        to_low = (-margin - starts) / safe_steps
        to_high = (1 + margin - starts) / safe_steps
        enter = np.maximum(np.minimum(to_low, to_high).max(axis=1), 0)
        leave = np.minimum(np.maximum(to_low, to_high).min(axis=1), 1)
        meets = enter <= leave
    starts, steps, enter, leave = starts[meets], steps[meets], enter[meets], leave[meets]
    return starts + enter[:, None] * steps, starts + leave[:, None] * steps, leave < 1 - 1e-9


def step_span(last: float) -> tuple[float, float]:
    """The ends of an axis that counts from 0 to `last`, with room for a dot at each."""
    last = max(last, 1)
    return -0.04 * last, 1.04 * last


def span(values: ArrayLike, margin: float = 0.06) -> tuple[float, float]:
    """An interval that holds the finite values, with room around them, and is never empty."""
    finite = np.ravel(np.asarray(values, dtype=float))
    finite = np.clip(finite[np.isfinite(finite)], -FARTHEST, FARTHEST)
    if len(finite) == 0:
        return -1.0, 1.0
    low, high = float(finite.min()), float(finite.max())
    if high - low <= 1e-12 * max(abs(low), abs(high), 1e-200):
        room = max(1.0, abs(low) / 10)
    else:
        room = margin * (high - low)
    return low - room, high + room
