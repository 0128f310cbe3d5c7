"""Two steps of steepest descent on a quadratic, minimising along each line."""

from fractions import Fraction
from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import descent, drawing, lines, setting
from nnd_widgets.bank.shared_parts.choices import yes_or_no
from nnd_widgets.bank.shared_parts.setting import pair, tex
from nnd_widgets.checking import Follows, Mistake, Part, Quantity
from nnd_widgets.checking.quantities import floats
from nnd_widgets.solvers import Line, Run
from nnd_widgets.solvers.arithmetic import Vector
from nnd_widgets.symbolic import Function

RULES = (
    r"Each step is $\mathbf x_{k+1} = \mathbf x_k - \alpha_k \mathbf g_k$, where $\alpha_k$ makes "
    "$F$ as small as it can be on that line. A step from a point of zero gradient stays put."
)


def build(function: Any, start: Any) -> Exercise:
    F = setting.read_function(function, quadratic=True)
    x = setting.read_point(start, F)
    run = setting.solve(F, x, "steepest_descent", 2)
    direction = descent.direction("p0", F, x)
    curvature = _curvature(F, x, direction)
    has_minimum = yes_or_no(
        "has_minimum",
        "Does $F$ have a minimum on that line?",
        run.steps > 0,
        if_wrong=("curvature-sign", "Along the line, F is a parabola. Which way does it open?"),
        hints=["Look at the sign of the second derivative along the line."],
        solution=f"The second derivative is ${tex(curvature.answer)}$, and a parabola has a "
        "minimum only if that is positive.",
    )
    parts = [direction, curvature, has_minimum]
    if run.steps:
        parts += _steps(run, direction, curvature)
    introduction = f"Take ${setting.equation(F)}$. {RULES}"
    return Exercise("Steepest descent, minimising along each line", introduction, parts)


def _curvature(F: Function, x: Vector, direction: Part) -> Part:
    p, A = direction.answer, np.atleast_2d(floats(F.A))
    curvature = Line(F, x, p).curvature()
    return Part(
        "curvature",
        r"Find the second derivative of $F(\mathbf x_0 + \alpha \mathbf p_0)$ by $\alpha$.",
        Quantity(),
        curvature,
        [
            Mistake("half-kept", curvature / 2, "This is the coefficient of α². Differentiate it."),
            Mistake("normalised", curvature / (p @ p), "Do not rescale the direction."),
            Mistake("hessian-left-out", p @ p, "The Hessian is missing from pᵀAp."),
            Mistake("diagonal-only", p**2 @ A.diagonal(), "The cross terms are missing from pᵀAp."),
        ],
        [r"It is $\mathbf p_0^T \mathbf A \mathbf p_0$, where $\mathbf A$ is the Hessian."],
        rf"$\mathbf p_0^T \mathbf A \mathbf p_0 = {tex([p])} {tex(F.A)} {tex(p)} = "
        f"{tex(curvature)}$.",
        Follows([direction], lambda own: own @ A @ own),
    )


def _steps(run: Run, direction: Part, curvature: Part) -> list[Part]:
    x, A = floats(run.path[0]), run.objective.hessian(run.path[0]).astype(float)
    rate = lines.step_length(
        "alpha0",
        r"Find the rate $\alpha_0$.",
        run,
        0,
        Follows([direction, curvature], lambda p, second: p @ p / second),
    )
    first = lines.next_point(
        "x1",
        r"Find the point $\mathbf x_1$.",
        run,
        0,
        Follows([direction, rate], lambda p, a: x + a * p),
    )
    gradient = lines.new_gradient("g1", r"Find the gradient $\mathbf g_1$ there.", run, first)
    statement = r"Find the point $\mathbf x_2$."
    if run.steps == 1 and run.status == "converged":
        stays = Part(
            "x2",
            statement,
            Quantity(),
            run.x,
            hints=[r"Look at $\mathbf g_1$ before you work out a rate."],
            solution="The start lies on an axis of the contours, so the first step reached the "
            f"stationary point. The second stays at ${pair(run.x)}$: its formula would give 0/0.",
        )
        return [rate, first, gradient, stays]
    if run.steps == 1:  # the second line has no minimum
        return [rate, first, gradient]
    next_rate = lines.step_length(
        "alpha1",
        r"Find the rate $\alpha_1$.",
        run,
        1,
        Follows([gradient], lambda g: g @ g / (g @ A @ g)),
    )
    follows = Follows([first, gradient, next_rate], lambda own, g, a: own - a * g)
    return [rate, first, gradient, next_rate, lines.next_point("x2", statement, run, 1, follows)]


def draw(rng: Random) -> dict[str, Any]:
    """A bowl on which both steps have short fractions, and neither reaches the minimum."""
    while True:
        cross = drawing.nonzero(rng, 2)
        A = np.array([[rng.randint(2, 8), cross], [cross, rng.randint(2, 8)]])
        start, g = drawing.point(rng, 2), drawing.point(rng, 6)
        d = g - A @ start
        if np.linalg.det(A) < 0.5 or drawing.is_eigenvector(A, g) or np.abs(d).max() > 6:
            continue
        rates = [Fraction(int(p @ p), int(p @ A @ p)) for p in (g, np.array([-g[1], g[0]]))]
        if max(rate.denominator for rate in rates) <= 15 and rates[0] != rates[1]:
            return {"function": Function.quadratic(A.tolist(), d.tolist()), "start": start}


def draw_four(rng: Random) -> dict[str, Any]:
    """Four problems like the book's: two with no minimum, one done in a step, and a usual one."""

    def falling() -> dict[str, Any]:
        while True:
            A, _ = drawing.hessian(rng, saddle=True)
            start = drawing.point(rng, 2)
            g = A @ start
            if g.all() and g @ A @ g < 0:
                return {"function": drawing.quadratic(A, 0 * start), "start": start}

    A, axis = drawing.hessian(rng)
    centre = drawing.point(rng, 2)
    at_once = {"function": drawing.quadratic(A, centre), "start": centre + axis}
    return {"problems": [falling(), at_once, draw(rng), falling()]}
