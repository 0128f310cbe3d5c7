"""The notebooks in exercises/, blank and solved."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from nnd_widgets import bank
from nnd_widgets.bank.notebooks import course_notebook, course_notebooks

STORED = Path(__file__).parents[2] / "exercises"


def content(notebook):
    """What the cells say, however their code is laid out."""
    return [
        ast.dump(ast.parse(cell.source)) if cell.cell_type == "code" else cell.source
        for cell in notebook.cells
    ]


@pytest.mark.parametrize("name", course_notebooks())
def test_the_stored_notebook_is_current_and_blank(name):
    stored = nbformat.read(STORED / f"{name}.ipynb", as_version=4)
    assert content(stored) == content(course_notebook(name)), "Run tools/build_exercises.py."
    for cell in stored.cells:
        if "nnd" in cell.metadata:
            (output,) = cell.outputs
            assert "Unanswered" in output.data["text/plain"]


@pytest.mark.parametrize("name", course_notebooks())
def test_the_practice_that_a_notebook_offers_varies(name):
    (id,) = re.findall(r'practice\("([A-Z][\w.]+)"', course_notebook(name).cells[-1].source)
    first, *others = (bank.practice(id, seed)._repr_markdown_() for seed in range(3))
    assert set(others) - {first}


def test_every_stored_notebook_comes_from_the_bank():
    assert sorted(path.stem for path in STORED.glob("*.ipynb")) == list(course_notebooks())


def test_solved_notebooks_earn_full_marks_under_nbval(tmp_path):
    """They are joined into one, since starting a kernel costs more than running one of them."""
    joined = nbformat.v4.new_notebook()
    for name in course_notebooks():
        solved = course_notebook(name, solved=True)
        code = [cell.source for cell in solved.cells if cell.cell_type == "code"]
        full_marks = f"summary = {code[-1]}\nassert summary.score == summary.possible > 0, summary"
        joined.cells += map(nbformat.v4.new_code_cell, ["%reset -f", *code, full_marks])
    path = tmp_path / "solved.ipynb"
    nbformat.write(joined, path)
    command = [sys.executable, "-m", "pytest", "-q", "--nbval-lax", "--nbval-current-env", path]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert f"{len(joined.cells)} passed" in result.stdout, result.stdout
