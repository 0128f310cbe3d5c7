"""When two arrays of numbers agree, given that people round.

Each entry is held to its own size, so a small entry cannot hide beside a large one.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from nnd_widgets.solvers.arithmetic import Floats

Habit = Callable[[Floats], Floats]  # a way of rounding

_SLACK = 1 + 1e-9  # so that a figure exactly on a boundary does not depend on binary rounding
_NOISE = 1e-7  # what floating point leaves of an answer that is zero throughout
_NEGLIGIBLE = 1e-4  # a zero entry may be this share of the largest entry


def _zero(right: Floats) -> float:
    """The largest figure that passes for an entry that is exactly zero."""
    largest = np.abs(right).max()
    return _NEGLIGIBLE * min(largest, 1) if largest else _NOISE


def _entries_within(given: Floats, right: Floats, allowed: Floats) -> NDArray[np.bool_]:
    return np.abs(given - right) <= np.where(right == 0, _zero(right), allowed * _SLACK)


def _unit(values: Floats, digits: int) -> Floats:
    """The place value of each entry's last digit, when it is given to so many digits."""
    size = np.where(values == 0, 1, np.abs(values))
    return 10.0 ** (np.floor(np.log10(size)) - digits + 1)


def within(given: Floats, right: Floats, share: float) -> NDArray[np.bool_]:
    """For each entry, whether it is out by no more than this share of its right value."""
    return _entries_within(given, right, share * np.abs(right))


def to_three_digits(given: Floats, right: Floats) -> bool:
    """Whether every entry is right to three significant digits."""
    return bool(_entries_within(given, right, _unit(right, 3) / 2).all())


def within_one_per_cent_overall(given: Floats, right: Floats) -> bool:
    """Whether the error is under 1% of the largest entry, and no entry but a zero is 2% out."""
    small_overall = np.abs(given - right).max() <= 0.01 * np.abs(right).max()
    return bool(small_overall and (within(given, right, 0.019) | (right == 0)).all())


def _rounded(values: Floats, digits: int) -> Floats:
    unit = _unit(values, digits)
    return np.round(values / unit) * unit


def _cut_off(values: Floats, digits: int) -> Floats:
    unit = _unit(values, digits)
    return np.trunc(values / unit * _SLACK) * unit


def _keeping(digits: int) -> list[Habit]:
    return [partial(_rounded, digits=digits), lambda values: values.round(digits)]


# What people do to a figure before they use it: the book keeps three or four digits or places.
CAREFUL = [*_keeping(4), *_keeping(3)]
CARELESS: list[Habit] = [*_keeping(2), partial(_cut_off, digits=3), partial(_cut_off, digits=2)]


def is_rounding_of(given: Floats, right: Floats) -> bool:
    """Whether each entry is the right one, perhaps rounded or cut off after a digit or two."""
    explained = within(given, right, 0.01)
    for short in (_rounded(right, 1), _rounded(right, 2), _cut_off(right, 2)):
        explained |= np.isclose(given, short, rtol=1e-9, atol=0)
    return bool(explained.all())
