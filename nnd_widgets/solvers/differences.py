"""Derivatives by central differences, for objectives that come without them."""

from collections.abc import Callable
from typing import Any

import numpy as np

from nnd_widgets.solvers.arithmetic import EPSILON, Vector, norm

# The spacing at which truncation and rounding cost the same, for one difference and for two.
FIRST = EPSILON ** (1 / 3)
SECOND = EPSILON ** (1 / 4)


def derivative(function: Callable[[Vector], Any], x: Vector, spacing: float = FIRST) -> Any:
    """The gradient of a function that gives a number; the Jacobian if it gives a vector."""
    x = x.astype(float)
    columns = []
    for i in range(len(x)):
        ahead, behind = x.copy(), x.copy()
        h = spacing * max(abs(x[i]), 1)
        ahead[i] += h
        behind[i] -= h
        columns.append((function(ahead) - function(behind)) / (ahead[i] - behind[i]))
    return np.stack(columns, axis=-1)


def directional(function: Callable[[Vector], Any], x: Vector, v: Vector) -> Any:
    """The derivative along v, from two evaluations however many variables there are."""
    h = FIRST * max(norm(x), 1) / (norm(v) or 1)
    return (function(x + h * v) - function(x - h * v)) / (2 * h)
