"""The parabolas and cubics that line searches fit to what they have seen."""

import math
from typing import Any, NamedTuple


class Curve(NamedTuple):
    """The polynomial c0 + c1·t + c2·t² + c3·t³, where t = (rate - origin) / width.

    Measuring t in widths keeps the coefficients the size of F, however small the rates are.

    >>> curve = cubic(0, 1, -3, 2, 3, 9)  # t³ - 3t + 1 between 0 and 2
    >>> curve.minimum(), curve(1.0)
    (1.0, -1.0)
    """

    origin: float
    width: float
    c0: float
    c1: float
    c2: float
    c3: float = 0

    def __call__(self, rate: Any) -> Any:
        t = (rate - self.origin) / self.width
        return self.c0 + t * (self.c1 + t * (self.c2 + t * self.c3))

    def minimum(self) -> float:
        """The rate at the curve's local minimum, or NaN if it has none."""
        size = abs(self.c1) + abs(self.c2) + abs(self.c3)
        if not 0 < size < math.inf:
            return math.nan
        c1, c2, c3 = self.c1 / size, self.c2 / size, self.c3 / size
        square = c2 * c2 - 3 * c1 * c3
        if square < 0 or (c2 <= 0 and c3 == 0):
            return math.nan
        # Two ways to write one root of the slope. Each is free of cancellation where it is used.
        root = math.sqrt(square)
        t = -c1 / (c2 + root) if c2 > 0 else (root - c2) / (3 * c3)
        return self.origin + t * self.width


def parabola(a: float, fa: float, b: float, fb: float, c: float, fc: float) -> Curve:
    """Through three values (Gujar 2.2; Bishop figure 7.9)."""
    width = c - a
    to_a, to_c = (fa - fb) * (width / (a - b)), (fc - fb) * (width / (c - b))
    bend = to_c - to_a
    return Curve(b, width, fb, to_c - bend * ((c - b) / width), bend)


def tangent_parabola(a: float, fa: float, slope_a: float, b: float, fb: float) -> Curve:
    """Through two values, with a given slope at the first."""
    width = b - a
    return Curve(a, width, fa, slope_a * width, fb - fa - slope_a * width)


def secant_parabola(a: float, fa: float, slope_a: float, b: float, slope_b: float) -> Curve:
    """With two given slopes. It serves where rounding has spoilt the difference of two values."""
    width = b - a
    return Curve(a, width, fa, slope_a * width, (slope_b - slope_a) * width / 2)


def cubic(a: float, fa: float, slope_a: float, b: float, fb: float, slope_b: float) -> Curve:
    """Through two values, with a given slope at each (Gujar 2.1)."""
    width, rise = b - a, fb - fa
    start, end = slope_a * width, slope_b * width
    return Curve(a, width, fa, start, 3 * rise - 2 * start - end, start + end - 2 * rise)
