import numpy as np
import pytest

import nnd_widgets as nnd
from nnd_widgets.networks import examples
from nnd_widgets.panels import tracking

RANDOM = np.random.default_rng(0)
X = RANDOM.normal(size=(30, 2))
T = X @ [1, -2] + RANDOM.normal(0, 0.1, 30)


def heights(panel, method):
    scene = panel.picture()
    return np.column_stack([scene.find(f"{method} {w}").points[:, 1] for w in ("w1", "w2")])


def test_lms_and_its_error_are_those_of_the_rule():
    panel = tracking((X, T), rate=0.2)
    path, errors = [np.zeros(2)], []
    for a, t in zip(X, T, strict=True):
        errors.append(t - a @ path[-1])
        path.append(path[-1] + 0.2 * errors[-1] * a)
    assert np.allclose(heights(panel, "lms"), path)
    assert np.isclose(panel.errors["lms"], np.mean(np.square(errors[3:])))
    last = panel.picture().find("lms error").points[-1]
    assert np.allclose(last, [30, np.mean(np.square(errors[-10:]))])


def test_rls_is_the_fit_with_old_samples_discounted():
    panel = tracking((X, T))
    panel.update(forgetting=0.7, step=20)
    root = np.sqrt(0.7 ** np.arange(19, -1, -1))
    fit = np.linalg.lstsq(root[:, None] * X[:20], root * T[:20])[0]
    assert np.allclose(heights(panel, "rls")[-1], fit, atol=1e-6)


def test_the_kalman_filter_ends_where_the_likeliest_random_walk_does():
    misses = np.kron(np.eye(30), np.ones(2)) * X.ravel()
    moves = np.kron(np.diff(np.eye(30), axis=0), np.eye(2)) / np.sqrt(0.3)
    walk = np.linalg.lstsq(np.vstack([misses, moves]), np.concatenate([T, np.zeros(58)]))[0]
    assert np.allclose(heights(tracking((X, T), drift=0.3), "extended_kalman")[-1], walk[-2:])


def test_forgetting_nothing_loses_the_drifting_system():
    panel = tracking(forgetting=0.9)
    following = panel.errors["rls"]
    panel.forgetting = 1
    assert panel.errors["rls"] > 4 * following


def test_overflow_is_drawn_and_explained():
    panel = tracking(rate=50)
    assert "LMS is unstable" in panel.picture().warning
    assert panel.errors["lms"] == np.inf and panel.errors["rls"] < 1
    assert len(panel.figure().axes) == 3


@pytest.mark.parametrize("data", [(0 * X, 0 * T), (X[:1], T[:1]), (X[:, 0], T), (np.eye(6), T[:6])])
def test_awkward_data_draws_and_its_code_makes_it_again(data):
    panel = tracking(data, truth=1, step=1)
    assert panel.export("png").startswith(b"\x89PNG")
    assert eval(panel.code(), {"nnd": nnd}).errors == panel.errors


def test_a_linear_example_brings_its_bias():
    assert np.allclose(tracking(examples.line(noise=0)).weights["rls"][-1], [2, 1], atol=1e-4)


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ({"rate": 0}, "rate"),
        ({"forgetting": 1.1}, "forgetting"),
        ({"drift": -1}, "drift"),
        ({"truth": [1, 2, 3]}, "2 weights"),
        ({"data": (X, X)}, "one number as each target"),
        ({"data": examples.exponentials()}, "linear"),
    ],
)
def test_bad_input_is_named(settings, complaint):
    with pytest.raises(nnd.InputError, match=complaint):
        tracking(**settings)
