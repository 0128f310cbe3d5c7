"""What benchmarks/panels.py runs in the notebook: the explorer, and three things to set beside it.

The first three draw the same 100 steps of steepest descent, by the same solver, over contours of
the same function. The peers compute their grid once, and draw less than the explorer does: they
have no convergence plot and no numbers. Their start is a stock slider, which like the explorer's
handle keeps one request in flight. It is marked in magenta, so that the page can read it back.
"""

import anywidget
import ipywidgets
import matplotlib.pyplot as plt
import numpy as np
from ipympl.backend_nbagg import Canvas, FigureManager
from IPython import get_ipython
from matplotlib.figure import Figure

import nnd_widgets as nnd

F = nnd.Function("(x2 - x1)^4 + 8x1x2 - x1 + x2 + 3")
RUN = {"method": "steepest_descent", "rate": 0.01, "steps": 100}
WINDOW = (-2, 2, -2, 2)
FIRST = [-1.8, 0]
SIZE = {"figsize": (4.5, 4.5), "dpi": 100}

AXIS = np.linspace(-2, 2, 121)
HEIGHTS = F.on_grid(np.stack(np.meshgrid(AXIS, AXIS), axis=-1))
LEVELS = np.quantile(HEIGHTS, np.linspace(0.05, 0.95, 14) ** 2)


def explorer():
    return nnd.explore(F, FIRST, window=WINDOW, **RUN)


def _slider():
    return ipywidgets.FloatSlider(FIRST[0], min=-2, max=2, step=0.02)


def _path(x):
    return nnd.minimize(F, [x, 0], **RUN).path.T


def _draw(figure, x):
    """The axes take the middle four fifths of the picture, and the start is on its middle row."""
    axes = figure.add_axes((0.1, 0.1, 0.8, 0.8), xlim=WINDOW[:2], ylim=WINDOW[2:])
    axes.contour(AXIS, AXIS, HEIGHTS, LEVELS)
    (line,) = axes.plot(*_path(x), ".-")
    (start,) = axes.plot([x], [0], "s", color="magenta")
    return line, start


def interact():
    get_ipython().run_line_magic("matplotlib", "inline")
    # Without the tight box, which costs a second drawing of each figure.
    get_ipython().run_line_magic("config", "InlineBackend.print_figure_kwargs={'bbox_inches':None}")

    def draw(x):
        _draw(plt.figure(**SIZE), x)
        plt.show()

    ipywidgets.interact(draw, x=_slider())


def ipympl():
    figure = Figure(**SIZE)
    FigureManager(Canvas(figure), 1)  # As `%matplotlib widget` would, but leaving pyplot inline.
    line, start = _draw(figure, FIRST[0])

    def move(change):
        line.set_data(*_path(change.new))
        start.set_xdata([change.new])
        figure.canvas.draw_idle()

    slider = _slider()
    slider.observe(move, "value")
    return ipywidgets.VBox([slider, figure.canvas])


def echo(module):
    class Echo(anywidget.AnyWidget):
        _esm = module

    widget = Echo()
    widget.on_msg(lambda _, content, __: widget.send(content))
    return widget
