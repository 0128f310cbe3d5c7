import json
import math

import numpy as np
import pytest

import nnd_widgets as nnd
from nnd_widgets.panels.parts.stock_functions import GALLERY

VALLEY = "x1^2 + 25x2^2"


def control(panel, label):
    """The input with this label, among the panel's widgets."""
    found = list(panel.children)
    for widget in found:
        if getattr(widget, "description", None) == label:
            return widget
        found += getattr(widget, "children", ())
    return None


def path(panel):
    return np.asarray(panel.picture().find("path").points)


def test_the_path_is_the_books_and_follows_the_settings():
    panel = nnd.explore(VALLEY, start=[0.5, 0.5], method="steepest_descent", rate=0.01, steps=2)
    assert path(panel) == pytest.approx(np.array([[0.5, 0.5], [0.49, 0.25], [0.4802, 0.125]]))
    panel.start = [1, 1]
    assert path(panel)[1] == pytest.approx([0.98, 0.5])
    assert panel.run.path[0].tolist() == [1, 1]


@pytest.mark.parametrize(
    ("typed", "diverges"), [("0.039", False), ("0.041", True), ("1/30", False)]
)
def test_a_typed_rate_is_exact_and_divergence_is_explained(typed, diverges):
    panel = nnd.explore("nnd9sdq")
    control(panel, "Rate α").value = typed
    assert panel.run.rates[0] == (1 / 30 if "/" in typed else float(typed))
    assert ("stable limit 2/λmax = 0.04" in panel.picture().warning) == diverges


def test_the_rate_slider_runs_to_006_and_marks_the_limit():
    slider = next(c for c in nnd.explore(VALLEY, rate=0.01).controls() if c.name == "rate")
    assert (slider.low, slider.high, slider.mark[0]) == (0, 0.06, pytest.approx(0.04))


def test_a_singular_hessian_is_reported():
    assert "singular" in nnd.explore("(x1 + x2)^2", [1, 0], "newton").picture().warning


def test_one_method_beside_itself_is_named_by_what_differs():
    panel = nnd.explore(rate=0.01, versus="steepest_descent", versus_options={"rate": 0.03})
    titles = [view.title for view in panel.picture().views[:2]]
    assert titles == ["steepest descent (rate 0.01)", "steepest descent (rate 0.03)"]


def test_the_second_method_may_have_its_own_number_of_steps():
    panel = nnd.explore(steps=5, versus="momentum", versus_options={"steps": 3})
    assert [run.steps for run in panel.runs] == [5, 3]


def test_two_methods_stand_side_by_side():
    left, right, _ = nnd.explore("nnd9mc").picture().views
    paths = [next(m for m in view.marks if m.name == "path").points for view in (left, right)]
    assert paths[0][1] == pytest.approx([0.24, -0.37], abs=0.005)
    assert len(paths[0]) > 3
    assert paths[1][-1] == pytest.approx([0, 0], abs=1e-12)
    assert len(paths[1]) == 3


@pytest.mark.parametrize(("preset", "order"), [("nnd9nm", 2), ("nnd9sd", 1)])
def test_the_model_is_the_taylor_polynomial_at_the_step_on_show(preset, order):
    panel = nnd.explore(preset=preset, step=1)
    taylor = panel.function.taylor(panel.run.path[1], order)
    assert panel.picture().find("model").function([0.3, -0.8]) == pytest.approx(taylor([0.3, -0.8]))


def test_eigenvectors_and_stationary_points():
    scene = nnd.explore("5x1^2 - 6x1x2 + 5x2^2 + 4x1 + 4x2", [0, -2], eigenvectors=True).picture()
    assert scene.find("stationary").points == pytest.approx([-1, -1])
    z1 = scene.find("z1")
    assert z1.text == "λ₁ = 4"
    assert z1.tail == pytest.approx([-1, -1])
    assert z1.head[0] == pytest.approx(z1.head[1])


def test_a_mistyped_function_leaves_the_picture_and_the_text():
    panel = nnd.explore(VALLEY, rate=0.01)
    before = panel.picture()
    control(panel, "F =").value = "x1^2 + sqr(x2)"
    assert panel.picture() is before
    assert panel.error.endswith("x1^2 + sqr(x2)\n       ^^^")
    assert control(panel, "F =").value == "x1^2 + sqr(x2)"
    control(panel, "F =").value = "x1^2 + x2^2"
    assert (panel.error, path(panel)[1].tolist()) == ("", [0.49, 0.49])


@pytest.mark.parametrize(
    "text",
    ["5", "x", "x1 + x2", "1/x1 + x2", "sqrt(-1 - x1^2 - x2^2)", "exp(x1^4 + x2^4)",
     "abs(x) + abs(y)", "log(x)", "-x1^2 - x2^2", "a^2 + b^2 + c^4", "1e200 x1^2 + x2^2",
     "tan(x1 x2)"],
)  # fmt: skip
def test_any_typed_function_gives_a_picture_of_itself(text):
    panel = nnd.explore(VALLEY, rate=0.1, eigenvectors=True, stationary=False, steps=20)
    control(panel, "F =").value = text
    assert panel.error == ""
    assert panel.picture().find("function").function.function.text == text


def test_every_method_in_the_menu_runs_with_its_own_controls():
    panel = nnd.explore(VALLEY, rate=0.01, steps=3)
    menu = control(panel, "Method")
    for _, name in menu.options:
        menu.value = name
        rate = {"rate": 0.01} if name == "steepest_descent" else {}
        assert panel.error == ""
        assert path(panel) == pytest.approx(
            nnd.minimize(panel.function, [0.5, 0.5], name, steps=3, **rate).path
        )
    menu.value = "steepest_descent"
    assert panel.rate == 0.01


def test_an_option_is_offered_from_the_signature():
    panel = nnd.explore("rosenbrock", method="conjugate_gradient", steps=5, stationary=False)
    control(panel, "Beta").value = "fletcher_reeves"
    assert panel.run.options["beta"].__name__ == "fletcher_reeves"


def test_a_plain_function_and_a_students_method():
    def mine(f, x, rate):
        while True:
            x = x - rate * f.gradient(x)
            yield nnd.Step(x)

    panel = nnd.explore(lambda x: x[0] ** 2 - math.log(x[1]), [1, 1], mine, rate=0.25, steps=4)
    assert path(panel)[1] == pytest.approx([0.5, 1.25])
    control(panel, "Rate α").value = "0.5"
    assert path(panel)[1] == pytest.approx([0, 1.5], abs=1e-8)


def test_the_line_of_python_names_a_plain_function():
    def bowl(x):
        return x @ x

    assert nnd.explore(bowl, [1], steps=0).code().startswith("nnd.explore(function=bowl, ")


def raises(f, x):
    yield nnd.Step(x / 2)
    raise KeyError("oops")


def never_yields(f, x):
    yield nnd.Step(x / 2)
    while True:
        pass


@pytest.mark.parametrize(("method", "words"), [(raises, "KeyError"), (never_yields, "never ends")])
def test_a_failing_method_keeps_its_path(method, words):
    panel = nnd.explore(VALLEY, [1, 1], method)
    assert path(panel).tolist() == [[1, 1], [0.5, 0.5]]
    assert words in panel.picture().warning


def test_one_variable_is_a_curve(send):
    panel = nnd.explore("x^2", [2], rate=0.25, steps=1)
    send(panel, "drag", setting="start", at=[1, 77], done=True)
    assert path(panel).tolist() == [[1, 1], [0.5, 0.25]]


def test_three_variables_are_dragged_in_the_chosen_plane(send):
    panel = nnd.explore("a^2 + b^2 + c^2", [1, 2, 3], rate=0.25, steps=1)
    control(panel, "Up").value = "c"
    send(panel, "drag", setting="start", at=[-1, 2], done=True)
    assert panel.start == [-1, 2, 2]
    assert path(panel).tolist() == [[-1, 2], [-0.5, 1]]


def test_the_window_holds_the_start_and_the_minimum():
    panel = nnd.explore("(x - 1000)^2 + (y + 3)^2", [1000.01, -3.02])
    window = panel.picture().views[0].window
    assert window.contains([[1000.01, -3.02], [1000, -3]]).all()
    assert not window.contains([1000.2, -3])
    panel.start = [0, 0]
    assert panel.picture().views[0].window.contains([0, 0])


def test_a_start_that_overflows_is_explained():
    assert "not finite" in nnd.explore(VALLEY, [1e200, 1], rate=0.01).picture().warning


def test_a_function_that_the_method_cannot_take_is_explained():
    panel = nnd.explore(nnd.LeastSquares(lambda x: x - 1), [0, 0], "gauss_newton")
    control(panel, "F =").value = "x1^4 + x2^2"
    assert "needs a sum of squares" in json.loads(panel.plot.frame)["error"]
    control(panel, "Method").value = "newton"
    assert panel.error == ""


def test_a_shorter_start_drops_the_plane():
    panel = nnd.explore(lambda x: x @ x, [1, 2, 3], plane=(0, 2), steps=0)
    panel.start = [4, 5]
    assert path(panel).tolist() == [[4, 5]]


@pytest.mark.parametrize("name", GALLERY)
def test_the_gallery_is_one_pick_away(name):
    panel = nnd.explore("x^2", rate=0.001, steps=2, stationary=False)
    control(panel, "Gallery").value = name
    assert (panel.error, panel.function.text) == ("", GALLERY[name].text)
    assert tuple(panel.start) == GALLERY[name].start


def test_the_author_chooses_the_controls():
    panel = nnd.explore(VALLEY, rate=0.01, controls=["rate"])
    assert control(panel, "Rate α") is not None
    assert control(panel, "Method") is None


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"preset": "nnd9sq"}, "nnd9sdq"),
        ({"method": "newtons"}, "'newton'"),
        ({"method": "newton", "rate": 1}, "rate"),
        ({"rate": -1}, "0 or more"),
        ({"start": [1, 2, 3]}, "2 variables"),
        ({"start": [1, math.nan]}, "finite"),
        ({"steps": 10**9}, "at most"),
        ({"window": (1, 0, 0, 1)}, "left < right"),
        ({"controls": ["rates"]}, "'rate'"),
        ({"zoom": (0, 1, 0, 1)}, "name of a view"),
        ({"model": "cubic"}, "model"),
        ({"function": 3}, "not a function"),
        ({"function": "[x1, x2]"}, "one value"),
        ({"function": lambda x: x[2]}, "Give a start"),
    ],
)
def test_bad_input_is_named(arguments, words):
    with pytest.raises(nnd.InputError, match=words):
        nnd.explore(**arguments)
