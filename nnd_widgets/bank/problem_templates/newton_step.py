"""One step of Newton's method on any smooth function."""

from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import drawing, newton, setting
from nnd_widgets.symbolic import Function


def build(function: Any, start: Any) -> Exercise:
    F = setting.read_function(function)
    x = setting.read_point(start, F)
    setting.first_gradient(F, x)  # refuses an unsuitable start before any part is made
    derivatives = newton.gradient("gradient", F, x), newton.hessian("hessian", F, x)
    parts = [
        *derivatives,
        newton.definiteness("definiteness", F, x),
        newton.newton_point("x1", F, x, derivatives),
    ]
    return Exercise("One Newton step", f"Take\n\n$${setting.equation(F)}.$$", parts)


def draw(rng: Random) -> dict[str, Any]:
    while True:
        a, b, c = (drawing.nonzero(rng, 3) for _ in range(3))
        F = Function(f"x1^3 + ({a})x1x2 + ({b})x2^2 + ({c})x1")
        start = drawing.point(rng, 2)
        if F.gradient(start).all() and 0.5 < abs(np.linalg.det(F.hessian(start))) < 20.5:
            return {"function": F, "start": start}
