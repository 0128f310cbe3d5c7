"""The quadratic model of a function at a point, and the Newton step that it leads to."""

from dataclasses import replace
from random import Random
from typing import Any

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import drawing, newton, pictures, setting, surface
from nnd_widgets.bank.shared_parts.choices import yes_or_no
from nnd_widgets.bank.shared_parts.setting import pair
from nnd_widgets.checking import Follows, Mistake, Part
from nnd_widgets.solvers.arithmetic import Vector
from nnd_widgets.symbolic import Function


def build(function: Any, start: Any) -> Exercise:
    F = setting.read_function(function)
    x = setting.read_point(start, F)
    setting.require(not F.is_quadratic, "'function' is its own quadratic model. Choose another.")
    setting.first_gradient(F, x)  # refuses an unsuitable start before any part is made
    gradient, hessian = newton.gradient("i.gradient", F, x), newton.hessian("i.hessian", F, x)
    step = newton.newton_point("iii", F, x, (gradient, hessian))
    model, end = F.taylor(x), step.answer
    radius = pictures.radius_for(x, end)
    parts = [
        gradient,
        hessian,
        newton.taylor("i.taylor", F, x, (gradient, hessian)),
        replace(
            surface.eigenvalues("ii.eigenvalues", model, hessian),
            context="That polynomial is the *quadratic model*. "
            "Now find what its contours look like.",
        ),
        *([pictures.axes_sketch("ii.sketch", model, radius)] if F.size == 2 else []),
        step,
        *([pictures.step_sketch("iii.sketch", model, x, end, radius)] if F.size == 2 else []),
        *_verdicts(F, model, step),
    ]
    introduction = (
        f"Take\n\n$${setting.equation(F)}.$$\n\nAt $\\mathbf x_0 = {pair(x)}$, Newton's method "
        "knows only the value and the first two derivatives. What does it think $F$ looks like?"
    )
    return Exercise("A function and its quadratic model", introduction, parts)


def _is_strong_minimum(F: Function, x: Vector) -> bool:
    if abs(F.gradient(x)).max() > 1e-9:
        return False
    lowest = setting.curvature_signs(F, x)[0]
    setting.require(lowest != 0, "The step from 'start' ends where the Hessian is singular.")
    return lowest > 0


def _verdicts(F: Function, model: Function, step: Part) -> list[Part]:
    end = step.answer
    gradient = newton.gradient("iv.gradient", F, end, r"$\mathbf x_1$, of $F$ itself")
    of_the_model = Mistake("model-as-function", 0 * end, "This is the model's gradient.")
    test = "A strong minimum is assured by a zero gradient and a positive definite Hessian."
    return [
        yes_or_no(
            "iv.model",
            r"Is $\mathbf x_1$ a strong minimum of the model?",
            model.stationary_points()[0].kind == "strong_minimum",
            if_wrong=(
                "kind-of-point",
                "Apply both tests to the model: gradient, then eigenvalues.",
            ),
            hints=[test],
            solution="The step makes the model's gradient zero, and the model's eigenvalues are "
            f"${pair(model.eigen().values)}$.",
        ),
        replace(
            gradient,
            mistakes=[of_the_model, *gradient.mistakes],
            follows=Follows([step], F.gradient),
        ),
        yes_or_no(
            "iv.function",
            r"Is $\mathbf x_1$ a strong minimum of $F$ itself?",
            _is_strong_minimum(F, end),
            if_wrong=(
                "model-as-function",
                "The model matches F only near the start. Test F itself.",
            ),
            hints=[test],
            solution=f"The gradient of $F$ there is ${pair(F.gradient(end))}$, and the gradient "
            "must be zero at any minimum.",
        ),
    ]


def draw(rng: Random) -> dict[str, Any]:
    while True:
        a, b = drawing.nonzero(rng, 2), drawing.nonzero(rng, 2)
        start = drawing.point(rng)
        if a + start[0] + b * start[1] != 0:
            return {"function": Function(f"({a} + x1 + ({b})x2)^2 + x1^4/4"), "start": start}
