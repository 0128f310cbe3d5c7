"""When a method should forget what it has learnt, and go against the gradient again."""

import math
from collections.abc import Callable
from typing import Annotated, Any, TypeAlias

from nnd_widgets.errors import InputError
from nnd_widgets.solvers.arithmetic import Number, Vector, is_exact
from nnd_widgets.solvers.options import Between, OneOf
from nnd_widgets.solvers.searches import Search
from nnd_widgets.solvers.searches.line import Line
from nnd_widgets.solvers.searches.safeguards import NO_GAIN
from nnd_widgets.solvers.step import Stop


def never(age: int, g: Vector, g_old: Vector) -> bool:
    return False


def periodic(age: int, g: Vector, g_old: Vector) -> bool:
    """After as many steps as there are variables (Bishop 7.7.2)."""
    return age >= len(g)


def powell(age: int, g: Vector, g_old: Vector) -> bool:
    """When two gradients in a row are far from orthogonal (Powell 1977), but not twice running."""
    return age > 1 and 5 * abs(g.dot(g_old)) >= g.dot(g)


# A number of steps, or a rule that sees the steps since the last restart and two gradients.
Restart: TypeAlias = Annotated[
    int | Callable[[int, Vector, Vector], bool],
    Between(1, whole=True),
    OneOf(never, periodic, powell),
]


class Restarts:
    """Follows one run. Whatever its rule, it restarts where a direction leads nowhere."""

    def __init__(self, rule: Restart, either_way: bool = False) -> None:
        self.rule = rule if callable(rule) else lambda age, g, g_old: age >= rule
        self.either_way = either_way  # an uphill direction is searched backwards
        self.age = 0
        self.g_old: Any = None
        self.happened = False  # at the latest step
        self._note = "restart"

    @property
    def notes(self) -> dict[str, Any]:
        return {self._note: True} if self.happened else {}

    def is_due(self, g: Vector, slope: Number) -> bool:
        """Whether the step that leaves the gradient g should restart. Ask once for each step."""
        is_usable = 0 < (abs(slope) if self.either_way else -slope) < math.inf
        self.happened = self.age > 0 and (not is_usable or self.rule(self.age, g, self.g_old))
        self._note = "restart"
        self.age, self.g_old = 1 if self.happened else self.age + 1, g
        return self.happened

    def search(
        self, search: Search, line: Line, g: Vector, z: Vector | None = None
    ) -> tuple[Vector, Number]:
        """The direction to take and the rate along it. A restart goes along -g, or -z if given.

        If even that gains nothing, the last try is along -g x², and is noted as "rescaled".
        """
        if not self.is_due(g, line.slope(0, g)) and (rate := _attempt(search, line)) is not None:
            return line.p, rate
        self.age, self.happened = 1, True
        # Where variables differ greatly in size, rounding in the stiff ones can hide all the gain
        # along -g. Measuring each by its own size brings the others out.
        last_tries = {"restart": -g if z is None else -z, "rescaled": -g * line.x * line.x}
        for note, p in last_tries.items():
            fresh = Line(line.f, line.x, p)
            if fresh.slope(0, g) and not is_exact(g) and fresh.guess() < fresh.least():
                fresh.first = fresh.least()  # the last step was lost in rounding, and is no guide
            if (rate := _attempt(search, fresh)) is not None:
                line.discard()
                self._note = note
                return p, rate
            fresh.discard()
        raise Stop("stalled", NO_GAIN)


def _attempt(search: Search, line: Line) -> Number | None:
    """The search's rate, or None if it finds nothing lower."""
    if not line.slope(0):
        return None
    try:
        rate = search(line)
    except Stop as stop:
        if stop.status != "stalled":
            raise
        return None
    if rate is None:
        raise InputError(
            "A search must return the rate that it has chosen, but this one gave None."
        )
    return rate
