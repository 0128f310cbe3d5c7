"""A bug to find in golden section."""

import math
from collections.abc import Callable

from nnd_widgets.bank.model import Exercise
from nnd_widgets.checking import Case, Code, Mistake, Part

NOTEBOOK = "07-line-searches"

Phi = Callable[[float], float]


def golden(phi: Phi, a: float, c: float, cuts: int) -> list[float]:
    """Narrow the interval from a to c by golden section. Return its two ends."""
    r = (3 - 5**0.5) / 2
    b, d = a + r * (c - a), c - r * (c - a)
    phi_b, phi_d = phi(b), phi(d)
    for _ in range(cuts):
        if phi_b < phi_d:
            c, d, phi_d = d, b, phi_b
            b = a + r * (c - a)
            phi_b = phi(b)
        else:
            a, b, phi_b = b, d, phi_d
            d = c - r * (c - a)
            phi_d = phi(d)
    return [a, c]


def _faulty(phi: Phi, a: float, c: float, cuts: int) -> list[float]:
    """Narrow the interval from a to c by golden section. Return its two ends."""
    r = (3 - 5**0.5) / 2
    b, d = a + r * (c - a), c - r * (c - a)
    phi_b, phi_d = phi(b), phi(d)
    for _ in range(cuts):
        if phi_b < phi_d:
            c, d, phi_d = d, b, phi_b
            b = a + r * (c - a)
            phi_b = phi(b)
        else:
            a, b = b, d
            d = c - r * (c - a)
            phi_d = phi(d)
    return [a, c]


def build() -> Exercise:
    cases = [
        Case("on (t − 0.7)² from 0 to 1 with 6 cuts", [lambda t: (t - 0.7) ** 2, 0.0, 1.0, 6]),
        Case("on eᵗ − 4t from 0 to 3 with 9 cuts", [lambda t: math.exp(t) - 4 * t, 0.0, 3.0, 9]),
        Case("on |t − 4.1| from 1 to 5 with 8 cuts", [lambda t: abs(t - 4.1), 1.0, 5.0, 8]),
    ]
    part = Part(
        "mend",
        "Find the bug, and fix it.",
        Code(golden, cases, starter=_faulty),
        golden,
        [
            Mistake(
                "wrong-side-kept",
                lambda phi, *rest: golden(lambda t: -phi(t), *rest),
                "It closes in on the highest point.",
            ),
            Mistake(
                "one-step-too-few",
                lambda phi, a, c, cuts: golden(phi, a, c, cuts - 1),
                "It makes one cut too few.",
            ),
        ],
        [
            "Print `phi_b` beside `phi(b)` in each pass. Do they always agree?",
            "The two branches should be mirror images.",
        ],
        "When `d` becomes the new `b`, its value must move with it. The second branch left "
        "`phi_b` as it was, so later passes compared with a point that had gone.",
    )
    introduction = (
        "This golden section reuses one probe at each cut, as it should, and its interval shrinks "
        "at just the right pace. Yet `golden(lambda t: (t - 0.7) ** 2, 0, 1, 6)` returns an "
        "interval that does not hold 0.7."
    )
    return Exercise("The minimum that got away", introduction, [part])
