"""What the exercises on momentum share."""

from typing import Any

import sympy

from nnd_widgets.checking import Formula

ETA, MU = sympy.symbols("eta mu")

RULE = (
    r"With momentum, each step is $-\eta$ times the gradient plus $\mu$ times the step before, "
    r"where $0 \le \mu < 1$. The first step has none before it."
)

_RANGES: dict[str, Any] = {
    "eta": (0, 2),
    "mu": (0, 1),
    "L": range(1, 12),
    "lambda1": (0, 1),
    "lambda2": (1, 20),
}


def formula_in(*variables: str) -> Formula:
    """A formula that need only be right where its variables make sense."""
    return Formula(variables, {name: _RANGES[name] for name in variables if name in _RANGES})
