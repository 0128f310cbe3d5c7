"""Bishop's exercise 7.2."""

from random import Random
from typing import Any

import sympy

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import conventions, setting
from nnd_widgets.bank.shared_parts.heavy_ball import ETA, MU, RULE, formula_in
from nnd_widgets.bank.shared_parts.setting import pair, require
from nnd_widgets.checking import Mistake, Part, Quantity, group
from nnd_widgets.checking.quantities import floats
from nnd_widgets.symbolic import Function

NOTEBOOK = "08-momentum-and-adaptive-rates"

_GENTLE, _STEEP = sympy.symbols("lambda1 lambda2")


def build(steep: int = 10, rate: float = 0.15, share: float = 0.5) -> Exercise:
    E = Function(f"(x1^2 + {steep}x2^2)/2")
    x, eta, mu = setting.read_point((1, 1), E), setting.read_rate(rate), setting.read_rate(share)
    require(1 < eta * steep < 2, "'rate' must overshoot, and still be stable.")
    H = E.hessian(x)
    plain = setting.solve(E, x, "steepest_descent", 6, rate=eta).path
    heavy = setting.solve(E, x, "momentum", 3, rate=eta, momentum=mu).path

    def third_point(**options: Any) -> Any:
        return setting.solve(E, x, "momentum", 3, momentum=mu, **options).x

    hessian = Part(
        "hessian",
        rf"Find the Hessian when $\lambda_1 = 1$ and $\lambda_2 = {steep}$.",
        Quantity(),
        H,
        [
            Mistake("hessian-halved", H / 2, "Differentiating a square brings down a 2."),
            Mistake("hessian-doubled", 2 * H, "E has a half in front."),
        ],
        ["Differentiate twice. Is there a cross term?"],
        f"It is ${setting.tex(H)}$. A diagonal matrix has its entries for eigenvalues.",
    )
    descent = Part(
        "descent.x5",
        rf"Go back to $\lambda_1 = 1$ and $\lambda_2 = {steep}$. From $(1, 1)$, with "
        rf"$\eta = {rate}$, where are you after five steps?",
        Quantity(),
        plain[5],
        [
            Mistake("one-step-too-few", plain[4], "The start is not a step."),
            Mistake("one-step-too-many", plain[6], "That is one step further."),
            Mistake("sign-lost", abs(plain[5]), "One of the two factors is negative."),
        ],
        ["There is no need to take each step: raise each factor to a power."],
        f"The factors are ${pair(plain[1])}$. Their fifth powers are {_decimals(plain[5])}.",
    )
    three_steps = Part(
        "x3",
        rf"Start again from $(1, 1)$, with the same $E$ and $\eta$ and with $\mu = {share}$. "
        "Where are you after three steps?",
        Quantity(),
        heavy[3],
        [
            Mistake("momentum-left-out", plain[3], "This has no momentum."),
            Mistake("one-step-too-few", heavy[2], "The start is not a step."),
            conventions.hagans_momentum(third_point(rate=eta * (1 - mu))),
            Mistake(
                "looks-ahead",
                third_point(rate=eta, nesterov=True),
                "Take the gradient where you stand, before adding the momentum.",
            ),
        ],
        ["Keep a table with a row for each step: the point, the gradient, the step."],
        f"The points are {', '.join(map(_decimals, heavy[1:]))}.",
    )
    parts = [hessian, *_rates(), descent, *group("momentum", RULE, [three_steps, _wider_limit()])]
    introduction = (
        r"Steepest descent runs at a fixed rate $\eta$ on "
        r"$E = \tfrac12 (\lambda_1 x_1^2 + \lambda_2 x_2^2)$, where $0 < \lambda_1 < \lambda_2$."
    )
    return Exercise("A valley, with and without momentum", introduction, parts)


def _decimals(x: Any) -> str:
    return f"${pair(floats(x))}$"


def _rates() -> list[Part]:
    kind = formula_in("lambda1", "lambda2")
    slow, fast = 1 - ETA * _GENTLE, 1 - ETA * _STEEP
    (limit,), (best,) = sympy.solve(fast + 1, ETA), sympy.solve(slow + fast, ETA)
    return [
        Part(
            "limit",
            "Now take any two eigenvalues. Below what rate does it converge from every start?",
            kind,
            limit,
            [
                Mistake("one-over-lambda-max", limit / 2, "Overshooting is not yet diverging."),
                Mistake("lambda-min", 2 / _GENTLE, "The other direction gives way first."),
                Mistake(
                    "ratio-sets-limit",
                    2 * _GENTLE / _STEEP,
                    "The ratio sets the speed, not the limit. The book's wording misleads here.",
                ),
            ],
            ["What does one step multiply each coordinate by?"],
            r"We need $|1 - \eta\lambda_i| < 1$ for both, so $\eta < 2/\lambda_2$.",
        ),
        Part(
            "slow_factor",
            "With the rate at that limit, what does each step multiply $x_1$ by?",
            kind,
            slow.subs(ETA, limit),
            [
                Mistake("one-over-lambda-max", slow.subs(ETA, limit / 2), "That is at half of it."),
                Mistake("wrong-direction", sympy.Integer(-1), "That is the factor for x2."),
            ],
            [r"Put your limit in the factor for $x_1$."],
            r"It is $1 - 2\lambda_1/\lambda_2$, which is close to 1 in a narrow valley.",
        ),
        Part(
            "best_rate",
            "Each coordinate has its factor. Which rate makes the larger of their two sizes as "
            "small as it can be?",
            kind,
            best,
            [
                Mistake("limit-as-best", limit, "At that rate, x2 never shrinks."),
                Mistake("one-over-lambda-max", limit / 2, "That suits x2, but leaves x1 slow."),
                Mistake("rates-averaged", (1 / _GENTLE + 1 / _STEEP) / 2, "Balance the factors."),
            ],
            [r"Sketch both sizes against $\eta$. Where do the graphs cross?"],
            r"Make them equal and opposite: $1 - \eta\lambda_1 = \eta\lambda_2 - 1$ gives "
            r"$\eta = 2/(\lambda_1 + \lambda_2)$.",
        ),
    ]


def _wider_limit() -> Part:
    r = sympy.Symbol("r")
    (limit,) = sympy.solve((r**2 - (1 + MU - ETA * _STEEP) * r + MU).subs(r, -1), ETA)
    return Part(
        "limit",
        "For any two eigenvalues and any such $\\mu$, below what rate does it now converge from "
        "every start?",
        formula_in("lambda1", "lambda2", "mu"),
        limit,
        [
            conventions.hagans_momentum(limit / (1 - MU)),
            Mistake("momentum-left-out", 2 / _STEEP, "Momentum moves the limit."),
            Mistake(
                "effective-rate-as-limit",
                2 * (1 - MU) / _STEEP,
                "That uses the rate on a steady slope. At the limit, the slope keeps flipping.",
            ),
        ],
        ["At the limit, $x_2$ hops between $1$ and $-1$ for ever. What is each step then?"],
        r"From $x_2 = 1$ the step is $-2$, and the one before was $2$. So "
        r"$-2 = -\eta\lambda_2 + 2\mu$, and $\eta = 2(1 + \mu)/\lambda_2$.",
    )


def draw(rng: Random) -> dict[str, Any]:
    rate, share = rng.choice([0.1, 0.12, 0.15, 0.2]), rng.choice([0.2, 0.4, 0.5, 0.6])
    return {"steep": rng.randint(7, 16), "rate": rate, "share": share}
