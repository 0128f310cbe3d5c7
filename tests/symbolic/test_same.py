"""Comparing formulas, with pairs whose verdict is known from algebra."""

import json
import random
from fractions import Fraction
from pathlib import Path

import mpmath
import pytest
import sympy

from nnd_widgets import InputError
from nnd_widgets.symbolic import intervals, read, same
from nnd_widgets.symbolic.comparing import Comparer
from nnd_widgets.symbolic.comparing.modulo_prime import PRIME

DATA = Path(__file__).parents[1] / "data" / "formula_pairs.json"
CASES = json.loads(DATA.read_text(encoding="utf-8"))["cases"]
x, y = sympy.symbols("x y")

SAME = [
    ("(x+y+1)^50 (x+y-1)^50", "((x+y)^2 - 1)^50"),
    ("(sqrt(2)x + pi)^2", "2x^2 + 2sqrt(2)pi x + pi^2"),
    ("sqrt(x)^2", "abs(x)"),
    ("exp(log(x))", "abs(x)"),
    ("x/abs(x)", "sign(x)"),
    ("sign(x)^2", "1"),
    ("abs(x)abs(y)", "abs(xy)"),
    ("max(x, y) + min(x, y)", "x + y"),
    ("x^y", "exp(y log(x))"),
    ("2^x * 3^x", "6^x"),
    ("x^1.5", "x sqrt(x)"),
    ("12^0.987654321", "4^0.987654321 * 3^0.987654321"),
    ("asin(x) + acos(x)", "pi/2"),
    ("asinh(x)", "log(x + sqrt(x^2 + 1))"),
    ("atan(x)", "asin(x/sqrt(1 + x^2))"),
    ("sec(x)^2", "1 + tan(x)^2"),
    ("sin(1000000x)^2 + cos(1000000x)^2", "1"),
    ("cosh(x + 3000)^2 - sinh(x + 3000)^2", "1"),
    ("exp(-1000(x-40)^2)", "exp(-500(x-40)^2)^2"),
    ("exp(-x^2 - 200)", "exp(-x^2)/exp(200)"),
    ("exp(exp(x))^2", "exp(2exp(x))"),
    ("log(1 + exp(x + 5000))", "x + 5000 + log(1 + exp(-x - 5000))"),
    ("log(x - 1e12) + log(x)", "log(x^2 - 1e12x)"),
    ("log(x - 500) + log(-y - 700)", "log((500 - x)(y + 700))"),
    ("sqrt(x - 1000)sqrt(1000.001 - x)", "sqrt((x - 1000)(1000.001 - x))"),
    ("sqrt(1-(x-50)^2)sqrt(1-(y-70)^2)", "sqrt((1-(x-50)^2)(1-(y-70)^2))"),
    ("sqrt(x^4 + 2x^2 + 1)", "x^2 + 1"),
    ("sqrt(x^2 - 2xy + y^2)", "abs(x - y)"),
    ("abs(sin(x) + 2)", "sin(x) + 2"),
    ("4atan(1/5) - atan(1/239)", "pi/4"),
    ("log(6)", "log(2) + log(3)"),
    ("[x y]", "[x; y]"),
]
DIFFERENT = [
    ("x", "x + 1e-300"),
    ("sin(x)", "sin(x + 1e-200)"),
    ("sin(2x)", "2sin(x)cos(x) + 1e-250"),
    ("cos(1e-100x)", "1"),
    ("(x+1)^2 + exp(-1000000 - x^2)", "x^2 + 2x + 1"),
    ("tanh(x^2 + 500)", "1"),
    ("logsig(x^2 + 700)", "1"),
    ("sin(x)(1 + exp(-1e6(x + 12345.6)^2))", "sin(x)"),
    ("sin(x)(1 + exp(-1000((x-40)^2 + (y+70)^2)))", "sin(x)"),
    ("sin(x)(1 + exp(-1000x^2 + 80000x - 1600000))", "sin(x)"),
    ("abs(x + 1e15)", "x + 1e15"),
    ("abs(x + 1e100)", "x + 1e100"),
    ("abs((x - 1000)(x - 1000.01))", "(x - 1000)(x - 1000.01)"),
    ("abs((x-30)^2 + (y+40)^2 - 0.01)", "(x-30)^2 + (y+40)^2 - 0.01"),
    ("abs(x^2 - 1e-12)", "x^2 - 1e-12"),
    ("abs(cos(x) + 0.99999)", "cos(x) + 0.99999"),
    ("abs(50 - log(x))", "50 - log(x)"),
    ("min(x, 1e6)", "x"),
    ("atan(x) + atan(1/x)", "pi/2"),
    ("atan(tan(x/1e6))", "x/1e6"),
    ("asin(sin(x/5000))", "x/5000"),
    ("asin(2x sqrt(1 - x^2))", "2asin(x)"),
    ("acos(cos(x))", "abs(x)"),
    ("log(x - 1e6)", "log(x - 1e6 + 1e-9)"),
    ("sqrt(x^2 y^2)", "abs(x) y"),
    ("exp(pi sqrt(163))", "262537412640768744"),
    ("pi", "3.14159265358979323846264338327950288419716939937510582097494459230781640628620899"),
    ("[x]", "x"),
]


@pytest.mark.parametrize("case", CASES, ids=range(len(CASES)))
def test_labelled_pairs(case):
    assert same(case["a"], case["b"], case["variables"]) is case["same"]


@pytest.mark.parametrize(("a", "b"), SAME)
def test_other_pairs_that_are_the_same(a, b):
    assert same(a, b) is True


@pytest.mark.parametrize(("a", "b"), DIFFERENT)
def test_other_pairs_that_differ(a, b):
    assert same(a, b) is False
    assert same(b, a) is False


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("log(x)", "log(-x)"),
        ("tanh(x^2 + 1e9)", "1"),
        ("1/((x+1)^2 - x^2 - 2x - 1)", "1"),
    ],
)
def test_what_cannot_be_seen_is_undecided(a, b):
    assert same(a, b) is None


def test_sympy_and_text_may_be_mixed():
    positive = sympy.Symbol("x", positive=True)
    assert same(sympy.Matrix([[positive / 2, 0.1]]), "[0.5x; 1/10]", iter(["x"])) is True
    with pytest.raises(InputError, match="y is unknown"):
        same("x", y, ["x"])


def test_random_polynomials_against_their_expansions():
    rng = random.Random(0)
    for _ in range(15):
        factors = [rng.randint(-9, 9) * x + rng.randint(1, 9) * y + k for k in range(4)]
        product = sympy.Mul(*factors)
        assert same(product, product.expand()) is True
        assert same(product, product.expand() + x * y / 10**30) is False


def test_ranges_limit_where_formulas_must_agree():
    ranges = {"mu": (0, 1), "L": range(1, 12)}
    for a, b in [("sqrt((1 - mu)^2)", "1 - mu"), ("(-mu)^(2L)", "mu^(2L)"), ("cos(2pi L)", "1")]:
        assert Comparer(ranges).compare(read(a), read(b)).same is True
    assert Comparer().compare(read("cos(2pi L)"), read("1")).same is False
    comparison = Comparer(ranges).compare(read("(mu - 1)^L"), read("(1 - mu)^L"), with_point=True)
    assert comparison.point == {"L": 1, "mu": Fraction(1, 10)}


@pytest.mark.parametrize(
    ("a", "b", "point"),
    [
        ("x^2 + xy", "x^2 + y^2", {"x": 1, "y": 2}),
        ("abs(x)", "x", {"x": -1}),
        ("log(x - 4)", "log(x - 3)", {"x": 5}),
    ],
)
def test_the_point_of_difference_is_easy_to_try(a, b, point):
    assert Comparer().compare(read(a), read(b), with_point=True).point == point


@pytest.mark.parametrize("function", intervals.FUNCTIONS)
def test_an_interval_holds_the_true_value_or_there_is_none(function):
    for value in (Fraction(-7, 3), Fraction(-1, 3), Fraction(2, 3), Fraction(5, 3)):
        true = function(sympy.Rational(value)).evalf(60)
        evaluate = intervals.Evaluator({"x": value}, 100)
        if not true.is_real:
            with pytest.raises(intervals.UndefinedError):
                evaluate(function(x))
            continue
        low, high = intervals.ends(evaluate(function(x)))
        with mpmath.workdps(60):
            assert low <= mpmath.mpf(true) <= high < low + mpmath.mpf(1e-25)


def test_the_modulus_is_prime():
    assert sympy.isprime(PRIME)
