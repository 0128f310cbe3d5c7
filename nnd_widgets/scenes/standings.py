"""How several runs compare: what each has spent, and how far it still has to go."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from nnd_widgets.scenes.marks import Mark, Points, Rule
from nnd_widgets.scenes.runs import MEASURES, measured, progress_marks
from nnd_widgets.scenes.scene import View
from nnd_widgets.scenes.window import step_span
from nnd_widgets.solvers import Run, costs, minimize
from nnd_widgets.solvers.arithmetic import Floats

CLOCKS = {"steps": "steps", "evaluations": "evaluations", "cost": "cost, in values of F"}
HEIGHTS = {"error": "F − F*", **MEASURES}

_MOST_TO_POLISH = 20  # With more variables, settling on a minimum takes too long to wait for.


def spent(run: Run, against: str) -> Floats:
    """The steps, evaluations or cost that it took to reach each point."""
    if against == "steps":
        return np.arange(run.steps + 1.0)
    if against == "evaluations":
        return np.array([sum(row.cost) for row in run.rows], dtype=float)
    return costs(run)


def lowest_minimum(runs: Sequence[Run]) -> float | None:
    """F at the minimum that the lowest of the runs was making for, if there is one."""
    best = min(runs, key=lambda run: np.nan_to_num(float(run.value), nan=np.inf))
    if best.status != "converged" and len(best.x) <= _MOST_TO_POLISH:
        best = minimize(best.objective, best.x, "bfgs", steps=60)
    if best.status != "converged":
        return None
    passed = min(float(np.nanmin([np.inf, *run.values])) for run in runs)
    least = float(best.value)
    return least if least <= passed + 1e-12 * max(1, abs(passed)) else None


@dataclass(frozen=True)
class Standings:
    """Runs with their labels, each with what it had spent and its height at each of its points."""

    runs: Sequence[Run]
    labels: Sequence[str]
    against: str
    measure: str
    clocks: list[Floats]
    heights: list[Floats]

    @classmethod
    def of(
        cls, runs: Sequence[Run], labels: Sequence[str], against: str, measure: str
    ) -> "Standings":
        """Where no minimum is found to measure the error from, the measure is F itself."""
        heights = [measured(run, "value" if measure == "error" else measure) for run in runs]
        if measure == "error":
            least = lowest_minimum(runs)
            if least is None:
                measure = "value"
            else:
                heights = [np.maximum(height - least, 0) for height in heights]
        return cls(runs, labels, against, measure, [spent(run, against) for run in runs], heights)

    @property
    def end(self) -> int:
        """The reading of the clock by which every run has ended."""
        return int(np.ceil(max(clock[-1] for clock in self.clocks)))

    def reached(self, moment: float) -> list[int]:
        """The last step that each run has paid for by this reading of the clock."""
        return [max(0, int(np.searchsorted(clock, moment, "right")) - 1) for clock in self.clocks]

    def view(self, moment: int | None, shape: float, legend: bool) -> View:
        """Each run's height against the clock, with one moment picked out."""
        first = float(self.heights[0][0])
        known = np.concatenate(self.heights)
        known = known[np.isfinite(known)]
        log = 0 < first < np.inf and (self.measure != "value" or 0 <= known.min() < first / 10)
        marks: list[Mark] = [] if moment is None else [Rule(x=moment, dash="dotted")]
        for series, k in enumerate(self.reached(self.end if moment is None else moment)):
            height = self.heights[series]
            if log:  # Zero has no place on this axis, and is drawn where rounding would leave it.
                height = np.maximum(height, 1e-16 * first)
            points = np.column_stack([self.clocks[series], height])
            look = {"label": self.labels[series] if legend else "", "name": f"error {series}"}
            marks += progress_marks(self.runs[series], points, series, **look)
            marks.append(Points(points[k], size=4.5, color=series))
        # One run that blows up must not flatten all the others.
        top = 1e3 * first if log and known.max() > 1e3 * first else None
        return View(
            marks,
            (*step_span(self.end), None, top),
            xlabel=CLOCKS[self.against],
            ylabel=HEIGHTS[self.measure],
            log="y" if log else "",
            whole="x",
            shape=shape,
            name="standings",
        )
