"""Panels on a function take any function."""

from functools import partial

import numpy as np
import pytest

from nnd_widgets.panels import basins, curvature, eigenvalues, line_search, momentum, trust


@pytest.mark.parametrize("make", [trust, curvature, partial(basins, resolution=8, steps=3)])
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
        (lambda x: np.sqrt(1 + x[0] ** 2) + x[1] ** 2, [0, 0]),
    ],
)
def test_awkward_functions_still_draw(make, function, start):
    panel = make(function, start)
    scene = panel.picture()
    assert not panel.error and scene.find("function") and scene.description
    assert "nan" not in " ".join(scene.numbers.values())


@pytest.mark.parametrize("make", [eigenvalues, momentum, line_search])
@pytest.mark.parametrize(
    ("function", "start", "is_awkward"),
    [
        ("x^4 + x^2", [1], False),
        ("x1^2 + 2x2^2 + 5x3^2 + x1x3", [1, 1, 1], False),
        (lambda x: (np.arange(1, 9) * x) @ x, [1] * 8, False),
        ("3", None, True),
        ("x1 + x2", [1, 1], True),
        ("x1^2 - 2x2^2", [1, 1], True),
        ("log(x1) + x2^2", [-1, 1], True),
        ("1/x1 + x2^2", [0, 1], True),
    ],
)
def test_any_function_is_drawn_and_an_awkward_one_is_explained(make, function, start, is_awkward):
    panel = make(function, start)
    assert bool(panel.picture().warning) == is_awkward
    panel.start = [0.3] * len(panel.start)
    assert not panel.error
