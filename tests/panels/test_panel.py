import io
import json

import PIL.Image
import pytest

import nnd_widgets as nnd
from nnd_widgets.panels import Panel, Setting
from nnd_widgets.panels.live import notebook
from nnd_widgets.panels.live.cell import Cell
from nnd_widgets.panels.live.hover import tip
from nnd_widgets.scenes import Handle, Scene, View


@pytest.fixture
def panel():
    return nnd.explore("x1^2 + 25x2^2", [0.5, 0.5], rate=0.01, steps=2)


class Slow(Panel):
    at = Setting()

    def scene(self):
        for grain in ("coarse", "fine"):
            view = View([Handle("at", [1 / self.at[0], 0], "dot"), Handle("o", [0, 1], "origin")])
            yield Scene([view], f"{grain} {self.at[0]:g}")


def test_contours_are_sent_once_and_again_after_a_zoom(panel, send):
    first = send(panel, "resend")
    (contours,) = first["rows"][0][0]["back"]
    assert contours in first["marks"]
    moved = send(panel, "drag", setting="start", at=[0.2, 0.1], done=False)
    assert moved["rows"][0][0]["back"] == [contours]
    assert contours not in moved["marks"]
    zoomed = send(panel, "zoom", corners=[[0, 0], [6, 5]])
    assert zoomed["rows"][0][0]["high"] == [6, 5]
    assert zoomed["rows"][0][0]["back"][0] in zoomed["marks"]
    assert send(panel, "zoom", corners=None)["rows"][0][0]["back"] == [contours]


def test_a_frame_is_whole_until_a_browser_has_spoken(panel):
    panel.start = [0.1, 0.2]
    frame = json.loads(panel.plot.frame)
    assert frame["rows"][0][0]["back"][0] in frame["marks"]


def test_a_fitted_view_keeps_still_under_a_drag(send):
    panel = Slow(at=[1, 0])
    before = panel.shown.views[0].window
    send(panel, "drag", setting="at", at=[0.5, 0], done=False)
    assert panel.shown.views[0].window == before
    send(panel, "drag", setting="at", at=[0.5, 0], done=True)
    assert panel.shown.views[0].window.contains([2, 0])


def test_slow_work_refines_and_gives_way(send):
    panel = Slow(at=[1, 0])
    assert json.loads(panel.plot.frame)["again"] == "refine"
    assert send(panel, "drag", setting="at", at=[0.5, 0], done=True)["description"] == "coarse 0.5"
    assert send(panel, "again")["description"] == "fine 0.5"
    assert send(panel, "again")["again"] == ""


def test_an_error_is_shown_over_the_last_picture_and_still_answered(send):
    frame = send(Slow(at=[1, 0]), "drag", setting="at", at=[0, 0], done=True)
    assert frame["error"].startswith("ZeroDivisionError")
    assert (frame["description"], frame["reply"]) == ("coarse 1", "test")


def test_playing_goes_to_the_end_and_stops(panel, send):
    panel.step, panel.playing = 0, True
    assert send(panel, "again")["numbers"][0] == ["x₁", "[0.49, 0.25]"]
    last = send(panel, "again")
    assert (last["numbers"][0][0], last["again"]) == ("x₂", "")


def test_a_run_is_made_again_only_when_it_would_differ(panel):
    run = panel.run
    panel.update(step=1, start=[0.5, 0.5], rate=0.01)
    assert panel.run is run
    panel.rate = 0.02
    assert panel.run.x == pytest.approx([0.5 * 0.96**2, 0])


@pytest.mark.parametrize(
    ("name", "view"), [("explore", 1), ("race", 1), ("curvature", 2), ("network", 2)]
)
def test_a_click_on_an_axis_of_steps_goes_to_that_step(name, view, send):
    panel = getattr(nnd.panels, name)(steps=5)
    panel.picture()
    send(panel, "click", view=view, at=[3.2, 0])
    assert panel.step == 3


def test_hovering_gives_an_iterates_numbers_or_the_functions_value(panel):
    view = panel.picture().views[0]
    assert "step 1\nx₁ = [0.49, 0.25]\nF = 1.803" in tip(view, (0.5, 0.26))
    assert tip(view, (-1, 0.2)).endswith("F = 2")


@pytest.mark.parametrize("closed", [False, True])
def test_a_gif_has_a_frame_for_each_step_and_changes_nothing(panel, closed):
    if closed:
        panel.close()
    assert PIL.Image.open(io.BytesIO(panel.export("gif"))).n_frames == 3
    assert panel.step is None


def test_an_unknown_kind_of_file_is_refused_before_anything_is_written(panel, tmp_path):
    with pytest.raises(nnd.InputError, match="png"):
        panel.save(tmp_path / "figure.doc")
    assert not list(tmp_path.iterdir())


def test_twenty_panels_keep_to_themselves():
    panels = [nnd.explore(nnd.Objective(lambda x, k=k: k * x @ x), [1], steps=0) for k in range(20)]
    panels[0].start = [2]
    assert [p.picture().numbers["F"] for p in panels[1:]] == [str(k) for k in range(1, 20)]


def test_running_a_cell_again_closes_its_own_panels_alone(monkeypatch):
    def run_cell(cell, run):
        monkeypatch.setattr(notebook, "running_cell", lambda: Cell(cell, run, "", {}))
        return [Slow(at=[1, 0]), Slow(at=[2, 0])]

    panels = [*run_cell("other", "0"), *run_cell("cell", "1"), *run_cell("cell", "2")]
    assert [panel.comm is None for panel in panels] == [False, False, True, True, False, False]


def test_a_closed_panel_still_computes_and_reopens(panel):
    panel.close()
    panel.start = [1, 1]
    assert panel.picture().numbers["x₂"] == "[0.9604, 0.25]"
    panel._ipython_display_()
    assert "[1, 1]" in json.loads(panel.plot.frame)["description"]


def test_a_description_stays_text_in_the_still():
    assert "<script>" not in notebook.still_output(b"", '"><script>')["text/html"]
