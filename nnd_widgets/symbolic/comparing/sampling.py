"""Seeded points at which to try formulas: ordinary ones, and ones where a formula changes."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from itertools import islice, product
from typing import TypeAlias

import numpy as np
import sympy
from numpy.typing import NDArray

from nnd_widgets.solvers.arithmetic import Floats

Point: TypeAlias = dict[str, Fraction]
# For each variable that is not free, its lower and upper ends, or the whole numbers it may be.
Ranges: TypeAlias = Mapping[str, tuple[float, float] | range]

_NUMPY: dict[str, Callable[[Floats], Floats]] = {
    "cot": lambda u: 1 / np.tan(u),
    "sec": lambda u: 1 / np.cos(u),
    "csc": lambda u: 1 / np.sin(u),
    "coth": lambda u: 1 / np.tanh(u),
    "sech": lambda u: 1 / np.cosh(u),
    "csch": lambda u: 1 / np.sinh(u),
}
_FRIENDLY = [1, 2, 3, -1, 0, -2, 0.5, 5, -0.5, 10, 0.1, -10, 100, -100, 1000, -1000]
_CLOUD = 96
_ZOOMS = 30


class Space:
    """The variables and their ranges. A cloud of points has one row for each point."""

    def __init__(self, names: Sequence[str], ranges: Ranges | None = None) -> None:
        self.names = list(names)
        self.ranges = ranges or {}
        self._random = np.random.default_rng(0)

    def values(self, expr: sympy.Expr, cloud: Floats) -> Floats:
        """A formula's values in floating point, with NaN where it has none."""
        with np.errstate(all="ignore"):
            return self._values(expr, cloud) + np.zeros(len(cloud))

    def _values(self, expr: sympy.Expr, cloud: Floats) -> Floats:
        if expr.is_Symbol:
            return cloud[:, self.names.index(expr.name)]
        if not expr.args:
            number = expr.p / expr.q if expr.is_Rational and abs(expr.p) < 1e308 else complex(expr)
            return np.array(np.nan if number.imag else number.real)
        parts = [self._values(part, cloud) for part in expr.args]
        if expr.is_Add or expr.is_Mul:
            return reduce(np.add if expr.is_Add else np.multiply, parts)
        if isinstance(expr, sympy.UnevaluatedExpr):
            return parts[0]
        name = expr.func.__name__
        function = _NUMPY[name] if name in _NUMPY else getattr(np, name.lower(), None)
        return function(*parts) if function else np.array(np.nan)

    def cloud(self, count: int, smallest: float, largest: float) -> Floats:
        """Points of sizes from 10^smallest to 10^largest. Every third one is positive."""
        shape = (count, len(self.names))
        sizes = 10 ** self._random.uniform(smallest, largest, shape)
        sizes[::2] = sizes[::2, :1] * self._random.uniform(0.3, 1, sizes[::2].shape)
        signs = self._random.choice([-1, 1], shape)
        signs[::3] = 1
        return self._within_ranges(signs * sizes)

    def _within_ranges(self, cloud: Floats) -> Floats:
        """The cloud, with each coordinate that is out of its range drawn again."""
        for name, column in zip(self.names, cloud.T, strict=True):
            allowed = self.ranges.get(name)
            if isinstance(allowed, range):
                outside = ~np.isin(column, allowed)
                column[outside] = self._random.choice(allowed, outside.sum())
            elif allowed:
                low, high = allowed
                outside = ~((low < column) & (column < high))
                low = low if np.isfinite(low) else high - 10
                high = high if np.isfinite(high) else low + 10
                column[outside] = self._random.uniform(low, high, outside.sum())
        return cloud

    def points(self, cloud: Floats) -> list[Point]:
        finite = cloud[np.isfinite(cloud).all(axis=1)]
        return [dict(zip(self.names, map(Fraction, row), strict=True)) for row in finite]

    def friendly_points(self, near: Point) -> Iterator[Point]:
        """Points that are easy to try by hand, and then shorter and longer roundings of `near`."""
        choices = [self._friendly_values(name) for name in self.names]
        for shift in range(len(_FRIENDLY)):
            row = [values[(shift + i) % len(values)] for i, values in enumerate(choices)]
            yield dict(zip(self.names, row, strict=True))
        for corner in islice(product(*(values[:4] for values in choices)), 16):
            yield dict(zip(self.names, corner, strict=True))
        for digits in (1, 2, 3, 4, 6, 9, 12):
            point = {name: Fraction(f"{float(x):.{digits}g}") for name, x in near.items()}
            if all(self._allows(name, x) for name, x in point.items()):
                yield point

    def _friendly_values(self, name: str) -> list[Fraction]:
        values = [Fraction(str(value)) for value in _FRIENDLY]
        allowed = [value for value in values if self._allows(name, value)]
        return allowed or [self.points(self.cloud(1, 0, 0))[0][name]]

    def _allows(self, name: str, value: Fraction) -> bool:
        allowed = self.ranges.get(name, (-np.inf, np.inf))
        return value in allowed if isinstance(allowed, range) else allowed[0] < value < allowed[1]

    def around_zeros(self, formulas: Iterable[sympy.Expr]) -> Iterator[tuple[Floats, Floats]]:
        """For each formula, a point where it is zero or as near as it comes, and a cloud about it.

        Each search starts where the last one ended and moves only its own variables, so that
        the clouds reach places where several formulas are zero at once.
        """
        centre = self.cloud(1, -0.5, 0.5)[0]
        for formula in formulas:
            moves = np.isin(self.names, [symbol.name for symbol in formula.free_symbols])
            centre = self._descend(formula, centre, moves)
            sizes = np.maximum(np.abs(centre), 1e-3) * 10 ** np.linspace(-14, 1, _CLOUD)[:, None]
            cloud = centre + sizes * self._random.normal(size=sizes.shape)
            yield centre, self._within_ranges(cloud)

    def either_side(self, centre: Floats) -> Floats:
        """Two points near the centre, opposite one another."""
        step = 0.01 * np.maximum(np.abs(centre), 0.1) * np.cos(np.arange(len(centre)))
        return self._within_ranges(np.array([centre - step, centre + step]))

    def _descend(self, formula: sympy.Expr, centre: Floats, moves: NDArray[np.bool_]) -> Floats:
        """Make the formula small by random steps of many lengths."""
        lengths = 10 ** np.linspace(-3, 3, _CLOUD)[:, None]
        lengths[0] = 0
        reach, least = 10.0, np.inf
        for _ in range(_ZOOMS):
            steps = reach * lengths * moves * self._random.normal(size=(_CLOUD, len(centre)))
            cloud = self._within_ranges(centre + steps)
            sizes = np.fmin(np.abs(self.values(formula, cloud)), np.inf)
            best = sizes.argmin()
            if sizes[best] < least:
                centre, least = cloud[best], sizes[best]
            reach = np.abs(steps[best]).max() or reach / 100
            if least < 1e-9 or reach < 1e-16:
                break
        return centre
