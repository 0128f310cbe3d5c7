"""The numbers of whatever lies under the pointer."""

import numpy as np

from nnd_widgets.scenes import Contours, Graph, Handle, Mark, Path, Points, View
from nnd_widgets.scenes.sampled import sample
from nnd_widgets.scenes.window import as_points
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.writing import number, vector

_REACH = 0.035  # As a share of the view's height.


def tip(view: View, point: tuple[float, float]) -> str:
    """The tip of the nearest point, or else the place itself and any function's value there."""
    nearest, text = _REACH, ""
    for mark in view.marks:
        points = _pointable(mark)
        apart = (view.window.to_unit(points) - view.window.to_unit(point)) * [view.shape, 1]
        distances = np.nan_to_num(np.hypot(*apart.T), nan=np.inf)
        if len(points) and distances.min() < nearest:
            index = int(distances.argmin())
            nearest, text = distances[index], _tip_of(mark, index, points[index])
    return text or _place(view, point)


def _pointable(mark: Mark) -> Floats:
    if isinstance(mark, Path | Points | Handle) or getattr(mark, "tips", None) is not None:
        return mark.extent()
    return as_points([])


def _tip_of(mark: Mark, index: int, point: Floats) -> str:
    tips = getattr(mark, "tips", None)
    if tips is not None:
        return tips(index) if callable(tips) else tips[index]
    title = mark.title if isinstance(mark, Handle) else mark.label
    return f"{title}\n{vector(point)}".strip()


def _place(view: View, point: tuple[float, float]) -> str:
    if not view.axes:
        return ""
    lines = [f"{view.xlabel or 'x'} = {number(point[0])}"]
    for mark in view.marks:
        if isinstance(mark, Graph):
            value = sample(mark.function, np.array(point[:1]), (1,))[0]
            return f"{lines[0]}\n{mark.label or view.ylabel or 'y'} = {number(value)}"
    lines.append(f"{view.ylabel or 'y'} = {number(point[1])}")
    for mark in view.marks:
        if isinstance(mark, Contours):
            value = sample(mark.function, np.array([[point]]), (1, 1))[0, 0]
            lines.append(f"{mark.label or 'F'} = {number(value)}")
    return "\n".join(lines)
