"""Formulas whose letters are vectors and matrices: reading them, and comparing them."""

import json
import random
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nnd_widgets as nnd
from nnd_widgets import InputError
from nnd_widgets.symbolic import read, same

DATA = Path(__file__).parents[1] / "data" / "matrix_formulas.json"
CASES = json.loads(DATA.read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", CASES["pairs"], ids=lambda case: ascii(case["a"]))
def test_labelled_pairs(case):
    assert same(case["a"], case["b"], shapes=case["shapes"]) is case["same"]


@pytest.mark.parametrize("case", CASES["refused"], ids=lambda case: case["text"])
def test_labelled_refusals(case):
    with pytest.raises(InputError, match=r"[mn] × [mn1]"):
        read(case["text"], shapes=case["shapes"])


SHAPES = {"x": "n", "y": "n", "t": "m", "B": "n x n", "A": "n x n symmetric", "G": "m x n"}
SHAPES |= {"a": "number"}
SIZES = {"1": 1, "n": 2, "m": 3}
LETTERS = {"n1": "xy", "m1": "t", "nn": "AB", "mn": "G", "11": "a"}
STYLES = {
    "textbook": ("{} {}", "{}^T", "{}^-1", "||{}||", "{} ⊙ {}", "tr({})", "tanh({})"),
    "matlab": ("{}*{}", "{}'", "inv({})", "norm({})", "{}.*{}", "trace({})", "tanh({})"),
    "unicode": ("{}{}", "{}ᵀ", "{}⁻¹", "‖{}‖", "{}⊙{}", "tr({})", "tanh({})"),
    "latex": (
        r"{} \, {}",
        r"{}^\top",
        "{}^{{-1}}",
        r"\|{}\|",
        r"{} \odot {}",
        r"\operatorname{{tr}}({})",
        r"\tanh({})",
    ),
    "numpy": (
        "np.dot({}, {})",
        "{}.T",
        "np.linalg.inv({})",
        "np.linalg.norm({})",
        "np.multiply({}, {})",
        "np.trace({})",
        "np.tanh({})",
    ),
}


def arrays(rng):
    drawn = {
        name: np.array([[rng.randint(1, 9) / 8 for _ in range(SIZES[c])] for _ in range(SIZES[r])])
        for (r, c), names in LETTERS.items()
        for name in names
    }
    return drawn | {"A": drawn["A"] + drawn["A"].T, "B": drawn["B"] + 2 * np.eye(2)}


def formula(rng, style, shape, depth):
    """Random text of this shape, and a function that works it out with numpy."""
    times, turned, inverse, norm, by_entry, trace, tanh = STYLES[style]

    def of(pattern, operation, *shapes):
        texts, parts = zip(*(formula(rng, style, s, depth - 1) for s in shapes), strict=True)
        return f"({pattern.format(*texts)})", lambda at: operation(*(f(at) for f in parts))

    if depth <= 0 and shape in LETTERS:
        name = rng.choice(LETTERS[shape])
        return name, lambda at: at[name]
    if depth <= 0:
        return (
            of(times, np.matmul, "mn", "nm")
            if shape == "mm"
            else of(turned, np.transpose, shape[::-1])
        )
    inner = rng.choice("nm")
    ways = [
        lambda: of("{} - {}", np.subtract, shape, shape),
        lambda: of(times, np.matmul, shape[0] + inner, inner + shape[1]),
        lambda: of(times, np.multiply, "11", shape),
        lambda: of(tanh, np.tanh, shape),
        lambda: of(by_entry, np.multiply, shape, shape),
    ]
    if shape == "11":
        ways += [lambda: of(norm, lambda u: np.hypot.reduce(u, keepdims=True), "n1")] * (depth < 2)
        ways += [lambda: of(trace, lambda u: np.trace(u).reshape(1, 1), "nn")]
    if shape == "nn":
        ways += [lambda: (f"({inverse.format('B')})", lambda at: np.linalg.inv(at["B"]))]
    return rng.choice(ways)()


def worked_out(node, at):
    values = {name: value.item() if value.size == 1 else value for name, value in at.items()}
    values["Z"] = np.zeros([SIZES[str(size)] for size in node.shape])  # gives I and 0 their sizes
    text = str(node) if node.is_number else f"{node} + Z"
    return np.array(read(text, values=values).evalf(), dtype=float).ravel()


@pytest.mark.parametrize("style", STYLES)
def test_random_formulas_are_read_as_numpy_works_them_out(style):
    for seed in range(25):
        rng = random.Random(seed)
        text, function = formula(rng, style, rng.choice(["11", "n1", "mn"]), 3)
        at = arrays(rng)
        assert np.allclose(worked_out(read(text, shapes=SHAPES), at), function(at).ravel()), text


def differences(function, at, name):
    """A column for each entry of the letter."""
    steps = 1e-4 * np.eye(at[name].size).reshape(-1, *at[name].shape)
    ahead, behind = (
        [function(at | {name: at[name] + s * h}).ravel() for h in steps] for s in (1, -1)
    )
    return (np.array(ahead) - behind).T / 2e-4


@pytest.mark.parametrize("wrt", ["x", "G", "a"])
def test_derivatives_match_differences(wrt):
    for seed in range(25):
        rng = random.Random(seed)
        text, F = formula(rng, "textbook", "11", 3)
        at, working = arrays(rng), nnd.derive(text, shapes=SHAPES, wrt=wrt)
        assert repr(working).startswith("F = ") and working._repr_latex_()
        slope = differences(F, at, wrt).ravel()
        assert np.allclose(worked_out(working.gradient, at), slope, rtol=1e-4, atol=1e-5), text
        if wrt != "G":
            curvature = differences(partial(differences, F, name=wrt), at, wrt).ravel()
            assert np.allclose(worked_out(working.hessian, at), curvature, rtol=1e-3, atol=1e-4), (
                text
            )


def test_the_working_names_its_rules():
    lines = repr(nnd.derive("exp(x^T B x) + y^T x", shapes=SHAPES)).splitlines()
    assert lines[1] == "d/dx(x^T B x) = B x + B^T x    # ∇(xᵀMx) = (M + Mᵀ)x"
    assert [line.rpartition("# ")[2] for line in lines[2:4]] == ["chain rule", "linear in x"]


PIECES = [
    *"xyABGta()[]'+-*/^|\\ 2I⊙‖,;",
    "^T",
    "^-1",
    "||",
    "tr(",
    "det(",
    "diag(",
    ".*",
    "exp(",
    "@",
]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=10))
def test_any_text_is_read_or_refused(pieces):
    text = "".join(pieces)
    assert nnd.check_gradient("x^T B x", text, shapes=SHAPES).status
    with suppress(InputError):
        node = read(text, shapes=SHAPES)
        assert same(node, str(node), shapes=SHAPES) is not False


def test_a_function_in_matrices_with_values():
    F = nnd.Function("(1/2)x^T A x + d^T x", values={"A": [[6, -2], [-2, 6]], "d": [-1, -1]})
    assert F.variables == ("x1", "x2") and F([1, 2]) == 8
    fit = nnd.Function("||Gw - t||^2", values={"G": [[1, 0], [0, 2], [1, 1]], "t": [1, 0, 0]})
    assert fit.variables == ("w1", "w2") and fit([1, 1]) == 8
    assert nnd.explore("x'Ax", values={"A": np.eye(2)}).function([3, 4]) == 25


@pytest.mark.parametrize("text", ["||Ax - b||^2", "x^T A x", "||x||"])
def test_matrix_notation_needs_shapes(text):
    with pytest.raises(InputError, match="shapes="):
        nnd.Function(text)
