"""The methods, by name. A new method needs one line here."""

from importlib import import_module

from nnd_widgets.solvers.options import Method

_FAMILIES = {
    "descent": "steepest_descent",
    "newton": "newton",
    "conjugate": "conjugate_gradient conjugate_directions",
}

methods: dict[str, Method] = {
    name: getattr(import_module(f"nnd_widgets.solvers.{family}"), name)
    for family, names in _FAMILIES.items()
    for name in names.split()
}
