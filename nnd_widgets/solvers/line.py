"""A function seen along one line, which is all that a line search sees."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from nnd_widgets.solvers.arithmetic import Number, Vector
from nnd_widgets.solvers.objective import Objective


@dataclass(slots=True)
class Probe:
    """What a search found out at one rate. What it did not ask for is None."""

    rate: Number
    value: Number | None = None
    slope: Number | None = None


class Line:
    """F(x + rate·p) as a function of the rate. Each rate that is tried is kept in `probes`.

    >>> import nnd_widgets as nnd
    >>> f = nnd.Objective(lambda x: x @ x, lambda x: 2 * x)
    >>> line = nnd.Line(f, [1, 1], [-1, 0])
    >>> line(0.5), line.slope(0.5)
    (1.25, -1.0)
    >>> line.probes
    [Probe(rate=0.5, value=1.25, slope=-1.0)]
    """

    def __init__(self, f: Objective, x: ArrayLike, p: ArrayLike) -> None:
        self.f, self.x, self.p = f, f.point(x), f.point(p)
        self._probes: dict[Number, Probe] = {}
        if f.meter:
            f.meter.lines.append(self)

    @property
    def probes(self) -> list[Probe]:
        """The rates tried so far, in order."""
        return list(self._probes.values())

    def point(self, rate: Number) -> Vector:
        """The point x + rate·p."""
        return self.x + rate * self.p if rate else self.x

    def __call__(self, rate: Number) -> Number:
        probe = self._probe(rate)
        if probe.value is None:
            probe.value = self.f(self.point(rate))
        return probe.value

    def slope(self, rate: Number) -> Number:
        """The derivative by the rate, gᵀp (Hagan 9.39)."""
        probe = self._probe(rate)
        if probe.slope is None:
            probe.slope = _plain(self.f.gradient(self.point(rate)) @ self.p)
        return probe.slope

    def curvature(self, rate: Number = 0) -> Number:
        """The second derivative by the rate, pᵀAp."""
        return _plain(self.p @ self.f.hessian_product(self.point(rate), self.p))

    def _probe(self, rate: Number) -> Probe:
        if rate not in self._probes:
            self._probes[rate] = Probe(rate)
        return self._probes[rate]


def _plain(number: Number) -> Number:
    return float(number) if isinstance(number, float) else number
