"""The four quadratics that Hagan's E9.4 and E9.11 share."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import setting
from nnd_widgets.checking import Part, group

Problems = Sequence[Mapping[str, Any]]

FOUR: Problems = [
    {"function": function, "start": (1, 1)}
    for function in (
        "(7/2)x1^2 - 6x1x2 - x2^2",
        "5x1^2 - 6x1x2 + 5x2^2 + 4x1 + 4x2",
        "(9/2)x1^2 - 2x1x2 + 3x2^2 + 2x1 - x2",
        "-(7/2)x1^2 - 6x1x2 + x2^2",
    )
]
STAND_INS = (
    "The book takes its four functions from another chapter, and these stand in for them. Not "
    "every one goes as planned."
)


def on_each(problems: Problems, build: Callable[..., Exercise], opening: int) -> list[Part]:
    """The parts of one type of problem for each function, under i, ii, iii and iv.

    The `opening` parts of all four come first. Which functions have more would give them away.
    """
    first, later = [], []
    for numeral, numbers in zip(("i", "ii", "iii", "iv"), problems, strict=True):
        F = setting.read_function(numbers["function"])
        given = rf"$${setting.equation(F)}, \qquad \mathbf x_0 = {setting.pair(numbers['start'])}$$"
        parts = build(**numbers).parts
        first += group(numeral, f"### Function {numeral}\n\n{given}", parts[:opening])
        later += group(numeral, f"### More on function {numeral}\n\n{given}", parts[opening:])
    return first + later
