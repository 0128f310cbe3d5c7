"""Live panels. Each is loaded when it is first used, and a new one needs one line here."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from nnd_widgets.panels.panel import Panel as Panel
    from nnd_widgets.panels.settings import Setting as Setting

# A module must not share its name with what it holds, or importing the one would hide the other.
_HOMES = {
    "Panel": "panel",
    "Setting": "settings",
    "explore": "explorer",
    "conjugacy": "conjugate_pair",
    "race": "race_panel",
    "surface": "surface_panel",
    "line_search": "search_panel",
    "eigenvalues": "eigen_panel",
    "momentum": "momentum_panel",
    "trust": "trust_panel",
    "curvature": "curvature_panel",
    "basins": "basins_panel",
    "curve_fit": "fitting",
    "network": "learner",
    "tracking": "trackers",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
