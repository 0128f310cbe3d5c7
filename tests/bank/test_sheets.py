"""Sheets: what they hold, what they remember, and what they show."""

import json
import subprocess
import sys

import numpy as np
import pytest

import nnd_widgets as nnd
from nnd_widgets import bank
from nnd_widgets.checking import Part, Prose
from nnd_widgets.scenes import Contours


def test_the_last_answer_counts_and_sheets_are_separate():
    one, other = bank.Sheet(["E9.2"]), bank.Sheet(["E9.2"])
    one.check("E9.2.iv", 0.25)
    one.check("E9.2.v", 0.5)
    one.check("E9.2.iv", ...)
    assert (one.summary().score, other.summary().score) == (1, 0)


def test_a_step_that_follows_from_her_own_slip_earns_half():
    sheet = bank.Sheet(["E9.4"])
    x = [1 - 9 * 0.2, 1 - 3 * 0.2]
    gradient = [9 * x[0] - 2 * x[1] + 2, -2 * x[0] + 6 * x[1] - 1]
    assert sheet.check("E9.4.iii.x1", x).status == "wrong"
    sheet.check("E9.4.iii.alpha0", 0.2)
    feedback = sheet.check("E9.4.iii.x1", x)
    assert (feedback.status, feedback.score) == ("partial", 0.5)
    assert "E9.4.iii.alpha0" in feedback.message
    sheet.check("E9.4.iii.x1", ...)
    assert sheet.check("E9.4.iii.g1", gradient).status == "partial"
    assert sheet.check("E9.4.iii.g1", [-1, 3]).correct
    assert sheet.check("E9.4.iii.g1", [5, 5]).status == "wrong"


def test_follow_through_crosses_between_numbers_and_formulas():
    sheet = bank.Sheet(["E9.3", "E9.9"])
    sheet.check("E9.3.i.along", "5alpha^2 - 6alpha + 2")
    assert sheet.check("E9.3.i.alpha", 0.6).status == "partial"
    sheet.check("E9.3.i.along", "exp(exp(exp(exp(exp(alpha)))))")
    assert sheet.check("E9.3.i.alpha", 0.6).status == "wrong"
    sheet.check("E9.9.i.gradient", [10, 10])
    taylor = "29 + 10(x1-2) + 10(x2-2) + 7(x1-2)^2 + 2(x1-2)(x2-2) + (x2-2)^2"
    assert sheet.check("E9.9.i.taylor", taylor).status == "partial"


def test_nothing_follows_from_zeros_or_a_singular_matrix():
    sheet = bank.Sheet(["E9.2", "E9.5"])
    sheet.check("E9.2.ii.direction", [0, 0])
    assert sheet.check("E9.2.iii.x1", [0, 0]).status == "wrong"
    sheet.check("E9.5.ii.hessian", [[1, 1], [1, 1]])
    assert sheet.check("E9.5.ii.x1", [5, 5]).status == "wrong"


def test_a_batch_gives_the_same_marks_whatever_the_order():
    answers = {"E9.2.iii.x1": [0.2, 0.2], "E9.2.iii.x2": "[0.22; 0.22]", "E9.2.iv": "oops"}
    forwards, backwards = bank.Sheet(["E9.2"]), bank.Sheet(["E9.2"], withhold=True)
    seen = {id: forwards.check(id, answer) for id, answer in answers.items()}
    for id in reversed(answers):
        backwards.check(id, answers[id])
    marks = bank.Sheet(["E9.2"]).marks(json.loads(json.dumps(backwards.records)))
    assert {id: marks[id] for id in answers} == seen
    assert [seen[id].status for id in answers] == ["wrong", "partial", "unreadable"]


def test_a_withholding_sheet_says_the_same_of_right_and_wrong():
    sheet = bank.Sheet(["E9.2"], withhold=True)
    right, wrong = sheet.check("E9.2.iv", "1/4"), sheet.check("E9.2.iv", "1/8")
    assert (right.status, right.message, right.score) == ("withheld", wrong.message, 0)
    assert (right.read_as, wrong.read_as, wrong.mistake) == ("0.25", "0.125", None)
    assert sheet.check("E9.2.i.sketch", [[0, 0], [1, 1], [1, -1]]).picture is None
    assert sheet.hint("E9.2.iv") == sheet.solution("E9.2")
    assert "2 recorded" in repr(sheet.summary())


def test_hints_come_one_at_a_time():
    sheet = bank.Sheet(["E9.2.iv"])
    first, second = sheet.part("E9.2.iv").hints
    shown = [sheet.hint("E9.2.iv") for _ in range(3)]
    assert first in shown[0] and second not in shown[0] and second in shown[1]
    assert 'sheet.solution("E9.2.iv")' in shown[2]


def test_a_solution_ends_with_an_answer_that_can_be_typed():
    assert nnd.solution("C14.4.median").endswith("Answer: `12`")  # of 10, 11, 12, 14 and 95
    assert nnd.solution("C15.5.rate").endswith('Answer: `"b/c"`')


@pytest.mark.parametrize(
    ("items", "cause"),
    [
        ("E9.2", "a list"),
        ([9.2], "in quotes"),
        (["E9.3.i", bank.exercise("E9.3")], "Two exercises"),
        ([bank.exercise("E9.3"), "E9.3.i"], "Two exercises"),
    ],
)
def test_what_cannot_make_a_sheet_is_refused(items, cause):
    with pytest.raises(nnd.InputError, match=cause):
        bank.Sheet(items)


def test_a_sheet_holds_only_what_it_names():
    sheet = bank.Sheet(["E9.2.iv", "E9.10.global", "E9.2.iii"])
    ids = [part.id for part in sheet.parts]
    assert ids == ["E9.2.iii.x1", "E9.2.iii.x2", "E9.2.iv", "E9.10.global"]
    with pytest.raises(nnd.InputError, match="no part"):
        sheet.check("E9.2.v", 1)


@pytest.mark.parametrize(
    ("id", "advice"),
    [
        ("e9.2.iv", "'E9.2'"),
        ("E9.2.i.center", "E9.2.i.centre"),
        ("E9.2.iii", "x1"),
        (0.25, "first"),
    ],
)
def test_a_wrong_id_is_refused_with_advice(id, advice):
    with pytest.raises(nnd.InputError, match=advice):
        nnd.check(id, 1)


def test_prose_is_left_for_the_instructor():
    proof = bank.Exercise("A proof", "", [Part("proof", "Prove it.", Prose(), "So.")]).named("Q1")
    feedback = bank.Sheet([proof]).check("Q1.proof", "Since <b>$x$</b> is positive...")
    assert (feedback.status, feedback.read_as) == ("undecided", "Since <b>$x$</b> is positive...")


def test_a_problem_of_ones_own_gets_the_same_diagnosis():
    own = bank.problem("fixed_rate", "Q1", function="w^2 + 5b^2", start=["1/2", 1], rate=0.05)
    sheet = bank.Sheet([own])
    assert sheet.check("Q1.iv", 0.2).correct
    assert sheet.check("Q1.iv", 1).mistake == "two-over-lambda-min"
    sheet = bank.practice("newton_step", function="exp(x1) + x1x2 + x2^2", start=[0, 1])
    step = np.linalg.solve([[1, 1], [1, 2]], [2, 2])
    assert sheet.check("P.x1", [0, 1] - step).correct


def test_an_entry_that_is_zero_but_for_rounding_is_zero():
    # Two steps scale the start by 1 - (gᵀg)²/(gᵀAg xᵀAx) = 1 - 400/(59.3 × 8) = 0.157.
    sheet = nnd.practice("line_descent", function="sqrt(2)x1^2 + x1x2 + x2^2", start=[0, 2])
    assert sheet.check("P.x2", [0, 0.314]).correct


def test_a_round_model_says_which_axes_to_sketch():
    sheet = nnd.practice("quadratic_model", function="x1^4 + x2^4", start=[3, 3])
    assert r"take $\left(1, 0\right)$ for the smaller" in sheet.part("P.ii.sketch").statement
    assert sheet.check("P.ii.sketch", [[2, 2], [3, 2], [2, 3]]).correct


@pytest.mark.parametrize(
    ("type", "numbers", "cause"),
    [
        ("fixed_rate", {"function": "x1^2 - x2^2", "start": [1, 1], "rate": 0.1}, "strong minimum"),
        ("fixed_rate", {"function": "x1^4 + x2^2", "start": [1, 1], "rate": 0.1}, "quadratic"),
        ("fixed_rate", {"function": "x1^2 + x2^2", "start": [1, 1], "rate": -1}, "'rate'"),
        ("fixed_rate", {"function": "x1^2 + x2^2", "start": [1, 1]}, "needs 'rate'"),
        ("line_descent", {"function": "x1^2 + x2^2", "start": [0, 0]}, "stationary"),
        ("line_descent", {"function": "x1^2 + x2^2", "start": [1]}, "'start' must have 2"),
        ("line_descent", {"function": "x1^2 + x2^2", "strat": [1, 1]}, "mean 'start'"),
        ("line_descent", {"function": "x1^2 + (x2", "start": [1, 1]}, "'function'"),
        ("newton_step", {"function": "(x1 - x2)^2", "start": [1, 0]}, "cannot leave"),
        ("newton_step", {"function": "log(x1) + x2^2", "start": [-1, 0]}, "'start'"),
        ("newton", {}, "newton_step"),
    ],
)
def test_unsuitable_numbers_are_refused_by_name(type, numbers, cause):
    with pytest.raises(nnd.InputError, match=cause):
        bank.problem(type, "Q1", **numbers)


def test_one_answer_loads_one_exercise_and_no_graphics():
    code = (
        "import sys, nnd_widgets as nnd; nnd.check('E9.2.iv', 1);"
        "print([name for name in sys.modules if 'entries.' in name or name == 'matplotlib'])"
    )
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert result.stdout.strip() == "['nnd_widgets.bank.entries.e9_2']"


def test_the_axes_travel_with_their_crossing_and_the_contours_wait():
    sheet = bank.Sheet(["E9.2"])
    assert not has_contours(sheet.panel("E9.2.ii.sketch"))
    panel = sheet.panel("E9.2.i.sketch")
    panel.dragged("points.0", (0.25, 0.25))
    assert (
        panel.code() == 'sheet.check("E9.2.i.sketch", [[0.25, 0.25], [0.05, 0.25], [0.25, 0.09]])'
    )
    assert not has_contours(panel)
    assert "<img" in eval(panel.code())._repr_html_()
    assert has_contours(sheet.panel("E9.2.ii.sketch"))


def has_contours(panel):
    return any(isinstance(mark, Contours) for mark in panel.picture().views[0].marks)


def test_the_import_paths_of_release_0_2_0_still_work():
    from nnd_widgets.bank.problems import along_line
    from nnd_widgets.bank.questions.choices import yes_or_no

    part = yes_or_no("q", "Is it?", 2 > 1, if_wrong=("no", "Look."), hints=[], solution="")
    assert part.answer == "yes"
    assert along_line.build("x1^2 + x2^2", [1, 1], [0, 1]).ids[1] == "i.alpha"


def test_a_sheet_without_solutions_still_gives_verdicts_and_hints():
    sheet = bank.Sheet(["E9.3"], solutions=False)
    assert sheet.check("E9.3.i.alpha", "5/9").correct
    assert sheet.solution("E9.3") == "This sheet gives hints, but no solutions."
    *_, last = (sheet.hint("E9.3.i.alpha") for _ in range(5))
    assert last.startswith("**Hint 1 of") and last.endswith("No hints are left.")
