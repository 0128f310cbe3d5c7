"""Hagan's E9.9."""

from dataclasses import replace
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.problem_templates import quadratic_model
from nnd_widgets.bank.shared_parts import setting, surface
from nnd_widgets.bank.shared_parts.choices import lettered, yes_or_no
from nnd_widgets.bank.shared_parts.setting import pair, tex
from nnd_widgets.checking import Condition, Example, Formula, Mistake, Part, Quantity, group
from nnd_widgets.solvers import minimize
from nnd_widgets.solvers.arithmetic import Vector
from nnd_widgets.symbolic import Function

NOTEBOOK = "06d-chapter-9-beyond-quadratics"
draw = quadratic_model.draw

_ELSEWHERE = (-5, 7)


def build(function: Any = "(1 + x1 + x2)^2 + x1^4/4", start: Any = (2, 2)) -> Exercise:
    one_step = quadratic_model.build(function, start)
    F = setting.read_function(function)
    x = setting.read_point(start, F)
    minimum = surface.stationary_point(F)
    step = setting.solve(F, x, "newton", 1).x
    long_run = [
        _limit(minimum, step),
        _determinant(F),
        *_always(F, minimum),
        _model_limit(F.taylor(x), minimum),
        _why(),
    ]
    return replace(one_step, parts=[*one_step.parts, *group("v", "### Many steps", long_run)])


def _limit(minimum: Vector, step: Vector) -> Part:
    return Part(
        "limit",
        r"Newton's method carries on from $\mathbf x_0$, in exact arithmetic. To which point do "
        "its iterates tend?",
        Quantity(),
        minimum,
        [
            Mistake(
                "model-as-function", step, "This is only the first step. The model then changes."
            )
        ],
        [
            "Take a second step, and compare the first coordinates of the three points.",
            "If you use a computer, do not stop at a small gradient: the point is still moving.",
        ],
        r"After one step the squared term is zero, and each step multiplies $x_1$ by $\tfrac23$. "
        f"So the iterates tend to the minimum, ${pair(minimum)}$. They do so only linearly, "
        "because the Hessian is singular there.",
    )


def _determinant(F: Function) -> Part:
    A = F.derive().hessian
    determinant = A.det().expand()
    product = A[0, 0] * A[1, 1]
    return Part(
        "determinant",
        "Find the determinant of the Hessian at a general point.",
        Formula(F.variables),
        determinant,
        [
            Mistake("diagonal-only", product, "The entries off the diagonal count too."),
            Mistake("determinant-sign", product + A[0, 1] ** 2, "The two products are subtracted."),
        ],
        ["Write the Hessian with the variables left in."],
        rf"$\det {tex(A)} = {tex(determinant)}$.",
    )


def _always(F: Function, minimum: Vector) -> list[Part]:
    def is_stuck(start: Vector) -> bool:
        return minimize(F, start, "newton", steps=1, tol=0).status == "singular"

    above = minimum + np.array([0, 1])
    always = yes_or_no(
        "always",
        "Is Newton's step defined at every start other than the minimum?",
        not is_stuck(above),
        if_wrong=(
            "singular-hessian",
            "The step needs the Hessian's inverse. Does that always exist?",
        ),
        hints=["Where is the determinant zero?"],
        solution="The Hessian is singular on the whole line $x_1 = 0$.",
    )
    conditions = [
        Condition(
            "start-at-minimum", lambda start: F.gradient(start).any(), "That is the minimum."
        ),
        Condition("singular-hessian", is_stuck, "The Hessian can be inverted there."),
    ]
    example = Part(
        "start",
        "Back your answer. Is there a start, other than the minimum, that it cannot leave?",
        Example(conditions),
        {"start": above},
        hints=["Use the determinant."],
        solution=f"Any other point with $x_1 = 0$ will do, such as ${pair(above)}$.",
    )
    return [always, example]


def _model_limit(model: Function, minimum: Vector) -> Part:
    end = setting.solve(model, setting.read_point(_ELSEWHERE, model), "newton", 1).x
    return Part(
        "model_limit",
        r"Now keep the model that you made at $\mathbf x_0$, and run Newton's method on that "
        f"instead of on $F$, from ${pair(_ELSEWHERE)}$. Where does it end?",
        Quantity(),
        end,
        [Mistake("model-as-function", minimum, "This is the minimum of F, not of the model.")],
        ["What does one Newton step do on a quadratic? Does the start matter?"],
        f"On a quadratic, one step from anywhere reaches the stationary point: ${pair(end)}$.",
    )


def _why() -> Part:
    return lettered(
        "reason",
        "In general, when is Newton's method sure to find a strong minimum, from any start?",
        {
            "a": Mistake(
                "unique-minimum-suffices",
                "When the function is smooth and its only stationary point is a strong minimum.",
                "This exercise's function is like that. Could you take a step from everywhere?",
            ),
            "b": Mistake(
                "any-quadratic",
                "When the function is a quadratic with a Hessian that can be inverted.",
                "Such a quadratic has one stationary point, but of which kind?",
            ),
            "c": "When the function is a quadratic with a Hessian that is positive definite.",
            "d": Mistake(
                "newton-always-descends",
                "When the function has one, provided that it is given enough steps.",
                "It heads for any stationary point of its model, and may also cycle or diverge.",
            ),
        },
        hints=["Compare what you found for $F$ with what you found for its model."],
        solution="Then the model is the function, and its stationary point is a strong minimum. "
        "Otherwise the method may meet a singular Hessian, a saddle or a maximum, or diverge.",
    )
