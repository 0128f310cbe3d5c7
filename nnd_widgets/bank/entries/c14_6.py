"""Writing momentum as PyTorch does."""

from nnd_widgets.bank.model import Exercise
from nnd_widgets.checking import Method, Mistake, Part, by_solver, trial
from nnd_widgets.solvers import Objective
from nnd_widgets.solvers.arithmetic import Vector

NOTEBOOK = "14-choosing-a-method"


def sgd(f: Objective, x: Vector, steps: int, rate: float, momentum: float) -> list[Vector]:
    """Momentum, with a running sum of gradients. Return the points x0, x1, ..."""
    path, v = [x], 0 * x
    for _ in range(steps):
        v = momentum * v + f.gradient(x)
        x = x - rate * v
        path.append(x)
    return path


def build() -> Exercise:
    trials = [
        trial("x1^2 + 10x2^2", [2, 1], 12, rate=0.03, momentum=0.6),
        trial("x1^4 + x1x2 + x2^2 + 2x3^2", [1, -1, 1], 5, rate=0.05, momentum=0.9),
    ]
    write = Part(
        "write",
        "Write it. Your path is compared with that of the kit's `momentum`.",
        Method(sgd, trials),
        by_solver("momentum", "rate", "momentum"),
        [
            Mistake(
                "average-for-sum",
                lambda f, x, steps, rate, mu: sgd(f, x, steps, rate * (1 - mu), mu),
                "This follows Hagan's convention, and Adam's: it multiplies the gradient by 1 − μ, "
                "and so keeps an average. Here v is a sum.",
            ),
            Mistake(
                "momentum-forgotten",
                lambda f, x, steps, rate, mu: sgd(f, x, steps, rate, 0),
                "It keeps nothing from one step to the next.",
            ),
        ],
        ["Set `v` to zero once, before the loop."],
        r"Put $\Delta \mathbf x = -\alpha \mathbf v$, and this is the rule that you know. The two "
        "part company only if the rate changes during the run.",
    )
    introduction = (
        r"PyTorch's `SGD` starts from $\mathbf v = \mathbf 0$, and repeats "
        r"$\mathbf v \leftarrow \mu \mathbf v + \mathbf g$ and "
        r"$\mathbf x \leftarrow \mathbf x - \alpha \mathbf v$. Is that our momentum?"
    )
    return Exercise("The same method, in other words", introduction, [write])
