"""A bug in conjugate gradient: the old gradient is lost too soon."""

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import programs
from nnd_widgets.bank.shared_parts.choices import lettered
from nnd_widgets.checking import Method, Mistake, Part, Quantity, by_solver, trial
from nnd_widgets.solvers import Objective
from nnd_widgets.solvers.arithmetic import Vector

NOTEBOOK = "06f-find-the-bug"


def _faulty(f: Objective, x: Vector, steps: int) -> list[Vector]:
    """Conjugate gradient on a quadratic. Return the points x0, x1, ..."""
    path = [x]
    g, A = f.gradient(x), f.hessian(x)
    p = -g
    for _ in range(steps):
        if g @ g > 0:
            x = x - (g @ p) / (p @ A @ p) * p
            g = f.gradient(x)
            g_old = g
            p = -g + (g @ g) / (g_old @ g_old) * p
        path.append(x)
    return path


def build() -> Exercise:
    first = Part(
        "first",
        r"Predict: suppose that a bug changes $\beta$, and nothing else. For which $k$ is "
        r"$\mathbf x_k$ the first point to be wrong?",
        Quantity(whole=True),
        2,
        [Mistake("beta-in-first-step", 1, "Does the first direction use β?")],
        [r"$\mathbf p_0 = -\mathbf g_0$."],
        r"$\beta$ first appears in $\mathbf p_1$, which leads to $\mathbf x_2$.",
    )
    trials = [
        trial("x1^2 + x1x2 + 4x2^2 - 3x1", [1, 2], 2),
        trial("x1^2 + 3x2^2 + 5x3^2 + x1x3 - x2", [2, 1, -1], 3),
    ]
    mend = Part(
        "mend",
        "This code lowers $F$ at every step, but misses the minimum after $n$ steps. Fix it.",
        Method(programs.conjugate_gradient, trials, starter=_faulty),
        by_solver("conjugate_gradient"),
        [Mistake("beta-left-out", programs.line_descent, "Now β is zero: it is steepest descent.")],
        [r"Print $\beta$ at each step."],
        r"`g_old` was saved after `g` had been replaced, so $\beta$ was always 1.",
    )
    falls = lettered(
        "falls",
        "Why did $F$ fall at every step, in spite of the bug?",
        {
            "a": Mistake(
                "still-conjugate",
                r"The directions stay conjugate to one another, whatever $\beta$ is.",
                "If they were, n steps would have been enough.",
            ),
            "b": Mistake(
                "any-step-descends",
                "The function is convex, and so a step of any length goes downhill on it.",
                "A step that is too long climbs the far side of a bowl.",
            ),
            "c": r"Each step ends at the lowest point of its line, whatever $\beta$ is.",
        },
        hints=[r"Which line of the code chooses $\alpha$?"],
        solution="A line search hides a poor direction, so a falling curve proves little.",
    )
    introduction = "The rule of Fletcher and Reeves needs two gradients: the new one and the old."
    return Exercise("Conjugate gradient, nearly", introduction, [first, mend, falls])
