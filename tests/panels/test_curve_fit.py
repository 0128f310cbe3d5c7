import numpy as np
import pytest
from scipy import optimize

import nnd_widgets as nnd
from nnd_widgets.panels import curve_fit

T = np.linspace(0, 2, 7)
Y = 3 * np.exp(-1.2 * T) + 0.05 * np.cos(9 * T)


def test_it_opens_where_only_the_damped_method_arrives():
    panel = curve_fit()
    t, y = np.array(panel.data)
    best, _ = optimize.curve_fit(lambda t, a, b: np.exp(a * t) + np.exp(b * t), t, y, [-1, -2])
    plain, damped = panel.runs
    assert plain.value > 1e6 and panel.picture().warning.startswith("Gauss-Newton")
    assert np.allclose(damped.x, best, atol=1e-4)
    assert np.allclose(panel.picture().find("levenberg_marquardt").points[-1], best, atol=1e-4)


def test_first_steps_solve_the_normal_equations():
    scene = curve_fit((T, Y), "a exp(b t)", [2, -1], step=1).picture()
    J = np.column_stack([np.exp(-T), 2 * T * np.exp(-T)])
    r = 2 * np.exp(-T) - Y
    for name, damping in [("gauss_newton", 0), ("levenberg_marquardt", 0.1)]:
        a, b = [2, -1] - np.linalg.solve(J.T @ J + damping * np.eye(2), J.T @ r)
        assert np.allclose(scene.find(name).points, [[2, -1], [a, b]])
        assert np.allclose(scene.find(f"{name} curve").function(T), a * np.exp(b * T))
    assert np.isclose(scene.find("function").function([2, -1]), r @ r)


def test_a_dragged_point_changes_the_fit_and_not_the_windows():
    panel = curve_fit((T, Y), "a x + b", [0, 0])
    before = [view.limits for view in panel.picture().views]
    panel.dragged("point 6", (2.0, 9.0))
    assert np.allclose(panel.runs[0].x, np.polyfit(T, [*Y[:6], 9], 1))
    assert [view.limits for view in panel.picture().views] == before


def test_a_refused_step_is_marked_where_it_would_have_landed():
    panel = curve_fit(start=[-1, -5], step=0)
    (landing,) = panel.picture().find("refused").points
    assert panel.loss(landing) > panel.loss([-1, -5])
    assert "refused" in panel.picture().numbers["λ"]


@pytest.mark.parametrize(
    "model", ["exp(a t)", "a exp(b t) + c", "a log(b - t)", "a/(t - b)", "sqrt(-1 - a^2) t"]
)
def test_awkward_models_draw_and_their_code_makes_them_again(model):
    panel = curve_fit((T, Y))
    panel.model = model
    assert not panel.error and len(panel.figure().axes) == 2
    again = eval(panel.code(), {"nnd": nnd})
    assert again.picture().numbers == panel.picture().numbers


def test_three_parameters_can_be_dragged_in_any_plane():
    panel = curve_fit((T, Y), "a exp(b t) + c", [2, -1, 0], plane=("b", "c"))
    panel.dragged("start", (-2, 1))
    assert panel.start == [2, -2, 1]
    panel = curve_fit((T, Y), "a exp(b t) + c", [2, -1, 0], plane=np.eye(3)[[0, 2]])
    panel.dragged("start", (-2, 1))
    assert panel.start == [-2, -1, 1]


def test_a_new_window_replaces_a_zoom():
    panel = curve_fit(zoom={"plane": (0, 1, 0, 1)})
    assert panel.picture().views[1].limits == (0, 1, 0, 1)
    panel.window = (-9, 9, -9, 9)
    assert panel.picture().views[1].limits == (-9, 9, -9, 9)


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ({"data": ([1, 2], [1])}, "one row"),
        ({"data": ([1, 2], [1, np.nan])}, "missing"),
        ({"data": ([[1, 2], [3, 4]], [1, 2])}, "one number for t"),
        ({"data": (range(501), range(501))}, "500 at most"),
        ({"data": 7}, "pair"),
        ({"model": "a + b"}, "input and a parameter"),
        ({"model": np.exp}, "Python function"),
        ({"start": [1, 2, 3]}, "each of x1, x2"),
        ({"rule": "twofold"}, "tenfold"),
    ],
)
def test_bad_input_is_named(settings, complaint):
    with pytest.raises(nnd.InputError, match=complaint):
        curve_fit(**settings)
