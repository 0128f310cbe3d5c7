"""Answers that are formulas."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import sympy

from nnd_widgets import symbolic
from nnd_widgets.checking.feedback import Feedback
from nnd_widgets.checking.formula_mistakes import (
    FEW_DIGITS,
    ROUNDED,
    UNDECIDED,
    Samples,
    alike,
    is_rounding,
    where_it_differs,
    wrong_by,
)
from nnd_widgets.checking.kinds import Kind
from nnd_widgets.checking.taylor_mistakes import Expansion
from nnd_widgets.checking.writing import shown
from nnd_widgets.errors import InputError
from nnd_widgets.symbolic import Function, display
from nnd_widgets.symbolic.comparing import Comparer


@dataclass(frozen=True)
class Formula(Kind):
    """A formula in some variables, in any equivalent form. The answer is sympy, or text.

    `ranges` limits where two formulas must agree: `{"mu": (0, 1), "L": range(1, 12)}`.

    >>> kind = Formula(["mu"], ranges={"mu": (0, 1)})
    >>> kind.judge(kind.read("(1 + mu)/(1 - mu^2)", None), "1/(1 - mu)").status
    'right'
    >>> kind.judge(kind.read("1/(mu - 1)", None), "1/(1 - mu)").message
    'The size is right, but the sign is reversed. At mu = 0.5, it comes to -2, which is not right.'
    """

    variables: Sequence[str]
    ranges: Mapping[str, Any] | None = None

    def read(self, data: Any, right: Any) -> sympy.Expr:
        if not isinstance(data, str):
            raise InputError("Give one formula here, in quotes.")
        formula = symbolic.read(data, list(self.variables))
        if isinstance(formula, sympy.MatrixBase):
            if formula.shape != (1, 1):
                raise InputError("Give one formula here, rather than a vector or a matrix.")
            return formula[0]
        return formula

    def value(self, answer: Any) -> sympy.Expr:
        return self.read(answer, None) if isinstance(answer, str) else sympy.S.One * answer

    def judge(self, given: sympy.Expr, right: Any) -> Feedback:
        right = self.value(right)
        comparison = Comparer(self.ranges).compare(given, right, with_point=True)
        if comparison.same is not False:
            return Feedback("right") if comparison.same else UNDECIDED
        samples = Samples(self.variables, [right], self.ranges)
        if is_rounding(given, right, samples):
            return Feedback("right", ROUNDED)
        slip = FEW_DIGITS if is_rounding(given, right, samples, 2) else None
        slip = slip or samples.diagnose(samples.of(given), right)
        opening = "" if slip else "This is a different formula from the right one."
        return wrong_by(slip, opening, where_it_differs(given, comparison))

    def is_exactly(self, given: sympy.Expr, value: Any) -> bool:
        return Comparer(self.ranges).compare(given, self.value(value)).same is True

    def resembles(self, given: sympy.Expr, value: Any) -> bool:
        target = self.value(value)
        samples = Samples(self.variables, [target], self.ranges)
        return alike(samples.of(given), samples.of(target))

    def show(self, given: sympy.Expr) -> tuple[str, str]:
        return shown(given)

    def instructions(self, right: Any) -> str:
        names = ", ".join(f"`{name}`" for name in self.variables)
        return f"Your formula may use {names}."

    def solved_source(self, right: Any) -> tuple[str, str]:
        return "", json.dumps(display.text(self.value(right)))


@dataclass(frozen=True)
class Formulas(Formula):
    """A vector or a matrix of formulas, written out entry by entry.

    >>> kind = Formulas(["x", "y"])
    >>> kind.judge(kind.read("[2x, -y]", None), "[2x, y]").message[:53]
    'Look at entry 2. The size is right, but the sign is r'
    """

    def read(self, data: Any, right: Any) -> sympy.Matrix:
        return sympy.ImmutableMatrix([symbolic.read(data, list(self.variables))])

    def value(self, answer: Any) -> sympy.Matrix:
        return self.read(answer, None)

    def judge(self, given: sympy.Matrix, right: Any) -> Feedback:
        right, one = self.value(right), Formula(self.variables, self.ranges)
        if given.shape != right.shape:
            sizes = "{} × {}, but this is {} × {}".format(*right.shape, *given.shape)
            return Feedback("wrong", f"The answer is {sizes}.", mistake="shape")
        verdict = Feedback("right")
        for row, column in np.ndindex(given.shape):
            entry = one.judge(given[row, column], right[row, column])
            if entry.status == "wrong":
                place = f"({row + 1}, {column + 1})" if given.cols > 1 else row + 1
                return replace(entry, message=f"Look at entry {place}. {entry.message}")
            verdict = entry if entry.message and verdict.correct else verdict
        return verdict

    def is_exactly(self, given: sympy.Matrix, value: Any) -> bool:
        return self._all(Formula.is_exactly, given, self.value(value))

    def resembles(self, given: sympy.Matrix, value: Any) -> bool:
        return self._all(Formula.resembles, given, self.value(value))

    def _all(self, test: Callable[..., bool], given: sympy.Matrix, other: sympy.Matrix) -> bool:
        one = partial(test, Formula(self.variables, self.ranges))
        return given.shape == other.shape and all(map(one, given, other))

    def solved_source(self, right: Any) -> tuple[str, str]:
        rows = self.value(right).tolist()
        text = "; ".join(", ".join(map(display.text, row)) for row in rows)
        return "", json.dumps(f"[{text}]")


class Taylor(Formula):
    """A function's Taylor polynomial about a point, with the diagnosis that belongs to one.

    >>> kind = Taylor(Function("exp(x)"), [0])
    >>> kind.judge(kind.read("1 + x + x^2", None), "1 + x + x^2/2").mistake
    'lost-half'
    """

    def __init__(self, function: Function, about: Any, order: int = 2) -> None:
        super().__init__(function.variables)
        self._expansion = function, about, order

    def judge(self, given: sympy.Expr, right: Any) -> Feedback:
        return Expansion(*self._expansion).judge(given, Comparer())
