"""The shape of a quadratic's contours."""

from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import drawing, surface
from nnd_widgets.bank.shared_parts.setting import equation, tex
from nnd_widgets.checking import Follows, Mistake, Part, Quantity

NOTEBOOK = "02-performance-surfaces"


def build(A: Any = ((10, -6), (-6, 10)), centre: Any = (1, -2)) -> Exercise:
    F = drawing.quadratic(np.array(A), np.array(centre))
    values = surface.eigenvalues("eigenvalues", F)
    low, high = np.linalg.eigvalsh(np.array(A))
    axes = Part(
        "axes",
        "How many times longer than it is wide is each contour?",
        Quantity(),
        np.sqrt(high / low),
        [
            Mistake("root-left-out", high / low, "Height grows as the square of distance."),
            Mistake("upside-down", np.sqrt(low / high), "This is the width over the length."),
        ],
        [r"Along an eigenvector, $F$ rises by $\tfrac12 \lambda u^2$. Solve for $u$."],
        r"At a height $h$ above the minimum, the half-axes are $\sqrt{2h/\lambda}$. So the ratio "
        rf"is $\sqrt{{{tex(high)}/{tex(low)}}}$.",
        Follows([values], lambda own: np.sqrt(abs(own.max() / own.min()))),
    )
    parts = [surface.centre("centre", F), values, axes]
    return Exercise("The shape of a bowl", f"Take ${equation(F)}$.", parts)


def draw(rng: Random) -> dict[str, Any]:
    A, _ = drawing.hessian(rng)
    return {"A": A, "centre": drawing.point(rng)}
