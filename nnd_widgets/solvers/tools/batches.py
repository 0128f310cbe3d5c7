"""Running any method on mini-batches."""

import copy
import inspect
from collections.abc import Iterator
from typing import Any

import numpy as np

from nnd_widgets.solvers.arithmetic import Vector
from nnd_widgets.solvers.driver import as_method
from nnd_widgets.solvers.driver.recorder import point_of
from nnd_widgets.solvers.incremental import passes
from nnd_widgets.solvers.objective import Objective
from nnd_widgets.solvers.options import (
    Between,
    Method,
    attribute_of,
    check_flag,
    name_of,
    options_of,
)
from nnd_widgets.solvers.step import Step, Steps, Stop, check_digits


def in_batches(
    method: str | Method,
    batch: int = 32,
    *,
    shuffle: bool = True,
    seed: int = 0,
    restart: bool | None = None,
    each: int | None = None,
) -> Method:
    """A method that shows `method` one block of samples at a time. Each step of it is a pass.

    A method with a `rate` carries its averages on from block to block, and takes one step on each.
    Any other would be misled by what it learnt of the last block, so it starts afresh and takes
    three (Bishop 7.5). `restart` and `each` overrule these choices.

    >>> import nnd_widgets as nnd
    >>> t = np.linspace(0, 1, 20)
    >>> f = nnd.LeastSquares(lambda w: w[0] + w[1] * t - (1 + 2 * t))
    >>> nnd.minimize(f, [0, 0], in_batches("adam", 5), rate=0.1, steps=60).x.round(2)
    array([1., 2.])
    """
    inner = as_method(method)
    afresh = "rate" not in options_of(inner) if restart is None else restart
    turns = (3 if afresh else 1) if each is None else each
    Between(1, whole=True).check("batch", batch)
    Between(1, whole=True).check("each", turns)
    Between(0, whole=True).check("seed", seed)
    check_flag("shuffle", shuffle)
    check_flag("restart", restart)

    def batched(f: Objective, x: Vector, **options: Any) -> Steps:
        block: Any = None  # the one objective that the method holds; its samples change under it
        steps: Iterator[Step] | None = None
        for blocks in passes(f, x, batch, shuffle, seed):
            start, failures = x, []
            for rows in blocks:
                part = f.part(rows)  # named, as Python 3.13.0 can empty the vars of a temporary
                if steps is None or afresh:
                    block = copy.copy(part)
                    steps = iter(inner(block, x, **options))
                else:
                    vars(block).update(vars(part))
                try:
                    for _ in range(turns):
                        x = point_of(next(steps), x)
                        check_digits(x)
                except (Stop, StopIteration, ArithmeticError, np.linalg.LinAlgError) as failure:
                    if getattr(failure, "status", None) == "digit_limit":
                        raise
                    failures.append(failure)
                    steps = None
            if len(failures) == len(blocks) and (x == start).all():
                if isinstance(failures[-1], StopIteration):
                    return
                if getattr(failures[-1], "status", None) != "converged":  # on a block, not on all
                    raise failures[-1]
            yield Step(x, notes={"blocks cut short": len(failures)})

    # It has the options and the needs of the method inside, less the Jacobian of all the samples.
    vars(batched).update(
        __signature__=inspect.signature(inner),
        batched=True,
        inexact=attribute_of(inner, "inexact"),
        holds=[need for need in attribute_of(inner, "holds", ()) if need != "jacobian"],
    )
    batched.__name__ = f"{name_of(inner)} in batches"
    return batched
