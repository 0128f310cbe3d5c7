"""The exercises of chapters 1 to 5, 14 and 15, against answers that were worked separately."""

import numpy as np
import pytest

from nnd_widgets import bank

RIGHT = {
    "C1.1.vectors": 3 - 8,
    "C1.1.matrices": [[-5, -10], [15, 10]],
    "C1.1.solving": [2, -1],
    "C1.1.eigenvalues": [2, 4],
    "C1.1.gradients": [2, -10],
    "C1.1.numpy": [9, 16],
    "C1.2.length": 5,
    "C1.2.cosine": "2/(5 sqrt(5))",
    "C1.2.outer": [[6, 3], [-8, -4]],
    "C1.3.form": "a x1^2/2 + b x1 x2 + c x2^2/2",
    "C1.3.slope": "a x1 + b x2",
    "C1.4.fate": "it vanishes",
    "C1.4.ratio": 0.7,
    "C1.5.mend": lambda u, x: x - u * sum(u * x) / sum(u * u),
    "C1.6.value": lambda A, d, x: (A * np.outer(x, x)).sum() / 2 + sum(d * x),
    "C1.6.lowest": lambda A, d: -np.linalg.inv(A) @ d,
    "C2.1.gradient": [7, 6],
    "C2.1.hessian": [[6, 2], [2, 2]],
    "C2.1.slope": -0.6,
    "C2.1.curvature": (54 - 48 + 32) / 25,
    "C2.2.model": "1 + 2x1 + 2x1^2 + 3x1x2 + x2^2",
    "C2.2.factor": 8,
    "C2.3.guess": "a saddle",
    "C2.3.determinant": "16 - m^2",
    "C2.3.limit": 4,
    "C2.4.centre": [1, -2],
    "C2.4.eigenvalues": [4, 16],
    "C2.4.axes": 2,
    "C2.5.determinant": "-12 x1^2 x2^2",
    "C2.5.chord": {"x": [-1, 0], "y": [0, 5]},
    "C2.6.mend": lambda f, a, x: f.taylor(a)(x),
    "C3.1.step": [0.4, 0.2],
    "C4.1.step": [1, -1],
    "C5.1.first": 2,
    "C14.1.searching": 460,
    "C14.1.fixed": 1200,
    "C14.2.price": "(5 + n)/5",
    "C14.2.size": 120,
    "C14.3.rate": 0.2,
    "C14.3.adam": "unchanged",
    "C14.3.tolerance": 5e-5,
    "C14.4.median": 12,
    "C14.4.luck": "1/8",
    "C14.5.mend": lambda validation, test: min(zip(validation, test, strict=True))[1],
    "C14.7.memory": 320,
    "C15.1.forward": 15.25,
    "C15.1.central": 12.25,
    "C15.2.spacing": "(0.5 r/c)^(1/3)",
    "C15.3.order": 2,
    "C15.3.next": 1.28e-6,
    "C15.4.mend": lambda w, X, t: [
        sum((np.tanh(X @ (w + 1e-20j * e)) - t) ** 2).imag / 1e-20 for e in np.eye(2)
    ],
    "C15.5.rate": "b/c",
}


def check(id, answer):
    return bank.Sheet([id]).check(id, answer)


@pytest.mark.parametrize("id", RIGHT)
def test_the_right_answer(id):
    assert check(id, RIGHT[id]).correct


@pytest.mark.parametrize(
    ("id", "answer", "mistake"),
    [
        ("C1.2.outer", [[6, -8], [3, -4]], "transposed"),
        ("C2.1.slope", -3, "not-normalised"),
        ("C2.4.axes", 4, "root-left-out"),
        ("C2.5.chord", {"x": [1, 1], "y": [2, 2]}, "below-chord"),
        ("C3.1.step", [0.4, 0.32], "one-at-a-time"),
        ("C14.1.searching", 400, "gradient-as-value"),
        ("C14.4.luck", "1/16", "one-sided"),
        ("C15.1.central", 12, "true-slope"),
        ("C15.5.rate", "a/b", "other-secant"),
    ],
)
def test_a_usual_mistake_is_named(id, answer, mistake):
    assert check(id, answer).mistake == mistake


@pytest.mark.parametrize("id", ["C1.5", "C2.6", "C3.1", "C4.1", "C5.1", "C14.5", "C15.4"])
def test_the_planted_bug_shows_on_the_trials(id):
    part = bank.Sheet([id]).part(f"{id}.mend")
    kind = part.kind
    for case in kind.cases:
        assert not np.allclose(kind.call(kind.starter, case), kind.call(part.answer, case))


def test_the_second_order_test_by_signs():
    def verdict(A):
        signs = frozenset(np.sign(np.linalg.eigvals(A).real.round(9)))
        return 2 if {1, -1} <= signs else 0 if 0 in signs else max(signs)

    assert check("C2.7.write", verdict).correct


def test_barzilai_borwein_by_least_squares():
    def method(f, x, steps, rate):
        path = [x]
        for _ in range(steps):
            old, x = x, x - rate * f.gradient(x)
            (rate,), *_ = np.linalg.lstsq((f.gradient(x) - f.gradient(old))[:, None], x - old)
            path.append(x)
        return path

    assert check("C15.6.write", method).correct
