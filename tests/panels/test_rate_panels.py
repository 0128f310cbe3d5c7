"""The Eigenvalues and Momentum panels, against matrix powers and companion matrices."""

import numpy as np
import pytest
from matplotlib.path import Path as Polygon
from scipy.linalg import eigh
from scipy.optimize import rosen_hess

import nnd_widgets as nnd
from nnd_widgets.panels import eigenvalues, line_search, momentum

A = np.array([[2.0, 2], [2, 20]])
CENTRE = np.array([1.0, -1])
BOWL = "(w - 1)^2 + 2(w - 1)(z + 1) + 10(z + 1)^2 + 3"


def radius(rate, share, hessian):
    """The spectral radius of the map from (x, the x before) to the next such pair."""
    one = np.eye(len(hessian))
    step = np.block([[(1 + share) * one - rate * hessian, -share * one], [one, 0 * one]])
    return abs(np.linalg.eigvals(step)).max()


def test_each_part_of_the_error_decays_by_its_own_factor():
    scene = eigenvalues(BOWL, [3, 2], rate=0.07, steps=12).picture()
    values, vectors = eigh(A)
    for i in (0, 1):
        first, factor = vectors[:, i] @ ([3, 2] - CENTRE), 1 - 0.07 * values[i]
        drawn = scene.find(f"error {i + 1}").points[:, 1]
        assert drawn == pytest.approx(abs(first * factor ** np.arange(13)))
        assert scene.find(f"factor {i + 1}").points == pytest.approx([values[i], factor])
    assert scene.numbers["condition number κ"] == f"{np.linalg.cond(A):.3g}"


@pytest.mark.parametrize(
    ("given", "M"), [("jacobi", np.diag([2, 20])), ("hessian", A), ([[3, 1], [1, 9]],) * 2]
)
def test_a_preconditioner_changes_the_eigenvalues_and_the_path(given, M):
    panel = eigenvalues(BOWL, [3, 2], preconditioner=given, rate=0.3, steps=5)
    assert panel.spectrum.values == pytest.approx(eigh(A, M, eigvals_only=True))
    step = np.eye(2) - 0.3 * np.linalg.solve(M, A)
    path = [CENTRE + np.linalg.matrix_power(step, k) @ ([3, 2] - CENTRE) for k in range(6)]
    assert panel.picture().find("path").points == pytest.approx(np.array(path))


@pytest.mark.parametrize(("axis", "index"), [("long axis", 0), ("short axis", 1)])
def test_a_dragged_axis_ends_at_the_pointer_and_keeps_the_rest(axis, index):
    panel = eigenvalues(BOWL, [3, 2], rate=0.05)
    before, home = eigh(A, eigvals_only=True), panel.home
    panel.dragged(axis, (0.1, 0.2))
    (handle,) = [m for m in panel.picture().views[0].marks if getattr(m, "setting", "") == axis]
    assert handle.at == pytest.approx([0.1, 0.2], abs=0.01)
    values, vectors = eigh(panel.function.hessian([0, 0]))
    assert values[1 - index] == pytest.approx(before[1 - index], rel=1e-3)
    assert abs(vectors[:, index] @ [-0.6, 0.8]) == pytest.approx(1)
    assert (panel.function(CENTRE), panel.function.variables) == (3, ("w", "z"))
    assert (panel.start, panel.rate, panel.home) == ([3, 2], 0.05, home)


def test_the_axes_never_change_places():
    panel = eigenvalues(BOWL, [3, 2])
    panel.dragged("short axis", (40, 0))
    assert panel.picture().numbers["condition number κ"] == "1"


def test_another_function_is_judged_at_its_minimum():
    panel = eigenvalues("rosenbrock")
    assert panel.spectrum.values == pytest.approx(eigh(rosen_hess(np.ones(2)))[0], rel=1e-5)
    assert "those at [1, 1]" in panel.picture().description


def test_the_stable_limit_is_named_once_it_is_passed():
    panel = eigenvalues("valley", rate=0.039)
    assert not panel.picture().warning
    panel.rate = 0.041
    assert "0.04" in panel.picture().warning


def test_the_regions_are_where_the_recurrence_says():
    panel = momentum(BOWL, [3, 2], steps=1)
    regions = {n: panel.picture().find(n).points for n in ("smooth", "oscillating", "diverging")}
    largest, seen = eigh(A)[0][1], set()
    for rate, share in np.random.default_rng(0).uniform(0, [0.45, 0.99], (40, 2)) ** 2:
        errors = [1, 1]
        for _ in range(100):
            errors.append((1 + share - rate * largest) * errors[-1] - share * errors[-2])
        expected = "oscillating" if min(errors) < 0 else "smooth"
        expected = "diverging" if radius(rate, share, A) > 1 else expected
        with panel.quietly():
            panel.dragged("pair", (rate, share))
        assert panel.region == expected
        assert Polygon(regions[expected]).contains_point((rate, share))
        assert panel.hollow.spectrum.factor(rate, share) == pytest.approx(radius(rate, share, A))
        seen.add(expected)
    assert len(seen) == 3


def test_no_pair_beats_the_best():
    panel = momentum("x1^2 + 25x2^2", [1, 1], rate=0.01, momentum=0.1)
    assert panel.picture().find("best").points == pytest.approx((1 / 18, 4 / 9))
    pairs = np.random.default_rng(0).uniform([0.04, 0.3], [0.07, 0.6], (300, 2))
    assert min(radius(*pair, np.diag([2, 50])) for pair in pairs) > 2 / 3
    panel.choose_best()
    assert panel.picture().numbers["factor"] == "0.667"


def test_the_path_is_the_heavy_ball():
    drawn = momentum("x1^2 + 25x2^2", [1, 1], rate=0.01, momentum=0.5, step=2).picture()
    assert drawn.find("path").points == pytest.approx(np.array([[1, 1], [0.98, 0.5], [0.9504, 0]]))


@pytest.mark.parametrize("make", [eigenvalues, momentum, line_search])
@pytest.mark.parametrize(
    ("function", "start", "is_awkward"),
    [
        ("x^4 + x^2", [1], False),
        ("x1^2 + 2x2^2 + 5x3^2 + x1x3", [1, 1, 1], False),
        (lambda x: (np.arange(1, 9) * x) @ x, [1] * 8, False),
        ("3", None, True),
        ("x1 + x2", [1, 1], True),
        ("x1^2 - 2x2^2", [1, 1], True),
        ("log(x1) + x2^2", [-1, 1], True),
        ("1/x1 + x2^2", [0, 1], True),
    ],
)
def test_any_function_is_drawn_and_an_awkward_one_is_explained(make, function, start, is_awkward):
    panel = make(function, start)
    assert bool(panel.picture().warning) == is_awkward
    panel.start = [0.3] * len(panel.start)
    assert not panel.error


@pytest.mark.parametrize(
    "panel",
    [
        lambda: eigenvalues(preconditioner="jacobi", rate=0.5, step=3),
        lambda: eigenvalues(rate=1e90),
        lambda: momentum(rate=None, momentum=0.2),
        lambda: line_search(search=None, strong=True, direction=[1, 0], c1=0.01),
    ],
)
def test_the_line_of_python_makes_the_same_picture(panel):
    first = panel()
    again = eval(first.code(), {"nnd": nnd}).picture()
    assert (again.numbers, again.description) == (first.shown.numbers, first.shown.description)


@pytest.mark.parametrize(
    ("make", "settings", "named"),
    [
        (eigenvalues, {"rate": -1}, "rate"),
        (eigenvalues, {"preconditioner": "jacoby"}, "jacobi"),
        (eigenvalues, {"preconditioner": [[1, 2], [2, 1]]}, "positive definite"),
        (eigenvalues, {"preconditioner": np.eye(3)}, "2 × 2"),
        (eigenvalues, {"function": lambda x: x @ x, "start": [1] * 60}, "50 variables"),
        (momentum, {"momentum": 1}, "momentum"),
        (momentum, {"rte": 1}, "rate"),
        (line_search, {"c1": 0}, "c1"),
        (line_search, {"search": "wolf"}, "wolfe"),
        (line_search, {"direction": [1, 2, 3]}, "3"),
    ],
)
def test_bad_settings_are_refused_by_name(make, settings, named):
    with pytest.raises(nnd.InputError, match=named):
        make(**settings)
