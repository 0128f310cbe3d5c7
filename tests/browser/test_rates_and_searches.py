"""The Line search, Eigenvalues and Momentum panels, dragged in JupyterLab."""

import numpy as np
import pytest

import nnd_widgets as nnd

VALLEY = nnd.Function("x1^2 + 25x2^2")


@pytest.fixture(scope="module")
def notebook(lab):
    name = lab.write(
        "import nnd_widgets as nnd\nsearch = nnd.panels.line_search(search='armijo')\nsearch",
        "axes = nnd.panels.eigenvalues(steps=8)\naxes",
        "ball = nnd.panels.momentum(steps=8)\nball",
    )
    with lab.open(name) as opened:
        yield opened
        assert not opened.errors


def test_dragging_the_trial_step_moves_the_search(notebook):
    panel = notebook.panel(0)
    notebook.drag(panel, "trial step", [0.21, 4], view=1)
    rate = notebook.value("search.rate")
    assert rate == pytest.approx(0.21, abs=0.003)
    F = nnd.Function("(x2 - x1)^4 + 8x1x2 - x1 + x2 + 3")
    line = nnd.Line(F, [-0.75, 0.75], [8.5, -8.5])
    chosen = nnd.solvers.armijo(line, first=rate, c1=0.05)
    ends = np.array(notebook.drawn(panel, "bracket", view=1))[[0, -1], 0]
    assert ends == pytest.approx(line.probes[-1].bracket, abs=0.001)
    assert f"α = {chosen:.4g}" in panel.inner_text()


def test_dragging_an_axis_reshapes_the_bowl_and_the_path(notebook):
    panel = notebook.panel(1)
    notebook.drag(panel, "end of the short axis", [0.6, 0.8])
    A = np.array(notebook.value("axes.function.hessian([0, 0])"))
    assert abs(np.linalg.eigh(A)[1][:, 1] @ [0.6, 0.8]) == pytest.approx(1, abs=0.002)
    run = nnd.minimize(nnd.Function.quadratic(A), [-2, 1], "steepest_descent", rate=0.08, steps=8)
    assert np.array(notebook.drawn(panel, "path")) == pytest.approx(run.path, abs=0.02)


def test_dragging_the_pair_changes_the_path(notebook):
    panel = notebook.panel(2)
    notebook.drag(panel, "rate and momentum", [0.02, 0.3])
    rate, share = notebook.value("[ball.rate, ball.momentum]")
    assert (rate, share) == pytest.approx((0.02, 0.3), rel=0.05)
    run = nnd.minimize(VALLEY, [-0.9, 0.3], "momentum", rate=rate, momentum=share, steps=8)
    assert np.array(notebook.drawn(panel, "path", view=1)) == pytest.approx(run.path, abs=0.01)
