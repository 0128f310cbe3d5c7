"""Reading typed text and objects: what they mean, and what is refused."""

import json
import pickle
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy
from sympy import Abs, Matrix, Rational, exp, log, pi, sin, sqrt

from nnd_widgets import InputError
from nnd_widgets.symbolic import read
from nnd_widgets.symbolic.reading import reading

DATA = Path(__file__).parents[1] / "data" / "typed_inputs.json"
CASES = json.loads(DATA.read_text(encoding="utf-8"))["cases"]
X = ["x1", "x2"]
x1, x2 = sympy.symbols(X)
half = Rational(1, 2)


@pytest.mark.parametrize("case", CASES, ids=range(len(CASES)))
def test_labelled_inputs(case):
    if case["means"] is None:
        with pytest.raises(InputError):
            read(case["text"], case["variables"])
    else:
        assert read(case["text"], case["variables"]) == sympy.sympify(case["means"])


@pytest.mark.parametrize(
    ("text", "means"),
    [
        ("x1*-x2", -x1 * x2),
        ("2^(x1)x2", 2**x1 * x2),
        ("x1^3/2", x1**3 / 2),
        ("2e-x1", 2 * sympy.E - x1),
        ("2x(1)X(2)", 2 * x1 * x2),
        ("e⁻ˣ¹", exp(-x1)),
        ("x²₁ + x^3_2", x1**2 + x2**3),
        ("𝑥₁² – １２ｘ２", x1**2 - 12 * x2),
        ("\u04451\u200b+\u2009x2\ufeff", x1 + x2),
        ("2πx1 + 2√3", 2 * pi * x1 + 2 * sqrt(3)),
        ("¹⁄₂x1", x1 / 2),
        (r"\frac12x_1", x1 / 2),
        (r"\frac{0,5}{x_1}", half / x1),
        (r"0{,}5\,\sin^2 x_1", sin(x1) ** 2 / 2),
        (r"\sqrt[3]{x_1} + \mathrm{e}^{x_2}", sympy.cbrt(x1) + exp(x2)),
        (r"\log_{10}\left|x_1\right|", log(Abs(x1, evaluate=False)) / log(10)),
        ("logsig(x1)", 1 / (1 + exp(-x1))),
        ("sin x1 * cos x2 + ln x1/x1", sin(x1) * sympy.cos(x2) + log(x1) / x1),
        ("2(1 -2) + 2×10 - 3", 15),
        ("|x1 - x2|^2", (x1 - x2) ** 2),
        ("|x1||x2|", Abs(x1) * Abs(x2)),
        ("[x1+1][x2+1]", (x1 + 1) * (x2 + 1)),
        ("x1^2\n  + x2", x1**2 + x2),
        ("∂F/∂x₁ = 2x1", 2 * x1),
        ("1,5e-3", Rational(3, 2000)),
        ("Fraction(1, 3)", Rational(1, 3)),
        ("[5]", Matrix([5])),
        ("x1 = [0.5; 2]", Matrix([half, 2])),
        ("{1,2}", Matrix([1, 2])),
        ("x* = 1, -2", Matrix([1, -2])),
        ("[np.float64(1.0), np.float64(-2.5)]", Matrix([1, -5 * half])),
        ("[[1, 2],\n [3, 4]]", Matrix([[1, 2], [3, 4]])),
        ("[1 2\n 3 4]", Matrix([[1, 2], [3, 4]])),
        ("[[1;2] [3;4]]", Matrix([[1, 3], [2, 4]])),
        ("[(1,2),(3,4)]", Matrix([[1, 2], [3, 4]])),
        ("np.array([[1, 2], [3, 4]]).T", Matrix([[1, 3], [2, 4]])),
        (r"\left[\begin{array}{cc}1&2\\3&4\\\end{array}\right]^\top", Matrix([[1, 3], [2, 4]])),
        ("(1/2)[x1 x2]*[2 0; 0 4]*[x1; x2]", x1**2 + 2 * x2**2),
        ("[1 2; 3 4]*[x1; x2] + [1, 0]", Matrix([x1 + 2 * x2 + 1, 3 * x1 + 4 * x2])),
    ],
)
def test_other_cases_of_each_kind(text, means):
    assert read(text, X) == means


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("x1 + 1/2x2", "1/2x2", "below the line"),
        ("x1 + 1/x1x2", "1/x1x2", "below the line"),
        ("3 + 10^-3x1", "10^-3x1", "exponent ends"),
        ("√2x1", "√2x1", "argument ends"),
        ("(x2 - x1)4 + 1", "(x2 - x1)4", "power or an index"),
        (r"1\frac{1}{2}", r"1\frac{1}{2}", "side by side"),
        ("2(x1 + 0,5)", "0,5", "comma is ambiguous"),
        ("0,5*(1,2)", "1,2", "comma is ambiguous"),
        ("1.000,5", "1.000,5", "comma is ambiguous"),
        ("[1,000, 2]", "1,000", "thousands"),
        ("[1{,}000]", "1{,}000", "thousands"),
        ("cos pi/2", "cos pi/2", "argument ends"),
        ("1 + sin 2*x1", "sin 2*x1", "argument ends"),
        ("sin x1/2", "sin x1/2", "argument ends"),
        (r"\sin\frac{\pi}{2}x_1", r"sin\frac{\pi}{2}x_1", "argument ends"),
        ("(1 -2; 3 -4)", "1 -2", "two entries"),
        ("[[2x1][4x2]]", "[[2x1][4x2]]", "side by side"),
        ("[1, 2][0]", "[0]", "an index"),
        ("0.(3)", "0.(3)", "recurring"),
        ("1.5×10−3", "×10−3", "lost in pasting"),
        ("exp^(x1)", "exp^", "not both"),
        ("2\tanh(x1)", "\tan", "Put r before the quotes"),
        ("1 + sin", "sin", "needs an argument"),
        ("x1 * / x2", "* /", "value is missing"),
        ("x1 + x2)", ")", "never opened"),
        ("1 + ()", "()", "empty"),
        ("±2", "±", "two values"),
        ("[1, 2] + 1", "[1, 2] + 1", "different shapes"),
        ("[1 2][3 4]", "[1 2][3 4]", "cannot be multiplied"),
        ("|2|x1|-1|", "|-1|", "bars"),
        ("2x1\n-2x2", "-", "new line"),
        ("x₁² + α₃", "α₃", "unknown"),
        (r"\frac{1}{2} + \zeta", r"\zeta", "unknown"),
        (r"\int x_1", r"\int", "LaTeX"),
        ("\frac{1}{2}", "\frac", "Put r before the quotes"),
        ("F(x) = x1 = 2", "=", "equation"),
        ("x1 = x2", "=", "equation"),
        ("sin(x1) = 0", "=", "equation"),
        ("x(0) + 1", "x(0)", "counts from 1"),
        ("x1 + 1/(x2 - x2)", "1/(x2 - x2)", "divides by zero"),
        ("x1 + tan(pi/2)", "tan(pi/2)", "not a finite real"),
        ("x1 + (-8)^(1/3)", "(-8)^(1/3)", "not a finite real"),
        ("np.array([1, 2])*np.array([3, 4]).T", "([1, 2])*np.array([3, 4]).T", "entry by entry"),
        ("1.5 x 10^-3", "1.5 x 10^", "times sign"),
        ("x1'", "x1'", "transpose"),
        ("x1^101", "x1^101", "degree"),
        ("1 + (x1^20)^20", "(x1^20)^20", "degree"),
        ("1e309", "1e309", "1e308"),
        ("1e999999", "1e999999", "too large"),
        ("2^(x1 - x1 + 1e9)", "2^(x1 - x1 + 1e9)", "too large"),
        ("1.0000001^1e9", "1.0000001^1e9", "digits"),
        ("(" * 31 + "1" + ")" * 31, "(", "30 levels"),
        ("1+" * 1000 + "7", "7", "2,000"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_a_refusal_gives_the_cause_and_the_place(text, place, cause):
    with pytest.raises(InputError, match=cause) as raised:
        read(text, X)
    error = pickle.loads(pickle.dumps(raised.value))
    assert error.text == text
    assert text[error.start : error.end] == place
    assert error.cause in str(error)


def test_the_limits_themselves_are_allowed():
    assert read("(" * 30 + "x1" + ")" * 30) == x1
    assert read("x1^100") == x1**100
    assert read("1e308") == 10**308
    assert read("1+" * 999 + "10") == 1009


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("12^0.987654321", 12**0.987654321),
        ("(12x1)^0.987654321", 6**0.987654321),
        ("12^(x1 + 0.987654321) * 12^(-x1)", 12**0.987654321),
        ("exp(x1 - 1e9log(1 + 1e-9))", np.exp(0.5 - 1e9 * np.log1p(1e-9))),
        ("tanh((x1 - x2 + 1)^100)", np.tanh(1)),
        ("sqrt(1+" * 29 + "1" + ")" * 29, (1 + 5**0.5) / 2),
    ],
    ids=lambda value: str(value)[:20],
)
def test_formulas_that_would_keep_sympy_busy_have_the_right_value(text, value):
    function = sympy.lambdify([x1, x2], read(text, X), "mpmath")
    assert float(function(0.5, 0.5)) == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize(
    ("text", "means"),
    [
        (r"λ₁η + \lambda_1", "lambda1*eta + lambda1"),
        (r"g_{\text{old}}g - g_old", "g_old*g - g_old"),
        ("2pv + p v", "2*pv + p*v"),
        ("µΔw - etadw", "mu*dw - eta*dw"),
        ("w_0(1 - μᴸ)", "w0*(1 - mu**L)"),
    ],
)
def test_listed_names(text, means):
    names = ["lambda1", "g_old", "dw", "pv", "w0", "L", "eta", "mu", "g", "p", "v"]
    assert read(text, names) == sympy.sympify(means)


@pytest.mark.parametrize(("text", "names"), [("asin(x)", "a x"), ("abc", "a ab bc c")])
def test_a_word_that_splits_in_two_ways_is_refused(text, names):
    with pytest.raises(InputError, match="ambiguous"):
        read(text, names.split())


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("x^2 + 2xy", "x y"),
        ("ax^2 + bx + c", "a b c x"),
        ("w1x1 + X_2 + x10", "w1 x1 x2 x10"),
        ("xe^x + xsin(pi x)", "x"),
        ("αβ + theta_{0}", "alpha beta theta0"),
        ("x[0] + x[2]", "x1 x3"),
    ],
)
def test_variables_are_found_when_none_are_listed(text, names):
    assert read(text).free_symbols == set(map(sympy.Symbol, names.split()))


@pytest.mark.parametrize("text", ["sqr(x)", "lg(x)", "erf(x)", "ssin(x)", "hello", "foo + 1"])
def test_a_word_is_not_taken_for_a_product(text):
    with pytest.raises(InputError, match="unknown"):
        read(text)


@pytest.mark.parametrize(
    ("text", "cause"), [("0.5 x^T A x", "no transpose"), ("x = 2x + 1", "equation")]
)
def test_unlisted_letters_do_not_hide_a_transpose_or_an_equation(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize("variables", [["x", "x"], ["x1", "x_1"], ["2x"], [3], 3])
def test_bad_lists_of_variables(variables):
    with pytest.raises(InputError, match="variable"):
        read("1", variables)


@pytest.mark.parametrize(
    ("given", "means"),
    [
        (0.1, Rational(1, 10)),
        (np.float32(0.1), Rational(1, 10)),
        (np.int64(3), 3),
        (Fraction(1, 3), Rational(1, 3)),
        (Decimal("2.50"), 5 * half),
        (np.array([[0.1, 2]], dtype=np.float32), Matrix([Rational(1, 10), 2])),
        ((1, "2x1"), Matrix([1, 2 * x1])),
        (["[1 2]", [3, "4"]], Matrix([[1, 2], [3, 4]])),
        (0.1 * sympy.Symbol("x_1", positive=True), x1 / 10),
        (sympy.Heaviside(x1), (1 + sympy.sign(x1)) / 2),
        (Matrix([[x1, 1]]), Matrix([x1, 1])),
    ],
)
def test_objects(given, means):
    assert read(given, X) == means


def _list_that_holds_itself():
    itself = []
    itself.append(itself)
    return itself


@pytest.mark.parametrize(
    "given",
    [
        *(True, None, ..., 1j, np.nan, -np.inf, 10**400, b"1", {1: 2}, len),
        *([], [[1, 2], [3]], np.zeros((2, 2, 2)), np.zeros(10**6), _list_that_holds_itself()),
        *(sympy.oo, sympy.I * x1, sympy.Symbol("z"), sympy.Eq(x1, 1), sympy.gamma(x1), x1**101),
    ],
    ids=lambda given: type(given).__name__,
)
def test_objects_that_are_refused(given):
    with pytest.raises(InputError):
        read(given, X)


def test_typed_digits_are_kept_for_each_entry():
    numerals = reading("[0.50, 1/3, -2.0e-3]").numerals
    assert [[str(number) for number in entry] for entry in numerals] == [
        ["0.50"],
        ["1", "3"],
        ["0.0020"],
    ]
