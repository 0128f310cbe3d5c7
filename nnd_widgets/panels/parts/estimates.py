"""How a quasi-Newton run's estimates compare with the true Hessian."""

from dataclasses import dataclass

import numpy as np

from nnd_widgets.errors import InputError
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.solvers.quasi_newton import FEW
from nnd_widgets.solvers.run import Run


@dataclass(frozen=True, eq=False)
class Estimate:
    """At one point of a run: the estimate H of the inverse Hessian, and the true Hessian A."""

    H: Floats
    A: Floats

    @property
    def B(self) -> Floats:
        """The estimate of the Hessian itself."""
        if not np.isfinite(self.H).all():
            return self.H * np.nan
        return np.linalg.pinv(self.H).astype(float)

    @property
    def eigenvalues(self) -> Floats:
        """Those of H A in ascending order, which are all 1 if the estimate is perfect.

        They can be complex only if both matrices are indefinite. Then these are the real parts.
        """
        product = self.H @ self.A
        if not np.isfinite(product).all():
            return np.full(len(product), np.nan)
        return np.sort(np.linalg.eigvals(product).real)


def estimates(run: Run) -> list[Estimate]:
    """One for each point of the run. The first H is the identity."""
    size = len(run.x)
    matrices = [np.eye(size), *(notes.get("H", ()) for notes in run.notes)]
    if any(np.shape(H) != (size, size) for H in matrices):
        raise InputError(
            f"{run.method} does not note an estimate of the inverse Hessian. Choose dfp, bfgs or "
            f"sr1 (the other forms note it with up to {FEW} variables), or let your own method "
            'yield nnd.Step(x, notes={"H": H}).'
        )
    return [
        Estimate(np.asarray(H, dtype=float), run.objective.hessian(x))
        for H, x in zip(matrices, run.path, strict=True)
    ]
