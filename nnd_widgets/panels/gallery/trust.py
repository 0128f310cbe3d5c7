"""How far to trust the quadratic model: the step for each radius, and what it gains."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import traitlets

from nnd_widgets.errors import InputError
from nnd_widgets.panels.controls import Action, Control, Slider
from nnd_widgets.panels.function_panel import FunctionPanel, require_few
from nnd_widgets.panels.panel import Point
from nnd_widgets.panels.parts import overlays
from nnd_widgets.panels.settings import (
    Setting,
    derived,
    or_none,
    positive_or_none,
    tidy,
    within,
)
from nnd_widgets.scenes import (
    Arrow,
    Curve,
    Ellipse,
    Graph,
    Handle,
    Mark,
    Path,
    Points,
    Region,
    Rule,
    Scene,
    View,
)
from nnd_widgets.scenes.window import span
from nnd_widgets.solvers import LeastSquares
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.solvers.linearised import Linearised
from nnd_widgets.solvers.options import Between
from nnd_widgets.solvers.step import Stop
from nnd_widgets.solvers.trust import Model, Trial, newton_model
from nnd_widgets.writing import number, vector

_OPENING = "sqrt(1 + x1^2) + x2^2"
_SHARES = np.linspace(0.02, 1, 48) ** 1.5  # Of the longest radius. A step bends most when short.
_NEAR_ZERO = 1e-9
_DECREASE_AXES: dict[str, Any] = {
    "xlabel": "radius Δ",
    "ylabel": "decrease in F",
    "name": "decrease",
    "shape": 0.95,
}


def trust(
    function: Any = None,
    start: Any = None,
    *,
    radius: float | None = None,
    damping: float | None = None,
    **settings: Any,
) -> "Trust":
    """A panel of Newton's step held within a `radius`, or damped by λ, and of the fall in F.

    Each of the two fixes the other, so setting one clears the other. `panel.trial` has the step.
    With `gauss_newton`, JᵀJ stands for the Hessian, and the step is Marquardt's.

    >>> panel = trust("x1^2 + x2^2", start=[3, 4], radius=2.5)
    >>> panel.trial.step, float(panel.trial.damping)
    (array([-1.5, -2. ]), 2.0)
    """
    if radius is not None and damping is not None:
        raise InputError("Give a radius or a damping, but not both: each one fixes the other.")
    if function is None:
        function = _OPENING
        if start is None:
            start = [1.4, 1.2]
            settings.setdefault("window", (-3.1, 3.3, -2.3, 3.3))
    return Trust(function, start, radius=radius, damping=damping, **settings)


@dataclass(frozen=True, eq=False)
class _Outlook:
    """All the steps from one point: Newton's if there is one, and the best for each radius."""

    model: Model
    newton: Trial | None
    radii: Floats
    trials: list[Trial]

    @classmethod
    def of(cls, model: Model, width: float) -> "_Outlook":
        sizes = np.abs(model.curvatures)
        newton = model.damped(0) if sizes.min() > _NEAR_ZERO * sizes.max() else None
        if newton and model.curvatures[0] > 0 and newton.length > _NEAR_ZERO * width:
            longest = min(1.25 * newton.length, width)
        else:
            longest = width / 2
        radii = tidy(longest, 3) * _SHARES
        return cls(model, newton, radii, [model.within(radius) for radius in radii])

    @property
    def floor(self) -> float:
        """The λ above which A + λI is positive definite."""
        return max(0.0, -float(self.model.curvatures[0]))


class Trust(FunctionPanel):
    """The panel that `trust` makes."""

    call = "nnd.panels.trust"
    _defaults: ClassVar = {"gauss_newton": False}

    radius = Setting(positive_or_none("radius"))
    damping = Setting(or_none(within("damping", Between(0, 1e100))))
    gauss_newton = Setting(bool)

    @derived("function", "start", "home", "gauss_newton")
    def _outlook(self) -> _Outlook | None:
        require_few(self.start)
        if self.gauss_newton and not isinstance(self.function, LeastSquares):
            raise InputError("The Gauss-Newton model needs a sum of squares: an nnd.LeastSquares.")
        make = Linearised if self.gauss_newton else newton_model
        try:
            model = make(self.function, np.array(self.start))
        except Stop:
            return None
        if not np.isfinite([model.value, *model.slopes]).all():
            return None
        return _Outlook.of(model, self.home[1] - self.home[0])

    @property
    def trial(self) -> Trial | None:
        """The step on show, with its `predicted` and `actual` decrease. None if there is none."""
        if self._outlook is None:
            return None
        model = self._outlook.model
        with np.errstate(all="ignore"):
            if self.damping is None:
                return model.within(self.radius or tidy(0.3 * self._outlook.radii[-1], 3))
            shifted = np.abs(model.curvatures + self.damping)
            is_singular = shifted.min() <= 1e-14 * np.abs(model.curvatures).max()
            return None if is_singular else model.damped(self.damping)

    @property
    def reach(self) -> float | None:
        """The radius in force, whether it was given or follows from λ."""
        trial = self.trial
        if self.radius or trial is None:
            return self.radius
        return tidy(trial.radius or trial.length, 3)

    @reach.setter
    def reach(self, radius: float) -> None:
        self.radius = radius

    @property
    def shift(self) -> float | None:
        """The λ in force, whether it was given or follows from the radius."""
        trial = self.trial
        return tidy(trial.damping, 3) if trial and self.damping is None else self.damping

    @shift.setter
    def shift(self, damping: float) -> None:
        self.damping = damping

    @traitlets.observe("radius", "damping")
    def _clear_the_other(self, change: Any) -> None:
        if change.new is not None:
            self._reset("damping" if change.name == "radius" else "radius")

    @traitlets.observe("function")
    def _forget_radius(self, _: Any) -> None:
        self._reset("radius", "damping")

    def take_step(self) -> None:
        """Do as `trust_region` would: move unless F rises, and choose the next radius."""
        trial, home = self.trial, self.home
        if trial is None or abs(trial.predicted) <= trial.rounding:  # Nothing is left to gain.
            return
        start = self.start if trial.rejected else self.start + trial.step
        self.update(start=start, radius=trial.next_radius())
        if self.home != home:  # The step left the window, and a new one has been chosen.
            self.zoom.pop("plane", None)

    def dragged(self, setting: str, point: Point) -> None:
        if setting == "start":
            super().dragged(setting, point)
            return
        centre = self.landscape.place(self.start)[0] if setting == "rim" else 0
        self.radius = max(tidy(abs(point[0] - centre), 3), 1e-4 * (self.home[1] - self.home[0]))

    def controls(self) -> list[Control]:
        outlook = self._last_derived("_outlook")
        longest, stiffest, mark = 1.0, 1.0, None
        if outlook:
            longest = outlook.radii[-1]
            stiffest = 10 ** np.ceil(np.log10(np.abs(outlook.model.curvatures).max() or 1))
            mark = (outlook.floor, "positive definite above") if outlook.floor else None
        low, high = stiffest / 1e4, 10 * stiffest
        return [
            *super().controls(),
            Slider("reach", "Radius Δ", longest / 100, longest, group="radius"),
            Slider("shift", "Damping λ", low, high, log=True, mark=mark, group="damping"),
            Action("take_step", "Take the step"),
        ]

    def scene(self) -> Scene:
        outlook, trial = self._outlook, self.trial
        if outlook is None or trial is None:
            why = (
                "A + λI is singular" if outlook else "F or a derivative is not finite at the start"
            )
            view = self.plane_view([self.start_handle()], shape=1.1)
            views = [view, View([], **_DECREASE_AXES)]
            return Scene(views, "The function, with no step.", {}, f"There is no step: {why}.")
        radius = trial.radius or trial.length
        marks = [*self._region_marks(radius), *self._step_marks(outlook, trial)]
        plane = self.plane_view([*marks, *self._handles(radius)], shape=1.1)
        numbers = {
            "Step p": vector(trial.step),
            "λ": number(trial.damping, 3),
            "Predicted decrease": number(trial.predicted),
            "True decrease": number(trial.actual),
            "Ratio ρ": number(trial.ratio, 3) if trial.predicted else "undefined",
        }
        sentence = (
            f"The quadratic model's step from {vector(self.start)}. As the radius shrinks and λ "
            f"grows, it bends from {self._full_step} to steepest descent, and the true decrease "
            "closes on the predicted one."
        )
        views = [plane, _decrease_view(outlook, trial, radius)]
        return Scene(views, sentence, numbers, _warning(outlook, trial))

    @property
    def _full_step(self) -> str:
        return "the Gauss-Newton step" if self.gauss_newton else "Newton's step"

    def _region_marks(self, radius: float) -> list[Mark]:
        land = self.landscape
        centre = land.place(self.start)
        look: dict[str, Any] = {"color": "gold", "label": "trust region", "name": "region"}
        if not land.is_curve:
            return [Ellipse(centre, radius * np.eye(2), width=1.6, fill=0.14, **look)]
        *_, bottom, top = self.limits("plane", self.home)
        left, right = centre[0] - radius, centre[0] + radius
        model = overlays.Model(land, np.array(self.start), 2)
        return [
            Region([[left, bottom], [right, bottom], [right, top], [left, top]], **look),
            Graph(model, color="purple", dash="dashed", label="predicted", name="model"),
        ]

    def _step_marks(self, outlook: _Outlook, trial: Trial) -> list[Mark]:
        land, x = self.landscape, outlook.model.x
        here = land.place(x)
        marks: list[Mark] = []
        if not land.is_curve:
            bend = land.place([x, *(x + each.step for each in outlook.trials)])
            marks.append(Curve(bend, 1.6, "dotted", color="ink", label="all steps", name="bend"))
            if (slope := np.linalg.norm(outlook.model.slopes)) > 0:
                downhill = x - 0.45 * outlook.radii[-1] * self.function.gradient(x) / slope
                look: dict[str, Any] = {"color": "teal", "dash": "dashed", "name": "downhill"}
                marks.append(Arrow(here, land.place(downhill), "−g", 1.4, **look))
        if outlook.newton:
            end = land.place(x + outlook.newton.step)
            look = {"color": "pink", "label": self._full_step}
            marks.append(Path([here, end], 1.2, "dashdot", name="newton", **look))
            marks.append(Points(end, "diamond", **look))
        head = land.place(x + trial.step)
        return [*marks, Arrow(here, head, width=2.6, color=0, label="step", name="step")]

    def _handles(self, radius: float) -> list[Mark]:
        start = self.start_handle()
        rim = np.add(start.at, [radius, 0])
        return [Handle("rim", rim, "edge of the trust region", "x", 6, color="gold"), start]


def _decrease_view(outlook: _Outlook, trial: Trial, radius: float) -> View:
    radii = [0, *outlook.radii]
    predicted = np.array([0, *(each.predicted for each in outlook.trials)])
    actual = np.array([0, *(each.actual for each in outlook.trials)])
    most = max(predicted.max(), trial.predicted) or 1
    heights = np.clip([*predicted, *actual, trial.predicted, trial.actual], -0.6 * most, 2 * most)
    right = 1.04 * max(radii[-1], radius)
    marks: list[Mark] = [Rule(y=0, dash="solid"), Rule(x=radius, color="gold")]
    for name, curve, now, series in [
        ("predicted", predicted, trial.predicted, 1),
        ("true", actual, trial.actual, 2),
    ]:
        dash = "dashed" if name == "predicted" else "solid"
        points = np.column_stack([radii, curve])
        marks.append(Curve(points, dash=dash, color=series, label=name, name=name))
        marks.append(Points([radius, now], size=4.5, color=series, label=name))
    marks.append(Handle("radius", [radius, 0], "radius", "x", 6, color="gold"))
    return View(marks, (0, right, *span(heights, 0.1)), click="radius", **_DECREASE_AXES)


def _warning(outlook: _Outlook, trial: Trial) -> str:
    if trial.damping < outlook.floor:
        return (
            f"A + λI is not positive definite below λ = {number(outlook.floor, 3)}, "
            "so this step does not go to a minimum of the model."
        )
    if not trial.length:
        return "The gradient is zero and no direction curves down, so the model gains nothing."
    if not np.isfinite(trial.actual):
        return "F is not finite where this step lands, so the step would be rejected."
    return "F does not fall, so this step would be rejected." if trial.rejected else ""
