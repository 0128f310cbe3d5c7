"""The record of a run. Its `ending` is data, which `messages` puts into words.

It shows itself as a `table`, and as a step's `working`.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from nnd_widgets.errors import InputError
from nnd_widgets.solvers.arithmetic import Number, Vector, is_exact
from nnd_widgets.solvers.objective import Objective
from nnd_widgets.solvers.run import ending, messages, table
from nnd_widgets.solvers.run.working import Working, write_out
from nnd_widgets.solvers.searches.line import Probe
from nnd_widgets.solvers.step import Advice, Status, Stop

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass
class Evaluations:
    """How often a method asked for each thing.

    Residuals count as a value, and their Jacobian as a gradient. A tenth of the samples counts
    as a tenth.
    """

    value: float = 0
    gradient: float = 0
    hessian: float = 0
    hessian_product: float = 0


@dataclass(slots=True)
class Row:
    """Row k of a run: x_k with F(x_k) and g_k, then the p_k and α_k that leave it."""

    x: Any
    value: Number
    gradient: Any
    gradient_norm: float
    cost: tuple[float, ...]  # the Evaluations that it took to get here
    direction: Any = None
    rate: Any = None
    notes: dict[str, Any] = field(default_factory=dict)
    probes: list[Probe] = field(default_factory=list)


@dataclass(eq=False, repr=False)
class Run:
    """What `minimize` did. In a notebook it shows as a table of iterations.

    >>> import nnd_widgets as nnd
    >>> f = nnd.Objective(lambda x: x @ x, lambda x: 2 * x)
    >>> run = nnd.minimize(f, [4, 8], "steepest_descent", rate=0.25, steps=2)
    >>> run.status, run.path.tolist()
    ('step_limit', [[4.0, 8.0], [2.0, 4.0], [1.0, 2.0]])
    """

    objective: Objective
    method: str
    options: dict[str, Any]
    evaluations: Evaluations
    estimated: set[str]  # the derivatives that were taken by finite differences
    rows: list[Row] = field(default_factory=list)
    status: Status = "stopped"
    reason: str = "the run has not ended"
    advice: Advice | None = None  # from whatever ended it
    notices: frozenset[str] = frozenset()  # those known as it ended; `noticed` has them all

    def end(self, stop: Stop, by_sample: bool) -> None:
        """Take down how the run ended, and forget what a stopping rule read of that too early."""
        self.status, self.reason, self.advice = stop.status, stop.reason, stop.advice
        self.notices = frozenset(filter(None, [stop.notice, "samples" if by_sample else ""]))
        for name in ("kind", "noticed", "message"):
            vars(self).pop(name, None)

    @property
    def x(self) -> Vector:
        """The last point."""
        return self.rows[-1].x

    @property
    def value(self) -> Number:
        """F at the last point."""
        return self.rows[-1].value

    @property
    def steps(self) -> int:
        """The number of steps taken."""
        return len(self.rows) - 1

    @property
    def exact(self) -> bool:
        """Whether the run is in fractions."""
        return is_exact(self.x)

    @property
    def path(self) -> NDArray[Any]:
        """The points, one to a row, from the start on."""
        return self._vectors([row.x for row in self.rows])

    @property
    def values(self) -> NDArray[Any]:
        """F at each point."""
        return np.array([row.value for row in self.rows])

    @property
    def gradients(self) -> NDArray[Any]:
        """The gradient at each point."""
        return self._vectors([row.gradient for row in self.rows])

    @property
    def directions(self) -> NDArray[Any]:
        """The direction of each step. Where a method names none, it is the step itself."""
        return self._vectors([row.direction for row in self.rows[:-1]])

    @property
    def rates(self) -> NDArray[Any]:
        """The rate of each step, so that x[k + 1] = x[k] + rates[k] * directions[k]."""
        rates = [row.rate for row in self.rows[:-1]]
        if len({np.shape(rate) for rate in rates}) > 1:
            rates = list(np.broadcast_arrays(*rates))
        return np.array(rates, dtype=self.x.dtype)

    @property
    def notes(self) -> list[dict[str, Any]]:
        """What the method noted at each step."""
        return [row.notes for row in self.rows[:-1]]

    @cached_property
    def kind(self) -> ending.Kind | None:
        """The kind of point that the run converged to, if the Hessian there can tell."""
        return ending.kind_of_point(self)

    @cached_property
    def noticed(self) -> frozenset[str]:
        """A word for each thing that explains the ending, such as "unstable_rate"."""
        return self.notices | ending.noticed(self)

    @cached_property
    def message(self) -> str:
        """How the run ended, and why."""
        return messages.explain(self)

    def working(self, k: int = 0) -> Working:
        """The step that leaves x_k, with its numbers put into the formulas."""
        return write_out(self, k)

    def plot(self) -> "Figure":
        """A matplotlib figure of the path and of the value against the step."""
        from nnd_widgets import scenes

        return scenes.plot_run(self)

    def __repr__(self) -> str:
        return table.as_text(self)

    def _repr_html_(self) -> str:
        return table.as_html(self)

    def _vectors(self, vectors: list[Any]) -> NDArray[Any]:
        if any(vector is None for vector in vectors):
            raise InputError(
                "To save memory, this run kept only its values and its first and last points. "
                'Run it with record="path" to keep them all.'
            )
        return np.array(vectors, dtype=self.x.dtype).reshape(len(vectors), len(self.x))
