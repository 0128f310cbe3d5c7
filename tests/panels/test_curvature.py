import numpy as np
import pytest

import nnd_widgets as nnd
from nnd_widgets import panels

A3 = np.array([[4.0, 1, 0], [1, 3, 1], [0, 1, 2]])


@pytest.mark.parametrize("method", ["dfp", "bfgs", "sr1"])
def test_each_step_brings_an_eigenvalue_to_one(method):
    panel = panels.curvature(nnd.Function.quadratic(A3), [1, 0, 2], method, step=None)
    ones = [np.isclose(estimate.eigenvalues, 1).sum() for estimate in panel.estimates]
    assert ones == [0, 1, 2, 3]
    scene = panel.picture()
    assert np.allclose(scene.find("estimate").extent(), scene.find("true").extent())
    assert scene.find("eigenvalue 3").points[0, 1] == pytest.approx(3 + 3**0.5)


def test_the_ellipses_and_the_secant_pair_after_one_step():
    A = np.array([[2.0, 1], [1, 4]])
    scene = panels.curvature(nnd.Function.quadratic(A), [1, 1], step=1).picture()
    g = A @ [1, 1]
    p = -(g @ g) / (g @ A @ g) * g
    q = A @ p
    B = np.eye(2) + np.outer(q, q) / (p @ q) - np.outer(p, p) / (p @ p)
    for name, M in [("true", A), ("estimate", B)]:
        points = scene.find(name).extent()
        assert np.allclose(np.sum(points @ M * points, axis=1), 1)
    assert np.allclose(scene.find("p").head, p / np.sqrt(p @ A @ p))
    normal = scene.find("q").head - scene.find("q").tail
    assert np.allclose(normal / np.linalg.norm(normal), q / np.linalg.norm(q))


def test_curvature_opens_on_an_estimate_that_closes_in():
    panel = panels.curvature()
    assert np.allclose(panel.estimates[-1].B, [[10, -4], [-4, 2]], rtol=0.02)
    assert not panel.picture().warning


def test_curvature_takes_a_method_that_notes_its_estimate():
    def halving(f, x):
        while True:
            x = x - f.gradient(x) / 4
            yield nnd.Step(x, notes={"H": np.eye(2) / 4})

    panel = panels.curvature("x1^2 + 2x2^2", [1, 1], halving)
    assert np.allclose(panel.estimates[1].eigenvalues, [0.5, 1])
    panel.method = "newton"
    assert "does not note an estimate" in panel.error


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ({"method": "newton"}, "does not note"),
        ({"phi": 0.5}, "phi"),
        ({"exact": True}, "works in floats"),
    ],
)
def test_bad_input_is_named(settings, complaint):
    with pytest.raises(nnd.InputError, match=complaint):
        panels.curvature(**settings)
