"""Bishop's exercise 7.3."""

import sympy

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import conventions
from nnd_widgets.bank.shared_parts.heavy_ball import ETA, MU, formula_in
from nnd_widgets.checking import Mistake, Part

NOTEBOOK = "08-momentum-and-adaptive-rates"


def build() -> Exercise:
    h, m, nu, new, old, r = sympy.symbols("h m nu new old r")
    # Both equations give -g in terms of the new step and the old, and must agree on each.
    difference = m * (new - old) / h**2 + nu * new / h - (new - MU * old) / ETA
    found = sympy.solve([difference.diff(new), difference.diff(old)], [m, nu])
    (steady,) = sympy.solve(r - ETA - MU * r, r)
    kind = formula_in("eta", "mu", "h")
    parts = [
        Part(
            "mass",
            "Find the mass $m$ that makes the two equations the same.",
            kind,
            found[m],
            [
                conventions.hagans_momentum(found[m] / (1 - MU)),
                Mistake("misprint-mass", found[m] / ETA, "The η² in equation 7.115 is a misprint."),
                Mistake(
                    "other-difference",
                    (1 + MU) * h**2 / (2 * ETA),
                    "That goes with a centred velocity. Ours looks forwards.",
                ),
            ],
            [
                "Call the new step $a$ and the old one $b$. Solve each equation for $-g$.",
                "Compare the coefficients of $b$.",
            ],
            r"With the new step $a$ and the old step $b$, the rule is $(a - \mu b)/\eta = -g$, and "
            r"the motion is $m(a - b)/h^2 + \nu a/h = -g$. The terms in $b$ give "
            r"$m = \mu h^2/\eta$. (Equation 7.115 has $\eta^2$ by mistake.)",
        ),
        Part(
            "drag",
            r"Find the drag $\nu$.",
            kind,
            found[nu],
            [
                Mistake(
                    "mass-term-left-out",
                    h / ETA,
                    "The mass's term holds the new step too. Or did you follow Hagan's "
                    "convention, with 1 − μ on the gradient? The rule here has none.",
                )
            ],
            ["Compare the coefficients of the new step."],
            r"$m/h^2 + \nu/h = 1/\eta$ gives $\nu = (1 - \mu)h/\eta$. At $\mu = 1$ there is no "
            "drag, and the ball never comes to rest.",
        ),
        Part(
            "rate",
            r"If $g$ is constant and $0 \le \mu < 1$, the steps settle at $-r g$. Find $r$.",
            formula_in("eta", "mu"),
            steady,
            [
                conventions.hagans_momentum(ETA),
                Mistake("alternating-series", ETA / (1 + MU), "That is for a slope that flips."),
                Mistake("series-cut-short", ETA * (1 + MU), "That is only the second step."),
            ],
            ["Once they have settled, the new step equals the old."],
            r"$r = \eta + \mu r$ gives $r = \eta/(1 - \mu)$. This is $h/\nu$: the ball falls at "
            "the speed where drag balances force.",
        ),
    ]
    introduction = (
        "Let each step take a time $h$, and write $g$ for the gradient. The rule\n\n"
        r"$$w(t + h) - w(t) = -\eta g + \mu\,[w(t) - w(t - h)]$$"
        "\n\ncan be rearranged into Newton's law for a ball in a sticky fluid:\n\n"
        r"$$m\,\frac{w(t + h) - 2w(t) + w(t - h)}{h^2} + \nu\,\frac{w(t + h) - w(t)}{h} = -g.$$"
    )
    return Exercise("Why it is called momentum", introduction, parts)
