"""Steepest descent on a quadratic, at a rate above its stability limit."""

from dataclasses import replace
from random import Random
from typing import Any

import numpy as np
import sympy

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import descent, drawing, setting, surface
from nnd_widgets.bank.shared_parts.choices import lettered, yes_or_no
from nnd_widgets.bank.shared_parts.setting import pair, tex
from nnd_widgets.checking import Condition, Example, Formula, Mistake, Part
from nnd_widgets.checking.quantities import floats
from nnd_widgets.solvers.arithmetic import Vector
from nnd_widgets.symbolic import Function


def build(function: Any, start: Any, rate: Any) -> Exercise:
    F = setting.read_function(function, quadratic=True)
    x, alpha = setting.read_point(start, F), float(setting.read_rate(rate))
    setting.require(setting.has_minimum(F), "'function' must have a weak or a strong minimum.")
    values, vectors = F.eigen()
    is_flat = values < 1e-12 * values[-1]
    smaller, larger = values[~is_flat][0], values[-1]
    setting.require(smaller < 0.999999 * larger, "'function' needs two different curvatures.")
    setting.require(
        2 / larger < alpha < 2 / smaller,
        f"'rate' must lie between {2 / larger:.4g} and {2 / smaller:.4g} for this function.",
    )
    centre = F.stationary_points()[0].x if is_flat.any() else surface.stationary_point(F)
    has_slopes = F.size == 2 and F.A[0, 1] != 0
    if has_slopes:
        slopes = [(value - F.A[0, 0]) / F.A[0, 1] for value in sorted(F.A.eigenvals(), key=float)]
        axis = sympy.Matrix([1, slopes[0]])
    else:
        gentle = vectors[:, ~is_flat][:, 0]
        axis = setting.exact((gentle / np.abs(gentle).max()).round(9))
    on_the_axis = setting.exact(centre) + axis
    always = yes_or_no(
        "always",
        "At that rate, does it diverge from every start other than the minimum?",
        2 / smaller < alpha,
        if_wrong=("general-limit", "Follow the error along each eigenvector separately."),
        hints=[r"Work out $1 - \alpha\lambda$ for each eigenvalue."],
        solution=rf"The factors $1 - \alpha\lambda$ run from ${tex(1 - alpha * smaller)}$ to "
        rf"${tex(1 - alpha * larger)}$. Only one below $-1$ makes an error grow, and it needs an "
        "error along its own eigenvector to work on.",
    )
    parts = [
        always,
        _start(F, centre, on_the_axis, alpha),
        *([_line(F, centre, slopes)] if has_slopes else []),
        _limit(F, x),
        _why(),
    ]
    introduction = (
        f"On the quadratic\n\n$${setting.equation(F)}$$\n\nthe stability limit of steepest descent "
        rf"is $\alpha = {tex(F.max_stable_rate())}$. What happens above it, at "
        rf"$\alpha = {tex(alpha)}$? Assume exact arithmetic unless a part says otherwise."
    )
    return Exercise("Above the stability limit", introduction, parts)


def _start(F: Function, centre: Vector, model: sympy.Matrix, alpha: float) -> Part:
    values, vectors = F.eigen()
    steep = vectors[:, alpha * values >= 2]

    def is_on_the_axis(start: Vector) -> bool:
        offset = start - floats(centre)
        return bool(np.linalg.norm(offset @ steep) <= 1e-5 * np.linalg.norm(offset))

    conditions = [
        Condition(
            "start-at-minimum",
            lambda start: np.abs(F.gradient(start)).max() > 1e-11,
            "That is the minimum itself.",
        ),
        Condition(
            "general-limit",
            is_on_the_axis,
            "From there it diverges. Which part of the error grows at each step?",
        ),
    ]
    return Part(
        "start",
        "Back your answer. Is there a start, other than the minimum, from which it converges at "
        "that rate?",
        Example(conditions),
        {"start": model.flat()},
        hints=["Write the start as the minimum plus a multiple of each eigenvector."],
        solution="Any point on the axis of the least positive eigenvalue will do, such as "
        rf"$\left({', '.join(map(tex, model))}\right)$.",
    )


def _line(F: Function, centre: Vector, slopes: list[sympy.Expr]) -> Part:
    across, up = F.symbols
    a, b = setting.exact(centre)
    flat, steep = ((b + slope * (across - a)).expand() for slope in slopes)
    return Part(
        "line",
        "Some points differ from the minimum by a vector with no part along the eigenvector of the "
        f"largest eigenvalue. They form a line. On it, what is ${tex(up)}$?",
        Formula([across.name]),
        flat,
        [
            Mistake("other-eigenvector", steep, "This line lies along the steepest eigenvector."),
            Mistake(
                "centre-left-out", slopes[0] * across, "The line must pass through the minimum."
            ),
        ],
        ["The eigenvectors are orthogonal, so the line runs along the other one."],
        f"The line passes through the minimum, ${pair(centre)}$, along the other eigenvector, "
        f"whose slope is ${tex(slopes[0])}$. So ${tex(up)} = {tex(flat)}$.",
    )


def _limit(F: Function, x: Vector) -> Part:
    part = descent.stable_rate_from("limit", F, x)
    if F.size != 2 or np.isclose(part.answer, F.max_stable_rate()):
        return part
    # Such a start is an answer to an earlier part, so it is described and not named.
    return replace(
        part,
        statement="A start's offset from the minimum has no part along the eigenvector of the "
        "largest eigenvalue. Below what rate does steepest descent converge from there?",
        solution="No step creates a part along that eigenvector, so only "
        rf"$\lambda = {tex(2 / part.answer)}$ matters: $\alpha < {tex(part.answer)}$.",
    )


def _why() -> Part:
    return lettered(
        "reason",
        "A computer rounds. What should you expect when you run it above the stability limit?",
        {
            "a": Mistake(
                "bounded-swing",
                "The iterates overshoot at first, and then settle into a swing of about one size.",
                "That happens exactly at the limit, where the factor is −1.",
            ),
            "b": Mistake(
                "distance-decides",
                "It converges if the start is close enough to the minimum, in whatever direction.",
                "On a quadratic, halving the offset halves every later offset. Can distance "
                "matter?",
            ),
            "c": Mistake(
                "rounding-harmless",
                "Almost the same as in exact arithmetic: errors in the sixteenth digit stay small.",
                "What does a factor larger than one do to a tiny error, over a few hundred steps?",
            ),
            "d": "Any error along the steepest eigenvector grows at each step, even one from "
            "rounding.",
        },
        hints=[r"What happens to an error of $10^{-16}$ that doubles at every step?"],
        solution="A start that is safe in exact arithmetic is safe on a computer only if no "
        "rounding ever pushes it off the axis. That depends on the order of the operations, so "
        "choose a rate below the general limit.",
    )


def draw(rng: Random) -> dict[str, Any]:
    while True:
        A, flat_axis = drawing.hessian(rng)
        smaller, larger = np.linalg.eigvalsh(A)
        rate = rng.choice([0.2, 0.25, 0.3, 0.4, 0.5])
        if 2.17 / larger < rate < 1.87 / smaller:
            centre = drawing.point(rng)
            start = centre + drawing.nonzero(rng, 2) * flat_axis
            return {"function": drawing.quadratic(A, centre), "start": start, "rate": rate}
