"""Turn a scene into what the browser paints: marks in ten-thousandths of their view."""

import base64
import io
import json
from collections.abc import Hashable
from dataclasses import asdict, fields
from functools import lru_cache
from hashlib import blake2b
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nnd_widgets.scenes import style
from nnd_widgets.scenes.marks import Curve, Handle, Image, Mark, Points, Region, Text, Tiles
from nnd_widgets.scenes.sampled import Contours, is_backdrop
from nnd_widgets.scenes.scene import Key, Scene, View, legend
from nnd_widgets.scenes.window import Window, round_step
from nnd_widgets.writing import vector

GRID = 10_000


class _Packed(NamedTuple):
    id: str
    text: str
    labelled: list[Mark]


class Encoder:
    """Encodes one scene after another, and does no work twice for a mark that stays."""

    def __init__(self) -> None:
        self._before: dict[Hashable, _Packed] = {}
        self._now: dict[Hashable, _Packed] = {}

    def encode(self, scene: Scene) -> tuple[dict[str, Any], dict[str, str]]:
        """The layout, which names each mark by an id, and each id's mark as JSON."""
        self._before, self._now = self._now, {}
        rows = [[self._view(view) for view in row] for row in scene.rows()]
        labelled = [part for packed in self._now.values() for part in packed.labelled]
        handles = [m for view in scene.views for m in view.marks if isinstance(m, Handle)]
        self._before = {}
        layout = {
            "rows": rows,
            "legend": [_key(key) for key in legend(labelled + handles)],
            "description": scene.description,
            "numbers": list(scene.numbers.items()),
            "warning": scene.warning,
        }
        return layout, {packed.id: packed.text for packed in self._now.values()}

    def _view(self, view: View) -> dict[str, Any]:
        window = view.window
        low, high = window.corners()
        drawn = [mark for mark in view.marks if not isinstance(mark, Handle)]
        plain = ("name", "title", "xlabel", "ylabel", "shape", "equal", "axes", "turns", "follows")
        return {
            **{name: getattr(view, name) for name in plain},
            "low": low.tolist(),
            "high": high.tolist(),
            "nudge": [round_step(length / 80) for length in high - low],
            "ticks": [_ticks(window, axis, view.whole) if view.axes else [] for axis in (0, 1)],
            "back": [self._pack(mark, window).id for mark in drawn if is_backdrop(mark)],
            "front": [self._pack(mark, window).id for mark in drawn if not is_backdrop(mark)],
            "handles": [_handle(mark, window) for mark in view.marks if isinstance(mark, Handle)],
        }

    def _pack(self, mark: Mark, window: Window) -> _Packed:
        key = (_identity(mark), window)
        packed = self._now.get(key) or self._before.get(key)
        if packed is None:
            parts = mark.parts(window)
            text = json.dumps([_part(part, window) for part in parts], separators=(",", ":"))
            digest = blake2b(text.encode(), digest_size=8).hexdigest()
            packed = _Packed(digest, text, [part for part in parts if part.label])
        self._now[key] = packed
        return packed


def _identity(mark: Mark) -> Hashable:
    """Contours are the same if they are of the same function; other marks only if identical."""
    if not (isinstance(mark, Contours) and isinstance(mark.function, Hashable)):
        return mark
    values = (getattr(mark, field.name) for field in fields(mark))
    return tuple(tuple(v) if isinstance(v, list | np.ndarray) else v for v in values)


@lru_cache(maxsize=32)
def _ticks(window: Window, axis: int, whole: str) -> list[tuple[float, str]]:
    ticks = window.ticks(axis, whole="xy"[axis] in whole)
    low, high = window.corners()[:, axis]
    scaled = window.scale([(value, value) for value, _ in ticks])[:, axis]
    places = (scaled - low) / (high - low)
    return [(round(place, 4), label) for place, (_, label) in zip(places, ticks, strict=True)]


def _key(key: Key) -> dict[str, Any]:
    return {**asdict(key), "shape": style.SHAPES[key.shape] if key.shape else None}


def _handle(handle: Handle, window: Window) -> dict[str, Any]:
    return {
        "setting": handle.setting,
        "title": handle.title,
        "moves": handle.moves,
        "size": handle.size,
        "color": style.color_name(handle.color),
        "at": np.nan_to_num(window.scale(handle.at))[0].tolist(),
        "reading": vector(handle.at),
    }


def _on_grid(points: ArrayLike, window: Window) -> NDArray[np.float64]:
    return np.round(np.clip(window.to_unit(points), -1e3, 1e3) * GRID)


def _runs(points: ArrayLike, window: Window) -> list[list[int]]:
    """Each unbroken run of points, as x, y, x, y and so on."""
    places = _on_grid(points, window)
    gaps = np.flatnonzero(np.isnan(places).any(axis=1))
    bounds = zip([-1, *gaps], [*gaps, len(places)], strict=True)
    runs = (places[after + 1 : before] for after, before in bounds)
    return [run.astype(int).ravel().tolist() for run in runs if len(run) > 1]


def _bytes(shares: ArrayLike) -> NDArray[np.uint8]:
    shares = np.nan_to_num(np.asarray(shares, dtype=float))
    return np.round(255 * np.clip(shares, 0, 1)).astype(np.uint8)


def _part(part: Mark, window: Window) -> dict[str, Any]:
    look = {"color": style.color_name(part.color), "opacity": part.opacity, "name": part.name}
    return {**look, **_geometry(part, window)}


def _geometry(part: Mark, window: Window) -> dict[str, Any]:
    match part:
        case Curve():
            runs = _runs(window.clip(part.points), window)
            dash = style.dash_lengths(part.dash, part.color)
            return {"kind": "curve", "runs": runs, "width": part.width, "dash": dash}
        case Region():
            return {"kind": "region", "runs": _runs(part.points, window), "outline": part.outline}
        case Points():
            inside = window.contains(part.points, margin=0.02)
            return {
                "kind": "points",
                "places": _on_grid(part.points, window)[inside].astype(int).tolist(),
                "angles": [] if part.angles is None else np.asarray(part.angles)[inside].tolist(),
                "shape": style.SHAPES[style.shape_name(part.shape, part.color)],
                "size": part.size,
                "hollow": part.hollow,
            }
        case Text():
            place = np.nan_to_num(_on_grid(part.at, window), nan=-GRID)[0].tolist()
            words = {"text": part.text, "anchor": part.anchor, "offset": part.offset}
            return {"kind": "text", "place": place, **words}
        case Image():
            import PIL.Image  # Under JupyterLite, most panels are spared the download.

            buffer = io.BytesIO()
            PIL.Image.fromarray(_bytes(part.pixels)[::-1]).save(buffer, "png")
            address = "data:image/png;base64," + base64.b64encode(buffer.getvalue()).decode()
            corners = _on_grid(part.extent(), window).tolist()
            return {"kind": "image", "address": address, "corners": corners, "smooth": part.smooth}
        case Tiles():
            colors = _bytes(part.colors)
            places = _on_grid(part.points, window).reshape(len(colors), -1 if len(colors) else 0)
            known = ~np.isnan(places).any(axis=1)
            fills = [f"#{color.tobytes().hex()}" for color in colors[known]]
            return {"kind": "tiles", "runs": places[known].astype(int).tolist(), "fills": fills}
    raise TypeError(f"{type(part).__name__} is not a simple mark.")
