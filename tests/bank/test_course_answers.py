"""The exercises beyond Hagan's chapter 9, against answers that were worked out another way."""

import numpy as np
import pytest
from scipy.interpolate import CubicHermiteSpline

import nnd_widgets as nnd
from nnd_widgets import bank
from nnd_widgets.bank.entries import c7_6, c8_3, c8_4
from nnd_widgets.solvers import in_batches

CUBIC = CubicHermiteSpline([0, 3], [0, 21], [-20, 88])
SQRT5 = 5**0.5
PREDICTED = 3.75 * 2 / SQRT5 - 3.75**2 / (2 * 5 * SQRT5)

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
def test_an_answer_worked_on_paper_is_right(id):
    assert check(id, RIGHT[id]).correct


@pytest.mark.parametrize(
    ("id", "answer", "mistake"),
    [
        ("C1.2.outer", [[6, -8], [3, -4]], "transposed"),
        ("C2.1.slope", -3, "not-normalised"),
        ("C2.4.axes", 4, "root-left-out"),
        ("C2.5.chord", {"x": [1, 1], "y": [2, 2]}, "below-chord"),
        ("C3.1.step", [0.4, 0.32], "one-at-a-time"),
        ("C9.1.least", 0, "diagonal-only"),
        ("C9.1.step", "[3/4, -5/4]", "damping-left-out"),
        ("C9.1.decrease", "17/8", "damped-model"),
        ("C9.3.radius", 7.5, "radius-doubled"),
        ("C9.5.solution", [1, -2], "half-way"),
        ("C10.1.H", [[0.75, -0.5], [-0.5, 1]], "bfgs-for-dfp"),
        ("C10.2.example", {"p": [1, 0], "q": [2, 0]}, "claim-holds"),
        ("B7.9.d2", [0, -0.5, 0], "beta-left-out"),
        ("B7.11.A", "vg/pv", "exact-search"),
        ("C14.1.searching", 400, "gradient-as-value"),
        ("C14.4.luck", "1/16", "one-sided"),
        ("C15.1.central", 12, "true-slope"),
        ("C15.5.rate", "a/b", "other-secant"),
    ],
)
def test_a_mistake_is_named(id, answer, mistake):
    feedback = check(id, answer)
    assert (feedback.status, feedback.mistake) == ("wrong", mistake)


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


def test_the_faulty_golden_section_loses_the_minimum_and_the_mended_one_keeps_it():
    arguments = lambda t: (t - 0.7) ** 2, 0, 1, 6
    (a, c), (low, high) = c7_6._faulty(*arguments), c7_6.golden(*arguments)
    assert not a < 0.7 < c and low < 0.7 < high
    assert (c - a, high - low) == pytest.approx([0.618034**6] * 2, rel=1e-5)


def test_rmsprop_in_the_explorer_ends_by_hopping():
    sheet = bank.Sheet(["C8.4.rmsprop"])
    sheet.check("C8.4.rmsprop", c8_4.rmsprop)
    values = sheet.panel("C8.4.rmsprop").run.values
    assert values.min() < 1e-8 and values[-20:].max() > 1e-3


def test_the_faulty_adam_starts_well_and_halts():
    path = c8_3._faulty(nnd.Function("x1^2 + 25x2^2"), np.array([-0.9, 0.3]), 8, 0.1)
    steps = abs(np.diff(path, axis=0))
    assert steps[0] == pytest.approx([0.1, 0.1])
    assert steps[-1].max() < 1e-5


def test_only_the_trust_region_leaves_the_ridge():
    F = nnd.Function("x1^2 - x2^2 + x2^4")
    assert nnd.minimize(F, [1, 0], "damped_newton").value == pytest.approx(0, abs=1e-12)
    assert nnd.minimize(F, [1, 0], "trust_region").value == pytest.approx(-0.25)


def test_bishops_update_is_the_product_form():
    G, p, v = np.array([[2, 1], [1, 3]]), np.array([1, 2]), np.array([3, 1])
    V = np.eye(2) - np.outer(p, v) / 5
    assert np.allclose(V @ G @ V.T + np.outer(p, p) / 5, RIGHT["B7.10.matrix"])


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


def test_the_factor_is_what_gauss_newton_does():
    f = nnd.LeastSquares(lambda x: [x[0] + 2, 4 * x[0] ** 2 + 2 * x[0] - 1])
    after = nnd.minimize(f, [1e-5], "gauss_newton", steps=1).x[0]
    assert check("C11.4.factor", after / 1e-5).correct


def test_the_twin_is_the_same_network():
    net, twin, inputs = nnd.Network([1, 1, 1]), [-2, 1, -3, 7], [-1, 0.3, 2]
    assert np.allclose(net.predict(inputs, twin), net.predict(inputs, [2, -1, 3, 4]))
    assert check("C12.3.twin", twin).correct


def test_early_stopping_written_another_way_passes():
    def stop_early(step, validation, x, patience):
        path = [x]
        while len(path) - np.argmin([validation(w) for w in path]) <= patience:
            path.append(step(path[-1]))
        return min(path, key=validation)

    assert check("C12.7.write", stop_early).correct


def test_a_sign_method_settles_where_the_answer_says():
    def signs(f, x, *, rate=0.005):
        while True:
            x = x - rate * np.sign(f.gradient(x))
            yield nnd.Step(x)

    f = nnd.LeastSquares(lambda x: x - [1, 2, 3, 4, 20], lambda x: np.ones((5, 1)))
    assert check("C13.5.signs", nnd.minimize(f, [3.5], in_batches(signs, 1), steps=150).x).correct


def test_barzilai_borwein_by_least_squares():
    def method(f, x, steps, rate):
        path = [x]
        for _ in range(steps):
            old, x = x, x - rate * f.gradient(x)
            (rate,), *_ = np.linalg.lstsq((f.gradient(x) - f.gradient(old))[:, None], x - old)
            path.append(x)
        return path

    assert check("C15.6.write", method).correct
