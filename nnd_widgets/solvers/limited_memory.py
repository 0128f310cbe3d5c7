"""BFGS with no matrix, for many variables. The letters are those of quasi_newton.py."""

from collections import deque
from collections.abc import Sequence
from functools import partial

import numpy as np

from nnd_widgets.solvers.arithmetic import Number, Vector
from nnd_widgets.solvers.objective import Objective
from nnd_widgets.solvers.options import Count
from nnd_widgets.solvers.quasi_newton import picture
from nnd_widgets.solvers.searches import Search, careful_search, quick_search
from nnd_widgets.solvers.searches.line import Line
from nnd_widgets.solvers.searches.restarts import Restart, Restarts, powell
from nnd_widgets.solvers.step import Step, Steps


def memoryless_product(p: Vector, q: Vector, g: Vector) -> Vector:
    """H g, where H is the BFGS update of the identity (Bishop 7.101-7.103)."""
    b = p @ g / (p @ q)
    a = q @ g / (p @ q) - (1 + q @ q / (p @ q)) * b
    return g - a * p - b * q


def memoryless_bfgs(
    f: Objective, x: Vector, *, restart: Restart = powell, search: Search = careful_search
) -> Steps:
    """BFGS that forgets all but the last step. With exact searches it is conjugate gradient."""
    restarts = Restarts(restart)
    g = f.gradient(x)
    d = -g
    while True:
        d, rate = restarts.search(search, Line(f, x, d), g)
        p = rate * d
        x = x + p
        g_old, g = g, f.gradient(x)
        q = g - g_old
        if p @ q > 0:
            times = partial(memoryless_product, p, q)
            notes = picture(times, p, q)
            d_next = -times(g)
        else:
            notes = picture(np.copy, p, q) | {"skipped": True}
            d_next = -g
        yield Step(x, direction=d, rate=rate, notes=notes | restarts.notes)
        d = d_next


def two_loops(pairs: Sequence[tuple[Vector, Vector, Number]], g: Vector) -> Vector:
    """H g, where H is a scaled identity after a BFGS update by each (p, q, pᵀq) in turn."""
    shares = []
    for p, q, pq in reversed(pairs):
        shares.append(p.dot(g) / pq)
        g = g - shares[-1] * q
    if pairs:
        p, q, pq = pairs[-1]
        g = g * (pq / q.dot(q))
    for p, q, pq in pairs:
        g = g + (shares.pop() - q.dot(g) / pq) * p
    return g


def lbfgs(f: Objective, x: Vector, *, memory: Count = 10, search: Search = quick_search) -> Steps:
    """BFGS from the last few steps alone (Nocedal and Wright, algorithms 7.4 and 7.5)."""
    pairs: deque[tuple[Vector, Vector, Number]] = deque(maxlen=int(memory))
    restarts = Restarts(lambda age, g, g_old: not pairs)
    g = f.gradient(x)
    while True:
        line = Line(f, x, -two_loops(pairs, g), first=1 if pairs else None)
        d, rate = restarts.search(search, line, g)
        if restarts.happened:
            pairs.clear()
        p = rate * d
        x = x + p
        g_old, g = g, f.gradient(x)
        q = g - g_old
        notes = restarts.notes
        if (pq := p.dot(q)) > 0:
            pairs.append((p, q, pq))
        else:  # F curves down, and the old pairs would ask for the same short step again and again
            notes["skipped"] = True
            pairs.clear()
        notes |= picture(partial(two_loops, pairs), p, q)
        yield Step(x, direction=d, rate=rate, notes=notes)
