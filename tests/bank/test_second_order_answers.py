"""The answers of chapters 9 and 10's exercises, as worked on paper."""

import numpy as np
import pytest

import nnd_widgets as nnd
from nnd_widgets import bank

SQRT5 = 5**0.5
PREDICTED = 3.75 * 2 / SQRT5 - 3.75**2 / (2 * 5 * SQRT5)

RIGHT = {
    "C9.1.slope": 3.5,
    "C9.1.least": 2,
    "C9.1.step": "[-9/8, 7/8]",
    "C9.1.decrease": "17/4 + 31/16",
    "C9.2.step": "-g/(a + s)",
    "C9.2.damping": "g/r - a",
    "C9.2.decrease": "g*r - a*r^2/2",
    "C9.3.predicted": PREDICTED,
    "C9.3.ratio": (SQRT5 - 4.0625**0.5) / PREDICTED,
    "C9.3.kept": "yes",
    "C9.3.radius": 0.9375,
    "C9.4.rate": 0.001,
    "C9.4.steps": 4,
    "C9.5.factor": [[2, 0], [12, 16]],
    "C9.5.solution": [1.25, -0.125],
    "C9.5.condition": 4,
    "C9.6.minimum": "2w/(3 + w)",
    "C9.6.weight": 297,
    "C9.6.condition": "w + 3",
    "B7.8.gram": [[2, 0, 0], [0, 6, 0], [0, 0, 12]],
    "B7.8.coefficients": "[3/2, 5/6, 1/3]",
    "B7.9.d2": [0.25, -0.5, 0],
    "B7.9.d3": "[1/9, -2/9, 1/3]",
    "B7.9.product": 0,
    "B7.9.end": [0.75, -0.5, 0.25],
    "C10.1.p": [1, 0],
    "C10.1.q": [2, 1],
    "C10.1.H": [[0.7, -0.4], [-0.4, 0.8]],
    "C10.1.direction": [0.4, -0.8],
    "C10.2.weight": "1/(pq - qq)",
    "C10.2.eigenvalue": "(pp - pq)/(pq - qq)",
    "C10.2.example": {"p": [1, 3], "q": [3, 1]},
    "C10.3.product": "alpha*(t - s)",
    "C10.3.bound": "-alpha*s*(1 - c)",
    "C10.4.final": [[0.4, -0.2], [-0.2, 0.6]],
    "C10.4.storage": 1000,
    "B7.10.matrix": [[0.48, -0.44], [-0.44, 3.32]],
    "B7.10.secant": "p",
    "B7.11.A": "vg/pv - (1 + vv/pv)*pg/pv",
    "B7.11.B": "pg/pv",
    "B7.11.direction": [-0.72, -3.44, 2.6],
}


def check(id, answer):
    return bank.Sheet([id]).check(id, answer)


@pytest.mark.parametrize(("id", "answer"), RIGHT.items())
def test_an_answer_worked_on_paper_is_right(id, answer):
    assert check(id, answer).correct


def test_bishops_update_is_the_product_form():
    G, p, v = np.array([[2, 1], [1, 3]]), np.array([1, 2]), np.array([3, 1])
    V = np.eye(2) - np.outer(p, v) / 5
    assert np.allclose(V @ G @ V.T + np.outer(p, p) / 5, RIGHT["B7.10.matrix"])


@pytest.mark.parametrize(
    ("id", "answer", "mistake"),
    [
        ("C9.1.least", 0, "diagonal-only"),
        ("C9.1.step", "[3/4, -5/4]", "damping-left-out"),
        ("C9.1.decrease", "17/8", "damped-model"),
        ("C9.3.radius", 7.5, "radius-doubled"),
        ("C9.5.solution", [1, -2], "half-way"),
        ("C10.1.H", [[0.75, -0.5], [-0.5, 1]], "bfgs-for-dfp"),
        ("C10.2.example", {"p": [1, 0], "q": [2, 0]}, "claim-holds"),
        ("B7.9.d2", [0, -0.5, 0], "beta-left-out"),
        ("B7.11.A", "vg/pv", "exact-search"),
    ],
)
def test_a_mistake_is_named(id, answer, mistake):
    feedback = check(id, answer)
    assert (feedback.status, feedback.mistake) == ("wrong", mistake)


@pytest.mark.parametrize("id", ["C9.7.bugs", "C9.8.method", "C10.5.bugs", "C10.6.method"])
def test_the_trials_tell_each_planted_bug_from_the_others(id):
    for mistake in bank.Sheet([id]).part(id).mistakes:
        assert check(id, mistake.value).mistake == mistake.name


def test_bfgs_must_skip_a_pair_that_curves_down():
    def in_the_b_form(f, x, steps, skips):
        path, B = [x], np.eye(len(x))
        for _ in range(steps):
            p = -np.linalg.solve(B, f.gradient(x))
            q = f.gradient(x + p) - f.gradient(x)
            if p @ q > 0 or not skips:
                B = B + np.outer(q, q) / (p @ q) - np.outer(B @ p, B @ p) / (p @ B @ p)
            x = x + p
            path.append(x)
        return path

    assert check("C10.6.method", lambda *given: in_the_b_form(*given, skips=True)).correct
    assert not check("C10.6.method", lambda *given: in_the_b_form(*given, skips=False)).correct


def test_only_the_trust_region_leaves_the_ridge():
    F = nnd.Function("x1^2 - x2^2 + x2^4")
    assert nnd.minimize(F, [1, 0], "damped_newton").value == pytest.approx(0, abs=1e-12)
    assert nnd.minimize(F, [1, 0], "trust_region").value == pytest.approx(-0.25)
