"""Where books differ, an exercise gives its rule, and knows an answer by the other one."""

import numpy as np
import pytest

from nnd_widgets import bank
from nnd_widgets.bank.display import heading, statements

NO_TWO, NO_SHARE, NO_HALF = "no factor of 2", r"times the gradient plus $\mu$", "no half"


def hagans_lms(inputs, targets, w, alpha):
    for p, t in zip(inputs, targets, strict=True):
        w = w + 2 * alpha * (t - w @ p) * p
    return w


def hagans_momentum(f, x, steps, alpha, gamma):
    path, dx = [x], np.zeros(len(x))
    for _ in range(steps):
        dx = gamma * dx - (1 - gamma) * alpha * f.gradient(path[-1])
        path.append(path[-1] + dx)
    return path


@pytest.mark.parametrize(
    ("id", "rule", "answer"),
    [
        ("C13.1.x1", NO_TWO, [1.6, 1.2]),
        ("C13.1.x2", NO_TWO, [0.04, 1.72]),
        ("C13.2.mean", NO_TWO, "1/9"),
        ("C13.2.every", NO_TWO, "1/18"),
        ("C13.7.write", NO_TWO, hagans_lms),
        ("B7.2.momentum.x3", NO_SHARE, [0.703, -0.359]),
        ("B7.2.momentum.limit", NO_SHARE, "2(1 + mu)/((1 - mu) lambda2)"),
        ("B7.3.mass", r"-\eta g + \mu", "mu h^2/(eta (1 - mu))"),
        ("B7.3.drag", r"-\eta g + \mu", "h/eta"),
        ("B7.3.rate", r"-\eta g + \mu", "eta"),
        ("B7.4.step", NO_SHARE, "-eta g (1 - mu^L)"),
        ("B7.4.weight", NO_SHARE, "w0 - eta g (L - mu (1 - mu^L)/(1 - mu))"),
        ("B7.4.number", NO_SHARE, 1 - 0.2 * sum(1 - 0.9**k for k in range(1, 11))),
        ("C8.2.best", NO_SHARE, [0.0625, 0.36]),
        ("C8.4.momentum", NO_SHARE, hagans_momentum),
        ("C14.6.write", r"\mu \mathbf v + \mathbf g", hagans_momentum),
        ("C10.4.final", r"-\mathbf H \mathbf g", [[3, 1], [1, 2]]),
        ("C11.1.residuals", "model minus the data", [2, -1, -2]),
        ("C11.1.jacobian", "model minus the data", "[-1 0; -1 3; -1 6]"),
        ("C11.2.step", r"\mathbf J + \lambda \mathbf I", "[-3/31, -6/31]"),
        ("C11.2.step", r"\mathbf J + \lambda \mathbf I", "[-1/8, -1/16]"),
        ("C11.2.predicted", NO_HALF, "(17^2 + 34^2 + 79^2)/2048"),
        ("C11.3.kept", "F = r^2", "t^2 exp(2 x t)"),
        ("C11.3.dropped", "F = r^2", "t^2 exp(x t) (exp(x t) - y)"),
        ("C11.5.jacobian", "- y(k)$", "[-1 0; 0 2; -1 1]"),
        ("C12.1.delta2", NO_HALF, 1.5),
        ("C12.1.delta1", NO_HALF, 2.25),
        ("C12.1.gradient", NO_HALF, [4.5, 2.25, 0.75, 1.5]),
        ("C12.1.gradient", "(w_1, b_1, w_2, b_2)", [9, 1.5, 4.5, 3]),
        ("C12.2.squares", "F = (y - t)^2", "(y - t) y (1 - y)"),
        ("C12.3.twin", "(w_1, b_1, w_2, b_2)", [-2, -3, 1, 7]),
    ],
)
def test_the_other_convention_is_named_and_ours_is_stated(id, rule, answer):
    sheet = bank.Sheet([id])  # the part alone, as a homework may set it
    (exercise,) = sheet.exercises
    ((_, statement),) = statements(exercise)
    assert rule in heading(exercise) + statement
    feedback = sheet.check(id, answer)
    assert feedback.status == "wrong"
    assert "convention" in feedback.message


def test_a_sound_step_from_an_answer_by_the_other_convention_still_earns_credit():
    sheet = bank.Sheet(["C12.1"])
    sheet.check("C12.1.delta2", 1.5)
    assert sheet.check("C12.1.delta1", 2.25).status == "partial"
