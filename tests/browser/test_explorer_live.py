import numpy as np
import pytest
from playwright.sync_api import expect

import nnd_widgets as nnd

CHAPTER = "chapters/03-steepest-descent.ipynb"


def test_a_chapter_answers_the_hand_and_leaves_stills_behind(lab):
    with lab.open(CHAPTER) as notebook:
        stills = notebook.page.locator(".nnd-still")
        count = stills.count()
        assert count > 0
        expect(stills.filter(visible=True)).to_have_count(0)

        # The first panel with a box for the function is the book's demonstration of the rate.
        panels = notebook.page.locator(".nnd-panel")
        box = notebook.page.get_by_role("textbox", name="F =", exact=True)
        typable = [i for i in range(count) if panels.nth(i).locator(box).count()]
        panel = notebook.panel(typable[0])
        numbers, warning = panel.locator(".nnd-numbers"), panel.locator(".nnd-warning")
        notebook.type(panel, "Rate α", "0.01")

        notebook.drag(panel, "start point", [-0.6, 0.4])
        by_hand = np.array([-0.6, 0.4]) * np.array([0.98, 0.5]) ** np.arange(101)[:, None]
        assert notebook.drawn(panel, "path") == pytest.approx(by_hand, abs=2e-3)
        expect(numbers).to_contain_text(f"x₁₀₀ = [−{0.6 * 0.98**100:.4g}, 0]")
        expect(warning).to_be_hidden()

        with notebook.redrawing(panel):
            panel.get_by_role("slider", name="Rate α").press("End")
        expect(warning).to_contain_text("0.06 is above this function's stable limit")
        assert notebook.drawn(panel, "path")[1] == pytest.approx([-0.528, -0.8], abs=2e-3)
        expect(panel.locator('[data-name="exit"]')).to_be_visible()

        text = "(x1 - 1)^2 + 3x2^2 + x1x2"
        notebook.type(panel, "F =", text)
        run = nnd.minimize(nnd.Function(text), [-0.6, 0.4], rate=0.06, steps=100)
        assert notebook.drawn(panel, "path") == pytest.approx(run.path, abs=5e-3)
        expect(numbers).to_contain_text(f"F = {run.value:.4g}".replace("-", "−"))
        expect(warning).to_be_hidden()

        notebook.type(panel, "F =", "x1^2 + sqr(x2)")
        expect(panel.get_by_role("alert")).to_contain_text("“sqr” at character 8")
        assert notebook.drawn(panel, "path") == pytest.approx(run.path, abs=5e-3)
        assert notebook.errors == []
        assert notebook.outside == []

        notebook.command("docmanager:save")
        notebook.shut_down_kernel()
        notebook.page.reload()
        expect(stills.filter(visible=True)).to_have_count(count)
        expect(notebook.page.get_by_text("model not found").filter(visible=True)).to_have_count(0)
        assert '"widgets"' not in (lab.folder / CHAPTER).read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def notebook(lab):
    cells = [
        "import nnd_widgets as nnd",
        "panel = nnd.explore('x1^2 + 25x2^2', rate=0.01, steps=3)\npanel",
        "other = nnd.explore('nnd9mc')\nother",
    ]
    with lab.open(lab.write(*cells), has_touch=True) as opened:
        yield opened
        assert opened.errors == []


@pytest.fixture
def panel(notebook):
    panel = notebook.panel(0)
    with notebook.redrawing(panel):
        notebook.value("[panel.zoom.clear(), panel.update(start=[0.5, 0.5], step=None)]")
    return panel


def test_the_keyboard_moves_the_start_and_not_the_notebook(notebook, panel):
    with notebook.redrawing(panel):
        for key in ("ArrowLeft", "ArrowLeft", "Shift+ArrowDown"):
            panel.get_by_label("start point").press(key)
    assert notebook.value("[panel.start, other.start]") == [[0.4, 0.25], [0.8, -0.25]]
    expect(panel.get_by_label("start point")).to_be_focused()


def test_a_finger_drags_the_start(notebook, panel):
    with notebook.redrawing(panel):
        notebook.touch(*([notebook.pixel(panel, at)] for at in ([0.5, 0.5], [0.5, 0], [0.2, -0.6])))
        expect(panel.get_by_label("Start", exact=True)).to_have_value("[0.2, -0.6]")


def test_the_zoom_buttons_do_not_cover_a_start_at_the_top_edge(notebook, panel):
    notebook.type(panel, "Start", "[1, 1]")
    notebook.drag(panel, "start point", [-0.6, 0.4])
    assert notebook.drawn(panel, "path")[0] == pytest.approx([-0.6, 0.4], abs=0.02)


def test_pan_and_zoom_with_a_way_back_and_a_wheel_that_scrolls(notebook, panel):
    mouse = notebook.page.mouse
    area = panel.locator(".nnd-area").first
    home = area.get_attribute("data-corners")
    with notebook.redrawing(panel):
        start, end = notebook.pixel(panel, [-0.5, -0.5]), notebook.pixel(panel, [0, -0.5])
        mouse.move(*start)
        mouse.down()
        mouse.move(*end, steps=3)
        mouse.up()
    assert notebook.value("panel.zoom['plane']") == pytest.approx([-1.7, 0.7, -1, 1], abs=0.01)
    with notebook.redrawing(panel):
        area.press("-")
    assert notebook.value("panel.zoom['plane'][2:]") == [-1.5, 1.5]
    with notebook.redrawing(panel):
        panel.get_by_role("button", name="Reset view").click()

    top = area.bounding_box()["y"]
    mouse.move(*notebook.pixel(panel, [-0.5, -0.5]))
    mouse.wheel(0, 120)
    notebook.page.wait_for_function(
        "top => document.querySelector('.nnd-area').getBoundingClientRect().top < top", arg=top
    )
    assert area.get_attribute("data-corners") == home


def test_hover_play_and_save(notebook, panel):
    notebook.page.mouse.move(*notebook.pixel(panel, [0.49, 0.25]))
    expect(panel.locator(".nnd-tip").first).to_contain_text("x₁ = [0.49, 0.25]")

    with notebook.redrawing(panel):
        panel.get_by_role("button", name="Back").click()
    assert len(notebook.drawn(panel, "path")) == 3
    with notebook.redrawing(panel):
        panel.get_by_role("button", name="Play").click()
    assert len(notebook.drawn(panel, "path")) == 4

    panel.get_by_role("button", name="Save this picture").click()
    with notebook.page.expect_download() as download:
        panel.get_by_role("button", name="Save as PDF").click()
    assert download.value.path().read_bytes().startswith(b"%PDF")
