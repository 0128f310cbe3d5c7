"""Stationary points as the user sees them, and the second-order test that names their kind."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy

from nnd_widgets.symbolic import display

MOST_ROWS_SHOWN = 20


@dataclass(frozen=True, repr=False, eq=False)
class StationaryPoint:
    """A point `x` of zero gradient, with its `value` and its `kind`.

    One point stands for a whole line or plane of them, and `directions` are then unit vectors
    along it. If the set is `curved`, they are its tangents at x. `exact` is x in sympy, if known.

    >>> import nnd_widgets as nnd
    >>> (point,) = nnd.Function("(x1 - 2)^2", variables=["x1", "x2"]).stationary_points()
    >>> point.x, point.kind, point.directions
    (array([2., 0.]), 'weak_minimum', (array([0., 1.]),))
    """

    x: np.ndarray
    value: float
    kind: str
    directions: tuple[np.ndarray, ...] = ()
    curved: bool = False
    exact: sympy.ImmutableMatrix | None = None

    def __repr__(self) -> str:
        where = display.text_vector(self._coordinates())
        for name, direction in self._spans():
            where += f" + {name} {display.text_vector(direction)}"
        return f"x = {where}, F = {display.text(self.value)}: {self._verdict()}"

    def _repr_latex_(self) -> str:
        return display.latex_lines([self._latex_row()])

    def _latex_row(self) -> str:
        where = display.latex_vector(self._coordinates())
        for name, direction in self._spans():
            where += f" + {name} {display.latex_vector(direction)}"
        value = display.latex(self.value)
        return rf"\mathbf{{x}} &= {where} & F &= {value} && \text{{{self._verdict()}}}"

    def _coordinates(self) -> Iterable[Any]:
        if self.exact is not None and display.is_neat(self.exact):
            return self.exact
        return self.x

    def _spans(self) -> list[tuple[str, np.ndarray]]:
        """Each straight direction with a parameter's name, scaled to have a largest entry of 1."""
        if self.curved:
            return []
        count = len(self.directions)
        names = ["t"] if count == 1 else [f"t_{{{i + 1}}}" for i in range(count)]
        scaled = [np.round(z / np.abs(z).max(), 9) for z in self.directions]
        return list(zip(names, scaled, strict=True))

    def _verdict(self) -> str:
        verdict = self.kind.replace("_", " ")
        if self.kind == "undecided":
            verdict += " by the second-order test"
        if self.curved:
            verdict += f", on a whole {'curve' if len(self.directions) == 1 else 'surface'} of them"
        return verdict


class StationaryPoints(list[StationaryPoint]):
    """A list of stationary points. If it may not be `complete`, its `note` says why.

    >>> import nnd_widgets as nnd
    >>> points = nnd.Function("exp(x) - x").stationary_points()
    >>> points[0].kind, points.complete
    ('strong_minimum', False)
    """

    def __init__(self, points: Iterable[StationaryPoint] = (), note: str = "") -> None:
        super().__init__(sorted(points, key=lambda point: tuple(point.x.round(9))))
        self.note = note
        self.complete = not note

    def __repr__(self) -> str:
        return "\n".join([*map(repr, self[:MOST_ROWS_SHOWN]), *self._remarks()])

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))

    def _repr_latex_(self) -> str:
        rows = [point._latex_row() for point in self[:MOST_ROWS_SHOWN]]
        return display.latex_lines(rows, self._remarks())

    def _remarks(self) -> list[str]:
        if not self:
            return [f"None found. {self.note}" if self.note else "There are no stationary points."]
        hidden = len(self) - MOST_ROWS_SHOWN
        return [f"... and {hidden} more."] * (hidden > 0) + [self.note] * bool(self.note)


def kind_of(signs: Sequence[int], flat: int) -> str:
    """The kind of point whose Hessian has eigenvalues of these signs (Hagan, chapter 8).

    A zero eigenvalue leaves the question open, unless it is explained by one of the `flat`
    directions along which the points are known to continue.
    """
    if 1 in signs and -1 in signs:
        return "saddle"
    if signs.count(0) > flat:
        return "undecided"
    return f"{'weak' if flat else 'strong'}_{'maximum' if -1 in signs else 'minimum'}"
