"""Something is moved in each panel, and what is drawn is checked against the numbers."""

import numpy as np
import pytest

import nnd_widgets as nnd
from nnd_widgets.networks import examples

VALLEY = nnd.Function("x1^2 + 25x2^2")
SET_UP = "import nnd_widgets as nnd\nfield = [('steepest_descent', {'rate': 0.1}), 'newton']"
# Each panel's name in the notebook, and its call.
PANELS = {
    "race": "race('x1^2 + 3x2^2', [1, 1], field, steps=6, window=(-2, 2, -2, 2))",
    "relief": "surface(race, turn=0, tilt=90)",
    "search": "line_search(search='armijo')",
    "axes": "eigenvalues(steps=8)",
    "ball": "momentum(steps=8)",
    "trust": "trust()",
    "curvature": "curvature('x1^2 + x1x2 + 2x2^2', [1, 1], step=1)",
    "basins": "basins(resolution=16)",
    "fit": "curve_fit()",
    "learner": "network(units=3, steps=8)",
    "trackers": "tracking()",
}


@pytest.fixture(scope="module")
def notebook(lab):
    cells = [f"{name} = nnd.panels.{call}\n{name}" for name, call in PANELS.items()]
    with lab.open(lab.write(SET_UP, *cells)) as opened:
        yield opened
        assert opened.errors == opened.outside == []


def named(notebook, name):
    return notebook.panel(list(PANELS).index(name))


def test_the_race_follows_its_start_and_takes_a_new_runner(notebook):
    panel = named(notebook, "race")
    notebook.drag(panel, "start point", [-1.5, 1])
    start = np.array(notebook.value("race.start"))
    path = start * np.array([0.8, 0.4]) ** np.arange(7)[:, None]
    assert np.allclose(start, [-1.5, 1], atol=0.05)
    assert np.allclose(notebook.drawn(panel, "path 0"), path, atol=0.01)
    errors = np.array(notebook.drawn(panel, "error 0", view=1))[:, 1]
    assert np.allclose(errors, np.log10(path**2 @ [1, 3]), atol=0.02)
    with notebook.redrawing(panel):
        panel.get_by_label("Add", exact=True).select_option(value="conjugate gradient")
    assert np.allclose(notebook.drawn(panel, "path 2")[::2], [start, [0, 0]], atol=0.01)


def test_the_surface_turns_with_the_pointer_and_keeps_the_paths(notebook):
    panel, mouse = named(notebook, "relief"), notebook.page.mouse
    panel.locator(".nnd-area").scroll_into_view_if_needed()
    with notebook.redrawing(panel):
        mouse.move(*notebook.pixel(panel, [0.5, 0]))
        mouse.down()
        mouse.move(*notebook.pixel(panel, [-0.5, 0]), steps=5)
        mouse.up()
    turn = np.radians(notebook.value("relief.turn"))
    assert turn > 1
    x, y = np.array(notebook.value("race.start")) / [4.4, 4]
    turned = [x * np.cos(turn) + y * np.sin(turn), y * np.cos(turn) - x * np.sin(turn)]
    drawn = notebook.drawn(panel, "path 1")
    assert np.allclose([drawn[0], drawn[-1]], [turned, [0, 0]], atol=0.01)


def test_dragging_the_trial_step_moves_the_search(notebook):
    panel = named(notebook, "search")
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
    panel = named(notebook, "axes")
    notebook.drag(panel, "end of the short axis", [0.6, 0.8])
    A = np.array(notebook.value("axes.function.hessian([0, 0])"))
    assert abs(np.linalg.eigh(A)[1][:, 1] @ [0.6, 0.8]) == pytest.approx(1, abs=0.002)
    run = nnd.minimize(nnd.Function.quadratic(A), [-2, 1], "steepest_descent", rate=0.08, steps=8)
    assert np.array(notebook.drawn(panel, "path")) == pytest.approx(run.path, abs=0.02)


def test_dragging_the_pair_changes_the_path(notebook):
    panel = named(notebook, "ball")
    notebook.drag(panel, "rate and momentum", [0.02, 0.3])
    rate, share = notebook.value("[ball.rate, ball.momentum]")
    assert (rate, share) == pytest.approx((0.02, 0.3), rel=0.05)
    run = nnd.minimize(VALLEY, [-0.9, 0.3], "momentum", rate=rate, momentum=share, steps=8)
    assert np.array(notebook.drawn(panel, "path", view=1)) == pytest.approx(run.path, abs=0.01)


def test_trust_follows_the_edge_of_the_region(notebook):
    panel = named(notebook, "trust")
    notebook.drag(panel, "edge of the trust region", [2.2, 1.2])
    radius = notebook.value("trust.radius")
    assert radius == pytest.approx(0.8, abs=0.05)
    trial = f"nnd.solvers.trust_step(trust.function, trust.start, radius={radius})"
    tail, head = notebook.drawn(panel, "step")
    assert np.allclose(np.subtract(head, tail), notebook.value(f"{trial}.step"), atol=0.01)
    notebook.type(panel, "Damping λ", "0")
    assert np.allclose(notebook.drawn(panel, "step")[1], [-(1.4**3), 0], atol=0.01)


def test_curvature_closes_on_the_true_ellipse(notebook):
    panel = named(notebook, "curvature")
    notebook.drag(panel, "start point", [-1, 0.1])
    points = np.array(notebook.drawn(panel, "estimate", view=1))
    B = np.linalg.inv(notebook.value("curvature.run.notes[0]['H']"))
    assert np.allclose(np.sum(points @ B * points, axis=1), 1, atol=0.02)
    with notebook.redrawing(panel):
        panel.get_by_role("button", name="Next").click()
    points = np.array(notebook.drawn(panel, "estimate", view=1))
    assert np.allclose(np.sum(points @ [[2, 1], [1, 4]] * points, axis=1), 1, atol=0.02)


def test_basins_shows_the_path_from_under_the_pointer(notebook):
    panel = named(notebook, "basins")
    with notebook.redrawing(panel):
        notebook.page.mouse.move(*notebook.pixel(panel, [1.5, -1]))
    drawn = notebook.drawn(panel, "path")
    assert np.allclose(drawn[0], [1.5, -1], atol=0.03)
    path = notebook.value(f"nnd.minimize(basins.function, {drawn[0]}, 'newton', tol=1e-6).path")
    assert np.allclose(drawn[:4], path[:4], atol=0.01)
    assert panel.locator("image").count() == 1 and notebook.value("basins.survey.is_done")


def test_curve_fit_follows_a_data_point_and_the_first_guess(notebook):
    panel = named(notebook, "fit")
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
    panel = named(notebook, "learner")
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
    panel = named(notebook, "trackers")
    notebook.type(panel, "RLS forgetting γ", "1")
    system = examples.drifting_system(noise=0.3)
    overall = np.linalg.lstsq(system.X, system.T[:, 0])[0]
    assert np.allclose(notebook.drawn(panel, "rls w2", view=1)[-1], [400, overall[1]], atol=0.02)
