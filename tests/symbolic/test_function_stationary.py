"""Stationary points, against those known by hand or from the test-function literature."""

import math
from collections import Counter

import numpy as np
import pytest

import nnd_widgets as nnd

LOW, HIGH, SADDLE, OPEN = "strong_minimum", "strong_maximum", "saddle", "undecided"
HALF = math.sqrt(0.5)


def points_of(formula):
    return nnd.Function(formula).stationary_points()


@pytest.mark.parametrize(
    ("formula", "complete", "expected"),
    [
        ("-x^2 - y^2 + 2x", True, {(1, 0): HIGH}),
        ("x^2 - 1e-30 y^2", True, {(0, 0): SADDLE}),
        ("pi x^2 + y^2 + x", True, {(-0.5 / math.pi, 0): LOW}),
        ("x^2 + y", True, {}),
        ("x^3 + x + y^2", True, {}),
        ("100(y - x^2)^2 + (1 - x)^2", True, {(1, 1): LOW}),
        ("(1 + x + y)^2 + x^4/4", True, {(0, -1): OPEN}),
        ("(x^2 + y^2)^2", True, {(0, 0): OPEN}),
        ("(x^2 - 2)^4 + y^2", True, {(-2 * HALF, 0): OPEN, (0, 0): SADDLE, (2 * HALF, 0): OPEN}),
        ("x^3 - 3e12 x + y^2", True, {(-1e6, 0): SADDLE, (1e6, 0): LOW}),
        ("x^3 - 3e-16 x + y^2", True, {(-1e-8, 0): SADDLE, (1e-8, 0): LOW}),
        ("1/x + 1/y + x y", True, {(1, 1): LOW}),
        ("x^3 - 3x + (y - x)^2 + (z - y)^2", True, {(-1, -1, -1): SADDLE, (1, 1, 1): LOW}),
        ("x exp(-x^2 - y^2)", False, {(-HALF, 0): LOW, (HALF, 0): HIGH}),
        ("exp(x1^2 - x1 + 2x2^2 + 4)", False, {(0.5, 0): LOW}),
        ("log(x) - x + y^2", False, {(1, 0): SADDLE}),
        ("-exp(-(x - 3)^2 - (y - 3)^2)", False, {(3, 3): LOW}),
        ("x - 0.001log(x)", False, {(0.001,): LOW}),
        ("exp(-1/x^2)", False, {}),
        ("log(x) + x + y^2", False, {}),
        ("cosh(x) + (y - 1)^4", False, {(0, 1): OPEN}),
        ("(x + y + 1)^100 + x^2", False, {(0, -1): OPEN}),
        ("x^2 + exp(y)", False, {}),
        ("(x - y)^2 + exp(x + y)", False, {}),
        ("abs(x) + y^2", False, {}),
    ],
)
def test_isolated_points(formula, complete, expected):
    points = points_of(formula)
    assert [point.kind for point in points] == list(expected.values())
    for point, x in zip(points, expected, strict=True):
        np.testing.assert_allclose(point.x, x, rtol=1e-7, atol=1e-11)
        assert point.directions == ()
    assert points.complete is complete
    assert ("numerical" in repr(points)) is not complete


@pytest.mark.parametrize(
    ("formula", "kinds", "lowest"),
    [
        ("(x^2 + y - 11)^2 + (x + y^2 - 7)^2", {LOW: 4, SADDLE: 4, HIGH: 1}, 0),
        ("4x^2 - 2.1x^4 + x^6/3 + x y - 4y^2 + 4y^4", {LOW: 6, SADDLE: 7, HIGH: 2}, -1.0316285),
        ("(x^2 - 1)^2 + (y^2 - 1)^2 + (z^2 - 1)^2", {LOW: 8, SADDLE: 18, HIGH: 1}, 0),
        ("x^4 + y^4 + z^4 - 4x y z", {LOW: 4, OPEN: 1}, -1),
    ],
    ids=["Himmelblau", "six-hump camel", "separable", "coupled"],
)
def test_every_point_of_a_polynomial_is_found(formula, kinds, lowest):
    points = points_of(formula)
    assert points.complete
    assert Counter(point.kind for point in points) == kinds
    assert min(point.value for point in points) == pytest.approx(lowest)


@pytest.mark.parametrize(
    ("formula", "kind", "x", "direction"),
    [
        ("(x - y)^2/2", "weak_minimum", [0, 0], [1, 1]),
        ("-(x + 2y - 5)^2", "weak_maximum", [1, 2], [2, -1]),
        ("(x - sqrt(2) y)^2", "weak_minimum", [0, 0], [1, HALF]),
        ("(x - z)^2 - y^2", SADDLE, [0, 0, 0], [1, 0, 1]),
        ("(1 + x + y)^4", OPEN, [-0.5, -0.5], [1, -1]),
        ("x^2 (y - 1)", OPEN, [0, 0], [0, 1]),
        ("log(1 + (x - y - 2)^2)", "weak_minimum", [1, -1], [1, 1]),
        ("x^3 + y^3 + z^3 - 3x y z", OPEN, [0, 0, 0], [1, 1, 1]),
    ],
)
def test_a_line_of_points(formula, kind, x, direction):
    (point,) = points_of(formula)
    assert (point.kind, point.curved) == (kind, False)
    np.testing.assert_allclose(point.x, x, atol=1e-7)
    np.testing.assert_allclose(point.directions, [direction / np.linalg.norm(direction)], atol=1e-7)


def test_a_rayleigh_quotient_is_stationary_along_the_eigenvectors():
    """Both lines pass through the origin, where the quotient has no value."""
    low, high = points_of("(2x^2 + 2x y + 2y^2)/(x^2 + y^2)")
    assert (low.kind, low.value, high.kind, high.value) == ("weak_minimum", 1, "weak_maximum", 3)
    np.testing.assert_allclose([*low.directions, *high.directions], [[HALF, -HALF], [HALF, HALF]])


def test_a_small_value_is_not_taken_for_zero():
    assert points_of("1e-20 cosh(x - 1)")[0].value == pytest.approx(1e-20, abs=0)


def test_parallel_lines_are_told_apart():
    points = points_of("((x + y)^2 - 2)^2")
    assert [point.kind for point in points] == ["weak_minimum", "weak_maximum", "weak_minimum"]
    assert [point.x.sum() for point in points] == pytest.approx([-2 * HALF, 0, 2 * HALF])


@pytest.mark.parametrize("formula", ["(x^2 + y^2 - 1)^2", "cosh(x^2 + y^2 - 1)"])
def test_a_circle_of_points(formula):
    centre, circle = sorted(points_of(formula), key=lambda point: point.curved)
    assert (centre.kind, circle.kind, circle.curved) == (HIGH, "weak_minimum", True)
    assert circle.x @ circle.x == pytest.approx(1)
    assert circle.directions[0] @ circle.x == pytest.approx(0, abs=1e-7)


def test_a_periodic_function_gives_the_points_near_the_origin():
    nearest = sorted(points_of("cos(x)"), key=lambda point: abs(point.x[0]))[:5]
    assert sorted(point.x[0] / math.pi for point in nearest) == pytest.approx([-2, -1, 0, 1, 2])


def test_changing_the_list_does_not_change_the_function():
    F = nnd.Function("x^2")
    F.stationary_points().clear()
    assert len(F.stationary_points()) == 1
