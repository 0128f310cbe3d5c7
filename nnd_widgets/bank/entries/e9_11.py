"""Hagan's E9.11."""

from fractions import Fraction

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.problem_templates import conjugate_gradient, line_descent
from nnd_widgets.bank.shared_parts import setting
from nnd_widgets.bank.shared_parts.choices import lettered
from nnd_widgets.bank.shared_parts.four_functions import FOUR, STAND_INS, Problems, on_each
from nnd_widgets.bank.shared_parts.programs import conjugate_program
from nnd_widgets.bank.shared_parts.setting import pair
from nnd_widgets.checking import Mistake, Part, Quantity, group, trial

NOTEBOOK = "06e-chapter-9-conjugate-directions"
draw = line_descent.draw_four

_SHORT_STEP = Fraction(1, 20)


def build(problems: Problems = FOUR) -> Exercise:
    usual = problems[2]
    general = [
        _after_a_short_step(**usual),
        _when_they_agree(),
        conjugate_program("code", trial(usual["function"], usual["start"], 2)),
    ]
    parts = [
        *on_each(problems, conjugate_gradient.build, opening=1),
        *group("all", "### The three rules", general),
    ]
    introduction = f"Run conjugate gradient on four quadratics. {conjugate_gradient.RULES}"
    return Exercise(
        "Conjugate gradient on four quadratics", f"{introduction}\n\n{STAND_INS}", parts
    )


def _after_a_short_step(function: str, start: tuple[int, int]) -> Part:
    F = setting.read_function(function)
    run = setting.solve(F, setting.read_point(start, F), "steepest_descent", 1, rate=_SHORT_STEP)
    (g_old, g), p = run.gradients, run.directions[0]
    betas = np.array([rule(g, g_old, p) for _, rule in conjugate_gradient.BETAS.values()])
    return Part(
        "rough",
        f"A rough line search has moved along ${pair(p)}$, and changed the gradient from "
        rf"${pair(g_old)}$ to ${pair(g)}$. Find $\beta_1$ by each rule, and list the three in the "
        "order in which the rules were given.",
        Quantity(),
        betas,
        [
            Mistake("rules-swapped", betas[order], "The values are right, but not whose is whose.")
            for order in ([0, 2, 1], [1, 0, 2], [2, 1, 0])
        ],
        [r"Work out $\Delta \mathbf g$, then the four different inner products."],
        rf"With $\Delta \mathbf g = {pair(g - g_old)}$, the rules give ${pair(betas)}$.",
    )


def _when_they_agree() -> Part:
    return lettered(
        "reason",
        r"When do the three rules give the same $\beta_1$?",
        {
            "a": "When the first line search was exact, whatever the function is.",
            "b": Mistake(
                "only-round",
                "When the Hessian is a multiple of the identity, and in no other case.",
                "Look again at your three values for function iii.",
            ),
            "c": Mistake(
                "quadratic-suffices",
                "When the function is quadratic, however long the step was.",
                "Multiply out Δg in each rule. Does the leftover term depend on the step?",
            ),
            "d": Mistake(
                "rules-identical",
                "In every case, since they are three ways to write one expression.",
                "Multiply out Δg in each rule. Which term would have to vanish?",
            ),
        },
        hints=[r"Put $\mathbf p_0 = -\mathbf g_0$ in, and multiply out $\Delta \mathbf g$."],
        solution=r"The rules differ only by terms in $\mathbf g_1^T \mathbf g_0$. At the lowest "
        "point of the first line, the new gradient is orthogonal to that line.",
    )
