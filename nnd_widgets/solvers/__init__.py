"""The optimisers: objectives, the driver, the run record, and a file for each family of methods."""

from nnd_widgets.solvers.batches import in_batches
from nnd_widgets.solvers.catalogue import methods
from nnd_widgets.solvers.derivative_check import check_derivatives
from nnd_widgets.solvers.driver import minimize
from nnd_widgets.solvers.line import Line
from nnd_widgets.solvers.objective import LeastSquares, Objective, Samples
from nnd_widgets.solvers.penalties import penalised
from nnd_widgets.solvers.rates import diminishing, power_method, safe_rate
from nnd_widgets.solvers.run import Run
from nnd_widgets.solvers.searches import minimize_along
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
    "check_derivatives",
    "convergence_order",
    "diminishing",
    "in_batches",
    "methods",
    "minimize",
    "minimize_along",
    "multi_start",
    "penalised",
    "power_method",
    "safe_rate",
    "small_change",
    "time_limit",
    "trust_step",
    "value_below",
]
