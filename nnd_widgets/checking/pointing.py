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
    drawing,
)
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.writing import subscript

# Where the points wait, in radii: low down, and the same whatever the answer.
_PATH = [[-0.6, -0.8], [0, -0.8], [0.6, -0.8]]
_CROSS = [[-0.7, -0.8], [-0.2, -0.8], [-0.7, -0.4]]

# Swap light for dark, and then turn each hue back to what it was.
_ON_A_DARK_PAGE = (
    ':is([data-jp-theme-light="false"], .vscode-dark) .nnd-truth'
    "{filter: invert(0.933) hue-rotate(180deg)}"
)


class SketchPanel(Panel):
    """Points to drag. A widget cannot edit a cell, so `code` is the `check` line for her to copy.

    >>> from nnd_widgets.symbolic import Function
    >>> kind = PathSketch(Function("x1^2 + x2^2"), radius=2, start=(1, 1), count=1)
    >>> panel = SketchPanel(kind, "sheet", "Q1.path")
    >>> panel.dragged("points.0", (0.5, -1))
    >>> panel.code()
    'sheet.check("Q1.path", [[0.5, -1]])'
    """

    code_open = True
    points = Setting()

    def __init__(self, kind: Sketch, sheet: str, id: str, *, contours: bool = False) -> None:
        self._kind, self._sheet, self._id = kind, sheet, id
        self._backdrop = [Contours(kind.function.on_grid)] if contours else []
        waiting = kind.radius * np.array(_PATH if isinstance(kind, PathSketch) else _CROSS)
        super().__init__(points={str(i): waiting[i] for i in range(len(kind.handles))})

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
        marks: list[Mark] = [*self._backdrop, *_own_sketch(self._kind, points)]
        for index, (title, point) in enumerate(zip(self._kind.handles, points, strict=True)):
            marks.append(Text(point, title, offset=(0, 18)))
            marks.append(Handle(f"points.{index}", point, title, color="orange"))
        description = "Drag each point into place, then copy this line into the next cell."
        return Scene([_view(self._kind, marks)], description)

    def code(self) -> str:
        return f"{self._sheet}.check({json.dumps(self._id)}, {as_source(self._placed_points())})"


def picture_of(kind: Sketch, given: Floats, true: Floats) -> str:
    """The truth over a student's sketch, as an HTML image that needs no kernel."""
    truth = _sketch(kind, true, "true", color="ink", dash="dashed")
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
