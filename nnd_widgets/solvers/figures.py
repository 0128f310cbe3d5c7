"""Writing numbers for people: a few digits, short fractions, and no rounding noise."""

import re
from fractions import Fraction
from typing import Any

import numpy as np

from nnd_widgets.solvers.arithmetic import Number, to_float

DIGITS = 5
LONGEST_FRACTION = 10**12
NOISE = 1e-13


def plain(number: Number, scale: float = 0) -> str:
    """A number as text. One that is only rounding noise beside `scale` is written as 0."""
    if isinstance(number, Fraction):
        if max(abs(number.numerator), number.denominator) < LONGEST_FRACTION:
            return str(number)
        return "≈" + plain(to_float(number))
    if number == 0 or abs(number) < NOISE * scale:
        return "0"
    # Twelve digits first, so that a tie such as 0.484375 falls the same way on every machine.
    text = f"{float(f'{float(number):.12g}'):.{DIGITS}g}"
    return re.sub(r"e\+?(-?)0*", r"e\1", text)


def latex(numbers: Any, scale: float = 0) -> str:
    """A number, a column or a matrix in LaTeX."""
    if np.ndim(numbers):
        rows = (" & ".join(latex(n, scale) for n in np.atleast_1d(row)) for row in numbers)
        return r"\begin{bmatrix}" + r" \\ ".join(rows) + r"\end{bmatrix}"
    text = re.sub(r"(\d+)/(\d+)", r"\\frac{\1}{\2}", plain(numbers, scale))
    return re.sub(r"e(-?\d+)", r" \\times 10^{\1}", text).replace("≈", r"{\approx}")


def size(numbers: Any) -> float:
    """The largest magnitude among some numbers."""
    return to_float(np.max(np.abs(numbers)))
