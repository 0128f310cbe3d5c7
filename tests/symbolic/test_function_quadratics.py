"""A quadratic's standard form, eigenvectors and stable rates."""

import math
from fractions import Fraction

import numpy as np
import pytest
import sympy

import nnd_widgets as nnd

P9_1 = "5x1^2 - 6x1x2 + 5x2^2 + 4x1 + 4x2"
TINY = Fraction(1, 10**80)


def test_standard_form_of_a_sum_of_squares():
    F = nnd.Function("(0.5 - 2w - b)^2 + (w - b)^2", variables=["w", "b"])
    assert (F.A.tolist(), list(F.d), F.c) == ([[10, 2], [2, 4]], [-2, -1], sympy.Rational(1, 4))


def test_a_matrix_that_is_not_symmetric_gives_the_function_as_written():
    F = nnd.Function.quadratic([[2, 4], [0, 6]], d=[1, 0], c=-1)
    assert F([1, 2]) == (2 + 8 + 24) / 2 + 1 - 1
    assert F.A.tolist() == [[2, 2], [2, 6]]


def test_a_quadratic_from_matrices_is_exact_in_fractions():
    F, x = nnd.Function.quadratic([[0.1]], d=[1], c=0.5), [Fraction(1, 3)]
    assert (F(x), F.gradient(x)[0]) == (Fraction(151, 180), Fraction(31, 30))


def test_a_curvature_beyond_floats_is_refused():
    with pytest.raises(nnd.InputError, match="1e308"):
        nnd.Function("1e308 x^2").stationary_points()


def test_a_quadratic_of_many_variables():
    random = np.random.default_rng(0)
    B, d = random.normal(size=(25, 25)), random.normal(size=25)
    A = B @ B.T + np.eye(25)
    F = nnd.Function.quadratic(A, d)
    assert F(d) == pytest.approx(d @ A @ d / 2 + d @ d)
    np.testing.assert_allclose(F.stationary_points()[0].x, np.linalg.solve(A, -d))
    assert F.max_stable_rate(start=d) == pytest.approx(2 / np.linalg.norm(A, 2))


@pytest.mark.parametrize(
    ("formula", "expected"),
    [("x", True), ("pi (x + 1)^3 - pi x^3", True), ("x^2 + 1e-40 x^3", False), ("abs(x)", False)],
)
def test_is_quadratic(formula, expected):
    assert nnd.Function(formula).is_quadratic is expected


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(([[1, 2]],), "square"), (([[1, 2], [3]],), "square"), (([[1]], [1, 2]), "d must have 1")],
)
def test_bad_coefficients_are_refused(arguments, cause):
    with pytest.raises(nnd.InputError, match=cause):
        nnd.Function.quadratic(*arguments)


def test_eigenvalues_ascend_and_show_exactly():
    eigen = nnd.Function.quadratic([[10, 2], [2, 4]]).eigen()
    np.testing.assert_allclose(eigen.values, [7 - 13**0.5, 7 + 13**0.5])
    np.testing.assert_allclose([[10, 2], [2, 4]] @ eigen.vectors, eigen.vectors * eigen.values)
    assert "λ1 = 7 - sqrt(13)" in repr(eigen)


def test_other_functions_need_a_point():
    F = nnd.Function("x^4 + y^2")
    assert F.eigen(at=[1, 0]).values.tolist() == [2, 12]
    for ask in (F.eigen, F.max_stable_rate, lambda: F.A):
        with pytest.raises(nnd.InputError, match="quadratic"):
            ask()


@pytest.mark.parametrize(
    ("formula", "start", "limit"),
    [
        (P9_1, None, 2 / 16),
        (P9_1, [0, -2], 2 / 16),
        (P9_1, [1, 1], 2 / 4),
        (P9_1, [0.1, 0.1], 2 / 4),
        (P9_1, [1, 1 + TINY], 2 / 16),
        (P9_1, [-1, -1], math.inf),
        ("(x - 0.1)^2 + 25(y - 0.3)^2", [1, 0.3], 1),
        ("x^2 + 2y^2 + 3z^2", [1, 1, 0], 2 / 4),
        ("(x - y)^2/2", None, 1),
        ("(x - y)^2/2", [1, 0], 1),
        ("|x - 1|^2 + 2|y|^2", None, 2 / 4),
        ("1e-400 x^2", None, math.inf),
        ("x^2 - y^2", [1, 0], 1),
        ("x^2 + 1e-30 y^2 + y", None, 1),
        ("x^2 + pi y^2", [1, 0], 1),
        ("x^2 + pi y^2", [1, 1e-20], 1 / math.pi),
    ],
)
def test_the_stable_limit(formula, start, limit):
    assert nnd.Function(formula).max_stable_rate(start=start) == pytest.approx(limit, rel=1e-14)


@pytest.mark.parametrize(
    ("formula", "start", "cause"),
    [
        ("x^2 - y^2", None, "curves downwards"),
        ("x^2 - y^2", [1, TINY], "curves downwards"),
        ("x^2 - 1e-30 y^2", None, "curves downwards"),
        ("x^2 + y", None, "straight slope"),
        ("x^2 + y", [1, 1], "straight slope"),
        ("(x - pi y)^2 + y", None, "straight slope"),
    ],
)
def test_there_is_no_limit_without_a_minimum(formula, start, cause):
    with pytest.raises(nnd.InputError, match=cause):
        nnd.Function(formula).max_stable_rate(start=start)
