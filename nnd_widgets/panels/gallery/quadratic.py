"""A quadratic made from A, d and c, with its eigenvectors and its surface."""

from typing import Any, ClassVar, cast

import numpy as np

from nnd_widgets.panels.controls import Choice, Control, Entry
from nnd_widgets.panels.gallery.surface import FRONT, Turnable
from nnd_widgets.panels.parts import overlays
from nnd_widgets.panels.settings import Setting, derived, read_number, read_pair, read_symmetric
from nnd_widgets.scenes import Landscape, Scene
from nnd_widgets.scenes.words import spoken
from nnd_widgets.symbolic import Function
from nnd_widgets.writing import vector

_CASES = {
    "a long bowl": ([[1.5, -0.7], [-0.7, 1]], [0.35, 0.25]),
    "a round bowl": ([[2, 0], [0, 2]], [0, 0]),
    "a saddle": ([[-0.5, -1.5], [-1.5, -0.5]], [0, 0]),
    "a level valley": ([[1, -1], [-1, 1]], [0, 0]),
    "a sloping valley": ([[1, -1], [-1, 1]], [1, 1]),
}


def quadratic(A: Any = None, d: Any = None, c: Any = 0, **settings: Any) -> "Quadratic":
    """A panel of ½xᵀAx + dᵀx + c in two variables: its contours, eigenvectors and surface.

    >>> quadratic([[2, 0], [0, -2]]).picture().numbers["eigenvalues"]
    '[−2, 2]'
    """
    first, shift = _CASES["a long bowl"] if A is None else (A, [0, 0])
    return Quadratic(A=first, d=shift if d is None else d, c=c, **settings)


class Quadratic(Turnable):
    """The panel that `quadratic` makes."""

    call = "nnd.panels.quadratic"
    hidden = ("log",)
    _defaults: ClassVar = {**FRONT, "log": False}

    A = Setting(read_symmetric)
    d = Setting(read_pair)
    c = Setting(read_number)

    @derived("A", "d", "c")
    def landscape(self) -> Landscape:
        """The function as it is drawn."""
        return Landscape.of(Function.quadratic(self.A, self.d, self.c), [0, 0])

    @property
    def case(self) -> str | None:
        """The name of the example that is on show. Setting it sets A and d."""
        return next((name for name, (A, d) in _CASES.items() if (A, d) == (self.A, self.d)), None)

    @case.setter
    def case(self, name: str | None) -> None:
        if name is not None:
            self.update(**dict(zip("Ad", _CASES[name], strict=True)))

    def controls(self) -> list[Control]:
        cases = Choice("case", "Example", {"your own": None} | {name: name for name in _CASES})
        boxes = [Entry("A", "A", size="wide"), Entry("d", "d"), Entry("c", "c", size="short")]
        return [*boxes, cases, *super().controls()]

    def scene(self) -> Scene:
        land, F = self.landscape, cast(Function, self.landscape.function)
        points = F.stationary_points()
        centre = np.clip(points[0].x, -1e50, 1e50) if points else np.zeros(2)
        limits = land.frame(centre, [centre + max(1.5, *np.abs(centre))])
        marks = [land.backdrop(), *overlays.stationary_marks(land)]
        flat = land.view(
            [*marks, *overlays.eigenvector_marks(F, centre, limits)], limits, shape=0.9
        )
        (placed,) = self._placed(Scene([land.view(marks, limits)], "")).views
        numbers = {"eigenvalues": vector(np.linalg.eigvalsh(self.A).round(12))}
        kind = (
            f"a {spoken(points[0].kind)} at {vector(centre)}" if points else "no stationary point"
        )
        sentence = f"F has {kind}. Each eigenvalue is the curvature along its eigenvector."
        return Scene([flat, self._raised(land, [placed], shape=1.15)], sentence, numbers)
