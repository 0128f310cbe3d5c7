"""Hagan's E9.3."""

from functools import partial

from nnd_widgets.bank.problem_templates import along_line

NOTEBOOK = "06b-chapter-9-minimising-along-a-line"
build = partial(along_line.build, function="x1^2 + 2x2^2", start=(1, 1), direction=(-1, -2))
draw = along_line.draw
