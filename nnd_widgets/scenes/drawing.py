"""Draw a scene with matplotlib, as a figure, a light PNG or a film."""

import io
import math
import textwrap
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import PIL.Image
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path as Outline
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Affine2D

from nnd_widgets.scenes import style
from nnd_widgets.scenes.marks import Curve, Handle, Image, Mark, Points, Region, Text, Tiles
from nnd_widgets.scenes.sampled import is_backdrop
from nnd_widgets.scenes.scene import Key, Scene, View, legend
from nnd_widgets.scenes.window import Window, as_points

_POINTS_PER_PIXEL = 0.72
_FONT = 9
# In inches: the page, the tallest view, the margins of a view, and a line of text.
_WIDTH, _TALLEST = 8.0, 3.6
_LEFT, _RIGHT, _BELOW, _ABOVE = 0.72, 0.16, 0.52, 0.3
_LINE = 0.2
_COLUMNS = 110  # of text
_ROUGH_COLORS = 208
_BYTE_PLACES = np.array([1 << 16, 1 << 8, 1], dtype=np.int32)


class SceneFigure(Figure):
    """A figure that shows itself in a notebook, though pyplot neither knows nor keeps it."""

    def _repr_png_(self) -> bytes:
        return small_png(self)


def draw(scene: Scene, caption: Mapping[str, str] | None = None) -> Figure:
    """The scene as a figure, with its caption above and its numbers below."""
    figure = SceneFigure(dpi=100, facecolor="white")
    figure.set_layout_engine("none")
    parts = []
    for view in scene.views:
        parts += _draw_view(figure.add_axes((0, 0, 1, 1)), view)
    keys = legend(parts)
    longest = max((len(key.label) for key in keys), default=0)
    columns = max(1, min(len(keys), int(115 / (longest + 8))))
    key_height = _LINE * math.ceil(len(keys) / columns)
    heading = _lines(caption or {})
    notes = _lines(scene.numbers) + textwrap.wrap(scene.warning, _COLUMNS)
    note_height = _LINE * len(notes)
    height = _arrange(figure, scene, _LINE * len(heading), key_height + note_height + 0.08)
    if heading:
        figure.suptitle("\n".join(heading), y=1 - 0.08 / height, **_lettering())
    if keys:
        box = figure.legend(
            [_key_artist(key) for key in keys],
            [key.label for key in keys],
            loc="center",
            bbox_to_anchor=(0.5, (note_height + 0.06 + key_height / 2) / height),
            ncols=columns,
            frameon=False,
            fontsize=_FONT,
            handlelength=2.6,
        )
        for text in box.get_texts():
            text.set(**_lettering())
    if notes:
        figure.text(0.5, 0.06 / height, "\n".join(notes), ha="center", va="bottom", **_lettering())
    return figure


def _lines(values: Mapping[str, str]) -> list[str]:
    """Named values on as few lines as hold them."""
    pairs = (f"{name} = {value}" for name, value in values.items() if value)
    cut = (textwrap.shorten(pair, 3 * _COLUMNS, placeholder=" …") for pair in pairs)
    whole = "     ".join(pair.replace(" ", "\N{NO-BREAK SPACE}") for pair in cut)
    return textwrap.wrap(whole, _COLUMNS, break_on_hyphens=False)


def _arrange(figure: Figure, scene: Scene, header: float, footer: float) -> float:
    """Give each view its shape, and the figure the height that they need, which is returned."""
    margins = _LEFT + _RIGHT
    boxes = []
    top = header
    for row in scene.rows():
        shapes = sum(view.shape for view in row)
        tall = min(_TALLEST, (_WIDTH - margins * len(row)) / shapes)
        left = (_WIDTH - tall * shapes - margins * len(row)) / 2
        for view in row:
            boxes.append((left + _LEFT, top + _ABOVE + tall, tall * view.shape, tall))
            left += tall * view.shape + margins
        top += _ABOVE + tall + _BELOW
    height = top + footer
    figure.set_size_inches(_WIDTH, height)
    for axes, (left, depth, wide, tall) in zip(figure.axes, boxes, strict=True):
        axes.set_position((left / _WIDTH, 1 - depth / height, wide / _WIDTH, tall / height))
    return height


def _color(color: int | str) -> str:
    name = style.color_name(color)
    return style.COLORS[name][0] if name in style.COLORS else name


def _lettering(color: int | str = "ink") -> dict[str, Any]:
    return {"fontsize": _FONT, "color": _color(color), "parse_math": False}


def _stroke(dash: tuple[float, ...]) -> Any:
    return (0, dash) if dash else "solid"


def _marker(shape: str, size: float, color: int | str, hollow: bool, angle: float = 0) -> Any:
    corners = np.array(style.SHAPES[shape])
    outline = Outline(np.vstack([corners, corners[:1]]), closed=True)
    return {
        "marker": MarkerStyle(outline, transform=Affine2D().rotate_deg(angle)),
        "markersize": 2 * size * np.abs(corners).max() * _POINTS_PER_PIXEL,
        "markerfacecolor": "white" if hollow else _color(color),
        "markeredgecolor": _color(color),
        "markeredgewidth": 1.3 if hollow else 0,
    }


def _key_artist(key: Key) -> Artist:
    if key.fill:
        return Patch(facecolor=to_rgba(_color(key.color), key.fill))
    marker = _marker(key.shape, 4, key.color, key.hollow) if key.shape else {}
    stroke: Any = "none" if key.dash is None else _stroke(key.dash)
    color, width = to_rgba(_color(key.color), key.opacity), key.width * _POINTS_PER_PIXEL
    return Line2D([], [], color=color, linestyle=stroke, linewidth=width, **marker)


def _draw_view(axes: Axes, view: View) -> list[Mark]:
    window = view.window
    left, right, bottom, top = window.limits
    axes.set(
        xscale="log" if "x" in view.log else "linear",
        yscale="log" if "y" in view.log else "linear",
        xlim=(left, right),
        ylim=(bottom, top),
        facecolor="white",
    )
    axes.set_title(view.title, pad=5, **_lettering())
    axes.set_xlabel(view.xlabel, labelpad=2, **_lettering())
    axes.set_ylabel(view.ylabel, labelpad=2, **_lettering())
    for index, axis in enumerate([axes.xaxis, axes.yaxis]):
        ticks = window.ticks(index, whole="xy"[index] in view.whole)
        axis.set_ticks([value for value, _ in ticks], [label for _, label in ticks])
    axes.minorticks_off()
    axes.tick_params(labelsize=_FONT - 1, length=0, labelcolor=_color("muted"))
    axes.spines[:].set_color("#c9ced6")
    axes.set_axisbelow(True)
    axes.grid(True, color="#eceef2", linewidth=0.7)
    if not view.axes:
        axes.set_axis_off()

    marks = sorted(view.marks, key=lambda mark: (not is_backdrop(mark), isinstance(mark, Handle)))
    parts = [part for mark in marks for part in mark.parts(window)]
    for order, part in enumerate(parts):
        for artist in _draw_part(axes, part, window):
            artist.set(zorder=1 + order / len(parts), gid=part.name or None)
    return parts


def _draw_part(axes: Axes, part: Mark, window: Window) -> list[Any]:
    color, alpha = _color(part.color), part.opacity
    match part:
        case Curve():
            stroke = _stroke(style.dash_lengths(part.dash, part.color))
            width = part.width * _POINTS_PER_PIXEL
            xs, ys = window.clip(part.points).T
            return axes.plot(xs, ys, color=color, alpha=alpha, linewidth=width, linestyle=stroke)
        case Region():
            fill, edge = to_rgba(color, alpha), to_rgba(color, part.outline)
            patch = PathPatch(_rings(part, window), facecolor=fill, edgecolor=edge, linewidth=0.7)
            return [axes.add_artist(patch)]
        case Points():
            return _draw_points(axes, part, window)
        case Handle():
            ring = Points(part.at, "circle", 0.75 * part.size, hollow=True, color=part.color)
            return _draw_points(axes, ring, window)
        case Text():
            label = axes.annotate(
                part.text,
                tuple(np.ravel(part.at)),
                (part.offset[0] * _POINTS_PER_PIXEL, part.offset[1] * _POINTS_PER_PIXEL),
                textcoords="offset points",
                ha=style.ANCHORS[part.anchor],
                va="center",
                alpha=alpha,
                path_effects=[withStroke(linewidth=2, foreground="white")],
                **_lettering(part.color),
            )
            return [label]
        case Image():
            (left, bottom), (right, top) = window.to_unit(part.extent())
            image = axes.imshow(
                np.clip(np.nan_to_num(np.asarray(part.pixels, dtype=float)), 0, 1),
                extent=(left, right, bottom, top),
                transform=axes.transAxes,
                origin="lower",
                aspect="auto",
                alpha=alpha,
                interpolation="bilinear" if part.smooth else "nearest",
            )
            return [image]
        case Tiles():
            colors = np.clip(np.nan_to_num(np.asarray(part.colors, dtype=float)), 0, 1)
            corners = list(np.asarray(part.points, dtype=float))
            tiles = PolyCollection(corners, color=colors, linewidths=0.4, alpha=alpha)
            return [axes.add_collection(tiles, autolim=False)]
    raise TypeError(f"{type(part).__name__} is not a simple mark.")


def _draw_points(axes: Axes, part: Points, window: Window) -> list[Line2D]:
    inside = window.contains(part.points, margin=0.02)
    points = as_points(part.points)[inside]
    groups = [(points, 0.0)]
    if part.angles is not None:
        groups = list(zip(points[:, None], np.asarray(part.angles)[inside], strict=True))
    shape = style.shape_name(part.shape, part.color)
    lines = []
    for group, angle in groups:
        marker = _marker(shape, part.size, part.color, part.hollow, angle)
        lines += axes.plot(*group.T, linestyle="none", alpha=part.opacity, **marker)
    return lines


def _rings(region: Region, window: Window) -> Outline:
    points = window.from_unit(np.clip(window.to_unit(region.points), -1e3, 1e3))
    drawn = ~np.isnan(points[:, 0] + points[:, 1])
    follows_gap = np.append(True, ~drawn[:-1])[: len(drawn)]
    return Outline(points[drawn], np.where(follows_gap, Outline.MOVETO, Outline.LINETO)[drawn])


def _picture(figure: Figure, dpi: int = 100) -> PIL.Image.Image:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=dpi, pil_kwargs={"compress_level": 0})
    return PIL.Image.open(buffer).convert("RGB")


def with_palette(picture: PIL.Image.Image) -> PIL.Image.Image:
    """256 colours, with the commonest kept exactly, since a tint shows on a broad pale band."""
    rough = picture.quantize(_ROUGH_COLORS, PIL.Image.Quantize.MAXCOVERAGE)
    palette = np.zeros((256, 3), dtype=np.uint8)
    chosen = np.reshape(rough.getpalette() or [], (-1, 3))
    palette[: len(chosen)] = chosen
    indices, codes = np.array(rough), np.asarray(picture) @ _BYTE_PLACES
    colors, counts = np.unique(codes, return_counts=True)
    for index, color in zip(range(_ROUGH_COLORS, 256), colors[np.argsort(-counts)], strict=False):
        indices[codes == color] = index
        palette[index] = color // _BYTE_PLACES % 256
    exact = PIL.Image.fromarray(indices)
    exact.putpalette(palette.tobytes())
    return exact


def small_png(figure: Figure) -> bytes:
    """The figure as a PNG of 256 colours, which is light enough to store in a notebook."""
    buffer = io.BytesIO()
    with_palette(_picture(figure)).save(buffer, "png")
    return buffer.getvalue()


def gif(
    scenes: Iterable[Scene], milliseconds: int, caption: Mapping[str, str] | None = None
) -> bytes:
    """The scenes as a film that rests on its last frame and then repeats."""
    pictures = [_picture(draw(scene, caption)) for scene in scenes]
    size = max(p.width for p in pictures), max(p.height for p in pictures)
    frames = []
    for picture in pictures:
        page = PIL.Image.new("RGB", size, "white")
        page.paste(picture)
        frames.append(with_palette(page))
    durations = [milliseconds] * (len(frames) - 1) + [1500]
    buffer = io.BytesIO()
    frames[0].save(
        buffer, "gif", save_all=True, append_images=frames[1:], duration=durations, loop=0
    )
    return buffer.getvalue()
