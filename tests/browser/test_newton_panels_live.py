import numpy as np
import pytest


@pytest.fixture(scope="module")
def notebook(lab):
    name = lab.write(
        "import nnd_widgets as nnd\ntrust = nnd.panels.trust()\ntrust",
        "curvature = nnd.panels.curvature('x1^2 + x1x2 + 2x2^2', [1, 1], step=1)\ncurvature",
        "basins = nnd.panels.basins(resolution=16)\nbasins",
    )
    with lab.open(name) as opened:
        yield opened
        assert not opened.errors and not opened.outside


def test_trust_follows_the_edge_of_the_region(notebook):
    panel = notebook.panel(0)
    notebook.drag(panel, "edge of the trust region", [2.2, 1.2])
    radius = notebook.value("trust.radius")
    assert radius == pytest.approx(0.8, abs=0.05)
    trial = f"nnd.solvers.trust_step(trust.function, trust.start, radius={radius})"
    tail, head = notebook.drawn(panel, "step")
    assert np.allclose(np.subtract(head, tail), notebook.value(f"{trial}.step"), atol=0.01)
    notebook.type(panel, "Damping λ", "0")
    assert np.allclose(notebook.drawn(panel, "step")[1], [-(1.4**3), 0], atol=0.01)


def test_curvature_closes_on_the_true_ellipse(notebook):
    panel = notebook.panel(1)
    notebook.drag(panel, "start point", [-1, 0.1])
    points = np.array(notebook.drawn(panel, "estimate", view=1))
    B = np.linalg.inv(notebook.value("curvature.run.notes[0]['H']"))
    assert np.allclose(np.sum(points @ B * points, axis=1), 1, atol=0.02)
    with notebook.redrawing(panel):
        panel.get_by_role("button", name="Next").click()
    points = np.array(notebook.drawn(panel, "estimate", view=1))
    assert np.allclose(np.sum(points @ [[2, 1], [1, 4]] * points, axis=1), 1, atol=0.02)


def test_basins_shows_the_path_from_under_the_pointer(notebook):
    panel = notebook.panel(2)
    with notebook.redrawing(panel):
        notebook.page.mouse.move(*notebook.pixel(panel, [1.5, -1]))
    drawn = notebook.drawn(panel, "path")
    assert np.allclose(drawn[0], [1.5, -1], atol=0.03)
    path = notebook.value(f"nnd.minimize(basins.function, {drawn[0]}, 'newton', tol=1e-6).path")
    assert np.allclose(drawn[:4], path[:4], atol=0.01)
    assert panel.locator("image").count() == 1 and notebook.value("basins.survey.is_done")
