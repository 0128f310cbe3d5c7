import numpy as np
import pytest

import nnd_widgets as nnd
from nnd_widgets.solvers import costs

VALLEY = "x1^2 + 25x2^2 + 3"


def halving(f, x, *, share):
    while True:
        x = share * x
        yield nnd.Step(x)


def test_each_runner_has_its_path_and_its_height_above_the_minimum():
    field = [("steepest_descent", {"rate": 0.01}), (halving, {"share": 0.5})]
    scene = nnd.panels.race(VALLEY, [1, 1], field, steps=5).picture()
    k = np.arange(6)[:, None]
    for series, path in enumerate([np.array([0.98, 0.5]) ** k, np.array([0.5, 0.5]) ** k]):
        assert np.allclose(scene.find(f"path {series}").points, path)
        assert np.allclose(scene.find(f"error {series}").points, np.c_[k, path**2 @ [1, 25]])


@pytest.mark.parametrize(
    ("against", "descent", "newton"), [("evaluations", 1, 2), ("cost", 2.5, 7.5)]
)
def test_one_scrubber_gives_each_runner_the_steps_that_it_has_paid_for(against, descent, newton):
    field = {"steepest_descent": {"rate": 0.01}, "newton": {}}
    panel = nnd.panels.race("x1^4 + x2^4", [1, 1], field, steps=20, against=against, step=16)
    for series, price in enumerate([descent, newton]):
        scene = panel.picture()
        assert np.allclose(
            scene.find(f"error {series}").points[:, 0],
            price * np.arange(21)[: panel.runs[series].steps + 1],
        )
        assert len(scene.find(f"path {series}").points) == 1 + 16 // price


def test_costs_are_the_calls_that_a_method_made():
    calls = {"value": 0, "gradient": 0}

    def prober(f, x):
        while True:
            f(x + 1), f(x + 2), f.gradient(x + 3), f.hessian(x), f.hessian_product(x, x)
            calls["value"] += 2
            calls["gradient"] += 1 + 3 + 2
            x = x / 2
            yield nnd.Step(x)

    derivatives = lambda x: 2 * x, lambda x: 2 * np.eye(3)
    bowl = nnd.Objective(lambda x: x @ x, *derivatives, hessian_product=lambda x, v: 2 * v)
    run = nnd.minimize(bowl, [1, 2, 3], prober, steps=4)
    assert costs(run, gradient=7)[-1] == calls["value"] + 7 * calls["gradient"] > 0
    with pytest.raises(nnd.InputError, match="gradient"):
        costs(run, gradient=-1)


def test_runners_are_added_tuned_and_removed():
    panel = nnd.panels.race(VALLEY, [1, 1], [(halving, {"share": 0.5}), "momentum"], steps=3)
    panel.entrant = "momentum"
    panel.put("options.momentum", 0.5)
    assert panel.standings.labels == ["halving", "momentum", "momentum (momentum 0.5)"]
    assert panel.runs[2].options["momentum"] == 0.5
    panel.picked = 0
    panel.withdraw()
    assert [run.method for run in panel.runs] == ["momentum", "momentum"]
    panel.entrant = halving
    assert np.allclose(panel.runs[2].x, 1 / 8)


def test_a_label_names_its_runner():
    panel = nnd.panels.race(VALLEY, [1, 1], ["bfgs", ("adam", {"rate": 0.2, "label": "A"})])
    assert panel.standings.labels == ["BFGS", "A"]


def test_a_failing_method_is_reported_and_the_others_run_on():
    def broken(f, x):
        yield nnd.Step(x / 2)
        raise KeyError("oops")

    def endless(f, x):
        while True:
            pass
        yield

    field = [broken, endless, ("steepest_descent", {"rate": 1e9}), "newton"]
    scene = nnd.panels.race(VALLEY, [1, 1], field).picture()
    for complaint in ("KeyError", "without yielding", "Diverged"):
        assert complaint in scene.warning
    assert np.allclose(scene.find("path 3").points[-1], 0)
    assert scene.views[1].window.limits[3] <= 26_000


@pytest.mark.parametrize("function", ["x1^2 - x2^2", "x1 + x2", "log(x1) + x2^2", "1/x1 + x2"])
def test_without_a_minimum_no_error_is_claimed(function):
    panel = nnd.panels.race(function, [1, 0.5], steps=8)
    assert panel.picture().views[1].ylabel == "F"


@pytest.mark.parametrize(
    ("function", "start"),
    [("3", None), ("x^4", [1]), ("x^2 + 2y^2 + 3z^2", [1, 1, 1]), ("log(x1) + x2", [-1, 1])],
)
def test_any_number_of_variables_and_any_start(function, start):
    panel = nnd.panels.race(function, start, steps=5)
    assert not panel.error and len(panel.picture().views) == 2


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"methods": []}, "from 1 to 8"),
        ({"methods": ["newton"] * 9}, "from 1 to 8"),
        ({"methods": ["bgfs"]}, "bfgs"),
        ({"methods": [("adam", {"rte": 1})]}, "rate"),
        ({"methods": [halving]}, "share"),
        ({"methods": ["gauss_newton"]}, "LeastSquares"),
        ({"against": "time"}, "steps"),
    ],
)
def test_bad_input_is_named(settings, cause):
    with pytest.raises(nnd.InputError, match=cause):
        nnd.panels.race(**settings)
