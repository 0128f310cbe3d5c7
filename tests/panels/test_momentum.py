"""The Momentum panel, against companion matrices."""

import numpy as np
import pytest
from matplotlib.path import Path as Polygon
from scipy.linalg import eigh

import nnd_widgets as nnd
from nnd_widgets.panels import momentum

A = np.array([[2.0, 2], [2, 20]])
BOWL = "(w - 1)^2 + 2(w - 1)(z + 1) + 10(z + 1)^2 + 3"


def radius(rate, share, hessian):
    """The spectral radius of the map from (x, the x before) to the next such pair."""
    one = np.eye(len(hessian))
    step = np.block([[(1 + share) * one - rate * hessian, -share * one], [one, 0 * one]])
    return abs(np.linalg.eigvals(step)).max()


def test_the_regions_are_where_the_recurrence_says():
    panel = momentum(BOWL, [3, 2], steps=1)
    regions = {n: panel.picture().find(n).points for n in ("smooth", "oscillating", "diverging")}
    largest, seen = eigh(A)[0][1], set()
    for rate, share in np.random.default_rng(0).uniform(0, [0.45, 0.99], (40, 2)) ** 2:
        errors = [1, 1]
        for _ in range(100):
            errors.append((1 + share - rate * largest) * errors[-1] - share * errors[-2])
        expected = "oscillating" if min(errors) < 0 else "smooth"
        expected = "diverging" if radius(rate, share, A) > 1 else expected
        with panel.quietly():
            panel.dragged("pair", (rate, share))
        assert panel.region == expected
        assert Polygon(regions[expected]).contains_point((rate, share))
        assert panel.hollow.spectrum.factor(rate, share) == pytest.approx(radius(rate, share, A))
        seen.add(expected)
    assert len(seen) == 3


def test_no_pair_beats_the_best():
    panel = momentum("x1^2 + 25x2^2", [1, 1], rate=0.01, momentum=0.1)
    assert panel.picture().find("best").points == pytest.approx((1 / 18, 4 / 9))
    pairs = np.random.default_rng(0).uniform([0.04, 0.3], [0.07, 0.6], (300, 2))
    assert min(radius(*pair, np.diag([2, 50])) for pair in pairs) > 2 / 3
    panel.choose_best()
    assert panel.picture().numbers["factor"] == "0.667"


def test_the_path_is_the_heavy_ball():
    drawn = momentum("x1^2 + 25x2^2", [1, 1], rate=0.01, momentum=0.5, step=2).picture()
    assert drawn.find("path").points == pytest.approx(np.array([[1, 1], [0.98, 0.5], [0.9504, 0]]))


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ({"momentum": 1}, "momentum"),
        ({"rte": 1}, "rate"),
    ],
)
def test_bad_input_is_named(settings, complaint):
    with pytest.raises(nnd.InputError, match=complaint):
        momentum(**settings)
