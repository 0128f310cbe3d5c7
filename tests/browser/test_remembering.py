"""What a reader sets is kept in her notebook, and the browser never sets anything for her."""

import base64
import io
import json
import sys

import numpy as np
import PIL.Image
import pytest
from playwright.sync_api import expect

import nnd_widgets as nnd

SESSION = "jupyterapp.shell.currentWidget.sessionContext"
CELL = "panel = nnd.explore('x1^2 + 25x2^2', [0.5, 0.5], rate=0.01, steps=3)\npanel"


def saved_cell(lab, notebook, name):
    notebook.command("docmanager:save")
    return json.loads((lab.folder / name).read_text(encoding="utf-8"))["cells"][1]


def pixels(png):
    return np.asarray(PIL.Image.open(io.BytesIO(png)).convert("RGB"))


def test_her_panel_survives_a_restart_and_starts_over(lab):
    name = lab.write("import nnd_widgets as nnd", CELL)
    with lab.open(name) as notebook:
        panel, still = notebook.panel(), notebook.page.locator(".nnd-still")
        notebook.type(panel, "F =", "x1^2 + 2x2^2")
        notebook.type(panel, "Rate α", "0.1")
        notebook.drag(panel, "start point", [-0.5, 0.4])
        expect(still).to_have_attribute("alt", notebook.value("panel.picture().description"))
        cell = saved_cell(lab, notebook, name)
        assert "".join(cell["source"]) == CELL
        hers = eval(notebook.value("panel.code()"), {"nnd": nnd}).figure()._repr_png_()
        stored = base64.b64decode(cell["outputs"][0]["data"]["image/png"])
        assert np.array_equal(pixels(stored), pixels(hers))
        assert notebook.errors == []

        notebook.page.evaluate(f"{SESSION}.restartKernel()")
        expect(panel.locator(".nnd-notice")).to_contain_text("lost its kernel")
        before = panel.get_by_label("start point").bounding_box()
        box = panel.locator(".nnd-slider input")
        notebook.page.mouse.click(*notebook.pixel(panel, [0.3, -0.3]))
        box.click(force=True)
        notebook.page.keyboard.type("9")
        expect(box).to_have_value("0.1")
        assert panel.get_by_label("start point").bounding_box()["x"] == before["x"]

    with lab.open(name) as notebook:
        expect(notebook.page.locator(".nnd-plot")).to_have_count(1)
        panel = notebook.panel()
        by_hand = np.array([-0.5, 0.4]) * np.array([0.8, 0.6]) ** np.arange(4)[:, None]
        assert notebook.drawn(panel, "path") == pytest.approx(by_hand, abs=3e-3)
        with notebook.redrawing(panel):
            panel.get_by_role("button", name="Start over").click()
        assert notebook.drawn(panel, "path")[1] == pytest.approx([0.49, 0.25], abs=3e-3)
        assert "nnd_panels" not in saved_cell(lab, notebook, name)["metadata"]

        notebook.page.evaluate(f"{SESSION}.shutdown()")
        expect(panel.locator(".nnd-notice")).to_contain_text("lost its kernel")


SEEDS = ["1", "3", "4"]  # Each gives another order to the changes that ipywidgets sends as one.


@pytest.fixture(scope="module")
def seeded(lab):
    for seed in SEEDS:
        folder = lab.folder.parent / "data" / "kernels" / f"s{seed}"
        folder.mkdir(parents=True)
        argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        kernel = {"argv": argv, "display_name": seed, "env": {"PYTHONHASHSEED": seed}}
        (folder / "kernel.json").write_text(json.dumps(kernel), encoding="utf-8")
    cell = "import nnd_widgets as nnd\npanel = nnd.explore('x1^2 + 3x2^2', rate=0.25)\npanel"
    with lab.open(lab.write(cell), run=False) as notebook:
        yield notebook


@pytest.mark.parametrize("seed", SEEDS)
def test_a_slider_whose_range_changes_keeps_its_value(seeded, seed):
    notebook = seeded
    notebook.wait_for_kernel()
    notebook.page.evaluate(
        f"async name => {{ await {SESSION}.changeKernel({{name}}) }}", f"s{seed}"
    )
    notebook.run()
    assert notebook.value("__import__('os').environ['PYTHONHASHSEED']") == seed
    panel = notebook.panel()

    def choose(menu, label):
        with notebook.redrawing(panel):
            panel.get_by_label(menu, exact=True).select_option(label)

    choose("Gallery", "Rosenbrock")
    notebook.type(panel, "Rate α", "0.25")
    notebook.type(panel, "F =", "x1^2 + 2x2^2")
    knob = panel.get_by_role("slider", name="Rate α")
    expect(knob).to_have_attribute("aria-valuetext", "0.25")
    assert notebook.value("[panel.rate, panel.step]") == [0.25, None]
    for method in ["Newton", "momentum", "conjugate gradient", "steepest descent"]:
        choose("Method", method)
        steps = notebook.value("panel.run.steps")
        expect(panel.locator(".nnd-player .widget-readout")).to_have_text(str(steps))
        assert notebook.value("panel.step") is None
    with notebook.redrawing(panel):
        knob.press("ArrowRight")
    assert notebook.value("panel.rate") == 0.255
