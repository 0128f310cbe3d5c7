"""Hagan's E9.10, on the function of E8.5."""

from collections.abc import Iterator
from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import descent, newton, programs, setting
from nnd_widgets.bank.shared_parts.choices import lettered
from nnd_widgets.bank.shared_parts.setting import pair, tex
from nnd_widgets.checking import Follows, Formula, Mistake, Part, Points, Quantity, group, trial
from nnd_widgets.solvers import minimize
from nnd_widgets.symbolic import Function, display

NOTEBOOK = "06d-chapter-9-beyond-quadratics"

_RATE = 0.01
_STARTS = {"a": (1, 1), "b": (0.2, 0.1), "c": (-1, -0.5)}
_AT_THE_RATE = rf"steepest descent at $\alpha = {_RATE}$"


def build(cross: int = 12, tilt: int = 1) -> Exercise:
    terms = Function(f"(x1 + x2)^4 - {cross}x1x2 + ({tilt})x1 + ({tilt})x2 + 1").expr
    F = Function(display.text(terms))  # as it would be typed, since hints and feedback quote it
    by_hand = descent.fixed_step(
        "descent.x2",
        f"Take two steps of {_AT_THE_RATE} from $(1, 0)$. Where are you?",
        F,
        setting.read_point((1, 0), F),
        setting.read_rate(_RATE),
        2,
        None,
    )
    methods = [
        by_hand,
        newton.newton_point("newton.x1", F, setting.read_point((1, 1), F)),
        programs.descent_program("descent.code", trial(F, (1, 0), 200, rate=_RATE)),
        programs.newton_program("newton.code", trial(F, (1, 0), 20)),
    ]
    experiment = (
        "### Where each method ends\n\n"
        "Run your two functions on $F$. Give steepest descent a thousand steps."
    )
    parts = [
        *group("", "### The surface", [*_derivatives(F), *_stationary(F)]),
        *group("", "### The two methods", methods),
        *group("", experiment, [*_limits(F), _why()]),
    ]
    introduction = (
        f"The function\n\n$${setting.equation(F)}$$\n\nis not quadratic. Map it, write both "
        "methods, and find out where each of them goes from several starts."
    )
    return Exercise("Two methods, several starts", introduction, parts)


def _derivatives(F: Function) -> list[Part]:
    derived = F.derive()
    asked = {
        "gradient.x1": (r"\partial F / \partial x_1", derived.gradient[0], derived.gradient[1]),
        "hessian.x1x2": (
            r"\partial^2 F / \partial x_1 \partial x_2",
            derived.hessian[0, 1],
            derived.hessian[0, 0],
        ),
    }
    return [
        Part(
            id,
            f"Find ${symbol}$.",
            Formula(F.variables),
            right,
            [Mistake("other-variable", other, "You have differentiated by the wrong variable.")],
            ["Keep the bracket whole, and use the chain rule."],
            f"${symbol} = {tex(right)}$.",
        )
        for id, (symbol, right, other) in asked.items()
    ]


def _stationary(F: Function) -> list[Part]:
    points = F.stationary_points()
    minima = [point for point in points if point.kind == "strong_minimum"]
    lowest, other = sorted(minima, key=lambda point: point.value)
    everywhere, bottoms = [point.x for point in points], [point.x for point in minima]
    largest = F.eigen(lowest.x).values[-1]
    stationary = Part(
        "stationary",
        "Find all the stationary points.",
        Points(),
        everywhere,
        [Mistake("points-missing", bottoms, "A stationary point need not be a minimum.")],
        [
            "Subtract one entry of the gradient from the other. "
            "What does that say about the point?",
            "You are left with a cubic in one variable. `numpy.roots` will solve it.",
        ],
        "The two entries of the gradient are equal only if $x_1 = x_2$. That leaves "
        f"${tex(F.derive().gradient[0].subs(F.symbols[1], F.symbols[0]))} = 0$, which gives "
        f"{', '.join(f'${pair(x)}$' for x in everywhere)}.",
    )
    local = Part(
        "minima",
        "Which of them are minima, local or global?",
        Points(),
        bottoms,
        [
            Mistake("saddle-as-minimum", everywhere, "Check the Hessian's eigenvalues at each."),
            Mistake("points-missing", [lowest.x], "A local minimum counts too."),
        ],
        ["Find the Hessian's eigenvalues at each point."],
        " ".join(
            f"At ${pair(p.x)}$ the eigenvalues are ${pair(F.eigen(p.x).values)}$." for p in points
        )
        + " A minimum has both positive.",
    )
    best = Part(
        "global",
        "Where is the global minimum?",
        Quantity(),
        lowest.x,
        [Mistake("local-minimum", other.x, "This is a minimum, but is it the lowest?")],
        ["Compare the values of $F$."],
        f"$F$ is ${tex(lowest.value)}$ at ${pair(lowest.x)}$, against ${tex(other.value)}$ at the "
        "other minimum.",
    )
    value = Part(
        "global.value",
        "What is the value of $F$ there?",
        Quantity(),
        lowest.value,
        [Mistake("local-minimum", other.value, "This is the value at another minimum.")],
        ["Put the point into $F$."],
        f"$F{pair(lowest.x)} = {tex(lowest.value)}$.",
        Follows([best], F),
    )
    rate = Part(
        "rate",
        "Close to the global minimum, $F$ is nearly quadratic. What is the stability limit of "
        "steepest descent there?",
        Quantity(),
        2 / largest,
        descent.rate_mistakes(F.hessian(lowest.x)),
        ["Use the Hessian at that point as the quadratic's matrix."],
        rf"The largest eigenvalue there is ${tex(largest)}$, and $2/\lambda_{{\max}} = "
        f"{tex(2 / largest)}$.",
        Follows([best], lambda own: 2 / np.linalg.eigvalsh(F.hessian(own))[-1]),
    )
    return [stationary, local, best, value, rate]


def _limits(F: Function) -> Iterator[Part]:
    points = F.stationary_points()
    methods: list[tuple[str, str, str, dict[str, Any]]] = [
        ("descent", _AT_THE_RATE, "steepest_descent", {"rate": _RATE}),
        ("newton", "Newton's method", "newton", {}),
    ]
    elsewhere = "This is a stationary point, but the method ends at another. Run it and see."
    for letter, start in _STARTS.items():
        for prefix, name, method, options in methods:
            run = minimize(F, start, method, **options)
            setting.require(run.status == "converged", run.message)
            reached = min(points, key=lambda point: np.abs(point.x - run.x).max())
            yield Part(
                f"{prefix}.limit.{letter}",
                f"From ${pair(start)}$, where does {name} end?",
                Quantity(),
                run.x,
                [
                    *(Mistake("other-point", p.x, elsewhere) for p in points if p is not reached),
                    Mistake(
                        "stopped-early", run.path[1], "It has only taken one step. Keep going."
                    ),
                ],
                [
                    f'Add a cell, and make the function with `F = nnd.Function("{F.text}")`.',
                    "Run your function until the last few points agree.",
                ],
                f"It ends at ${pair(run.x)}$, a {reached.kind.replace('_', ' ')}.",
            )


def _why() -> Part:
    return lettered(
        "reason",
        "Which statement fits what you saw?",
        {
            "a": Mistake(
                "descent-is-global",
                "Steepest descent at a small rate is slow, but in the end it finds the global "
                "minimum.",
                "With small steps it can never climb out of a valley.",
            ),
            "b": Mistake(
                "newton-is-global",
                "Newton's method uses the curvature, and so passes over a local minimum to find "
                "the global one.",
                "The Hessian, like the gradient, describes F only near the current point.",
            ),
            "c": "Steepest descent ends at a minimum downhill of its start; Newton can end at any "
            "stationary point.",
            "d": Mistake(
                "same-limit",
                "From one start the two methods end at about the same point; Newton gets there in "
                "fewer steps.",
                "Compare your answers for each of the three starts.",
            ),
        },
        hints=["Look up each of your six end points in your list of minima."],
        solution="Small steps downhill lead away from a saddle, unless they start exactly on its "
        "ridge. Newton's method seeks a zero gradient, and is drawn to saddles as well.",
    )


def draw(rng: Random) -> dict[str, Any]:
    return {"cross": rng.choice([10, 11, 13, 14, 15, 16]), "tilt": rng.choice([-1, 1])}
