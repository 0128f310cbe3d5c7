"""What was released still works, and the manual and the course cover it."""

import ast
import re
import runpy
from pathlib import Path

import nbformat
import pytest

import nnd_widgets as nnd
from nnd_widgets.solvers.options import options_of

ROOT = Path(__file__).parent.parent
TOOL = runpy.run_path(str(ROOT / "tools" / "record_release.py"))
ANSWERS = runpy.run_path(str(ROOT / "tools" / "record_answers.py"))
RELEASED, broken = TOOL["recorded"](), TOOL["broken"]
METHODS = [name for name in nnd.methods if f"method {name}" in RELEASED]
PANELS = [
    n for n in nnd.panels.__all__ if n.islower() and f"name nnd_widgets.panels.{n}" in RELEASED
]


def manual(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


def test_every_name_argument_flag_and_part_is_still_there():
    now = TOOL["offered"]()
    assert [entry for entry, then in RELEASED.items() if broken(entry, then, now.get(entry))] == []


@pytest.mark.parametrize(("name", "then"), ANSWERS["recorded"]().items(), ids=ANSWERS["recorded"]())
def test_an_exercise_and_its_variants_keep_their_answers(name, then):
    assert ANSWERS["checksums"](name) == pytest.approx(then, abs=1e-3)
    now = ANSWERS["facts"](name)
    for id, facts in ANSWERS["recorded_parts"]().items():
        if id.startswith(f"{name}."):
            assert facts <= now[id], id


@pytest.mark.parametrize(
    ("entry", "then", "now", "breaks"),
    [
        ("name f", "x y= * z=", "x= y= w= * v= z=", False),
        ("name f", "x * z=", "x z=", False),
        ("name f", "x y=", "y= x=", True),
        ("name f", "x y=", "x * y=", True),
        ("name f", "x y=", "x y", True),
        ("name f", "x", "x * y", True),
        ("name f", "x * z=", "x", True),
        ("name f", "x **", "x", True),
        ("command nnd", "--out", "--jobs --out", False),
        ("command nnd", "--out", "--to", True),
        ("exercise X", "X.a", "X.a X.b", True),
    ],
)
def test_what_counts_as_a_break(entry, then, now, breaks):
    assert broken(entry, then.split(), now.split()) == breaks
    assert broken(entry, then.split(), None)


def test_a_new_member_is_recorded_only_if_it_is_documented():
    names = ["Run", "Run.working", "Run.released_once", "Run.never_mentioned", "also_unmentioned"]
    now = {f"name nnd_widgets.{name}": [] for name in names}
    kept = TOOL["worth_recording"](now, {"name nnd_widgets.Run.released_once": []})
    assert set(now) - set(kept) == {"name nnd_widgets.Run.never_mentioned"}


@pytest.mark.parametrize("method", METHODS)
def test_the_manual_lists_a_methods_options_and_their_choices(method):
    page = manual("methods.md")
    (row,) = [line for line in page.splitlines() if line.startswith(f"| `{method}` ")]
    options = options_of(nnd.methods[method])
    assert set(re.findall(r"`(\w+)[`=]", row.split("|")[2])) == set(options)
    for name, default in re.findall(r"`(\w+)=([^`]+)`", row.split("|")[2]):
        option = options[name]
        assert option.read(ast.literal_eval(default)) == option.default
    for option in options.values():
        assert not [name for name in option.choices or () if f'"{name}"' not in page]


def names_in(code):
    """The strings in a cell, but for those that only look a method up to show its source."""
    nodes = list(ast.walk(ast.parse(code)))
    keys = [node.slice for node in nodes if isinstance(node, ast.Subscript)]
    return {node.value for node in nodes if isinstance(node, ast.Constant) and node not in keys}


def test_every_method_is_run_in_some_chapter():
    assert names_in('show(methods["a"]); run("b")  # "c"') == {"b"}
    cells = [
        cell for path in ROOT.glob("chapters/*.ipynb") for cell in nbformat.read(path, 4).cells
    ]
    named = {name for cell in cells if cell.cell_type == "code" for name in names_in(cell.source)}
    assert METHODS and set(METHODS) - named == set()


@pytest.mark.parametrize("panel", PANELS)
def test_every_panel_is_in_the_gallery(panel):
    assert re.search(rf"\.png\)\s+```python\nnnd\.(panels\.)?{panel}\(", manual("gallery.md"))
