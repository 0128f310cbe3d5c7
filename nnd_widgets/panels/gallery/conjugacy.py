"""Two vectors to drag, to try the claim that conjugate vectors are independent (P9.8)."""

from typing import Any

import numpy as np

from nnd_widgets.panels.controls import Action, Control, Entry
from nnd_widgets.panels.panel import Panel
from nnd_widgets.panels.settings import Setting, derived, read_pair, read_symmetric, tidy
from nnd_widgets.scenes import Arrow, Contours, Handle, Mark, Region, Rule, Scene, View
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.symbolic import Function
from nnd_widgets.writing import number, subscript

_ROUNDING = 1e-9


def conjugacy(
    A: Any = ((2, 1), (1, 2)), p0: Any = (1, 0), p1: Any = (0, 1), **settings: Any
) -> "Conjugacy":
    """A panel of two vectors, which says whether they are conjugate and whether independent.

    >>> conjugacy([[2, 1], [1, 2]], p0=[1, 0], p1=[-1, 2]).picture().numbers["p₀ᵀAp₁"]
    '0'
    """
    return Conjugacy(A=A, p0=p0, p1=p1, **settings)


def _is_zero(value: float, u: Floats, v: Floats) -> bool:
    """Whether a product of u and v is only rounding."""
    return bool(abs(value) <= _ROUNDING * np.linalg.norm(u) * np.linalg.norm(v))


def _across(v: Floats) -> Floats:
    return np.array([-v[1], v[0]])


class Conjugacy(Panel):
    """The panel that `conjugacy` makes."""

    call = "nnd.panels.conjugacy"

    A = Setting(read_symmetric)
    p0 = Setting(read_pair)
    p1 = Setting(read_pair)

    @derived("A")
    def _quadratic(self) -> Function:
        return Function.quadratic(self.A)

    def controls(self) -> list[Control]:
        return [
            Entry("A", "A"),
            Entry("p0", "p₀"),
            Entry("p1", "p₁"),
            Action("make_conjugate", "Make p₁ conjugate"),
        ]

    def make_conjugate(self) -> None:
        """Turn p1 to the direction that is conjugate to p0, keeping roughly its length."""
        direction = _across(np.array(self.A) @ self.p0)
        if direction.any():
            direction = direction * (1 if direction @ self.p1 >= 0 else -1)
            scale = (np.abs(self.p1).max() or 1) / np.abs(direction).max()
            self.p1 = [tidy(entry, 12) for entry in tidy(scale, 1) * direction + 0.0]

    def scene(self) -> Scene:
        A, p0, p1 = np.array(self.A), np.array(self.p0), np.array(self.p1)
        product, area = p0 @ A @ p1, _across(p0) @ p1
        conjugate = _is_zero(product, p0, np.abs(A).max() * p1)
        dependent = _is_zero(area, p0, p1)
        marks: list[Mark] = [
            Contours(self._quadratic.on_grid),
            Region([0 * p0, p0, p0 + p1, p1], color="gold", opacity=0.3, label="area spanned"),
            Rule(0, 0, _across(A @ p0), color="ink", label="conjugate to p₀"),
        ]
        for series, (name, p) in enumerate([("p0", p0), ("p1", p1)]):
            marks.append(Arrow([0, 0], p, subscript(name), width=2.4, color=series, name=name))
            marks.append(Handle(name, p, f"tip of {name}", size=5.5, color=series))
        reach = 2.5 if max(*abs(p0), *abs(p1)) <= 3.5 else 1.3 * max(*abs(p0), *abs(p1))
        view = View(marks, (-reach, reach) * 2, xlabel="x₁", ylabel="x₂", shape=1.5, equal=True)
        numbers = {
            "p₀ᵀAp₁": number(0 if conjugate else product),
            "p₀ᵀAp₀": number(p0 @ A @ p0),
            "det [p₀ p₁]": number(0 if dependent else area),
        }
        verdict = (
            f"p₀ and p₁ are {'' if conjugate else 'not '}conjugate, "
            f"and are {'' if dependent else 'in'}dependent. The contours are those of ½xᵀAx."
        )
        return Scene([view], verdict, numbers, _loophole(p0, p1) if conjugate and dependent else "")


def _loophole(p0: Floats, p1: Floats) -> str:
    if p0.any() and p1.any():
        return "Conjugate, yet dependent: the proof needs A to be positive definite, and it is not."
    return "Conjugate, yet dependent: the proof needs vectors that are not zero."
