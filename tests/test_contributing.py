"""Each recipe in CONTRIBUTING.md, followed to the letter on a copy of the project."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

import nnd_widgets as nnd

ROOT = Path(__file__).parent.parent
GUIDE = (ROOT / "CONTRIBUTING.md").read_text(encoding="utf-8")
RECIPE = re.compile(
    r"^Write `(\S+)`(?:, and add the line `(.*?)` to `(\S+)`)?.*?```\w+\n(.*?)```", re.M | re.S
)


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """A copy with the new method, panel and exercise in it, and no other edit."""
    copy = tmp_path_factory.mktemp("project")
    leave_out = shutil.ignore_patterns("course", "images")
    shutil.copytree(Path(nnd.__file__).parent, copy / "nnd_widgets", ignore=leave_out)
    for folder in ("chapters", "docs", "exercises", "tests", "tools"):
        shutil.copytree(ROOT / folder, copy / folder, ignore=leave_out)
    for file in [ROOT / "pyproject.toml", *ROOT.glob("*.md")]:
        shutil.copy(file, copy)
    recipes = RECIPE.findall(GUIDE)
    assert len(recipes) == 3
    for name, line, list_name, code in recipes:
        (copy / name).write_text(code, encoding="utf-8")
        if line:
            listing = copy / "nnd_widgets" / list_name
            text = listing.read_text(encoding="utf-8")
            listing.write_text(text.replace(",\n}", f",\n    {line}\n}}", 1), encoding="utf-8")
    return copy


def python(project, *arguments):
    done = subprocess.run(
        [sys.executable, *arguments],
        cwd=project,
        env=os.environ | {"PYTHONPATH": str(project), "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_what_is_added_passes_the_tests_that_all_its_kind_must(project):
    python(project, "tools/build_exercises.py", "06a")
    names = ["barzilai_borwein", "[slope", "C3.9"]
    folders = ["tests/solvers", "tests/panels", "tests/bank", "tests/test_interface.py"]
    wanted = " or ".join([*names, "06a", "test_interface"])
    said = python(project, "-m", "pytest", "-v", *folders, "-k", wanted)
    for name in names:
        assert re.search(rf"{re.escape(name)}\S* PASSED", said), name


def test_what_is_added_is_recorded_at_the_next_release(project):
    with pytest.raises(AssertionError, match=r"C3\.9.*barzilai_borwein.*slope"):
        python(project, "tools/record_release.py", "--check")
    python(project, "tools/record_release.py")
    record = (project / "tests/released.txt").read_text(encoding="utf-8").splitlines()
    assert {"exercise C3.9: C3.9.limit", "method barzilai_borwein: f x * rate="} <= set(record)
    assert "\nC3.9 " in (project / "tests/released_answers.txt").read_text(encoding="utf-8")


def test_a_refreshed_notebook_is_tidy_and_a_broken_one_is_left_alone(project):
    path = project / "new.ipynb"
    cells = [new_code_cell("import ipywidgets\nipywidgets.IntSlider( )"), new_code_cell("6*7")]
    nbformat.write(new_notebook(cells=cells), path)
    python(project, "tools/refresh.py", path)
    first, notebook = path.read_bytes(), nbformat.read(path, 4)
    assert notebook.cells[1].source == "6 * 7"
    assert notebook.cells[1].outputs[0].data["text/plain"] == "42"
    assert "widgets" not in notebook.metadata
    python(project, "tools/refresh.py", path)
    assert path.read_bytes() == first

    path.write_bytes(broken := first.replace(b"6 * 7", b"6 / 0"))
    with pytest.raises(AssertionError, match="ZeroDivisionError"):
        python(project, "tools/refresh.py", path)
    assert path.read_bytes() == broken
