"""Writing the method of Barzilai and Borwein."""

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import programs
from nnd_widgets.checking import Method, Mistake, Part, trial
from nnd_widgets.solvers import Objective
from nnd_widgets.solvers.arithmetic import Vector

NOTEBOOK = "15-project"


def barzilai_borwein(f: Objective, x: Vector, steps: int, rate: float) -> list[Vector]:
    """Steepest descent whose rate comes from the last step. Return the points x0, x1, ..."""
    path, g = [x], f.gradient(x)
    for _ in range(steps):
        p = -rate * g
        x = x + p
        q = f.gradient(x) - g
        g = g + q
        if q @ q > 0:
            rate = (p @ q) / (q @ q)
        path.append(x)
    return path


def _other_secant(f: Objective, x: Vector, steps: int, rate: float) -> list[Vector]:
    path = [x]
    for k in range(steps):
        path.append(path[k] - rate * f.gradient(path[k]))
        p = path[k + 1] - path[k]
        rate = p @ p / (p @ (f.gradient(path[k + 1]) - f.gradient(path[k])))
    return path


def build() -> Exercise:
    trials = [
        trial("x1^2 + x1x2 + 8x2^2", [2, 1], 5, rate=0.02),
        trial("x1^4 + x1^2 + 2x2^2 + x2x3 + 5x3^2", [1, -1, 1], 5, rate=0.05),
    ]
    write = Part(
        "write",
        r"Write it. If $\mathbf q$ is zero, keep the rate that you had.",
        Method(barzilai_borwein, trials),
        barzilai_borwein,
        [
            Mistake("other-secant", _other_secant, "It has pᵀp/pᵀq, which is their other rule."),
            Mistake("rate-not-updated", programs.steepest_descent, "The rate never changes."),
        ],
        ["Keep the old gradient until you have formed `q`."],
        "It has no line search, so $F$ may rise. How much that matters would make a good project.",
    )
    introduction = (
        "The method of Barzilai and Borwein is steepest descent. Its first step is at the given "
        r"`rate`. After a step $\mathbf p$ that changes the gradient by $\mathbf q$, the next "
        r"rate is the $\alpha$ that makes $\|\alpha \mathbf q - \mathbf p\|$ least."
    )
    return Exercise("A method from its description", introduction, [write])
