"""Steepest descent at a fixed rate on a quadratic: its picture, two steps, and its stability."""

from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import descent, drawing, pictures, setting, surface
from nnd_widgets.bank.shared_parts.choices import choice
from nnd_widgets.bank.shared_parts.setting import pair, tex
from nnd_widgets.checking import Follows, Part
from nnd_widgets.checking.quantities import floats
from nnd_widgets.solvers.arithmetic import Vector
from nnd_widgets.symbolic import Function


def build(function: Any, start: Any, rate: Any) -> Exercise:
    F = setting.read_function(function, quadratic=True)
    x, alpha = setting.read_point(start, F), setting.read_rate(rate)
    setting.require(setting.has_minimum(F), "'function' must have a weak or a strong minimum.")
    if surface.is_weak(F):
        lowest = surface.nearest_minimum("vi", F, x)
        radius = pictures.radius_for(x, lowest.answer)
        shape, ending = [surface.kind_of_minimum("i.kind", F)], [lowest]
    else:
        radius = pictures.radius_for(x, surface.stationary_point(F))
        shape, ending = [surface.centre("i.centre", F), *pictures.axes(F, radius, larger=False)], []

    eigenvalues = surface.eigenvalues("i.eigenvalues", F)
    direction = descent.direction("ii.direction", F, x)
    first = descent.fixed_step(
        "iii.x1",
        rf"Now use the rate $\alpha = {tex(float(alpha))}$, from the same start. "
        r"Find $\mathbf x_1$, the point after one step.",
        F,
        x,
        alpha,
        1,
        Follows([direction], lambda p: floats(x) + float(alpha) * p),
    )
    second = descent.fixed_step(
        "iii.x2",
        rf"Find $\mathbf x_2$, the point after two steps at the rate ${tex(float(alpha))}$.",
        F,
        x,
        alpha,
        2,
        Follows([first], lambda own: own - float(alpha) * F.gradient(own)),
    )
    parts = [
        eigenvalues,
        *shape,
        direction,
        *([_straight_or_curved(F, x)] if len(F.variables) > 1 else []),
        *([pictures.descent_sketch("ii.sketch", F, x, radius)] if F.size == 2 else []),
        first,
        second,
        descent.stable_rate("iv", F, eigenvalues),
        descent.stable_rate_from("v", F, x),
        *ending,
    ]
    introduction = (
        f"We want the minimum of\n\n$${setting.matrix_equation(F)}$$\n\n"
        rf"by steepest descent, $\mathbf x_{{k+1}} = \mathbf x_k - \alpha \mathbf g_k$, starting "
        rf"from $\mathbf x_0 = {pair(x)}$. First find the shape of the surface. It will tell you "
        "what the method is going to do."
    )
    return Exercise("Steepest descent at a fixed rate", introduction, parts)


def _straight_or_curved(F: Function, x: Vector) -> Part:
    g = F.gradient(x)
    turned = F.hessian(x) @ g
    products = np.outer(g, turned).astype(float)
    straight = np.allclose(products, products.T, rtol=1e-12, atol=0)
    if straight:
        why = "a multiple of it. The start lies on an axis, and the path stays on that axis."
    else:
        why = "not a multiple of it. Its parts die away at different speeds, so the path bends."
    return choice(
        "ii.path",
        "At a vanishingly small rate, what shape is the path from the start?",
        ["curved", "straight"],
        "straight" if straight else "curved",
        if_wrong=("path-shape", "Compare the first direction with the eigenvectors."),
        hints=["Along each eigenvector, the error dies away at a speed of its own."],
        solution=rf"Here $\mathbf g_0 = {pair(g)}$, and $\mathbf A \mathbf g_0 = {pair(turned)}$ "
        f"is {why}",
    )


def draw(rng: Random) -> dict[str, Any]:
    while True:
        A, flat_axis = drawing.hessian(rng)
        centre = drawing.point(rng, 2)
        if rng.random() < 0.5:
            start = centre + drawing.nonzero(rng, 2) * flat_axis
        else:
            start = drawing.start_off_the_axes(rng, A, centre)
        rate = rng.choice([0.05, 0.1, 0.2])
        factors = 1 - rate * np.linalg.eigvalsh(A)
        if np.abs(start).max() <= 3 and all(0.07 < abs(factor) < 0.87 for factor in factors):
            return {"function": drawing.quadratic(A, centre), "start": start, "rate": rate}
