"""What a method minimises: a function, with whatever derivatives are known."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nnd_widgets.errors import InputError
from nnd_widgets.solvers.arithmetic import FLOAT, Matrix, Number, Vector, as_point, is_exact
from nnd_widgets.solvers.objective import differences
from nnd_widgets.solvers.objective.wrapping import guarded

if TYPE_CHECKING:
    from nnd_widgets.solvers.driver.meter import Meter


@dataclass(frozen=True)
class Samples:
    """Says that an objective is a sum over `count` samples, so that a method can take a few.

    `part(rows)` gives the objective of those rows alone. The parts add up to the whole.

    >>> t = np.array([1.0, 2.0, 6.0])
    >>> part = lambda rows: Objective(lambda x: np.sum((t[rows] - x[0]) ** 2))
    >>> f = Objective(part(slice(None)), samples=Samples(3, part))
    >>> f([0]), f.part([0, 1])([0])
    (41.0, 5.0)
    """

    count: int
    part: Callable[[NDArray[np.intp]], "Objective"]


class Objective:
    """A function to minimise, written in Python.

    Each callable takes a flat array. A derivative that is left out is taken by finite differences.

    >>> f = Objective(lambda x: x[0] ** 2 + 25 * x[1] ** 2)
    >>> f([0.5, 0.5]), f.gradient([0.5, 0.5]).round(6)
    (6.5, array([ 1., 25.]))
    """

    size: int | None = None  # the number of variables, where it is known
    is_quadratic = False
    inexact: str | None = None  # what rules out fractions, such as "exp"
    meter: "Meter | None" = None  # set on the copy that a run hands to its method

    def __init__(
        self,
        value: Callable[[Vector], Number],
        gradient: Callable[[Vector], ArrayLike] | None = None,
        hessian: Callable[[Vector], ArrayLike] | None = None,
        *,
        hessian_product: Callable[[Vector, Vector], ArrayLike] | None = None,
        samples: Samples | None = None,
    ) -> None:
        if samples is not None and not isinstance(samples, Samples):
            raise InputError("samples must be an nnd.solvers.Samples(count, part).")
        self.samples = samples
        # A run counts and caches the calls of these, and of nothing else.
        self.sources: dict[str, Callable[..., Any]] = {"value": guarded(value, "value", 0)}
        self.estimated: set[str] = set()
        self._provide("gradient", 1, gradient, self._estimate_gradient)
        self._provide("hessian", 2, hessian, self._estimate_hessian)
        self._provide("hessian_product", 1, hessian_product, self._estimate_product)
        # Either of these two gives the other with no differences.
        if hessian_product is not None:
            self.estimated.discard("hessian")
        elif hessian is not None:
            del self.sources["hessian_product"]

    def __call__(self, x: ArrayLike) -> Number:
        return self.sources["value"](self.point(x))

    def gradient(self, x: ArrayLike) -> Vector:
        """The vector of first derivatives at x."""
        return self.sources["gradient"](self.point(x))

    def hessian(self, x: ArrayLike) -> Matrix:
        """The matrix of second derivatives at x."""
        return self.sources["hessian"](self.point(x))

    def hessian_product(self, x: ArrayLike, v: ArrayLike) -> Vector:
        """The Hessian at x times v, without building the Hessian if that can be helped."""
        if "hessian_product" in self.sources:
            return self.sources["hessian_product"](self.point(x), self.point(v))
        return self.hessian(x) @ self.point(v)

    def hessian_diagonal(self, x: ArrayLike) -> Vector:
        """The second derivative along each axis at x."""
        return np.diag(self.hessian(x))

    def on_grid(self, points: ArrayLike) -> NDArray[np.float64]:
        """The values at an array of points, whose last axis holds the coordinates."""
        with np.errstate(all="ignore"):
            return np.apply_along_axis(self, -1, np.asarray(points, dtype=float))

    def denominators(self, x: Vector) -> Vector | None:
        """What F divides by at x, if that is known. Where one changes sign, F may have a pole."""
        return None

    def sample_count(self, x: ArrayLike) -> int:
        """How many samples the objective sums over. Unless it says otherwise, it is one."""
        return self.samples.count if self.samples else 1

    def part(self, rows: ArrayLike) -> Any:
        """The objective of some of the samples."""
        if self.samples is None:
            return self
        chosen = np.atleast_1d(rows)
        part = self.samples.part(chosen)
        return self.meter.attach(part, len(chosen) / self.samples.count) if self.meter else part

    def point(self, x: Any) -> Vector:
        """x as a flat array that this objective can take."""
        if not (type(x) is np.ndarray and x.dtype is FLOAT and x.ndim == 1):
            x = as_point(x)
            if self.inexact:
                x = x.astype(float)
        if self.size is not None and len(x) != self.size:
            raise InputError(
                f"This function has {self.size} variables, but the point has {len(x)} entries."
            )
        return x

    def _provide(self, name: str, rank: int, given: Any, estimate: Callable[..., Any]) -> None:
        self.sources[name] = estimate if given is None else guarded(given, name, rank)
        if given is None:
            self.estimated.add(name)

    def _estimate_gradient(self, x: Vector) -> Vector:
        return differences.derivative(self, x)

    def _estimate_hessian(self, x: Vector) -> Matrix:
        if "hessian_product" not in self.estimated:
            A = np.array([self.hessian_product(x, axis) for axis in np.eye(len(x), dtype=x.dtype)])
        elif self.estimated & {"gradient", "jacobian"}:
            A = differences.derivative(self.gradient, x, differences.SECOND)
        else:
            A = differences.derivative(self.gradient, x)
        return (A + A.T) / 2

    def _estimate_product(self, x: Vector, v: Vector) -> Vector:
        return differences.directional(self.gradient, x, v)


class LeastSquares(Objective):
    """The sum of squared residuals, F = r·r. The Jacobian has a row for each residual.

    >>> f = LeastSquares(lambda x: [x[0] - 1, 2 * x[1]], lambda x: [[1, 0], [0, 2]])
    >>> f([3, 1]), f.gradient([3, 1])
    (8.0, array([4., 8.]))
    """

    def __init__(
        self,
        residuals: Callable[[Vector], ArrayLike],
        jacobian: Callable[[Vector], ArrayLike] | None = None,
        *,
        samples: Samples | None = None,
    ) -> None:
        super().__init__(self, samples=samples)
        # The value and gradient come from the residuals, unless a subclass has a cheaper source.
        del self.sources["value"], self.sources["gradient"]
        self.estimated.discard("gradient")
        self.sources["residuals"] = guarded(residuals, "residuals", None)
        self._provide("jacobian", 2, jacobian, self._estimate_jacobian)

    def __call__(self, x: ArrayLike) -> Number:
        if "value" in self.sources:
            return super().__call__(x)
        r = self.residuals(x)
        return r @ r if is_exact(r) else float(r @ r)

    def gradient(self, x: ArrayLike) -> Vector:
        """The vector of first derivatives at x, 2 Jᵀr."""
        if "gradient" in self.sources:
            return super().gradient(x)
        J, r = self.jacobian(x), self.residuals(x)
        if len(J) != len(r) and np.isfinite(J).all() and np.isfinite(r).all():
            raise InputError(f"There are {len(r)} residuals, but the Jacobian has {len(J)} rows.")
        return 2 * (r @ J) if len(J) == len(r) else np.full(J.shape[1], np.nan)

    def residuals(self, x: ArrayLike) -> Vector:
        """The vector of residuals at x."""
        return self.sources["residuals"](self.point(x))

    def jacobian(self, x: ArrayLike) -> Matrix:
        """The derivative of each residual (a row) by each variable (a column)."""
        return self.sources["jacobian"](self.point(x))

    def sample_count(self, x: ArrayLike) -> int:
        """How many samples there are. Unless the objective says otherwise, one to a residual."""
        return self.samples.count if self.samples else len(self.residuals(x))

    def part(self, rows: ArrayLike) -> Any:
        """The sum of squares of some of the samples."""
        if self.samples:
            return super().part(rows)
        chosen = np.atleast_1d(rows)
        return LeastSquares(lambda x: self.residuals(x)[chosen], lambda x: self.jacobian(x)[chosen])

    def _estimate_jacobian(self, x: Vector) -> Matrix:
        return differences.derivative(self.residuals, x)


def as_objective(f: Any) -> Objective:
    """An Objective, or a Python function made into one. A sympy expression is neither."""
    if isinstance(f, Objective):
        return f
    if callable(f) and not hasattr(f, "free_symbols"):
        return Objective(f)
    raise InputError(
        f"{f!r:.60} is not a function. Write a formula as nnd.Function(...), "
        "or Python code as nnd.Objective(...)."
    )
