"""Writing the second-order test."""

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.programs import case
from nnd_widgets.checking import Code, Mistake, Part
from nnd_widgets.solvers.arithmetic import Matrix

NOTEBOOK = "02-performance-surfaces"


def second_order_test(A: Matrix) -> int:
    """1 for a minimum, -1 for a maximum, 2 for a saddle, and 0 if the test cannot tell."""
    values = np.linalg.eigvalsh(A)
    up, down = values > 1e-9, values < -1e-9
    if up.any() and down.any():
        return 2
    if up.all():
        return 1
    return -1 if down.all() else 0


def _by_diagonal(A: Matrix) -> int:
    return second_order_test(np.diag(np.diag(A)))


def _zero_first(A: Matrix) -> int:
    return 0 if abs(np.linalg.det(A)) < 1e-9 else second_order_test(A)


def _zero_as_positive(A: Matrix) -> int:
    return second_order_test(A + 1e-6 * np.eye(len(A)))


def build() -> Exercise:
    hessians = [
        [[2, 1], [1, 2]],
        [[-3, 1], [1, -2]],
        [[1, 3], [3, 1]],
        [[1, 3], [3, 9]],
        [[1, 0, 0], [0, -1, 0], [0, 0, -2]],
        [[1, 0, 0], [0, 0, 0], [0, 0, -2]],
    ]
    write = Part(
        "write",
        "Write the test, for a Hessian of any size. Count an eigenvalue within $10^{-9}$ of zero "
        "as zero. Import numpy if you need it.",
        Code(second_order_test, [case(A=A) for A in hessians]),
        second_order_test,
        [
            Mistake("diagonal-only", _by_diagonal, "It reads the diagonal, not the eigenvalues."),
            Mistake("zero-first", _zero_first, "Up one way and down another settles the matter."),
            Mistake("zero-as-positive", _zero_as_positive, "A zero eigenvalue is not positive."),
        ],
        ["`np.linalg.eigvalsh(A)` gives the eigenvalues.", "Look for a saddle first."],
        "Eigenvalues of both signs make a saddle, whatever the rest are. Otherwise a zero leaves "
        "the question open.",
    )
    introduction = "A method has stopped where the gradient is zero. What has it found?"
    return Exercise("The second-order test", introduction, [write])
