"""Runs as marks and views."""

from collections.abc import Sequence
from functools import partial
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from nnd_widgets.errors import unknown
from nnd_widgets.scenes.landscape import Landscape
from nnd_widgets.scenes.marks import Curve, Mark, Path, Points, Rule
from nnd_widgets.scenes.scene import Scene, View, draw
from nnd_widgets.scenes.window import Limits, Window, step_span
from nnd_widgets.scenes.words import spoken
from nnd_widgets.solvers import Run
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.writing import number, subscript, vector

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MEASURES = {"gradient": "‖∇F‖", "value": "F"}

_MOST_DOTS = 30


def _without_noise(numbers: Any, beside: Any, noise: float = 1e-14) -> Any:
    """The numbers, with 0 for any that is only a rounding error beside the others."""
    numbers, scale = np.asarray(numbers, dtype=float), np.abs(np.asarray(beside, dtype=float)).max()
    return np.where(np.abs(numbers) < noise * min(scale, 1e3), 0, numbers)


def step_numbers(run: Run, k: int) -> dict[str, str]:
    """Row k of a run, in the book's notation."""
    row, first = run.rows[k], run.rows[0]
    numbers = {
        subscript(f"x{k}"): vector(_without_noise(row.x, first.x)),
        "F": number(_without_noise(row.value, first.value, noise=1e-26)),
        subscript(f"g{k}"): vector(_without_noise(row.gradient, first.gradient)),
    }
    if k < run.steps:
        numbers[subscript(f"p{k}")] = vector(_without_noise(row.direction, row.direction))
        numbers[subscript(f"α{k}")] = vector(row.rate) if np.ndim(row.rate) else number(row.rate)
    if k > 0 and "beta" in run.rows[k - 1].notes:  # Noted by the step before, and used in p_k.
        numbers[subscript(f"β{k}")] = number(run.rows[k - 1].notes["beta"])
    return numbers


def step_tip(run: Run, k: int) -> str:
    """What hovering over an iterate shows."""
    lines = [f"{name} = {value}" for name, value in step_numbers(run, k).items()]
    return "\n".join([f"{spoken(run.method)}, step {k}", *lines[:3]])


def path_of(run: Run, land: Landscape, upto: int | None = None, **look: Any) -> Path:
    """The run's path as far as a step, named "path" unless `look` says otherwise."""
    points = run.path[: None if upto is None else upto + 1]
    return Path(land.place(points), tips=partial(step_tip, run), **{"name": "path", **look})


def window_for(land: Landscape, runs: Sequence[Run], wells: Sequence[Floats] = ()) -> Limits:
    """A window about the first end that was reached, with the paths as far as they keep near.

    It also holds any other minima in `wells`, unless they are so far off that a path would be lost.
    """
    paths = [run.path.astype(float) for run in runs]
    start = paths[0][0]
    ends = [path[-1] for run, path in zip(runs, paths, strict=True) if ended_well(run)]
    centre = ends[0] if ends else start
    points = np.vstack(paths)
    near = 2.5 * np.abs(start - centre).max()
    if not ends:  # Show the first few steps of the flight.
        near = min(np.abs(paths[0][:4] - start).max(), 10 * max(1, np.abs(start).max()))
    points = points[np.abs(points - centre).max(axis=1) <= near]
    limits = land.frame(centre, points)
    wells = [x for x in wells if np.abs(x - centre).max() <= 10 * max(near, 1)]
    if not wells or Window(limits).contains(land.place(wells), margin=-0.03).all():
        return limits
    points = np.vstack([points, *wells])
    return land.frame((points.min(axis=0) + points.max(axis=0)) / 2, points)


def ended_well(run: Run) -> bool:
    """Whether a run converged, or at least ended lower than it began."""
    descended = run.status in ("step_limit", "stalled", "stopped") and run.value < run.rows[0].value
    return run.status == "converged" or descended


def measured(run: Run, measure: str) -> Floats:
    """The "gradient" norm or the "value" at each point of a run."""
    if measure not in MEASURES:
        raise unknown("measure", measure, MEASURES)
    if measure == "value":
        return run.values.astype(float)
    return np.array([row.gradient_norm for row in run.rows])


def progress_marks(run: Run, points: Floats, series: int, **look: Any) -> list[Mark]:
    """A curve through a point for each step of a run, with a dot on each if they are few."""
    line = Curve(points, tips=partial(step_tip, run), color=series, **look)
    return [line, Points(points, size=2.8, color=series)] if len(points) <= _MOST_DOTS else [line]


def convergence(
    runs: Sequence[Run], measure: str = "gradient", step: int | None = None, **options: Any
) -> View:
    """Each run's "gradient" norm or "value" against the step, with one step picked out."""
    heights = [measured(run, measure) for run in runs]
    known = np.concatenate(heights)
    known = known[np.isfinite(known)]
    spread = len(known) > 0 and 0 <= known.min() < known.max() / 100
    log = measure == "gradient" or spread
    marks: list[Mark] = [] if step is None else [Rule(x=step, dash="dotted")]
    for series, (run, height) in enumerate(zip(runs, heights, strict=True)):
        if log:  # Zero has no place on this axis, and is drawn where rounding would have left it.
            floor = min(1e-16 * height[0], *height[height > 0], 1) or 1e-16
            height = np.where(height == 0, floor, height)
        points = np.column_stack([np.arange(len(height)), height])
        marks += progress_marks(run, points, series, name="convergence")
        if step is not None:
            marks.append(Points(points[min(step, run.steps)], size=4.5, color=series))
    axes = {
        "xlabel": "step k",
        "ylabel": MEASURES[measure],
        "log": "y" if log else "",
        "whole": "x",
    }
    limits = (*step_span(max(run.steps for run in runs)), None, None)
    return View(marks, limits, **{"name": "convergence", **axes, **options})


def plot_run(run: Run) -> "Figure":
    """A figure of a run: its path over the function, and its value against the step.

    With more than two variables, the path is its shadow on a plane through the last point.

    >>> import nnd_widgets as nnd
    >>> run = nnd.minimize(lambda x: x @ x, [1, 2], "steepest_descent", rate=0.1, steps=5)
    >>> [axes.get_xlabel() for axes in plot_run(run).axes]
    ['x₁', 'step k']
    """
    rate = run.options.get("rate")
    caption = {"F": getattr(run.objective, "text", ""), "Method": spoken(run.method)}
    caption["Rate α"] = number(float(rate)) if isinstance(rate, Real) else ""
    if any(row.x is None for row in run.rows):  # The run kept only its values.
        return draw(Scene([convergence([run], "value", shape=2)], run.message), caption)
    land = Landscape.of(run.objective, run.x if ended_well(run) else run.rows[0].x)
    start = Points(land.place(run.path[0]), size=5, hollow=True, color=0, label="start")
    marks = [land.backdrop(), path_of(run, land, label=spoken(run.method)), start]
    title = "" if len(run.x) <= 2 else f"a slice in 2 of {len(run.x)} variables"
    plane = land.view(marks, window_for(land, [run]), shape=1.15, title=title)
    return draw(Scene([plane, convergence([run], "value")], run.message), caption)
