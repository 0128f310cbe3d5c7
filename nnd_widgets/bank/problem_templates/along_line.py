"""Minimising a quadratic along one line, and the gradient where that ends."""

from fractions import Fraction
from random import Random
from typing import Any

import numpy as np
import sympy

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import drawing, lines, setting
from nnd_widgets.bank.shared_parts.choices import lettered
from nnd_widgets.bank.shared_parts.setting import ALPHA, on_line, pair, tex
from nnd_widgets.checking import Follows, Formula, Mistake, Part, Quantity
from nnd_widgets.checking.quantities import floats
from nnd_widgets.solvers.arithmetic import Vector
from nnd_widgets.symbolic import Function
from nnd_widgets.symbolic.exact import degree_bound


def build(function: Any, start: Any, direction: Any) -> Exercise:
    F = setting.read_function(function, quadratic=True)
    x, p = setting.read_point(start, F), setting.read_point(direction, F, "direction")
    setting.require(p @ F.hessian(x) @ p > 0, "'function' has no minimum along this 'direction'.")
    setting.require(p @ F.gradient(x) != 0, "'start' is already lowest along this 'direction'.")
    run = setting.solve(F, x, "conjugate_directions", 1, directions=[p])

    along = _along(F, x, p)
    rate = lines.step_length(
        "i.alpha", r"Which $\alpha$ makes $F$ smallest?", run, 0, Follows([along], _vertex)
    )
    point = lines.next_point(
        "i.point",
        "Which point of the line is that?",
        run,
        0,
        Follows([rate], lambda alpha: floats(x) + alpha * floats(p)),
    )
    value = Part(
        "i.value",
        "What is the smallest value of $F$ on the line?",
        Quantity(),
        run.value,
        [Mistake("one-step-too-few", run.values[0], "This is the value where α is zero.")],
        ["Put the point that you found into $F$."],
        f"$F{pair(run.x)} = {tex(run.value)}$.",
        Follows([point], F),
    )
    gradient = lines.new_gradient("ii.gradient", "Find the gradient at that point.", run, point)
    dot = Part(
        "ii.dot",
        f"Find the inner product of that gradient with the line's direction, ${pair(p)}$.",
        Quantity(),
        0 if F.inexact else run.gradients[1] @ p,
        [Mistake("stale-gradient", run.gradients[0] @ p, "This uses the gradient at the start.")],
        ["Multiply entry by entry and add. Keep the fractions."],
        rf"${pair(run.gradients[1])} \cdot {pair(p)} = 0$: the two are orthogonal.",
        Follows([gradient], lambda g: g @ floats(p)),
    )
    introduction = (
        f"A line search looks at a function along one line only. Take\n\n$${setting.equation(F)}$$"
        f"\n\nand the line\n\n$$\\mathbf x = {tex(x)} + \\alpha {tex(p)}.$$"
    )
    parts = [along, rate, point, value, gradient, dot, _why()]
    return Exercise("The lowest point on a line", introduction, parts)


def _along(F: Function, x: Vector, p: Vector) -> Part:
    parabola = on_line(F, x, p).expand()
    line = setting.exact(x) + ALPHA * setting.exact(p)
    return Part(
        "i.along",
        r"Write $F$ on this line as a formula in $\alpha$.",
        Formula(["alpha"]),
        parabola,
        [
            Mistake("uphill", on_line(F, x, -p), "You have gone along the line backwards."),
            Mistake("start-left-out", on_line(F, 0 * x, p), "The line's fixed point is missing."),
            Mistake(
                "cross-term-lost",
                parabola - parabola.coeff(ALPHA) * ALPHA,
                "The term in α is missing: (a + b)² is more than a² + b².",
            ),
        ],
        [r"Write each coordinate in terms of $\alpha$, and put them into $F$."],
        rf"Put $\mathbf x = {tex(line)}$ into $F$, and multiply out: ${tex(parabola)}$.",
    )


def _vertex(parabola: sympy.Expr) -> float:
    """Where a parabola is level, from three of its values."""
    if degree_bound(parabola) != 2:
        return np.nan
    left, middle, right = (float(parabola.xreplace({ALPHA: sympy.Integer(t)})) for t in (-1, 0, 1))
    return (left - right) / (2 * (left - 2 * middle + right))


def _why() -> Part:
    return lettered(
        "ii.reason",
        "Which of these explains your inner product?",
        {
            "a": Mistake(
                "only-quadratics",
                "It comes from the constant Hessian. Other functions would usually give another "
                "value.",
                "Differentiate F(x + αp) by α for a general F. Does the Hessian appear?",
            ),
            "b": r"It is $dF/d\alpha$, by the chain rule. So any smooth function would give the "
            "same.",
            "c": Mistake(
                "descent-everywhere",
                "It is negative, because the direction goes downhill all along the line.",
                "If the line still went downhill there, would that be its lowest point?",
            ),
            "d": Mistake(
                "line-minimum-as-minimum",
                "The gradient itself vanishes at the lowest point of a line, for any smooth "
                "function.",
                "Look at the gradient that you found. F may still fall off to one side.",
            ),
        },
        hints=[r"Differentiate $F(\mathbf x + \alpha \mathbf p)$ with respect to $\alpha$."],
        solution=r"$dF/d\alpha = \nabla F^T \mathbf p$, and this is zero at the lowest point of "
        "the line. There the line just touches a contour.",
    )


def draw(rng: Random) -> dict[str, Any]:
    while True:
        A = np.diag([2 * rng.randint(1, 4), 2 * rng.randint(1, 4)])
        start, p = drawing.point(rng), drawing.point(rng, 2)
        alpha = Fraction(int(-(A @ start) @ p), int(p @ A @ p))
        if (
            alpha > 0
            and 1 < alpha.denominator <= 12
            and (alpha.denominator * start + alpha.numerator * p).all()
        ):
            return {"function": drawing.quadratic(A, 0 * p), "start": start, "direction": p}
