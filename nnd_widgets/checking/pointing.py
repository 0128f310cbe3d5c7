"""The pictures of a sketch: the panel on which it is made, and the truth drawn over it.

They are apart from `sketches` so that marking loads neither matplotlib nor ipywidgets.
"""

import base64
import json
from typing import Any

import numpy as np

from nnd_widgets.checking.sketches import PathSketch, Sketch
from nnd_widgets.checking.writing import as_source
from nnd_widgets.panels import Panel, Setting
from nnd_widgets.scenes import (
    Contours,
    Curve,
    Handle,
    Mark,
    Points,
    Rule,
    Scene,
    Text,
    View,
)
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.writing import subscript

# Where the points wait, in radii: low down, and the same whatever the answer.
_PATH = [[-0.6, -0.8], [0, -0.8], [0.6, -0.8]]
_CROSS = [[-0.7, -0.8], [-0.2, -0.8], [-0.7, -0.4]]
_TRUE = {"color": "ink", "dash": "dashed"}

# Swap light for dark, and then turn each hue back to what it was.
_ON_A_DARK_PAGE = (
    ':is([data-jp-theme-light="false"], .vscode-dark) .nnd-truth'
    "{filter: invert(0.933) hue-rotate(180deg)}"
)


class SketchPad(Panel):
    """Points to drag, inside a card. It opens on her own sketch, if she has one."""

    points = Setting()
    _advice = "Drag each point into place. The arrow keys move a point too."

    def __init__(self, kind: Sketch, own: Floats | None = None, *, contours: bool = False) -> None:
        self._kind = kind
        self._contours = Contours(kind.function.on_grid)
        self._shows_contours = contours
        self._truth: Any = None
        waiting = kind.radius * np.array(_PATH if isinstance(kind, PathSketch) else _CROSS)
        points = waiting[: len(kind.handles)] if own is None else own
        self._kept = kind.rounded(points).tolist()
        super().__init__(points={str(i): point for i, point in enumerate(points)})

    def keep(self, own: Floats | None) -> list[list[float]] | str:
        """Take these points as the ones in her cell, and give them as data. None is no sketch."""
        if own is None:
            return ""
        self._kept = self._kind.rounded(own).tolist()
        self.update()
        return self._kept

    def moved(self) -> list[list[float]] | None:
        """The points, if they are no longer those that were kept."""
        points = self._placed_points().tolist()
        return None if points == self._kept else points

    def reveal(self, *, contours: bool, truth: Any) -> None:
        """Draw the contours or not, and a true sketch or None. That goes when a point moves."""
        if contours != self._shows_contours or truth is not self._truth:
            self._shows_contours, self._truth = contours, truth
            self.update()

    def dragged(self, setting: str, point: tuple[float, float]) -> None:
        if setting == "points.0" and not isinstance(self._kind, PathSketch):
            # The axes travel with their crossing, and their handles stay in view.
            shift = np.subtract(point, self.points["0"])
            for key in ("1", "2"):
                moved = self.points[key] + shift
                if np.abs(moved).max() > 0.95 * self._kind.radius:
                    moved = 2 * np.array(point) - moved
                self.put(f"points.{key}", moved)
        super().dragged(setting, point)

    def _placed_points(self) -> Floats:
        return self._kind.rounded(np.array(list(self.points.values()), dtype=float))

    def scene(self) -> Scene:
        points = self._placed_points()
        marks = _own_sketch(self._kind, points)
        is_compared = self._truth is not None and self.moved() is None
        if is_compared:
            marks += _sketch(self._kind, np.array(self._truth, dtype=float), "true", **_TRUE)
        if is_compared or self._shows_contours:
            marks.insert(0, self._contours)
        for index, (title, point) in enumerate(zip(self._kind.handles, points, strict=True)):
            marks.append(Text(point, title, offset=(0, 18)))
            marks.append(Handle(f"points.{index}", point, title, color="orange"))
        return Scene([_view(self._kind, marks)], self._advice)


class SketchPanel(SketchPad):
    """The pad by itself, for a page with no cards. `code` is the `check` line for her to copy.

    >>> from nnd_widgets.symbolic import Function
    >>> kind = PathSketch(Function("x1^2 + x2^2"), radius=2, start=(1, 1), count=1)
    >>> panel = SketchPanel(kind, "sheet", "Q1.path")
    >>> panel.dragged("points.0", (0.5, -1))
    >>> panel.code()
    'sheet.check("Q1.path", [[0.5, -1]])'
    """

    code_open = True
    _advice = "Drag each point into place, then copy this line into the next cell."

    def __init__(self, kind: Sketch, sheet: str, id: str, *, contours: bool = False) -> None:
        self._sheet, self._id = sheet, id
        super().__init__(kind, contours=contours)

    def code(self) -> str:
        return f"{self._sheet}.check({json.dumps(self._id)}, {as_source(self._placed_points())})"


def picture_of(kind: Sketch, given: Floats, true: Floats) -> str:
    """The truth over a student's sketch, as an HTML image that needs no kernel."""
    from nnd_widgets.scenes import drawing  # A live pad needs no matplotlib.

    truth = _sketch(kind, true, "true", **_TRUE)
    marks = [Contours(kind.function.on_grid), *_own_sketch(kind, given), *truth]
    if not isinstance(kind, PathSketch):
        marks += [
            Text(tip, name, offset=(0, 10))
            for tip, name in zip(true[1:], kind.handles[1:], strict=True)
        ]
    scene = Scene([_view(kind, marks)], "Your sketch, with the truth drawn over it.")
    data = base64.b64encode(drawing.small_png(drawing.draw(scene))).decode()
    image = f'<img class="nnd-truth" alt="{scene.description}" src="data:image/png;base64,{data}">'
    return f"<style>{_ON_A_DARK_PAGE}</style>{image}"


def _own_sketch(kind: Sketch, points: Floats) -> list[Mark]:
    marks: list[Mark] = [Points(points, color="orange")]
    if isinstance(kind, PathSketch):
        marks.append(Points([kind.start], shape="square", label="start"))
        points = np.vstack([kind.start, points])
    return [*_sketch(kind, points, "your", color="orange", dash="solid"), *marks]


def _sketch(kind: Sketch, points: Floats, whose: str, **look: Any) -> list[Mark]:
    if isinstance(kind, PathSketch):
        return [Curve(points, label=f"{whose} path", **look)]
    centre, *tips = points
    return [
        Rule(centre[0], centre[1], tip - centre, width, label=f"{whose} axes", **look)
        for tip, width in zip(tips, (1.2, 3), strict=True)
    ]


def _view(kind: Sketch, marks: list[Mark]) -> View:
    across, up = map(subscript, kind.function.variables)
    axes = [Rule(x=0, dash="dotted"), Rule(y=0, dash="dotted")]
    return View([*axes, *marks], (-kind.radius, kind.radius) * 2, xlabel=across, ylabel=up)
