"""Hagan's momentum, LMS and variable learning rate, against numbers worked apart from the kit."""

from fractions import Fraction

import numpy as np
import pytest

import nnd_widgets as nnd

VALLEY = nnd.Function("x1^2 + 25x2^2")


def test_two_steps_of_momentum_by_hand():
    # Δx0 = -(1/4)(1/10)[2, 50], and then Δx1 = (3/4)Δx0 - (1/4)(1/10)[1.9, -12.5].
    options = {"rate": 0.1, "momentum": 0.75, "convention": "hagan", "exact": True}
    run = nnd.minimize(VALLEY, [1, 1], "momentum", steps=2, **options)
    assert run.path.astype(str).tolist()[1:] == [["19/20", "-1/4"], ["173/200", "-7/8"]]


@pytest.mark.parametrize(("rate", "status"), [(0.275, "converged"), (0.285, "diverged")])
def test_momentum_is_stable_up_to_his_limit(rate, status):
    # 2(1 + γ) / ((1 - γ) λmax) = 0.28
    run = nnd.minimize(VALLEY, [1, 1], "momentum", rate=rate, momentum=0.75, convention="hagan")
    assert run.status == status


def test_two_updates_of_lms_by_hand():
    # e = 1 gives w = 2(1/4)[1, 2], and then e = -1 - 3/2 along [1, 1].
    P, t = np.array([[1, 2], [1, 1]]), np.array([1, -1])
    f = nnd.LeastSquares(lambda w: P @ w - t, lambda w: P)
    run = nnd.minimize(f, [0, 0], "lms", rate=0.25, convention="hagan", steps=1, trace=True)
    assert run.notes[0]["weights"].tolist() == [[0.5, 1], [-0.75, -0.25]]


def test_lms_trains_an_adaline_of_two_outputs():
    P = np.array([[1, 1, 2, 2, -1, -2, -1, -2], [1, 2, -1, 0, 2, 1, -1, -2]]).T
    T = np.array([[-1, -1, -1, -1, 1, 1, 1, 1], [-1, -1, 1, 1, -1, -1, 1, 1]]).T
    loss = nnd.Network([2, 2]).loss(P, T)
    run = nnd.minimize(loss, np.zeros(6), "lms", rate=0.002, convention="hagan", steps=200)
    least_squares = [-0.594771, -0.052288, 0.166667, -0.666667, 0.013072, 0.166667]
    assert run.x == pytest.approx(least_squares, abs=0.005)


def test_three_rounds_of_the_variable_learning_rate():
    F = nnd.Function.quadratic([[3, 1], [1, 3]], d=[1, 2], c=2)
    options = {"rate": 0.4, "momentum": 0.1, "grow": 1.5, "shrink": 0.5, "tolerance": 0.05}
    run = nnd.minimize(F, [-1, -2.5], "variable_learning_rate", steps=5, **options)
    noted = {name: np.array([notes[name] for notes in run.notes]) for name in run.notes[0]}
    trials = [[0.62, -0.16], [-0.676, -1.0816], [0.903176, 0.382088]]
    assert noted["trial"][:3] == pytest.approx(np.array(trials))
    assert noted["F tried"][:3] == pytest.approx([2.8158, 2.332213, 5.455022])
    assert noted["rejected"][:4].tolist() == [False, False, True, False]
    assert noted["rate tried"][:4] == pytest.approx([0.4, 0.6, 0.9, 0.45])
    assert noted["momentum"].tolist() == [0.1, 0.1, 0.1, 0, 0.1]
    assert (run.path[3] == run.path[2]).all()


def test_a_tolerated_rise_is_taken_and_keeps_the_rate_even_where_f_is_negative():
    # From 1 to -1.02, F rises by 0.0404, which is less than 4% of |-9|.
    options = {"rate": 1.01, "momentum": 0, "steps": 2, "exact": True}
    run = nnd.minimize(nnd.Function("x^2 - 10"), [1], "variable_learning_rate", **options)
    assert run.path[1, 0] == Fraction(-51, 50)
    assert run.rates.tolist() == [Fraction(101, 100)] * 2


def test_an_unknown_convention_is_refused():
    with pytest.raises(nnd.InputError, match="Did you mean 'hagan'"):
        nnd.minimize(VALLEY, [1, 1], "momentum", convention="hagen")
