"""Hagan's E9.4."""

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.problem_templates import line_descent
from nnd_widgets.bank.shared_parts.choices import lettered
from nnd_widgets.bank.shared_parts.four_functions import FOUR, STAND_INS, Problems, on_each
from nnd_widgets.bank.shared_parts.programs import line_descent_program
from nnd_widgets.checking import Mistake, Part, group, trial

NOTEBOOK = "06b-chapter-9-minimising-along-a-line"
draw = line_descent.draw_four


def build(problems: Problems = FOUR) -> Exercise:
    shown = trial(problems[2]["function"], problems[2]["start"], 10)
    general = [_blind_formula(), line_descent_program("code", shown)]
    parts = [
        *on_each(problems, line_descent.build, opening=3),
        *group("all", "### Any quadratic", general),
    ]
    introduction = f"Take two steps of steepest descent, where you can. {line_descent.RULES}"
    return Exercise("Two steps on four quadratics", f"{introduction}\n\n{STAND_INS}", parts)


def _blind_formula() -> Part:
    return lettered(
        "reason",
        r"Suppose that you use $\alpha = -\mathbf g^T \mathbf p / \mathbf p^T \mathbf A \mathbf p$ "
        r"on a line where $\mathbf p^T \mathbf A \mathbf p$ is negative. What happens?",
        {
            "a": "You step backwards, to the highest point on the line.",
            "b": Mistake(
                "formula-always-minimises",
                "You reach the lowest point on the line, as you usually do.",
                "The formula only sets the slope to zero. Which way does this parabola open?",
            ),
            "c": Mistake(
                "formula-undefined",
                "The formula has no value there, and so you are warned.",
                "A negative number can be divided by. The formula gives a number all the same.",
            ),
            "d": Mistake(
                "formula-overshoots",
                "You step downhill, but go beyond the lowest point.",
                "With p = −g, what is the sign of α?",
            ),
        },
        hints=[r"The formula comes from $dF/d\alpha = 0$. What else satisfies that?"],
        solution="The formula finds the vertex of the parabola, whichever way it opens. A program "
        "should check the sign of the curvature before it trusts the result.",
    )
