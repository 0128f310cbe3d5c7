"""Making a Function, evaluating it, and its derivatives and Taylor polynomials."""

import math
import pickle
import warnings
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from scipy.optimize import rosen, rosen_der, rosen_hess

import nnd_widgets as nnd
from nnd_widgets.symbolic import read

x, y, x1, x2 = sympy.symbols("x y x1 x2")


def test_variables_come_in_natural_order_unless_given():
    assert nnd.Function("x10 + x2^2 + x1").variables == ("x1", "x2", "x10")
    F = nnd.Function("w - 2b", variables=["w", "b", "unused"])
    assert F.gradient([0, 0, 0]).tolist() == [1, -2, 0]


def test_a_set_of_variables_is_sorted_and_a_function_keeps_its_own():
    expr = sum(sympy.symbols("x8:12"))
    assert nnd.Function(expr, expr.free_symbols).variables == ("x8", "x9", "x10", "x11")
    assert nnd.Function(nnd.Function("w - b", ["w", "b"])).variables == ("w", "b")


def test_sympy_input_gets_plain_symbols_and_exact_decimals():
    assert nnd.Function(0.1 * sympy.Symbol("x", positive=True) ** 2).expr == x**2 / 10


def test_derivatives_agree_with_scipys_rosenbrock():
    F = nnd.Function(" + ".join(f"100(x{i + 1} - x{i}^2)^2 + (1 - x{i})^2" for i in range(1, 12)))
    point = np.random.default_rng(0).normal(size=12)
    assert F(point) == pytest.approx(rosen(point))
    np.testing.assert_allclose(F.gradient(point), rosen_der(point))
    np.testing.assert_allclose(F.hessian(point), rosen_hess(point))


@pytest.mark.parametrize(
    "formula",
    [
        "abs(log(x)) y^2",
        "abs(abs(x) - 2y)^3",
        "max(x, y)^2 + sign(x) y^3",
        "x^y + 12^0.987654321 * x y",
        "sec(x) coth(y) + sech(x y)",
        "logsig(2x - y) + asin(x) atanh(y)",
        sympy.erf(x * y) + sympy.Max(x, y) ** 3 + sympy.atan2(x, y),
    ],
    ids=str,
)
def test_derivatives_agree_with_differences(formula):
    F, point, steps = nnd.Function(formula), np.array([0.3, 0.7]), 1e-6 * np.eye(2)
    for function, derivative in [(F, F.gradient), (F.gradient, F.hessian)]:
        slopes = [(function(point + h) - function(point - h)) / 2e-6 for h in steps]
        np.testing.assert_allclose(derivative(point), slopes, rtol=1e-6, atol=1e-7)


@pytest.mark.parametrize(
    "point", [[1, 2], (1.0, 2.0), np.array([[1], [2]]), sympy.Matrix([1, 2]), [Fraction(1), 2]]
)
def test_a_point_may_take_many_forms(point):
    F = nnd.Function("x1^3 x2")
    assert F(point) == 2
    assert F.taylor(point, order=1).expr == 6 * x1 + x2 - 6


def test_fractions_stay_exact():
    F, point = nnd.Function("0.1x^3 + abs(y)/x + 2y"), [Fraction(1, 3), Fraction(-1, 7)]
    assert F(point) == Fraction(1, 270) + Fraction(1, 7)
    assert F.gradient(point).tolist() == [Fraction(1, 30) - Fraction(9, 7), -1]
    assert {type(entry) for entry in F.hessian(point).flat} == {Fraction}


@pytest.mark.parametrize(
    ("formula", "name"), [("exp(x)", "exp"), ("sqrt(x)", "sqrt"), ("pi x^2", "pi")]
)
def test_an_exact_run_is_refused_by_name(formula, name):
    with pytest.raises(nnd.InputError, match=name):
        nnd.minimize(nnd.Function(formula), [1], "newton", exact=True)


def test_whole_numbers_do_not_overflow():
    assert nnd.Function("x^30")(np.array([10])) == pytest.approx(1e30)
    assert nnd.Function("sin(10^30) x")([1]) == math.sin(1e30)


def test_a_grid_is_nan_where_the_function_is_undefined():
    with warnings.catch_warnings(action="error"):
        values = nnd.Function("log(x)/y").on_grid([[[-1, 1], [2, 0]], [[1, 2], [math.e, 4]]])
        constant = nnd.Function("3", variables="x y").on_grid(np.zeros((2, 5, 2)))
    np.testing.assert_allclose(values, [[np.nan, np.nan], [0, 0.25]])
    assert constant.tolist() == [[3] * 5] * 2


@pytest.mark.parametrize("points", ["text", [[1], [1, 2]], [[1, 2]]])
def test_a_bad_grid_is_refused(points):
    with pytest.raises(nnd.InputError, match="The points must"):
        nnd.Function("x").on_grid(points)


def test_a_name_never_becomes_code():
    F = nnd.Function(sympy.Symbol("numpy") * sympy.exp(sympy.Symbol("lambda")))
    assert F([0, 5]) == 5


@pytest.mark.parametrize(
    "expr", [x**2 / 2 - y / 3, sympy.E * sympy.Abs(x) / (2 * y), x ** sympy.Rational(1, 3) - y**-2]
)
def test_text_reads_back(expr):
    F = nnd.Function(expr)
    assert read(F.text, F.variables) == expr


def test_text_reads_back_when_a_variable_cancels():
    assert nnd.Function("x^2 + 0y").text == "x^2"


def test_a_call_on_a_high_power_is_differentiated_without_expanding_it():
    slope = 100 / math.cosh(1) ** 2
    assert nnd.Function("tanh((x + y)^100)").gradient([0.5, 0.5]) == pytest.approx([slope] * 2)


def test_a_function_survives_pickling():
    F = nnd.Function("w^2 b", variables=["w", "b"])
    F([1, 1])
    assert pickle.loads(pickle.dumps(F))([3, 2]) == 18


@pytest.mark.parametrize(
    ("formula", "variables", "cause"),
    [
        ("3", None, "nothing to vary"),
        ("[x1; x2]", None, "one value"),
        (x * y, ["x"], "uses y"),
        ("x", ["x", "x"], "twice"),
        (lambda point: 0, None, "nnd.Objective"),
        (sympy.I * x, None, "cannot hold I"),
        (sympy.Function("f")(x), None, "cannot hold f"),
    ],
)
def test_what_is_not_a_function_is_refused(formula, variables, cause):
    with pytest.raises(nnd.InputError, match=cause):
        nnd.Function(formula, variables)


@pytest.mark.parametrize("order", range(5))
def test_taylor_agrees_with_sympys_series(order):
    expr, t = sympy.exp(x * y) / (1 + x), sympy.Symbol("t")
    series = expr.subs({x: t * x, y: 1 + t * (y - 1)}).series(t, 0, order + 1).removeO()
    assert nnd.Function(expr).taylor([0, 1], order).expr == series.subs(t, 1).expand()


def test_taylor_of_the_highest_order_agrees_with_mpmath():
    polynomial = nnd.Function("tanh(x)").taylor([1], 12).expr
    series = np.polynomial.Polynomial([float(c) for c in mpmath.taylor(mpmath.tanh, 1, 12)])
    assert float(polynomial.subs(x, 3)) == pytest.approx(series(2))


def test_taylor_takes_decimals_exactly_and_ends_on_awkward_powers():
    assert nnd.Function("x^3").taylor([0.1], 1).expr == 3 * x / 100 - sympy.Rational(1, 500)
    assert nnd.Function("12^x").taylor([0.123456789]).hessian([0])[0, 0] == pytest.approx(
        12**0.123456789 * math.log(12) ** 2
    )


@pytest.mark.parametrize(
    ("formula", "at", "order", "cause"),
    [
        ("log(x)", [-1], 2, "no finite value"),
        ("abs(x)", [0], 1, "not smooth"),
        ("sqrt(x)", [0], 1, "not smooth"),
        ("x^3", [1, 2], 2, "1 number"),
        ("x^3", [math.nan], 2, "finite real"),
        ("x^3", [1], 1.5, "whole number"),
        ("exp(x)", [1], 1000, "too long"),
    ],
)
def test_taylor_refuses_with_the_cause(formula, at, order, cause):
    with pytest.raises(nnd.InputError, match=cause):
        nnd.Function(formula).taylor(at, order)


def test_a_sum_is_shown_in_the_order_of_its_variables_and_not_from_a_minus():
    F = nnd.Function("(1 - b - 2w)^2 + 3b + w", variables=["w", "b"])
    assert repr(F) == "F(w, b) = (1 - 2*w - b)^2 + w + 3*b"


def test_the_derivation_shows_each_partial_derivative():
    working = nnd.Function("w^2 b", variables=["w", "b"]).derive()._repr_latex_()
    assert r"\dfrac{\partial^2 F}{\partial w \, \partial b}" in working
    assert r"\begin{bmatrix} 2 b & 2 w \\ 2 w & 0 \end{bmatrix}" in working
