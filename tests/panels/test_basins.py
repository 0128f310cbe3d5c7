import numpy as np
import pytest

import nnd_widgets as nnd
from nnd_widgets import panels
from nnd_widgets.panels.gallery import basins
from nnd_widgets.scenes import survey

WELLS = "(x1^2 - 1)^2 + x2^2"


def small_basins(*arguments, **keywords):
    return panels.basins(*arguments, **{"resolution": 8, "steps": 20, **keywords})


def newton_on_wells(x):
    """Where Newton's method takes x1, in the 20 steps that it is allowed."""
    for _ in range(20):
        x = 2 * x**3 / (3 * x**2 - 1)
    return x


def test_every_start_has_the_colour_of_its_own_end():
    panel = panels.basins(WELLS, [1, 1], window=(-2, 2, -1, 1), resolution=16)
    pixels, found = panel.picture().find("basins").pixels, panel.survey
    assert found.is_done
    ends = np.array([end.x[0] for end in found.ends.found])
    assert np.allclose(found.starts[0, :, 0], (np.arange(17) - 8) * 4 / 17)
    agree = np.isclose(ends[found.fates], newton_on_wells(found.starts[..., 0]), atol=1e-5)
    assert agree[found.tried].all() and found.tried[::2, ::2].all() and agree.mean() > 0.85
    kinds = {round(end.x[0]): end.kind for end in found.ends.found}
    assert kinds == {-1: "minimum", 0: "saddle", 1: "minimum"}
    colours = [np.unique(pixels[found.fates == fate, :3], axis=0) for fate in range(3)]
    assert len(np.vstack(colours)) == len(np.unique(np.vstack(colours), axis=0)) == 3
    opacities = pixels[..., 3].ravel()[found.steps.argsort(axis=None)]
    assert (np.diff(opacities) <= 0).all() and opacities[0] > 2 * opacities[-1]


def test_the_map_is_coarse_first_and_gives_way_to_the_pointer(send):
    panel = panels.basins(WELLS, [1, 1], window=(-2, 2, -1, 1))
    tried = panel.survey.count
    frame = send(panel, "follow", at=[-1.5, 0.5])
    assert frame["again"] == "refine" and panel.survey.count == tried < 97**2
    assert np.allclose(panel.shown.find("path").points[[0, -1]], [[-1.5, 0.5], [-1, 0]])
    send(panel, "again")
    assert panel.survey.count > tried
    send(panel, "follow", at=None)
    assert np.allclose(panel.shown.find("path").points[0], [1, 1])
    send(panel, "zoom", corners=[[0, 0], [1.45, 1]])
    assert np.allclose(panel.shown.find("basins").limits, [0, 1.45, 0, 1])


def test_showing_the_map_does_not_wait_for_all_of_it(monkeypatch):
    monkeypatch.setattr(basins, "_STILL_STARTS", 60)
    panel = panels.basins(WELLS, [1, 1])
    panel._ipython_display_()
    assert 60 <= panel.survey.count < 1000 and panel.refining


def test_an_end_keeps_its_colour_from_method_to_method():
    panel = small_basins(WELLS, [1, 1], window=(-2, 2, -1, 1))
    before = panel.picture().find("end A").points
    panel.method = "trust_region"
    assert np.array_equal(panel.picture().find("end A").points, before)


@pytest.mark.parametrize(
    ("options", "fate"),
    [({"rate": 1.5, "steps": 100}, survey.FAILED), ({"rate": 1e-3}, survey.UNFINISHED)],
)
def test_runs_that_do_not_converge_get_no_end(options, fate):
    panel = small_basins("x^2", [1], "steepest_descent", window=(1, 2, 0, 4), **options)
    panel.picture()
    assert (panel.survey.fates == fate).all()


def test_a_method_that_never_yields_ends_the_map():
    def endless(f, x):
        while True:
            x = x
        yield

    panel = panels.basins(WELLS, [1, 1], endless)
    assert "without yielding" in panel.picture().warning and panel.survey.count == 2


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ({"resolution": 10**6}, "resolution"),
        ({"method": "newtom"}, "newton"),
        ({"exact": True}, "works in floats"),
    ],
)
def test_bad_input_is_named(settings, complaint):
    with pytest.raises(nnd.InputError, match=complaint):
        panels.basins(**settings)
