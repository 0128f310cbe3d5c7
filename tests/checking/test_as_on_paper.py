"""Answers typed as a student would write them. The right values come from the book's problems."""

import re

import numpy as np
import pytest

import nnd_widgets as nnd
from nnd_widgets import bank
from nnd_widgets.checking import Choice, Part, Quantity, mark, record


def check(id, answer):
    return bank.Sheet([id]).check(id, answer)


def cases(table):
    return pytest.mark.parametrize(
        ("id", "answer"), [(id, answer) for id, answers in table.items() for answer in answers]
    )


RIGHT = {
    "E9.2.iv": [
        "alpha < 0.25",
        "α ≤ 1/4",
        "0 < α < 1/4",
        "0.25 > alpha",
        "1/4 > α > 0",
        r"$\alpha \leq \frac{1}{4}$",
        "α ∈ (0, 0.25)",
        "below 0,25",
        "< 0.25",
        "α = 2/8 = 0.25",
        "α < 2/λmax = 2/8 = 0.25",
        "alpha_max = 2/lambda_max = 1/4.",
        "The answer is 0.25",
    ],
    "C9.1.least": ["λ > 2", "lambda >= 2", "more than 2"],
    "E9.3.i.alpha": ["α = 10/18 = 5/9 ≈ 0.556", "5/9 ≈ 0.6", "about 0.556", "α* = 5/9"],
    "E9.3.i.along": ["F(α) = 3 - 10α + 9α^2 = 9α² − 10α + 3"],
    "B7.2.limit": ["eta < 2/lambda2", "0 < η < 2/λ2"],
    "C2.3.determinant": ["det = 4*4 - m^2 = 16 - m^2 = 0"],
    "E9.6.i.eigenvalues": ["λ1 = -1, λ2 = 4", "λ₂ = 4; λ₁ = −1", "λmax = 4, λmin = -1", "-1 4"],
    "E9.2.i.eigenvalues": ["4 and 8", "4,8", "λ = 4 or λ = 8", "λ = 4, 8", "{4, 8}", "λ = 4 and 8"],
    "E9.3.i.point": [
        "x2 = -1/9, x1 = 4/9",
        "x1 = 1 - 5/9 = 4/9 and x2 = 1 - 10/9 = -1/9",
        "x1 = 0,444; x2 = -0,111",
        "x_1 = 4/9\nx_2 = -1/9",
        "x1=4/9 x2=-1/9",
        "y = -1/9, x = 4/9",
        "(x2, x1) = (-1/9, 4/9)",
        "x* = [1; 1] + (5/9)[-1; -2] = [4/9; -1/9]",
        {"x2": -1 / 9, "x1": 4 / 9},
    ],
    "E9.4.ii.x1": ["x1 = x2 = -1"],
    "C2.1.gradient": ["∂F/∂x2 = 6, ∂F/∂x1 = 7"],
    "C12.3.twin": ["w1 = -2, w2 = -3, b1 = 1, b2 = 7"],
    "E9.7.ii.hessian": ["H22 = 4, H11 = 0, H12 = H21 = 0"],
    "C13.2.R": ["I + 4[1 1; 1 1]"],
    "E9.7.ii.gradient": [0, "0", "g = 0"],
    "C7.2.cuts": ["17 cuts", "n = 17"],
    "C12.3.copies": [384, "2^4 * 24 = 384", 384.0],
    "C2.2.factor": ["8 times", "about 8"],
    "E9.6.iii": ["saddle point", "a saddle", "It is a saddle-point.", "saddle, because λ1 < 0"],
    "E9.8.iv.fate": ["diverges", "It diverges.", "goes to infinity", "blows up"],
    "E9.2.ii.path": ["a straight line"],
    "E9.5.i.definiteness": ["It's an indefinite matrix"],
    "E9.12.statement": [False, "No, the claim fails for these vectors"],
    "C14.7.fit": ["Levenberg-Marquardt", "Levenberg–Marquardt"],
    "C1.4.fate": ["vanishes", "it goes to zero"],
    "C10.2.example": ["p = [1, 0], q = [0.5, 1]"],
}
NOT_RIGHT = {
    "E9.2.iv": ["alpha > 0.25", "0.25 < α", "α ≠ 0.25", "above 0.25", "not 0.25", "0.1 < α < 0.25"],
    "E9.3.i.alpha": ["α < 5/9", "α > 5/9", "1/2 = 5/9", "5/9 = 1/2", "5/9 or 1/2", "5/9 = 0"],
    "C9.1.least": ["λ < 2"],
    "E9.3.i.along": ["3 - 10α = 9α² − 10α + 3"],
    "E9.3.i.point": ["x1 = -1/9, x2 = 4/9", "x2 = 4/9, x1 = -1/9", "x1 = 4/9, x3 = -1/9", 0],
    "E9.4.ii.x1": [-1, "x1 = -1"],
    "E9.6.iii": ["not a saddle", "saddle or minimum", "point", "stationary", "a minimum"],
    "E9.7.ii.type": ["minimum"],
    "E9.8.iv.fate": ["converges", "it does not diverge"],
    "C12.3.copies": [385, 383, 384.2],
    "C14.1.fixed": [1201],
}


@cases(RIGHT)
def test_a_right_answer_is_right(id, answer):
    feedback = check(id, answer)
    assert feedback.correct, feedback


@cases(NOT_RIGHT)
def test_a_wrong_or_hedged_answer_earns_nothing(id, answer):
    assert check(id, answer).score == 0


def test_every_count_in_the_bank_is_exact():
    asks_for_a_count = r"(?i)how many (?!times|giga)|most steps|which step|what did it cost"
    for id in bank.exercise_ids():
        for part in bank.exercise(id).parts:
            if isinstance(part.kind, Quantity) and re.search(asks_for_a_count, part.statement):
                assert check(part.id, float(part.answer) * 1.002).status == "wrong", part.id


@pytest.mark.parametrize(
    ("answer", "fault"), [("1/4 + y", "y"), ("α = 2/8 = 1/4 + y", "y"), ("α < 1/2pi", "1/2pi")]
)
def test_the_place_of_a_typing_mistake_is_given(answer, fault):
    assert answer[slice(*check("E9.2.iv", answer).place)] == fault


@pytest.mark.parametrize(
    ("answer", "option"), [("(b)", "b"), ("Option A", "a"), ("a saddle", "b"), ("it is", None)]
)
def test_a_lettered_option_may_be_given_in_its_words(answer, option):
    part = Part("i", "", Choice(["a", "b"], ["It is a minimum.", "It is a saddle point."]), "a")
    assert mark(part, {"i": record(part, answer)}).read_as == (option or "")


def through_minimize(f, x, steps):
    return nnd.minimize(f, x, "newton", steps=steps, tol=0).path


def through_the_generator(f, x, steps):
    method = nnd.methods["newton"](f, x)
    return [x] + [next(method).x for _ in range(steps)]


@pytest.mark.parametrize("answer", [nnd.methods["newton"], through_minimize, through_the_generator])
def test_the_kits_own_solver_is_not_an_answer(answer):
    feedback = check("E9.10.newton.code", answer)
    assert (feedback.status, feedback.mistake) == ("wrong", "kit-solver")


def test_nor_is_the_kits_own_update():
    def update(H, p, q):
        return nnd.solvers.quasi_newton.dfp_update(H, p, q) if p @ q > 0 else H

    assert check("C10.5.bugs", update).mistake == "kit-solver"


def one_at_a_time(f, x, steps, rate):
    points = [np.array(x)]
    while len(points) <= steps:
        points.append(points[-1].copy())
        for j, _ in enumerate(x):
            points[-1][j] -= rate * f.gradient(points[-1])[j]
    return points


def test_rewritten_code_that_keeps_the_bug_is_wrong():
    feedback = check("C3.1.mend", one_at_a_time)
    assert feedback.status == "wrong" and "the first iterate that differs is x1" in feedback.message


def test_the_starter_is_unanswered_whatever_its_comments_and_runs_in_the_explorer():
    sheet, names = bank.Sheet(["C3.1"]), {}
    source, name = sheet.part("C3.1.mend").kind.blank_source()
    exec(source.replace("    path = [x]", "    # hmm\n\n    path = [x]"), names)
    assert sheet.check("C3.1.mend", names[name]).status == "unanswered"
    # From (2, -1), x1 moves to 1.3 before the slope for x2, 1.3 - 6, is taken.
    assert np.allclose(sheet.panel("C3.1.mend").run.path[1], [1.3, -0.53])
