"""Methods for a sum of squares, which take their curvature from the Jacobian alone."""

from collections.abc import Callable
from typing import Annotated, Any, TypeAlias

import numpy as np

from nnd_widgets.solvers.arithmetic import (
    EPSILON,
    Number,
    Vector,
    identity,
    is_exact,
    is_positive_definite,
    like,
    norm,
    solve,
)
from nnd_widgets.solvers.linearised import (
    Linearised,
    NormalEquations,
    normal_equations,
    triangle,
)
from nnd_widgets.solvers.objective import LeastSquares
from nnd_widgets.solvers.options import NonNegative, OneOf, Positive, holds, inexact
from nnd_widgets.solvers.searches import Search
from nnd_widgets.solvers.searches.line import Line
from nnd_widgets.solvers.step import Advice, Step, Steps, Stop
from nnd_widgets.solvers.trust import Trial

ROOTS = "square roots (of levenberg_marquardt's rules, only 'tenfold' needs none)"
SINGULAR = (
    "JᵀJ is singular, so the residuals do not fix every variable and there is no Gauss-Newton step",
    Advice("Give a damping, or use levenberg_marquardt.", "method"),
)


def qr(f: LeastSquares, x: Vector, damping: Number) -> Vector:
    """Solve by the QR factors of J, since JᵀJ loses twice the digits. Fractions lose none."""
    if is_exact(x):
        JJ, Jr = normal_equations(f, x)
        return -solve(JJ + damping * identity(x), Jr)
    R, c = triangle(f, x, damping)
    if (np.abs(np.diag(R)) <= 10 * len(x) * EPSILON * np.hypot.reduce(R, axis=0)).any():
        raise Stop("singular", *SINGULAR)
    return -np.linalg.solve(R, c)


@inexact("square roots")
def cholesky(f: LeastSquares, x: Vector, damping: Number) -> Vector:
    """Factor JᵀJ + λI as LLᵀ, and solve with each triangle in turn."""
    JJ, Jr = normal_equations(f, x)
    A = JJ + damping * identity(x)
    if not is_positive_definite(A):
        raise Stop("singular", *SINGULAR)
    L = np.linalg.cholesky(A)
    return -np.linalg.solve(L.T, np.linalg.solve(L, Jr))


Solver: TypeAlias = Annotated[Callable[[LeastSquares, Vector, Number], Vector], OneOf(qr, cholesky)]


@holds("hessian", "jacobian")
def gauss_newton(
    f: LeastSquares,
    x: Vector,
    *,
    damping: NonNegative = 0,
    search: Search | None = None,
    solver: Solver = qr,
) -> Steps:
    """Go to the least squares of the residuals' tangents (Bishop 7.108)."""
    while True:
        p = solver(f, x, damping)  # -(JᵀJ + λI)⁻¹Jᵀr
        rate = search(Line(f, x, p)) if search else 1
        x = x + rate * p
        yield Step(x, direction=p, rate=rate)


def tenfold(model: NormalEquations, last: Trial | None) -> Trial:
    """Divide λ by ten after a step that lowered F; otherwise multiply it by ten (Bishop 7.11)."""
    if last is None:
        return model.damped(like(model.x, 0.1))
    if last.actual > 0:
        return model.damped(last.damping / 10 or last.damping)  # from 0 there is no way back up
    return model.damped(last.damping * 10)


@inexact(ROOTS)
def by_radius(model: Linearised, last: Trial | None) -> Trial:
    """Choose λ so that the step stays where the model has proved good (Moré 1978)."""
    if last is not None:
        return model.within(last.next_radius())
    size = norm(model.x if model.scale is None else model.scale * model.x)
    misfit = 1 if model.scale is None else np.sqrt(model.value)
    return model.within(size if size > 1e-3 * misfit else misfit)


@inexact(ROOTS)
def geodesic(model: Linearised, last: Trial | None) -> Trial:
    """As by_radius, but a step that does poorly is first bent to follow the valley."""
    trial = by_radius(model, last)
    is_poor = -np.inf < trial.ratio < 0.25 and trial.predicted > 1e3 * trial.rounding
    return model.bent(trial) if is_poor else trial


Rule: TypeAlias = Annotated[
    Callable[[Any, Trial | None], Trial], OneOf(geodesic, by_radius, tenfold)
]


@holds("hessian", "jacobian")
def levenberg_marquardt(
    f: LeastSquares,
    x: Vector,
    *,
    rule: Rule = geodesic,
    damping: Positive | None = None,
    scaled: bool = True,
) -> Steps:
    """Take Gauss-Newton steps, damped as much as is needed for F to fall (Bishop 7.112).

    Each trial step solves (JᵀJ + λD²)p = -Jᵀr. The rule chooses λ; `damping` is the first one.
    D evens out the variables' units, except under the book's own rule, where it is the identity.
    """
    D = np.zeros(len(x)) if scaled else None
    model = NormalEquations(f, x) if rule is tenfold or is_exact(x) else Linearised(f, x, D)
    trial = rule(model, None) if damping is None else model.damped(damping)
    while True:
        yield trial.taken_from(x)
        if not trial.rejected:
            x = x + trial.step
            model = model.moved(x)
        trial = rule(model, trial)
