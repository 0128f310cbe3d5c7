"""The Line search panel, against lines whose conditions can be solved by hand."""

import numpy as np
import pytest

import nnd_widgets as nnd
from nnd_widgets.panels import line_search


def stretches(panel, name):
    boxes = panel.picture().find(name).points.reshape(-1, 5, 2)
    return boxes[:, :2, 0]


@pytest.mark.parametrize(("strong", "end"), [(False, 1.6), (True, 1.3)])
def test_the_regions_on_a_parabola(strong, end):
    # F = (1 - α)²: Armijo holds up to 2(1 - c1), and the slope has eased from 1 - c2.
    panel = line_search("x^2", [1], direction=[-1], search=None, c1=0.2, c2=0.3, strong=strong)
    assert stretches(panel, "Armijo") == pytest.approx(np.array([[0, 1.6]]), abs=1e-5)
    assert stretches(panel, "Wolfe") == pytest.approx(np.array([[0.7, end]]), abs=1e-5)


def test_a_region_in_several_pieces():
    panel = line_search("-sin(x)", [0], c1=0.01, c2=0.5, max_rate=9)
    expected = np.pi / 3 * np.array([[1, 2], [7, 8]])
    assert stretches(panel, "Wolfe") == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("rate", "words"),
    [(0.1, "slope condition fails"), (1, "both conditions"), (1.9, "has not fallen enough")],
)
def test_dragging_the_trial_step(rate, words):
    panel = line_search("x1^2 + x2^2", [1, 2], direction=[-1, -2], search=None, c1=0.2, c2=0.3)
    panel.dragged("rate", (rate, 0))
    assert words in panel.picture().description
    assert panel.picture().find("trial").points == pytest.approx([1 - rate, 2 - 2 * rate])


def test_stepping_through_a_search_shows_each_bracket_and_fit():
    panel = line_search("x^4 - 32x", [0], direction=[1], rate=0.6, search="brent", step=5)
    scene, rates = panel.picture(), np.array([1.2, 2.4, 4.8])
    assert scene.find("probes").points[:4, 0] == pytest.approx([0.6, *rates])
    parabola = np.polyfit(rates, rates**4 - 32 * rates, 2)
    assert scene.find("probes").points[4, 0] == pytest.approx(-parabola[1] / (2 * parabola[0]))
    assert scene.find("fit").function(3.0) == pytest.approx(np.polyval(parabola, 3))
    assert np.array(scene.find("bracket").points)[[0, -1], 0] == pytest.approx([1.2, 4.8])
    assert panel.chosen == pytest.approx(2, rel=1e-3)


def test_a_setting_changed_from_python_is_drawn_at_once():
    panel = line_search("x^2", [1], rate=3, search="armijo")
    panel.start = [2]
    assert panel.picture().numbers["first slope gᵀp"] == "−16"
    panel.rate = 1.6
    assert panel.picture().find("probes").points[:, 0] == pytest.approx([1.6, 0.8])


def test_the_conditions_can_be_hidden():
    scene = line_search("x^2", [1], rate=0.25, search=None, conditions=False).picture()
    assert scene.description.endswith("F is 0.25.")
    with pytest.raises(KeyError):
        scene.find("Wolfe")


def halving(line):
    rate = line.first
    while line(rate) >= line(0):
        rate /= 2
    return rate


def endless(line):
    while True:
        line(1)


def test_a_search_of_ones_own():
    panel = line_search("x^2", [1], rate=5, search=halving)
    assert [probe.rate for probe in panel.probes] == [5, 2.5, 1.25, 0.625]
    panel.search = lambda line: np.float32(0.5)
    assert panel.chosen == 0.5


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"search": endless}, "never ends"),
        ({"search": lambda line: line.slop(1)}, "AttributeError"),
        ({"search": lambda line: None}, "returns a rate"),
        ({"direction": [-1, 1]}, "uphill"),
        ({"direction": [0, 0]}, "level"),
        ({"c1": 0.6, "c2": 0.3}, "c1 < c2"),
    ],
)
def test_trouble_is_explained_beside_the_picture(settings, words):
    panel = line_search(**settings)
    assert words in panel.picture().warning
    assert panel.chosen is None


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ({"c1": 0}, "c1"),
        ({"search": "wolf"}, "wolfe"),
        ({"direction": [1, 2, 3]}, "3"),
    ],
)
def test_bad_input_is_named(settings, complaint):
    with pytest.raises(nnd.InputError, match=complaint):
        line_search(**settings)
