"""Hagan's E9.2."""

from dataclasses import replace
from typing import Any

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.problem_templates import fixed_rate
from nnd_widgets.bank.shared_parts.programs import descent_program
from nnd_widgets.checking import trial

NOTEBOOK = "06a-chapter-9-learning-rates"
draw = fixed_rate.draw


def build(
    function: Any = "3x1^2 - 2x1x2 + 3x2^2 - x1 - x2", start: Any = (0, 0), rate: float = 0.1
) -> Exercise:
    by_hand = fixed_rate.build(function, start, rate)
    program = descent_program("vi", trial(function, start, 30, rate=rate))
    return replace(by_hand, parts=[*by_hand.parts, program])
