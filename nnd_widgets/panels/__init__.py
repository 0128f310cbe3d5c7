"""Live panels. Each is loaded when it is first used, and a new one needs one line here.

Start with `gallery/conjugacy.py`, the shortest panel, and then `panel.py`.

- `gallery/` has the panels, each in a file named after the function that makes it.
- `panel`, `settings` and `controls` are what every panel is made of, `source` writes its line of
  Python, and `saving` its figures and files.
- `function_panel` is the base of those on a function. Of these, `method_panel` is the base of those
  that follow any method, and `rate_panel` of those that explain a fixed rate.
- `demos` has the book's demonstrations, each as a case for a panel.
- `running` runs a method safely, and turns its options into controls.
- `parts/` has what only some panels need, and `live/` puts a scene in the browser.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from nnd_widgets.panels.panel import Panel as Panel
    from nnd_widgets.panels.settings import Setting as Setting

_HOMES = {
    "Panel": "panel",
    "Setting": "settings",
    "explore": "gallery.explore",
    "conjugacy": "gallery.conjugacy",
    "race": "gallery.race",
    "surface": "gallery.surface",
    "line_search": "gallery.line_search",
    "eigenvalues": "gallery.eigenvalues",
    "momentum": "gallery.momentum",
    "trust": "gallery.trust",
    "curvature": "gallery.curvature",
    "basins": "gallery.basins",
    "curve_fit": "gallery.curve_fit",
    "network": "gallery.network",
    "tracking": "gallery.tracking",
    "taylor": "gallery.taylor",
    "slopes": "gallery.slopes",
    "quadratic": "gallery.quadratic",
    "canceller": "gallery.canceller",
    "patterns": "gallery.patterns",
    "neurons": "gallery.neurons",
    "approximation": "gallery.approximation",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
