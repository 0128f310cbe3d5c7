"""Chains of answers, worked on paper with few digits."""

import pytest

from nnd_widgets import bank
from nnd_widgets.checking import Follows, Part, Quantity, mark, record


def last_feedback(group, answers):
    sheet = bank.Sheet([group])
    return [sheet.check(f"{group}.{name}", answer) for name, answer in answers.items()][-1]


@pytest.mark.parametrize(
    "answers",
    [
        {"i.alpha": 0.5556, "ii.gradient": [0.8888, -0.4448], "ii.dot": 0.0008},
        {"ii.gradient": [0.889, -0.444], "ii.dot": -0.001},
        {"ii.dot": 0.008},  # from α = 0.556
    ],
)
def test_what_careful_rounding_leaves_of_a_zero_is_right(answers):
    assert last_feedback("E9.3", answers).correct


@pytest.mark.parametrize(
    ("answers", "mistake"),
    [
        ({"ii.dot": 0.003}, None),
        ({"ii.gradient": [0.889, -0.444], "ii.dot": 0.003}, None),
        ({"ii.dot": 0.08}, "rounding"),  # from α = 0.56
        ({"ii.dot": -0.1}, "rounding"),  # from α = 0.55
    ],
)
def test_other_small_figures_are_not_zero(answers, mistake):
    feedback = last_feedback("E9.3", answers)
    assert (feedback.status, feedback.mistake) == ("wrong", mistake)


def test_two_places_throughout_are_recognised():
    # α0 = 0.13 and α1 = 0.14 lead to (-0.065, 0.19), where the truth is (-1/15, 1/5).
    assert last_feedback("E9.4.iii", {"x2": [-0.065, 0.19]}).mistake == "rounding"
    assert last_feedback("E9.4.iii", {"x2": [-0.06, 0.19]}).mistake == "rounding"


def test_a_rate_that_is_not_asked_for_may_be_rounded():
    # (1, 1) - α (9, 3), where α = 2/15 is taken as 0.133 and as 0.13.
    assert last_feedback("E9.11.iii", {"x1": [-0.197, 0.601]}).correct
    assert last_feedback("E9.11.iii", {"x1": [-0.17, 0.61]}).mistake == "rounding"


def test_a_close_answer_is_right_though_an_earlier_one_was_not():
    answers = {"x1": [-0.197, 0.601], "beta.hs": 0.108, "p1": [0.003, -3.32]}
    assert last_feedback("E9.11.iii", answers).correct


def test_an_answer_that_was_marked_right_is_not_called_wrong_later():
    unasked = Part("rate", "", Quantity(), 2 / 15)
    step = Follows([unasked], lambda rate: [1 - 9 * rate, 1 - 3 * rate])
    point = Part("x", "", Quantity(), [-0.2, 0.6], follows=step)
    total = Part("sum", "", Quantity(), 0.2, follows=Follows([point], lambda x: 2 * x[0] + x[1]))
    records = {"x": record(point, [-0.197, 0.601]), "sum": record(total, 0.207)}
    assert mark(point, records).correct
    feedback = mark(total, records)
    assert feedback.status == "partial"
    assert feedback.message.endswith("the rounding in your answer to x: keep more digits.")
