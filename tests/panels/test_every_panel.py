"""What every panel promises. A new name in `nnd.panels` is held to all of it."""

import gc
import inspect
import json
import re
import weakref
from itertools import combinations
from pathlib import Path

import ipywidgets
import numpy as np
import PIL.Image
import pytest

import nnd_widgets as nnd
from nnd_widgets.panels import saving
from nnd_widgets.panels.live import notebook
from nnd_widgets.panels.live.cell import Cell
from nnd_widgets.panels.live.hover import tip

NAMES = [name for name in nnd.panels.__all__ if name.islower()]
QUICK = {"basins": {"resolution": 8}, "network": {"steps": 6, "units": 3}}
GALLERY = (Path(__file__).parents[2] / "docs" / "gallery.md").read_text(encoding="utf-8")
every_panel = pytest.mark.parametrize("name", NAMES)


def make(name, *arguments, **settings):
    return getattr(nnd.panels, name)(*arguments, **QUICK.get(name, {}), **settings)


def parameters(name):
    return list(inspect.signature(getattr(nnd.panels, name)).parameters)


def frame(panel):
    """All that a browser would be sent. Its JSON has no NaN or Infinity, so none may be there."""

    def strictly(text):
        return json.loads(text, parse_constant=lambda word: pytest.fail(f"{word} was sent"))

    panel.picture()
    panel.plot.forget()
    panel.paint()
    sent = strictly(panel.plot.frame)
    return sent | {"marks": {key: strictly(mark) for key, mark in sent["marks"].items()}}


def words(panel):
    sent = frame(panel)
    parts = (part for mark in sent["marks"].values() for part in mark)
    drawn = [part["text"] for part in parts if part["kind"] == "text"]
    drawn += [key["label"] for key in sent["legend"]] + [value for _, value in sent["numbers"]]
    return "\n".join([sent["description"], sent["warning"], sent["error"], *drawn])


def drag_each_handle(panel, send, shares):
    """Move the first few handles of each view to a place given as shares of its size."""
    for index, view in enumerate(view for row in frame(panel)["rows"] for view in row):
        at = np.add(view["low"], np.subtract(view["high"], view["low"]) * shares).tolist()
        for handle in view["handles"][:3]:
            send(panel, "drag", view=index, setting=handle["setting"], at=at, done=False)
            yield send(panel, "drag", view=index, setting=handle["setting"], at=at, done=True)


OTHER_SETTINGS = [
    *(("explore", {"preset": name}) for name in ("nnd9sdq", "nnd9mc", "nnd9nm", "nnd9sd")),
    ("explore", {"function": nnd.Function("w^2 + 3b^2", variables=["w", "b"]), "rate": "1/k"}),
    (
        "explore",
        {"function": "a^2 + b^4 + c^2", "method": "momentum", "momentum": 0.5, "plane": ("c", "a")},
    ),
    ("race", {"methods": ["bfgs", ("adam", {"rate": 0.2, "label": "A"})], "against": "cost"}),
    ("line_search", {"search": None, "strong": True, "direction": [1, 0], "c1": 0.01}),
    ("basins", {"method": "damped_newton", "damping": 1, "steps": 3}),
    ("eigenvalues", {"preconditioner": "jacobi", "rate": 0.5, "step": 3}),
    ("eigenvalues", {"rate": 1e90}),
    ("momentum", {"rate": None, "momentum": 0.2}),
    ("curvature", {"method": "broyden", "phi": 0.2, "step": None}),
    ("trust", {"damping": 2}),
]


def assert_its_code_makes_it_again(panel):
    kind = type(panel)
    ours, again = frame(panel), frame(eval(panel.code(), {"nnd": nnd, kind.__name__: kind}))
    for part in ("numbers", "description", "legend", "rows", "marks", "code"):
        assert again[part] == ours[part]


@pytest.mark.parametrize(("name", "settings"), [*((name, {}) for name in NAMES), *OTHER_SETTINGS])
def test_the_line_of_python_makes_the_same_picture(name, settings, send):
    panel = make(name, **settings)
    assert_its_code_makes_it_again(panel)
    first = frame(panel)
    assert not any(sent["error"] for sent in drag_each_handle(panel, send, [0.62, 0.7]))
    if player := panel.player():
        player.move(panel, 1)
    low, high = panel.picture().views[0].window.corners()
    send(panel, "zoom", corners=[low.tolist(), (0.1 * low + 0.9 * high).tolist()])
    assert frame(panel)["rows"] != first["rows"]
    assert_its_code_makes_it_again(panel)


@every_panel
def test_each_view_zooms_and_goes_back(name, send):
    panel = make(name)
    home = frame(panel)["rows"]
    for index, view in enumerate(panel.picture().views):
        low, high = view.window.corners()
        middle = (low + high) / 2
        send(panel, "zoom", view=index, corners=[low.tolist(), middle.tolist()])
        zoomed = panel.picture().views[index].window.corners()
        assert np.all(np.abs(zoomed - [low, middle]) < 0.01 * (high - low))
        send(panel, "zoom", view=index, corners=None)
        assert frame(panel)["rows"] == home


@every_panel
def test_it_saves_figures_and_a_gif_if_it_plays(name, tmp_path, monkeypatch):
    monkeypatch.setattr(saving, "_MOST_FRAMES", 2)
    panel = make(name)
    before = frame(panel)["marks"]
    for kind, start in [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]:
        panel.save(tmp_path / f"figure.{kind}")
        assert (tmp_path / f"figure.{kind}").read_bytes().startswith(start)
    if panel.player():
        panel.save(tmp_path / "film.gif")
        with PIL.Image.open(tmp_path / "film.gif") as film:
            assert film.n_frames > 1
    assert frame(panel)["marks"] == before


@every_panel
def test_it_says_what_it_shows_and_gives_numbers_on_hover(name):
    scene = make(name).picture()
    assert re.fullmatch(r"\S+( \S+){4,}\.", scene.description)
    for view in scene.views:
        if view.axes:
            assert re.search(r"\d", tip(view, tuple(view.window.from_unit([0.4, 0.6])[0])))


@pytest.mark.parametrize("name", [name for name in NAMES if f".{name}(" in GALLERY])
def test_a_panel_of_the_gallery_labels_its_axes(name):
    assert all(view.xlabel for view in make(name).picture().views if view.axes)


@every_panel
def test_lines_differ_by_more_than_colour(name):
    sent = frame(make(name))
    keys = [key for key in sent["legend"] if key["dash"] is not None]
    for one, other in combinations(keys, 2):
        looks = [(key["dash"], key["shape"], key["hollow"]) for key in (one, other)]
        thin, thick = sorted([one["width"], other["width"]])
        assert looks[0] != looks[1] or thick >= 2 * thin, f"{one['label']} and {other['label']}"


@every_panel
def test_running_its_cell_again_leaves_nothing_behind(name, monkeypatch):
    def run_cell(run):
        monkeypatch.setattr(notebook, "running_cell", lambda: Cell(name, run, "", {}))
        return weakref.ref(make(name))

    getattr(nnd.panels, name)  # Loading its module may make widgets too.
    gc.collect()
    first = run_cell("first")
    count = len(ipywidgets.widgets.widget._instances)
    run_cell("second")
    gc.collect()
    assert len(ipywidgets.widgets.widget._instances) == count
    assert first() is None


T = np.linspace(0, 3, 12)
# By the name of a panel's first parameter: its first two arguments, and words that must show.
AWKWARD = {
    "function": {
        "partly undefined": ("x1^2 + x2 - log(x2)", [1, 0.2], ""),
        "undefined at the start": ("x1^2 + sqrt(x2)", [1, -1], "undefined|not finite"),
        "a pole": ("1/x1 + x2^2", [-0.5, 1], ""),
        "a constant": ("3", [1, 1], "constant|flat|zero"),
        "overflow": ("-exp(x1^2 + x2^2)", [3, 3], ""),
        "one variable": ("x^4 - 2x^2", [2], ""),
        "five variables": ("a^2 + 2b^2 + 3c^2 + d^4 + d^2 + f^2 + a b", [1, 1, 1, 1, 1], ""),
    },
    "data": {
        "a constant": ((T, 0 * T + 3), None, ""),
        "overflow": ((T, 1e200 * T), None, ""),
        "one input only": ((0 * T, T), None, ""),
        "undefined": ((T, np.where(T > 2, np.nan, T)), None, "finite|missing|number"),
        "five variables": ((np.cos(np.outer(T, range(5))), T), None, ""),
    },
    "A": {
        "a constant": ([[0, 0], [0, 0]], None, ""),
        "overflow": ([[1e300, 0], [0, 1e300]], None, ""),
        "undefined": ([[np.nan, 0], [0, 1]], None, "of numbers"),
        "five variables": (np.eye(5), None, "2"),
    },
}
# A panel on a function must draw these. Anything else it may refuse, with a reason.
DRAWN = ("partly undefined", "one variable", "five variables")


@pytest.mark.parametrize(
    ("name", "case"),
    [(name, case) for name in NAMES for case in AWKWARD.get(parameters(name)[0], ())],
)
def test_awkward_input_is_drawn_or_explained(name, case, send):
    kind = parameters(name)[0]
    given, start, expected = AWKWARD[kind][case]
    try:
        panel = make(name, given) if start is None else make(name, given, start)
    except nnd.InputError as refusal:
        assert not (kind == "function" and case in DRAWN)
        assert re.search(expected, str(refusal))
        return
    assert re.search(expected, words(panel))
    panel.figure().draw_without_rendering()
    for _ in drag_each_handle(panel, send, [0.03, 0.03]):
        assert not re.search(r"\b(nan|inf)\b|Error:", words(panel))
    assert not re.search(r"\b(nan|inf)\b|Error:", words(panel))


def raises(f, x):
    yield nnd.Step(0.9 * x, notes={"H": np.eye(len(x))})
    raise KeyError("slip")


def never_yields(f, x):
    while True:
        x = x + 0
    yield nnd.Step(x)


def search_raises(line):
    raise KeyError("slip")


def search_never_ends(line):
    while True:
        pass


def own_code(name, method, search):
    """The keyword by which a panel takes a student's method or search, if it takes one."""
    if "methods" in parameters(name):
        return {"methods": ["newton", method]}
    if "method" in parameters(name):
        return {"method": method}
    return {"search": search} if name == "line_search" else {}


@pytest.mark.parametrize("name", [name for name in NAMES if own_code(name, None, None)])
@pytest.mark.parametrize(
    ("method", "search", "expected"),
    [(raises, search_raises, "KeyError: 'slip'"), (never_yields, search_never_ends, "never ends")],
)
def test_a_students_broken_method_is_reported_beside_the_picture(name, method, search, expected):
    assert expected in words(make(name, **own_code(name, method, search)))
