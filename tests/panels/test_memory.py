"""A panel keeps what its reader changes, in data that the page puts in the cell's metadata."""

import itertools
import json
import subprocess
import sys

import ipywidgets
import numpy as np
import pytest

import nnd_widgets as nnd
from nnd_widgets.panels.live import notebook
from nnd_widgets.panels.live.cell import Cell

NAMES = [name for name in nnd.panels.__all__ if name.islower()]
QUICK = {"basins": "resolution=8", "network": "steps=4, units=2", "race": "steps=8"}
VALLEY = "nnd.explore('x1^2 + 25x2^2', [0.5, 0.5], rate=0.01, steps=2)"


class Page:
    """Runs one cell as JupyterLab would, and keeps its metadata as the panel's script does."""

    def __init__(self, monkeypatch):
        self.monkeypatch, self.runs = monkeypatch, itertools.count()
        self.metadata, self.panels = {}, []
        monkeypatch.setattr(notebook, "_still", lambda panel: {})
        monkeypatch.setattr(notebook, "display", lambda *_, **__: None)

    def save(self):
        kept = [json.loads(panel.plot.frame)["memory"] for panel in self.panels]
        self.metadata = {"nnd_panels": {m["place"]: m["record"] for m in kept if m["record"]}}
        return self.metadata["nnd_panels"]

    def run(self, *lines, **names):
        cell = Cell("cell", f"{id(self)} {next(self.runs)}", "\n".join(lines), self.metadata)
        self.monkeypatch.setattr(notebook, "running_cell", lambda: cell)
        self.panels = [eval(line, {"nnd": nnd, "np": np, **names}) for line in lines]
        for panel in self.panels:
            panel._ipython_display_()
        return self.panels[0]


@pytest.fixture
def page(monkeypatch):
    return Page(monkeypatch)


def inputs(widget):
    for child in getattr(widget, "children", ()):
        yield child
        yield from inputs(child)


def control(panel, label):
    return next(each for each in inputs(panel) if getattr(each, "description", "") == label)


def seen(panel):
    panel.picture()
    frame = json.loads(panel.plot.frame)
    return {part: frame[part] for part in ("rows", "numbers", "description", "error")}


def change_everything(panel, send):
    for menu in [each for each in inputs(panel) if isinstance(each, ipywidgets.Dropdown)]:
        if menu.comm is not None and len(menu.options) > 1:
            menu.index = 2 if menu.index != 2 and len(menu.options) > 2 else int(menu.index == 0)
    for each in list(inputs(panel)):
        if isinstance(each, ipywidgets.IntSlider):
            each.value = each.max // 5
        elif isinstance(each, ipywidgets.Checkbox):
            each.value = not each.value
    for index, view in enumerate(view for row in seen(panel)["rows"] for view in row):
        at = (0.4 * np.array(view["low"]) + 0.6 * np.array(view["high"])).tolist()
        for handle in view["handles"][-1:]:
            send(panel, "drag", view=index, setting=handle["setting"], at=at, done=True)
    low, high = panel.picture().views[0].window.corners()
    send(panel, "zoom", corners=[low.tolist(), (0.1 * low + 0.9 * high).tolist()])


@pytest.mark.parametrize("name", NAMES)
def test_every_panel_comes_back_as_she_left_it_and_starts_over(name, page, send):
    code = f"nnd.panels.{name}({QUICK.get(name, '')})"
    panel = page.run(code)
    authors = seen(panel)
    assert page.save() == {}
    change_everything(panel, send)
    hers, line = seen(panel), panel.code()
    assert hers != authors
    assert not hers["error"]
    saved = page.save()

    panel = page.run(code)
    assert panel.code() == line
    assert seen(panel)["numbers"] == hers["numbers"]
    assert seen(panel)["rows"][0][0] == hers["rows"][0][0]
    assert page.save() == saved
    send(panel, "start over")
    assert seen(panel) == authors
    assert page.save() == {}


def test_a_setting_that_her_function_resets_is_put_back_too(page):
    code = "nnd.panels.eigenvalues('x1^2 + 2x2^2', [1, 1], rate=0.1)"
    panel = page.run(code)
    control(panel, "F =").value = "x1^2 + 3x2^2"
    control(panel, "Rate α").value = "0.1"
    page.save()
    assert page.run(code).run.path[1] == pytest.approx([0.8, 0.4])


def test_the_code_wins_when_it_changes_here_or_in_an_earlier_cell(page):
    code = "nnd.explore(F, [1, 1], rate=0.01)"
    control(page.run(code, F="x1^2 + x2^2"), "Rate α").value = "0.2"
    page.save()
    assert page.run(code, F="x1^2 + x2^2").rate == 0.2
    assert page.run(code.replace("[1, 1]", "[1, 2]"), F="x1^2 + x2^2").rate == 0.01
    assert page.run(code, F="x1^2 + 2x2^2").rate == 0.01


def test_what_python_sets_is_not_taken_for_hers(page):
    page.run(VALLEY).rate = 0.02
    assert page.save() == {}


def test_the_panels_of_one_cell_keep_apart(page):
    page.run(VALLEY, VALLEY)
    control(page.panels[1], "Start").value = "1, 2"
    page.save()
    page.run(VALLEY, VALLEY)
    assert [panel.start for panel in page.panels] == [[0.5, 0.5], [1, 2]]


def test_her_own_method_and_python_function_come_back(page):
    def halve(f, x):
        while True:
            x = x / 2
            yield nnd.Step(x)

    code = "nnd.panels.race(lambda x: x @ x, [8, 8], ['newton', halve], steps=2)"
    control(page.run(code, halve=halve), "Remove").click()
    page.save()
    assert [run.x.tolist() for run in page.run(code, halve=halve).runs] == [[2, 2]]


@pytest.mark.parametrize(
    "settings",
    [
        {"function": "__import__('pathlib').Path('made').touch()"},
        {"function": {"$formula": "open('made', 'w')", "variables": ["x1", "x2"]}},
        {"function": {"$authors": 99}},
        {"start": [1, 2, 3]},
        {"start": [0.2, 0.2], "steps": 10**9},
        {"options": {"rate": 0.01, "steps": 10**9}},
        {"method": "os.system"},
        {"home": [1, 0, 0, 1]},
        {"zoom": "far"},
        {"start": [0.1] * 10**5},
        "text",
    ],
)
def test_bad_settings_in_a_file_give_the_authors_picture_and_say_so(
    settings, page, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    control(page.run(VALLEY), "Rate α").value = "0.02"
    page.save()["0"]["settings"] = settings
    panel = page.run(VALLEY)
    assert panel.run.x == pytest.approx([0.4802, 0.125])
    assert seen(panel)["error"].startswith("Your saved settings could not be used.")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("kept", [None, 3, {"0": []}, {"0": {"settings": {"start": [1, 1]}}}])
def test_metadata_of_another_shape_is_ignored(kept, page):
    page.metadata = {"nnd_panels": kept}
    assert page.run(VALLEY).start == [0.5, 0.5]


def test_a_file_can_set_nothing_but_settings(page):
    control(page.run(VALLEY), "Rate α").value = "0.02"
    page.save()["0"]["settings"] |= {"tol": 5, "call": "print", "_dom_classes": ["other"]}
    panel = page.run(VALLEY)
    assert (panel.rate, panel.tol, panel.call) == (0.02, 1e-8, "nnd.explore")


IN_A_BROWSER = f"""
import sys, types
import nnd_widgets as nnd
from nnd_widgets.panels.live import cell, notebook

made = [getattr(nnd.panels, name) for name in {NAMES}]
notebook.IN_BROWSER = True
request = {{"metadata": {{"cellId": "a"}}, "header": {{"msg_id": "1"}}}}
kernel = types.SimpleNamespace(get_parent=lambda: request)
cell.get_ipython = lambda: types.SimpleNamespace(kernel=kernel)
shown = []
notebook.display = lambda data, **_: shown.append(data)
first = nnd.explore()
first._ipython_display_()
request["header"]["msg_id"] = "2"
nnd.panels.basins(resolution=8)._ipython_display_()
print(first.comm is None, "matplotlib" in sys.modules, any("image/png" in data for data in shown))
"""


def test_under_jupyterlite_old_panels_close_and_matplotlib_is_not_loaded():
    output = subprocess.check_output([sys.executable, "-c", IN_A_BROWSER], text=True)
    assert output.split() == ["True", "False", "False"]
