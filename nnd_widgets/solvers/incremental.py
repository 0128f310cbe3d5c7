"""Methods that learn from one sample at a time. Each step of theirs is a whole pass.

With `trace`, a step's note "weights" holds the point after each sample, one to a row.
"""

from typing import Annotated, TypeAlias

from nnd_widgets.solvers.arithmetic import Matrix, Number, Vector, identity, like
from nnd_widgets.solvers.objective import LeastSquares, Objective
from nnd_widgets.solvers.options import Between, Count, NonNegative, Positive, Rate, Seed, Share
from nnd_widgets.solvers.step import Steps
from nnd_widgets.solvers.support.limits import holds, square
from nnd_widgets.solvers.support.passes import Trace, pacing, passes, safe_block_rate, tangents

Forgetting: TypeAlias = Annotated[float, Between(0, 1, ends="(]")]

VAGUE = 1e6  # a first covariance that lets the samples speak for themselves


def incremental_gradient(
    f: Objective,
    x: Vector,
    *,
    rate: Rate | None = None,
    momentum: Share = 0,
    batch: Count = 1,
    shuffle: bool = False,
    seed: Seed = 0,
    trace: bool = False,
) -> Steps:
    """Go against the gradient of each sample, or block of samples, in turn (Bishop 7.24)."""
    pace = pacing(f, rate, lambda: (1 - momentum) * safe_block_rate(f, x, batch))
    dx, seen = 0 * x, Trace(trace)
    for blocks in passes(f, x, batch, shuffle, seed):
        eta = pace(x)
        for rows in blocks:
            dx = -eta * f.part(rows).gradient(x) + momentum * dx
            x = x + dx
            seen.add(x)
        yield seen.step(x, eta)


def lms(f: LeastSquares, x: Vector, *, rate: Rate | None = None, trace: bool = False) -> Steps:
    """Widrow and Hoff's rule for a linear model: move along each input a by its error e."""
    pace = pacing(f, rate, lambda: 1 / max((J * J).sum() for J, _ in tangents(f, x)))
    seen = Trace(trace)
    while True:
        eta, x0 = pace(x), x
        for a, r in tangents(f, x0):
            e = -(r + a @ (x - x0))
            x = x + eta * e @ a
            seen.add(x)
        yield seen.step(x, eta)


@holds(square)
def rls(
    f: LeastSquares,
    x: Vector,
    *,
    forgetting: Forgetting = 1,
    covariance: Positive = VAGUE,
    trace: bool = False,
) -> Steps:
    """Keep the least-squares fit of a linear model to the samples so far (Pattipati).

    Each pass starts from P = covariance·I, and each sample ages the earlier ones by `forgetting`.
    """
    seen = Trace(trace)
    while True:
        P, x0 = covariance * identity(x), x
        for J, r in tangents(f, x0):
            dx, P = absorb(J, r + J @ (x - x0), P / forgetting)
            x = x + dx
            seen.add(x)
        yield seen.step(x)


@holds(square)
def extended_kalman(
    f: LeastSquares,
    x: Vector,
    *,
    forgetting: Forgetting = 1,
    covariance: Positive | None = None,
    drift: NonNegative = 0,
    relinearise: bool = True,
    reset: bool = True,
    trace: bool = False,
) -> Steps:
    """Incremental Gauss-Newton: RLS on each sample's tangent at the newest weights (Pattipati).

    `drift` is the variance by which the true weights wander from one sample to the next. A filter
    that is given no covariance, and is not tracking, rejects a pass that fails and starts smaller.
    """
    adapts = covariance is None and forgetting == 1 and drift == 0
    size = most = like(x, covariance or VAGUE)
    P, wander, seen = size * identity(x), drift * identity(x), Trace(trace)
    while True:
        x0, value = x, f(x) if adapts else None
        for i in range(f.sample_count(x)):
            sample, at = f.part([i]), x if relinearise else x0
            J, r = sample.jacobian(at), sample.residuals(at)
            dx, P = absorb(J, r + J @ (x - at), P / forgetting + wander)
            x = x + dx
            seen.add(x)
        rejected = adapts and not f(x) <= value
        yield seen.rejected(x0, x) if rejected else seen.step(x)
        x, size = (x0, size / 10) if rejected else (x, min(2 * size, most))
        if reset or rejected:
            P = size * identity(x)


def absorb(J: Matrix, r: Vector, P: Matrix) -> tuple[Vector, Matrix]:
    """The change in the weights that one sample's residuals call for, and the new covariance."""
    dx: Number = 0 * J[0]
    for a, residual in zip(J, r, strict=True):
        Pa = P @ a
        spread = 1 + a @ Pa
        dx = dx - Pa / spread * (residual + a @ dx)  # the gain times the error
        P = P - Pa[:, None] * Pa / spread
    return dx, P
