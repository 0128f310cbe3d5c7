"""What every panel promises in a browser. A new name in `nnd.panels` is held to all of it."""

import json
from pathlib import Path

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe

import nnd_widgets as nnd

NAMES = [name for name in nnd.panels.__all__ if name.islower()]
QUICK = {"basins": "resolution=16", "network": "steps=10"}
CELLS = ["import nnd_widgets as nnd", *(f"nnd.panels.{n}({QUICK.get(n, '')})" for n in NAMES)]
CLIPPED = Path(__file__).with_name("clipped.js").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def notebook(lab):
    with lab.open(lab.write(*CELLS), has_touch=True) as opened:
        for index in range(len(NAMES)):
            opened.panel(index)
        yield opened
        assert opened.errors == opened.outside == []


@pytest.mark.parametrize("theme", ["dark", "light"])
def test_axe_finds_no_fault(notebook, theme):
    notebook.theme(theme)
    results = Axe().run(notebook.page, context=".nnd-panel")
    assert results.violations_count == 0, results.generate_report()
    assert {"color-contrast", "label"} <= {rule["id"] for rule in results.response["passes"]}


@pytest.mark.parametrize("window", [700, 900])  # In the wider window, a panel is 700 pixels.
def test_nothing_is_clipped(notebook, window):
    notebook.resize(window)
    faults = {name: notebook.panel(i).evaluate(CLIPPED) for i, name in enumerate(NAMES)}
    assert {name: found for name, found in faults.items() if found} == {}


def clear_of_handles(area):
    """A pixel midway across a view, at the height that is furthest from any handle."""
    box = area.bounding_box()
    taken = [handle.bounding_box()["y"] + 15 for handle in area.locator(".nnd-handle").all()]
    heights = box["y"] + box["height"] * np.linspace(0.25, 0.75, 5)
    y = max(heights, key=lambda y: min((abs(y - other) for other in taken), default=0))
    return box["x"] + box["width"] / 2, y


def zoom_and_go_back(notebook, panel):
    area = panel.locator(".nnd-area").last
    area.scroll_into_view_if_needed()
    home = area.get_attribute("data-corners")
    x, y = clear_of_handles(area)
    with notebook.redrawing(panel):
        notebook.touch(*([(x - gap, y), (x + gap, y)] for gap in (30, 45, 60)))
    before, after = (
        np.diff(json.loads(c), axis=0) for c in (home, area.get_attribute("data-corners"))
    )
    assert after == pytest.approx(before / 2, rel=0.05)
    with notebook.redrawing(panel):
        area.press("0")
    assert area.get_attribute("data-corners") == home


@pytest.mark.parametrize("name", NAMES)
def test_a_pinch_zooms_and_the_keyboard_goes_back(notebook, name):
    zoom_and_go_back(notebook, notebook.panel(NAMES.index(name)))


@pytest.mark.notebook_7
def test_each_is_as_live_in_notebook_7(lab):
    with (
        lab.beside("jupyter notebook") as stock,
        stock.open(stock.write(*CELLS), run=False, has_touch=True) as notebook,
    ):
        notebook.wait_for_kernel()
        notebook.errors.clear()  # Notebook 7 reports one of its own as it starts.
        notebook.run()
        for index, name in enumerate(NAMES):
            panel = notebook.panel(index)
            assert not panel.evaluate(CLIPPED), name
            zoom_and_go_back(notebook, panel)
        assert notebook.errors == notebook.outside == []
