import math

import numpy as np
import pytest
import sympy

import nnd_widgets as nnd
from nnd_widgets.checking import check_gradient, check_hessian, check_taylor

BOWL = "5x1^2 - 6x1x2 + 5x2^2 + 4x1 + 4x2"
VALLEY = "100(x2 - x1^2)^2 + (1 - x1)^2"
BELL = "exp(x1^2 + x2^2)"
x1, x2 = sympy.symbols("x1 x2")


@pytest.mark.parametrize(
    ("F", "answer"),
    [
        (BOWL, "[10x1 - 6x2 + 4, 10x2 - 6x1 + 4]"),
        (BOWL, "∇F(x) = 2[5x₁ − 3x₂ + 2; 5x₂ − 3x₁ + 2]"),
        (BOWL, "[10 -6; -6 10]*[x1; x2] + [4; 4]"),
        (BOWL, "[10x1 - 6x2 + 4\n 10x2 - 6x1 + 4]"),
        (BOWL, "10x1 - 6x2 + 4; 10x2 - 6x1 + 4"),
        (BOWL, ["10x1 - 6x2 + 4", 10 * x2 - 6 * x1 + 4]),
        (nnd.Function(VALLEY), "[400x1^3 - 400x1x2 + 2x1 - 2, 200x2 - 200x1^2]"),
        ("logsig(n)", "logsig(n)(1 - logsig(n))"),
        ("abs(x) + log(y)", "[x/abs(x), 1/abs(y)]"),
        (sympy.Max(x1, 0) ** 2, "x1 + abs(x1)"),
        ("x^3/9", "0.333x^2"),
        ("2^x", "0.693 * 2^x"),
        (nnd.Function("(w - 2b)^2", ["w", "b"]), "[2w - 4b, 8b - 4w]"),
    ],
)
def test_any_form_of_the_gradient_is_right(F, answer):
    feedback = check_gradient(F, answer)
    assert (feedback.status, feedback.score) == ("right", 1)
    assert feedback.read_as


@pytest.mark.parametrize(
    ("F", "answer", "mistake"),
    [
        (VALLEY, "[200(x2 - x1^2) - 2(1 - x1), 200(x2 - x1^2)]", "chain-rule"),
        (BELL, f"[{BELL}, {BELL}]", "chain-rule"),
        ("sin(2x) + exp(3x)", "cos(2x) + exp(3x)", "chain-rule"),
        ("tanh((3x)^2 + 1)^2", "36x tanh(9x^2 + 1)", "missing-factor"),
        ("x sin(x)", "cos(x)", "product-rule"),
        ("x^2 exp(x)", "2x exp(x)", "product-rule"),
        ("sin(x)/x", "cos(x)/x + sin(x)/x^2", "quotient-rule"),
        ("x^5 + x", "5x^5 + 1", "power-rule"),
        (BOWL, "[5x1 - 6x2 + 4, 10x2 - 6x1 + 4]", "power-rule"),
        (BOWL, "[5x1 - 3x2 + 2, 5x2 - 3x1 + 2]", "factor-of-two"),
        (BOWL, "-[10x1 - 6x2 + 4, 10x2 - 6x1 + 4]", "sign"),
        (BOWL, "[10x1 + 6x2 + 4, 10x2 - 6x1 + 4]", "term-sign"),
        (BOWL, "[10x2 - 6x1 + 4, 10x1 - 6x2 + 4]", "swapped-entries"),
        (BOWL, "[10x1 - 6x2, 10x2 - 6x1]", "missing-term"),
        (BOWL, "[10x1 - 6x2 + 4]", "shape"),
        ("x^3/9", "0.33x^2", "rounding"),
        ("x^3/9", "0.34x^2", "constant-factor"),
        ("5x^2", "10.000000001x", "constant-factor"),
        (BOWL, "[x1x2, 7]", None),
    ],
)
def test_mistakes_in_a_gradient(F, answer, mistake):
    feedback = check_gradient(F, answer)
    assert (feedback.status, feedback.mistake) == ("wrong", mistake)


def test_the_wrong_entry_and_a_point_are_named_but_not_the_answer():
    feedback = check_gradient("x1^2 + 37x2^3", "[2x1, 50x2]")
    assert "Entry 2 (∂F/∂x2) is wrong" in feedback.message
    assert "At x1 = 1, x2 = 2, your entry 2 comes to 100" in feedback.message
    assert "111" not in repr(feedback) and "444" not in repr(feedback)


@pytest.mark.parametrize(
    ("F", "answer", "mistake"),
    [
        (BOWL, "[5 -3; -3 5]", "factor-of-two"),
        (BOWL, "[10 -3; -3 10]", "factor-of-two"),
        (BOWL, "[10 0; 0 10]", "cross-terms"),
        (BOWL, "[10 -6; 1 10]", "not-symmetric"),
        (BOWL, "[10, 10]", "shape"),
        ("x1^2 + 25x2^2", "[50 0; 0 2]", "swapped-entries"),
        (BELL, f"{BELL}*[2, 4x1x2; 4x1x2, 2]", "product-rule"),
        ("sin(3x)", "-3sin(3x)", "chain-rule"),
        ("sin(3x)", "-sin(3x)", "chain-rule"),
        ("sin(x)", "cos(x)", "first-derivative"),
    ],
)
def test_mistakes_in_a_hessian(F, answer, mistake):
    feedback = check_hessian(F, answer)
    assert (feedback.status, feedback.mistake) == ("wrong", mistake)


@pytest.mark.parametrize(
    "answer",
    [
        np.array([[10, -6], [-6, 10]]),
        "H = [10 -6\n     -6 10]",
        "[[10, -6],\n [-6, 10]]",
        "\\begin{bmatrix} 10 & -6 \\\\\n -6 & 10 \\end{bmatrix}",
        "g = [10x1 - 6x2 + 4; 10x2 - 6x1 + 4]\nH = 2[5 -3; -3 5]\n  = [10 -6; -6 10]",
        "[10x1 - 6x2 + 4; 10x2 - 6x1 + 4]\n[10 -6; -6 10]",
        "∂²F/∂x₁² = 10\n∂²F/∂x₁∂x₂ = −6\nH22 = 10",
        lambda x: [[10, -6], [-6, 10]],
    ],
)
def test_any_form_of_the_hessian_is_right(answer):
    assert check_hessian(BOWL, answer).correct


@pytest.mark.parametrize(
    ("F", "about", "order", "answer"),
    [
        ("exp(x)", 0, 3, "1 + x + x^2/2 + x^3/6"),
        ("exp(x)", 0, 1, nnd.Function("1 + x")),
        ("exp(x1x2)", [1, 1], 1, "dF/dx1 = x2 exp(x1x2) = e\nF = e(x1 + x2 - 1)"),
        ("exp(x)", [1], 2, "e(1 + x^2)/2"),
        ("exp(x)", [1], 2, "2.72 + 2.72(x - 1) + 1.36(x - 1)^2"),
        ("exp(x)", [1], 2, "1.359x^2 + 1.359"),
        ("sin(x)", "pi/2", 2, "1 - (x - pi/2)^2/2"),
        ("x1^2 x2", "[1 2]", 1, "2 + 4(x1 - 1) + (x2 - 2)"),
        (BOWL, [3, -1], 2, BOWL),
        ("exp(x)", [0], 2, "F(0) = 1\nF'(x) = exp(x) = 1\nF''(0) = 1\nF(x) ≈ 1 + x + x^2/2"),
        (
            "exp(x1x2)",
            (1, 1),
            2,
            "F(x) = exp(x1x2)\ng = [e, e]\nH = [e 2e; 2e e]\n"
            "F(x) ≈ e + [e e]*[x1-1; x2-1] + (1/2)[x1-1 x2-1]*[e 2e; 2e e]*[x1-1; x2-1]",
        ),
    ],
)
def test_any_form_of_the_taylor_polynomial_is_right(F, about, order, answer):
    assert check_taylor(F, about=about, answer=answer, order=order).correct


@pytest.mark.parametrize(
    ("answer", "mistake"),
    [
        ("2 + 6u + v + 12u^2 + 6u v", "lost-half"),
        ("2 + 6x1 + x2 + 6x1^2 + 3x1x2", "not-shifted"),
        ("2 + 6(x1+1) + (x2+2) + 6(x1+1)^2 + 3(x1+1)(x2+2)", "shift-sign"),
        ("6u + v + 6u^2 + 3u v", "missing-constant"),
        ("2 + 6u^2 + 3u v", "missing-gradient"),
        ("2 + 6u + v + 6u^2 + 1.5u v", "cross-term"),
        ("2 + 6u + v + 6u^2", "cross-terms"),
        ("2 + 6u - v + 6u^2 + 3u v", "term-sign"),
        ("2 + 6u + v", "order"),
        ("2 + 6u + v + 6u^2 + 3u v + 2u^3 + 3u^2 v", "order"),
        ("x1^3 x2", "not-expanded"),
        ("2 + 3x1^2 x2 u + x1^3 v", "not-evaluated"),
        ("[1, 2]", "shape"),
    ],
)
def test_mistakes_in_a_taylor_polynomial(answer, mistake):
    answer = answer.replace("u", "(x1 - 1)").replace("v", "(x2 - 2)")
    feedback = check_taylor("x1^3 x2", [1, 2], answer)
    assert (feedback.status, feedback.mistake) == ("wrong", mistake)


def test_taylor_coefficients_must_be_near_enough():
    assert check_taylor("exp(x)", 1, "2.7 + 2.7(x-1) + 1.4(x-1)^2").mistake == "rounding"
    feedback = check_taylor("exp(x)", 1, "2.718 + 2.773(x-1) + 1.359(x-1)^2")
    assert feedback.message.startswith("The term in x - 1 is wrong.")
    feedback = check_taylor("exp(x)", 1, "3 + 3(x-1) + 1.359(x-1)^2 + 1/2")
    assert feedback.message.startswith("The constant term and the term in x - 1 are wrong.")
    assert not check_taylor("1234x^2", 0, "1235x^2").correct


@pytest.mark.parametrize(
    "working",
    [
        "g = [2(x1 + 3x2), 6(x1 + 3x2)]\n  = [2x1 + 6x2, 6x1 + 18x2]",
        "[2(x1 + 3x2), 6(x1 + 3x2)]\n[2x1 + 6x2, 6x1 + 18x2]",
        "F = x1^2 + 6x1x2 + 9x2^2\ndF/dx1 = 2x1\n  + 6x2\ndF/dx2 = 6x1 + 18x2",
        "g1 = 2x1 + 6x2; g2 = 6x1 + 18x2",
        "∇F = [∂F/∂x1; ∂F/∂x2] = [2x1 + 6x2; 6x1 + 18x2] = (2x1 + 6x2)[1; 3]",
        "∂F/∂x1 = 2(x1 + 3x2) ∂/∂x1(x1 + 3x2) = 2x1 + 6x2\n∂F/∂x2 = 6x1 + 18x2",
        r"\begin{aligned} \frac{\partial F}{\partial x_1} &= 2x_1 + 6x_2 \\"
        r"\frac{\partial F}{\partial x_2} &= \frac{\partial}{\partial x_2}(6x_1x_2 + 9x_2^2) \\"
        r"&= 6x_1 + 18x_2 \end{aligned}",
    ],
)
def test_sound_working_is_right(working):
    assert check_gradient("(x1 + 3x2)^2", working).message == "Every line follows."


@pytest.mark.parametrize(
    ("working", "blame"),
    [
        ("2(3x + 1)\n= 6x + 2", "The first mistake is in line 1."),
        ("6(3x + 1)\n\n= 18x + 1\n= 18x + 6", "Line 3 does not follow"),
        ("6(3x + 1) = 18x + 6 = 24x", "In line 1, formula 3 does not follow"),
        ("F = 9x^2 + 1\nF' = 18x", "The first mistake is in line 1. This is not F."),
        ("d/dx((3x + 1)^2)", "What you have is right so far, but ∂F/∂x is still to do."),
    ],
)
def test_the_first_line_that_does_not_follow_is_named(working, blame):
    feedback = check_gradient("(3x + 1)^2", working)
    assert feedback.status == "wrong"
    assert feedback.message.startswith(blame)


def test_a_derivative_at_the_point_is_diagnosed_too():
    feedback = check_taylor("sin(3x)", [0], "F'(0) = 1\nF(x) ≈ x")
    assert feedback.message.startswith("The first mistake is in line 1.")
    assert feedback.mistake == "chain-rule"


def test_half_a_gradient_is_not_enough():
    assert check_gradient(BOWL, "dF/dx1 = 10x1 - 6x2 + 4").mistake == "incomplete"


def test_an_unreadable_line_is_pointed_at():
    feedback = check_gradient("x^2/4", "2x/4\n= 1/2x")
    assert feedback.status == "unreadable"
    assert "line 2, character 3" in feedback.message
    assert feedback.message.endswith("\n1/2x\n^^^^")


@pytest.mark.parametrize("answer", [..., None, " ", [..., ...], lambda x: ...])
def test_no_answer(answer):
    assert check_gradient(BOWL, answer).status == "unanswered"


def test_a_bad_problem_raises_and_a_bad_answer_does_not():
    with pytest.raises(nnd.InputError, match="2 numbers"):
        check_taylor(BOWL, [1], "1")
    with pytest.raises(nnd.InputError, match="never closed"):
        check_hessian("(x1", "2")
    assert check_taylor(BOWL, [1, 1], ...).status == "unanswered"
    for answer in ({}, "x3", "1+" * 2000, "1=" * 50 + "1", "lambda x: x", "="):
        assert check_hessian(BOWL, answer).status == "unreadable"


def test_what_cannot_be_decided_is_not_marked_wrong():
    assert check_gradient("x", "tanh(x^2 + 1e9)").status == "undecided"


def endless(x):
    while True:
        x = x + 0


@pytest.mark.parametrize(
    ("function", "status", "mistake"),
    [
        (lambda x: np.array([[1 / x[0]], [3 * np.cos(3 * x[1])]]), "right", None),
        (lambda a, b: (1 / a, 3 * np.cos(3 * b)), "right", None),
        (lambda x: [1 / x[0], np.cos(3 * x[1])], "wrong", "chain-rule"),
        (lambda x: [3 * np.cos(3 * x[1]), 1 / x[0]], "wrong", "swapped-entries"),
        (lambda x: [1 / x[0], 3 * np.cos(3 * abs(x[1]) + 0.001)], "wrong", None),
        (lambda x: [np.nan, np.inf], "wrong", None),
        (lambda x: x[0], "wrong", "shape"),
        (lambda x: x[2], "wrong", "crash"),
        (lambda x: None, "wrong", "no-return"),
        (endless, "wrong", "endless-loop"),
    ],
)
def test_a_gradient_written_as_code(function, status, mistake):
    feedback = check_gradient("log(x1) + sin(3x2)", function)
    assert (feedback.status, feedback.mistake) == (status, mistake)


@pytest.mark.parametrize("function", [math.cos, lambda x: math.cos(x), lambda x: [np.cos(x[0])]])
def test_code_for_one_variable_may_take_a_number_or_a_vector(function):
    assert check_gradient("sin(x)", function).correct


def test_a_crash_is_placed_when_each_variable_is_an_argument():
    def gradient(x1, x2):
        first = 2 * x1
        return [first, x2[0]]

    assert "(line 3, counting from the def)" in check_gradient("x1^2 + x2", gradient).message


def test_decimals_are_shown_as_decimals():
    assert check_gradient("x^3/9", "0.333x^2 + 1/2").read_as == "0.333*x^2 + 1/2"
