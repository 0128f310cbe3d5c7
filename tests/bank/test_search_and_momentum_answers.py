"""The answers to the exercises on line searches and momentum, worked out apart from the bank."""

import numpy as np
import pytest
from scipy.interpolate import CubicHermiteSpline

import nnd_widgets as nnd
from nnd_widgets import bank
from nnd_widgets.bank.entries import c7_6, c8_3, c8_4
from nnd_widgets.bank.notebooks import course_notebooks
from nnd_widgets.checking import Code, Quantity

CUBIC = CubicHermiteSpline([0, 3], [0, 21], [-20, 88])

ANSWERS = {
    "C7.1.phi": "(1 - 4alpha)^4 + 3(1 - 6alpha)^2",
    "C7.1.slope": -52,
    "C7.1.rate": 1 / 8,
    "C7.2.probes": [1.146, 1.854],
    "C7.2.interval": [0, 1.854],
    "C7.2.cuts": next(n for n in range(99) if 3 * 0.618034**n < 1e-3),
    "C7.3.parabola": 16 / 13,  # The parabola is 13α² - 32α.
    "C7.3.bracket": [1, 16 / 13, 3],
    "C7.3.cubic": CUBIC.derivative().roots().max(),
    "C7.4.armijo": "2s(1 - c1)/h",
    "C7.4.slope": "s(1 - c2)/h",
    "C7.4.strong": "s(1 + c2)/h",
    "C7.4.fit": "s t^2/(2(u + s t))",
    "C7.5.width": 5,
    "C7.5.cure": "using slopes",
    "B7.1.excess": "(lambda1 a1^2 + lambda2 a2^2)/2",
    "B7.1.condition": "all eigenvalues positive",
    "B7.2.hessian": [[1, 0], [0, 10]],
    "B7.2.limit": "2/lambda2",
    "B7.2.slow_factor": "1 - 2lambda1/lambda2",
    "B7.2.best_rate": "2/(lambda1 + lambda2)",
    "B7.2.descent.x5": [0.85**5, -1 / 32],
    "B7.2.momentum.x3": [0.449125, 0.25],
    "B7.2.momentum.limit": "2(1 + mu)/lambda2",
    "B7.3.mass": "mu h^2/eta",
    "B7.3.drag": "(1 - mu) h/eta",
    "B7.3.rate": "eta/(1 - mu)",
    "B7.4.step": "eta*g*(mu^L - 1)/(1 - mu)",
    "B7.4.weight": "w0 - eta*g*(L - (L + 1)*mu + mu^(L + 1))/(1 - mu)^2",
    "B7.4.number": 1 - 0.2 * sum(0.9**j for k in range(1, 11) for j in range(k)),
    "B7.5.v2": "[29/sqrt(29), 14/sqrt(29)]",
    "B7.5.limit": "[12/sqrt(5), 6/sqrt(5)]",
    "B7.5.indefinite": 8,
    "B7.6.derivative": "-g_old*g_new",
    "B7.6.number": [-0.4, -12.8],  # The gradient goes from (2, 4) to (0.2, 3.2).
    "B7.7.step": "g_new*dw/(g_old - g_new)",
    "B7.7.number": 0.8 - 0.2 * 2.048 / 1.952,
    "C8.1.bold": [2 * 0.75 * 0.725, 0.7 * -0.5 * -0.65],
    "C8.1.rprop": [2 - 0.5 - 0.6 - 0.72, 0.7 - 0.5 - 0.6 + 0.3],
    "C8.2.best": [0.04, 0.36],
    "C8.2.more": "slower",
}
IDS = [id for name, ids in course_notebooks().items() if name[:2] in ("07", "08") for id in ids]


@pytest.mark.parametrize("id", ANSWERS)
def test_an_answer_found_another_way_is_right(id):
    assert bank.Sheet([id]).check(id, ANSWERS[id]).correct


@pytest.mark.parametrize("id", IDS)
def test_each_mistake_is_told_from_the_answer_and_from_the_others(id):
    sheet = bank.Sheet([id])
    for part in sheet.parts:
        if isinstance(part.kind, Code | Quantity):
            for mistake in part.mistakes:
                assert sheet.check(part.id, mistake.value).mistake == mistake.name, part.id


def test_the_faulty_golden_section_loses_the_minimum_and_the_mended_one_keeps_it():
    arguments = lambda t: (t - 0.7) ** 2, 0, 1, 6
    (a, c), (low, high) = c7_6._starter(*arguments), c7_6.golden(*arguments)
    assert not a < 0.7 < c and low < 0.7 < high
    assert (c - a, high - low) == pytest.approx([0.618034**6] * 2, rel=1e-5)


def test_rmsprop_in_the_explorer_ends_by_hopping():
    sheet = bank.Sheet(["C8.4.rmsprop"])
    sheet.check("C8.4.rmsprop", c8_4.rmsprop)
    values = sheet.panel("C8.4.rmsprop").run.values
    assert values.min() < 1e-8 and values[-20:].max() > 1e-3


def test_the_faulty_adam_starts_well_and_halts():
    path = c8_3._starter(nnd.Function("x1^2 + 25x2^2"), np.array([-0.9, 0.3]), 8, 0.1)
    steps = abs(np.diff(path, axis=0))
    assert steps[0] == pytest.approx([0.1, 0.1])
    assert steps[-1].max() < 1e-5
