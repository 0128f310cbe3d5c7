"""What a picture shows, as plain data, and drawing it with matplotlib.

Start with `scene` and its `marks`, of which those in `sampled` follow the `window`. Then read
`drawing`, and `landscape` and `runs`, which most panels build on. `along_line`, `basin_map`,
`decay`, `learning`, `relief` and `standings` each make the views of one panel. `spectra`
and `survey` work out what they show of eigenvalues and of basins.
"""

from nnd_widgets.scenes.contest_plot import plot_contest
from nnd_widgets.scenes.landscape import Landscape
from nnd_widgets.scenes.marks import (
    Arrow,
    Curve,
    Ellipse,
    Handle,
    Image,
    Mark,
    Path,
    Points,
    Region,
    Rule,
    Text,
    Tiles,
)
from nnd_widgets.scenes.runs import plot_run
from nnd_widgets.scenes.sampled import Contours, Graph
from nnd_widgets.scenes.scene import Scene, View, draw

__all__ = [
    "Arrow",
    "Contours",
    "Curve",
    "Ellipse",
    "Graph",
    "Handle",
    "Image",
    "Landscape",
    "Mark",
    "Path",
    "Points",
    "Region",
    "Rule",
    "Scene",
    "Text",
    "Tiles",
    "View",
    "draw",
    "plot_contest",
    "plot_run",
]
