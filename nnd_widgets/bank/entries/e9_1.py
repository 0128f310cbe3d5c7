"""Hagan's E9.1, on the function of P9.1."""

from functools import partial

from nnd_widgets.bank.problem_templates import beyond_the_limit

NOTEBOOK = "06a-chapter-9-learning-rates"
build = partial(
    beyond_the_limit.build, function="5x1^2 - 6x1x2 + 5x2^2 + 4x1 + 4x2", start=(1, 1), rate=0.2
)
draw = beyond_the_limit.draw
