import numpy as np
import pytest

from nnd_widgets.networks import examples


@pytest.fixture(scope="module")
def notebook(lab):
    name = lab.write(
        "import nnd_widgets as nnd\nfit = nnd.panels.curve_fit()\nfit",
        "learner = nnd.panels.network(units=3, steps=8)\nlearner",
        "trackers = nnd.panels.tracking()\ntrackers",
    )
    with lab.open(name) as opened:
        yield opened
        assert not opened.errors and not opened.outside


def test_curve_fit_follows_a_data_point_and_the_first_guess(notebook):
    panel = notebook.panel(0)
    notebook.drag(panel, "data point 4", [1, 1.1])
    notebook.drag(panel, "start point", [-0.2, -1.5], view=1)
    t, y = np.array(notebook.value("fit.data"))
    assert np.allclose([t[3], y[3]], [1, 1.1], atol=0.03)
    path = np.array(notebook.value("fit.runs[1].path"))
    assert np.allclose(path[0], [-0.2, -1.5], atol=0.06)
    assert np.allclose(notebook.drawn(panel, "levenberg_marquardt", view=1), path, atol=0.01)
    across, up = np.transpose(notebook.drawn(panel, "levenberg_marquardt curve"))
    assert np.allclose(up, np.exp(np.outer(across, path[-1])).sum(axis=1), atol=0.02)


def test_network_trains_from_the_dragged_weights(notebook):
    panel = notebook.panel(1)
    target = notebook.value("learner.trained.run.x[[0, 6]] + [0.8, -0.8]")
    notebook.drag(panel, "weights", target, view=1)
    assert np.allclose(notebook.value("learner.trained.run.path[0, [0, 6]]"), target, atol=0.2)
    with notebook.redrawing(panel):
        panel.get_by_role("button", name="Play").click()
    panel.get_by_role("button", name="Play").wait_for()
    notebook.settle(panel)
    assert notebook.value("learner.step") is None
    values = np.array(notebook.value("learner.trained.run.values"))
    drawn = np.array(notebook.drawn(panel, "training loss", view=2))
    assert np.allclose(drawn[:, 1], np.log10(values / 24), atol=0.01)


def test_tracking_follows_the_forgetting_factor(notebook):
    panel = notebook.panel(2)
    notebook.type(panel, "RLS forgetting γ", "1")
    system = examples.drifting_system(noise=0.3)
    overall = np.linalg.lstsq(system.X, system.T[:, 0])[0]
    assert np.allclose(notebook.drawn(panel, "rls w2", view=1)[-1], [400, overall[1]], atol=0.02)
