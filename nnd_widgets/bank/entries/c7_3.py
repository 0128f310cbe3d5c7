"""One parabola and one cubic, fitted by hand."""

import math
from random import Random
from typing import Any

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.setting import require
from nnd_widgets.checking import Follows, Mistake, Part, Quantity
from nnd_widgets.solvers.searches import curves

NOTEBOOK = "07-line-searches"


def build(pull: int = 20, c: int = 3) -> Exercise:
    def phi(rate: float) -> float:
        return rate**4 - pull * rate

    a, b = 0, 1
    require(phi(a) > phi(b) < phi(c), "The three rates must bracket a minimum.")
    d = curves.parabola(a, phi(a), b, phi(b), c, phi(c)).minimum()
    require(abs(d - b) > 0.05, "The new probe is too near the old one.")

    def narrowed(d: float, is_lower: bool | None = None) -> list[float]:
        rates = sorted([a, b, float(d), c])
        is_lower = phi(d) < phi(b) if is_lower is None else is_lower
        middle = rates.index(d if is_lower else b)
        return rates[middle - 1 : middle + 2]

    vertex = Part(
        "parabola",
        f"The rates ${a}, {b}, {c}$ form a bracket. Where does quadratic interpolation probe next?",
        Quantity(),
        d,
        [
            Mistake("lost-half", 2 * d, "The bottom of At² + Bt + C is not at −B/A."),
            Mistake("sign", -d, "The probe must lie inside the bracket."),
            Mistake("true-minimum", (pull / 4) ** (1 / 3), "That is φ's minimum, not the fit's."),
        ],
        [r"Since $\phi(0) = 0$, the parabola is $A\alpha^2 + B\alpha$. Find $A$ and $B$."],
        f"The values are ${phi(a)}, {phi(b)}, {phi(c)}$. The parabola through them is lowest at "
        f"${d:.4g}$.",
    )
    bracket = Part(
        "bracket",
        "Give the three rates of the bracket after that probe, in ascending order.",
        Quantity(),
        narrowed(d),
        [Mistake("wrong-side-kept", narrowed(d, phi(d) > phi(b)), "The middle must be lowest.")],
        [r"Evaluate $\phi$ itself at the new rate, and not the parabola."],
        rf"The new value is ${phi(d):.4g}$, against ${phi(b)}$ at the old middle. Keep the lower, "
        "with its two neighbours.",
        Follows([vertex], narrowed),
    )
    introduction = rf"Along a certain line, $\phi(\alpha) = \alpha^4 - {pull}\alpha$."
    return Exercise("Fitting curves", introduction, [vertex, bracket, _cubic(pull, c)])


def _cubic(pull: int, b: int) -> Part:
    value, slope_a, slope_b = b**4 - pull * b, -pull, 4 * b**3 - pull
    Z = -3 * value / b + slope_a + slope_b

    def root(Z: float) -> float:
        return math.sqrt(Z * Z - slope_a * slope_b)

    def by_formula(Z: float, factor: float = 2) -> float:
        return b - b * (slope_b + root(Z) - Z) / (slope_b - slope_a + factor * root(Z))

    return Part(
        "cubic",
        f"Begin again, with the values and slopes at $0$ and ${b}$ alone. Where does cubic "
        "interpolation probe?",
        Quantity(),
        curves.cubic(0, 0, slope_a, b, value, slope_b).minimum(),
        [
            Mistake("misprint-zw", by_formula(Z, Z), "The denominator has 2W. ZW is a misprint."),
            Mistake("misprint-z", by_formula(Z - 2 * slope_b), "In Z, both slopes are added."),
            Mistake(
                "slopes-only",
                b * slope_a / (slope_a - slope_b),
                "That fits a straight line to the slopes, and ignores the values.",
            ),
        ],
        ["Find $Z$, then $W$, and then use the notebook's formula."],
        f"The slopes are ${slope_a}$ and ${slope_b}$, so $Z = {Z:.4g}$ and $W = {root(Z):.4g}$. "
        f"The formula gives ${by_formula(Z):.4g}$.",
    )


def draw(rng: Random) -> dict[str, Any]:
    return {"pull": rng.randint(8, 38), "c": rng.choice([2, 3, 4])}
