"""The words for a panel's labels and tips: methods by name, and the numbers of `writing`."""

import re

from nnd_widgets.writing import number, power_of_ten, rounded_down, sentence_case, subscript, vector

__all__ = [
    "number",
    "power_of_ten",
    "rounded_down",
    "sentence_case",
    "spoken",
    "subscript",
    "vector",
]

_NAMES = (
    "Adam Armijo BFGS Brent Broyden DFP Euler Fletcher Gauss Goldstein Hestenes Kalman Levenberg "
    "LMS Marquardt Newton Polak QRprop Quickprop Reeves RLS RMSProp Rprop SR1 Stiefel Wolfe"
)
_PROPER = {name.lower(): name for name in _NAMES.split()} | {
    "lbfgs": "L-BFGS",
    "minimize": "minimise",
    "ribiere": "Ribière",
}
_JOINED = re.compile(r"\b(Fletcher|Gauss|Hestenes|Levenberg|Polak|quasi) (?=[A-Z])")


def spoken(value: object) -> str:
    """A method or an option by its name, in words.

    >>> spoken("steepest_descent"), spoken("damped_newton"), spoken("gauss_newton")
    ('steepest descent', 'damped Newton', 'Gauss-Newton')
    """
    name = str(getattr(getattr(value, "func", value), "__name__", value))
    words = " ".join(_PROPER.get(word.lower(), word) for word in name.split("_"))
    return _JOINED.sub(r"\1-", words)
