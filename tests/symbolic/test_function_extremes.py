"""Formulas whose parts overflow, that are deeply nested, or that are very flat."""

import math

import mpmath
import numpy as np
import pytest

import nnd_widgets as nnd


@pytest.mark.parametrize(
    ("formula", "x", "value", "gradient", "hessian"),
    [
        ("log(1 + exp(-800w)) + w^2", [-1], 801, [-802], [[2]]),
        ("logsig(x)", [-800], 0, [0], [[0]]),
        ("logsig(x)", [-300], math.exp(-300), [math.exp(-300)], [[math.exp(-300)]]),
        ("-log(logsig(x))", [-800], 800, [-1], [[0]]),
        ("log(cosh(x))", [900], 900 - math.log(2), [1], [[0]]),
        ("exp(x)/sqrt(1 + exp(2x))", [400], 1, [0], [[0]]),
        ("(exp(x) - exp(-x))/(exp(x) + exp(-x))", [-1000], -1, [0], [[0]]),
        (
            "log(exp(x) + exp(y))",
            [-900, -900],
            math.log(2) - 900,
            [0.5, 0.5],
            [[0.25, -0.25], [-0.25, 0.25]],
        ),
    ],
)
def test_overflow_on_the_way_does_not_reach_the_result(formula, x, value, gradient, hessian):
    F = nnd.Function(formula)
    np.testing.assert_allclose([F(x), *F.on_grid([x, x])], value, rtol=1e-12)
    np.testing.assert_allclose(F.gradient(x), gradient, rtol=1e-12)
    np.testing.assert_allclose(F.hessian(x), hessian, rtol=1e-12)


def test_what_is_truly_infinite_or_undefined_stays_so():
    assert nnd.Function("exp(exp(x)) + x")([900]) == math.inf
    values = nnd.Function("sqrt(x) + exp(x) + max(x, 2)").on_grid([[-1], [1], [1000]])
    np.testing.assert_allclose(values, [np.nan, 3 + math.e, np.nan])


@pytest.mark.parametrize("name", ["tanh", "sin", "atan"])
def test_deeply_nested_calls_have_true_derivatives(name):
    def nested(x):
        for _ in range(14):
            x = getattr(mpmath, name)(x)
        return x

    F = nnd.Function(f"{name}(" * 14 + "x" + ")" * 14)
    assert F.gradient([0.5])[0] == pytest.approx(float(mpmath.diff(nested, 0.5)))
    assert F.hessian([0.5])[0, 0] == pytest.approx(float(mpmath.diff(nested, 0.5, 2)))


@pytest.mark.parametrize(("formula", "x"), [("x^100", 0), ("x^40", 0), ("(x - 1)^60", 1)])
def test_a_flat_floor_is_one_stationary_point(formula, x):
    (point,) = nnd.Function(formula).stationary_points()
    assert point.x == pytest.approx([x])
