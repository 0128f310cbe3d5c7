"""Hagan's E9.8."""

from functools import partial

from nnd_widgets.bank.problem_templates import newton_quadratic

NOTEBOOK = "06c-chapter-9-newton"
build = partial(
    newton_quadratic.build,
    function="(7/2)x1^2 - 9x1x2 - (17/2)x2^2 + 16x1 + 8x2",
    start=(2, 2),
    rate=0.001,
)
draw = newton_quadratic.draw
