"""Widgets keep to themselves, leave nothing behind, and need no special server."""

import numpy as np
import pytest
from playwright.sync_api import expect

TWENTY = """
for k in range(1, 21):
    F = f"{k}x1^2 + x2^2"
    display(nnd.explore(F, [1, 1], rate=0.01, steps=1, controls=[], convergence=False))
"""


def test_twenty_panels_each_show_their_own_function(lab):
    with lab.open(lab.write("import nnd_widgets as nnd", TWENTY)) as notebook:
        notebook.drag(notebook.panel(6), "start point", [-1, 0.5])
        for k in range(1, 21):
            start = np.array([-1, 0.5] if k == 7 else [1, 1])
            by_hand = [start, start * [1 - 0.02 * k, 0.98]]
            assert np.allclose(notebook.drawn(notebook.panel(k - 1), "path"), by_hand, atol=0.006)
        assert notebook.errors == []


@pytest.mark.parametrize(
    ("cell", "drawn"),
    [
        ("nnd.explore('valley', steps=3)", ".nnd-panel:has([data-settled=true])"),
        ("nnd.check('E9.2.iv', ...)", ".nnd-card"),
    ],
    ids=["panel", "card"],
)
def test_running_a_cell_again_leaves_none_of_its_widget_in_the_page(lab, cell, drawn):
    note = """root => [root, ...root.querySelectorAll("*")]
        .forEach((node) => (window.shown ??= []).push(new WeakRef(node)))"""
    with lab.open(lab.write("import nnd_widgets as nnd", cell)) as notebook:
        for _ in range(5):
            notebook.page.locator(drawn).evaluate(note)
            notebook.run_cell(1)
        expect(notebook.page.locator(drawn)).to_have_count(1)
        # anywidget holds each widget on a timer for its first seconds. A leak holds it for ever.
        for _ in range(60):
            notebook.holdings()  # collects the garbage
            if not (held := notebook.page.evaluate("shown.filter((node) => node.deref()).length")):
                break
            notebook.page.wait_for_timeout(500)
        assert held == 0
        assert notebook.page.evaluate("nndPlotModules.size") == 1
        assert notebook.errors == []


NOTEBOOK_7 = pytest.param("jupyter notebook", marks=pytest.mark.notebook_7)


@pytest.mark.parametrize("kind", ["jupyter lab", NOTEBOOK_7])
def test_the_explorer_works_on_a_stock_server(lab, kind):
    cell = "import nnd_widgets as nnd\nnnd.explore('x1^2 + 25x2^2', rate=0.01, steps=5)"
    with lab.beside(kind) as stock, stock.open(stock.write(cell), run=False) as notebook:
        notebook.wait_for_kernel()
        notebook.errors.clear()  # Notebook 7 reports one of its own as it starts.
        notebook.run()
        panel = notebook.panel()
        expect(notebook.page.locator(".nnd-still")).to_be_hidden()
        notebook.drag(panel, "start point", [-0.6, 0.4])
        notebook.type(panel, "Rate α", "0.03")
        by_hand = np.array([-0.6, 0.4]) * np.array([0.94, -0.5]) ** np.arange(6)[:, None]
        assert notebook.drawn(panel, "path") == pytest.approx(by_hand, abs=2e-3)
        assert notebook.errors == notebook.outside == []
