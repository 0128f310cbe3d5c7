"""A bug to find in Adam."""

from nnd_widgets.bank.model import Exercise
from nnd_widgets.checking import Method, Mistake, Part, by_solver, trial
from nnd_widgets.solvers import Objective
from nnd_widgets.solvers.arithmetic import Vector

NOTEBOOK = "08-momentum-and-adaptive-rates"


def adam(f: Objective, x: Vector, steps: int, rate: float) -> list[Vector]:
    """Adam, with the usual factors 0.9 and 0.999. Return the points x0, x1, ..."""
    path, m, v = [x], 0 * x, 0 * x
    for k in range(1, steps + 1):
        g = f.gradient(x)
        m = 0.9 * m + 0.1 * g
        v = 0.999 * v + 0.001 * g**2
        m_hat, v_hat = m / (1 - 0.9**k), v / (1 - 0.999**k)
        x = x - rate * m_hat / (v_hat**0.5 + 1e-8)
        path.append(x)
    return path


def _faulty(f: Objective, x: Vector, steps: int, rate: float) -> list[Vector]:
    """Adam, with the usual factors 0.9 and 0.999. Return the points x0, x1, ..."""
    path, m, v = [x], 0 * x, 0 * x
    for k in range(1, steps + 1):
        g = f.gradient(x)
        m = 0.9 * m + 0.1 * g
        v = 0.999 * v + 0.001 * g**2
        m, v = m / (1 - 0.9**k), v / (1 - 0.999**k)
        x = x - rate * m / (v**0.5 + 1e-8)
        path.append(x)
    return path


def _correction(name: str, message: str, *, of_m: bool = False, of_v: bool = False) -> Mistake:
    """The mistake of correcting only one of the two averages, or neither."""

    def method(f: Objective, x: Vector, steps: int, rate: float) -> list[Vector]:
        path, m, v = [x], 0 * x, 0 * x
        for k in range(1, steps + 1):
            g = f.gradient(path[-1])
            m, v = 0.9 * m + 0.1 * g, 0.999 * v + 0.001 * g**2
            m_hat = m / (1 - 0.9**k) if of_m else m
            v_hat = v / (1 - 0.999**k) if of_v else v
            path.append(path[-1] - rate * m_hat / (v_hat**0.5 + 1e-8))
        return path

    return Mistake(name, method, message)


def build() -> Exercise:
    trials = [
        trial("x1^2 + 25x2^2", [-0.9, 0.3], 6, rate=0.1),
        trial("x1^4 + x1x2 + x2^2 + 3x3^2", [1, 2, -1], 5, rate=0.2),
    ]
    shown = trial("x1^2 + 25x2^2", [-0.9, 0.3], 60, rate=0.1)
    part = Part(
        "mend",
        "Find the bug, and fix it.",
        Method(adam, trials, starter=_faulty, shown=shown),
        by_solver("adam", "rate"),
        [
            _correction("no-correction", "The averages do need correcting."),
            _correction("half-corrected", "Only m is corrected.", of_m=True),
            _correction("half-corrected", "Only v is corrected.", of_v=True),
        ],
        [
            "Print `v` in each pass. Can an average of squared slopes be so large?",
            "What does the second pass take for the old average?",
        ],
        "The corrected values overwrote the averages, so each correction was applied again in "
        "every later pass. Then `v` exploded, and the steps shrank to nothing. Give the corrected "
        "values names of their own.",
    )
    introduction = "This Adam takes a perfect first step. A few steps later it has all but stopped."
    return Exercise("Adam grinds to a halt", introduction, [part])
