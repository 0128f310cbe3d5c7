"""A function of any number of variables, as something that can be drawn."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nnd_widgets.errors import InputError, unknown
from nnd_widgets.scenes.marks import Mark
from nnd_widgets.scenes.sampled import Contours, Graph
from nnd_widgets.scenes.scene import View
from nnd_widgets.scenes.window import FARTHEST, Limits
from nnd_widgets.solvers import Objective
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.writing import subscript


def variables_of(function: Objective, size: int) -> list[str]:
    """The function's own names for its variables, or else x1, x2 and so on."""
    return list(getattr(function, "variables", None) or (f"x{i + 1}" for i in range(size)))


@dataclass(frozen=True)
class Landscape:
    """A function of one variable as a curve, or of more as contours on a plane.

    Called on coordinates in its plane, it gives the function's values there.

    >>> f = Objective(lambda x: x @ x)
    >>> land = Landscape.of(f, through=[1, 2, 3], plane=("x1", "x3"))
    >>> land.place([4, 5, 6]).tolist(), land.lift([0, 0]).tolist(), float(land([0, 0]))
    ([4.0, 6.0], [0.0, 2.0, 0.0], 4.0)
    """

    function: Objective
    origin: tuple[float, ...]
    basis: tuple[tuple[float, ...], ...]  # Orthonormal rows.
    labels: tuple[str, str]

    @classmethod
    def of(cls, function: Objective, through: ArrayLike, plane: Any = None) -> "Landscape":
        """The plane through a point along two variables (by name or index), or two directions."""
        point = np.ravel(np.asarray(through, dtype=float))
        names = variables_of(function, len(point))
        if len(point) == 1:
            return cls(function, (0.0,), ((1.0,),), (subscript(names[0]), "F"))
        basis, labels = _basis((0, 1) if plane is None else plane, names)
        # Rounded, so that a point moved within the plane gives the very same plane.
        origin = np.round(point - point @ basis.T @ basis, 12)
        return cls(function, tuple(origin.tolist()), tuple(map(tuple, basis.tolist())), labels)

    @property
    def is_curve(self) -> bool:
        """Whether the function has just one variable."""
        return len(self.basis) == 1

    def __call__(self, coordinates: ArrayLike) -> Floats:
        coordinates = np.asarray(coordinates, dtype=float)
        return self.function.on_grid(
            self.lift(coordinates[..., None] if self.is_curve else coordinates)
        )

    def lift(self, places: ArrayLike) -> Floats:
        """The function's points for places in the picture."""
        coordinates = np.asarray(places, dtype=float)[..., : len(self.basis)]
        return self.origin + coordinates @ np.array(self.basis)

    def place(self, points: ArrayLike) -> Floats:
        """Where points are drawn: on the curve, or at their shadows on the plane."""
        points = np.asarray(points, dtype=float)
        if self.is_curve:
            heights = np.expand_dims(self.function.on_grid(points), -1)
            return np.concatenate([points, heights], axis=-1)
        return points @ np.array(self.basis).T

    def backdrop(self, levels: int | Sequence[float] = 14) -> Mark:
        """The curve, or the contours."""
        if self.is_curve:
            return Graph(self, name="function")
        # A formula is evaluated on a whole grid at once; anything else costs far more a point.
        samples = 121 if hasattr(self.function, "expr") else 61
        return Contours(self, levels, samples=samples, name="function")

    def frame(self, centre: ArrayLike, points: ArrayLike) -> Limits:
        """A square window about a centre, with room around the points."""
        basis = np.array(self.basis)
        middle = np.clip(np.asarray(centre, dtype=float) @ basis.T, -FARTHEST, FARTHEST)
        reach = np.abs(np.asarray(points, dtype=float) @ basis.T - middle).max()
        if reach <= 1e-9 * np.abs(middle).max() or reach < 1 / FARTHEST:
            reach = max(1.0, np.abs(middle).max() / 2)
        half = float(f"{1.35 * min(reach, FARTHEST):.2g}")
        digits = 1 - int(np.floor(np.log10(half)))
        ends = [round(float(c + side), digits) for c in middle for side in (-half, half)]
        if not self.is_curve:
            return ends[0], ends[1], ends[2], ends[3]
        # A curve may climb steeply on the side where no point is, and so flatten the rest.
        left = max(ends[0], round(float(np.min(points)) - 0.3 * half, digits))
        right = min(ends[1], round(float(np.max(points)) + 0.3 * half, digits))
        _, _, bottom, top = View([self.backdrop()], (left, right, None, None)).window.limits
        digits = 2 - int(np.floor(np.log10(top - bottom)))
        return left, right, round(bottom, digits), round(top, digits)

    def view(self, marks: Sequence[Mark], limits: Limits, **options: Any) -> View:
        """A view with these axes. Its scales are equal, unless the window is far from square."""
        left, right, bottom, top = limits
        equal = not self.is_curve and 1 / 4 < (right - left) / (top - bottom) < 4
        axes = {"xlabel": self.labels[0], "ylabel": self.labels[1], "equal": equal}
        return View(marks, limits, **{"name": "plane", **axes, **options})


def _basis(plane: Any, names: list[str]) -> tuple[Floats, tuple[str, str]]:
    advice = f"Give two different variables, as in {tuple(names[:2])}, or two directions."
    if isinstance(plane, str) or not hasattr(plane, "__len__") or len(plane) != 2:
        raise InputError(f"{plane!r:.60} is not a plane. {advice}")
    rows, labels = np.zeros((2, len(names))), []
    for row, axis in zip(rows, plane, strict=True):
        if isinstance(axis, str | Integral):
            name = dict(enumerate(names)).get(axis, axis)  # type: ignore[call-overload]
            if name not in names:
                raise unknown("variable", axis, names)
            row[names.index(name)] = 1
            labels.append(subscript(name))
        elif np.shape(axis) == row.shape:
            row[:] = axis
            labels.append(f"direction {len(labels) + 1}")
        else:
            raise InputError(f"A direction needs {len(names)} entries. {advice}")
    if not np.isfinite(rows).all() or np.linalg.matrix_rank(rows) < 2:
        raise InputError(f"Those two axes do not span a plane. {advice}")
    q, r = np.linalg.qr(rows.T)
    return (q * np.sign(np.diag(r))).T + 0.0, (labels[0], labels[1])
