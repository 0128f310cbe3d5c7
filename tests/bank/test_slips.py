"""Slips of typing that a newcomer makes."""

import subprocess
import sys

import pytest

import nnd_widgets as nnd
from nnd_widgets.bank import Sheet
from nnd_widgets.slips import advice


def test_a_vector_may_lack_its_brackets():
    assert Sheet(["E9.3"]).check("E9.3.i.point", 4 / 9, -1 / 9).correct


@pytest.mark.parametrize(
    ("id", "typed"),
    [
        ("E9.3.i.alpha", (0, 556)),
        ("E9.3.i.point", ([0, 444, -0, 111],)),
        ("E9.3.i.point", ("[0,444; -0,111]",)),
    ],
)
def test_a_decimal_comma_is_named(id, typed):
    feedback = Sheet(["E9.3"]).check(id, *typed)
    assert feedback.status == "unreadable"
    assert "decimal mark" in feedback.message


def test_a_vector_with_decimal_points_is_not_blamed_on_commas():
    assert "decimal" not in Sheet(["E9.3"]).check("E9.3.i.alpha", [0.4, 0.1]).message


def test_an_id_on_the_wrong_sheet_says_where_it_belongs():
    with pytest.raises(nnd.InputError, match="practice problem"):
        nnd.check("P.i.alpha", 1)
    with pytest.raises(nnd.InputError, match=r"Did you mean 'P\.i\.alpha'"):
        nnd.practice("E9.3", seed=1).check("E9.3.i.alpha", 1)
    with pytest.raises(nnd.InputError, match="id comes first"):
        nnd.check("5/9")


def test_an_empty_summary_says_how_to_get_answers_back():
    sheet = Sheet(["E9.3"])
    assert "Run All Cells" in sheet.summary()._repr_html_()
    sheet.check("E9.3.ii.dot", 0)
    assert "Run All Cells" not in sheet.summary()._repr_html_()


@pytest.mark.parametrize(
    ("source", "error"),
    [
        ('nnd.check("E9.3.i.along", "x^2")  # x^2', None),
        ("mask = a ^ b", None),
        ("2x", SyntaxError()),
        ('def f(x)\n    return x\nnnd.check("C11.7.write", f)', SyntaxError()),
    ],
)
def test_other_cells_get_no_advice(source, error):
    assert advice(source, error) == ""


def test_advice_follows_the_cell_in_ipython():
    program = """
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

shell = InteractiveShell.instance()
shell.run_cell("import nnd_widgets as nnd; check = nnd.check")
for answer in ["2alpha", "alpha", "3^2", "'3^2'"]:
    with capture_output() as captured:
        shell.run_cell(f"nnd.check('E9.3.i.along', {answer});")
    print("tip:", *[output.data["text/markdown"] for output in captured.outputs])
"""
    command = [sys.executable, "-c", program]
    output = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    syntax, name, caret, fine = output.splitlines()
    assert "could not read" in syntax
    assert "put it in quotes" in name
    assert "`^` as a power" in caret
    assert fine == "tip:"
