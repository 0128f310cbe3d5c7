"""What a run has cost, in a currency that all methods share."""

import numpy as np
from numpy.typing import NDArray

from nnd_widgets.solvers.options import Between
from nnd_widgets.solvers.run import Run


def costs(run: Run, gradient: float = 2.5) -> NDArray[np.float64]:
    """The cost of reaching each point of a run, with one value of F as the unit.

    A gradient has the price `gradient`, which by default is Bishop's figure for a network. A
    Hessian-vector product is priced as two gradients, and a Hessian as one for each variable.
    A Jacobian counts as a gradient, and the method's own algebra is left out.

    >>> import nnd_widgets as nnd
    >>> run = nnd.minimize(nnd.Function("x^2"), [1], "steepest_descent", rate=0.1, steps=2)
    >>> costs(run).tolist()
    [0.0, 2.5, 5.0]
    """
    Between(0).check("gradient", gradient)
    prices = np.array([1, gradient, gradient * len(run.x), 2 * gradient], dtype=float)
    return np.array([row.cost for row in run.rows]) @ prices
