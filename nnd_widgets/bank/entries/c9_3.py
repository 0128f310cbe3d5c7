"""One step of the trust region method, by hand."""

from random import Random
from typing import Any

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.choices import yes_or_no
from nnd_widgets.bank.shared_parts.setting import require, tex
from nnd_widgets.checking import Follows, Mistake, Part, Quantity
from nnd_widgets.solvers import trust_step
from nnd_widgets.symbolic import Function

NOTEBOOK = "09-making-newton-safe"


def build(start: float = 2, radius: float = 3.75) -> Exercise:
    F = Function("sqrt(1 + x^2)")
    g, a = F.gradient([start])[0], F.hessian([start])[0, 0]
    require(radius < g / a, "'radius' must be shorter than Newton's step.")
    trial = trust_step(F, [start], radius=radius)
    predicted = Part(
        "predicted",
        "Find the best step within the radius. What decrease does the model predict for it?",
        Quantity(),
        trial.predicted,
        [
            Mistake("radius-ignored", g * g / (2 * a), "Newton's own step does not fit."),
            Mistake("linear-only", g * radius, "The model has a quadratic term too."),
            Mistake("half-left-out", g * radius - a * radius**2, "The last term has a half."),
        ],
        [
            "$F' = x/(1 + x^2)^{1/2}$ and $F'' = 1/(1 + x^2)^{3/2}$.",
            "If Newton's step is too long, go as far as you may in its direction.",
        ],
        f"$g = {tex(g)}$ and $a = {tex(a)}$. Newton's step is ${tex(-g / a)}$, so we take "
        rf"$p = {-radius:g}$. Then $-gp - \tfrac12 ap^2 = {tex(trial.predicted)}$.",
    )
    ratio = Part(
        "ratio",
        r"Find the ratio $\rho$ of the true decrease to the predicted one.",
        Quantity(),
        trial.ratio,
        [
            Mistake("sign", -trial.ratio, "Take both as decreases: the old value less the new."),
            Mistake("upside-down", 1 / trial.ratio, "The true decrease goes on top."),
        ],
        ["Evaluate $F$ itself at both ends of the step."],
        f"$F({start:g}) - F({start - radius:g}) = {tex(trial.actual)}$, so "
        rf"$\rho = {tex(trial.ratio)}$.",
        Follows([predicted], lambda own: trial.actual / own),
    )
    kept = yes_or_no(
        "kept",
        r"The method keeps a step whenever $\rho > 0$. Does it move to the new point?",
        not trial.rejected,
        if_wrong=("acceptance", "Whether to move depends only on whether F has fallen."),
        hints=["Moving and choosing the next radius are two separate decisions."],
        solution=r"$\rho > 0$ just when $F$ falls, however poor the model was.",
    )
    outcomes = {"doubled": 2 * radius, "kept": radius, "quartered": radius / 4}
    following = Part(
        "radius",
        r"The radius is doubled if $\rho > 0.75$, quartered if $\rho \le 0.25$, and otherwise "
        "kept. What is the next radius?",
        Quantity(),
        trial.next_radius(),
        [
            Mistake(f"radius-{name}", value, "Compare your ratio with the two thresholds again.")
            for name, value in outcomes.items()
            if abs(value - trial.next_radius()) > radius / 10
        ],
        ["Which of the three cases is your ratio in?"],
        rf"With $\rho = {tex(trial.ratio)}$, the next radius is ${tex(trial.next_radius())}$.",
    )
    introduction = (
        rf"The trust region method is at $x = {start:g}$ on $F(x) = \sqrt{{1 + x^2}}$, with the "
        rf"radius $\Delta = {radius:g}$."
    )
    return Exercise("How far to trust", introduction, [predicted, ratio, kept, following])


def draw(rng: Random) -> dict[str, Any]:
    start = rng.choice([2, 3, 4])
    return {"start": start, "radius": start * rng.choice([0.75, 1.25, 1.5, 1.875, 2.25])}
