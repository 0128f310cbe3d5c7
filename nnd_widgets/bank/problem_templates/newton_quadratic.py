"""Newton's method on a quadratic of any kind and, if a small rate is given, steepest descent."""

from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import descent, drawing, newton, pictures, setting, surface
from nnd_widgets.bank.shared_parts.choices import choice, lettered
from nnd_widgets.bank.shared_parts.setting import pair, tex
from nnd_widgets.checking import Mistake, Part, Quantity
from nnd_widgets.checking.quantities import floats
from nnd_widgets.solvers.arithmetic import Vector
from nnd_widgets.symbolic import Function


def build(function: Any, start: Any, rate: Any = None) -> Exercise:
    F = setting.read_function(function, quadratic=True)
    x = setting.read_point(start, F)
    parts = [surface.eigenvalues("i.eigenvalues", F)]
    if surface.is_weak(F) and setting.has_minimum(F):
        parts += [surface.kind_of_minimum("i.kind", F), _no_step()]
        if rate is not None:
            parts += [
                descent.direction("iv.direction", F, x),
                surface.nearest_minimum("iv.end", F, x),
            ]
    else:
        radius = pictures.radius_for(x, surface.stationary_point(F))
        parts += [surface.centre("i.centre", F), *pictures.axes(F, radius, larger=True)]
        parts += [newton.newton_point("ii", F, x), _kind(F), _why_there()]
        if rate is not None:
            parts += _descent(F, x, float(setting.read_rate(rate)), radius)
    title = "Newton's method " + ("on a quadratic" if rate is None else "and steepest descent")
    introduction = (
        f"Take\n\n$${setting.matrix_equation(F)}$$\n\nand the start $\\mathbf x_0 = {pair(x)}$. "
        "Find the shape of the surface first."
    )
    return Exercise(title, introduction, parts)


def _no_step() -> Part:
    return choice(
        "ii.outcome",
        r"What comes of the step $\mathbf x_1 = \mathbf x_0 - \mathbf A^{-1} \mathbf g_0$?",
        ["it is undefined", "it reaches a minimum", "it stays at the start"],
        "it is undefined",
        if_wrong=("singular-hessian", "Try to invert the Hessian."),
        hints=["The determinant is the product of the eigenvalues."],
        solution=r"An eigenvalue is zero, so $\mathbf A$ has no inverse.",
    )


def _kind(F: Function) -> Part:
    (point,) = F.stationary_points()
    return choice(
        "iii",
        "What kind of point of $F$ does one Newton step reach?",
        ["maximum", "minimum", "not stationary", "saddle"],
        point.kind.removeprefix("strong_"),
        if_wrong=("kind-of-point", "Find the gradient there, then look at the eigenvalues' signs."),
        hints=["If the gradient is zero, the signs of the Hessian's eigenvalues decide."],
        solution=f"The gradient is zero there, and the eigenvalues are ${pair(F.eigen().values)}$.",
    )


def _why_there() -> Part:
    return lettered(
        "iii.reason",
        "Why did it end at a point of that kind?",
        {
            "a": "The step makes the model's gradient zero, and takes no notice of up or down.",
            "b": Mistake(
                "start-decides",
                "The start decided it. From another start, the step might have ended elsewhere.",
                "Put g = Ax + d into the step. What is left of the start?",
            ),
            "c": Mistake(
                "needs-more-steps",
                "One step only gets near. Further steps would move on towards the lowest point.",
                "Try it: what is the gradient at x₁, and so what is the second step?",
            ),
            "d": Mistake(
                "newton-always-descends",
                "The step goes downhill, and so it comes to rest at the bottom of a bowl.",
                "Work out gᵀp for the Newton direction. Must it be negative for every Hessian?",
            ),
        },
        hints=[r"Put $\mathbf g = \mathbf A \mathbf x + \mathbf d$ into the formula for the step."],
        solution=r"$\mathbf x - \mathbf A^{-1}(\mathbf A \mathbf x + \mathbf d) = -\mathbf A^{-1} "
        r"\mathbf d$, from any start. That is a minimum only if every eigenvalue is positive.",
    )


def _descent(F: Function, x: Vector, rate: float, radius: float) -> list[Part]:
    values, vectors = F.eigen()
    shares = floats(F.gradient(x)) @ vectors
    off_the_axes = np.abs(shares).min() > 1e-6 * np.abs(shares).max()
    setting.require(off_the_axes, "'start' must not lie on an axis of the contours.")
    setting.require(
        rate * np.abs(values).max() < 1, "'rate' must be small: below 1/|λ| for each λ."
    )
    factors = rf"The factors $1 - \alpha\lambda$ are ${pair(1 - rate * values)}$"
    fate = choice(
        "iv.fate",
        "What becomes of steepest descent from the start, at a very small rate?",
        [
            "converges to another point",
            "converges to the stationary point",
            "cycles",
            "runs off to infinity",
        ],
        "converges to the stationary point" if values[0] > 0 else "runs off to infinity",
        if_wrong=("fate", "Follow the offset along each eigenvector. Does it shrink or grow?"),
        hints=[r"Each step multiplies the offset along an eigenvector by $1 - \alpha\lambda$."],
        solution=rf"{factors} at $\alpha = {tex(rate)}$, and the start is off the axes. A factor "
        "exceeds 1, at any rate, exactly when its eigenvalue is negative.",
    )
    direction = descent.direction("iv.direction", F, x)
    if F.size != 2:
        return [direction, fate]
    sketch = pictures.descent_sketch("iv.sketch", F, x, radius)
    if F.A[0, 1] == 0:
        return [direction, sketch, fate, _how()]
    slopes, first = surface.axis_slopes(F), floats(F.gradient(x))
    slope = Part(
        "iv.slope",
        rf"At $\alpha = {tex(rate)}$, the steps settle into one direction as the run goes on. What "
        "is its slope?",
        Quantity(),
        slopes[0],
        [
            Mistake("other-eigenvector", slopes[1], "The part along that eigenvector fades away."),
            Mistake("stale-gradient", first[1] / (first[0] or np.nan), "That is the first step's."),
        ],
        [r"After many steps, which eigenvector's $(1 - \alpha\lambda)^k$ is much the larger?"],
        f"{factors}. The larger takes over, so the steps turn towards the eigenvector of "
        rf"$\lambda = {tex(values[0])}$, whose slope is ${tex(slopes[0])}$.",
    )
    return [direction, sketch, fate, slope, _how()]


def _how() -> Part:
    return lettered(
        "iv.reason",
        "How can you trace such a path on a contour plot, with no arithmetic?",
        {
            "a": Mistake(
                "zigzag",
                "Go on until you touch a contour, then turn through a right angle.",
                "That is minimising along each line, which takes long steps.",
            ),
            "b": "Go downhill, and cross each contour that you meet at a right angle.",
            "c": Mistake(
                "along-contour",
                "Keep close to the contour that passes through the start.",
                "F does not change along a contour.",
            ),
            "d": Mistake(
                "straight-to-centre",
                "Go downhill in a straight line, towards the centre of the contours.",
                "That is Newton's step. The gradient points at the centre only on an axis.",
            ),
        },
        hints=["Which way does the gradient point, compared with the contour?"],
        solution="The gradient is orthogonal to the contour, and tiny steps follow it everywhere.",
    )


def draw(rng: Random) -> dict[str, Any]:
    A, _ = drawing.hessian(rng, saddle=rng.random() < 0.6)
    centre = drawing.point(rng, 2)
    start = drawing.start_off_the_axes(rng, A, centre)
    return {"function": drawing.quadratic(A, centre), "start": start}
