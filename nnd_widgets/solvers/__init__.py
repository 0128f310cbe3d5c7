"""The optimisers. Start with `descent`, `newton` and `conjugate`, and then `driver.minimize`.

The methods, each a generator of steps. `catalogue` names them all.

    descent, first_order, per_weight            against the gradient
    newton, safe_newton                         with the Hessian
    conjugate                                   along conjugate directions
    quasi_newton, square_root, limited_memory   with an estimate of the Hessian
    least_squares, incremental                  for a sum of squares; one sample at a time

The line searches: `bracketing` compares values, `conditions` takes the first rate that is good
enough, and `searches` has the defaults. All see a `line`, and some fit `curves` to it.

A method is written with `objective`, `step`, `options`, `arithmetic` and, for a model of F,
`trust`. The rest can wait:

    driver/     the one loop, which counts, records, and decides when a run is over
    run/        the record of a run, and how it is shown
    support/    rates, restarts, finite differences, and the guards that keep methods short
    tools/      stopping rules, mini-batches, penalties, many starts, and the adapter for SciPy

    estimates, expense, runners, spectra, survey   what the panels and contests work out from runs
"""

import sys

from nnd_widgets.solvers.descent import diminishing, power_method, safe_rate
from nnd_widgets.solvers.driver import minimize
from nnd_widgets.solvers.driver.catalogue import methods
from nnd_widgets.solvers.objective import LeastSquares, Objective, Samples
from nnd_widgets.solvers.run import Run
from nnd_widgets.solvers.searches import (
    careful_search,
    conditions,
    cubic_interpolation,
    minimize_along,
    quick_search,
)
from nnd_widgets.solvers.searches.bracketing import (
    bracket,
    brent,
    golden_section,
    quadratic_interpolation,
    step_on,
)
from nnd_widgets.solvers.searches.conditions import armijo, strong_wolfe, wolfe
from nnd_widgets.solvers.searches.line import Line
from nnd_widgets.solvers.step import Step
from nnd_widgets.solvers.tools import expense
from nnd_widgets.solvers.tools.batches import in_batches
from nnd_widgets.solvers.tools.derivative_check import check_derivatives
from nnd_widgets.solvers.tools.expense import costs
from nnd_widgets.solvers.tools.linear import solve_linear
from nnd_widgets.solvers.tools.penalties import penalised
from nnd_widgets.solvers.tools.scipy_adapter import for_scipy
from nnd_widgets.solvers.tools.stopping import EarlyStopping, small_change, time_limit, value_below
from nnd_widgets.solvers.tools.studies import convergence_order, multi_start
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

# Notebooks know these two modules by their short paths.
sys.modules.update({f"{__name__}.conditions": conditions, f"{__name__}.expense": expense})
