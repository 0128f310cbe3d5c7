"""A part's own answer, as a student who had it right would give it."""

import ast
import re

from nnd_widgets.checking.code import Code
from nnd_widgets.checking.marking import Record, record
from nnd_widgets.checking.parts import Part


def as_typed(part: Part, answer: object) -> object:
    """An answer as the solved copy has it, with fractions in quotes so that nothing need be run."""
    before, source = part.kind.solved_source(answer)
    source = before.partition("=")[2].strip() or source
    if not source.endswith('"'):
        source = re.sub(r"-?\d+ / \d+", r'"\g<0>"', source)
    return ast.literal_eval(source)


def model_record(part: Part) -> Record:
    """The record of the right answer, or a blank for code, which would have to be run.

    >>> from nnd_widgets.checking import Quantity
    >>> model_record(Part("i", "Halve 1.", Quantity(), 0.5))
    {'answer': '0.5'}
    """
    return {} if isinstance(part.kind, Code) else record(part, as_typed(part, part.answer))
