"""A survey of starts as a map: a colour and a marker for each end, and a shade for the steps."""

import numpy as np

from nnd_widgets.scenes import style
from nnd_widgets.scenes.landscape import Landscape
from nnd_widgets.scenes.marks import Image, Mark, Points, Region, Text
from nnd_widgets.scenes.survey import ELSEWHERE, FAILED, UNFINISHED, UNKNOWN, End, Survey
from nnd_widgets.scenes.window import Limits
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.writing import number, vector

END_COLORS = ("blue", "orange", "green", "purple", "gold", "pink", "teal", "brown", "#8a9a1b")
# The words, colour and opacity for a run that reaches none of the ends.
_OTHERS = {
    ELSEWHERE: ("ends elsewhere", "contour", 0.25),
    UNFINISHED: ("runs out of steps", "muted", 0.35),
    FAILED: ("fails or diverges", "#3a3f4a", 0.9),
}
_LETTER_ROWS, _LETTER_COLUMNS = 4, 7


def lattice(land: Landscape, limits: Limits, resolution: int) -> Floats:
    """Starts that cover a window evenly, in rows from the bottom. A curve has one long row."""
    left, right, bottom, top = limits
    if land.is_curve:
        return land.lift(_centres(left, right, 8 * resolution + 1)[None, :, None])
    across, up = _centres(left, right, resolution + 1), _centres(bottom, top, resolution + 1)
    return land.lift(np.stack(np.meshgrid(across, up), axis=-1))


def _centres(low: float, high: float, count: int) -> Floats:
    return low + (high - low) * (np.arange(count) + 0.5) / count


def fate_name(survey: Survey, fate: int) -> str:
    """An end by its letter and kind, or what else became of a run."""
    return f"{_letter(fate)}: {survey.ends.found[fate].kind}" if fate >= 0 else _OTHERS[fate][0]


def _letter(fate: int) -> str:
    return chr(ord("A") + fate)


def step_range(survey: Survey) -> tuple[float, float]:
    """The numbers of steps that get the strongest and the faintest shade."""
    steps = survey.steps[survey.fates >= 0]
    if len(steps) == 0:
        return 0, 0
    quick, slow = np.quantile(steps, [0.02, 0.98], method="nearest")
    return quick, slow


def _rgb(color: str) -> Floats:
    """One colour for both themes, since an image cannot change with them."""
    return np.mean([style.rgb(shade) for shade in style.COLORS.get(color, [color])], axis=0)


def _pixels(survey: Survey) -> Floats:
    quick, slow = np.log1p(step_range(survey))
    slowness = np.clip((np.log1p(survey.steps) - quick) / (slow - quick or 1), 0, 1)
    pixels = np.zeros((*survey.fates.shape, 4))
    pixels[..., 3] = np.where(survey.fates == UNKNOWN, 0, 0.8 - 0.58 * slowness)
    for fate, color in enumerate(END_COLORS):
        pixels[survey.fates == fate, :3] = _rgb(color)
    for fate, (_, color, opacity) in _OTHERS.items():
        pixels[survey.fates == fate] = [*_rgb(color), opacity]
    return pixels


def basin_marks(survey: Survey, land: Landscape, limits: Limits) -> list[Mark]:
    """The map, its ends, and each end's letter here and there, so that colour is not all."""
    marks: list[Mark] = [Image(_pixels(survey), limits, name="basins")]
    rows, columns = survey.fates.shape
    left, right, bottom, top = limits
    across, up = _centres(left, right, columns), _centres(bottom, top, rows)
    for row in sorted(set(map(int, _centres(0, rows, _LETTER_ROWS)))):
        for column in map(int, _centres(0, columns, _LETTER_COLUMNS)):
            if (fate := int(survey.fates[row, column])) >= 0:
                marks.append(Text([across[column], up[row]], _letter(fate).lower(), opacity=0.8))
    for fate, end in enumerate(survey.ends.found):
        if (survey.fates == fate).any():
            marks += _end_marks(end, fate, land, fate_name(survey, fate))
    for fate, (label, color, opacity) in _OTHERS.items():
        if (survey.fates == fate).any():
            marks.append(Region(np.empty((0, 2)), color=color, opacity=opacity, label=label))
    return marks


def _end_marks(end: End, fate: int, land: Landscape, label: str) -> list[Mark]:
    place = land.place(end.x)
    shape = style.stationary_shape(end.kind)
    tip = f"{label}\nx = {vector(end.x.round(5))}\nF = {number(round(end.value, 10))}"
    return [
        Points(place, shape, 7.5, tips=[tip], name=f"end {_letter(fate)}"),
        Points(place, shape, 4.5, tips=[tip], color=END_COLORS[fate], label=label),
        Text(place, _letter(fate), offset=(13, 9)),
    ]
