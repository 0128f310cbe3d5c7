"""The samples that a student gives to a panel."""

from typing import Any

import numpy as np
from IPython import get_ipython

from nnd_widgets.errors import InputError
from nnd_widgets.networks import Data
from nnd_widgets.networks.examples import Example
from nnd_widgets.panels.notebook import Source, source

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


def data_source(given: Any) -> Any:
    """The data for a line of Python. The arrays of a pair go by their names, if they have any."""
    if not isinstance(given, list | tuple):
        return given
    variables = list(getattr(get_ipython(), "user_ns", {}).items())
    names = {id(value): name for name, value in variables if not name.startswith("_")}
    inputs, targets = (names.get(id(table)) or source(table) for table in given)
    return Source(f"({inputs}, {targets})")
