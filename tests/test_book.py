"""The comparison with the book can fail, covers every entry, and turns nbval red when it does."""

import ast
import json
import os
import subprocess
import sys
from importlib.resources import files
from pathlib import Path

import nbformat
import numpy as np
import pytest

import nnd_widgets as nnd
from nnd_widgets.book import Mismatch, compare

ROOT = Path(__file__).parent.parent
ENTRIES = json.loads((files("nnd_widgets.book") / "entries.json").read_text(encoding="utf-8"))

# IPython runs this as a kernel starts. Newton's step comes out a thousandth too short.
PLANTED_ERROR = """
import nnd_widgets.solvers.newton as module
solve = module.solve
module.solve = lambda A, g: 0.999 * solve(A, g)
"""


def names_compared(cell):
    """The keys of the dictionaries in a cell that calls `compare`."""
    if cell.cell_type != "code" or "book.compare(" not in cell.source:
        return []
    tables = [node for node in ast.walk(ast.parse(cell.source)) if isinstance(node, ast.Dict)]
    return [key.value for table in tables for key in table.keys]


def test_every_entry_is_compared_in_some_chapter():
    compared = {
        name
        for path in ROOT.glob("chapters/0*.ipynb")
        for cell in nbformat.read(path, as_version=4).cells
        for name in names_compared(cell)
    }
    assert compared == set(ENTRIES)


def test_every_number_passes_when_true_and_fails_when_slightly_off():
    for name, entry in ENTRIES.items():
        if "value" in entry:
            true = np.array(entry["value"])
            assert entry["where"] in repr(compare({name: true}))
            nudge = 1e-4 * (1 + abs(true)) * np.cos(np.arange(true.size)).reshape(true.shape)
            with pytest.raises(Mismatch):
                compare({name: true + nudge})


def test_where_the_book_rounded_both_figures_show_and_its_own_is_wrong():
    shown = compare({"9.71.beta1": 5929 / 42436})._repr_html_()
    assert all(part in shown for part in ("0.1397163", "0.137", "rounded"))
    with pytest.raises(Mismatch, match=r"unrounded value is 0\.1397163"):
        compare({"9.71.beta1": 0.137})


def test_any_multiple_of_an_eigenvector_passes():
    assert "computed [1, -1]" in repr(compare({"P9.1.z2": [-3, 3]}))


@pytest.mark.parametrize(
    ("name", "wrong"),
    [
        ("9.28.limit", np.nan),
        ("9.15.g0", [1, 25, 0]),
        ("P9.1.z2", [0, 0]),
        ("9.14.gradient", "[2x1; 25x2]"),
        ("P9.6.taylor", "2x1^2 - 3x1x2 + x1 - x2^2 + 4x2"),
        ("fig9.8.limit", "local minimum"),
        ("P9.5.singular", False),
    ],
)
def test_other_wrong_values_fail(name, wrong):
    with pytest.raises(Mismatch):
        compare({name: wrong})


def test_a_run_that_is_cut_short_does_not_count_as_converging():
    run = nnd.minimize(
        nnd.Function("x1^2 + 25x2^2"), [1, 1], "steepest_descent", rate=0.039, steps=3
    )
    with pytest.raises(Mismatch, match="step_limit"):
        compare({"fig9.3.below": run})


@pytest.mark.parametrize(
    ("computed", "words"), [({"9.28.limt": 0.04}, "9.28.limit"), ({"9.28.limit": "a"}, "numbers")]
)
def test_an_unknown_name_or_the_wrong_kind_of_value_is_refused(computed, words):
    with pytest.raises(nnd.InputError, match=words):
        compare(computed)


@pytest.mark.parametrize("planted", [False, True])
def test_a_planted_solver_error_turns_nbval_red(planted, tmp_path):
    notebook = nbformat.read(ROOT / "chapters" / "04-newton.ipynb", as_version=4)
    first_comparison = next(i for i, cell in enumerate(notebook.cells) if names_compared(cell))
    notebook.cells = notebook.cells[: first_comparison + 1]
    nbformat.write(notebook, tmp_path / "newton.ipynb")
    startup = tmp_path / "ipython" / "profile_default" / "startup"
    startup.mkdir(parents=True)
    (startup / "plant.py").write_text(PLANTED_ERROR if planted else "", encoding="utf-8")

    options = ["--nbval", "--nbval-current-env", f"--nbval-sanitize-with={ROOT}/tests/nbval.cfg"]
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "-pno:hypothesispytest", *options, "newton.ipynb"],
        cwd=tmp_path,
        env=os.environ | {"IPYTHONDIR": str(tmp_path / "ipython"), "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    assert result.returncode == (pytest.ExitCode.TESTS_FAILED if planted else 0), result.stdout
    assert (
        "first Newton iterate: computed" in result.stdout and "Mismatch" in result.stdout
    ) is planted


def test_source_is_shown_without_its_examples():
    shown = repr(nnd.book.source(nnd.solvers.armijo))
    assert ">>>" not in shown
    assert "until F falls enough" in shown
    assert shown.endswith("return rate")
    assert '"""' not in map(str.strip, shown.splitlines())


@pytest.mark.parametrize("functions", [(), ("newton",), (len,)])
def test_what_has_no_source_is_refused(functions):
    with pytest.raises(nnd.InputError, match="Give a function"):
        nnd.book.source(*functions)
