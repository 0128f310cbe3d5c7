"""A sum of squares with its residuals replaced by their tangents: F(x + p) ≈ |r + Jp|²."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from nnd_widgets.errors import InputError
from nnd_widgets.solvers.arithmetic import (
    EPSILON,
    Matrix,
    Number,
    Vector,
    identity,
    is_exact,
    norm,
    solve,
)
from nnd_widgets.solvers.objective import LeastSquares
from nnd_widgets.solvers.step import finite
from nnd_widgets.solvers.trust import Model, Trial

BLOCK = 2**21  # entries of the Jacobian that are worked on at a time
FEW_VARIABLES = 20  # up to here, QR costs little more than JᵀJ, and keeps twice the digits


def in_blocks(f: LeastSquares, x: Vector, at: Vector) -> Iterator[tuple[Matrix, Vector]]:
    """The rows of J(x) and r(at), some at a time. If f has samples, no large J is ever built."""
    r = f.residuals(at)
    count = -(-len(r) * len(x) // BLOCK)
    if f.samples and count > 1:
        for rows in np.array_split(np.arange(f.samples.count), min(count, f.samples.count)):
            part = f.part(rows)
            yield part.jacobian(x), part.residuals(at)
        return
    J = f.jacobian(x)
    if len(J) != len(r):
        raise InputError(f"There are {len(r)} residuals, but the Jacobian has {len(J)} rows.")
    size = max(BLOCK // len(x), 1)
    for first in range(0, len(r), size):
        yield J[first : first + size], r[first : first + size]


def normal_equations(f: LeastSquares, x: Vector) -> tuple[Matrix, Vector]:
    """JᵀJ and Jᵀr."""
    JJ = Jr = 0
    for J, r in in_blocks(f, x, x):
        JJ, Jr = JJ + J.T @ J, Jr + r @ J
    return finite(np.asarray(JJ), "JᵀJ"), np.asarray(Jr)


def triangle(f: LeastSquares, x: Vector, damping: float = 0) -> tuple[Matrix, Vector]:
    """R and c from the QR factors of [J r] under √λI, so that RᵀR = JᵀJ + λI and Rᵀc = Jᵀr."""
    n = len(x)
    rows = np.sqrt(damping) * np.eye(n, n + 1)
    for J, r in in_blocks(f, x, x):
        block = finite(np.column_stack([J, r]), "the Jacobian")
        rows = np.linalg.qr(np.vstack([block, rows]), mode="r")
    return rows[:n, :n], rows[:n, n]


class Linearised(Model):
    """The Gauss-Newton model at x. Its damped step solves (JᵀJ + λD²)p = -Jᵀr.

    D is the identity if `scale` is None. Otherwise it holds the longest that each column of J has
    been, from `scale` on, so that the steps do not depend on the variables' units (Moré 1978).
    """

    f: LeastSquares

    def __init__(self, f: LeastSquares, x: Vector, scale: Vector | None = None) -> None:
        self.scale = scale
        curvatures, axes, slopes = (
            self._by_qr(f, x) if len(x) <= FEW_VARIABLES else self._by_gram(f, x)
        )
        super().__init__(f, x, curvatures, axes, slopes)

    def moved(self, x: Vector) -> "Linearised":
        """The model at the next point."""
        return Linearised(self.f, x, self.scale)

    def bent(self, trial: Trial) -> Trial:
        """The trial, corrected for the curve that it found in the residuals, if that does better.

        This is geodesic acceleration (Transtrum and Sethna 2012), with the trial as its probe.
        """
        f, x, y = self.f, self.x, trial.along_axes
        pull = sum(r @ J for J, r in in_blocks(f, x, x + trial.step)) @ self.axes
        unforeseen = pull - (self.slopes + self.curvatures * y)
        correction = -np.where(self.slopes, unforeseen / (self.curvatures + trial.damping), 0)
        if not norm(correction) < 0.75 * trial.length:
            return trial
        p = trial.step + self.axes @ correction
        actual = self.value - f(x + p)
        return replace(trial, step=p, actual=actual) if actual > trial.actual else trial

    def _rescale(self, lengths: Vector) -> Vector:
        if self.scale is None:
            return np.ones(len(lengths))
        self.scale = np.maximum(self.scale, lengths)
        return np.where(self.scale > 0, self.scale, 1)

    def _by_qr(self, f: LeastSquares, x: Vector) -> tuple[Vector, Matrix, Vector]:
        R, c = triangle(f, x)
        D = self._rescale(np.hypot.reduce(R, axis=0))
        U, sigma, Vt = np.linalg.svd(R / D)
        slopes = np.where(sigma > len(x) * EPSILON * sigma[0], sigma * (c @ U), 0)
        return sigma[::-1] ** 2, (Vt[::-1] / D).T, slopes[::-1]

    def _by_gram(self, f: LeastSquares, x: Vector) -> tuple[Vector, Matrix, Vector]:
        JJ, Jr = normal_equations(f, x)
        D = self._rescale(np.sqrt(np.diag(JJ)))
        curvatures, V = np.linalg.eigh(JJ / np.outer(D, D))
        axes = V / D[:, None]
        return np.maximum(curvatures, EPSILON * curvatures[-1]), axes, Jr @ axes

    def _predicted(self, y: Vector) -> Number:
        return 2 * super()._predicted(y)  # JᵀJ and Jᵀr are half of F's Hessian and gradient


class NormalEquations:
    """The same model as the book uses it: unscaled, and solved anew for each λ."""

    def __init__(self, f: LeastSquares, x: Vector) -> None:
        self.f, self.x, self.value = f, x, f(x)
        self.JJ, self.Jr = normal_equations(f, x)

    def moved(self, x: Vector) -> "NormalEquations":
        """The model at the next point."""
        return NormalEquations(self.f, x)

    def damped(self, damping: Number) -> Trial:
        """Try the step -(JᵀJ + λI)⁻¹Jᵀr."""
        f, x, JJ, Jr = self.f, self.x, self.JJ, self.Jr
        if is_exact(x):
            p, rounding = -solve(JJ + damping * identity(x), Jr), 0
        else:
            least = len(x) * EPSILON * np.diag(JJ)  # less than this is lost in the sum
            p = -np.linalg.solve(JJ + np.diag(np.maximum(damping, least)), Jr)
            rounding = EPSILON * self.value
        return Trial(p, damping, p, -p @ (2 * Jr + JJ @ p), self.value - f(x + p), rounding)
