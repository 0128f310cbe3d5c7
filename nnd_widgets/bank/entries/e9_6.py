"""Hagan's E9.6."""

from functools import partial

from nnd_widgets.bank.problem_templates import newton_quadratic

NOTEBOOK = "06c-chapter-9-newton"
build = partial(newton_quadratic.build, function="(3/2)x1^2 + 2x1x2 + 4x1 + 4x2", start=(0, 0))
draw = newton_quadratic.draw
