"""Momentum and RMSprop, to write."""

from collections.abc import Callable
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import conventions
from nnd_widgets.bank.shared_parts.programs import bug, steepest_descent
from nnd_widgets.checking import Method, Mistake, Part, by_solver, trial
from nnd_widgets.solvers import Objective
from nnd_widgets.solvers.arithmetic import Vector

NOTEBOOK = "08-momentum-and-adaptive-rates"

_PROBLEMS = [("2x1^2 + x1x2 + 3x2^2 - 4x1", [2, -1]), ("x1^4 + x1x2 + x2^2 + 3x3^2", [1, 2, -1])]
_VALLEY = "x1^2 + 25x2^2", [-0.9, 0.3]


def heavy_ball(f: Objective, x: Vector, steps: int, rate: float, momentum: float) -> list[Vector]:
    """Steepest descent with momentum. Return the points x0, x1, ..."""
    path, dx = [x], 0 * x
    for _ in range(steps):
        dx = -rate * f.gradient(x) + momentum * dx
        x = x + dx
        path.append(x)
    return path


def rmsprop(f: Objective, x: Vector, steps: int, rate: float) -> list[Vector]:
    """RMSprop with the forgetting factor 0.9. Return the points x0, x1, ..."""
    path, v = [x], 0 * x
    for _ in range(steps):
        g = f.gradient(x)
        v = 0.9 * v + 0.1 * g**2
        x = x - rate * g / (v**0.5 + 1e-8)
        path.append(x)
    return path


def _momentum_part() -> Part:
    trials = [trial(*problem, 5, rate=0.05, momentum=0.7) for problem in _PROBLEMS]
    return Part(
        "momentum",
        f"{conventions.MOMENTUM} The first step has none before it. Write this method.",
        Method(heavy_ball, trials, shown=trial(*_VALLEY, 60, rate=0.03, momentum=0.6)),
        by_solver("momentum", "rate", "momentum"),
        [
            Mistake(
                "momentum-left-out",
                lambda f, x, steps, rate, _: steepest_descent(f, x, steps, rate),
                "The last step is forgotten. Is it set to zero inside the loop?",
            ),
            conventions.hagans_momentum(
                lambda f, x, steps, rate, mu: heavy_ball(f, x, steps, rate * (1 - mu), mu)
            ),
            Mistake(
                "momentum-sign",
                lambda f, x, steps, rate, mu: heavy_ball(f, x, steps, rate, -mu),
                "It subtracts the last step.",
            ),
            Mistake(
                "looks-ahead",
                by_solver("momentum", "rate", "momentum", nesterov=True),
                "It takes the gradient after adding the momentum, which is Nesterov's form.",
            ),
        ],
        ["Keep the last step in a variable, which begins as `0 * x`."],
        "The step carries all the memory that the method has.",
    )


def _divided_by(name: str, size: Callable[[Vector], Any], message: str) -> Mistake:
    """The mistake of dividing the gradient by this function of the running mean square."""

    def method(f: Objective, x: Vector, steps: int, rate: float) -> list[Vector]:
        path, v = [x], 0 * x
        for _ in range(steps):
            g = f.gradient(path[-1])
            v = 0.9 * v + 0.1 * g**2
            path.append(path[-1] - rate * g / (size(v) + 1e-8))
        return path

    return Mistake(name, method, message)


def _rmsprop_part() -> Part:
    trials = [trial(*problem, 5, rate=0.05) for problem in _PROBLEMS]
    return Part(
        "rmsprop",
        r"Write RMSprop. Each variable has a running average $v$, which starts at zero. A step "
        r"sets $v \leftarrow 0.9v + 0.1g^2$, and then moves by $-\alpha g / (\sqrt v + 10^{-8})$.",
        Method(rmsprop, trials, shown=trial(*_VALLEY, 250, rate=0.03)),
        by_solver("rmsprop", "rate"),
        [
            _divided_by("no-root", lambda v: v, "It divides by the mean square, not by its root."),
            _divided_by(
                "one-rate-for-all",
                lambda v: np.sqrt(v.sum()),
                "It keeps one average for all the variables. `g**2` squares each entry.",
            ),
            bug(
                "average-forgotten",
                lambda f, x, _, rate: rmsprop(f, x, 1, rate)[1],
                "The average starts from zero at every step.",
            ),
        ],
        ["In numpy, `g**2` and `v**0.5` work on every entry at once."],
        "In the explorer it nears the minimum, and then begins to hop. As the average fades, the "
        "effective rate climbs past the stable limit. To finish, `rate` must be lowered.",
    )


def build() -> Exercise:
    introduction = "Each of these methods remembers one vector from step to step."
    return Exercise("Two methods with a memory", introduction, [_momentum_part(), _rmsprop_part()])
