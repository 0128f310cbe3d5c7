import numpy as np
import pytest
from scipy.optimize import brentq

import nnd_widgets as nnd
from nnd_widgets import panels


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


def test_the_first_radius_suits_the_plane_on_show():
    given = "a^2 + 2b^2 + 3c^2 + c^4", [1, 1, 9]
    panel = panels.trust(*given)
    before = panel.reach
    panel.plane = "a", "c"
    assert before != panel.reach == panels.trust(*given, plane=("a", "c")).reach


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ({"radius": 1, "damping": 1}, "not both"),
        ({"radius": 0}, "radius"),
        ({"damping": -1}, "damping"),
        ({"function": lambda x: x @ x, "start": np.ones(51)}, "up to 50"),
    ],
)
def test_bad_input_is_named(settings, complaint):
    with pytest.raises(nnd.InputError, match=complaint):
        panels.trust(**settings)
