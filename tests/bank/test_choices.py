"""Choices: each key outside E9 against the claims of its options, and no key easy to guess."""

from collections import Counter

import numpy as np
import pytest
import scipy.optimize
from numpy.linalg import norm, solve

import nnd_widgets as nnd
from nnd_widgets import bank
from nnd_widgets.bank.entries import c3_1, c5_1, c15_4
from nnd_widgets.bank.shared_parts.choices import reason
from nnd_widgets.checking import Choice, Mistake

A = np.array([[4.0, 1, 0], [1, 3, 1], [0, 1, 9]])
START = np.array([2.0, -1, 1])
CLAIMS = {}


def claims(id):
    """Register a function that says, for each option of a part, whether it is true."""
    return lambda function: CLAIMS.setdefault(id, function)


def bowl(A):
    return nnd.Objective(lambda x: x @ A @ x / 2, lambda x: A @ x, lambda x: A)


def cosine(u, v):
    return u @ v / (norm(u) * norm(v))


def adam(gradient, x, steps, rate):
    path, m, v = [x], 0, 0
    for k in range(1, steps + 1):
        g = gradient(path[-1])
        m, v = 0.9 * m + 0.1 * g, 0.999 * v + 0.001 * g**2
        path.append(path[-1] - rate * m / (1 - 0.9**k) / (np.sqrt(v / (1 - 0.999**k)) + 1e-8))
    return np.array(path)


@claims("C3.1.blind")
def which_test_fails():
    def is_caught(A, steps):
        right = np.linalg.matrix_power(np.eye(len(A)) - 0.01 * A, steps) @ np.ones(len(A))
        return not np.allclose(c3_1._faulty(bowl(A), np.ones(len(A)), steps, 0.01)[-1], right)

    return {"a": is_caught(np.diag([2, 50]), 10), "b": is_caught(A, 1000), "c": is_caught(A, 1)}


@claims("C5.1.falls")
def why_it_falls():
    F = bowl(A)
    path = np.array(c5_1._faulty(F, START, 3))
    steps = np.diff(path, axis=0)
    return {
        "a": np.isclose(steps[0] @ A @ steps[1], 0),
        "b": F(START + 10 * steps[0]) < F(START),
        "c": np.allclose((path[1:] @ A * steps).sum(axis=1), 0),
    }


@claims("C7.5.matter")
def searches_that_miss():
    F, x, shares, turns = bowl(A), START, [], []
    for _ in range(60):
        g = A @ x
        best = g @ g / (g @ A @ g)
        old, x = x, x - 1.001 * best * g
        shares.append((F(old) - F(x)) / (F(old) - F(old - best * g)))
        turns.append(abs(cosine(g, A @ x)))
    misses = norm(x) > 1e-9
    return {"a": misses, "b": min(shares) > 0.999, "c": misses, "d": max(turns) > 0.99}


@claims("C8.2.turned")
def adam_in_a_turned_valley():
    valley, turn = np.diag([2.0, 200]), np.array([[1, -1], [1, 1]]) / 2**0.5
    start = np.array([-0.9, 0.3])
    along = adam(lambda x: valley @ x, start, 1500, 0.01)
    turned = adam(lambda x: turn @ valley @ turn.T @ x, turn @ start, 1500, 0.01)
    before, after = (np.flatnonzero(norm(path, axis=1) < 0.05)[0] for path in (along, turned))
    return {
        "a": np.allclose(along @ turn.T, turned, atol=0.01),
        "b": after > 1.5 * before,
        "c": abs(after - before) < 0.1 * before,
        "d": after < before,
    }


@claims("C9.4.units")
def steps_in_other_units():
    def damped(A, g, damping):
        return -solve(A + damping * np.eye(3), g)

    def trusted(A, g):
        return damped(A, g, scipy.optimize.brentq(lambda s: norm(damped(A, g, s)) - 1, 0, 1e6))

    steps = {
        "a": trusted,
        "b": lambda A, g: damped(A, g, 0),
        "c": lambda A, g: -g,
        "d": lambda A, g: damped(A, g, 1),
    }
    D, g = np.diag([10.0, 1, 1]), A @ START
    return {key: np.allclose(step(A, g), D @ step(D @ A @ D, D @ g)) for key, step in steps.items()}


@claims("C9.4.ridge")
def starting_on_a_ridge():
    F = nnd.Function("x1^2 - x2^2 + x2^4")
    ends = [nnd.minimize(F, [1, 0], method).value for method in ("damped_newton", "trust_region")]
    options = {"a": [-1 / 4, -1 / 4], "b": [-1 / 4, 0], "c": [0, -1 / 4], "d": [0, 0]}
    return {key: np.allclose(ends, values) for key, values in options.items()}


@claims("C10.3.armijo")
def steps_that_armijo_accepts():
    def product(F, slope, x, p):
        assert F(x + p) <= F(x) + 0.5 * slope(x) * p
        return p * (slope(x + p) - slope(x))

    off_a_hill = product(lambda x: -(x**2), lambda x: -2 * x, 1, 2)
    short_of_the_minimum = product(lambda x: x**2, lambda x: 2 * x, 1, -0.1)
    return {"a": off_a_hill < 0, "b": off_a_hill > 0, "c": short_of_the_minimum <= 0}


@claims("C10.4.rough")
def bfgs_after_a_short_step():
    p = -0.02 * A @ START
    q, g = A @ p, A @ (START + p)
    H = np.linalg.inv(np.eye(3) + np.outer(q, q) / (p @ q) - np.outer(p, p) / (p @ p))
    return {
        "a": np.linalg.eigvalsh(H)[0] <= 0,
        "b": np.allclose(H @ q, solve(A, q)),
        "c": np.isclose(g @ p, 0),
        "d": np.isclose(H @ g @ A @ p, 0),
    }


@claims("C11.4.linear")
def fitted_in_one_step():
    t = np.array([0, 0.5, 1, 1.5])
    models = {
        "a": lambda x: x[0] * np.exp(-x[1] * t) + t**3,
        "b": lambda x: x[0] * np.exp(-t) + x[1] * t**3,
        "c": lambda x: x[0] * x[1] + x[1] * t,
    }

    def fits(model, x, best=(2, 3)):
        J = scipy.optimize.approx_fprime(x, model)
        return np.allclose(x - np.linalg.lstsq(J, model(x) - model(best))[0], best, atol=1e-4)

    return {key: fits(model, np.ones(2)) for key, model in models.items()}


@claims("C11.4.heavy")
def heavy_damping():
    g, plain = A.T @ START, -solve(A, START)
    p = -solve(A.T @ A + 1e6 * np.eye(3), g)
    short, down, kept = norm(p) < norm(plain), cosine(p, -g) > 0.999, cosine(p, plain) > 0.999
    return {
        "a": down and not short,
        "b": kept and short,
        "c": down and short,
        "d": kept and not short,
    }


@claims("C11.5.fixed")
def three_free_coefficients():
    def best(ticks):
        u, y = np.random.default_rng(0).normal(size=(2, ticks + 1))
        fit = scipy.optimize.least_squares(lambda c: c @ [u[1:], -y[:-1], -y[1:]], START)
        return fit.x, np.allclose(fit.jac, np.column_stack([u[1:], -y[:-1], -y[1:]]))

    (few, is_linear), (many, _) = best(3), best(1000)
    vanish = [np.allclose(c, 0, atol=1e-5) for c in (few, many)]
    return {"a": not is_linear, "b": not vanish[1], "c": all(vanish)}


@claims("C12.2.saturated")
def losses_on_a_plateau():
    y = 1 / (1 + np.exp(-(np.log(9999) + np.array([0, 1e-4]))))
    flat = [np.diff(loss).item() / 1e-4 < 0.01 for loss in (y**2, -np.log(1 - y))]
    options = {"a": [False, True], "b": [True, False], "c": [True, True], "d": [False, False]}
    return {key: flat == which for key, which in options.items()}


@claims("C12.7.report")
def scores_without_bias():
    """One weight learns a mean of 0 from samples of variance 1, so its true loss is 1 + x²."""
    training, validation, test = np.random.default_rng(0).normal(size=(3, 20_000, 1, 4))
    path = training.mean(axis=2) + (1 - training.mean(axis=2)) * 0.8 ** np.arange(20)

    def losses(samples):
        return ((path[..., None] - samples) ** 2).mean(axis=2)

    kept = np.arange(len(path)), losses(validation).argmin(axis=1)
    sets = {"a": validation, "b": test, "c": training}
    return {key: abs((losses(s) - 1 - path**2)[kept].mean()) < 0.03 for key, s in sets.items()}


@claims("C13.5.rmsprop")
def why_rmsprop_finds_the_mean():
    targets = np.tile([1, 2, 3, 4, 20], 1200)
    x, by_signs, v, gradients, steps = 5.0, 5.0, 200, [], []
    for t in targets:
        g = 2 * (x - t)
        v = 0.999 * v + 0.001 * g**2
        gradients.append(g)
        steps.append(-0.02 * g / v**0.5)
        x, by_signs = x + steps[-1], by_signs - 0.002 * np.sign(by_signs - t)
    assert x == pytest.approx(6, abs=0.1)
    gradients, steps = np.array(gradients[-5:]), np.array(steps[-5:])
    return {
        "a": abs(by_signs - 6) < 1,  # with steps smaller still than RMSprop's
        "b": np.allclose(steps / gradients, steps[0] / gradients[0], rtol=0.01),
        "c": len(set(np.sign(steps))) == 1,
    }


def _keeping_a_matrix():
    """The methods that the kit refuses to start on the exercise's 200,000 weights."""
    f = nnd.LeastSquares(lambda x: x[:1] - 1, lambda x: np.eye(1, len(x)))
    refused = set()
    for method in bank.Sheet(["C14.7"]).part("C14.7.fit").kind.options:
        try:
            nnd.minimize(f, np.zeros(200_000), method, steps=1)
        except nnd.InputError as error:
            assert "memory" in str(error)
            refused.add(method)
    return refused


def _logistic_regression(samples):
    rng = np.random.default_rng(0)
    X = rng.normal(size=(samples, 10)) * np.geomspace(0.1, 3, 10)
    t = rng.random(samples) < 1 / (1 + np.exp(-X.sum(axis=1)))

    def loss(w):
        return np.mean(np.logaddexp(0, X @ w) - t * (X @ w))

    def gradient(w, rows=slice(None)):
        return (1 / (1 + np.exp(-X[rows] @ w)) - t[rows]) @ X[rows] / len(t[rows])

    return nnd.Objective(loss, gradient), gradient


@claims("C14.7.smooth")
def many_digits():
    f, _ = _logistic_regression(200)
    ends = {name: nnd.minimize(f, np.zeros(10), name, steps=200).x for name in ("adam", "lbfgs")}
    digits = {name: norm(f.gradient(x)) < 1e-5 for name, x in ends.items()}
    return dict.fromkeys(_keeping_a_matrix(), False) | digits


@claims("C14.7.huge")
def three_passes():
    f, gradient = _logistic_regression(20_000)
    batches = iter(np.split(np.arange(20_000), 400) * 3)
    in_batches = f(adam(lambda w: gradient(w, next(batches)), np.zeros(10), 1200, 0.01)[-1])
    whole = nnd.minimize(f, np.zeros(10), "lbfgs", steps=3).value
    lower = {"adam": in_batches < whole, "lbfgs": whole < in_batches}
    return dict.fromkeys(_keeping_a_matrix(), False) | lower


@claims("C14.7.fit")
def a_curve_of_six_parameters():
    t = np.linspace(0, 6, 200)

    def curve(x):
        return x[0] * np.exp(-x[1] * t) + x[2] * np.sin(x[3] * t + x[4]) + x[5]

    y = curve([3, 0.7, 1, 2, 0.5, 1])
    f = nnd.LeastSquares(lambda x: curve(x) - y)
    methods = bank.Sheet(["C14.7"]).part("C14.7.fit").kind.options
    rough = [1, 4, 1, 1.9, 0, 0]  # RLS has no damping, and is thrown far off
    return {name: nnd.minimize(f, rough, name, steps=15).value < 1e-12 for name in methods}


@claims("C15.2.smaller")
def a_smaller_spacing():
    before, after = (abs((np.exp(1 + h) - np.exp(1 - h)) / (2 * h) - np.e) for h in (1e-5, 1e-13))
    return {"better": after < before, "worse": after > before}


@claims("C15.4.where")
def where_the_bug_hides():
    X, t = np.array([[1.0, 2], [-1, 0.5]]), np.array([0.5, -0.5])

    def passes(w):
        slopes = scipy.optimize.approx_fprime(w, lambda w: ((np.tanh(X @ w) - t) ** 2).sum())
        return np.allclose(c15_4._faulty(w, X, t), slopes, atol=1e-5)

    places = {"all zero": [0.0, 0], "random": [0.37, -0.81], "large": [9.0, 7]}
    return {key: passes(np.array(w)) for key, w in places.items()}


@claims("C15.5.like")
def the_step_of_barzilai_and_borwein():
    F = nnd.Function("3x^2 - 2x")
    p, g = 1.0, F.gradient([3])
    q = g - F.gradient([3 - p])
    end = 3 - p * q / (q * q) * g
    methods = {"momentum": {"rate": 0.1}, "newton": {}, "rprop": {}}
    return {
        name: np.allclose(nnd.minimize(F, [3], name, steps=1, **options).x, end)
        for name, options in methods.items()
    }


@claims("Q9.3.eigenvalues")
def every_direction_an_eigenvector():
    directions = np.random.default_rng(0).normal(size=(5, 2))
    pairs = {"equal": [3, 3], "opposite": [3, -3], "reciprocal": [3, 1 / 3], "unrelated": [3, 7]}
    return {
        key: all(np.isclose(abs(cosine(z, values * z)), 1) for z in directions)
        for key, values in pairs.items()
    }


@pytest.mark.parametrize("id", CLAIMS)
def test_the_key_is_the_one_option_whose_claim_is_true(id):
    part, verdicts = bank.Sheet([id]).part(id), CLAIMS[id]()
    assert set(verdicts) == set(part.kind.options)
    assert [option for option, is_true in verdicts.items() if is_true] == [part.answer]


@pytest.fixture(scope="module")
def lettered():
    parts = bank.Sheet(bank.exercise_ids()).parts
    return [part for part in parts if isinstance(part.kind, Choice) and part.kind.texts]


def test_every_lettered_key_outside_e9_has_its_claims_computed(lettered):
    assert {part.id for part in lettered if not part.id.startswith("E9.")} <= set(CLAIMS)


@pytest.mark.parametrize("pick", [max, min])
def test_the_length_of_an_option_does_not_give_the_key_away(lettered, pick):
    picked = 0
    for part in lettered:
        lengths = dict(zip(part.kind.options, map(len, part.kind.texts), strict=True))
        picked += lengths[part.answer] == pick(lengths.values())
    assert picked <= len(lettered) / 3


def test_no_letter_is_usually_right(lettered):
    assert max(Counter(part.answer for part in lettered).values()) <= len(lettered) / 2


def test_an_authors_own_reason_keeps_the_letters_of_the_release():
    wrong = [Mistake("up", "It climbs.", "No."), Mistake("still", "It stays.", "No.")]
    part = reason("why", "Why?", "It falls.", wrong, hints=[], solution="")
    assert (part.kind.texts, part.answer) == (["It falls.", "It stays.", "It climbs."], "a")
