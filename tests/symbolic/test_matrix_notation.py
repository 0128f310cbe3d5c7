"""Formulas whose letters are vectors and matrices: reading them, and comparing them."""

import json
from pathlib import Path

import pytest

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
