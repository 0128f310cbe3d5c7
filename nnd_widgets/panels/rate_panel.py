"""The base of the panels that explain a fixed rate by the curvature at the minimum."""

from typing import Any

import numpy as np
import traitlets
from numpy.typing import ArrayLike

from nnd_widgets.panels import running
from nnd_widgets.panels.controls import Control, Player, Slider
from nnd_widgets.panels.function_panel import FunctionPanel
from nnd_widgets.panels.settings import Setting, positive_or_none, read_step
from nnd_widgets.scenes import Mark, Points, style
from nnd_widgets.scenes.runs import path_of
from nnd_widgets.scenes.spectra import Hollow
from nnd_widgets.solvers import Objective, Run, safe_rate
from nnd_widgets.writing import number, vector


class RatePanel(FunctionPanel):
    """A function, a `rate`, and a run to step through."""

    rate = Setting(positive_or_none("rate"))
    steps = Setting(running.read_steps)
    step = Setting(read_step)

    _hollow: Hollow | None = None

    @property
    def hollow(self) -> Hollow:
        """The minimum that lies downhill from the start, and the curvature there."""
        if self._hollow is None:
            self._hollow = Hollow.near(self.function, self.start)
        return self._hollow

    @traitlets.observe("function", "start")
    def _forget_hollow(self, change: Any) -> None:
        is_bowl = self._hollow and self.function.is_quadratic and self._hollow.spectrum.is_positive
        if change.name == "function" or not is_bowl:
            self._hollow = None

    @traitlets.observe("function")
    def _forget_rate(self, _: Any) -> None:
        self._reset("rate")  # A rate means little on another function.

    @property
    def automatic(self) -> str:
        """What to call the panel's own choice of rate."""
        return "best" if self.function.is_quadratic and not self.caveat() else "auto"

    def rate_in_use(self, best: float, f: Objective, x: ArrayLike) -> float:
        """`rate`, or else the best at the minimum, cut down if f is too steep for that at x."""
        if self.rate or self.function.is_quadratic:
            return self.rate or best
        with np.errstate(all="ignore"):
            return min(best, safe_rate(f, x)) or best

    def controls(self) -> list[Control]:
        return [*super().controls(), running.STEPS_BOX]

    def rate_slider(self, low: float, high: float, limit: float) -> Slider:
        """The slider for the rate, marked with the stable limit if there is a minimum."""
        mark = None if self.caveat() else (limit, f"stable limit {number(limit, 3)}")
        return Slider("rate", "Rate α", low, high, mark=mark, blank=self.automatic)

    def player(self) -> Player:
        return Player("step", "Step", self.steps)

    def path_marks(self, run: Run, **look: Any) -> list[Mark]:
        """The path up to the step on show, and the minimum that it is making for."""
        marks: list[Mark] = [path_of(run, self.landscape, self.step, **look)]
        if self.hollow.found and self.hollow.spectrum.is_positive:
            tip = f"minimum\nx = {vector(self.hollow.x.round(9))}"
            shape = style.stationary_shape("minimum")
            marks.append(
                Points(self.landscape.place(self.hollow.x), shape, 4.5, tips=[tip], label="minimum")
            )
        return marks

    def caveat(self) -> str:
        """Why the eigenvalues do not tell the whole story here, if they do not."""
        if not self.hollow.found:
            return "No minimum was found downhill from here, so the eigenvalues are the start's."
        if not self.hollow.spectrum.is_positive:
            return "An eigenvalue is not positive, and no rate shrinks the error along that axis."
        return ""

    def local_note(self) -> str:
        """A reminder that theory for a quadratic is only local, on any other function."""
        if self.function.is_quadratic or not self.hollow.found:
            return ""
        return f" The eigenvalues are those at {vector(self.hollow.x.round(9))}, and hold near it."
