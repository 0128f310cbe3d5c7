"""Hagan's E9.7."""

from random import Random
from typing import Any

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import drawing, newton, setting, surface
from nnd_widgets.bank.shared_parts.choices import choice, lettered, yes_or_no
from nnd_widgets.bank.shared_parts.setting import pair
from nnd_widgets.checking import Mistake, Part
from nnd_widgets.solvers.arithmetic import Vector
from nnd_widgets.symbolic import Function

NOTEBOOK = "06c-chapter-9-newton"


def build(
    first: str = "x1 + x2", second: str = "x2 - 1", weight: int = 2, start: Any = (0.5, 0)
) -> Exercise:
    F = Function(f"({first})^4 + {weight}({second})^2")
    # F is never negative, and is zero just where this sum of squares is.
    squares = Function(f"({first})^2 + ({second})^2")
    x = surface.stationary_point(squares)
    parts = [
        newton.taylor("i", F, x),
        newton.gradient("ii.gradient", F, x),
        newton.hessian("ii.hessian", F, x),
        *_conditions(F, x),
        _kind(squares, x),
        _what_the_test_says(),
        newton.newton_point("iii", F, setting.read_point(start, F)),
    ]
    introduction = (
        f"Take\n\n$${setting.equation(F)}$$\n\nand look closely at the point ${pair(x)}$."
    )
    return Exercise("Testing for a minimum", introduction, parts)


def _conditions(F: Function, x: Vector) -> list[Part]:
    level, lowest = not F.gradient(x).any(), setting.curvature_signs(F, x)[0]
    facts = (
        f"The gradient is ${pair(F.gradient(x))}$, and the eigenvalues are "
        f"${pair(F.eigen(x).values)}$."
    )
    return [
        yes_or_no(
            "ii.necessary",
            "Does the point meet the first-order and second-order *necessary* conditions for a "
            "minimum?",
            level and lowest >= 0,
            if_wrong=("necessary-as-sufficient", "These conditions allow an eigenvalue of zero."),
            hints=["They ask for a zero gradient and a positive semidefinite Hessian."],
            solution=f"{facts} None may be negative.",
        ),
        yes_or_no(
            "ii.sufficient",
            "Does it meet the second-order *sufficient* condition?",
            level and lowest > 0,
            if_wrong=("necessary-as-sufficient", "This needs every eigenvalue to be above zero."),
            hints=["It asks for a zero gradient and a positive definite Hessian."],
            solution=f"{facts} All would have to be positive.",
        ),
    ]


def _kind(squares: Function, x: Vector) -> Part:
    (zero,) = squares.stationary_points()
    return choice(
        "ii.type",
        f"What kind of point is ${pair(x)}$ for $F$ itself? A *strong* minimum is lower than every "
        "point nearby; a *weak* one is a minimum that ties with some.",
        ["not stationary", "saddle", "strong minimum", "weak minimum"],
        zero.kind.replace("_", " "),
        if_wrong=(
            "model-as-function",
            "Look at F itself. At which points does it take this value?",
        ),
        hints=["How small can each term of $F$ be, and where?"],
        solution="Neither term can be negative, and both are zero only at this point. The "
        "quadratic model is flat along a line, but the fourth power lifts $F$ along it.",
    )


def _what_the_test_says() -> Part:
    return lettered(
        "ii.reason",
        "At a stationary point of some function, one eigenvalue is zero and the rest are positive. "
        "What can you say of that point?",
        {
            "a": "It may or may not be a minimum: terms of higher order decide.",
            "b": Mistake(
                "zero-means-weak",
                "It is a weak minimum: the function is constant along that eigenvector.",
                "That holds for a quadratic. Try y² + x⁴ and y² − x⁴ at the origin.",
            ),
            "c": Mistake(
                "necessary-as-sufficient",
                "It is a minimum, which may be weak or strong: no eigenvalue is negative.",
                "A necessary condition need not be sufficient. Try y² + x³ at the origin.",
            ),
            "d": Mistake(
                "sufficient-as-necessary",
                "It may be a weak minimum, but not a strong one: an eigenvalue is zero.",
                "A sufficient condition need not be necessary. Try x⁴ at zero.",
            ),
        },
        hints=["Compare $y^2$, $y^2 + x^4$ and $y^2 - x^4$ at the origin."],
        solution="$y^2$, $y^2 + x^4$ and $y^2 - x^4$ have the same gradient and Hessian at the "
        "origin, which is a weak minimum, a strong minimum and a saddle.",
    )


def draw(rng: Random) -> dict[str, Any]:
    while True:
        a, b, start = drawing.nonzero(rng, 2), drawing.nonzero(rng, 3), drawing.point(rng, 2)
        if 0 < abs(start[0] + a * start[1]) <= 2 and start[1] != b:
            inner = {"first": f"x1 + ({a})x2", "second": f"x2 - ({b})"}
            return {**inner, "weight": rng.randint(1, 4), "start": start}
