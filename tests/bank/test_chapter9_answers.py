"""Chapter 9's answers, worked out again with plain sympy, numpy and scipy."""

import numpy as np
import pytest
import sympy
from scipy.integrate import solve_ivp
from scipy.optimize import minimize_scalar
from sympy import Matrix, Rational

from nnd_widgets import bank

x1, x2, alpha = sympy.symbols("x1 x2 alpha")
X = Matrix([x1, x2])
HALF = Rational(1, 2)


class Plain:
    def __init__(self, expr):
        self.expr, self.g, self.A = expr, Matrix([expr]).jacobian(X).T, sympy.hessian(expr, X)

    def at(self, thing, x):
        return thing.subs({x1: x[0], x2: x[1]}, simultaneous=True)

    def gradient(self, x):
        return self.at(self.g, x)

    def newton(self, x):
        return Matrix(x) - self.at(self.A, x).inv() * self.gradient(x)

    def along(self, x, p):
        return sympy.expand(self.at(self.expr, Matrix(x) + alpha * Matrix(p)))

    def search(self, x, p):
        (rate,) = sympy.solve(self.along(x, p).diff(alpha))
        return rate, Matrix(x) + rate * Matrix(p)

    def eigen(self, x=(0, 0)):
        values, vectors = np.linalg.eigh(np.array(self.at(self.A, x), dtype=float))
        return values, vectors[1] / vectors[0]

    def centre(self):
        (solution,) = sympy.solve(list(self.g), [x1, x2], dict=True)
        return X.subs(solution)

    def taylor(self, x):
        scaled = self.along(x, X - Matrix(x))
        return sum(scaled.coeff(alpha, power) for power in range(3))


def yes(truth):
    return "yes" if truth else "no"


FOUR = {
    "i": Plain(7 * HALF * x1**2 - 6 * x1 * x2 - x2**2),
    "ii": Plain(5 * x1**2 - 6 * x1 * x2 + 5 * x2**2 + 4 * x1 + 4 * x2),
    "iii": Plain(9 * HALF * x1**2 - 2 * x1 * x2 + 3 * x2**2 + 2 * x1 - x2),
    "iv": Plain(-7 * HALF * x1**2 - 6 * x1 * x2 + x2**2),
}
BOWL = Plain(3 * x1**2 - 2 * x1 * x2 + 3 * x2**2 - x1 - x2)
SADDLE = Plain(7 * HALF * x1**2 - 9 * x1 * x2 - 17 * HALF * x2**2 + 16 * x1 + 8 * x2)


def limit_from(F, x):
    """From a start on an axis, a step multiplies the offset by 1 - αλ."""
    offset = Matrix(x) - F.centre()
    (stretch,) = set(F.gradient(x).multiply_elementwise(offset.applyfunc(lambda v: 1 / v)))
    return 2 / stretch


def e9_1():
    F = FOUR["ii"]
    centre, limit = F.centre(), limit_from(F, (1, 1))
    line = centre[1] + sympy.nsimplify(F.eigen()[1][0]) * (x1 - centre[0])
    return {"always": yes(limit < 0.2), "line": line, "limit": limit}


def e9_2():
    values, slopes = BOWL.eigen()
    p = -BOWL.gradient((0, 0))
    first = p / 10
    return {
        "i.eigenvalues": values,
        "i.centre": BOWL.centre(),
        "i.slope": slopes[0],
        "ii.direction": p,
        "ii.path": "curved" if p.row_join(BOWL.A * p).det() else "straight",
        "iii.x1": first,
        "iii.x2": first - BOWL.gradient(first) / 10,
        "iv": 2 / values[1],
        "v": limit_from(BOWL, (0, 0)),
    }


def e9_3():
    F, p = Plain(x1**2 + 2 * x2**2), (-1, -2)
    rate, x = F.search((1, 1), p)
    return {
        "i.along": F.along((1, 1), p),
        "i.alpha": rate,
        "i.point": x,
        "i.value": F.at(F.expr, x),
        "ii.gradient": F.gradient(x),
        "ii.dot": F.gradient(x).dot(Matrix(p)),
    }


def e9_4():
    answers = {}
    for name, F in FOUR.items():
        p = -F.gradient((1, 1))
        curvature = F.along((1, 1), p).diff(alpha, 2)
        parts = {"p0": p, "curvature": curvature, "has_minimum": yes(curvature > 0)}
        if curvature > 0:
            rate, x = F.search((1, 1), p)
            parts |= {"alpha0": rate, "x1": x, "g1": F.gradient(x), "x2": x}
            if not F.gradient(x).is_zero_matrix:
                parts["alpha1"], parts["x2"] = F.search(x, -F.gradient(x))
        answers |= {f"{name}.{id}": value for id, value in parts.items()}
    return answers


def e9_5():
    F = Plain((1 + (x1 + x2 - 5) ** 2) * (1 + (3 * x1 - 2 * x2) ** 2))
    lowest = X.subs(sympy.solve([x1 + x2 - 5, 3 * x1 - 2 * x2]))
    answers = {"iii.point": lowest, "iii.value": F.at(F.expr, lowest)}
    for name, x in (("i", (10, 10)), ("ii", (2, 2))):
        assert F.at(F.A, x).det() < 0
        answers[f"{name}.gradient"], answers[f"{name}.hessian"] = F.gradient(x), F.at(F.A, x)
        answers[f"{name}.definiteness"], answers[f"{name}.x1"] = "indefinite", F.newton(x)
    return answers


def saddle(F, x):
    values, slopes = F.eigen()
    assert F.A.det() < 0 and F.gradient(F.newton(x)).is_zero_matrix
    shape = {"i.eigenvalues": values, "i.centre": F.centre(), "i.slope": slopes[1]}
    return shape | {"ii": F.newton(x), "iii": "saddle"}


def e9_6():
    return saddle(Plain(3 * HALF * x1**2 + 2 * x1 * x2 + 4 * x1 + 4 * x2), (0, 0))


def e9_7():
    F, x = Plain((x1 + x2) ** 4 + 2 * (x2 - 1) ** 2), (-1, 1)
    A, level = F.at(F.A, x), F.gradient(x).is_zero_matrix
    assert sympy.solve([x1 + x2, x2 - 1]) == {x1: -1, x2: 1}  # F's only zero, and F >= 0
    return {
        "i": F.taylor(x),
        "ii.gradient": F.gradient(x),
        "ii.hessian": A,
        "ii.necessary": yes(level and A.is_positive_semidefinite),
        "ii.sufficient": yes(level and A.is_positive_definite),
        "ii.type": "strong minimum",
        "iii": F.newton((HALF, 0)),
    }


def iterate(step, x, count):
    x = np.array(x, dtype=float)
    for _ in range(count):
        x = x + step(x)
    return x


def numeric(matrix):
    function = sympy.lambdify([x1, x2], matrix)
    return lambda x: np.squeeze(function(*x))


def e9_8():
    g = numeric(SADDLE.g)
    far = iterate(lambda x: -0.001 * g(x), (2, 2), 2000)
    assert np.abs(far).max() > 1e9
    return saddle(SADDLE, (2, 2)) | {
        "iv.direction": -SADDLE.gradient((2, 2)),
        "iv.fate": "runs off to infinity",
        "iv.slope": g(far)[1] / g(far)[0],
    }


def e9_9():
    F, x = Plain((1 + x1 + x2) ** 2 + x1**4 / 4), (2, 2)
    step, model = F.newton(x), Plain(F.taylor(x))
    assert sympy.simplify(F.newton(X) - F.centre())[0] == 2 * x1 / 3
    return {
        "i.gradient": F.gradient(x),
        "i.hessian": F.at(F.A, x),
        "i.taylor": model.expr,
        "ii.eigenvalues": F.eigen(x)[0],
        "iii": step,
        "iv.model": yes(model.gradient(step).is_zero_matrix and model.A.is_positive_definite),
        "iv.function": yes(F.gradient(step).is_zero_matrix),
        "iv.gradient": F.gradient(step),
        "v.limit": F.centre(),
        "v.determinant": F.A.det(),
        "v.always": yes(F.at(F.A, (0, 5)).det() != 0),
        "v.model_limit": model.newton((-5, 7)),
    }


def e9_10():
    F = Plain((x1 + x2) ** 4 - 12 * x1 * x2 + x1 + x2 + 1)
    g, A = numeric(F.g), numeric(F.A)
    points = [[t, t] for t in np.roots([32, 0, -12, 1])]
    best = minimize_scalar(lambda t: float(F.at(F.expr, (t, t))), bracket=(-1, -0.6, 0))
    steps = {"descent": lambda x: -0.01 * g(x), "newton": lambda x: -np.linalg.solve(A(x), g(x))}
    starts = {"a": (1, 1), "b": (0.2, 0.1), "c": (-1, -0.5)}
    return {
        "gradient.x1": F.g[0],
        "hessian.x1x2": F.A[0, 1],
        "stationary": points,
        "minima": [x for x in points if np.linalg.eigvalsh(A(x))[0] > 0],
        "global": [best.x, best.x],
        "global.value": best.fun,
        "rate": 2 / np.linalg.eigvalsh(A([best.x, best.x]))[1],
        "descent.x2": iterate(steps["descent"], (1, 0), 2),
        "newton.x1": F.newton((1, 1)),
    } | {
        f"{name}.limit.{letter}": iterate(step, start, 500)
        for name, step in steps.items()
        for letter, start in starts.items()
    }


def e9_11():
    F, descent = FOUR["iii"], e9_4()
    g0, x, g1 = F.gradient((1, 1)), descent["iii.x1"], descent["iii.g1"]
    beta = g1.dot(F.A * -g0) / g0.dot(F.A * g0)  # whatever makes the directions conjugate
    rate, end = F.search(x, -g1 - beta * g0)
    assert end == F.centre() and descent["ii.x1"] == FOUR["ii"].centre()
    assert descent["i.curvature"] < 0 and descent["iv.curvature"] < 0
    return {
        "i.outcome": "first line has no minimum",
        "ii.outcome": "minimum reached in one step",
        "ii.x1": descent["ii.x1"],
        "ii.beta.fr": descent["ii.g1"].norm(),
        "iii.outcome": "minimum reached in two steps",
        "iii.x1": x,
        **{f"iii.beta.{rule}": beta for rule in ("hs", "fr", "pr")},
        "iii.p1": -g1 - beta * g0,
        "iii.alpha1": rate,
        "iii.x2": end,
        "iv.outcome": "first line has no minimum",
    }


def e9_12():
    vectors = Matrix([[1, 0, 0], [0, 0, 1], [1, 2, -1]])
    gram = vectors * Matrix([[2, 1, 0], [1, 2, 1], [0, 1, 2]]) * vectors.T
    assert gram[0, 1] == gram[1, 2] == 0 != gram[0, 2]
    return {"statement": "false", "products": [gram[0, 1], gram[1, 2], gram[0, 2]]}


WORKED = [e9_1, e9_2, e9_3, e9_4, e9_5, e9_6, e9_7, e9_8, e9_9, e9_10, e9_11, e9_12]


def to_three_digits(values):
    return np.vectorize(lambda value: float(f"{value:.3g}"))(values)


def wrong_versions(values):
    yield values + 0.02 if not values.any() else values * 1.02
    for place in np.ndindex(values.shape):
        for factor in (0.98, 1.02):
            changed = values.copy()
            changed[place] = values[place] * factor or factor - 0.99
            yield changed


@pytest.mark.parametrize("worked", WORKED)
def test_right_answers_pass_in_every_form_and_near_ones_do_not(worked):
    exercise = worked.__name__.upper().replace("_", ".")
    sheet = bank.Sheet([exercise])
    for name, right in worked().items():
        id = f"{exercise}.{name}"
        assert sheet.check(id, right).correct, id
        if isinstance(right, str):
            assert sheet.check(id, f" {right.upper()} ").correct, id
        elif getattr(right, "free_symbols", None):
            assert sheet.check(id, str(sympy.expand(right)).replace("**", "^")).correct, id
            assert sheet.check(id, str(right * Rational(102, 100))).status == "wrong", id
        else:
            values = np.array(right, dtype=float).squeeze()
            rounded = to_three_digits(values)
            for form in (values, rounded, str(rounded.tolist()), rounded.astype(str).tolist()):
                assert sheet.check(id, form).correct, (id, form)
            for wrong in wrong_versions(values):
                assert sheet.check(id, wrong).status == "wrong", (id, wrong)


def test_sketches_made_from_the_mathematics_pass():
    g = numeric(SADDLE.g)
    flow = solve_ivp(
        lambda _, x: -g(x), (0, 1), [2, 2], events=lambda _, x: x[1] - 4, dense_output=True
    )
    times = flow.t_events[0][0] * np.array([0.4, 0.7, 1])
    sheet = bank.Sheet(["E9.2", "E9.8"])
    assert sheet.check("E9.8.iv.sketch", flow.sol(times).T).correct
    assert sheet.check("E9.8.iv.sketch", [[1, 1.7], [0, 1.3], [-1, 1]]).mistake == "sketch-end"
    assert sheet.check("E9.2.ii.sketch", [[0.1, 0.11], [0.16, 0.15], [0.25, 0.24]]).correct
    assert (
        sheet.check("E9.2.ii.sketch", [[0.2, 0], [0.25, 0.1], [0.25, 0.25]]).mistake
        == "sketch-route"
    )
    centre, flat, steep = [0.24, 0.26], [-0.1, -0.1], [0.1, 0.39]
    assert sheet.check("E9.2.i.sketch", [centre, flat, steep]).correct
    assert sheet.check("E9.2.i.sketch", [centre, steep, flat]).mistake == "other-eigenvector"
    assert sheet.check("E9.2.i.sketch", [centre, centre, centre]).mistake == "sketch-axes"
    assert sheet.check("E9.2.i.sketch", [[0, 0], [1, 1], [1, -1]]).mistake == "sketch-centre"


@pytest.mark.parametrize(
    ("id", "answer", "mistake"),
    [
        ("E9.2.iv", "1/8", "one-over-lambda-max"),
        ("E9.2.iv", "2/4", "two-over-lambda-min"),
        ("E9.2.v", "2/8", "general-limit"),
        ("E9.2.i.eigenvalues", [8, 4], "swapped"),
        ("E9.2.i.eigenvalues", [2, 4], "hessian-halved"),
        ("E9.2.iii.x1", [-0.1, -0.1], "uphill"),
        ("E9.2.iii.x2", [0.1, 0.1], "one-step-too-few"),
        ("E9.2.iii.x2", [0.2, 0.2], "stale-gradient"),
        ("E9.3.i.alpha", "-5/9", "sign"),
        ("E9.3.i.alpha", 0.6, "rounding"),
        ("E9.4.iii.x1", [1 - 9 * 0.13, 1 - 3 * 0.13], "rounding"),
        ("E9.4.iii.g1", [-0.975, 3.0], "rounding"),
        ("E9.5.ii.gradient", [-10 + 8, -10 + 8], "chain-rule"),
        ("E9.6.ii", [-20, -8], "not-inverted"),
        (
            "E9.9.i.taylor",
            "29 + 18(x1-2) + 10(x2-2) + 14(x1-2)^2 + 4(x1-2)(x2-2) + 2(x2-2)^2",
            "lost-half",
        ),
        ("E9.10.minima", [[-0.65, -0.65]], "points-missing"),
        ("E9.11.iii.p1", [1, -3], "beta-left-out"),
        (
            "E9.12.example",
            {"A": np.eye(2), "p1": [1, 0], "p2": [1, 1], "p3": [1, 0]},
            "not-conjugate",
        ),
        ("E9.1.start", [-1, -1], "start-at-minimum"),
        ("E9.1.start", [1, 0], "general-limit"),
        ("Q9.1.example", [[2, 0], [0, 3]], "not-round"),
        ("Q9.2.example", [[2, 1], [1, 2]], "not-round"),
    ],
)
def test_a_mistake_worked_by_hand_is_named(id, answer, mistake):
    feedback = bank.Sheet([id]).check(id, answer)
    assert (feedback.status, feedback.mistake) == ("wrong", mistake)


@pytest.mark.parametrize(
    ("id", "answer"),
    [
        ("E9.4.iii.x1", [1 - 9 * 0.133, 1 - 3 * 0.133]),
        ("E9.11.iii.p1", [1 - 9 * 0.111, -3 - 3 * 0.111]),
        ("E9.1.start", "[7/3, 7/3]"),
        ("E9.1.line", "x2 = x1"),
        ("E9.9.v.start", [0, -4]),
        ("E9.12.example", [np.eye(2), [1, 0], [0, 1], [2, 0]]),
        ("E9.12.statement", False),
        ("Q9.1.example", "[0.1 0; 0 0.1]"),
        ("Q9.1.miss", "1 - a(a^2 + b^2)/(a^3 + b^3)"),
        ("Q9.2.example", np.eye(2)),
        ("Q9.2.product", "(c - a)t + b(1 - t^2)"),
        ("Q9.3.turn", "λ1 − λ2"),
    ],
)
def test_other_sound_answers_pass(id, answer):
    assert bank.Sheet([id]).check(id, answer).correct
