"""Conjugate gradient on a quadratic, with each of the three rules for β."""

from collections.abc import Callable
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.problem_templates.line_descent import draw as draw  # the same bowls suit
from nnd_widgets.bank.shared_parts import lines, setting
from nnd_widgets.bank.shared_parts.choices import choice
from nnd_widgets.bank.shared_parts.setting import pair, tex
from nnd_widgets.checking import Follows, Mistake, Part, Quantity
from nnd_widgets.checking.quantities import floats
from nnd_widgets.solvers import Run, conjugate
from nnd_widgets.solvers.arithmetic import Vector

RULES = (
    r"The first direction is $\mathbf p_0 = -\mathbf g_0$, the next is $\mathbf p_1 = -\mathbf g_1 "
    r"+ \beta_1 \mathbf p_0$, and each step goes to the lowest point on its line. With "
    r"$\Delta \mathbf g = \mathbf g_1 - \mathbf g_0$, the three rules for $\beta_1$ are"
    "\n\n"
    r"$$\underbrace{\frac{\Delta \mathbf g^T \mathbf g_1}{\Delta \mathbf g^T \mathbf p_0}}"
    r"_{\text{Hestenes-Stiefel}} \qquad \underbrace{\frac{\mathbf g_1^T \mathbf g_1}"
    r"{\mathbf g_0^T \mathbf g_0}}_{\text{Fletcher-Reeves}} \qquad \underbrace{\frac{\Delta "
    r"\mathbf g^T \mathbf g_1}{\mathbf g_0^T \mathbf g_0}}_{\text{Polak-Ribière}}$$"
)
BETAS: dict[str, tuple[str, Callable[..., Any]]] = {
    "hs": ("Hestenes and Stiefel", conjugate.hestenes_stiefel),
    "fr": ("Fletcher and Reeves", conjugate.fletcher_reeves),
    "pr": ("Polak and Ribière", conjugate.polak_ribiere),
}
_OUTCOMES = [
    "first line has no minimum",
    "minimum reached in one step",
    "minimum reached in two steps",
    "needs more than two steps",
]


def build(function: Any, start: Any) -> Exercise:
    F = setting.read_function(function, quadratic=True)
    x = setting.read_point(start, F)
    setting.require(not F.inexact, "'function' must have plain numbers for its coefficients.")
    run = setting.solve(F, x, "conjugate_gradient", 3)
    setting.require(
        run.steps == 0 or setting.has_minimum(F),
        "'function' has no minimum, though the first line from 'start' has one. "
        "Choose a function with a minimum, or another start.",
    )
    parts = [_outcome(run)]
    if run.steps:
        first = _first_point(run)
        rules = BETAS if run.steps > 1 else ["fr"]
        betas = [_beta(rule, run, first) for rule in rules]
        parts += [first, *betas]
        if run.steps > 1:
            parts += _second_step(run, first, betas[0])
    introduction = rf"Take ${setting.equation(F)}$, from $\mathbf x_0 = {pair(x)}$. {RULES}"
    return Exercise("Conjugate gradient", introduction, parts)


def _outcome(run: Run) -> Part:
    g = run.gradients[0]
    curvature = g @ run.objective.hessian(run.path[0]) @ g
    why = [
        "That is not positive, so $F$ falls for ever along the line.",
        "The gradient is an eigenvector, so that line passes through the minimum.",
        "The line misses the minimum, but the gradient involves only two different eigenvalues, "
        "so two conjugate steps are enough.",
        "The gradient involves more than two different eigenvalues, and each takes a step.",
    ]
    return choice(
        "outcome",
        "What happens, in exact arithmetic?",
        _OUTCOMES,
        _OUTCOMES[run.steps],
        if_wrong=("outcome", "Check the curvature along p₀, and then the gradient where it ends."),
        hints=[
            r"First find $\mathbf p_0^T \mathbf A \mathbf p_0$. If you can step, find "
            r"$\mathbf g_1$."
        ],
        solution=f"The curvature along the first line is ${tex(curvature)}$. {why[run.steps]}",
    )


def _first_point(run: Run) -> Part:
    x, p = floats(run.path[0]), floats(run.directions[0])
    unasked = lines.step_length("alpha0", "", run, 0, None)
    follows = Follows([unasked], lambda alpha: x + alpha * p)
    return lines.next_point("x1", r"Find the point $\mathbf x_1$.", run, 0, follows)


def _beta(rule: str, run: Run, first: Part) -> Part:
    authors, formula = BETAS[rule]
    F, (g_old, g), p = run.objective, run.gradients[:2], run.directions[0]
    beta = formula(g, g_old, p)
    return Part(
        f"beta.{rule}",
        rf"Find $\beta_1$ by the rule of {authors}.",
        Quantity(),
        beta,
        [
            Mistake("norms-not-squared", np.sqrt(float(beta)), "gᵀg is the length squared."),
            Mistake("stale-gradient", 1, "You have used the same gradient above and below."),
        ],
        [r"Find $\mathbf g_1$ first. Each product in the rule is an inner product."],
        rf"With $\mathbf g_0 = {pair(g_old)}$ and $\mathbf g_1 = {pair(g)}$, the rule gives "
        rf"$\beta_1 = {tex(beta)}$.",
        Follows([first], lambda own: formula(F.gradient(own), floats(g_old), floats(p))),
    )


def _second_step(run: Run, first: Part, beta: Part) -> list[Part]:
    F, g, (p_old, p) = run.objective, run.gradients[1], run.directions[:2]
    A, b = floats(F.hessian(run.x)), beta.answer

    def own_rate(x: Vector, p: Vector) -> float:
        return -F.gradient(x) @ p / (p @ A @ p)

    direction = Part(
        "p1",
        r"Find the direction $\mathbf p_1$, with the first of those rules. Do not rescale it.",
        Quantity(),
        p,
        [
            Mistake("beta-left-out", -g, "This is the steepest-descent direction. Add β times p₀."),
            Mistake("beta-sign", -g - b * p_old, "β multiplies p₀, which is minus g₀."),
            Mistake("uphill", g + b * p_old, "The new gradient needs a minus sign."),
            Mistake("stale-gradient", (1 + b) * p_old, "Use the gradient at the new point."),
        ],
        [r"As a check, $\mathbf p_1^T \mathbf A \mathbf p_0$ must be zero."],
        rf"$-\mathbf g_1 + \beta_1 \mathbf p_0 = {tex(-g)} + {tex(b)} {tex(p_old)} = {tex(p)}$.",
        Follows([first, beta], lambda x, own: -F.gradient(x) + own * floats(p_old)),
    )
    rate = lines.step_length(
        "alpha1",
        r"Find the rate $\alpha_1$ along $\mathbf p_1$.",
        run,
        1,
        Follows([first, direction], own_rate),
    )
    follows = Follows([first, direction, rate], lambda x, p, alpha: x + alpha * p)
    return [
        direction,
        rate,
        lines.next_point("x2", r"Find the point $\mathbf x_2$.", run, 1, follows),
    ]
