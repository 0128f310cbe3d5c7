"""Checking derivatives that were written by hand against finite differences."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nnd_widgets.errors import InputError
from nnd_widgets.solvers.arithmetic import EPSILON, Vector
from nnd_widgets.solvers.objective import LeastSquares, Objective, as_objective, differences
from nnd_widgets.solvers.options import Between


@dataclass(frozen=True, repr=False)
class DerivativeCheck:
    """The derivatives that were compared, and for each that is wrong, its worst entry."""

    checked: tuple[str, ...]
    faults: dict[str, str]

    def __bool__(self) -> bool:
        return not self.faults

    def __repr__(self) -> str:
        agrees = "agrees with finite differences"
        return "\n".join(f"{name}: {self.faults.get(name, agrees)}" for name in self.checked)


def check_derivatives(f: Objective, x: ArrayLike, *, tol: float = 1e-6) -> DerivativeCheck:
    """Compare each derivative that f was given with central differences at x. True if all agree.

    An entry may be out by the share `tol`, and by the error of the differences themselves.

    >>> f = Objective(lambda x: x[0] ** 2 + x[1] ** 3, lambda x: [2 * x[0], 2 * x[1] ** 2])
    >>> check_derivatives(f, [1, 2])
    gradient: entry [1] is 8, but finite differences give 12
    """
    Between(0).check("tol", tol)
    f = as_objective(f)
    point = f.point(x).astype(float)
    with np.errstate(all="ignore"):
        faults = {name: _fault(*pair, tol) for name, pair in _comparisons(f, point).items()}
    if not faults:
        raise InputError("There is nothing to check: this function was given no derivatives.")
    return DerivativeCheck(tuple(faults), {name: text for name, text in faults.items() if text})


def _comparisons(f: Objective, x: Vector) -> dict[str, tuple[Any, Any, Any]]:
    """For each derivative that is not itself an estimate: its value, an estimate and the doubt."""
    given = f.sources.keys() - f.estimated
    pairs = {}
    if isinstance(f, LeastSquares) and "jacobian" in given:
        pairs["jacobian"] = f.jacobian(x), *_estimate(f.residuals, x)
    if "gradient" in given:
        pairs["gradient"] = f.gradient(x), *_estimate(f, x)
    if "hessian_product" in given:
        v = np.random.default_rng(0).normal(size=len(x))
        along, doubt = _estimate(lambda t: f.gradient(x + t * v), np.zeros(1))
        pairs["hessian_product"] = f.hessian_product(x, v), along[:, 0], doubt[:, 0]
    if given & {"hessian", "hessian_diagonal"}:
        A, doubt = _estimate(f.gradient, x)
        if "hessian" in given:
            pairs["hessian"] = f.hessian(x), A, doubt
        if "hessian_diagonal" in given:
            pairs["hessian_diagonal"] = f.hessian_diagonal(x), np.diag(A), np.diag(doubt)
    return pairs


def _estimate(function: Callable[[Vector], Any], x: Vector) -> tuple[Any, Any]:
    """Differences, and how far to doubt them: by what other spacings give, and by rounding."""
    spacing = differences.FIRST
    best, *others = (differences.derivative(function, x, k * spacing) for k in (1, 0.37, 2.3))
    if not np.isfinite([best, *others]).all():
        raise InputError("The function is not finite all round this point. Check at another.")
    rounding = EPSILON * np.multiply.outer(np.abs(function(x)), 1 / np.maximum(np.abs(x), 1))
    return best, 10 * (np.abs(others - best).max(axis=0) + rounding / spacing)


def _fault(given: Any, estimate: Any, doubt: Any, tol: float) -> str:
    if given.shape != estimate.shape:
        return f"it has shape {given.shape}, and should have {estimate.shape}"
    size = np.abs(estimate)
    allowed = tol * (size + 1e-3 * size.max(axis=0)) + doubt
    excess = np.nan_to_num(np.abs(given - estimate) - allowed, nan=np.inf)
    worst = np.unravel_index(excess.argmax(), excess.shape)
    if excess[worst] <= 0:
        return ""
    return (
        f"entry {[int(i) for i in worst]} is {given[worst]:.7g}, "
        f"but finite differences give {estimate[worst]:.7g}"
    )
