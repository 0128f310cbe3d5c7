"""Hagan's E9.5."""

from random import Random
from typing import Any

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.problem_templates import newton_step
from nnd_widgets.bank.shared_parts import surface
from nnd_widgets.bank.shared_parts.choices import lettered
from nnd_widgets.bank.shared_parts.setting import pair, tex
from nnd_widgets.checking import Follows, Mistake, Part, Quantity, group
from nnd_widgets.symbolic import Function

NOTEBOOK = "06c-chapter-9-newton"


def build(
    first: str = "x1 + x2 - 5", second: str = "3x1 - 2x2", far: int = 10, near: int = 2
) -> Exercise:
    F = Function(f"(1 + ({first})^2)(1 + ({second})^2)")
    parts = []
    for numeral, place in (("i", far), ("ii", near)):
        context = rf"### From ${pair([place, place])}$"
        parts += group(numeral, context, newton_step.build(F, [place, place]).parts)
    steps = [part.answer for part in parts if part.id.endswith(".x1")]
    parts += group("iii", "### The minimum itself", _minimum(F, first, second, steps))
    u, v = (tex(Function(inner).expr) for inner in (first, second))
    introduction = (
        rf"Take $$F(\mathbf x) = \left[1 + ({u})^2\right] \left[1 + ({v})^2\right].$$ "
        "Try one Newton step from far away and one from nearby, then see how close they came."
    )
    return Exercise("Newton's method from far and near", introduction, parts)


def _minimum(F: Function, first: str, second: str, steps: list[Any]) -> list[Part]:
    # Each factor is least where its square is zero, and both are zero at one point.
    lowest = surface.stationary_point(Function(f"({first})^2 + ({second})^2"))
    point = Part(
        "point",
        "Where is the global minimum of $F$?",
        Quantity(),
        lowest,
        [
            Mistake(
                "step-as-minimum",
                step,
                "One Newton step does not reach the minimum of a function that is not quadratic.",
            )
            for step in steps
        ],
        ["You need no calculus. How small can each of the two factors be?"],
        f"Each factor is least when its square is zero. Both are zero at ${pair(lowest)}$.",
    )
    value = Part(
        "value",
        "What is the value of $F$ there?",
        Quantity(),
        F(lowest),
        [Mistake("constant-term", 0, "The squares vanish, but what is left of each factor?")],
        ["Put the point into each factor."],
        rf"$F = (1 + 0)(1 + 0) = {tex(F(lowest))}$.",
        Follows([point], F),
    )
    why = lettered(
        "reason",
        "Compare the minimum with your two steps. From most starts, one step misses it. Why?",
        {
            "a": Mistake(
                "local-minimum",
                "Each step may land on another, local, minimum of $F$, and be trapped there.",
                "Work out the gradient at x₁. Is it zero?",
            ),
            "b": "A step goes to the stationary point of a quadratic model, which $F$ soon leaves.",
            "c": Mistake(
                "rounding-blamed",
                "Rounding in the inverse. In exact fractions, either step would reach the minimum.",
                "One step is sure to be exact only on a quadratic. What is the degree of F?",
            ),
            "d": Mistake(
                "needs-a-rate",
                "The direction points at the minimum, but the step lacks a good learning rate.",
                "From most starts, the line through x₁ misses the minimum too. Try a few.",
            ),
        },
        hints=["For which functions is one Newton step exact?"],
        solution="$F$ has degree four, so the model holds only close to the start. Even a start "
        "near the minimum is no guarantee: where the Hessian is indefinite, the step heads for the "
        "model's saddle.",
    )
    return [point, value, why]


def draw(rng: Random) -> dict[str, Any]:
    a, b = rng.choice([(1, 2), (2, 1), (1, 3), (3, 1), (2, 3)])
    total = a + b
    return {
        "first": f"x1 + x2 - {total}",
        "second": f"{a}x1 - {b}x2",
        "far": rng.randint(total, total + 2),
        "near": rng.choice([-1, 1, 2]),
    }
