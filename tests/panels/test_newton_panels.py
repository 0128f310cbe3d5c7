"""The Trust, Curvature and Basins panels."""

import numpy as np
import pytest
from scipy.optimize import brentq

import nnd_widgets as nnd
from nnd_widgets import panels
from nnd_widgets.panels import basins_panel
from nnd_widgets.solvers import survey

WELLS = "(x1^2 - 1)^2 + x2^2"
A3 = np.array([[4.0, 1, 0], [1, 3, 1], [0, 1, 2]])


def small_basins(*arguments, **keywords):
    return panels.basins(*arguments, **{"resolution": 8, "steps": 20, **keywords})


def hollow(x):
    return np.sqrt(1 + x[0] ** 2) + x[1] ** 2


@pytest.mark.parametrize("radius", [0.01, 1, 3])
def test_the_trust_step_is_the_damped_step_of_that_length(radius):
    x = np.array([1.4, 1.2])
    g, A = np.array([1.4 / 2.96**0.5, 2.4]), np.diag([2.96**-1.5, 2])
    lam = brentq(lambda lam: np.linalg.norm(g / (np.diag(A) + lam)) - radius, 0, 1e4)
    p = -g / (np.diag(A) + lam)
    for panel in (panels.trust(radius=radius), panels.trust(damping=lam)):
        scene = panel.picture()
        assert np.allclose(scene.find("step").head, x + p)
        assert np.allclose(scene.find("region").axes, radius * np.eye(2))
        assert panel.trial.predicted == pytest.approx(-g @ p - p @ A @ p / 2)
        assert panel.trial.actual == pytest.approx(hollow(x) - hollow(x + p))


def test_the_steps_bend_from_the_gradient_to_newton():
    scene = panels.trust().picture()
    bend = np.array(scene.find("bend").points)
    first = bend[1] - bend[0]
    assert first[1] / first[0] == pytest.approx(2.4 * 2.96**0.5 / 1.4, rel=0.02)
    assert np.allclose(bend[-1], [-(1.4**3), 0])
    assert scene.find("true").points[-1, 1] == pytest.approx(hollow(bend[0]) - hollow(bend[-1]))


def test_the_radius_and_the_damping_replace_each_other(send):
    panel = panels.trust("x1^2 + x2^2", [3, 4], damping=8)
    assert panel.reach == 1
    send(panel, "drag", setting="rim", at=[5.5, 4], done=True)
    assert (panel.radius, panel.damping, panel.shift) == (2.5, None, 2)
    panel.shift = 0
    assert (panel.radius, panel.reach) == (None, 5)


def test_taking_steps_is_the_trust_region_method():
    panel = panels.trust(start=[2, 1], radius=6)
    run = nnd.minimize(panel.function, panel.start, "trust_region", radius=6, steps=3)
    assert run.notes[0]["rejected"] and "rejected" in panel.picture().warning
    for x in run.path[1:]:
        panel.act(panel.take_step)
        assert np.allclose(panel.start, x)


def test_too_little_damping_is_pointed_out():
    panel = panels.trust("x1^2 - 2x2^2", [1, 1], damping=3)
    assert "not positive definite below λ = 4" in panel.picture().warning
    panel.damping = 4
    assert panel.trial is None and "singular" in panel.picture().warning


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


def newton_on_wells(x):
    """Where Newton's method takes x1, in the 20 steps that it is allowed."""
    for _ in range(20):
        x = 2 * x**3 / (3 * x**2 - 1)
    return x


def test_every_start_has_the_colour_of_its_own_end():
    panel = panels.basins(WELLS, [1, 1], window=(-2, 2, -1, 1), resolution=16)
    pixels, found = panel.picture().find("basins").pixels, panel.survey
    assert found.is_done
    ends = np.array([end.x[0] for end in found.ends.found])
    assert np.allclose(found.starts[0, :, 0], (np.arange(17) - 8) * 4 / 17)
    agree = np.isclose(ends[found.fates], newton_on_wells(found.starts[..., 0]), atol=1e-5)
    assert agree[found.tried].all() and found.tried[::2, ::2].all() and agree.mean() > 0.85
    kinds = {round(end.x[0]): end.kind for end in found.ends.found}
    assert kinds == {-1: "minimum", 0: "saddle", 1: "minimum"}
    colours = [np.unique(pixels[found.fates == fate, :3], axis=0) for fate in range(3)]
    assert len(np.vstack(colours)) == len(np.unique(np.vstack(colours), axis=0)) == 3
    opacities = pixels[..., 3].ravel()[found.steps.argsort(axis=None)]
    assert (np.diff(opacities) <= 0).all() and opacities[0] > 2 * opacities[-1]


def test_the_map_is_coarse_first_and_gives_way_to_the_pointer(send):
    panel = panels.basins(WELLS, [1, 1], window=(-2, 2, -1, 1))
    tried = panel.survey.count
    frame = send(panel, "follow", at=[-1.5, 0.5])
    assert frame["again"] == "refine" and panel.survey.count == tried < 97**2
    assert np.allclose(panel.shown.find("path").points[[0, -1]], [[-1.5, 0.5], [-1, 0]])
    send(panel, "again")
    assert panel.survey.count > tried
    send(panel, "follow", at=None)
    assert np.allclose(panel.shown.find("path").points[0], [1, 1])
    send(panel, "zoom", corners=[[0, 0], [1.45, 1]])
    assert np.allclose(panel.shown.find("basins").limits, [0, 1.45, 0, 1])


def test_showing_the_map_does_not_wait_for_all_of_it(monkeypatch):
    monkeypatch.setattr(basins_panel, "_STILL_STARTS", 60)
    panel = panels.basins(WELLS, [1, 1])
    panel._ipython_display_()
    assert 60 <= panel.survey.count < 1000 and panel.refining


def test_an_end_keeps_its_colour_from_method_to_method():
    panel = small_basins(WELLS, [1, 1], window=(-2, 2, -1, 1))
    before = panel.picture().find("end A").points
    panel.method = "trust_region"
    assert np.array_equal(panel.picture().find("end A").points, before)


@pytest.mark.parametrize(
    ("options", "fate"),
    [({"rate": 1.5, "steps": 100}, survey.FAILED), ({"rate": 1e-3}, survey.UNFINISHED)],
)
def test_runs_that_do_not_converge_get_no_end(options, fate):
    panel = small_basins("x^2", [1], "steepest_descent", window=(1, 2, 0, 4), **options)
    panel.picture()
    assert (panel.survey.fates == fate).all()


def test_a_method_that_never_yields_ends_the_map():
    def endless(f, x):
        while True:
            x = x
        yield

    panel = panels.basins(WELLS, [1, 1], endless)
    assert "without yielding" in panel.picture().warning and panel.survey.count == 2


@pytest.mark.parametrize("make", [panels.trust, panels.curvature, small_basins])
@pytest.mark.parametrize(
    ("function", "start"),
    [
        ("log(x1) + x2^2", [-1, 1]),
        ("1/x1 + x2^2", [0.5, 1]),
        ("3", [1, 1]),
        ("x1 + x2", [1, 1]),
        ("-exp(x1^2) + x2^2", [2, 1]),
        ("x^4 - x", [1]),
        ("x1^2 + x2^4 + x1x3 + x3^2", [1, 1, 1]),
        (hollow, [0, 0]),
    ],
)
def test_awkward_functions_still_draw(make, function, start):
    panel = make(function, start, **({"steps": 3} if make is small_basins else {}))
    scene = panel.picture()
    assert not panel.error and scene.find("function") and scene.description
    assert "nan" not in " ".join(scene.numbers.values())


@pytest.mark.parametrize(
    "panel",
    [
        lambda: panels.trust(damping=2),
        lambda: panels.curvature(method="broyden", phi=0.2, step=None),
        lambda: small_basins(method="damped_newton", damping=1, steps=3),
    ],
)
def test_the_line_of_python_makes_the_same_panel(panel):
    first = panel()
    second = eval(first.code(), {"nnd": nnd})
    assert second.code() == first.code()
    assert second.picture().numbers == first.picture().numbers
    assert first.export("svg").startswith(b"<?xml")


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: panels.trust(radius=1, damping=1), "not both"),
        (lambda: panels.trust(radius=0), "radius"),
        (lambda: panels.trust(damping=-1), "damping"),
        (lambda: panels.trust(lambda x: x @ x, np.ones(51)), "up to 50"),
        (lambda: panels.curvature(method="newton"), "does not note"),
        (lambda: panels.curvature(phi=0.5), "phi"),
        (lambda: panels.basins(resolution=10**6), "resolution"),
        (lambda: panels.basins(method="newtom"), "newton"),
    ],
)
def test_bad_input_is_refused_by_name(make, words):
    with pytest.raises(nnd.InputError, match=words):
        make()
