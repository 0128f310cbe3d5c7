"""The slope and the curvature of a function along a direction that can be turned."""

from typing import Any, ClassVar

import numpy as np

from nnd_widgets.panels.controls import Control, Slider
from nnd_widgets.panels.function_panel import FunctionPanel, require_few
from nnd_widgets.panels.panel import Point
from nnd_widgets.panels.settings import Setting, read_number
from nnd_widgets.scenes import Arrow, Curve, Handle, Mark, Points, Rule, Scene, View
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.writing import number, vector

_ANGLES = np.linspace(0, 360, 121)


def slopes(function: Any = None, start: Any = None, **settings: Any) -> "Slopes":
    """A panel of pᵀg and pᵀAp at `start`, for the unit vector p at an `angle` in degrees.

    >>> slopes("x1^2 + 2x2^2", [1, 1], angle=90).picture().numbers["slope pᵀg/‖p‖"]
    '4'
    """
    if function is None:
        function, start = "x1^2 + 2x1x2 + 2x2^2", [0.8, 0.1] if start is None else start
        settings.setdefault("window", (-2, 2, -2, 2))
    return Slopes(function, start, **settings)


class Slopes(FunctionPanel):
    """The panel that `slopes` makes."""

    call = "nnd.panels.slopes"
    _defaults: ClassVar = {"angle": 100}

    angle = Setting(lambda degrees: read_number(degrees) % 360)

    def _directions(self, angles: Any) -> Floats:
        """Unit vectors in the plane on show. Along a curve, there are only left and right."""
        turns, basis = np.radians(angles), np.array(self.landscape.basis)
        if self.landscape.is_curve:
            return np.where(np.cos(turns) < 0, -1.0, 1.0)[..., None]
        return np.stack([np.cos(turns), np.sin(turns)], axis=-1).round(15) @ basis

    def dragged(self, setting: str, point: Point) -> None:
        if setting == "tip":
            across, up = np.subtract(point, self.landscape.place(self.start))
            self.angle = round(np.degrees(np.arctan2(up, across)))
        elif setting == "angle":
            self.angle = round(min(max(point[0], 0), 359))
        else:
            super().dragged(setting, point)

    def controls(self) -> list[Control]:
        return [*super().controls(), Slider("angle", "Angle in degrees", 0, 359, whole=True)]

    def scene(self) -> Scene:
        require_few(self.start)
        x, land = np.array(self.start), self.landscape
        g, A = self.function.gradient(x), self.function.hessian(x)
        if not (np.isfinite(g).all() and np.isfinite(A).all()):
            warning = "F or a derivative is not finite at this point."
            return Scene([self.plane_view([self.start_handle()])], "The function.", {}, warning)
        p, every = self._directions(self.angle), self._directions(_ANGLES)
        length = 0.22 * (self.home[1] - self.home[0])
        here, tip = land.place(x), land.place(x + length * p)
        marks: list[Mark] = [Arrow(here, tip, "p", 2.4, color=0, name="direction")]
        if g.any() and not land.is_curve:
            uphill = land.place(x + length * g / np.hypot.reduce(g))
            marks.insert(0, Arrow(here, uphill, "g", 1.4, "dashed", color="teal"))
        marks += [Handle("tip", tip, "direction", size=5.5, color=0), self.start_handle("point")]
        turning: list[Mark] = [Rule(y=0, dash="solid"), Rule(x=self.angle, dash="dotted", color=0)]
        for series, name, heights, now in [
            (1, "slope", every @ g, p @ g),
            (2, "curvature", np.sum(every @ A * every, axis=1), p @ A @ p),
        ]:
            turning.append(Curve(np.column_stack([_ANGLES, heights]), color=series, label=name))
            turning.append(Points([self.angle, now], size=4.5, color=series, label=name))
        limits = (0, 360, None, None)
        by_angle = View(turning, limits, "", "angle of p in degrees", shape=1.2, click="angle")
        numbers = {"p": vector(p), "g": vector(g), "slope pᵀg/‖p‖": number(round(p @ g, 12))}
        numbers["curvature pᵀAp/‖p‖²"] = number(round(p @ A @ p, 12))
        sentence = (
            "The slope is largest along the gradient, and is zero along the contour. "
            "The curvature stays between the Hessian's eigenvalues."
        )
        return Scene([self.plane_view(marks), by_angle], sentence, numbers)
