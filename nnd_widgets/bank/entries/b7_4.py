"""Bishop's exercise 7.4."""

from random import Random
from typing import Any

import sympy

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import conventions
from nnd_widgets.bank.shared_parts.heavy_ball import ETA, MU, RULE, formula_in
from nnd_widgets.checking import Mistake, Part, Quantity

NOTEBOOK = "08-momentum-and-adaptive-rates"


def build(rate: float = 0.1, share: float = 0.9, slope: int = 2, steps: int = 10) -> Exercise:
    g, L, w0 = sympy.symbols("g L w0")
    settled = -ETA * g / (1 - MU)
    step = settled * (1 - MU**L)
    weight = w0 + settled * (L - MU * (1 - MU**L) / (1 - MU))
    slips = [
        conventions.hagans_momentum(weight.subs(ETA, ETA * (1 - MU))),
        Mistake("settled-at-once", w0 + L * settled, "The first steps have not yet got up speed."),
        Mistake("momentum-left-out", w0 - L * ETA * g, "This has no momentum."),
        Mistake("last-step-only", w0 + step, "Add up all the steps."),
        Mistake("start-left-out", weight - w0, "This is the distance moved. Add the start."),
        Mistake("one-step-too-few", weight.subs(L, L - 1), "This stops one step early."),
    ]

    def evaluated(formula: sympy.Expr) -> float:
        return float(formula.subs({ETA: rate, MU: share, g: slope, L: steps, w0: 1}))

    parts = [
        Part(
            "step",
            "Find step number $L$, counting from 1, as a formula with no sum in it.",
            formula_in("eta", "mu", "g", "L"),
            step,
            [
                conventions.hagans_momentum(step * (1 - MU)),
                Mistake("one-step-too-many", step.subs(L, L + 1), "Test it with L = 1."),
                Mistake("settled-at-once", settled, "That is the limit after many steps."),
                Mistake("uphill", -step, "The steps go against the gradient."),
            ],
            [
                "Write out the first three steps.",
                r"$1 + \mu + \dots + \mu^{L-1}$ is the whole series, less $\mu^L$ times itself.",
            ],
            r"It is $-\eta g (1 + \mu + \dots + \mu^{L-1}) = -\eta g (1 - \mu^L)/(1 - \mu)$. As "
            r"$L$ grows, $\mu^L$ vanishes and leaves the effective rate.",
        ),
        Part(
            "weight",
            "The weight begins at $w_0$. Where is it after $L$ steps?",
            formula_in("w0", "eta", "mu", "g", "L"),
            weight,
            slips,
            ["Add up your steps from 1 to $L$. A second geometric series appears."],
            r"The ones add up to $L$, and the powers to $\mu (1 - \mu^L)/(1 - \mu)$. So the weight "
            r"is $w_0 - \frac{\eta g}{1 - \mu} \left[L - \frac{\mu (1 - \mu^L)}{1 - \mu}\right]$.",
        ),
        Part(
            "number",
            rf"Where is it after {steps} steps from $w_0 = 1$, if $\eta = {rate}$, $\mu = {share}$ "
            f"and $g = {slope}$?",
            Quantity(),
            evaluated(weight),
            [Mistake(slip.name, evaluated(slip.value), slip.message) for slip in slips],
            ["Use your formula, or check it with a loop of three lines."],
            f"The formula gives ${evaluated(weight):.4g}$. At full speed from the start, it would "
            f"have reached ${evaluated(w0 + L * settled):.4g}$.",
        ),
    ]
    introduction = f"One weight is on a slope whose gradient $g$ never changes. {RULE}"
    return Exercise("Getting up speed", introduction, parts)


def draw(rng: Random) -> dict[str, Any]:
    rate, share = rng.choice([0.1, 0.2, 0.3]), rng.choice([0.6, 0.7, 0.8, 0.9])
    return {"rate": rate, "share": share, "slope": rng.randint(2, 5), "steps": rng.randint(6, 12)}
