"""The line searches, and the curves that they fit."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq, rosen, rosen_der

import nnd_widgets as nnd
from nnd_widgets import solvers
from nnd_widgets.solvers.options import options_of
from nnd_widgets.solvers.searches import curves
from nnd_widgets.solvers.step import Stop

SEARCHES = options_of(nnd.methods["bfgs"])["search"].choices
DIGITS = {
    "minimize_along": 9,
    "cubic_interpolation": 9,
    "golden_section": 5,
    "quadratic_interpolation": 5,
    "brent": 5,
}
ROSENBROCK = nnd.Objective(rosen, rosen_der)
every_search = pytest.mark.parametrize("name", SEARCHES)


@pytest.fixture(autouse=True)
def _quiet_overflow():
    with np.errstate(all="ignore"):
        yield


def line_of(value, slope, p=1.0):
    return nnd.Line(nnd.Objective(lambda x: value(x[0]), slope), [0], [p])


def valley(height=1.0, p=1.0):
    """exp(t) - 3t, which is lowest at log 3."""
    return line_of(lambda t: height * (np.exp(t) - 3 * t), lambda t: height * (np.exp(t) - 3), p)


@given(st.floats(-5, 5), st.floats(0.1, 10), st.floats(0.1, 3), st.floats(0.1, 3))
def test_each_parabola_is_exact_on_a_parabola(lowest, bend, left, right):
    F = np.polynomial.Polynomial.fromroots([lowest, lowest]) * bend + 1
    a, b, c, slope = -left, 0.0, right, F.deriv()
    for fit in (
        curves.parabola(a, F(a), b, F(b), c, F(c)),
        curves.tangent_parabola(a, F(a), slope(a), c, F(c)),
        curves.secant_parabola(c, F(c), slope(c), a, slope(a)),
    ):
        assert fit.minimum() == pytest.approx(lowest, abs=1e-8)
        assert fit(np.array([-7.0, 2.0])) == pytest.approx(F(np.array([-7.0, 2.0])))


def test_one_cubic_finds_the_minimum_of_a_cubic():
    line = line_of(lambda t: t**3 - 3 * t + 1, lambda t: 3 * t**2 - 3)
    assert solvers.cubic_interpolation(line, first=2) == 1
    assert [(probe.rate, probe.bracket) for probe in line.probes] == [
        (0, None),
        (2, None),
        (1, (0, 2)),
    ]
    assert line.probes[-1].fit(3) == 19


def test_a_curve_with_no_minimum_says_so():
    assert math.isnan(curves.parabola(0, 0, 1, 1, 2, 0).minimum())
    assert math.isnan(curves.cubic(0, 0, -1, 1, -2, -4).minimum())  # -t - t³


@pytest.mark.parametrize("name", DIGITS)
@pytest.mark.parametrize("height", [1e-100, 1, 1e100])
@pytest.mark.parametrize("p", [1e-40, 1, -1, -1e40])
def test_the_minimum_is_found_at_any_scale_and_on_either_side(name, height, p):
    rate = SEARCHES[name](valley(height, p))
    assert rate * p == pytest.approx(math.log(3), rel=10.0 ** -DIGITS[name])


@every_search
@pytest.mark.parametrize("p", [1e-3, 1, -1, 1e9])
@pytest.mark.parametrize("beyond", [math.nan, math.inf])
def test_a_search_backs_out_of_where_f_is_undefined(name, p, beyond):
    line = line_of(lambda t: (t - 0.1) ** 2 if t < 0.15 else beyond, lambda t: 2 * (t - 0.1), p)
    assert line(SEARCHES[name](line)) < 0.01


@every_search
@pytest.mark.parametrize(
    "value, slope",
    [
        (lambda t: -t, lambda t: -1 + 0 * t),
        (lambda t: -t - t**2, lambda t: -1 - 2 * t),
        (lambda t: -np.exp(t), lambda t: -np.exp(t)),
    ],
)
def test_a_line_with_no_minimum_is_reported(name, value, slope):
    with pytest.raises(Stop) as stop:
        SEARCHES[name](line_of(value, slope))
    assert stop.value.status == "no_minimum_along_line"


@pytest.mark.parametrize("name", DIGITS)
def test_levelling_off_is_no_minimum_but_a_flat_bottom_is_one(name):
    with pytest.raises(Stop, match="levels off"):
        SEARCHES[name](line_of(lambda t: np.exp(-t), lambda t: -np.exp(-t)))
    with pytest.raises(Stop, match="not defined"):
        SEARCHES[name](line_of(lambda t: np.sqrt(1 - t), lambda t: -0.5 / np.sqrt(1 - t)))
    flat = line_of(lambda t: abs(t - 1) + abs(t - 9), lambda t: np.sign(t - 1) + np.sign(t - 9))
    assert 1 <= SEARCHES[name](flat) <= 9


@every_search
def test_a_wrong_gradient_stalls_and_a_level_start_stays(name):
    with pytest.raises(Stop) as stop:
        SEARCHES[name](line_of(lambda t: (t + 1) ** 2, lambda t: -2 * (t + 1)))
    assert stop.value.status == "stalled"
    assert SEARCHES[name](line_of(lambda t: t**2, lambda t: 2 * t)) == 0


@given(st.floats(0.5, 200), st.floats(0.1, 3))
def test_minimize_along_stops_at_the_nearest_minimum(waves, phase):
    # The slope makes each minimum lower than the one before.
    def slope(t):
        return -waves * np.sin(waves * t + phase) - 0.3 * waves

    line = line_of(lambda t: np.cos(waves * t + phase) - 0.3 * waves * t, slope)
    nearest = brentq(slope, 0, (1.5 * math.pi - phase) / waves, xtol=1e-15)
    assert solvers.minimize_along(line) == pytest.approx(nearest, rel=1e-8)


def test_steepest_descent_turns_by_right_angles_off_a_quadratic():
    run = nnd.minimize(ROSENBROCK, [-1.2, 1], "steepest_descent", steps=50)
    unit = run.gradients / np.linalg.norm(run.gradients, axis=1, keepdims=True)
    assert np.abs(np.sum(unit[1:] * unit[:-1], axis=1)).max() < 1e-8
    assert run.evaluations.value < 10 * run.steps


@pytest.mark.parametrize("name", ["armijo", "wolfe", "strong_wolfe"])
@settings(max_examples=10)
@given(st.integers(0, 10**6), st.floats(1e-4, 0.3), st.floats(0.35, 0.95))
def test_the_conditions_hold_at_each_accepted_step(name, seed, c1, c2):
    search = SEARCHES[name](c1=c1) if name == "armijo" else SEARCHES[name](c1=c1, c2=c2)
    start = np.random.default_rng(seed).uniform(-2, 2, 3)
    run = nnd.minimize(ROSENBROCK, start, "bfgs", search=search, steps=10)
    for x, p, rate in zip(run.path, run.directions, run.rates, strict=False):
        before, after = rosen_der(x) @ p, rosen_der(x + rate * p) @ p
        assert rosen(x + rate * p) <= rosen(x) + c1 * rate * before
        assert name == "armijo" or after >= c2 * before
        assert name != "strong_wolfe" or after <= -c2 * before


def test_armijo_takes_the_first_power_that_falls_enough():
    line = line_of(lambda t: (t - 1) ** 2, lambda t: 2 * (t - 1))
    assert solvers.armijo(line, first=81, shrink=1 / 3, c1=0.6) == pytest.approx(1 / 3)
    assert [probe.rate for probe in line.probes] == pytest.approx([0, 81, 27, 9, 3, 1, 1 / 3])


@pytest.mark.parametrize("name", DIGITS)
def test_brackets_nest_round_the_minimum_and_curves_point_at_their_probes(name):
    line = valley()
    SEARCHES[name](line)
    inside = [probe for probe in line.probes if probe.bracket]
    low, high = np.transpose([probe.bracket for probe in inside])
    assert (np.diff(low) >= 0).all() and (np.diff(high) <= 0).all()
    assert all(probe.bracket[0] < probe.rate < probe.bracket[1] for probe in inside)
    assert low[-1] < math.log(3) < high[-1]
    if name == "golden_section":
        widths = high - low
        assert widths[-1] / widths[-2] == pytest.approx(0.618, abs=0.01)
    else:
        assert inside[0].fit.minimum() == inside[0].rate


@pytest.mark.parametrize(
    "name, most", [("brent", 15), ("quadratic_interpolation", 18), ("cubic_interpolation", 8)]
)
def test_fitting_curves_saves_probes(name, most):
    line = valley()
    SEARCHES[name](line, first=0.8)
    assert len(line.probes) <= most


@every_search
@pytest.mark.parametrize("method", ["bfgs", "conjugate_gradient", "lbfgs"])
def test_any_method_takes_any_search(name, method):
    def gradient(x):
        return [4 * x[0] * (x[0] ** 2 - x[1]) + 2 * (x[0] - 1), 2 * (x[1] - x[0] ** 2)]

    f = nnd.Objective(lambda x: (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2, gradient)
    run = nnd.minimize(f, [-1.2, 1], method, search=name, tol=1e-5)
    assert run.status == "converged"
    assert run.x == pytest.approx([1, 1], abs=1e-4)
    assert all(
        rate in [probe.rate for probe in row.probes]
        for rate, row in zip(run.rates, run.rows, strict=False)
    )


@every_search
def test_a_search_runs_on_fractions_or_refuses_by_name(name):
    F = nnd.Function("x1^2 + 3x2^2")
    if name in {*DIGITS, "strong_wolfe"} - {"minimize_along"}:
        for search in (name, SEARCHES[name](first=1), lambda line: SEARCHES[name](line)):
            with pytest.raises(nnd.InputError, match=name):
                nnd.minimize(F, [1, 1], search=search, exact=True)
    else:
        run = nnd.minimize(F, [1, 1], search=name, exact=True, steps=3)
        assert run.steps == 3 and run.exact and run.value < 1


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: solvers.wolfe(c3=0.5), "c3"),
        (lambda: solvers.armijo(shrink=1), "below 1"),
        (lambda: solvers.brent(first=-1), "above 0"),
        (lambda: solvers.strong_wolfe(valley(), c1=0.5, c2=0.1), "c1 < c2"),
        (lambda: nnd.minimize(ROSENBROCK, [0, 0], "bfgs", search=lambda line: None), "return"),
        (lambda: solvers.bracket(valley(), first=-1), "above 0"),
        (lambda: solvers.bracket(nnd.Line(ROSENBROCK, [1, 1], [1, 0])), "level"),
        (lambda: solvers.brent(0.5), "nnd.Line"),
        (lambda: nnd.Line(ROSENBROCK, [1, 2], [1]), "direction has 1"),
        (lambda: nnd.Line(rosen, [1, 2], [1, 0]), "nnd.Objective"),
        (lambda: nnd.minimize(ROSENBROCK, [0, 0], search="armjo"), "armijo"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(nnd.InputError, match=words):
        call()
