"""What the Hessian's eigenvalues say about fixed-rate methods near a minimum (Bishop 7.5)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from nnd_widgets.errors import InputError
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.solvers.driver import minimize
from nnd_widgets.solvers.objective import Objective

MOST_VARIABLES = 50
_FLAT = 1e-9  # of the largest eigenvalue


@dataclass(frozen=True, eq=False)
class Spectrum:
    """A Hessian's eigenvalues in ascending order, and its eigenvectors in columns."""

    values: Floats
    vectors: Floats

    @classmethod
    def of(cls, A: Floats) -> "Spectrum":
        """The spectrum of a symmetric matrix. One that is not finite counts as flat."""
        values, vectors = np.linalg.eigh(A if np.isfinite(A).all() else np.zeros_like(A))
        return cls(np.where(abs(values) < _FLAT * abs(values).max(), 0, values), vectors)

    @property
    def is_positive(self) -> bool:
        """Whether the matrix is positive definite."""
        return bool(self.values[0] > 0)

    @property
    def largest(self) -> float:
        """The size of the largest eigenvalue, or 1 if there is no curvature to go by."""
        size = float(abs(self.values).max())
        return size if size > 1e-100 else 1.0

    @property
    def condition(self) -> float:
        """λmax / λmin, for a positive definite matrix."""
        return self.largest / float(self.values[0]) if self.is_positive else math.nan

    def inverse_root(self) -> Floats:
        """The symmetric T for which T A T is the identity."""
        return (self.vectors / np.sqrt(self.values)) @ self.vectors.T

    def best_rate(self) -> float:
        """The rate at which steepest descent is fastest, or a safe one if there is no minimum."""
        return (2 / (1 + 1 / self.condition) if self.is_positive else 1) / self.largest

    def best_pair(self) -> tuple[float, float]:
        """The rate and momentum that are fastest together (Polyak 1964), or else a safe pair."""
        if not self.is_positive:
            return self.best_rate(), 0.5
        root = math.sqrt(self.condition)
        momentum = ((root - 1) / (root + 1)) ** 2
        return float(ringing_rates(self.largest, momentum)[1]), momentum

    def factor(self, rate: float, momentum: float = 0) -> float:
        """What a step multiplies the error by in the long run.

        Along each eigenvector the error is a sum of powers of the roots of r² - (1+μ-αλ) r + μ.
        """
        middle = abs(1 + momentum - rate * self.values) / 2
        real = middle + np.sqrt(np.maximum(middle**2 - momentum, 0))
        return max(float(real.max()), math.sqrt(momentum))


def stable_rate(eigenvalue: float, momentum: ArrayLike = 0) -> Floats:
    """The rate beyond which the error along an eigenvector grows."""
    return 2 * (1 + np.asarray(momentum, dtype=float)) / eigenvalue


def ringing_rates(eigenvalue: float, momentum: ArrayLike) -> tuple[Floats, Floats]:
    """The rates between which the roots are complex. Below the first, there is no overshoot."""
    root = np.sqrt(momentum)
    return (1 - root) ** 2 / eigenvalue, (1 + root) ** 2 / eigenvalue


@dataclass(frozen=True, eq=False)
class Hollow:
    """The stationary point near a start, and the Hessian there. If none is `found`, the start's."""

    x: Floats
    A: Floats
    spectrum: Spectrum
    found: bool

    @classmethod
    def near(cls, f: Objective, start: ArrayLike) -> "Hollow":
        """Go downhill from the start, or straight to the centre of a quadratic."""
        x = f.point(start).astype(float)
        if len(x) > MOST_VARIABLES:
            raise InputError(
                f"Finding every eigenvalue is kept to {MOST_VARIABLES} variables, but this "
                f"function has {len(x)}. For the largest alone, use nnd.solvers.power_method."
            )
        run = minimize(f, x, "newton", steps=2, tol=0) if f.is_quadratic else None
        if run is None or run.status not in ("converged", "step_limit"):
            run = minimize(f, x, "trust_region", steps=150)
            found = run.status == "converged"
        else:
            found = True
        x = run.x if found else x
        A = f.hessian(x)
        return cls(x, A, Spectrum.of(A), found)


def rescaled(f: Objective, centre: Floats, T: Floats) -> Objective:
    """f in the variables y, where x = centre + T y. Descent on it is descent with M⁻¹ = T Tᵀ."""
    return Objective(lambda y: f(centre + T @ y), lambda y: T.T @ f.gradient(centre + T @ y))
