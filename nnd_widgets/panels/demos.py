"""The demonstrations of Hagan's chapters 8 to 12, each as a case for one of the panels."""

import inspect
from typing import Any, NamedTuple

from nnd_widgets import panels
from nnd_widgets.errors import unknown


class Demo(NamedTuple):
    """`case` is the example to open on, and is left out if she gives a function or data."""

    panel: str
    case: dict[str, Any]
    settings: dict[str, Any]


def _on_a_slice(method: str, *controls: str, **case: Any) -> Demo:
    """The explorer, on the error of a network as two of its weights vary."""
    shown = ["function", "start", *controls, "step"]
    settings = {"method": method, "measure": "value", "controls": shown}
    settings |= {name: case.pop(name) for name in ("convention", "rule") if name in case}
    return Demo("explore", {"function": "two weights", "steps": 300, **case}, settings)


_FITTING = ["target", "reseed", "frequency", "units", "step"]
DEMOS = {
    "nnd8ts1": Demo("taylor", {}, {}),
    "nnd8ts2": Demo(
        "explore",
        {"function": "two_minima", "start": [-0.6, 0.6]},
        {
            "model": "quadratic",
            "steps": 0,
            "convergence": False,
            "controls": ["function", "start", "model"],
        },
    ),
    "nnd8dd": Demo("slopes", {}, {}),
    "nnd8qf": Demo("quadratic", {}, {}),
    **{
        name: Demo("explore", {}, {"preset": name})
        for name in ("nnd9sdq", "nnd9mc", "nnd9nm", "nnd9sd")
    },
    "nnd10nc": Demo("canceller", {}, {"controls": ["rate", "step"]}),
    "nnd10eeg": Demo("canceller", {"data": "eeg", "rate": 0.004}, {"taps": 10, "start": [0, 0]}),
    "nnd10lc": Demo("patterns", {}, {}),
    "nnd11nf": Demo("neurons", {}, {}),
    "nnd11bc": Demo(
        "neurons", {"weights": [-1, 0.5, 0.5, -0.2, 0.8, 0.6, 0.3]}, {"sample": [1, 2]}
    ),
    "nnd11fa": Demo("approximation", {}, {"controls": _FITTING}),
    "nnd11gn": Demo("approximation", {"frequency": 2}, {"samples": 6, "units": 12}),
    "nnd12sd1": _on_a_slice("steepest_descent", rate=1, max_rate=10),
    "nnd12sd2": _on_a_slice("steepest_descent", "rate", rate=3, max_rate=10),
    "nnd12mo": _on_a_slice(
        "momentum", "rate", "momentum", convention="hagan", rate=3, momentum=0.8, max_rate=30
    ),
    "nnd12vl": _on_a_slice(
        "variable_learning_rate", "rate", "momentum", "grow", "shrink", rate=1, max_rate=10
    ),
    "nnd12ls": Demo(
        "line_search",
        {"function": "two weights", "start": [-4, 10], "rate": 1, "max_rate": 10},
        {
            "search": "golden_section",
            "conditions": False,
            "tol": 0.02,
            "controls": ["function", "start", "step"],
        },
    ),
    "nnd12cg": _on_a_slice("conjugate_gradient", steps=30),
    "nnd12ms": Demo(
        "trust",
        {"function": "two weights", "start": [4, 4], "damping": 0.005},
        {"gauss_newton": True, "controls": ["function", "start", "damping", "take_step"]},
    ),
    "nnd12m": _on_a_slice("levenberg_marquardt", rule="tenfold", steps=30),
}


def demo(name: str, *own: Any, **settings: Any) -> "panels.Panel":
    """The panel for one of the book's demonstrations, such as "nnd12mo".

    The other arguments are the panel's, and the first of them is your own function or data.

    >>> demo("nnd12mo").options["convention"]
    'hagan'
    >>> demo("nnd8ts1", "exp(x)", order=1).function
    F(x) = exp(x)
    """
    if not isinstance(name, str) or name.lower() not in DEMOS:
        raise unknown("demonstration", name, DEMOS)
    panel, case, usual = DEMOS[name.lower()]
    make = getattr(panels, panel)
    given = inspect.signature(make).bind_partial(*own).arguments | settings
    is_own = next(iter(inspect.signature(make).parameters)) in given
    return make(**({} if is_own else case) | usual | given)
