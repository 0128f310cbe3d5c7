import numpy as np
import pytest

import nnd_widgets as nnd
from nnd_widgets import networks
from nnd_widgets.panels import network
from nnd_widgets.panels.parts import training

X = np.linspace(-2, 2, 10)
T = X**2 + X


def by_hand(w, inputs):
    """A 1-2-1 tanh network."""
    return w[4] * np.tanh(w[0] * inputs + w[2]) + w[5] * np.tanh(w[1] * inputs + w[3]) + w[6]


def test_the_three_views_show_the_weights_of_one_step():
    panel = network((X, T), units=2, steps=12, step=5)
    scene, trained = panel.picture(), panel.trained
    w, kept = trained.run.path[5], trained.training

    def output(w, inputs):
        return by_hand(w, (inputs - kept.X.mean()) / kept.X.std()) * kept.T.std() + kept.T.mean()

    def loss(w, data):
        return np.sum((output(w, data.X) - data.T) ** 2) / kept.T.var()

    assert np.allclose(scene.find("fit").function(X), output(w, X))
    assert np.allclose(scene.find("training loss").points[5], [5, loss(w, kept) / 6])
    assert np.allclose(
        scene.find("validation loss").points[5], [5, loss(w, trained.validation) / 4]
    )
    assert np.allclose(scene.find("path").points, trained.run.path[:6, [0, 4]])
    elsewhere = np.array([0.3, *w[1:4], -1, *w[5:]])
    assert np.isclose(scene.find("slice").function([0.3, -1]), loss(elsewhere, kept))


def test_it_opens_on_overfitting():
    trained = network().trained
    assert trained.validation_losses[-1] > 1.3 * trained.validation_losses[trained.best_step]
    assert trained.run.value < trained.run.values[trained.best_step]


def test_dragged_weights_start_a_new_run_which_the_code_makes_again():
    panel = network((X, T), "rprop", units=2, steps=8, step=4, up="b2[1]", rate=0.05)
    expected = panel.trained.run.path[4]
    expected[[0, 6]] = 1.5, -0.5
    panel.dragged("weights", (1.5, -0.5))
    assert panel.step == 0 and np.allclose(panel.trained.run.path[0], expected, atol=1e-6)
    again = eval(panel.code(), {"nnd": nnd})
    assert np.array_equal(again.trained.run.path, panel.trained.run.path)
    panel.units = 3
    assert not panel.error and len(panel.trained.weights) == 10


def test_the_plane_nearest_the_path_has_its_principal_components():
    panel = network((X, T), units=2, steps=10, plane="path")
    shadow, path = panel.picture().find("path").points, panel.trained.run.path
    largest = np.linalg.eigvalsh(np.cov(path.T))[::-1][:2]
    assert np.allclose(np.cov(shadow.T), np.diag(largest))


@pytest.mark.parametrize("method", ["bfgs", "levenberg_marquardt", "adam"])
def test_training_in_spells_shows_progress_and_ends_as_one_run_does(method, monkeypatch):
    def after_three(done, steps, _):
        return lambda run: done + 3 <= run.steps < steps and training.PAUSED

    monkeypatch.setattr(training, "_pause", after_three)
    panel = network((X, T), method, units=2, steps=10)
    assert panel.refining and panel.shown.numbers["step"] == "3"
    panel.seed = 1  # This gives way, and starts again.
    assert panel.shown.numbers["step"] == "3" and panel.picture().numbers["step"] == "10"
    net = nnd.Network([1, 2, 1], "tanh", seed=1)
    whole = networks.train(net, networks.Data(X, T), method, steps=10, validation=0.4)
    assert np.allclose(panel.trained.run.path, whole.run.path)


def test_the_boundary_parts_the_classes():
    panel = network("penguins", "levenberg_marquardt", units=3, steps=10)
    birds = panel.trained.validation
    is_adelie = panel.picture().find("boundary").function(birds.X) > 0
    assert np.mean(is_adelie == (birds.labels == "Adelie")) > 0.9
    assert len(panel.figure().axes) == 3


def raises(f, x):
    yield nnd.Step(x - 0.01 * f.gradient(x))
    raise KeyError("rate")


def never_yields(f, x):
    while x is not None:
        pass
    yield nnd.Step(x)


@pytest.mark.parametrize(
    ("settings", "warning"),
    [
        ({"method": raises}, "raised KeyError"),
        ({"method": never_yields}, "without yielding"),
        ({"method": "steepest_descent", "rate": 1e6}, "Diverged"),
        ({"steps": 0, "plane": "path", "validation": 0}, ""),
        ({"data": (X, 0 * T), "steps": 3}, ""),
        ({"data": "sunspots", "steps": 3}, ""),
        ({"data": networks.penguins(), "steps": 3}, ""),
    ],
)
def test_it_stays_alive(settings, warning):
    panel = network(**{"data": (X, T), "units": 2, **settings})
    assert warning in panel.picture().warning and not panel.error
    assert len(panel.figure().axes) == 3


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ({"data": "penguin"}, "penguins"),
        ({"units": 0}, "units"),
        ({"weights": [1, 2]}, "2 weights"),
        ({"across": "W9"}, "weight"),
        ({"data": (np.eye(40), np.arange(40)), "units": 30}, "600 at most"),
        ({"patience": 3}, "does not take patience="),
        ({"rote": 0.1}, "rote"),
    ],
)
def test_bad_input_is_named(settings, complaint):
    with pytest.raises(nnd.InputError, match=complaint):
        network(**settings)
