"""The explorer's settings for the four demonstrations of Hagan's chapter 9."""

from typing import Any

PRESETS: dict[str, dict[str, Any]] = {
    "nnd9sdq": {
        "function": "valley",
        "method": "steepest_descent",
        "rate": 0.03,
        "max_rate": 0.06,
        "controls": ["function", "start", "rate", "step"],
    },
    "nnd9mc": {
        "function": "bowl",
        "method": "steepest_descent",
        "versus": "conjugate_gradient",
        "controls": ["function", "start", "step"],
    },
    "nnd9nm": {
        "function": "two_minima",
        "method": "newton",
        "model": "quadratic",
        "step": 0,
        "convergence": False,
        "controls": ["function", "start", "step"],
    },
    "nnd9sd": {
        "function": "two_minima",
        "method": "steepest_descent",
        "rate": 0.03,
        "max_rate": 0.2,
        "model": "linear",
        "step": 0,
        "convergence": False,
        "controls": ["function", "start", "rate", "step"],
    },
}
