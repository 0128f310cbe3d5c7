"""Stopping rules, multi-start, penalties, the order of convergence, and finite differences."""

import math
from fractions import Fraction as Q
from itertools import count

import numpy as np
import pytest
from scipy.optimize import rosen, rosen_der, rosen_hess, rosen_hess_prod

import nnd_widgets as nnd
from nnd_widgets import solvers
from nnd_widgets.solvers import check_derivatives, convergence_order, penalised
from nnd_widgets.solvers.tools import stopping

SQUARE = nnd.Objective(lambda x: x @ x, lambda x: 2 * x, lambda x: 2 * np.eye(len(x), dtype=int))


def halving(stop, **options):
    """x goes 64, 32, 16, ..."""
    return nnd.minimize(SQUARE, [64], rate=0.25, stop=stop, **options)


def test_a_time_limit_starts_afresh_for_each_run(monkeypatch):
    ticks = count()
    monkeypatch.setattr(stopping.time, "process_time", lambda: next(ticks))
    rule = solvers.time_limit(5)
    assert [(run.status, run.steps) for run in (halving(rule), halving(rule))] == [
        ("stopped", 5)
    ] * 2


def test_the_first_rule_to_speak_gives_the_reason():
    run = halving([solvers.small_change(0.5), solvers.value_below(100)])
    assert run.x == [8]
    assert "F is below 100" in run.message


def test_a_rejected_step_is_not_a_small_change():
    run = nnd.minimize(SQUARE, [1], "bold_driver", rate=3, stop=solvers.small_change(0.8))
    assert run.steps == 3  # two rejections, and then F falls by three quarters


@pytest.mark.parametrize("record", ["all", "values"])
def test_early_stopping_keeps_the_best_point(record):
    rule = solvers.EarlyStopping(lambda x: abs(x[0] - 15), patience=3)
    for _ in range(2):
        assert halving(rule, record=record).steps == 5
        assert (rule.best.tolist(), rule.best_step) == ([16], 2)
        assert rule.errors == [49, 17, 1, 7, 11, 13]


def test_rejected_steps_do_not_try_the_patience():
    rule = solvers.EarlyStopping(SQUARE, patience=1)
    assert nnd.minimize(SQUARE, [1], "bold_driver", rate=30, stop=rule, steps=6).value < 1


def test_multi_start_puts_the_best_first_and_failures_last():
    f = nnd.Objective(lambda x: math.cos(x[0]) + math.sqrt(x[0]) / 100)
    runs = solvers.multi_start(f, [[-1], [16], [3], [9]], "trust_region", radius=0.1)
    assert [round(run.x[0] / math.pi) for run in runs[:3]] == [1, 3, 5]
    assert runs[3].status == "not_finite"


def test_a_plain_function_serves_wherever_it_serves_minimize():
    def ellipse(x):
        return x[0] ** 2 + 25 * x[1] ** 2

    assert solvers.power_method(ellipse, [1, 1])[0] == pytest.approx(50, rel=1e-4)
    assert solvers.safe_rate(ellipse, [1, 1]) == 1 / 50
    assert solvers.trust_step(ellipse, [1, 1], damping=0).step == pytest.approx([-1, -1], rel=1e-4)


def test_an_interrupt_ends_a_multi_start():
    def interrupt(run):
        raise KeyboardInterrupt

    assert len(solvers.multi_start(SQUARE, [[1], [2]], rate=0.1, stop=interrupt)) == 1


def test_a_penalty_stops_short_of_the_constraint_by_a_known_amount():
    c = nnd.Objective(lambda x: x[0] - 1, lambda x: [1], lambda x: [[0]])
    for kind in ("zero", "non_negative"):
        run = nnd.minimize(penalised(SQUARE, weight=9, **{kind: c}), [0], "newton", exact=True)
        assert list(run.x) == [Q(9, 10)]


def test_a_constraint_that_is_met_costs_nothing():
    run = nnd.minimize(penalised(SQUARE, non_negative=[lambda x: x[0] + 1]), [-3], "trust_region")
    assert run.x == pytest.approx([0], abs=1e-8)
    assert "finite differences" in run.message


def test_the_derivatives_of_a_penalty():
    valley = nnd.Objective(rosen, rosen_der, rosen_hess)
    check = check_derivatives(penalised(SQUARE, zero=[valley], weight=3), [0.3, -0.4])
    assert check
    assert set(check.checked) == {"gradient", "hessian", "hessian_product"}


@pytest.mark.parametrize("minimum", [None, [0]])
def test_the_order_of_newtons_method(minimum):
    def order(*derivatives):
        return convergence_order(nnd.minimize(nnd.Objective(*derivatives), [1], "newton"), minimum)

    assert order(lambda x: np.exp(x) - x, np.expm1, np.exp).order == pytest.approx(2, abs=0.1)
    assert order(np.cosh, np.sinh, np.cosh).order == pytest.approx(3, abs=0.2)
    flat = order(lambda x: x**4, lambda x: 4 * x**3, lambda x: 12 * x**2)
    assert flat == pytest.approx((1, 2 / 3))


def test_the_order_of_a_zigzag_is_one():
    run = nnd.minimize(nnd.Function.quadratic([[2, 0], [0, 20]]), [1, 0.5])
    assert convergence_order(run).order == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("rate", [0.5, 1.5])
def test_a_run_that_shows_no_order_is_refused(rate):
    with pytest.raises(nnd.InputError, match="three or more errors that shrink"):
        convergence_order(nnd.minimize(SQUARE, [1], rate=rate))


@pytest.mark.parametrize("x", [[-1.2, 1, 0.5], [1, 1, 1], [0, 0, 0], [300, -2e-5, 7]])
def test_right_derivatives_pass(x):
    assert check_derivatives(
        nnd.Objective(rosen, rosen_der, rosen_hess, hessian_product=rosen_hess_prod), x
    )
    assert check_derivatives(nnd.Objective(lambda x: 1e9 + rosen(x), rosen_der), x)


@pytest.mark.parametrize("name", ["gradient", "hessian", "hessian_product"])
def test_a_small_slip_is_found(name):
    right = {"gradient": rosen_der, "hessian": rosen_hess, "hessian_product": rosen_hess_prod}
    slipped = right | {name: lambda *point: right[name](*point) * [1, 1.0001]}
    check = check_derivatives(nnd.Objective(rosen, **slipped), [-1.2, 1])
    assert not check
    assert "1] is" in check.faults[name]


def test_a_wrong_jacobian_is_named_by_entry():
    f = nnd.LeastSquares(lambda x: [x[0], x[0] * x[1], 1], lambda x: [[1, 0], [x[0], x[0]], [0, 0]])
    assert check_derivatives(f, [2, 2])
    assert "jacobian: entry [1, 0] is 2, but finite differences give 5" in repr(
        check_derivatives(f, [2, 5])
    )


@pytest.mark.parametrize("scale", [1e-9, 1e-4, 1, 1e6])
def test_differences_find_a_variables_scale(scale):
    t = np.array([1.0, 2.0, 3.0])
    f = nnd.LeastSquares(lambda x: np.log(x[0] / scale * t) + np.sin(x[0] / scale))
    slope = (1 / 2 + math.cos(2)) / scale
    assert f.jacobian([2 * scale])[:, 0] == pytest.approx([slope] * 3, rel=1e-6)
    g = nnd.Objective(lambda x: math.exp(x[0] / scale))
    assert g.gradient([scale]) == pytest.approx([math.e / scale], rel=1e-6)


def test_a_variable_that_happens_to_be_tiny_keeps_a_wide_spacing():
    f = nnd.LeastSquares(lambda x: np.exp(x + np.arange(3)))
    assert f.jacobian([1e-14])[:, 0] == pytest.approx(np.exp(np.arange(3)), rel=1e-9)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: solvers.time_limit(-1), "seconds"),
        (lambda: solvers.value_below("low"), "target must be a number, not 'low'"),
        (lambda: solvers.safe_rate("x^2", [1]), "not a function"),
        (lambda: convergence_order(nnd.minimize(SQUARE, [1, 1]), [0, 0, 0]), "2 entries, not 3"),
        (lambda: solvers.small_change(0), "share"),
        (lambda: solvers.EarlyStopping([1, 2]), "validation"),
        (lambda: solvers.multi_start(SQUARE, 10), "list of points"),
        (lambda: penalised(SQUARE, weight=0), "weight"),
        (lambda: penalised(SQUARE, zero="x - 1"), "not a function"),
        (lambda: check_derivatives(rosen, [1, 2]), "no derivatives"),
        (lambda: check_derivatives(nnd.Objective(np.sqrt, np.sqrt), [0]), "not finite"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(nnd.InputError, match=cause):
        call()
