"""The exercises on Hagan's chapters 8 to 12, against the methods written out again in numpy."""

from fractions import Fraction
from functools import cache
from types import SimpleNamespace

import mpmath
import numpy as np
import pytest
import sympy
from numpy.linalg import eigvals, eigvalsh, norm, solve
from scipy.optimize import approx_fprime, brentq

from nnd_widgets import bank
from nnd_widgets.bank import catalogue, document
from nnd_widgets.bank.authoring import variants

SEEDS = range(4)
variant = cache(bank.variant)


def taylor(n):
    a = int(n.a)
    c = [float(each) for each in mpmath.taylor(n.F, a, 4)]
    cubic = " + ".join(f"({Fraction(c[k]).limit_denominator(99)})(x - ({a}))^{k}" for k in range(4))
    return [np.multiply(c[:4], [1, 1, 2, 6]), cubic, c[4] * n.h**4]


def directional(n):
    def along(direction, order):
        unit = direction / norm(direction)
        return float(mpmath.diff(lambda s: n.F(*(n.x + s * unit)), 0, order))

    g = np.array([along(axis, 1) for axis in np.eye(2)])
    turns = [np.array([np.cos(angle), np.sin(angle)]) for angle in np.linspace(0, np.pi, 200)]
    sharpest = max(n.F(*u) + n.F(*-u) - 2 * n.F(0, 0) for u in turns)
    return [g, along(n.p, 1), along(n.p, 2), along(g, 1), sharpest]


def lms(n):
    Z, t, chance = np.array([n.z1, n.z2]), np.array([n.t1, n.t2]), np.array([n.q, 1 - n.q])
    R = Z.T * chance @ Z
    limit = brentq(lambda rate: abs(eigvals(np.eye(2) - 2 * rate * R)).max() - 1, 1e-6, 10)
    path = [n.x0]
    for z, target in zip(Z, t, strict=True):
        path.append(path[-1] + 2 * n.alpha * (target - path[-1] @ z) * z)
    return [chance @ t**2, chance * t @ Z, R, limit, *path[1:]]


def backpropagation(n):
    def error(w1, b1, w2, b2):
        return (n.t - n.f2(w2 * n.f1(w1 * n.p + b1) + b2)) ** 2

    old = [n.w1, n.b1, n.w2, n.b2]
    g = np.array([float(mpmath.diff(error, old, order)) for order in np.eye(4, dtype=int).tolist()])
    a1 = n.f1(n.w1 * n.p + n.b1)
    return [a1, n.f2(n.w2 * a1 + n.b2), g[3], g[1], old - n.alpha * g]


def momentum(n):
    def growth(alpha, gamma):
        middles = 1 + gamma - (1 - gamma) * alpha * eigvalsh(n.A)
        return max(abs(np.roots([1, -middle, gamma])).max() for middle in middles) - 1

    path, step = [n.x0], 0
    for _ in range(2):
        step = n.gamma * step - (1 - n.gamma) * n.alpha * n.A @ path[-1]
        path.append(path[-1] + step)
    limit = brentq(lambda alpha: growth(alpha, n.gamma), 1e-3, 100)
    return [*path[1:], limit, brentq(lambda gamma: growth(n.fast, gamma), 0, 0.999)]


def variable_rate(n):
    x, step, alpha, gamma, tries, rates = n.x0, 0, n.alpha, n.gamma, [], []
    for _ in range(3):
        trial = x + gamma * step - (1 - gamma) * alpha * (n.A @ x + n.d)
        if n.F(*trial) > (1 + n.percent / 100) * n.F(*x):
            alpha, gamma = alpha * n.shrink, 0
        else:
            alpha *= n.grow if n.F(*trial) < n.F(*x) else 1
            x, step, gamma = trial, trial - x, n.gamma
        tries.append(trial)
        rates.append(alpha)
    return [tries[0], tries[1], rates[1], tries[2], [alpha, gamma]]


def golden_section(n):
    def phi(alpha):
        return (n.x0 + alpha * n.p) @ n.A @ (n.x0 + alpha * n.p) / 2

    rates = [0, n.first]
    while phi(rates[-1]) < phi(rates[-2]):
        rates.append(2 * rates[-1])
    intervals, probes = [(rates[-3], rates[-1])], []
    for _ in range(2):
        a, b = intervals[-1]
        c, d = a + 0.382 * (b - a), b - 0.382 * (b - a)
        probes.append((c, d))
        intervals.append((a, d) if phi(c) < phi(d) else (c, b))
    formula = "{:.9g}alpha^2 + ({:.9g})alpha + {:.9g}".format(
        *np.polyfit([0, 1, 2], [phi(0), phi(1), phi(2)], 2)
    )
    return [formula, intervals[0], probes[0], *intervals[1:]]


def marquardt(n):
    def errors(x):
        return np.array([n.t1, n.t2]) - (x[0] * np.array([n.p1, n.p2]) + x[1]) ** 2

    v, J = errors(n.x0), approx_fprime(n.x0, errors).round(5)
    trial = np.array(typed(n.x0 - solve(J.T @ J + n.mu * np.eye(2), J.T @ v)).split(), dtype=float)
    value = errors(trial) @ errors(trial)  # from her own rounded point
    return [v, J, trial, value, n.mu / n.theta if value < v @ v else n.mu * n.theta]


WORKED = {
    "C2.8": taylor,
    "C2.9": directional,
    "C7.8": golden_section,
    "C8.5": momentum,
    "C8.6": variable_rate,
    "C11.8": marquardt,
    "C12.8": backpropagation,
    "C13.8": lms,
}


def typed(answer):
    """Four digits, with spaces between the entries, as she might copy them from a calculator."""
    if isinstance(answer, str):
        return answer
    rows = np.atleast_2d(np.array(answer, dtype=float).round(11))
    return "; ".join(" ".join(f"{entry:.4g}" for entry in row) for row in rows)


def numbers_of(table, seed):
    """A variant's values, as arrays and functions."""
    numbers = {}
    for name, value in variants.variant(table, seed).scopes[0].values.items():
        if value.is_numeric:
            numbers[name] = np.array(value.entries, dtype=float)[()]
        else:
            numbers[name] = sympy.lambdify(table["variables"], value.exact, "mpmath")
    return SimpleNamespace(**numbers)


def assert_all_right(exercise, answers):
    sheet = bank.Sheet([exercise])
    for id, answer in zip(exercise.ids, answers, strict=True):
        assert sheet.check(id, answer).correct, (id, answer)


@pytest.mark.parametrize("seed", [None, *SEEDS])
@pytest.mark.parametrize("id", WORKED)
def test_answers_worked_apart_from_the_kit_are_right(id, seed):
    exercise = bank.exercise(id) if seed is None else variant(id, seed)
    numbers = numbers_of(catalogue.entry(id).table, None if seed is None else f"{id}/{seed}")
    answers = WORKED[id](numbers)
    assert_all_right(exercise, [f"[{typed(a)}]" if np.ndim(a) else typed(a) for a in answers])


def on_other_numbers(id, **values):
    table = catalogue.entry(id).table
    return document.build(table | {"require": [], "values": table["values"] | values}).named(id)


def test_backpropagation_on_a_real_courses_problem():
    numbers = {"w1": 1, "n1": -1, "w2": 1, "n2": 2, "p": 1, "t": 1, "alpha": 1}
    exercise = on_other_numbers("C12.8", f1="n^2", f2="1/n", **numbers)
    assert "({1}, {-2}, {1}, {1})" in exercise.introduction
    assert_all_right(exercise, ["1", "1/2", "s2 = 1/4", "-1/2", "3/2, -3/2, 3/4, 3/4"])


def test_the_variable_rate_on_a_real_courses_problem():
    function = {"a": 3, "b": 1, "d": "[1, 2]", "c": 2, "x0": "[-1, -2.5]"}
    method = {"alpha": 0.4, "gamma": 0.1, "grow": 1.5, "shrink": 0.5, "percent": 5}
    answers = ["(0.62, -0.16)", "(-0.676, -1.0816)", "α = 0.9", "(0.9032, 0.3821)", "(0.45, 0)"]
    assert_all_right(on_other_numbers("C8.6", **function, **method), answers)


def test_a_small_rise_is_taken_and_leaves_the_rate_alone():
    """F goes from 7.18 to 7.42 in the second round, which is a rise of 3%."""
    exercise = on_other_numbers("C8.6", grow=1.6)
    assert bank.Sheet([exercise]).check("C8.6.rate2", 0.5 * 1.6).correct


@pytest.mark.parametrize("id", WORKED)
def test_a_friends_answers_earn_little(id):
    friend, *others = (variant(id, seed) for seed in SEEDS)
    same = [
        theirs.answer == own.answer
        for other in others
        for theirs, own in zip(friend.parts, other.parts, strict=True)
    ]
    assert np.mean(same) < 0.25


@pytest.mark.parametrize(
    ("id", "answer", "mistake"),
    [
        ("C2.8.derivatives", "3, -3, 6, -18", "chain-rule"),
        ("C2.8.cubic", "3 - 6(x-1) + 24(x-1)^2 - 144(x-1)^3", "factorials-left-out"),
        ("C2.8.cubic", "3 - 6x + 12x^2 - 24x^3", "not-shifted"),
        ("C2.8.error", "-0.024", "last-term-kept"),
        ("C2.9.first", "17", "not-normalised"),
        ("C2.9.second", "46/sqrt(5)", "normalised-once"),
        ("C2.9.sharpest", "6", "diagonal-as-eigenvalues"),
        ("C7.8.interval", "[0.3, 0.6]", "last-two"),
        ("C7.8.probes", "0.172, 0.278", "start-left-out"),
        ("C7.8.cut1", "[0.322, 0.6]", "wrong-side-kept"),
        ("C8.5.x1", "(-0.5, -0.5)", "gradient-not-averaged"),
        ("C8.5.x2", "(0.56, -0.52)", "momentum-left-out"),
        ("C8.5.limit", "alpha < 0.8", "gradient-not-averaged"),
        ("C8.6.rate2", "2", "wrong-row"),
        ("C8.6.try3", "(0.008, -0.08)", "factor-not-reset"),
        ("C11.8.J", "[2 -2; 8 4]", "residual-sign"),
        ("C11.8.damping", "10", "rule-reversed"),
        ("C12.8.s2", "-1.5", "lost-two"),
        ("C12.8.s1", "24", "slope-at-output"),
        ("C12.8.weights", "-17, 5, -7, 9.5", "order-of-weights"),
        ("C13.8.c", "6.5", "equal-weights"),
        ("C13.8.limit", "1.095", "two-left-out"),
        ("C13.8.x1", "[1.4; -0.2]", "two-left-out"),
    ],
)
def test_a_slip_made_on_paper_is_named(id, answer, mistake):
    feedback = bank.Sheet([id]).check(id, answer)
    assert (feedback.status, feedback.mistake) == ("wrong", mistake)


def test_a_sound_step_from_a_wrong_answer_earns_credit():
    sheet = bank.Sheet(["C13.8"])
    sheet.check("C13.8.R", "[2 1; 1 5]")
    assert sheet.check("C13.8.limit", "2/(7 + sqrt(13))").status == "partial"
