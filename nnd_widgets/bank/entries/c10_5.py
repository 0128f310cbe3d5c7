"""Two bugs in DFP's update."""

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.programs import case
from nnd_widgets.checking import Code, Mistake, Part
from nnd_widgets.solvers.arithmetic import Matrix, Vector
from nnd_widgets.solvers.quasi_newton import dfp_update

NOTEBOOK = "10-quasi-newton"


def update(H: Matrix, p: Vector, q: Vector) -> Matrix:
    """DFP's update of the inverse Hessian, or H itself if the update is not safe."""
    if p @ q <= 0:
        return H
    Hq = H @ q
    return H - np.outer(Hq, Hq) / (q @ Hq) + np.outer(p, p) / (p @ q)


def _faulty(H: Matrix, p: Vector, q: Vector) -> Matrix:
    """DFP's update of the inverse Hessian, or H itself if the update is not safe."""
    if p @ q == 0:
        return H
    Hq = H @ q
    return H - np.outer(Hq, Hq) / (q @ Hq) + p @ p.T / (p @ q)


def _only_guarded(H: Matrix, p: Vector, q: Vector) -> Matrix:
    return _faulty(H, p, q) if p @ q > 0 else H


def build() -> Exercise:
    cases = [
        case(H=[[2, 1], [1, 2]], p=[1, -1], q=[2, -3]),
        case(H=[[3, 0, 1], [0, 1, 0], [1, 0, 2]], p=[1, 2, 1], q=[2, 1, 4]),
        case(H=[[1, 0], [0, 2]], p=[1, 1], q=[1, -3]),
    ]
    mend = Part(
        "bugs",
        "Find both bugs, and fix them.",
        Code(update, cases, starter=_faulty),
        update,
        [
            Mistake("inner-for-outer", _only_guarded, "Does your result turn q into p?"),
            Mistake("unsafe-update", dfp_update, "For which pairs does H stay positive definite?"),
        ],
        [
            "Try it on any pair, and test whether `update(H, p, q) @ q` is `p`.",
            "Print `p @ p.T`. For a numpy vector, `.T` changes nothing.",
        ],
        "`p @ p.T` is a dot product, a single number, which numpy adds to every entry. The "
        "outer product is `np.outer(p, p)`. And the update must be skipped whenever "
        r"$\mathbf p^T \mathbf q \le 0$.",
    )
    introduction = (
        "This runs without an error, and returns a symmetric matrix of the right size. But a "
        "method built on it never learns the Hessian, and sometimes turns uphill."
    )
    return Exercise("Find the bugs", introduction, [mend])
