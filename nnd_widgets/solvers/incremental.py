"""Methods that learn from one sample at a time. Each step of theirs is a whole pass.

With `trace`, a step's note "weights" holds the point after each sample, one to a row.
"""

from collections.abc import Callable, Iterator
from itertools import count
from typing import Annotated, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nnd_widgets.solvers.arithmetic import Matrix, Number, Vector, identity, like
from nnd_widgets.solvers.descent import safe_rate
from nnd_widgets.solvers.objective import LeastSquares, Objective
from nnd_widgets.solvers.options import (
    Between,
    Count,
    NonNegative,
    Positive,
    Rate,
    Seed,
    Share,
    holds,
)
from nnd_widgets.solvers.step import Step, Steps, check_digits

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


def lms(
    f: LeastSquares,
    x: Vector,
    *,
    rate: Rate | None = None,
    convention: Literal["pattipati", "hagan"] = "pattipati",
    trace: bool = False,
) -> Steps:
    """Widrow and Hoff's rule for a linear model: move along each input a by its error e.

    Hagan keeps the 2 that comes down from the square. Pattipati lets the rate absorb it.
    """
    factor, seen = 2 if convention == "hagan" else 1, Trace(trace)
    pace = pacing(f, rate, lambda: 1 / (factor * max((a * a).sum() for a, _ in tangents(f, x))))
    while True:
        eta, x0 = pace(x), x
        for a, r in tangents(f, x0):
            e = -(r + a @ (x - x0))  # the target less the output, at the newest weights
            x = x + factor * eta * e @ a
            seen.add(x)
        yield seen.step(x, eta)


@holds("hessian")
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


@holds("hessian")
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
    """Incremental Gauss-Newton: one `kalman_pass` after another (Pattipati).

    `drift` is the variance by which the true weights wander from one sample to the next. With no
    covariance, forgetting or drift, the kit adds a rule: undo a pass that raises F, and try again
    with a tenth of the covariance.
    """
    is_guarded = covariance is None and forgetting == 1 and drift == 0
    size = most = like(x, covariance or VAGUE)
    P, Q, seen = size * identity(x), drift * identity(x), Trace(trace)
    while True:
        value = f(x) if is_guarded else None
        end, P = kalman_pass(f, x, P, Q, forgetting, relinearise, seen)
        if is_guarded and not f(end) <= value:
            yield seen.rejected(x, end)
            size = size / 10
            P = size * identity(x)
        else:
            yield seen.step(end)
            x, size = end, min(2 * size, most)
            P = size * identity(x) if reset else P


def kalman_pass(
    f: LeastSquares,
    x: Vector,
    P: Matrix,
    Q: Matrix,
    forgetting: Number,
    relinearise: bool,
    seen: "Trace",
) -> tuple[Vector, Matrix]:
    """The extended Kalman filter: RLS on each sample's tangent, taken at the newest weights."""
    x0 = x
    for i in range(f.sample_count(x)):
        sample, at = f.part([i]), x if relinearise else x0
        J, r = sample.jacobian(at), sample.residuals(at)
        dx, P = absorb(J, r + J @ (x - at), P / forgetting + Q)
        x = x + dx
        seen.add(x)
    return x, P


def absorb(J: Matrix, r: Vector, P: Matrix) -> tuple[Vector, Matrix]:
    """The change in the weights that one sample's residuals call for, and the new covariance."""
    dx: Number = 0 * J[0]
    for a, residual in zip(J, r, strict=True):
        Pa = P @ a
        spread = 1 + a @ Pa
        dx = dx - Pa / spread * (residual + a @ dx)  # the gain times the error
        P = P - Pa[:, None] * Pa / spread
    return dx, P


Blocks: TypeAlias = list[NDArray[np.intp]]


def passes(f: Objective, x: Vector, batch: int, shuffle: bool, seed: int) -> Iterator[Blocks]:
    """For each pass, the samples' numbers in blocks of `batch`."""
    total, random = f.sample_count(x), np.random.default_rng(seed)
    while True:
        order = random.permutation(total) if shuffle else np.arange(total)
        yield [order[first : first + batch] for first in range(0, total, batch)]


def tangents(f: LeastSquares, x: Vector) -> Iterator[tuple[Matrix, Vector]]:
    """Each sample's rows of J and r at x, at the cost of one Jacobian for them all."""
    if f.samples:
        for i in range(f.samples.count):
            part = f.part([i])
            yield part.jacobian(x), part.residuals(x)
    else:
        yield from zip(f.jacobian(x)[:, None], f.residuals(x)[:, None], strict=True)


def safe_block_rate(f: Objective, x: Vector, batch: int) -> Number:
    """The least of the safe rates of a few blocks, spread through the samples."""
    blocks = next(passes(f, x, batch, shuffle=False, seed=0))
    spread = np.unique(np.linspace(0, len(blocks) - 1, 8).astype(int))
    return min(safe_rate(f.part(blocks[i]), x) for i in spread)


def pacing(
    f: Objective, rate: Rate | None, safe: Callable[[], Number]
) -> Callable[[Vector], Number]:
    """A function that gives the rate for the pass that starts at x.

    With no rate, it starts at the safe one, and is halved after a pass that gains far less than
    the gradient offers. It then creeps back, so it dies away only if the samples disagree.
    """
    numbers = count(1)
    if rate is not None:
        return lambda x: like(x, rate(next(numbers)) if callable(rate) else rate)
    most = eta = safe()
    value = None

    def adapt(x: Vector) -> Number:
        nonlocal eta, value
        before, value = value, f(x)
        if before is not None:
            g = f.gradient(x)
            gained = before - value > eta * g @ g / 1000
            eta = min(eta * like(x, 1.05), most) if gained else eta / 2
        return eta

    return adapt


class Trace:
    """The points within one pass. They are kept only if that was asked for."""

    def __init__(self, wanted: bool) -> None:
        self.wanted = wanted
        self.points: list[Vector] = []

    def add(self, x: Vector) -> None:
        check_digits(x)  # fractions can double in length at each sample, long before a pass ends
        if self.wanted:
            self.points.append(x)

    def step(self, x: Vector, rate: Number | None = None) -> Step:
        """The step that ends the pass."""
        return Step(x, rate=rate, notes=self._hand_over())

    def rejected(self, start: Vector, end: Vector) -> Step:
        """The step for a pass that is undone."""
        return Step(start, end - start, 0, {"rejected": True, **self._hand_over()})

    def _hand_over(self) -> dict[str, Matrix]:
        points, self.points = self.points, []
        return {"weights": np.array(points)} if self.wanted else {}
