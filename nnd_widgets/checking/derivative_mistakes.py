"""Derivatives worked out with one rule misapplied, and the judging of a gradient or Hessian."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, islice, product
from typing import TypeAlias

import numpy as np
import sympy

from nnd_widgets.checking.feedback import Feedback
from nnd_widgets.checking.formula_mistakes import (
    FEW_DIGITS,
    ROUNDED,
    SIGN,
    TWO,
    UNDECIDED,
    Candidate,
    Samples,
    Slip,
    alike,
    is_rounding,
    where_it_differs,
    wrong_by,
)
from nnd_widgets.checking.writing import is_larger
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.symbolic import Function
from nnd_widgets.symbolic.comparing import Comparer
from nnd_widgets.symbolic.derivation import differentiate
from nnd_widgets.symbolic.exact import substitute
from nnd_widgets.writing import listed, sentences

Indices: TypeAlias = tuple[tuple[int, ...], ...]

CHAIN = Slip(
    "chain-rule", "A chain-rule factor is missing: multiply by the inner derivative, with its sign."
)
PRODUCT = Slip("product-rule", "Check the product rule: (uv)′ is u′v + uv′.")
QUOTIENT = Slip("quotient-rule", "Check the signs in the quotient rule: (u′v − uv′)/v².")
LOST_EXPONENT = Slip(
    "power-rule", "Check the power rule: the exponent comes down as a factor, as 2 does from x²."
)
KEPT_EXPONENT = Slip("power-rule", "Check the power rule: the exponent goes down by one.")
SWAPPED = Slip("swapped-entries", "The entries are swapped: follow the order of the variables.")
NO_CROSS_TERMS = Slip("cross-terms", "The mixed second derivatives are not all zero.")
NOT_SYMMETRIC = Slip(
    "not-symmetric", "A Hessian is symmetric: the order of differentiating does not matter."
)
ONCE_ONLY = Slip("first-derivative", "This is a first derivative: differentiate once more.")

_LARGEST_DIAGNOSED = 200
_MOST_SLIPS = 40
_MOST_ADVICE = 3


def misderived(expr: sympy.Expr, x: sympy.Symbol) -> Iterator[Candidate]:
    """The derivatives that come from one mistake, made in one place or wherever it can be."""
    if not is_larger(expr, _LARGEST_DIAGNOSED):
        yield CHAIN, _without_chain_rule(expr, x)
        yield from islice(_one_slip(expr, x), _MOST_SLIPS)


def _outer(expr: sympy.Expr, x: sympy.Symbol) -> tuple[sympy.Expr, sympy.Expr] | None:
    """For a function or power of one inner formula u, the pair u and f′(u)."""
    inners = [part for part in expr.args if x in part.free_symbols]
    if len(inners) != 1 or not (expr.is_Pow or expr.is_Function):
        return None
    u = sympy.Dummy()
    outer = expr.func(*(u if part == inners[0] else part for part in expr.args))
    return inners[0], differentiate(outer, u).xreplace({u: inners[0]})


def _without_chain_rule(expr: sympy.Expr, x: sympy.Symbol) -> sympy.Expr:
    if expr.is_Add:
        return sympy.Add(*(_without_chain_rule(term, x) for term in expr.args))
    if expr.is_Mul:
        return sympy.Add(*(_without_chain_rule(u, x) * expr / u for u in expr.args))
    pair = _outer(expr, x)
    return pair[1] if pair else differentiate(expr, x)


def _one_slip(expr: sympy.Expr, x: sympy.Symbol) -> Iterator[Candidate]:
    """The derivatives in which one rule is misapplied in one place, at any depth."""
    varying = [part for part in expr.args if x in part.free_symbols]
    if not varying:
        return
    right = differentiate(expr, x)
    if expr.is_Mul and len(varying) > 1:
        yield from _product_slips(expr, varying, right, x)
    if expr.is_Add or expr.is_Mul:
        for part in varying:
            weight = expr / part if expr.is_Mul else 1
            rest = right - weight * differentiate(part, x)
            yield from ((slip, rest + weight * wrong) for slip, wrong in _one_slip(part, x))
    elif pair := _outer(expr, x):
        inner, slope = pair
        if inner != x:
            yield CHAIN, slope
        if expr.is_Pow and inner == expr.base and expr.exp != -1:
            yield from [(LOST_EXPONENT, right / expr.exp), (KEPT_EXPONENT, right * inner)]
        yield from ((slip, slope * wrong) for slip, wrong in _one_slip(inner, x))


def _product_slips(
    expr: sympy.Expr, varying: list[sympy.Expr], right: sympy.Expr, x: sympy.Symbol
) -> Iterator[Candidate]:
    yield PRODUCT, expr * math.prod(differentiate(u, x) / u for u in varying)
    for u in varying:
        term = differentiate(u, x) * expr / u
        yield PRODUCT, right - term
        if u.is_Pow and u.exp.is_negative:
            yield QUOTIENT, right - 2 * term


def _uncapitalised(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]


def every_index(size: int, order: int) -> Indices:
    """The entries of a gradient (order 1) or Hessian (order 2) by so many variables, by rows."""
    return tuple(product(range(size), repeat=order))


@dataclass(frozen=True)
class Derivatives:
    """Some partial derivatives of F. Each of `indices` lists the variables to differentiate by.

    With `at`, they are the derivatives' values where F's first variables are at that point.
    """

    F: Function
    indices: Indices
    at: tuple[sympy.Expr, ...] | None = None

    @cached_property
    def right(self) -> list[sympy.Expr]:
        """The right formula for each index."""
        return [self._placed(self._derivative(index)) for index in self.indices]

    def _placed(self, formula: sympy.Expr) -> sympy.Expr:
        if self.at is None:
            return formula
        return substitute(formula, dict(zip(self.F.symbols, self.at, strict=False)))

    @cached_property
    def samples(self) -> Samples:
        return Samples(self.F.variables, [self.F.expr, *self.right])

    def _derivative(self, index: tuple[int, ...]) -> sympy.Expr:
        if len(index) == 2:
            return self.F.derive().hessian[index]
        return differentiate(self.F.expr, self.F.symbols[index[0]]) if index else self.F.expr

    def judge(
        self, given: list[sympy.Expr], comparer: Comparer, conditions: Iterable[sympy.Expr] = ()
    ) -> Feedback:
        """Mark one formula for each index. They need only be right where F is defined."""
        conditions = () if self.at else (self.F.expr, *conditions)
        comparisons = [
            comparer.compare(entry, right, conditions)
            for entry, right in zip(given, self.right, strict=True)
        ]
        unequal = [k for k, comparison in enumerate(comparisons) if comparison.same is False]
        wrong = [k for k in unequal if not is_rounding(given[k], self.right[k], self.samples)]
        if not wrong:
            if any(comparison.same is None for comparison in comparisons):
                return UNDECIDED
            return Feedback("right", ROUNDED if unequal else "")
        if all(is_rounding(given[k], self.right[k], self.samples, 2) for k in wrong):
            feedback = wrong_by(FEW_DIGITS, self._naming(wrong))
        else:
            feedback = self.explain(np.array([self.samples.of(entry) for entry in given]), wrong)
        first = wrong[0]
        comparison = comparer.compare(given[first], self.right[first], conditions, with_point=True)
        example = where_it_differs(given[first], comparison, self.subject(first))
        return replace(feedback, message=sentences(feedback.message, example))

    def explain(self, given: Floats, wrong: list[int]) -> Feedback:
        """Name the wrong entries and their mistakes, from each entry's values at the samples."""
        right = np.array([self.samples.of(entry) for entry in self.right])
        if mistake := self._whole_mistake(given, right, wrong):
            return wrong_by(mistake, self._naming(wrong))
        found: dict[Slip, list[int]] = {}
        for k in wrong[:_MOST_ADVICE]:
            likely = ((mistake, self._placed(formula)) for mistake, formula in self._likely(k))
            if mistake := self.samples.diagnose(given[k], self.right[k], likely):
                found.setdefault(mistake, []).append(k)
        advice = [
            advice if which == wrong else f"In {self._listing(which)}, {_uncapitalised(advice)}"
            for (_, advice), which in found.items()
        ]
        if self._is_lopsided(given, wrong):
            advice.append(NOT_SYMMETRIC.advice)
            found[NOT_SYMMETRIC] = wrong
        name = next((mistake.name for mistake in found), None)
        return Feedback("wrong", sentences(self._naming(wrong), *advice), mistake=name)

    def _whole_mistake(self, given: Floats, right: Floats, wrong: list[int]) -> Slip | None:
        """A mistake that spans several entries."""
        if len(wrong) < 2 or all(map(alike, given, right)):
            return None
        for mistake, scale in ((SIGN, -1), (TWO, 2), (TWO, 0.5)):
            if all(map(alike, given, scale * right)):
                return mistake
        if len(wrong) <= 6 and all(
            any(alike(given[j], right[k]) for j in wrong if j != k) for k in wrong
        ):
            return SWAPPED
        is_mixed = all(len(set(self.indices[k])) == 2 for k in wrong)
        return NO_CROSS_TERMS if is_mixed and not given[wrong].any() else None

    def _is_lopsided(self, given: Floats, wrong: list[int]) -> bool:
        return any(
            self.indices[j] == self.indices[k][::-1] and not alike(given[j], given[k])
            for j, k in combinations(range(len(given)), 2)
            if j in wrong or k in wrong
        )

    def _likely(self, k: int) -> Iterator[Candidate]:
        """One derivative with a rule misapplied, in either of its differentiations."""
        index, symbols = self.indices[k], self.F.symbols
        if len(index) == 1:
            yield from misderived(self.F.expr, symbols[index[0]])
        elif index:
            for i, j in dict.fromkeys([index, index[::-1]]):
                first = self._derivative((i,))
                yield from misderived(first, symbols[j])
                yield ONCE_ONLY, first
            i, j = index
            for mistake, first in islice(misderived(self.F.expr, symbols[i]), 8):
                yield mistake, differentiate(first, symbols[j])
            if not is_larger(self.F.expr, _LARGEST_DIAGNOSED):
                first = _without_chain_rule(self.F.expr, symbols[i])
                yield CHAIN, _without_chain_rule(first, symbols[j])

    def _naming(self, wrong: list[int]) -> str:
        if len(self.indices) == 1:
            return f"This is not {self.name(0)}."
        listing = self._listing(wrong, with_names=len(wrong) <= 2)
        return f"E{listing[1:]} {'is' if len(wrong) == 1 else 'are'} wrong."

    def _listing(self, which: list[int], with_names: bool = False) -> str:
        numbers = listed(self._number(k) + f" ({self.name(k)})" * with_names for k in which)
        return f"entry {numbers}" if len(which) == 1 else f"entries {numbers}"

    def _number(self, k: int) -> str:
        numbers = ", ".join(str(i + 1) for i in self.indices[k])
        return f"({numbers})" if len(self.indices[k]) > 1 else numbers

    def subject(self, k: int) -> str:
        """What to call the student's version of one of the derivatives."""
        return f"your entry {self._number(k)}" if len(self.indices) > 1 else "yours"

    def name(self, k: int) -> str:
        """The sign for one of the derivatives, such as ∂²F/∂x1∂x2."""
        names = [self.F.variables[i] for i in self.indices[k]]
        if len(names) < 2:
            return f"∂F/∂{names[0]}" if names else "F"
        return f"∂²F/∂{names[0]}" + ("²" if names[0] == names[1] else f"∂{names[1]}")
