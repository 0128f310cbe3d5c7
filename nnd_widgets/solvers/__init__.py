"""The optimisers: objectives, the driver, the run record, and a file for each family of methods."""

from nnd_widgets.solvers.catalogue import methods
from nnd_widgets.solvers.driver import minimize
from nnd_widgets.solvers.line import Line
from nnd_widgets.solvers.objective import LeastSquares, Objective, Samples
from nnd_widgets.solvers.run import Run
from nnd_widgets.solvers.searches import minimize_along
from nnd_widgets.solvers.step import Step

__all__ = [
    "LeastSquares",
    "Line",
    "Objective",
    "Run",
    "Samples",
    "Step",
    "methods",
    "minimize",
    "minimize_along",
]
