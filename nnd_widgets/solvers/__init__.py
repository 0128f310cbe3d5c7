"""The optimisers: objectives, the driver, the run record, and a file for each family of methods."""

from nnd_widgets.solvers.batches import in_batches
from nnd_widgets.solvers.bracketing import (
    bracket,
    brent,
    golden_section,
    quadratic_interpolation,
    step_on,
)
from nnd_widgets.solvers.catalogue import methods
from nnd_widgets.solvers.conditions import armijo, strong_wolfe, wolfe
from nnd_widgets.solvers.derivative_check import check_derivatives
from nnd_widgets.solvers.driver import minimize
from nnd_widgets.solvers.expense import costs
from nnd_widgets.solvers.line import Line
from nnd_widgets.solvers.linear import solve_linear
from nnd_widgets.solvers.objective import LeastSquares, Objective, Samples
from nnd_widgets.solvers.penalties import penalised
from nnd_widgets.solvers.rates import diminishing, power_method, safe_rate
from nnd_widgets.solvers.run import Run
from nnd_widgets.solvers.scipy_adapter import for_scipy
from nnd_widgets.solvers.searches import (
    careful_search,
    cubic_interpolation,
    minimize_along,
    quick_search,
)
from nnd_widgets.solvers.step import Step
from nnd_widgets.solvers.stopping import EarlyStopping, small_change, time_limit, value_below
from nnd_widgets.solvers.studies import convergence_order, multi_start
from nnd_widgets.solvers.trust import trust_step

__all__ = [
    "EarlyStopping",
    "LeastSquares",
    "Line",
    "Objective",
    "Run",
    "Samples",
    "Step",
    "armijo",
    "bracket",
    "brent",
    "careful_search",
    "check_derivatives",
    "convergence_order",
    "costs",
    "cubic_interpolation",
    "diminishing",
    "for_scipy",
    "golden_section",
    "in_batches",
    "methods",
    "minimize",
    "minimize_along",
    "multi_start",
    "penalised",
    "power_method",
    "quadratic_interpolation",
    "quick_search",
    "safe_rate",
    "small_change",
    "solve_linear",
    "step_on",
    "strong_wolfe",
    "time_limit",
    "trust_step",
    "value_below",
    "wolfe",
]
