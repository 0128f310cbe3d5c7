"""Counting and caching the evaluations that a method asks for."""

import copy
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from nnd_widgets.solvers.arithmetic import Vector, is_exact
from nnd_widgets.solvers.objective import Objective
from nnd_widgets.solvers.objective.wrapping import LARGEST_COPY
from nnd_widgets.solvers.run import Evaluations

if TYPE_CHECKING:
    from nnd_widgets.solvers.searches.line import Line

AnyObjective = TypeVar("AnyObjective", bound=Objective)

COUNTED_AS = {"residuals": "value", "jacobian": "gradient", "hessian_diagonal": "hessian"}


class Meter:
    """Stands between a method and its objective for the length of one run."""

    def __init__(self) -> None:
        self.evaluations = Evaluations()
        self.counting = True  # off while the driver evaluates for the record alone
        self.estimated: set[str] = set()  # the finite differences that the method relied on
        self.lines: list[Line] = []  # searched since the last step
        self.last_line: Line | None = None  # a search may take its first guess from this one

    def attach(self, f: AnyObjective, share: float = 1) -> AnyObjective:
        """A copy of f whose evaluations are counted here, each as `share` of a whole one."""
        metered = copy.copy(f)
        metered.meter = self
        metered.sources = {
            name: self._watch(source, name, share, name in f.estimated)
            for name, source in f.sources.items()
        }
        return metered

    def _watch(
        self, source: Callable[..., Any], name: str, share: float, estimated: bool
    ) -> Callable[..., Any]:
        counts, counter = vars(self.evaluations), COUNTED_AS.get(name, name)
        last_key: Any = None
        result: Any = None
        counted = False

        def watched(x: Vector, *more: Vector) -> Any:
            nonlocal last_key, result, counted
            key = tuple(map(_key, (x, *more))) if more or x.dtype.hasobject else x.tobytes()
            if key != last_key:
                last_key = result = None  # let go of a large Jacobian before the next is built
                result, last_key, counted = source(x, *more), key, False
            if self.counting and not counted:
                counts[counter] += share
                counted = True
                if estimated:
                    self.estimated.add(name)
            # A method may change what it is given in place; the record must not change with it.
            if type(result) is np.ndarray and result.size <= LARGEST_COPY:
                return result.copy("K")
            return result

        return watched


def _key(x: Vector) -> Any:
    return tuple(x) if is_exact(x) else x.tobytes()
