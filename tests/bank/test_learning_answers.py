"""The answers on least squares, networks and single samples, each worked out another way."""

import numpy as np
import pytest

import nnd_widgets as nnd
from nnd_widgets import bank
from nnd_widgets.solvers import in_batches

BY_HAND = {
    "C11.1.residuals": [-2, 1, 2],
    "C11.1.jacobian": "[1 0; 1 -3; 1 -6]",
    "C11.1.x1": "[14/3, 2/3]",  # The best line through the data is 14/3 − 2t = x1 − 3 x2 t.
    "C11.2.exists": "no",
    "C11.2.step": "[-3/32, -6/32]",
    "C11.2.predicted": "(17^2 + 34^2 + 79^2)/32^2",
    "C11.2.damping": 20,
    "C11.3.kept": "2 t^2 exp(2 x t)",
    "C11.3.dropped": "2 t^2 (exp(2 x t) - y exp(x t))",
    "C11.3.step": "(y exp(-x t) - 1)/t",
    "C11.4.minimum": "no",
    "C11.5.jacobian": "[1 0; 0 -2; 1 -1]",
    "C11.5.fit": "[20/9, -5/9]",
    "C12.1.output": 4,
    "C12.1.delta2": 3,
    "C12.1.delta1": 4.5,
    "C12.1.gradient": [9, 4.5, 1.5, 3],
    "C12.2.slope": "y - y^2",
    "C12.2.squares": "2(y - t) y (1 - y)",
    "C12.2.entropy": "y - t",
    "C12.3.weights": 29,
    "C12.3.copies": 384,
    "C12.4.sigma": "1/3",
    "C12.4.zeros": 4,
    "C12.4.alike": "no",
    "C12.5.layer": [5, 1.5],
    "C12.5.error": "sqrt(1.5/14)",
    "C12.7.kept": 4,
    "C13.1.x1": [1.3, 0.6],
    "C13.1.x2": [0.61, 0.83],
    "C13.2.R": "[5 4; 4 5]",
    "C13.2.mean": "2/9",
    "C13.2.every": "1/9",
    "C13.3.gain": [0.1, 0.4],
    "C13.3.x1": [1.5, 3],
    "C13.3.P1": np.linalg.inv([[2, 2], [2, 4.5]]),
    "C13.3.extended": "[49/37, 85/37]",
    "C13.4.update": "1/(gamma/P + 1)",
    "C13.4.steady": "1 - gamma",
    "C13.4.dying": "1/m",
    "C13.5.gradient": 6,
    "C13.5.windup": "(10/9)^50",
}


def marked(id, answer):
    return bank.Sheet([id]).check(id, answer)


@pytest.mark.parametrize("id", BY_HAND)
def test_answers_worked_by_hand_are_right(id):
    assert marked(id, BY_HAND[id]).correct


def test_the_factor_is_what_gauss_newton_does():
    f = nnd.LeastSquares(lambda x: [x[0] + 2, 4 * x[0] ** 2 + 2 * x[0] - 1])
    after = nnd.minimize(f, [1e-5], "gauss_newton", steps=1).x[0]
    assert marked("C11.4.factor", after / 1e-5).correct


def test_the_twin_is_the_same_network():
    net, twin, inputs = nnd.Network([1, 1, 1]), [-2, 1, -3, 7], [-1, 0.3, 2]
    assert np.allclose(net.predict(inputs, twin), net.predict(inputs, [2, -1, 3, 4]))
    assert marked("C12.3.twin", twin).correct


def test_a_sign_method_settles_where_the_answer_says():
    def signs(f, x, *, rate=0.005):
        while True:
            x = x - rate * np.sign(f.gradient(x))
            yield nnd.Step(x)

    f = nnd.LeastSquares(lambda x: x - [1, 2, 3, 4, 20], lambda x: np.ones((5, 1)))
    assert marked("C13.5.signs", nnd.minimize(f, [3.5], in_batches(signs, 1), steps=150).x).correct


def test_early_stopping_written_another_way_passes():
    def stop_early(step, validation, x, patience):
        path = [x]
        while len(path) - np.argmin([validation(w) for w in path]) <= patience:
            path.append(step(path[-1]))
        return min(path, key=validation)

    assert marked("C12.7.write", stop_early).correct


@pytest.mark.parametrize(
    "id", [id for id in bank.exercise_ids() if id[:3] in ("C11", "C12", "C13")]
)
def test_every_mistake_is_told_apart(id):
    for part in bank.exercise(id).parts:
        for mistake in part.mistakes:
            assert marked(part.id, mistake.value).mistake == mistake.name, part.id
        if starter := getattr(part.kind, "starter", None):
            assert marked(part.id, starter).status == "unanswered"
            assert marked(part.id, part.kind.model).correct
