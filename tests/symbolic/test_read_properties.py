"""Random formulas, printed in each style and read back, and random text."""

import random
import re

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from nnd_widgets import InputError
from nnd_widgets.symbolic import read, same

NAMES = ["x1", "x2", "alpha"]
SYMBOLS = sympy.symbols(NAMES)
POINT = dict(zip(SYMBOLS, (0.37, -0.81, 0.59), strict=True))
RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def formula(rng, depth):
    if depth == 0:
        number = sympy.Rational(rng.randint(-30, 30) or 1, rng.choice([1, 1, 2, 7, 10]))
        return rng.choice([*SYMBOLS, *SYMBOLS, number, number, sympy.pi])
    u, v = formula(rng, depth - 1), formula(rng, rng.randrange(depth))
    wave = rng.choice([sympy.sin, sympy.cos, sympy.atan])
    return rng.choice(
        [
            lambda: u + v,
            lambda: u - v,
            lambda: u * v,
            lambda: u * v,
            lambda: u / (1 + v**2),
            lambda: u ** rng.randint(2, 3),
            lambda: wave(u),
            lambda: sympy.exp(wave(u)),
            lambda: sympy.log(2 + u**2),
            lambda: sympy.sqrt(1 + u**2),
        ]
    )()


def python(value):
    text = str(value.tolist()) if value.is_Matrix else str(value)
    return re.sub(r"\b(exp|log|sqrt|sin|cos|pi)\b", r"np.\1", text)


def matlab(value):
    return re.sub(r"x(\d)", r"x(\1)", sympy.octave_code(value)) + ";"


def textbook(value):
    """Products lose their sign, except after a constant's power, where that is ambiguous."""
    text = str(value.tolist() if value.is_Matrix else value).replace("**", "^")
    return "F(x) = " + re.sub(r"(?<!pi\^\d)\*(?=\D)", "", text).replace("log", "ln")


def unicode(value):
    text = re.sub(r"\^(\d+)", lambda match: match[1].translate(RAISED), textbook(value))
    spellings = {"x1": "x₁", "x2": "x₂", "alpha": "α", "pi": "π", "sqrt": "√", "-": "−", "*": "·"}
    for plain, fancy in spellings.items():
        text = text.replace(plain, fancy)
    return text


def latex(value):
    return f"${sympy.latex(value)}$"


def numbers(value):
    entries = value if value.is_Matrix else [value]
    return [sympy.lambdify(SYMBOLS, entry, "math")(*POINT.values()) for entry in entries]


@pytest.mark.parametrize("style", [python, matlab, textbook, unicode, latex])
def test_a_printed_formula_reads_back(style):
    rng = random.Random(style.__name__)
    for trial in range(40):
        value = formula(rng, 3)
        if trial % 5 == 0:
            rows, columns = rng.choice([(2, 1), (3, 1), (2, 2)])
            value = sympy.Matrix(rows, columns, lambda *_: formula(rng, 2))
        text = style(value)
        result = read(text, NAMES)
        assert getattr(result, "shape", ()) == getattr(value, "shape", ()), text
        assert numbers(result) == pytest.approx(numbers(value), rel=1e-9, abs=1e-12), text


@given(st.decimals(-1000, 1000, places=2))
def test_a_decimal_comma_reads_back(number):
    assert read(f"{number:f}".replace(".", ",")) == sympy.Rational(str(number))


WORDS = r"""
    x1 x2 alpha x e pi sin sqrt log exp abs max 0 1 2 9 0.5 1e308 1e-9 ** ( ) ^T x[0] x(1)
    \frac \sqrt \\ \left \begin{bmatrix} \end{bmatrix} np.array
"""
PIECES = [*WORDS.split(), *"+-*/^()[]{}|,;'=._&$ \n\\½²₁ᵀ√−∇"]


def result_or_refusal(text, variables):
    try:
        value = read(text, variables)
    except InputError as error:
        assert 0 <= error.start <= error.end <= len(text)
        assert error.cause
        return False
    assert not value.has(sympy.nan, sympy.zoo, sympy.oo, sympy.I, sympy.Float), text
    assert same(text, text, variables) is not False
    return True


def test_any_string_of_tokens_gives_a_result_or_a_refusal():
    rng = random.Random(0)
    texts = ["".join(rng.choices(PIECES, k=rng.randint(1, 7))) for _ in range(3000)]
    were_read = [result_or_refusal(text, rng.choice([NAMES, None])) for text in texts]
    assert 100 < sum(were_read) < 2900


def test_a_formula_with_a_slip_in_it_gives_a_result_or_a_refusal():
    rng = random.Random(0)
    were_read = []
    for _ in range(40):
        text = rng.choice([python, matlab, textbook, unicode, latex])(formula(rng, 3))
        for _ in range(10):
            cut = rng.randrange(len(text))
            slip = text[:cut] + rng.choice(PIECES) + text[cut + rng.randint(0, 2) :]
            were_read.append(result_or_refusal(slip, NAMES))
    assert 0 < sum(were_read) < len(were_read)


@settings(max_examples=200)
@given(st.text(max_size=12))
def test_any_text_gives_a_result_or_a_refusal(text):
    result_or_refusal(text, None)
