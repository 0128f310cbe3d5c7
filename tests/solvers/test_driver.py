"""The driver: how runs end, what they count and keep, and what they refuse."""

import math
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest

import nnd_widgets as nnd
from nnd_widgets.solvers import Samples
from nnd_widgets.solvers.driver import recorder


def ellipse():
    return nnd.Function("x1^2 + 25x2^2")


def bowl():
    return nnd.Objective(lambda x: x @ x, lambda x: 2 * x)


def in_place(f, x, rate=0.25):
    while True:
        g = f.gradient(x)
        g *= rate
        x -= g
        yield nnd.Step(x)


@pytest.mark.parametrize(
    ("rate", "steps", "status"),
    [
        (0.039, 1000, "converged"),
        (0.04, 1000, "step_limit"),
        (0.041, 1000, "diverged"),
        (0.041, 50, "diverged"),
        (0.041, 2, "step_limit"),
        (1e6, 1000, "diverged"),
        (0, 1000, "stalled"),
        (1e-30, 1000, "stalled"),
    ],
)
def test_the_status_follows_the_rate(rate, steps, status):
    run = nnd.minimize(ellipse(), [0.5, 0.5], rate=rate, steps=steps)
    assert run.status == status
    assert np.isfinite(run.path).all()
    assert len(run.path) == len(run.values) == len(run.directions) + 1 == len(run.rates) + 1


def test_divergence_names_the_stable_limit():
    message = nnd.minimize(ellipse(), [0.5, 0.5], rate=0.041).message
    assert "the rate 0.041 is above this function's stable limit 2/λmax = 0.04." in message


@pytest.mark.parametrize(
    ("text", "method", "options", "status"),
    [
        ("x^4", "steepest_descent", {"rate": 1}, "diverged"),
        ("-x^2", "steepest_descent", {"rate": 0.1}, "diverged"),
        ("-log(x)", "newton", {}, "diverged"),
        ("x + sqrt(x)", "steepest_descent", {"rate": 9}, "not_finite"),
        ("sqrt(-x)", "steepest_descent", {}, "not_finite"),
        ("x^3 + x", "steepest_descent", {}, "no_minimum_along_line"),
        ("x^4 - x", "newton", {"exact": True, "tol": 0}, "digit_limit"),
        ("x^4 - x", "newton", {"tol": 0}, "converged"),
        ("1e12*(x^2 - 2)^2 + 1", "newton", {}, "converged"),
        ("(x - 2)^2", "newton", {}, "converged"),
    ],
)
def test_a_failure_is_a_status(text, method, options, status):
    assert nnd.minimize(nnd.Function(text), [2], method, **options).status == status


def test_errors_of_the_math_module_are_failures_too():
    assert nnd.minimize(lambda x: math.log(x[0]), [1], rate=5).status == "not_finite"
    assert nnd.minimize(lambda x: math.exp(x[0] ** 2), [1], rate=0.9).status == "diverged"


def test_a_wrong_gradient_does_not_converge():
    f = nnd.Objective(lambda x: x @ x, lambda x: -2 * x)
    assert nnd.minimize(f, [1, 2]).status == "stalled"


def test_a_gradient_lost_in_its_own_differences_has_converged():
    def rosenbrock(x):
        return 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2

    run = nnd.minimize(rosenbrock, [-1.2, 1], "conjugate_directions")
    assert run.status == "converged"
    assert run.x == pytest.approx([1, 1], abs=1e-6)
    assert "finite differences" in run.message


def test_a_method_that_works_in_place_cannot_spoil_the_record():
    start = np.array([4.0, 8.0])
    run = nnd.minimize(bowl(), start, in_place, steps=2)
    assert run.path.tolist() == [[4, 8], [2, 4], [1, 2]]
    assert run.gradients.tolist() == [[8, 16], [4, 8], [2, 4]]
    assert run.directions.tolist() == [[-2, -4], [-1, -2]]
    assert start.tolist() == [4, 8]


def test_the_defaults_of_a_method_become_fractions():
    assert nnd.minimize(bowl(), [0.1], in_place, steps=1, exact=True).x[0] == Fraction(1, 20)


@pytest.mark.parametrize(
    "start", [["1/3", -0.5], [1 / 3, "-0.5"], [" 1 / 3", "−1/2"], [[Fraction(1, 3)], ["-5e-1"]]]
)
def test_a_start_may_be_typed_as_text(start):
    assert nnd.minimize(ellipse(), start, steps=0).x.tolist() == [1 / 3, -0.5]
    exact = nnd.minimize(ellipse(), start, steps=0, exact=True)
    assert exact.x.tolist() == [Fraction(1, 3), Fraction(-1, 2)]


def test_the_record_shares_evaluations_with_the_method():
    calls = []
    f = nnd.Objective(lambda x: x @ x, lambda x: calls.append(x) or 2 * x)
    run = nnd.minimize(f, [1], rate=0.1, steps=5)
    assert (len(calls), run.evaluations.gradient) == (6, 5)


def test_some_of_the_samples_count_as_that_share():
    def part(rows):
        return nnd.Objective(lambda x: len(rows) * x @ x, lambda x: 2 * len(rows) * x)

    def first_sample(f, x):
        yield nnd.Step(x - 0.25 * f.part([0]).gradient(x))

    f = nnd.Objective(lambda x: 4 * x @ x, lambda x: 8 * x, samples=Samples(4, part))
    run = nnd.minimize(f, [1], first_sample)
    assert (run.x[0], run.evaluations.gradient, run.status) == (0.5, 0.25, "stopped")


def test_a_rule_or_an_interrupt_keeps_the_run_so_far():
    def interrupted(f, x):
        yield nnd.Step(x / 2)
        raise KeyboardInterrupt

    run = nnd.minimize(bowl(), [8], interrupted)
    assert (run.status, run.x[0]) == ("stopped", 4)
    run = nnd.minimize(bowl(), [8], rate=0.25, stop=lambda run: run.value < 2 and "F is below 2")
    assert (run.status, run.message) == ("stopped", "Stopped at step 3: F is below 2.")


def test_a_long_run_keeps_less(monkeypatch):
    def noting(f, x):
        while True:
            x = x / 2
            yield nnd.Step(x, notes={"H": np.eye(len(x)), "half": 0.5})

    monkeypatch.setattr(recorder, "MOST_IN_MATRICES", 8)
    monkeypatch.setattr(recorder, "MOST_IN_VECTORS", 50)
    notes = nnd.minimize(bowl(), [1, 1], noting, steps=3).notes
    assert [sorted(note) for note in notes] == [["H", "half"], ["H", "half"], ["half"]]
    run = nnd.minimize(bowl(), [1, 1], noting, steps=20)
    assert run.values.tolist() == [2 / 4**k for k in range(21)]
    assert sum(row.x is not None for row in run.rows) == 3
    with pytest.raises(nnd.InputError, match='record="path"'):
        _ = run.path
    assert len(nnd.minimize(bowl(), [1, 1], noting, steps=20, record="path").path) == 21


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"method": "conjugate_gradients"}, "Did you mean 'conjugate_gradient'"),
        ({"rat": 0.1}, "Did you mean 'rate'"),
        ({"step": 3}, "Did you mean 'steps'"),
        ({"method": "conjugate_gradient", "beta": "polak"}, "polak_ribiere"),
        ({"rate": -1}, "0 or more"),
        ({"rate": math.nan}, "rate must be"),
        ({"exact": "False"}, "exact must be True or False"),
        ({"steps": 2.5}, "whole number"),
        ({"start": [1, 2, 3]}, "2 variables, but the point has 3"),
        ({"start": [1, math.inf]}, "finite"),
        ({"start": [1, None]}, "real numbers"),
        ({"start": [1, "1/0"]}, "real numbers"),
        ({"start": [1, "x"]}, "real numbers"),
        ({"start": "1, 2"}, "real numbers"),
        ({"start": [1, "1e999999999"], "exact": True}, "finite"),
        ({"start": [1, Fraction(10**400)]}, "finite"),
        ({"rate": "0.1"}, "rate must be a number of 0 or more, not '0.1'"),
        ({"method": "bfgs", "restart": "5"}, "restart must be a whole number"),
        ({"start": [[1, 2], [3, 4]]}, "row or column"),
        ({"record": "every"}, "record"),
        ({"stop": 0.001}, "function of the run so far"),
        ({"method": lambda x: x}, r"\(f, x, ...\)"),
        ({"method": lambda f, x, rate: x}, "needs the option rate"),
        ({"method": lambda f, x: x}, "must yield"),
        ({"method": lambda f, x: iter([x])}, "must yield nnd.Step"),
        ({"method": lambda f, x: iter([nnd.Step([1, 2, 3])])}, "2 numbers"),
        ({"f": "x1^2"}, "nnd.Function"),
        ({"f": lambda x: x}, "one number"),
        ({"f": lambda x: None}, "must be numbers"),
        ({"f": nnd.LeastSquares(lambda x: x, lambda x: np.ones((3, 2)))}, "2 residuals.*3 rows"),
        ({"f": nnd.Objective(lambda x: x @ x, lambda x: [1, 2, 3])}, r"\(2,\).*\(3,\)"),
        ({"f": lambda x: x @ x, "exact": True}, "fractions"),
    ],
)
def test_bad_input_is_refused_with_its_cause(arguments, cause):
    with pytest.raises(nnd.InputError, match=cause):
        nnd.minimize(**{"f": ellipse(), "start": [1, 1]} | arguments)


@pytest.mark.parametrize(("text", "cause"), [("exp(x)", "exp"), ("x^4 + x", "not quadratic")])
def test_fractions_are_refused_by_name(text, cause):
    with pytest.raises(nnd.InputError, match=cause):
        nnd.minimize(nnd.Function(text), [1], exact=True)


def test_a_solver_loads_no_heavy_library():
    script = (
        "import sys, nnd_widgets as nnd; repr(nnd.minimize(lambda x: x @ x, [1, 2]));"
        "print({'sympy', 'matplotlib', 'ipywidgets', 'scipy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


@pytest.mark.parametrize(
    ("text", "words"), [("-x^2 - y^2", "is a maximum"), ("y^4 - x^2", "a negative eigenvalue")]
)
def test_a_stationary_point_that_is_no_minimum_is_named(text, words):
    assert words in nnd.minimize(nnd.Function(text), [0, 0]).message


def test_a_plateau_is_not_called_a_saddle():
    message = nnd.minimize(nnd.Function("-exp(-x1^2 - x2^2)"), [5, 0]).message
    assert "plateau" in message
    assert "saddle" not in message
