"""Numbers and names as plain text, for labels and tips."""

import math
import re

import numpy as np
from numpy.typing import ArrayLike

_LOWERED = str.maketrans("0123456789-", "₀₁₂₃₄₅₆₇₈₉₋")
_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_MOST_ENTRIES = 6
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


def number(value: float, digits: int = 4) -> str:
    """A number as a reader would write it.

    >>> number(-0.0000123456), number(0.25)
    ('−1.235×10⁻⁵', '0.25')
    """
    value = float(value) + 0.0  # The sum turns −0 into 0.
    if math.isnan(value):
        return "undefined"
    text = f"{value:.{digits}g}".replace("inf", "∞")
    if "e" in text:
        mantissa, exponent = text.split("e")
        text = f"{mantissa}×10{str(int(exponent)).translate(_RAISED)}"
        text = re.sub(r"^(-?)1×", r"\1", text)
    return text.replace("-", "−")


def rounded_down(value: float) -> str:
    """A positive limit to four digits, never overstated.

    >>> rounded_down(0.188579), rounded_down(0.04)
    ('0.1885', '0.04')
    """
    grain = 10.0 ** (math.floor(math.log10(value)) - 3)
    return number(grain * math.floor(value / grain + 1e-6))


def power_of_ten(exponent: int) -> str:
    """A power of ten, in few characters.

    >>> power_of_ten(-1), power_of_ten(-4)
    ('0.1', '10⁻⁴')
    """
    return number(10.0**exponent) if abs(exponent) < 3 else f"10{str(exponent).translate(_RAISED)}"


def vector(values: ArrayLike, digits: int = 4) -> str:
    """A vector on one line, cut short if it is long.

    >>> vector([0.5, -2])
    '[0.5, −2]'
    """
    entries = np.ravel(values)
    shown = [number(entry, digits) for entry in entries[:_MOST_ENTRIES]]
    if len(entries) > _MOST_ENTRIES:
        shown.append("…")
    return f"[{', '.join(shown)}]"


def subscript(name: str) -> str:
    """A name with its closing index lowered.

    >>> subscript("x12")
    'x₁₂'
    """
    return re.sub(r"_?(\d+)$", lambda index: index[1].translate(_LOWERED), name)


def spoken(value: object) -> str:
    """A method or an option by its name, in words.

    >>> spoken("steepest_descent"), spoken("damped_newton"), spoken("gauss_newton")
    ('steepest descent', 'damped Newton', 'Gauss-Newton')
    """
    name = str(getattr(getattr(value, "func", value), "__name__", value))
    words = " ".join(_PROPER.get(word.lower(), word) for word in name.split("_"))
    return _JOINED.sub(r"\1-", words)


def sentence_case(text: str) -> str:
    """The text with a capital to begin it, and any other capitals kept.

    >>> sentence_case("damped Newton")
    'Damped Newton'
    """
    return text[:1].upper() + text[1:]
