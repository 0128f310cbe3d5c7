"""The problem types in other numbers of variables than two, and at weak minima."""

import pytest

import nnd_widgets as nnd
from nnd_widgets.checking import mark
from nnd_widgets.checking.model_answers import model_record

LINE = {"function": "2x^2 - 4x", "start": [3]}
BOWL = {"function": "x1^2 + 2x2^2 + 4x3^2", "start": [1, 1, 1]}
WIDE = {"function": "x1^2 + x2^2 + x3^2 + x4^2 + x5^2 + 2x6^2", "start": [1] * 6}
VALLEY = {"function": "(x1 + x2 - 2)^2", "start": [3, 1]}
TROUGH = {"function": "(x1 - x2)^2 + x3^2", "start": [2, 0, 1]}


# Each answer was worked on paper.
@pytest.mark.parametrize(
    ("type", "numbers", "answers"),
    [
        ("fixed_rate", LINE | {"rate": 0.1}, {"i.centre": 1, "iii.x2": 1.72, "iv": 0.5}),
        ("fixed_rate", BOWL | {"rate": 0.1}, {"ii.path": "curved", "iii.x1": [0.8, 0.6, 0.2]}),
        ("fixed_rate", VALLEY | {"rate": 0.1}, {"i.kind": "weak minimum", "iv": 0.5, "vi": [2, 0]}),
        ("fixed_rate", TROUGH | {"rate": 0.1}, {"i.eigenvalues": [0, 2, 4], "vi": [1, 1, 0]}),
        ("along_line", LINE | {"direction": [-1]}, {"i.alpha": 2}),
        ("along_line", VALLEY | {"direction": [-1, 0]}, {"i.point": [1, 1]}),
        ("line_descent", LINE, {"x1": 1}),
        ("line_descent", WIDE, {"alpha0": "36/104"}),
        ("line_descent", VALLEY, {"x1": [2, 0]}),
        ("conjugate_gradient", LINE, {"x1": 1}),
        ("conjugate_gradient", BOWL, {"outcome": "needs more than two steps"}),
        ("conjugate_gradient", WIDE, {"outcome": "minimum reached in two steps", "x2": [0] * 6}),
        ("conjugate_gradient", TROUGH, {"x2": [1, 1, 0]}),
        ("newton_step", {"function": "x^4", "start": [3]}, {"hessian": 108, "x1": 2}),
        ("newton_step", WIDE, {"x1": [0] * 6}),
        ("newton_quadratic", LINE | {"rate": 0.1}, {"ii": 1}),
        (
            "newton_quadratic",
            BOWL | {"rate": 0.1},
            {"iv.fate": "converges to the stationary point"},
        ),
        ("newton_quadratic", VALLEY | {"rate": 0.1}, {"ii.outcome": "it is undefined"}),
        ("quadratic_model", {"function": "x^4", "start": [1]}, {"i.taylor": "6x^2 - 8x + 3"}),
        ("quadratic_model", BOWL | {"function": "x1^4 + x2^2 + x3^2"}, {"iii": "[2/3, 0, 0]"}),
        ("beyond_the_limit", BOWL | {"rate": 0.3}, {"start": [3, 1, 0], "limit": 0.25}),
        ("beyond_the_limit", TROUGH | {"rate": 0.6}, {"start": [1, 1, 5], "limit": 0.5}),
    ],
)
def test_any_size_and_weak_minima(type, numbers, answers):
    sheet = nnd.practice(type, **numbers)
    for id, answer in answers.items():
        assert sheet.check(f"P.{id}", answer).correct, id
    for part in sheet.parts:
        assert mark(part, {part.id: model_record(part)}).correct, part.id
        assert "nan" not in part.solution
        if part.follows:
            earlier = [own.kind.value(own.answer) for own in part.follows.parts]
            followed = part.kind.value(part.follows.rule(*earlier))
            assert part.kind.resembles(followed, part.answer), part.id
        if hasattr(part.kind, "whole"):
            far = part.kind.value(part.answer) + 17
            assert not sheet.check(part.id, far).correct


def test_a_minimum_in_the_valley_is_no_start():
    sheet = nnd.practice("beyond_the_limit", **TROUGH, rate=0.6)
    assert sheet.check("P.start", [4, 4, 0]).mistake == "start-at-minimum"
    assert sheet.check("P.start", [4, 3, 0]).mistake == "general-limit"
