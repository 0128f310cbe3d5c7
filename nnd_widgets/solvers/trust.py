"""Quadratic models of F, the steps that they propose, and how far they can be trusted."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from nnd_widgets.errors import InputError
from nnd_widgets.solvers.arithmetic import EPSILON, Matrix, Number, Vector, norm
from nnd_widgets.solvers.objective import Objective, as_objective
from nnd_widgets.solvers.options import Between
from nnd_widgets.solvers.step import Step, Stop, at_rounding, finite


@dataclass(frozen=True)
class Trial:
    """A step that a model proposed, with the decrease in F that it predicted and the true one."""

    step: Vector
    damping: Number
    along_axes: Vector  # the step, along the model's axes and in its scaled variables
    predicted: Number
    actual: Number
    rounding: float  # a change in F smaller than this cannot be seen
    radius: float | None = None
    at_most: float = math.inf  # the decrease at the model's own minimum, however far off that is

    @property
    def length(self) -> float:
        """The length that the radius bounds."""
        return norm(self.along_axes)

    @property
    def ratio(self) -> Number:
        """The true decrease over the predicted one. A perfect model scores 1."""
        return self.actual / self.predicted if self.predicted else 0

    @property
    def rejected(self) -> bool:
        """Whether F failed to fall, where a fall was large enough to be seen."""
        return not (self.actual > 0 or (self.actual == 0 and self.predicted <= self.rounding))

    def next_radius(self) -> float:
        """Trust a good model further, and a poor one less far."""
        if self.ratio > 0.75:
            return max(2 * self.length, self.radius or 0)
        if self.ratio > 0.25:
            return self.radius or self.length
        return self.length / 4

    def taken_from(self, x: Vector) -> Step:
        """The step for the record. A rejected one has the rate 0, and so stays at x."""
        if self.rejected and (self.predicted <= self.rounding or (x + self.step == x).all()):
            if self.damping == 0 or self.at_most <= 1e4 * self.rounding:
                raise at_rounding()
            raise Stop("stalled", "no step lowers F, however short")
        names = ("damping", "radius", "predicted", "actual", "rejected")
        notes = {name: getattr(self, name) for name in names if getattr(self, name) is not None}
        return Step(x if self.rejected else x + self.step, self.step, int(not self.rejected), notes)


class Model:
    """F near x as F(x) + gᵀp + pᵀAp/2, seen along the eigenvectors of A, where it falls apart.

    `curvatures` ascend, `axes` has the eigenvectors in its columns, and `slopes` is g along them.
    """

    def __init__(
        self, f: Objective, x: Vector, curvatures: Vector, axes: Matrix, slopes: Vector
    ) -> None:
        self.f, self.x, self.value = f, x, f(x)
        self.curvatures, self.axes, self.slopes = curvatures, axes, slopes

    def damped(self, damping: Number) -> Trial:
        """Try the step -(A + λI)⁻¹g (Bishop 7.92)."""
        return self._attempt(-self.slopes / (self.curvatures + damping), damping)

    def within(self, radius: float) -> Trial:
        """Try the model's lowest point within a radius. It is a damped step, for some λ."""
        floor = max(0.0, -self.curvatures[0])  # the least λ that leaves no downward curvature
        curvatures, slopes = self.curvatures + floor, self.slopes
        extra = max(0.0, (np.abs(slopes) / radius - curvatures).max())
        for _ in range(50):
            bent = np.where(curvatures + extra > 0, curvatures + extra, np.inf)
            y = -slopes / bent
            length = norm(y)
            if length <= radius * (1 + 1e-10):
                break
            # Newton's method on 1/length, which is almost linear in λ (Moré and Sorensen 1983).
            extra += (length / radius - 1) / ((y / length) ** 2 / bent).sum()
        if floor and not extra:  # g has no part along the downward axis: go along it to the edge
            y[0] = radius * np.sqrt(max(0, 1 - (length / radius) ** 2))
        return self._attempt(y, floor + extra, radius)

    def _predicted(self, y: Vector) -> Number:
        return -y @ (self.slopes + self.curvatures * y / 2)

    def _attempt(self, y: Vector, damping: Number, radius: float | None = None) -> Trial:
        p = self.axes @ y
        actual = self.value - self.f(self.x + p)
        rounding = EPSILON * abs(self.value)
        has_minimum = self.curvatures[0] > 0
        at_most = self._predicted(-self.slopes / self.curvatures) if has_minimum else math.inf
        return Trial(p, damping, y, self._predicted(y), actual, rounding, radius, at_most)


def newton_model(f: Objective, x: Vector) -> Model:
    """The second-order Taylor series of F at x."""
    curvatures, axes = np.linalg.eigh(finite(f.hessian(x), "the Hessian"))
    return Model(f, x, curvatures, axes, f.gradient(x) @ axes)


def trust_step(
    f: Objective, x: ArrayLike, *, radius: float | None = None, damping: float | None = None
) -> Trial:
    """Newton's step from x, held within a radius or damped by λ, and how well it does.

    The result has `step`, `length`, `damping`, the `predicted` and `actual` decrease, and `ratio`.

    >>> f = Objective(lambda x: x @ x, lambda x: 2 * x, lambda x: 2 * np.eye(2))
    >>> trial = trust_step(f, [3, 4], radius=2.5)
    >>> trial.step, float(trial.damping), float(trial.predicted), trial.actual
    (array([-1.5, -2. ]), 2.0, 18.75, 18.75)
    """
    if (radius is None) == (damping is None):
        raise InputError("Give either a radius or a damping: each one fixes the other.")
    f = as_objective(f)
    with np.errstate(all="ignore"):
        try:
            model = newton_model(f, f.point(x).astype(float))
        except Stop as stop:
            raise InputError(f"There is no step from this point: {stop}.") from None
        if radius is None:
            Between(0).check("damping", damping)
            return model.damped(damping)
        Between(0, ends="()").check("radius", radius)
        return model.within(radius)
