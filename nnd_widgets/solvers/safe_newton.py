"""Newton's method made safe: by damping, by a diagonal Hessian, and by a trust region."""

import numpy as np

from nnd_widgets.solvers.arithmetic import (
    Matrix,
    Number,
    Vector,
    identity,
    is_positive_definite,
    like,
    norm,
    solve,
)
from nnd_widgets.solvers.objective import Objective
from nnd_widgets.solvers.options import NonNegative, Positive, holds, inexact
from nnd_widgets.solvers.searches import Search
from nnd_widgets.solvers.searches.conditions import armijo
from nnd_widgets.solvers.searches.line import Line
from nnd_widgets.solvers.step import Step, Steps, finite
from nnd_widgets.solvers.trust import newton_model


@holds("hessian")
def damped_newton(
    f: Objective, x: Vector, *, damping: NonNegative = 0, search: Search | None = armijo
) -> Steps:
    """Add λI to the Hessian, so that Newton's direction leads downhill (Bishop 7.92).

    λ is `damping`, or more where that leaves a curvature that is not positive.
    """
    while True:
        g, A = f.gradient(x), f.hessian(x)
        lam = enough_damping(A, damping)
        p = -solve(A + lam * identity(x), g)
        rate = search(Line(f, x, p)) if search else 1
        x = x + rate * p
        yield Step(x, direction=p, rate=rate, notes={"damping": lam})


def enough_damping(A: Matrix, damping: Number) -> Number:
    """`damping` if A + λI is then positive definite; if not, a λ that turns A's worst axis over."""
    floats = finite(A, "the Hessian").astype(float)
    if is_positive_definite(floats + float(damping) * np.eye(len(A))):
        return damping
    curvatures = np.linalg.eigvalsh(floats)
    lam = max(-2 * curvatures[0], 1e-8 * curvatures[-1]) or 1
    return like(A, float(f"{lam:.2g}"))


@holds("diagonal")
def diagonal_newton(
    f: Objective, x: Vector, *, damping: NonNegative = 1e-6, search: Search | None = armijo
) -> Steps:
    """Take a Newton step in each variable as if it were the only one (Bishop 7.94)."""
    while True:
        p = -f.gradient(x) / (abs(f.hessian_diagonal(x)) + damping)
        rate = search(Line(f, x, p)) if search else 1
        x = x + rate * p
        yield Step(x, direction=p, rate=rate)


@holds("hessian")
@inexact("square roots")
def trust_region(f: Objective, x: Vector, *, radius: Positive | None = None) -> Steps:
    """Go to the lowest point of the quadratic model within a radius that its record has earned."""
    model = newton_model(f, x)
    visible = 1e-8 * abs(model.value) / norm(model.slopes)  # a far shorter step is lost in rounding
    radius = radius or max(norm(x), 1, visible)
    while True:
        trial = model.within(radius)
        yield trial.taken_from(x)
        if not trial.rejected:
            x = x + trial.step
            model = newton_model(f, x)
        radius = trial.next_radius()
