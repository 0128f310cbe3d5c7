"""Cards, as far as no browser is needed. tests/browser has the rest."""

import subprocess
import sys

import nbformat
import pytest
from nbclient import NotebookClient

from nnd_widgets.bank.cards.slots import answer_slot
from nnd_widgets.bank.notebooks import course_notebook
from nnd_widgets.grading import Homework


@pytest.mark.parametrize(
    ("source", "value", "written"),
    [
        ('nnd.check("Q", ...)', ..., 'nnd.check("Q", X)'),
        ("hw.check('Q', -0.5)  # mine", -0.5, "hw.check('Q', X)  # mine"),
        ('α = "≤"; check("Q", "½")\r\nα', "½", 'α = "≤"; check("Q", X)\r\nα'),
        ('nnd.check("Q")', ..., 'nnd.check("Q", X)'),
        ('nnd.check("Q", 1, 2)', [1, 2], 'nnd.check("Q", X)'),
        ('nnd.check("Q", answer=[1])', [1], 'nnd.check("Q", answer=X)'),
        ('nnd.check(\n  "Q",\n  "a"\n  "b",\n)', "ab", 'nnd.check(\n  "Q",\n  X,\n)'),
        ('hw.check("R", 1)\nhw.check("Q", 2)', 2, 'hw.check("R", 1)\nhw.check("Q", X)'),
        ('answer = """\na"""\ncheck("Q", answer)', "\na", 'answer = X\ncheck("Q", answer)'),
    ],
)
def test_a_literal_answer_can_be_written_over(source, value, written):
    slot = answer_slot(source, "Q", "answer")
    assert (slot.value, f"{slot.before}X{slot.after}") == (value, written)


@pytest.mark.parametrize(
    "source",
    [
        'nnd.check("Q", 2 / 8)',
        'rate = 0.25\nnnd.check("Q", rate)',
        'nnd.check("Q", f"{rate}")',
        'nnd.check("Q", *rates)',
        'nnd.check("Q", {[1]})',
        "nnd.check(id, 1)",
        'nnd.check("Q", 1)\nnnd.check("Q", 2)',
        'answer = "a"\nanswer += "b"\nnnd.check("Q", answer)',
        'nnd.check("Q", answer)',
        '# nnd.check("Q", 1)\nfeedback',
        '%%time\nnnd.check("Q", 1)',
    ],
)
def test_any_other_is_left_alone(source):
    assert answer_slot(source, "Q", "answer") is None


def test_a_script_loads_no_widget():
    code = (
        "import sys, nnd_widgets as nnd; nnd.bank.start('E9.2'); nnd.check('E9.2.iv', 1);"
        "nnd.summary('E9.2'); print({'IPython', 'ipywidgets'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], encoding="utf-8") == "set()\n"


def test_a_kernel_with_no_page_shows_the_question_and_the_verdict_and_loads_no_widget():
    settings = {"title": "Quiz", "exercises": ["E9.2.iv"], "variants": True}
    cells = [
        "from nnd_widgets.grading import Homework\n"
        f"hw = Homework({settings}, 'ana', ask=True)\nhw.start()",
        'hw.check("E9.2.iv", -1)',
        'import sys; "ipywidgets" in sys.modules',
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    first, (question, verdict), (loaded,) = (
        cell.outputs for cell in NotebookClient(notebook).execute().cells
    )
    assert first == [] and loaded.data["text/plain"] == "False"
    assert Homework(settings, "ana").exercises[0].introduction in question.data["text/markdown"]
    assert verdict.output_type == "execute_result"
    assert verdict.data["text/plain"].startswith("E9.2.iv: Wrong.")


def test_only_the_code_that_she_writes_is_in_view():
    cells = [c for c in course_notebook("06f-find-the-bug").cells if c.cell_type == "code"]
    in_view = [cell for cell in cells if "jupyter" not in cell.metadata]
    assert in_view == [cell for cell in cells if "def " in cell.source] != []


def test_a_homework_that_withholds_verdicts_forecasts_no_score():
    settings = {"title": "Quiz", "exercises": ["E9.2.iii", "E9.2.iv"], "points": {"E9.2.iv": 3}}
    forecasts = []
    for feedback in ("full", "withheld"):
        hw = Homework(settings | {"feedback": feedback})
        hw.check("E9.2.iv", "1/4"), hw.check("E9.2.iii.x1", "[1, ")
        forecasts.append(hw.forecast(hw.summary()))
    common = [
        "Answers to 2 of 3 parts.",
        "No answer to E9.2.iii.x2.",
        "An answer that it cannot read, to E9.2.iii.x1.",
    ]
    assert forecasts == [[*common, "3 of 5 points."], common]
