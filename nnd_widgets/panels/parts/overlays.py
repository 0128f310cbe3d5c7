"""What can be drawn over a function: its stationary points, its axes, and its local models."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from nnd_widgets.scenes import Arrow, Landscape, Mark, Points, Rule, style
from nnd_widgets.scenes.window import Limits
from nnd_widgets.scenes.words import spoken
from nnd_widgets.solvers import Objective
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.writing import number, subscript, vector


def stationary_marks(land: Landscape) -> list[Mark]:
    """A formula's stationary points, with a marker for each kind and a line for a line of them."""
    marks: list[Mark] = []
    for point in land.function.stationary_points():  # type: ignore[attr-defined]
        kind = spoken(point.kind)
        tip = f"{kind}\nx = {vector(point.x)}\nF = {number(point.value)}"
        place = land.place(point.x)
        if len(point.directions) == 1 and not (point.curved or land.is_curve):
            along = land.place(point.directions[0])
            marks.append(
                Rule(place[0], place[1], along, width=1.6, dash="dotted", color="ink", label=kind)
            )
        shape = style.stationary_shape(point.kind)
        marks.append(Points(place, shape, 4.5, tips=[tip], label=kind, name="stationary"))
    return marks


def eigenvector_marks(function: Objective, at: Floats, limits: Limits) -> list[Mark]:
    """The Hessian's eigenvectors at a point of the plane, each labelled with its eigenvalue."""
    hessian = function.hessian(at)
    if not np.isfinite(hessian).all():
        return []
    left, right, bottom, top = limits
    length = 0.24 * min(right - left, top - bottom)
    values, vectors = np.linalg.eigh(hessian)
    values = np.where(np.abs(values) < 1e-12 * np.abs(values).max(), 0, values)
    marks: list[Mark] = []
    for i, (value, z) in enumerate(zip(values, vectors.T, strict=True), start=1):
        head = at + length * z * (1 if z @ [1, 1e-3] > 0 else -1)
        text = f"{subscript(f'λ{i}')} = {number(value, 3)}"
        marks.append(Arrow(at, head, text, color="green", label="eigenvectors", name=f"z{i}"))
    return marks


@dataclass(frozen=True, eq=False)
class Model:
    """The Taylor polynomial of a landscape's function about x, of order 1 or 2, on its plane."""

    land: Landscape
    x: Floats
    order: int

    def __call__(self, places: ArrayLike) -> Floats:
        f, places = self.land.function, np.asarray(places, dtype=float)
        step = self.land.lift(places[..., None] if self.land.is_curve else places) - self.x
        values = f(self.x) + step @ f.gradient(self.x)
        if self.order == 2:
            values = values + 0.5 * np.sum(step @ f.hessian(self.x) * step, axis=-1)
        return values
