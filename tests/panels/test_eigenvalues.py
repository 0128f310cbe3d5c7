"""The Eigenvalues panel, against matrix powers."""

import numpy as np
import pytest
from scipy.linalg import eigh
from scipy.optimize import rosen_hess

import nnd_widgets as nnd
from nnd_widgets.panels import eigenvalues

A = np.array([[2.0, 2], [2, 20]])
CENTRE = np.array([1.0, -1])
BOWL = "(w - 1)^2 + 2(w - 1)(z + 1) + 10(z + 1)^2 + 3"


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


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ({"rate": -1}, "rate"),
        ({"preconditioner": "jacoby"}, "jacobi"),
        ({"preconditioner": [[1, 2], [2, 1]]}, "positive definite"),
        ({"preconditioner": np.eye(3)}, "2 × 2"),
        ({"function": lambda x: x @ x, "start": [1] * 60}, "50 variables"),
    ],
)
def test_bad_input_is_named(settings, complaint):
    with pytest.raises(nnd.InputError, match=complaint):
        eigenvalues(**settings)
