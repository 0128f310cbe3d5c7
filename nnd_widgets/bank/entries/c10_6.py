"""Writing BFGS."""

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.checking import Method, Mistake, Part, by_solver, trial
from nnd_widgets.solvers import Line, Objective
from nnd_widgets.solvers.arithmetic import Vector

NOTEBOOK = "10-quasi-newton"


def bfgs(f: Objective, x: Vector, steps: int) -> list[Vector]:
    """BFGS from H = I, taking whole steps. Return the points x0, x1, ..."""
    path = [x]
    H, g = np.eye(len(x)), f.gradient(x)
    for _ in range(steps):
        p = -H @ g
        x = x + p
        g_old, g = g, f.gradient(x)
        q = g - g_old
        if p @ q > 0:
            V = np.eye(len(x)) - np.outer(p, q) / (p @ q)
            H = V @ H @ V.T + np.outer(p, p) / (p @ q)
        path.append(x)
    return path


def _whole_step(line: Line) -> float:
    return 1.0


def build() -> Exercise:
    trials = [
        trial("0.4x1^2 + 0.2x1x2 + 0.7x2^2", [2, -1], 4),
        trial("sqrt(1 + x1^2) + 0.3x2^2 + 0.2x1x3 + 0.6x3^2", [1, 2, -1], 4),
        trial("0.05x1^4 - 0.25x1^2 + 0.1x2^2", [0.3, 0.2], 3),
    ]
    dfp = by_solver("dfp", search=_whole_step)
    memoryless = by_solver("memoryless_bfgs", search=_whole_step, restart="never")
    write = Part(
        "method",
        r"Start with $\mathbf H = \mathbf I$, and take the whole step "
        r"$\mathbf p = -\mathbf H \mathbf g$ each time, with no search. Skip the update unless "
        r"$\mathbf p^T \mathbf q > 0$. You will need to import numpy.",
        Method(bfgs, trials, shown=trial("sqrt(1 + x1^2) + 0.2x1x2 + 0.8x2^2", [1, 1], 12)),
        by_solver("bfgs", search=_whole_step),
        [
            Mistake("dfp-for-bfgs", dfp, "It uses DFP's update."),
            Mistake("memoryless", memoryless, "It forgets the old H each time."),
            Mistake("no-update", by_solver("steepest_descent", rate=1), "H never changes."),
        ],
        [
            r"`np.outer(p, q)` is the matrix $\mathbf p \mathbf q^T$, and `p @ q` is the number "
            r"$\mathbf p^T \mathbf q$.",
            "Make `H` before the loop, and keep the old gradient until you have `q`.",
        ],
        "One gradient is taken for each step, and no Hessian at all.",
    )
    introduction = (
        r"A handy form of BFGS's update is $\mathbf H_+ = \mathbf V \mathbf H \mathbf V^T + "
        r"\mathbf p \mathbf p^T / \mathbf p^T \mathbf q$, where $\mathbf V = \mathbf I - "
        r"\mathbf p \mathbf q^T / \mathbf p^T \mathbf q$."
    )
    return Exercise("Write BFGS", introduction, [write])
