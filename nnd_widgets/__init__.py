"""A course kit for optimisation in neural networks.

Each name is loaded when it is first used, so a solver costs no sympy, matplotlib or ipywidgets.
"""

import sys
from importlib import import_module
from typing import Any

from nnd_widgets import in_browser, slips

__version__ = "0.3.0"

_HOMES = {
    "InputError": "errors",
    "LeastSquares": "solvers",
    "Line": "solvers",
    "Objective": "solvers",
    "Step": "solvers",
    "methods": "solvers",
    "minimize": "solvers",
    "Function": "symbolic",
    "derive": "symbolic",
    "Network": "networks",
    "demo": "panels.demos",
    "explore": "panels",
    "check_gradient": "checking",
    "check_hessian": "checking",
    "check_jacobian": "checking",
    "check_taylor": "checking",
    "check_working": "checking",
    "check": "bank",
    "hint": "bank",
    "panel": "bank",
    "practice": "bank",
    "solution": "bank",
    "summary": "bank",
}
_PACKAGES = ("bank", "book", "checking", "networks", "panels", "scenes", "solvers", "symbolic")

__all__ = list(_HOMES)

slips.watch()
if in_browser.IN_BROWSER:
    sys.meta_path.append(in_browser.LatePackages())


def __getattr__(name: str) -> Any:
    if name in _PACKAGES:
        return import_module(f"{__name__}.{name}")
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*_HOMES, *_PACKAGES]
