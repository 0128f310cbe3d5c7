import numpy as np
import pytest

import nnd_widgets as nnd
from nnd_widgets.panels.live.hover import tip
from nnd_widgets.scenes import Curve


def raised(panel):
    return next(view for view in panel.picture().views if view.name == "surface")


def line(panel, name="path"):
    return next(m.points for m in raised(panel).marks if m.name == name and isinstance(m, Curve))


def shares(window, points):
    """Points of the map, as shares of its width and height from its centre."""
    left, right, bottom, top = window
    return (np.array(points) - [left, bottom]) / [right - left, top - bottom] - 0.5


def test_from_above_the_path_is_as_on_the_map_and_a_turn_turns_it():
    panel = nnd.panels.surface("x1^2 + 3x2^2", [1, 0.5], "newton", turn=0, tilt=90)
    ends = shares(panel.home, [[1, 0.5], [0, 0]])
    assert np.allclose(line(panel)[[0, -1]], ends)
    panel.turn = 90
    assert np.allclose(line(panel)[[0, -1]], ends @ [[0, -1], [1, 0]])


def test_from_the_side_a_step_lies_on_the_surface():
    panel = nnd.panels.surface("x1^2 + x2^2", [1, 0], "newton", turn=0, tilt=0, log=False)
    heights = line(panel)[:, 1]
    heights = (heights - heights[-1]) / (heights[0] - heights[-1])
    assert np.allclose(heights, np.linspace(1, 0, len(heights)) ** 2)


def test_the_near_wall_of_a_bowl_hides_its_bottom_until_it_is_tilted():
    panel = nnd.panels.surface("1 - exp(-x1^2 - x2^2)", [0.3, 0], window=(-3, 3, -3, 3), tilt=5)

    def bold():
        *_, last = (mark for mark in raised(panel).marks if isinstance(mark, Curve))
        return np.isfinite(last.points).all(axis=1).mean()

    assert bold() == 0
    panel.tilt = 85
    assert bold() == 1


def test_a_drag_turns_it_and_there_is_a_way_back(send):
    panel = nnd.panels.surface(turn=0, tilt=50)
    run = panel.run
    send(panel, "turn", view=1, by=[-0.25, -1])
    assert (panel.turn, panel.tilt) == (45, 90) and panel.run is run
    again = eval(panel.code())
    assert np.allclose(line(again), line(panel), equal_nan=True)
    panel.face_front()
    assert panel.tilt == nnd.panels.surface().tilt


def test_hovering_gives_the_function_there():
    panel = nnd.panels.surface("x1 + 2x2 + 7", [1, 1], steps=0, window=(-2, 2, -2, 2), tilt=90)
    assert tip(raised(panel), (0, 0)) == "x₁ = 0\nx₂ = 0\nF = 7"


def test_it_follows_another_panel_until_it_is_closed():
    race = nnd.panels.race("x1^2 + 3x2^2", [1, 1], ["newton", "conjugate_gradient"])
    panel = nnd.panels.surface(race, turn=0, tilt=90)
    race.start = [-0.5, 0.75]
    for name in ("path 0", "path 1"):
        assert np.allclose(
            line(panel, name)[[0, -1]],
            shares(race.picture().views[0].window.limits, [[-0.5, 0.75], [0, 0]]),
        )
    assert np.allclose(line(eval(panel.code()), "path 1"), line(panel, "path 1"))
    panel.close()
    race.start = [1, 1]
    assert not panel.shown.views


@pytest.mark.parametrize(
    "name", ["explore", "conjugacy", "line_search", "momentum", "trust", "curvature", "curve_fit"]
)
def test_any_panel_with_contours_can_be_raised(name):
    scene = nnd.panels.surface(getattr(nnd.panels, name)()).picture()
    assert len(scene.find("surface").points) > 900


@pytest.mark.parametrize(
    ("function", "whole"),
    [("3", True), ("exp(300x1) + x2", True), ("sqrt(x1) + x2", False), ("1/(x1 x2)", False)],
)
def test_awkward_functions_stay_in_the_box_with_holes_where_they_are_undefined(function, whole):
    panel = nnd.panels.surface(function, [1, 1], steps=3, window=(-2, 2, -2, 2))
    tiles = panel.picture().find("surface").points
    assert np.abs(tiles).max() < 0.8 and (len(tiles) == 32**2) == whole


def test_one_variable_is_a_curve_and_three_are_a_slice():
    assert "curve" in nnd.panels.surface("x^2", [1]).picture().description
    assert "shadow" in nnd.panels.surface("x^2 + y^2 + z^2", [1, 1, 1]).picture().description


def test_it_takes_the_explorers_keywords():
    panel = nnd.panels.surface("bowl", method="conjugate_gradient", exact=True)
    assert panel.run.x.tolist() == [0, 0] and panel.picture().numbers["F"] == "0"


def test_bad_input_is_named():
    with pytest.raises(nnd.InputError, match="two variables"):
        nnd.panels.surface(nnd.explore("x^2", [1]))
    with pytest.raises(nnd.InputError, match="that panel's paths"):
        nnd.panels.surface(nnd.explore(), [1, 1])
    with pytest.raises(nnd.InputError, match="tilt"):
        nnd.panels.surface(tilt=120)
