"""The bank against the shared outline of the exercises' parts."""

import json
from pathlib import Path

import numpy as np
import pytest

from nnd_widgets import bank
from nnd_widgets.checking import Points, Quantity

OUTLINE = Path(__file__).parents[3] / "shared" / "exercise_parts.json"
PARTS = json.loads(OUTLINE.read_text(encoding="utf-8"))["parts"]


@pytest.mark.parametrize("listed", PARTS, ids=lambda listed: listed["id"])
def test_a_listed_part_is_there_and_of_its_kind(listed):
    part = bank.Sheet([listed["id"]]).part(listed["id"])
    kind = listed["kind"]
    if kind == "choice":
        assert sorted(part.kind.options) == sorted(listed["options"])
    elif kind == "formula":
        assert set(part.kind.variables) == set(listed["variables"])
    elif kind == "points":
        assert isinstance(part.kind, Points)
    else:
        assert isinstance(part.kind, Quantity)
        dimensions = {"number": 0, "vector": 1, "matrix": 2}[kind]
        assert np.ndim(part.kind.value(part.answer)) == dimensions
