import numpy as np
import pytest


@pytest.fixture(scope="module")
def notebook(lab):
    name = lab.write(
        "import nnd_widgets as nnd\n"
        "field = [('steepest_descent', {'rate': 0.1}), 'newton']\n"
        "race = nnd.panels.race('x1^2 + 3x2^2', [1, 1], field, steps=6, window=(-2, 2, -2, 2))\n"
        "race",
        "relief = nnd.panels.surface(race, turn=0, tilt=90)\nrelief",
    )
    with lab.open(name) as opened:
        yield opened
        assert not opened.errors and not opened.outside


def test_the_race_follows_its_start_and_takes_a_new_runner(notebook):
    panel = notebook.panel(0)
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
    panel, mouse = notebook.panel(1), notebook.page.mouse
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
