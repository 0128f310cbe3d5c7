"""The judging of a Taylor polynomial, and the usual mistakes in one."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache, cached_property
from typing import Any, TypeAlias

import numpy as np
import sympy
from sympy.polys.rings import PolyElement, ring

from nnd_widgets.checking import rounding
from nnd_widgets.checking.feedback import Feedback
from nnd_widgets.checking.formula_mistakes import (
    FEW_DIGITS,
    MISSING_TERM,
    ROUNDED,
    TERM_SIGN,
    TERM_TWO,
    UNDECIDED,
    Candidate,
    Samples,
    Slip,
    where_it_differs,
    wrong_by,
)
from nnd_widgets.errors import InputError
from nnd_widgets.symbolic import Function, display, intervals
from nnd_widgets.symbolic.comparing import Comparer
from nnd_widgets.symbolic.exact import degree_bound, exact_vector
from nnd_widgets.writing import listed

# The coefficient of each product of powers.
Coefficients: TypeAlias = dict[tuple[int, ...], float]
Centre: TypeAlias = tuple[sympy.Expr, ...]

NO_HALF = Slip("lost-half", "The second-order term has lost its ½.")
NO_FACTORIAL = Slip("lost-factorial", "Each term of order k must be divided by k!.")
NO_SHIFT = Slip("not-shifted", "It is written in x, where it should be in the step x − x0.")
WRONG_SHIFT = Slip("shift-sign", "The step from x0 is x − x0: check the signs inside it.")
NO_VALUE = Slip("missing-constant", "The function's value at the point is missing.")
NO_SLOPE = Slip("missing-gradient", "The first-order terms are missing.")
CROSS_ONCE = Slip(
    "cross-term", "The mixed derivative comes twice in the Hessian, so its term counts twice."
)
NO_CROSS = Slip("cross-terms", "The term with the mixed derivative is missing.")
TOO_SHORT = Slip("order", "It stops too soon: terms of the order asked for are missing.")
TOO_LONG = Slip("order", "It goes too far: leave out the terms above the order asked for.")
AT_ORIGIN = Slip("wrong-point", "This is the expansion about the origin, not about the point.")
NOT_EXPANDED = Slip("not-expanded", "This is the function itself, not its expansion.")
NOT_EVALUATED = Slip(
    "not-evaluated",
    "It is not a polynomial of that order: put the point into each derivative, to get a number.",
)

_MOST_TERMS = 500
_DIGITS = 60


class Expansion:
    """F's Taylor polynomial of some order about a point."""

    def __init__(self, F: Function, about: Any, order: int) -> None:
        self.F, self.order = F, order
        self.point = tuple(exact_vector(about, len(F.symbols), "The point"))
        self.origin = (sympy.S.Zero,) * len(self.point)
        self.right = F.taylor(self.point, order).expr
        self._coefficients = cache(self._expand)

    @cached_property
    def _terms(self) -> Coefficients:
        return self._coefficients(self.right, self.point) or {}

    def judge(self, given: sympy.Expr, comparer: Comparer) -> Feedback:
        """Mark a formula. Coefficients may be rounded, before or after multiplying out."""
        comparison = comparer.compare(given, self.right, with_point=True)
        if comparison.same is not False:
            return Feedback("right") if comparison.same else UNDECIDED
        if self._is_close(given, _rounds_to):
            return Feedback("right", ROUNDED)
        example = where_it_differs(given, comparison, "yours")
        return wrong_by(self._mistake(given), self._naming(given), example)

    def _mistake(self, given: sympy.Expr) -> Slip | None:
        if self._is_close(given, _rounds_roughly_to):
            return FEW_DIGITS
        samples = Samples(self.F.variables, [self.right])
        values = samples.of(given)
        mistake = samples.recognise(values, samples.of(self.right), self._likely())
        if not mistake and degree_bound(given) > self.order:
            terms = self._coefficients(given, self.point)
            if terms is None or max(map(sum, terms), default=0) > self.order:
                return NOT_EVALUATED
        return mistake or samples.diagnose(values, self.right, self._term_slips())

    def _is_close(self, given: sympy.Expr, test: Callable[[float, float], bool]) -> bool:
        for centre in (self.point, self.origin):
            mine, right = self._coefficients(given, centre), self._coefficients(self.right, centre)
            if mine is not None and right is not None and not _failing(mine, right, test):
                return True
        return False

    def _naming(self, given: sympy.Expr) -> str:
        """Which terms are wrong, when the polynomial is written in the step from the point."""
        mine = self._coefficients(given, self.point)
        wrong = _failing(mine, self._terms, _rounds_to) if mine is not None else []
        if not 0 < len(wrong) <= 3:
            return "This is not the Taylor polynomial."
        terms = listed(
            f"the term in {display.text(self._monomial(powers, self.point))}"
            if any(powers)
            else "the constant term"
            for powers in wrong
        )
        return f"T{terms[1:]} {'is' if len(wrong) == 1 else 'are'} wrong."

    def _likely(self) -> Iterator[Candidate]:
        def reweighted(weight: Callable[[tuple[int, ...]], float]) -> sympy.Expr:
            terms = {powers: c * weight(powers) for powers, c in self._terms.items()}
            return self._polynomial(terms, self.point)

        def is_cross(powers: tuple[int, ...]) -> bool:
            return sum(powers) == 2 and max(powers) == 1

        yield NO_HALF, reweighted(lambda powers: 2 if sum(powers) == 2 else 1)
        yield NO_HALF, reweighted(lambda powers: 2 if sum(powers) == 2 == max(powers) else 1)
        yield NO_FACTORIAL, reweighted(lambda powers: math.factorial(sum(powers)))
        yield NO_SHIFT, self._polynomial(self._terms, self.origin)
        yield WRONG_SHIFT, self._polynomial(self._terms, tuple(-x for x in self.point))
        yield NO_VALUE, reweighted(lambda powers: sum(powers) != 0)
        yield TOO_SHORT, reweighted(lambda powers: sum(powers) < self.order)
        yield NO_SLOPE, reweighted(lambda powers: sum(powers) != 1)
        yield CROSS_ONCE, reweighted(lambda powers: 0.5 if is_cross(powers) else 1)
        yield NO_CROSS, reweighted(lambda powers: not is_cross(powers))
        yield NOT_EXPANDED, self.F.expr
        with suppress(InputError):
            yield AT_ORIGIN, self.F.taylor(self.origin, self.order).expr
        with suppress(InputError):
            yield TOO_LONG, self.F.taylor(self.point, self.order + 1).expr

    def _term_slips(self) -> Iterator[Candidate]:
        scales = [(TERM_SIGN, -1), (TERM_TWO, 2), (TERM_TWO, 0.5)]
        for powers, c in list(self._terms.items())[:20]:
            for mistake, scale in [*scales, (MISSING_TERM, 0)]:
                yield mistake, self.right + self._polynomial({powers: c * (scale - 1)}, self.point)

    def _monomial(self, powers: Iterable[int], centre: Centre) -> sympy.Expr:
        steps = (x - x0 for x, x0 in zip(self.F.symbols, centre, strict=True))
        return sympy.Mul(*(step**k for step, k in zip(steps, powers, strict=True)))

    def _polynomial(self, terms: Coefficients, centre: Centre) -> sympy.Expr:
        return sympy.Add(*(c * self._monomial(powers, centre) for powers, c in terms.items()))

    def _expand(self, expr: sympy.Expr, centre: Centre) -> Coefficients | None:
        """The coefficients in powers of x − centre, or None if it is not a modest polynomial."""
        degree, size = degree_bound(expr), len(centre)
        if degree > 2 * self.order + 2 or math.comb(int(degree) + size, size) > 4 * _MOST_TERMS:
            return None
        polynomials, *steps = ring(self.F.symbols, sympy.QQ)
        variables = dict(zip(self.F.symbols, zip(steps, centre, strict=True), strict=True))

        def expand(part: sympy.Expr) -> PolyElement:
            if not part.free_symbols:
                return polynomials(_fraction(part))
            if part.is_Symbol:
                return variables[part][0] + expand(variables[part][1])
            if part.is_Pow:
                return expand(part.base) ** int(part.exp)
            return (sum if part.is_Add else math.prod)(map(expand, part.args))

        terms = {powers: float(sympy.QQ.to_sympy(c)) for powers, c in expand(expr).items()}
        noise = 10.0 ** (20 - _DIGITS) * max(map(abs, terms.values()), default=0)
        return {powers: c for powers, c in terms.items() if abs(c) > noise}


def _fraction(constant: sympy.Expr) -> sympy.Rational:
    """A constant to `_DIGITS` digits, as a fraction."""
    if constant.is_Rational and constant.q < 10**_DIGITS:
        return constant
    value = intervals.middle(intervals.Evaluator({}, 4 * _DIGITS)(constant))
    return sympy.Rational(Fraction(str(sympy.Float(value, _DIGITS)))) if abs(value) > 1e-300 else 0


def _failing(
    mine: Coefficients, right: Coefficients, test: Callable[[float, float], bool]
) -> list[tuple[int, ...]]:
    every = sorted(mine.keys() | right.keys(), key=lambda powers: (sum(powers), powers[::-1]))
    return [powers for powers in every if not test(mine.get(powers, 0), right.get(powers, 0))]


def _is_short(value: float, digits: int) -> bool:
    return math.isclose(value, float(f"{value:.{digits}g}"), rel_tol=1e-13)


def _rounds_to(given: float, right: float) -> bool:
    """Whether it is right to three digits or more, or within the 1% that rounded working gives.

    Working that ends in a short decimal needed no rounding, and two digits are too few.
    """
    roundings = [float(f"{right:.{digits}g}") for digits in (3, 4, 5, 16)]
    if any(math.isclose(given, rounded, rel_tol=1e-13) for rounded in roundings):
        return True
    is_rounded_working = not _is_short(right, 6) and not _is_short(given, 2)
    return is_rounded_working and math.isclose(given, right, rel_tol=0.01)


def _rounds_roughly_to(given: float, right: float) -> bool:
    if _is_short(right, 2):
        return _rounds_to(given, right)
    return rounding.is_rounding_of(np.array([given]), np.array([right]))
