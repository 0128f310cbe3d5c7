"""How well a network's outputs match their targets (Bishop 7.4)."""

import math
from typing import Any

import numpy as np

from nnd_widgets.errors import InputError
from nnd_widgets.networks.arrays import as_samples
from nnd_widgets.networks.data import likeliest
from nnd_widgets.solvers.arithmetic import Matrix


def normalised_error(Y: Any, T: Any) -> float:
    """0 for outputs Y that match T, and 1 for those no better than T's mean (Bishop 7.22).

    It is NaN if the targets are all the same.

    >>> normalised_error([1, 3], [0, 4])
    0.5
    """
    Y, T = _pair(Y, T)
    if (T[0] == T).all():
        return math.nan
    return math.sqrt(np.sum((Y - T) ** 2) / np.sum((T - T.mean(axis=0)) ** 2))


def misclassified(Y: Any, T: Any) -> int:
    """How many samples have their largest output in the wrong column.

    A lone output is split at ½, or at 0 if the targets are ±1. It cannot hold class numbers.

    >>> misclassified([[0.9, 0.1], [0.6, 0.4]], [[1, 0], [0, 1]])
    1
    """
    Y, T = _pair(Y, T)
    threshold = 0 if T.min() < 0 else 0.5
    classes = likeliest(T, threshold)
    if T.shape[1] == 1 and (T % 1 == 0).all() and len(np.unique(T)) > len(np.unique(classes)):
        raise InputError(
            f"T holds whole numbers from {T.min():g} to {T.max():g}, but a lone column can only "
            "tell 0 from 1, or -1 from 1. For labels, use Data(X, T, classes=True).T."
        )
    return int(np.sum(likeliest(Y, threshold) != classes))


def _pair(Y: Any, T: Any) -> tuple[Matrix, Matrix]:
    outputs, targets = as_samples(Y, "Y"), as_samples(T, "T")
    if outputs.shape != targets.shape:
        raise InputError(f"Y has shape {np.shape(Y)} and T has {np.shape(T)}, but they must match.")
    return outputs, targets
