"""Working followed line by line. Each derivation here is one from the texts, done by hand."""

import re
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given as for_all
from hypothesis import settings
from hypothesis import strategies as st

import nnd_widgets as nnd
from nnd_widgets import InputError
from nnd_widgets.checking import Part, Working, mark, record

SHAPES = dict.fromkeys("xydpqg", "n") | {
    "A": "n x n symmetric",
    "H": "n x n positive definite",
    "B": "n x n",
    "C": "n x n",
    "G": "m x n",
    "W": "m x n",
    "t": "m",
    "b": "m",
}
QUADRATIC = "F(x) = (1/2)x^T A x + d^T x + c"
LAYER = "n = W p + b; a = logsig(n); e = t - a; F = e^T e;"


def check(lines, *given, solve=None):
    return nnd.check_working(re.sub(r"; ?", "\n", lines), shapes=SHAPES, given=given, solve=solve)


@pytest.mark.parametrize(
    ("lines", "given"),
    [
        ("||Gx - t||^2 = (Gx - t)^T (Gx - t); = x'G'Gx - 2t'Gx + t't", []),
        ("(u + 1)^2; u^2 + 2u + 1; u(u + 2) + 1", []),
        ("u(v + w) = uv + uw; (BC)^T = C^T B^T; ;tr(BC); = tr(CB)", []),
        (r"\mathbf{x}^\top \mathbf{A}\mathbf{y} &= (Ax)^T y \\ &= y^T A x", []),
        ("so x^T A y = y^T A x  (since A is symmetric); = (Ay)ᵀx  # a number", []),
        ("(p + q)^T A (p + q); = p^T A p + q^T A q", ["p^T A q = 0"]),
        ("(p + q + y)^T A (p + q + y) = p'Ap + q'Aq + y'Ay", ["p'Aq = 0", "p'Ay = 0", "q'Ay = 0"]),
        ("p^T q = q^T H q; H^-1 p = q", ["H q = p"]),
        ("p^T p = (Ax + d)^T g", ["p = -g", "g = Ax + d"]),
        ("H_new = H + (p - Hq)(p - Hq)^T/((p - Hq)^T q); H_new q = Hq + (p - Hq); = p", []),
        ("x1 = x + alpha p, g1 = A x1 + d; g1 - g = alpha A p", ["g = Ax + d"]),
        ("∇F = (1/2)(A + A^T)x + d = Ax + d; ∇²F(x) = A", [QUADRATIC]),
        ("F(x + p) = F(x) + ∇F(x)^T p + (1/2)p^T A p; ∇F(x + p) - ∇F(x) = Ap", [QUADRATIC]),
        (LAYER + "s = ∂F/∂n = -2 a ⊙ (1 - a) ⊙ e; ∂F/∂W = s p^T; dF/db = s", []),
        (LAYER + r"\frac{\partial F}{\partial p} = W^T \frac{\partial F}{\partial n}", []),
        ("e = u - w v; F = e^2; dF/dw = dF/de * de/dw; = -2 e v", []),
    ],
)
def test_sound_working_is_right(lines, given):
    feedback = check(lines, *given)
    assert feedback.correct, feedback


@pytest.mark.parametrize(
    ("lines", "given", "line", "mistake", "words"),
    [
        ("(u + 1)^2; = u^2 + 1", [], 2, None, "u = "),
        ("(u + 1)^2; u^2 + 2u + 1; u^2 + 3", [], 3, None, ""),
        ("sqrt(u^2) = u", [], 1, None, "u = -1"),
        ("(x + y)'B(x + y); = x'Bx + x'By + y'Bx + y'By; = x'Bx + 2x'By + y'By", [], 3,
         "assumed-symmetric", "B is symmetric"),
        ("(B + C)^2; = B^2 + 2BC + C^2", [], 2, "assumed-commute", "B and C commute"),
        ("(AH)^T = AH", [], 1, "assumed-commute", "commute"),
        ("||p + q||^2 = p'p + q'q", [], 1, "assumed-orthogonal", "p and q are orthogonal"),
        ("(p + q)'A(p + q) = p'Ap + q'Aq", [], 1, "assumed-conjugate", "p^T A q = 0"),
        ("(p + y)'A(p + y) = p'Ap + y'Ay", ["p'Aq = 0"], 1, "assumed-conjugate", "p and y"),
        ("q'Hq = q'p", [], 1, "assumed-secant", "H q = p"),
        ("p q^T = q^T p", [], 1, "shape", "a number"),
        ("∇F = Ax + d; = -Ax - d", [QUADRATIC], 2, "sign", ""),
        (LAYER + "s = dF/dn; = -2e; dF/dW = s p^T", [], 6, None, ""),
        ("z = Ax; z = Hx", [], 2, "assumed-secant", "H x = z"),
    ],
)  # fmt: skip
def test_the_first_false_line_is_named_and_explained(lines, given, line, mistake, words):
    feedback = check(lines, *given)
    assert feedback.status == "wrong" and words in feedback.message, feedback
    assert feedback.message.startswith(f"Line {line} does not follow"), feedback
    assert (feedback.mistake, feedback.lines.index(False) + 1) == (mistake, line), feedback


def values_in(message):
    point = re.search(r"Try (.*?)\. ", message)[1]
    pairs = (pair.split(" = ") for pair in re.split(r", (?=\w+ = )", point))
    numbers = {name: [*map(Fraction, re.findall(r"[-\d./]+", text))] for name, text in pairs}
    assert all(entry in range(-9, 10) for entries in numbers.values() for entry in entries), message
    return {name: np.array(entries, dtype=int) for name, entries in numbers.items()}


def test_the_counterexample_is_small_whole_and_meets_the_given_facts():
    point = values_in(check("p^T A p = q^T A q", "p^T A q = 0").message)
    p, q, A = point["p"], point["q"], point["A"].reshape(2, 2)
    assert (A == A.T).all() and p @ A @ q == 0 and p @ A @ p != q @ A @ q


def test_each_line_has_its_own_verdict():
    assert check("z = Ax; ;(u + 1)^2; = u^2 + 1; = 1 + u^2").lines == (
        True,
        None,
        True,
        False,
        True,
    )


RATE = "p^T (A(x + alpha p) + d) = 0; p^T g + alpha p^T A p = 0;"


@pytest.mark.parametrize(
    ("lines", "solve"),
    [
        (RATE + "alpha p^T A p = -g^T p; α = -g^T p/(p^T A p); = -p'(Ax + d)/(p'Ap)", "alpha"),
        (RATE + "- g^T p = α p'Ap ⇒ 1/α = -p'Ap/(g'p)", "α"),
        ("dF(x + αp)/dα = g^T p + α p^T A p = 0; α = -g^T p/(p^T A p)", "alpha"),
        ("F(x + αp) = F(x) + α g'p + α^2 p'Ap/2; g'p + α p'Ap = 0; α = -g'p/(p'Ap)", "alpha"),
        ("g + A y = 0; Ay = -g; y = -A^-1 g", "y"),
        ("G^T (Gy - t) = 0; y = (G^T G) \\ (G^T t)", "y"),
        ("p1 = -g + beta p; p^T A p1 = 0; beta = g^T A p/(p^T A p)", "beta"),
    ],
)
def test_an_equation_is_solved(lines, solve):
    feedback = check(lines, "g = Ax + d", QUADRATIC, solve=solve)
    assert feedback.correct, feedback


@pytest.mark.parametrize(
    ("lines", "solve", "line", "mistake"),
    [
        (RATE + "alpha = g^T p/(p^T A p)", "alpha", 3, "sign"),
        (RATE + "alpha = g^T g/(g^T A g)", "alpha", 3, "assumed-opposite"),
        (RATE + "alpha = -g^T p/(p^T A p); = -g^T p/(p^T p)", "alpha", 4, None),
        (RATE + "0 = 0", "alpha", 3, "more-solutions"),
        ("dF(x + αp)/dα = 2g^T p + 2α p^T A p = 0", "alpha", 1, "factor-of-two"),
        ("Ay = -g; p^T A y = -p^T g", "y", 2, "more-solutions"),
        ("By = g; y^T B = g^T", "y", 2, "assumed-symmetric"),
    ],
)
def test_an_equation_must_keep_its_solutions(lines, solve, line, mistake):
    feedback = check(lines, "g = Ax + d", QUADRATIC, solve=solve)
    assert feedback.message.startswith(f"Line {line} does not follow"), feedback
    assert (feedback.status, feedback.mistake) == ("wrong", mistake), feedback


def test_least_squares_under_a_constraint():
    shapes = {"A": "m x n", "b": "m", "C": "k x n", "d": "k", "x": "n", "mu": "k"}
    given = ["2 A^T (A x - b) + C^T mu = 0", "G = (A^T A)^-1"]
    lines = "C x = d \n C G (A^T b - C^T mu/2) = d \n mu = 2 (C G C^T)^-1 (C G A^T b - d)"
    assert nnd.check_working("x = G (A^T b - C^T mu/2)", shapes, given).correct
    assert nnd.check_working(lines.partition("\n")[2], shapes, given[1:], "mu").correct
    slip = nnd.check_working(lines.partition("\n")[2].replace("2 (", "("), shapes, given[1:], "mu")
    assert slip.mistake == "factor-of-two"


@pytest.mark.parametrize(
    ("lines", "solve", "status", "words"),
    [
        ("...", None, "unanswered", ""),
        ("x = y", None, "undecided", "nothing to check"),
        ("alpha^2 = 4; alpha = 2", "alpha", "undecided", "linear in alpha"),
        ("Ax = A^T x; = Gx + x", None, "unreadable", "line 2"),
        ("Ax = A^T x; = ∇F", None, "unreadable", "F has no formula yet"),
        ("u" + " = u" * 50, None, "unreadable", "limit is 40"),
    ],
)
def test_what_cannot_be_judged_is_not_right(lines, solve, status, words):
    feedback = check(lines, solve=solve)
    assert feedback.status == status and words in feedback.message, feedback


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"given": ["p^T A q"]}, "equals sign"),
        ({"given": ["p^T p = 1"]}, "linear"),
        ({"given": ["Gx = x"]}, "given"),
        ({"given": [3]}, "given"),
        ({"solve": "x + 1"}, "one unknown"),
    ],
)
def test_a_fault_in_the_setting_raises(arguments, words):
    with pytest.raises(InputError, match=words):
        nnd.check_working("p^T q = q^T p", SHAPES, **arguments)


PIECES = [*"xpAFen=\n()'+-/,;∇0 2", "dF/dx", "F(x)", "^T", "^-1", "alpha", " = ", "d/dx", "⇒"]


@settings(max_examples=150, derandomize=True, deadline=None)
@for_all(st.lists(st.sampled_from(PIECES), max_size=12), st.sampled_from([None, "alpha", "p"]))
def test_any_text_gets_feedback(pieces, solve):
    feedback = nnd.check_working("".join(pieces), SHAPES, [QUADRATIC], solve)
    assert feedback.message


@pytest.mark.parametrize(
    ("lines", "status", "mistake"),
    [
        ("= (A + A^T)x/2 + d\n= Ax + d", "right", None),
        ("g = ∇F\n= Ax/2 + Ax/2 + d = d + A^T x", "right", None),
        ("= 2Ax + d\n= Ax + d", "wrong", None),
        ("∇F = Ax + d", "partial", "no-working"),
        ("g = ∇F\ng + 0 = g", "wrong", "incomplete"),
        ("= d/dx(x^T A x/2) + d", "wrong", "incomplete"),
        ("x^T A x = (Ax)^T x", "wrong", None),
        ("d = 0\nAx + 0 = Ax", "wrong", None),
    ],
)
def test_working_as_an_answer_must_follow_and_arrive(lines, status, mistake):
    part = Part("i", "", Working(SHAPES, [QUADRATIC], start="∇F", steps=2), "Ax + d")
    feedback = mark(part, {"i": record(part, lines)})
    assert (feedback.status, feedback.mistake) == (status, mistake), feedback


def test_the_preview_does_not_work_a_derivative_out():
    kind = Working(SHAPES, [QUADRATIC])
    assert kind.show(kind.read("d/dx(x^T A x)", None)) == ("", "")


def test_a_long_derivation_still_gets_its_counterexample():
    assert "Try W = [[" in check(LAYER + "s = -2e; dF/dW = s p^T").message
