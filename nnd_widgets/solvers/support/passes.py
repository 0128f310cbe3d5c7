"""Going through the samples: in which blocks, at what rate, and what is kept of the way."""

from collections.abc import Callable, Iterator
from itertools import count
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from nnd_widgets.solvers.arithmetic import Matrix, Number, Vector, like
from nnd_widgets.solvers.objective import LeastSquares, Objective
from nnd_widgets.solvers.options import Rate
from nnd_widgets.solvers.step import Step, check_digits
from nnd_widgets.solvers.support.rates import safe_rate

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
