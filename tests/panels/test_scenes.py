"""Marks, windows and landscapes, and the figures that matplotlib makes of them."""

import io

import numpy as np
import PIL.Image
import pytest

import nnd_widgets as nnd
from nnd_widgets import scenes
from nnd_widgets.panels.live.wire import Encoder
from nnd_widgets.scenes import Contours, Curve, Graph, Landscape, Path, Region, Scene, View
from nnd_widgets.scenes.window import Window

SQUARE = Window((-1, 1, -1, 1))


def known(points):
    return points[~np.isnan(points).any(axis=1)]


def test_contours_lie_on_their_level():
    (lines,) = Contours(lambda x: x[..., 0] ** 2 + 4 * x[..., 1] ** 2, [0.5], False).parts(SQUARE)
    x, y = known(lines.points).T
    assert x**2 + 4 * y**2 == pytest.approx(0.5, abs=1e-3)


def test_levels_show_the_floor_of_a_steep_function():
    rings = Contours(lambda x: np.exp(20 * (x**2).sum(-1))).parts(SQUARE)
    radii = [np.hypot(*known(ring.points).T).min() for ring in rings]
    assert radii[0] < 0.15
    assert np.diff(radii).max() < 0.2


def test_no_contour_is_drawn_along_a_pole():
    parts = Contours(lambda x: 1 / (x[..., 0] - 0.013)).parts(SQUARE)
    lines = next(part for part in parts if isinstance(part, Curve))
    gap = np.abs(known(lines.points)[:, 0] - 0.013).min()
    assert gap > 0.005  # A false contour would sit between the samples on either side.


def test_a_graph_is_broken_at_a_pole():
    (curve,) = Graph(lambda x: 1 / (x - 0.013)).parts(SQUARE)
    assert not np.any(np.diff(np.sign(curve.points[:, 1])) == 2)


def test_a_cliff_against_the_slope_is_not_a_pole():
    (curve,) = Graph(lambda x: np.tanh(900 * (x - 0.003)) - x).parts(SQUARE)
    assert np.isfinite(curve.points).all()


def test_where_a_function_is_undefined_is_marked():
    grey = Contours(lambda x: np.sqrt(x[..., 0])).parts(SQUARE)[0]
    assert grey.label == "undefined"
    assert known(grey.points)[:, 0].max() == pytest.approx(0, abs=0.02)


@pytest.mark.parametrize(("value", "words"), [(3.0, "constant at 3"), (np.nan, "undefined")])
def test_a_function_with_no_contours_says_why(value, words):
    (note,) = Contours(lambda x: value).parts(SQUARE)
    assert words in note.text


def test_a_path_to_an_overflowing_point_keeps_its_direction_and_is_marked():
    line, _, exits = Path([[0, 0], [1e300, 5e299], [np.inf, np.nan]]).parts(SQUARE)
    assert exits.points == pytest.approx(np.array([[1, 0.5]]))
    assert known(SQUARE.clip(line.points)) == pytest.approx(np.array([[0, 0], [3, 1.5]]))


def test_a_path_wholly_out_of_view_is_pointed_to():
    *_, exits = Path([[5, 0], [6, 0]]).parts(SQUARE)
    assert (exits.points.tolist(), exits.angles.tolist()) == ([[1, 0]], [0])


def test_log_ticks_are_evenly_spaced_however_large():
    view = View([Curve([[0, 1], [1, 1e90]])], log="y")
    places = [
        place for place, _ in Encoder().encode(Scene([view], ""))[0]["rows"][0][0]["ticks"][1]
    ]
    assert len(places) > 2
    assert np.diff(places) == pytest.approx(places[1] - places[0], abs=1e-3)


def test_a_plane_along_two_directions_gives_the_functions_own_values():
    f = nnd.Objective(lambda x: x @ x)
    land = Landscape.of(f, [1, 2, 3], [[1, 1, 0], [0, 1, 1]])
    assert land.lift(land.place([1, 2, 3])) == pytest.approx([1, 2, 3])
    assert land(land.place([2, 3, 3])) == pytest.approx(22)


@pytest.mark.parametrize("plane", ["x1", (0, 0), (0, 7), ("x1", "y"), ([1, 0], [0, 1]), 3])
def test_a_bad_plane_is_refused(plane):
    with pytest.raises(nnd.InputError):
        Landscape.of(nnd.Objective(np.sum), [1, 2, 3], plane)


def every_mark():
    return [
        scenes.Image(np.tile([0.0, 1.0, 0.0], (2, 2, 1)), (0, 1, 0, 1)),
        scenes.Tiles([[[-1, -1], [0, -1], [0, 0], [-1, 0]]], [[1, 0, 0]]),
        Region([[0, -1], [1, -1], [1, 0], [0, 0]], color="#0000ff", opacity=1, label="$x^$"),
        scenes.Ellipse([-0.5, 0.5], np.eye(2) / 9, fill=0.2),
        scenes.Arrow([-0.9, 0.9], [-0.8, 0.9], r"$\nonsense$"),
        scenes.Rule(x=-0.9),
        scenes.Handle("h", [-0.2, 0.8], "handle"),
        Curve([]),
        scenes.Points([]),
    ]


def test_matplotlib_puts_each_mark_in_its_place():
    figure = scenes.draw(Scene([View(every_mark(), (-1, 1, -1, 1))], ""))
    picture = PIL.Image.open(io.BytesIO(figure._repr_png_())).convert("RGB")
    places = {(0.6, 0.6): (0, 255, 0), (-0.6, -0.6): (255, 0, 0), (0.6, -0.6): (0, 0, 255)}
    for point, color in places.items():
        x, y = figure.axes[0].transData.transform(point)
        assert picture.getpixel((x, picture.height - y)) == pytest.approx(color, abs=12)


@pytest.mark.parametrize(
    ("view", "cause"),
    [
        (lambda: View([Curve([[0, 0]], dash="--")]), "no dash '--'.*dashed"),
        (lambda: View([scenes.Points([[0, 0]], shape="o")]), "no shape 'o'.*circle"),
        (lambda: View([scenes.Text([0, 0], "x", anchor="left")]), "no anchor 'left'"),
        (lambda: View([Curve([[0, 1, 2], [0, 1, 4]])]), r"shape \(2, 3\)"),
        (lambda: View([], (1, 0, 0, 1)), "left < right"),
        (lambda: View([], (0, 1, 0, 1), log="y"), "above 0"),
    ],
)
def test_what_cannot_be_drawn_is_named(view, cause):
    with pytest.raises(nnd.InputError, match=cause):
        scenes.draw(Scene([view()], ""))


def test_limits_and_counts_may_come_from_numpy():
    window = View([], np.array([[-1, 1], [-1, 1]])).window
    assert window == SQUARE
    assert len(Contours(lambda x: (x**2).sum(-1), np.int64(5)).parts(window)) == 5


def test_a_race_from_a_start_that_overflows_is_drawn():
    assert nnd.panels.race("exp(x1^2) + x2^2", [40, 1]).figure().axes


def test_a_runs_plot_holds_its_path_and_values():
    run = nnd.minimize(nnd.Function("x1^2 + 25x2^2"), [0.5, 0.5], rate=0.01, steps=3)
    plane, values = run.plot().axes
    (path,) = (line for line in plane.lines if line.get_gid() == "path")
    powers = np.array([0.98, 0.5]) ** np.arange(4)[:, None]
    assert path.get_xydata() == pytest.approx(0.5 * powers)
    assert values.lines[0].get_ydata() == pytest.approx(0.25 * powers**2 @ [1, 25])


@pytest.mark.parametrize(
    ("text", "start", "options"),
    [
        ("x^4 - x", [2], {"rate": 9}),
        ("x1^2 + x2^2 + x3^2", [1, 2, 3], {"exact": True}),
        ("x1^2 + x2^2", [0, 0], {}),
        ("log(x1) + x2", [-1, 0], {}),
        ("x1^2 + x2^4", [1, 1], {"record": "values", "steps": 5}),
    ],
)
def test_any_run_can_be_plotted(text, start, options):
    figure = nnd.minimize(nnd.Function(text), start, **options).plot()
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_a_short_log_axis_is_ticked_at_one_two_and_five():
    ticks = Window((0, 1, 15, 330), log="y").ticks(1)
    assert [label for _, label in ticks] == ["20", "50", "100", "200"]
