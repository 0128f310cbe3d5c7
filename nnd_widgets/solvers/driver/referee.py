"""Deciding when a run is over, and under which status."""

import math
from fractions import Fraction
from itertools import chain

import numpy as np

from nnd_widgets.solvers.arithmetic import EPSILON, FLOAT, Vector, is_exact, norm, to_float
from nnd_widgets.solvers.objective import Objective, differences
from nnd_widgets.solvers.run import Row
from nnd_widgets.solvers.step import Advice, Stop, at_rounding, check_digits

PATIENCE = 60  # steps in a row that may leave x where it is
STREAK = 10  # steps in a row, none shorter than the last, that make a trend
FAR = 1e12  # times the size of the start: a trend that gets here has diverged

RISING = "F keeps rising, by ever longer steps"
RUNNING_OFF = "x runs off while F keeps falling, so there may be no minimum that way"
POLE = "F has a pole or a sharp point here, where its slope has no limit"
HIDDEN = "F does not change near x, but it is so large that rounding may hide its slope"


class Referee:
    """Watches the rows of one run. Its checks raise Stop when the run should end."""

    def __init__(self, f: Objective, start: Row, tol: float) -> None:
        self.f, self.tol = f, tol
        self.start = self.last = start
        self.scale = max(norm(start.x), 1)
        self.size = self.next_size = norm(start.x)  # of the last point, and of the one admitted
        self.length = math.inf  # of the last step
        self.idle = self.lengthening = self.rising = 0  # how many steps in a row have been so

    def check_start(self) -> None:
        if not _is_finite(self.start, self.size):
            raise Stop("not_finite", f"{_culprit(self.start)} is not finite at the start")
        self._check_gradient()

    def admit(self, row: Row) -> None:
        """Keep a point out of the record if its numbers are not fit to keep."""
        size = self.next_size = norm(row.x)
        if row.x.dtype is FLOAT and math.isfinite(row.value + row.gradient_norm + size):
            return
        if not _is_finite(row, size):
            overflowed = math.isinf(to_float(row.value)) or size > 1e8 * self.scale
            if overflowed and size > self.size and self.length < math.inf:
                raise Stop("diverged", "the numbers have grown past what a float can hold")
            raise Stop("not_finite", f"{_culprit(row)} is not finite where the next step lands")
        check_digits(row.x)

    def check(self, row: Row) -> None:
        """Follow the run to its newest row."""
        step, size = row.x - self.last.x, self.next_size
        length = norm(step)
        moved = length > 4 * EPSILON * size or _is_noticeable(step, row.x)
        self.idle = 0 if moved else self.idle + 1
        self.lengthening = self.lengthening + 1 if moved and length >= self.length else 0
        self.rising = self.rising + 1 if row.value > self.last.value else 0
        # In a narrow valley a model can foresee a gain that no step against the gradient shows.
        doubtful = self.idle == 2 and "predicted" not in self.last.notes
        self.last, self.length, self.size = row, length, size

        if row.gradient_norm <= self.tol:
            self._check_gradient()
        if self.lengthening and (reason := self._trend(rise=FAR, reach=FAR)):
            raise Stop("diverged", reason)
        if self.idle == PATIENCE or (doubtful and self._is_at_rounding()):
            raise Stop("stalled", "the steps no longer move x")

    def out_of_steps(self) -> None:
        """End the run at its limit. With no later step to wait for, a milder trend will do."""
        if reason := self._trend(rise=1, reach=1e3):
            raise Stop("diverged", reason, notice="out_of_steps")
        raise Stop("step_limit", "")

    def review(self, stop: Stop) -> Stop:
        """The last word: a run that cannot go on because nothing is left to gain has converged."""
        # Differences, and the excuse of rounding, both rely on a smooth F with digits to spare.
        is_estimated = stop.status == "converged" and "gradient" in self.f.estimated
        if is_estimated or stop.status == "stalled" or stop.notice == "rounding":
            if self._is_at_pole():
                return Stop("stalled", POLE, Advice("Try another start.", "start"), "pole")
            if is_estimated and self._hides_slope():
                return Stop("stalled", HIDDEN, Advice("Take any large constant out of F."))
        if stop.status == "stalled" and self._is_at_rounding():
            if self.size > 1e3 * self.scale and self._falls_further_out():
                return Stop("diverged", RUNNING_OFF)
            return at_rounding()
        if stop.status in ("singular", "stalled") and self.size > FAR * self.scale:
            return Stop("diverged", "x has run off so far that rounding hides the function's shape")
        return stop

    def _check_gradient(self) -> None:
        row = self.last
        if row.gradient_norm > self.tol or (self.tol == 0 and row.gradient.any()):
            return
        # Far out on a slope that only flattens, such as -log(x), a small gradient is no minimum.
        is_far = self.size > 1e3 * self.scale and row.gradient.any()
        if is_far and (self.lengthening >= STREAK or self._falls_further_out()):
            raise Stop("diverged", RISING if self.rising else RUNNING_OFF)
        small = f"the gradient's norm is within the tolerance {self.tol:g}"
        raise Stop("converged", small if self.tol else "the gradient is zero")

    def _falls_further_out(self) -> bool:
        """Whether F is lower still where the variables that have run off go a tenth further."""
        x, value = self.last.x, to_float(self.last.value)
        beyond = np.where(np.abs(x) > 1e3 * self.scale, 1.1 * x, x).astype(float)
        return bool(self.f(beyond) < value - 100 * EPSILON * abs(value))

    def _trend(self, rise: float, reach: float) -> str:
        """Why to end a run whose ever longer steps take F up by `rise`, or x out by `reach`.

        Both are multiples of what is natural at the start. A rise of 1 means any rise at all.
        """
        if self.lengthening < STREAK:
            return ""
        start = self.start
        gain = to_float(self.last.value - start.value)
        allowed = (rise - 1) * start.gradient_norm * self.scale
        if self.rising >= STREAK and gain > allowed:
            return RISING
        if self.size > reach * self.scale and self.last.gradient_norm >= start.gradient_norm:
            return RISING if gain > 0 else RUNNING_OFF
        return ""

    def _is_at_pole(self) -> bool:
        """Whether F climbs steeply within a tiny step, and little more in a thousand such steps."""
        x, value = self.last.x, self.last.value
        if is_exact(x):
            return False
        nudge = 1e-8 * x * differences.askew(len(x))
        rise = self.f(x + nudge) - value
        if not rise > 1e-6 * max(abs(value), abs(self.start.value)):
            return False
        return bool(rise > (self.f(x + 1000 * nudge) - value) / 50)

    def _hides_slope(self) -> bool:
        """Whether differences found nothing, in values that may be too coarse to show a slope."""
        row = self.last
        if row.gradient.any() or abs(row.value) < 1000:
            return False
        return bool(self.f(row.x + self.scale * differences.askew(len(row.x)) / 10) == row.value)

    def _is_at_rounding(self) -> bool:
        """Whether the best step against the gradient would gain less than the noise in F."""
        f, x, value = self.f, self.last.x, self.last.value
        if is_exact(x):
            return False
        if self.last.gradient_norm < min(1e-145, EPSILON * self.start.gradient_norm):
            return True  # its square, and so any gain, is too small for a float
        if "gradient" in f.estimated:
            finer = differences.derivative(f, x, differences.FIRST / 2)
            if self.last.gradient_norm <= 4 * norm(finer - self.last.gradient) < 1e-6:
                return True  # the gradient is no larger than the error of its own differences
        downhill = -self.last.gradient / self.last.gradient_norm
        curvature = abs(downhill @ f.hessian_product(x, downhill))
        # A few units in the last place of x show how far F can be trusted here.
        nudges = np.random.default_rng(0).uniform(-8, 8, (4, len(x))) * EPSILON
        changes = chain([0], (abs(f(x + x * nudge) - value) for nudge in nudges))
        return any(
            self.last.gradient_norm <= np.sqrt(2 * curvature) * np.sqrt(50 * noise) < np.inf
            for noise in (EPSILON * abs(value) + change for change in changes)
        )


def _is_finite(row: Row, size: float) -> bool:
    if is_exact(row.x):
        return isinstance(row.value, Fraction) and is_exact(row.gradient)
    return math.isfinite(row.value) and math.isfinite(row.gradient_norm + size)


def _culprit(row: Row) -> str:
    if not math.isfinite(norm(row.x)):
        return "x"
    return "the gradient" if math.isfinite(to_float(row.value)) else "F"


def _is_noticeable(step: Vector, x: Vector) -> bool:
    rounding = 0 if is_exact(x) else 4 * EPSILON
    return bool((np.abs(step) > rounding * np.abs(x)).any())
