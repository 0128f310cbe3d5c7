"""The colours, dashes and marker shapes that both renderers share."""

import math

from nnd_widgets.errors import unknown

# Each colour on a light page and on a dark one.
COLORS = {
    "orange": ("#d1490b", "#ff9552"),
    "purple": ("#7340c4", "#c3a1ff"),
    "green": ("#0a7d58", "#4fd6a5"),
    "pink": ("#c2257c", "#ff8ac6"),
    "blue": ("#1565c0", "#72b6ff"),
    "gold": ("#946a00", "#f0cb52"),
    "teal": ("#007787", "#55d3e3"),
    "brown": ("#79513a", "#d2ab92"),
    "ink": ("#1f2430", "#eceff4"),
    "muted": ("#626b7a", "#a3acba"),
    "paper": ("#ffffff", "#111111"),
    "contour": ("#3f7cb8", "#5b9bd8"),
    "good": ("#1a7f37", "#5fd37c"),
    "bad": ("#c62828", "#ff8078"),
}
SERIES = ("orange", "purple", "green", "pink", "blue", "gold", "teal", "brown")

# Lengths of ink and gap, in line widths.
DASHES: dict[str, tuple[float, ...]] = {
    "solid": (),
    "dashed": (4, 2.5),
    "dotted": (1, 2),
    "dashdot": (5, 2, 1, 2),
    "long": (8, 3),
}


def _outline(radii: list[float], turn: float = 90) -> list[tuple[float, float]]:
    """Corners at equal angles around the origin, at the given distances from it."""
    angles = [math.radians(turn + 360 * k / len(radii)) for k in range(len(radii))]
    return [
        (round(r * math.cos(angle), 2), round(r * math.sin(angle), 2))
        for r, angle in zip(radii, angles, strict=True)
    ]


SHAPES = {
    "circle": _outline([1] * 16),
    "square": _outline([1.25] * 4, turn=45),
    "triangle": _outline([1.4] * 3),
    "diamond": _outline([1.3] * 4),
    "down": _outline([1.4] * 3, turn=270),
    "left": _outline([1.4] * 3, turn=180),
    "right": _outline([1.4] * 3, turn=0),
    "star": _outline([1.5, 0.65] * 5),
    "cross": _outline([1.35, 1.35, 0.45] * 4, turn=30),
    "arrow": [(0, 0), (-2.2, 0.95), (-1.7, 0), (-2.2, -0.95)],
}
SERIES_SHAPES = ("circle", "square", "triangle", "diamond", "down", "left", "right")
# In every panel a star is a lowest point, and a cross is a saddle.
_STATIONARY_SHAPES = {"minimum": "star", "maximum": "triangle", "saddle": "cross"}

# The part of a text that is put at its point, and so the side on which the text is aligned.
ANCHORS = {"start": "left", "middle": "center", "end": "right"}


def color_name(color: int | str) -> str:
    """A number stands for that series' colour."""
    return color if isinstance(color, str) else SERIES[color % len(SERIES)]


def rgb(color: str) -> tuple[float, ...]:
    """The shares of red, green and blue in a colour written "#rrggbb".

    >>> rgb("#ff0033")
    (1.0, 0.0, 0.2)
    """
    return tuple(byte / 255 for byte in bytes.fromhex(color[1:]))


def stationary_shape(kind: str) -> str:
    """The marker for a kind of stationary point, such as "saddle" or "weak_minimum"."""
    return _STATIONARY_SHAPES.get(kind.split("_")[-1], "diamond")


def dash_lengths(dash: str | None, color: int | str) -> tuple[float, ...]:
    """Unless a dash is named, each series has its own, so that colour is never the only cue."""
    if dash is None:
        dash = "solid" if isinstance(color, str) else list(DASHES)[color % len(DASHES)]
    if dash not in DASHES:
        raise unknown("dash", dash, DASHES)
    return DASHES[dash]


def shape_name(shape: str | None, color: int | str) -> str:
    """Unless a shape is named, each series has its own."""
    if shape is None:
        shape = "circle" if isinstance(color, str) else SERIES_SHAPES[color % len(SERIES_SHAPES)]
    if shape not in SHAPES:
        raise unknown("shape", shape, SHAPES)
    return shape
