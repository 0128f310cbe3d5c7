"""The samples that a student gives to a panel."""

from typing import Any

import numpy as np

from nnd_widgets.errors import InputError
from nnd_widgets.networks import Data
from nnd_widgets.networks.examples import Example

_LARGEST = 1e50


def as_data(given: Any, most: int) -> Data:
    """Samples from a Data, an example, or a pair of inputs and targets."""
    if isinstance(given, Example):
        given = given.X, given.T
    if isinstance(given, list | tuple) and len(given) == 2:
        given = Data(*given)
    if not isinstance(given, Data):
        raise InputError(
            "The data must be a pair (inputs, targets), or a Data such as networks.read_csv "
            f"gives, not {given!r:.60}."
        )
    if len(given) > most:
        raise InputError(
            f"There are {len(given):,} samples, and this panel keeps up with {most:,} at most. "
            "Give it some of them."
        )
    largest = max(np.abs(given.X).max(), np.abs(given.T).max())
    if largest > _LARGEST:
        raise InputError(
            f"The data hold a number as large as {largest:.3g}, and sums of their squares would "
            "overflow. Give them in larger units."
        )
    return given
