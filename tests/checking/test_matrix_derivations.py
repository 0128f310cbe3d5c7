"""Derivatives in matrix notation, by chosen variables, at a point, and with named lines."""

import json
from pathlib import Path

import pytest

import nnd_widgets as nnd
from nnd_widgets import bank

DATA = Path(__file__).parents[1] / "data" / "matrix_formulas.json"
CASES = json.loads(DATA.read_text(encoding="utf-8"))["derivatives"]
SHAPES = dict.fromkeys("xzdp", "n") | dict.fromkeys("BC", "n x n") | dict.fromkeys("tb", "m")
SHAPES |= {"A": "n x n symmetric", "W": "m x n"}


@pytest.mark.parametrize("case", CASES, ids=lambda case: ascii(case["F"]))
def test_labelled_derivatives(case):
    check = getattr(nnd, f"check_{case['check']}")
    for status in ("right", "wrong"):
        for answer in case[status]:
            feedback = check(case["F"], answer, shapes=case["shapes"], wrt=case["wrt"])
            assert feedback.status == status, (answer, feedback)


@pytest.mark.parametrize(
    ("check", "F", "answer", "mistake"),
    [
        (nnd.check_gradient, "x^T B x", "2Bx", "assumed-symmetric"),
        (nnd.check_gradient, "x^T A x/2 + d^T x", "2Ax + d", "factor-of-two"),
        (nnd.check_gradient, "x^T A x/2 + d^T x", "x^T A + d^T", "row-for-column"),
        (nnd.check_gradient, "x^T A x/2 + d^T x", "Ax", "missing-term"),
        (nnd.check_gradient, "d^T B x", "Bd", "lost-transpose"),
        (nnd.check_gradient, "d^T B C x", "B^T C^T d", "wrong-order"),
        (nnd.check_gradient, "exp(x^T A x)", "2Ax", "chain-rule"),
        (nnd.check_gradient, "||Wx - t||^2", "2(Wx - t)", "chain-rule"),
        (nnd.check_hessian, "(1 - x^T z)^2", "2 z^T z", "inner-for-outer"),
        (nnd.check_hessian, "x^T A x", "x", "shape"),
    ],
)
def test_the_usual_slips_are_named(check, F, answer, mistake):
    feedback = check(F, answer, shapes=SHAPES)
    assert (feedback.status, feedback.mistake) == ("wrong", mistake), feedback


@pytest.mark.parametrize(
    ("check", "F", "answer", "keywords"),
    [
        (nnd.check_gradient, "(t - w p - b)^2", "-2(t - wp - b)[p, 1]", {"wrt": ["w", "b"]}),
        (nnd.check_gradient, "(t - w p)^2", "e = t - wp\ndF/dw = -2ep", {"wrt": "w"}),
        (nnd.check_hessian, "a x^2 + y", "2a", {"wrt": "x"}),
        (nnd.check_gradient, "2x1^2 - 2x1x2", "[4, -2]", {"at": [1, 0]}),
        (nnd.check_gradient, "2x1^2 - 2x1x2", "[4x1 - 2x2, -2x1] = [4, -2]", {"at": [1, 0]}),
        (nnd.check_gradient, "x1^2 + x1x2 + x2", "Ax + d", {}),
        (nnd.check_gradient, "(x1^2 + x2^2)^2", "4||x||^2 x", {}),
        (nnd.check_hessian, "x1^2 + x1x2 + x2", "A", {}),
        (nnd.check_gradient, "A^2 + d^2", "[2A, 2d]", {}),
        (nnd.check_gradient, "x1^2 + x2", "∇F = [2x1; 1] = 0", {}),
        (nnd.check_gradient, "(x1 + 3x2)^2", "u = x1 + 3x2\n= 3x2 + x1\ng = [2u, 6u]", {}),
        (nnd.check_gradient, "x^T A x", "2Ax", {"values": {"A": [[2, 1], [1, 3]]}}),
        (nnd.check_jacobian, "[x1^2 - x2, x1*x2]", "[2x1, -1; x2, x1]", {}),
        (nnd.check_jacobian, "[x1^2 - x2, x1*x2]", "[2 -1; 3 1]", {"at": [1, 3]}),
        (nnd.check_jacobian, "[a*x, x^2]", "[a, 2x]", {"wrt": "x"}),
        (nnd.check_jacobian, "tanh(Wx)", "diag(1 - tanh(Wx).^2) W", {"shapes": SHAPES}),
        (nnd.check_hessian, "x^T B x", "∇F = Bx + B^T x\n∇²F = B + B^T", {"shapes": SHAPES}),
        (nnd.check_gradient, "x^T A x", "∇F = d/dx(x'Ax) = 2Ax = 0", {"shapes": SHAPES}),
        (nnd.check_gradient, "x^T A x", "2Ap", {"shapes": SHAPES, "at": "p"}),
        (
            nnd.check_gradient,
            "||t - logsig(Wp + b)||^2",
            "n = Wp + b\na = logsig(n)\ns = -2 a.*(1 - a).*(t - a)\n∂F/∂b = s\n∂F/∂W = s p^T",
            {"shapes": SHAPES, "wrt": "W"},
        ),
    ],
)
def test_right_answers(check, F, answer, keywords):
    feedback = check(F, answer, **keywords)
    assert feedback.correct, feedback
    assert not check(f"3({F})", f"{answer}" if "A" not in answer else "0", **keywords).correct


@pytest.mark.parametrize(
    ("feedback", "words"),
    [
        (lambda: nnd.check_gradient("w^2 + 3b", "[2w, 3]"), "in the order b, w"),
        (lambda: nnd.check_gradient("x1^2 + x2", "[2x1, 1]", at=[1, 0]), "put the point in"),
        (lambda: nnd.check_gradient("x1^2 + x2", "x^T A + d^T"), "row"),
        (lambda: nnd.check_jacobian("[x1^2 - x2, x1*x2]", "[2x1, x2; -1, x1]"), "transpose"),
        (lambda: nnd.check_jacobian("[x1^2 - x2, x1*x2]", "[2x1, -1; x2, 1]"), "row 2"),
        (lambda: nnd.check_gradient("(x + 1)^2", "u = x + 1\n= x\ng = 2u"), "Line 2 does not"),
    ],
)
def test_wrong_answers_say_why(feedback, words):
    assert feedback().status == "wrong" and words in feedback().message, feedback()


@pytest.mark.parametrize(
    ("id", "answer", "status", "words"),
    [
        ("C2.10.gradient", "Bx + d", "wrong", "symmetric"),
        ("C2.10.hessian", "∇²F = (B + B')/2", "right", ""),
        ("C11.9.expand", "= ||Gx - t||^2", "wrong", "multiply out"),
        ("C11.9.solve", "G'Gx = G't\nx = (G'G)\\(G't)", "right", ""),
        ("C11.9.solve", "Gx = t", "wrong", "Line 1"),
        ("C3.2.rate", "p'(A(x + αp) + d) = 0\nα = -p'(Ax + d)/(p'Ap)", "right", ""),
        ("C3.2.rate", "g'p + αp'Ap = 0\nα = g'g/(g'Ag)", "wrong", "Line 2 does not follow"),
        ("C4.2.step", "s = -A^-1 g", "partial", "Show how"),
        ("C5.2.free", "β = yᵀg/(pᵀy)", "right", ""),
        ("C10.7.secant", "= p", "partial", "Show how"),
        ("C13.9.rule", "w + alpha e p", "wrong", "factor of 2"),
        ("C12.9.weights", "p s^T", "wrong", "transpose"),
    ],
)
def test_the_derivations_in_the_bank(id, answer, status, words):
    feedback = bank.Sheet([bank.exercise(id.rpartition(".")[0])]).check(id, answer)
    assert feedback.status == status and words in feedback.message, feedback
