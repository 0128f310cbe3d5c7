"""A sketch as a small picture. A class has hundreds, for which matplotlib is too slow."""

import base64
import io
from typing import NamedTuple

import numpy as np

from nnd_widgets import writing
from nnd_widgets.checking import Part, PathSketch, Sketch

_SIDE = 640  # pixels, which are shown at half their size
_PALETTE = ((255, 255, 255), (200, 208, 216), (140, 149, 159), (31, 35, 40), (217, 95, 2))
_CONTOUR, _AXIS, _INK, _ORANGE = 1, 2, 3, 4


class Picture(NamedTuple):
    source: str
    caption: str


def draw(part: Part, points: list[list[float]], truth: bool) -> Picture:
    """A student's points over the contours, in orange, and the right sketch in black if wanted."""
    import contourpy
    from PIL import Image, ImageDraw

    kind = part.kind
    assert isinstance(kind, Sketch)
    image = Image.new("P", (_SIDE, _SIDE))
    image.putpalette(np.ravel(_PALETTE).tolist())
    pen, r = ImageDraw.Draw(image), kind.radius

    def pixels(places: object) -> np.ndarray:
        return (np.array(places) * [1, -1] / r + 1) * (_SIDE - 1) / 2

    def line(places: object, colour: int, width: int) -> None:
        pen.line(pixels(places).ravel().tolist(), colour, width, joint="curve")

    def sketch(places: np.ndarray, colour: int, width: int) -> None:
        if isinstance(kind, PathSketch):
            line([kind.start, *places], colour, width)
            return
        for tip, weight in zip(places[1:], (1, 2), strict=True):
            reach = 4 * r * (tip - places[0]) / (np.linalg.norm(tip - places[0]) or 1)
            line([places[0] - reach, places[0] + reach], colour, width * weight)

    x, y = np.meshgrid(*[np.linspace(-r, r, 61)] * 2)
    heights = kind.function.on_grid(np.stack([x, y], axis=-1))
    contours = contourpy.contour_generator(x, y, heights)
    for level in np.nanquantile(heights, np.linspace(0.1, 0.95, 9) ** 2):
        for piece in contours.lines(level):
            line(piece, _CONTOUR, 2)
    for rule in (
        [(-r, 0), (r, 0)],
        [(0, -r), (0, r)],
        [(r, r), (r, -r), (-r, -r), (-r, r), (r, r)],
    ):
        line(rule, _AXIS, 2)
    if points:
        sketch(np.array(points), _ORANGE, 4)
        for across, down in pixels(points):
            pen.ellipse([across - 9, down - 9, across + 9, down + 9], _ORANGE)
    if truth:
        sketch(np.array(part.answer, dtype=float), _INK, 2)
    png = io.BytesIO()
    image.save(png, "png")
    caption = writing.sentences(
        "The sketch is orange." if points else "",
        "The right one is black." if truth else "",
        "" if isinstance(kind, PathSketch) else "The thicker axis is for the larger λ.",
        f"Both scales run from {writing.number(-r)} to {writing.number(r)}.",
    )
    return Picture(f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}", caption)
