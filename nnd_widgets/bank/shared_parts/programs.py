"""Code for a student to write: chapter 9's methods, the bugs that students write, and cases."""

from collections.abc import Callable
from typing import Any

import numpy as np

from nnd_widgets.checking import Case, Method, Mistake, Part, by_solver, trial
from nnd_widgets.solvers import Objective
from nnd_widgets.solvers.arithmetic import Vector
from nnd_widgets.writing import listed

_BOWL = "2x1^2 + x1x2 + 3x2^2 - 4x1"
_BOWL_OF_THREE = "x1^2 + 2x2^2 + 4x3^2 + x1x2 - x2x3 + x3"
_QUARTIC = "x1^4 + x1x2 + (1 + x2)^2"
_ROUND = "x1^2 + x2^2"
_STAY_PUT = "If the gradient is zero, stay where you are."


def steepest_descent(f: Objective, x: Vector, steps: int, rate: float) -> list[Vector]:
    """Steepest descent at a fixed rate. Return the points x0, x1, ..."""
    path = [x]
    for _ in range(steps):
        x = x - rate * f.gradient(x)
        path.append(x)
    return path


def line_descent(f: Objective, x: Vector, steps: int) -> list[Vector]:
    """Steepest descent on a quadratic, minimising along each line. Return x0, x1, ..."""
    path = [x]
    for _ in range(steps):
        g, A = f.gradient(x), f.hessian(x)
        if g @ g > 0:
            x = x - (g @ g) / (g @ A @ g) * g
        path.append(x)
    return path


def newton(f: Objective, x: Vector, steps: int) -> list[Vector]:
    """Newton's method. Return the points x0, x1, ..."""
    path = [x]
    for _ in range(steps):
        x = x - np.linalg.solve(f.hessian(x), f.gradient(x))
        path.append(x)
    return path


def conjugate_gradient(f: Objective, x: Vector, steps: int) -> list[Vector]:
    """Conjugate gradient on a quadratic. Return the points x0, x1, ..."""
    path = [x]
    g, A = f.gradient(x), f.hessian(x)
    p = -g
    for _ in range(steps):
        if g @ g > 0:
            x = x - (g @ p) / (p @ A @ p) * p
            g_old, g = g, f.gradient(x)
            p = -g + (g @ g) / (g_old @ g_old) * p
        path.append(x)
    return path


def case(**arguments: Any) -> Case:
    """A trial of a function on these vectors and matrices, which its label lists."""
    given = [f"{name} = {value}" for name, value in arguments.items()]
    arrays = [np.array(value, dtype=float) for value in arguments.values()]
    return Case(f"on {listed(given)}", arrays)


def bug(name: str, step: Callable[..., Vector], message: str) -> Mistake:
    """The mistake of repeating a wrong step, which is `step(f, x, start, *options)`."""

    def method(f: Objective, start: Vector, steps: int, *options: Any) -> list[Vector]:
        path = [start]
        for _ in range(steps):
            x = path[-1]
            path.append(step(f, x, start, *options) if f.gradient(x).any() else x)
        return path

    return Mistake(name, method, message)


def descent_program(id: str, shown: Case) -> Part:
    """Write steepest descent. `shown` is the problem that the explorer opens on."""
    trials = [
        trial(_BOWL, [2, -1], 4, rate=0.1),
        trial(_BOWL_OF_THREE, [1, -1, 2], 5, rate=0.05),
        trial(_QUARTIC, [1, 1], 4, rate=0.02),
    ]
    return Part(
        id,
        "Write steepest descent with a fixed rate, for any function.",
        Method(steepest_descent, trials, shown=shown),
        by_solver("steepest_descent", "rate"),
        [
            bug("uphill", lambda f, x, _, rate: x + rate * f.gradient(x), "It goes uphill."),
            bug(
                "stale-gradient",
                lambda f, x, start, rate: x - rate * f.gradient(start),
                "It keeps using the gradient at the start.",
            ),
            bug("rate-forgotten", lambda f, x, *_: x - f.gradient(x), "It ignores the rate."),
            bug(
                "normalised",
                lambda f, x, _, rate: x - rate * f.gradient(x) / np.linalg.norm(f.gradient(x)),
                "It rescales the gradient.",
            ),
        ],
        [
            "Begin with `path = [x]`, and append one point in each pass of a loop.",
            "Write `x = x - ...`. With `x -= ...` you would change the points already in the list.",
        ],
        "Each pass takes the gradient at the current point, and makes a new point from it.",
    )


def _line_step(f: Objective, x: Vector) -> Vector:
    return line_descent(f, x, 1)[1] - x


def line_descent_program(id: str, shown: Case) -> Part:
    """Write steepest descent with minimisation along each line."""
    trials = [
        trial(_BOWL, [2, -1], 3),
        trial(_BOWL_OF_THREE, [1, -1, 2], 4),
        trial(_ROUND, [4, 2], 3),
    ]
    return Part(
        id,
        "Write steepest descent with minimisation along each line, for a quadratic that has a "
        f"minimum. {_STAY_PUT}",
        Method(line_descent, trials, shown=shown),
        by_solver("steepest_descent"),
        [
            bug("uphill", lambda f, x, _: x - _line_step(f, x), "It goes uphill."),
            bug(
                "hessian-halved",
                lambda f, x, _: x + 2 * _line_step(f, x),
                "It steps twice too far.",
            ),
            bug(
                "stale-gradient",
                lambda f, x, start: x + _line_step(f, start),
                "It keeps using the gradient at the start.",
            ),
        ],
        [
            "In numpy, `g @ g` is an inner product and `g @ A @ g` is the curvature.",
            "One trial lands on the minimum early. What is your rate then?",
        ],
        "The test for a zero gradient comes first, because the rate would be 0/0.",
    )


def newton_program(id: str, shown: Case) -> Part:
    """Write Newton's method."""
    trials = [trial(_QUARTIC, [1, 1], 3), trial("x1^3 - x1x2 - x2^2 + x2x3 + x3^4", [2, 1, 1], 3)]
    return Part(
        id,
        "Write Newton's method, with no damping and no line search. Import numpy if you need it.",
        Method(newton, trials, shown=shown),
        by_solver("newton"),
        [
            bug(
                "not-inverted",
                lambda f, x, _: x - f.hessian(x) @ f.gradient(x),
                "It multiplies by the Hessian instead of by its inverse.",
            ),
            bug(
                "sign",
                lambda f, x, _: x + np.linalg.solve(f.hessian(x), f.gradient(x)),
                "Its step has the wrong sign.",
            ),
            bug(
                "stale-hessian",
                lambda f, x, start: x - np.linalg.solve(f.hessian(start), f.gradient(x)),
                "It keeps using the Hessian at the start.",
            ),
        ],
        ["`np.linalg.solve(A, g)` gives $\\mathbf A^{-1} \\mathbf g$ without forming the inverse."],
        "Both derivatives are taken afresh at each point.",
    )


def conjugate_program(id: str, shown: Case) -> Part:
    """Write conjugate gradient."""
    trials = [
        trial(_BOWL, [2, -1], 2),
        trial(_BOWL_OF_THREE, [1, -1, 2], 3),
        trial(_ROUND, [4, 2], 2),
    ]
    return Part(
        id,
        "Write conjugate gradient for a quadratic that has a minimum, with the rule for "
        rf"$\beta$ that you prefer. {_STAY_PUT}",
        Method(conjugate_gradient, trials, shown=shown),
        by_solver("conjugate_gradient"),
        [Mistake("beta-left-out", line_descent, "It is steepest descent: β has no effect.")],
        [
            "Keep the old gradient and the old direction from one pass to the next.",
            "Each pass: find α, move, take the new gradient, find β, form the new direction.",
        ],
        "This uses the rule of Fletcher and Reeves.",
    )
