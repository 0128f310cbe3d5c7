"""A function of one variable, with its Taylor polynomials about a point."""

from math import factorial
from typing import Any, ClassVar

import numpy as np
import sympy
from numpy.polynomial import Polynomial

from nnd_widgets.errors import InputError
from nnd_widgets.panels.controls import Control, Entry, Slider
from nnd_widgets.panels.function_panel import FunctionPanel
from nnd_widgets.panels.settings import Setting, derived, within
from nnd_widgets.scenes import Graph, Mark, Scene, View
from nnd_widgets.solvers.options import Between
from nnd_widgets.symbolic import Function
from nnd_widgets.symbolic.derivation import differentiate
from nnd_widgets.writing import number

_HIGHEST = 4
_NAMES = ("F", "F′", "F″", "F‴", "F⁗")


def taylor(formula: Any = None, start: Any = None, **settings: Any) -> "Taylor":
    """A panel of a formula in one variable, and its Taylor polynomials about `start`.

    >>> taylor("exp(2x)", [0], order=2).polynomials[-1].coef.tolist()
    [1.0, 2.0, 2.0]
    """
    formula = settings.pop("function", formula)
    if formula is None:
        formula, start = "cos(x)", [0.8] if start is None else start
        settings.setdefault("window", (-6, 6, -2, 2))
    return Taylor(formula, start, **settings)


class Taylor(FunctionPanel):
    """The panel that `taylor` makes."""

    call = "nnd.panels.taylor"
    _defaults: ClassVar = {"order": _HIGHEST}

    order = Setting(within("order", Between(0, _HIGHEST, "[]", whole=True)))

    @derived("function")
    def _derivatives(self) -> list[Function]:
        F = self.function
        if not isinstance(F, Function) or len(F.variables) != 1:
            raise InputError(
                "Give a formula in one variable, such as cos(x). For two, use "
                'nnd.explore(F, model="quadratic").'
            )
        formulas: list[sympy.Expr] = [F.expr]
        for _ in range(_HIGHEST):
            formulas.append(differentiate(formulas[-1], F.symbols[0]))
        return [Function(formula, F.variables) for formula in formulas]

    @property
    def polynomials(self) -> list[Polynomial]:
        """Those of each order so far, as functions of x less the start."""
        terms = [f(self.start) / factorial(k) for k, f in enumerate(self._derivatives)]
        return [Polynomial(terms[: k + 1]) for k in range(self.order + 1)]

    def controls(self) -> list[Control]:
        box = super().controls()[0]
        return [box, Entry("start", "About"), Slider("order", "Order", 0, _HIGHEST, whole=True)]

    def scene(self) -> Scene:
        polynomials, (x0,), land = self.polynomials, self.start, self.landscape
        fits: list[Mark] = []
        errors: list[Mark] = []
        for k, p in enumerate(polynomials):
            look: dict[str, Any] = {"color": k, "label": f"order {k}"}
            look["width"] = 2.2 if k == self.order else 1.15
            fits.append(Graph(lambda x, p=p: p(x - x0), name=f"order {k}", **look))  # type: ignore[misc]
            errors.append(Graph(lambda x, p=p: np.abs(land(x) - p(x - x0)), **look))  # type: ignore[misc]
        left, right, bottom, top = self.limits("plane", self.home)
        near = (right - left) / 12
        limits = (x0 - near, x0 + near, 1e-5 * (top - bottom), top - bottom)
        curve = Graph(land, 2.4, "solid", color="ink", label="F", name="function")
        marks = [curve, *fits, self.start_handle("point of expansion")]
        views = [
            land.view(marks, self.home, shape=1.3, click="start"),
            View(errors, limits, "", land.labels[0], "size of the error", log="y", name="error"),
        ]
        values = [f(self.start) for f in self._derivatives[: self.order + 1]]
        numbers = {name: number(value) for name, value in zip(_NAMES, values, strict=False)}
        sentence = (
            f"F and its Taylor polynomials about {number(x0)}. "
            "Near that point, each order fits better than the one before."
        )
        if np.isfinite(values).all():
            return Scene(views, sentence, numbers)
        return Scene(views, sentence, warning="F or a derivative is not finite at this point.")
