from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from nnd_widgets.checking import (
    Choice,
    Condition,
    Example,
    Feedback,
    Formula,
    Mistake,
    Part,
    Points,
    Quantity,
    mark,
    record,
)


def check(kind, right, answer, mistakes=()):
    part = Part("i", "", kind, right, mistakes)
    return mark(part, {"i": record(part, answer)})


@given(st.floats(1, 10), st.integers(-12, 12), st.sampled_from([-1, 1]))
def test_three_digits_pass_and_two_per_cent_fails_at_any_size(mantissa, exponent, sign):
    right = sign * mantissa * 10.0**exponent
    assert check(Quantity(), right, f"{right:.2e}").correct
    assert check(Quantity(), [1000, right], [1000, f"{right:.2e}"]).correct
    for factor in (0.98, 1.02):
        assert check(Quantity(), right, right * factor).status == "wrong"
        assert check(Quantity(), [1000, right], [1000, right * factor]).status == "wrong"


@pytest.mark.parametrize(
    ("right", "answer", "correct"),
    [
        (0, 0.1 + 0.2 - 0.3, True),
        (0, 1e-5, False),
        ([0, 4], [-1e-15, 4], True),
        ([0, 4000], [0.001, 4000], False),
        ([0, 1e-6], [1e-6, 1e-6], False),
    ],
)
def test_zero(right, answer, correct):
    assert check(Quantity(), right, answer).correct == correct


@pytest.mark.parametrize(
    "answer",
    [
        "[3/7; -1/4]",
        "(0,429; -0,25)",
        (Fraction(3, 7), Decimal("-0.25")),
        ["3/7", -0.25],
        np.array([[3 / 7], [-0.25]], dtype=np.float32),
        np.array([[3 / 7, -0.25]]),
        np.array([3 / 7, -0.25], dtype=complex),
        sympy.Matrix([sympy.Rational(3, 7), sympy.Float(-0.25)]),
    ],
)
def test_a_vector_in_any_form(answer):
    assert check(Quantity(), [3 / 7, -0.25], answer).correct


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (1, "a vector of 2 numbers"),
        ([1, 2, 3], "a vector of 3 numbers"),
        ("first 1, then 2", "Give a vector of 2 numbers, in square brackets"),
        ([1, 2j], "cannot be read"),
        ({1, 2}, "square brackets"),
        ([1, ...], "Fill in"),
        (print, "cannot be read"),
        (np.zeros(10**6), "more entries"),
    ],
)
def test_an_unreadable_answer_says_why(answer, words):
    feedback = check(Quantity(), [1, 2], answer)
    assert feedback.status == "unreadable" and words in feedback.message


def test_a_list_that_holds_itself_is_refused():
    loop = []
    loop.append(loop)
    assert check(Quantity(), [1, 2], loop).status == "unreadable"


def test_too_few_digits_are_told_from_a_slip():
    assert "keep more digits" in check(Quantity(), 1 / 6, 0.17).message
    assert check(Quantity(), 1 / 6, 0.1701).mistake == "near-miss"
    assert "second entry" in check(Quantity(), [1, 2, 3], [1, 7, 3]).message


def test_a_known_mistake_is_wrong_even_within_one_per_cent():
    stale = [Mistake("stale-gradient", 0.9, "Stale.")]
    assert check(Quantity(), 0.906, 0.9, stale).mistake == "stale-gradient"
    assert check(Quantity(), 0.906, 0.903, stale).correct


@pytest.mark.parametrize(
    "answer",
    [
        "{(5, 6), (1, 2), (3, 4)}",
        "(5, 6) and (1, 2) and (3, 4)",
        "(5, 6), (1, 2), and (3, 4)",
        "(5, 6)\n(1, 2)\n(3, 4)",
        "[5, 6]; [1, 2]; [3, 4]",
        "[[5, 6], [1, 2], [3, 4]]",
        "[5 6; 1 2; 3 4]",
        "[5 1 3; 6 2 4]",
        {(1, 2), (3, 4), (5, 6)},
        ["(1, 2)", np.array([5, 6]), ["3", "4"]],
    ],
)
def test_points_in_any_order_and_form(answer):
    assert check(Points(), [[1, 2], [3, 4], [5, 6]], answer).correct


@pytest.mark.parametrize("answer", [[1, 2], [[1, 2], [1, 2]], [[1, 2], [3, 4], [0, 0]], []])
def test_points_must_be_all_and_only(answer):
    assert check(Points(), [[1, 2], [3, 4]], answer).status == "wrong"


def test_a_point_that_is_nearly_right_is_told_from_a_stranger():
    right = [[1, 2], [3, 4]]
    assert check(Points(), right, [[1.02, 2], [3, 4]]).mistake == "near-miss"
    assert check(Points(), [[1 / 6, 2]], [[0.17, 2]]).mistake == "rounding"
    assert "second point does not belong" in check(Points(), right, [[1.02, 2], [5, 4]]).message


def test_yes_or_no_is_not_an_example():
    kind = Example([Condition("not-positive", lambda x: x > 0, "")])
    assert check(kind, {"x": 1}, "Yes").message == "Show one: give the number."
    assert check(kind, {"x": 1}, "no").mistake == "no-example"


def test_options_that_differ_by_a_sign_stay_apart():
    kind = Choice(["-p", "p"])
    statuses = [check(kind, "p", answer).status for answer in ("P", "-p", "−p", "q")]
    assert statuses == ["right", "wrong", "wrong", "unreadable"]


def test_a_formula_need_only_agree_within_its_ranges():
    assert check(Formula(["mu"], {"mu": (0, 1)}), "1 - mu", "abs(mu - 1)").correct
    kind = Formula(["mu", "L"], {"mu": (0, 1), "L": range(1, 12)})
    assert check(kind, "(1 - mu^L)/(1 - mu)", "(1 - mu^L)/abs(1 - mu)").correct
    assert not check(Formula(["mu"]), "1 - mu", "abs(mu - 1)").correct


@pytest.mark.parametrize(
    ("answer", "mistake"),
    [
        ("eta(mu^L - 1)/(1 - mu)", "sign"),
        ("(1 - mu^L)/(1 - mu)", "missing-factor"),
        ("(1 - mu)/(eta(1 - mu^L))", "reciprocal"),
        ("eta(1 - mu^(L+1))/(1 - mu)", None),
    ],
)
def test_mistakes_in_a_formula_with_ranges(answer, mistake):
    kind = Formula(["eta", "mu", "L"], {"mu": (0, 1), "L": range(1, 12)})
    feedback = check(kind, "eta(1 - mu^L)/(1 - mu)", answer)
    assert (feedback.status, feedback.mistake) == ("wrong", mistake)


@pytest.mark.parametrize(
    ("answer", "status", "mistake"),
    [
        ("0.333x", "right", None),
        ("0.33x", "wrong", "rounding"),
        ("[x/3]", "right", None),
        ("[x/3, 1]", "unreadable", None),
    ],
)
def test_a_formula_may_be_rounded_but_may_not_be_a_vector(answer, status, mistake):
    feedback = check(Formula(["x"]), "x/3", answer)
    assert (feedback.status, feedback.mistake) == (status, mistake)


def test_text_stays_text():
    html = Feedback("wrong", "<i>a</i>\n<script>", read_as="<img>", id="<u>")._repr_html_()
    assert not any(tag in html for tag in ("<i>", "<script>", "<img>", "<u>"))
