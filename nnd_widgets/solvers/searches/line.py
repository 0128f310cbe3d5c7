"""A function seen along one line, which is all that a line search sees."""

import math
from dataclasses import dataclass, field

from numpy.typing import ArrayLike

from nnd_widgets.errors import InputError
from nnd_widgets.solvers.arithmetic import Number, Vector, norm, to_float
from nnd_widgets.solvers.objective import Objective
from nnd_widgets.solvers.searches.curves import Curve


@dataclass(slots=True)
class Probe:
    """What a search found out at one rate. What it did not ask for is None.

    `bracket` is the interval that the search had narrowed to when it chose this rate, and `fit` is
    the curve that it chose it by: call it on rates to draw it.
    """

    rate: Number
    value: Number | None = None
    slope: Number | None = None
    bracket: tuple[Number, Number] | None = field(default=None, repr=False)
    fit: Curve | None = field(default=None, repr=False)


class Line:
    """F(x + rate·p) as a function of the rate. Each rate that is tried is kept in `probes`.

    `first` is the rate that a search should try first, if the method knows one: 1 for a Newton
    step. Otherwise the line makes a guess from the run's last search. `longest` is for a step
    that is only becoming Newton's: the guess leans towards it, and never exceeds it.

    >>> import nnd_widgets as nnd
    >>> f = nnd.Objective(lambda x: x @ x, lambda x: 2 * x)
    >>> line = nnd.Line(f, [1, 1], [-1, 0])
    >>> line(0.5), line.slope(0.5)
    (1.25, -1.0)
    >>> line.probes
    [Probe(rate=0.5, value=1.25, slope=-1.0)]
    """

    def __init__(
        self,
        f: Objective,
        x: ArrayLike,
        p: ArrayLike,
        *,
        first: Number | None = None,
        longest: Number | None = None,
    ) -> None:
        if not isinstance(f, Objective):
            raise InputError(f"A Line needs an nnd.Function or an nnd.Objective, not {f!r:.60}.")
        self.f, self.x, self.p = f, f.point(x), f.point(p)
        if len(self.x) != len(self.p):
            raise InputError(
                f"The point has {len(self.x)} entries, but the direction has {len(self.p)}."
            )
        self.first, self.longest = first, longest
        self.chosen: Number | None = None  # where one of our searches ended
        self.reach = math.inf  # beyond this rate lies a pole, so F counts as infinite
        self._probes: dict[Number, Probe] = {}
        self._rate: Number = 0
        self._point = self.x  # a value and a slope often share one point
        if f.meter:
            f.meter.lines.append(self)

    @property
    def probes(self) -> list[Probe]:
        """The rates tried so far, in order."""
        return list(self._probes.values())

    def point(self, rate: Number) -> Vector:
        """The point x + rate·p."""
        if rate != self._rate:
            self._rate, self._point = rate, self.x + rate * self.p if rate else self.x
        return self._point

    def __call__(self, rate: Number) -> Number:
        if abs(rate) > self.reach:
            return math.inf
        probe = self._probes.get(rate)
        if probe is None:
            probe = self._probes[rate] = Probe(rate)
        if probe.value is None:
            probe.value = self.f(self.point(rate))
        return probe.value

    def slope(self, rate: Number, g: Vector | None = None) -> Number:
        """The derivative by the rate, gᵀp (Hagan 9.39). Give g if the gradient there is known."""
        probe = self._probes.get(rate)
        if probe is None:
            probe = self._probes[rate] = Probe(rate)
        if probe.slope is None:
            slope = self.p.dot(self.f.gradient(self.point(rate)) if g is None else g)
            probe.slope = float(slope) if isinstance(slope, float) else slope
        return probe.slope

    def curvature(self, rate: Number = 0) -> Number:
        """The second derivative by the rate, pᵀAp."""
        curvature = self.p @ self.f.hessian_product(self.point(rate), self.p)
        return float(curvature) if isinstance(curvature, float) else curvature

    def knows_slope(self, rate: Number) -> bool:
        """Whether the slope there has been paid for already."""
        return rate in self._probes and self._probes[rate].slope is not None

    def mark(self, rate: Number, *ends: Number, fit: Curve | None = None) -> Number:
        """Record the bracket's ends and the curve that a rate comes from, and give it back."""
        if rate not in self._probes:
            bracket = (min(ends), max(ends)) if ends else None
            self._probes[rate] = Probe(rate, None, None, bracket, fit)
        return rate

    def discard(self) -> None:
        """Leave this line out of the run's record, because the step is taken along another."""
        if self.f.meter and self in self.f.meter.lines:
            self.f.meter.lines.remove(self)

    def unit(self) -> float:
        """The rate that moves x by its own length, or by 1 if that is more."""
        return max(norm(self.x), 1) / norm(self.p)

    def least(self) -> float:
        """A rate that moves x by enough for the change in F to stand clear of rounding."""
        return 1e-9 * norm(self.x) / norm(self.p)

    def guess(self) -> float:
        """A likely size for the rate: one that promises the fall in F that the last step did."""
        last = self.f.meter.last_line if self.f.meter else None
        if last is not None and last.chosen:
            rate = abs(to_float(last.chosen * last.slope(0) / self.slope(0)))
            if self.longest:
                rate = min(2 * rate, self.longest)
            elif rate > 10 * abs(last.chosen):  # at most ten times the last step's length
                rate = min(
                    rate, 10 * abs(to_float(last.chosen)) * max(1, norm(last.p) / norm(self.p))
                )
            if 0 < rate < math.inf:
                return rate
        # With no last step, go a third of x's length, but not past where a parabola would reach 0.
        to_zero = 2 * abs(to_float(self(0) / self.slope(0)))
        return self.longest or min(self.unit() / 3, max(to_zero, self.unit() / 1e4))
