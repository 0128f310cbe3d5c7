"""What a run has cost, in a currency that all methods share."""

import numpy as np
from numpy.typing import NDArray

from nnd_widgets.solvers.options import Between
from nnd_widgets.solvers.run import Run

GRADIENT_PRICE = 2.5  # Bishop 7.6: about 5NW operations, against 2NW for a value.


def prices(size: int, gradient: float) -> NDArray[np.float64]:
    """The price of each kind of evaluation, in the order of a row's `cost`."""
    return np.array([1, gradient, gradient * size, 2 * gradient], dtype=float)


def costs(run: Run, gradient: float = GRADIENT_PRICE) -> NDArray[np.float64]:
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
    return np.array([row.cost for row in run.rows]) @ prices(len(run.x), gradient)
