"""An arithmetic for arrays of numbers: exact fractions where it can be, and else intervals."""

import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import sympy

from nnd_widgets.symbolic import intervals
from nnd_widgets.symbolic.matrices.entries import Operations

_LONGEST_FRACTION = 4000  # bits
_FUNCTIONS = {name.__name__.lower(): function for name, function in intervals.FUNCTIONS.items()}


class Enclosing(Operations):
    """`spend` is told the work of each operation, and may raise."""

    def __init__(self, bits: int, spend: Callable[[float], None]) -> None:
        self._evaluate, self._spend = intervals.Evaluator({}, bits), spend
        self._cost = max(1, (bits / 800) ** 2)

    def interval(self, term: Any) -> intervals.Interval:
        if not isinstance(term, Fraction):
            return term
        self._spend(2 * self._cost)
        return self._evaluate.context.mpf(term.numerator) / term.denominator

    def _exact(self, value: Fraction) -> Any:
        bits = value.numerator.bit_length() + value.denominator.bit_length()
        self._spend(0.35 + bits / 1500)
        return value if bits < _LONGEST_FRACTION else self.interval(value)

    def constant(self, value: int | Fraction | Decimal | str) -> Any:
        if isinstance(value, str):
            return self._evaluate(sympy.pi if value == "pi" else sympy.E)
        return self._exact(Fraction(value))

    def variable(self, name: str) -> Any:
        raise intervals.UnsureError

    def fraction(self, term: Any) -> Fraction | None:
        return term if isinstance(term, Fraction) else None

    def expect(self, products: int) -> None:
        self._spend(products / 10)

    def add(self, *terms: Any) -> Any:
        return self._folded(lambda u, v: u + v, terms)

    def multiply(self, *terms: Any) -> Any:
        return self._folded(lambda u, v: u * v, terms)

    def _folded(self, operation: Callable[[Any, Any], Any], terms: tuple[Any, ...]) -> Any:
        result = terms[0]
        for term in terms[1:]:
            if type(result) is type(term) is Fraction:
                result = self._exact(operation(result, term))
            else:
                self._spend(self._cost)
                result = operation(self.interval(result), self.interval(term))
        return result

    def power(self, base: Any, exponent: Any) -> Any:
        if type(base) is type(exponent) is Fraction and exponent.denominator == 1:
            if not base and exponent < 0:
                raise intervals.UndefinedError
            if abs(exponent) < _LONGEST_FRACTION / math.log2(
                2 + abs(base.numerator) * base.denominator
            ):
                return self._exact(base**exponent.numerator)
        self._spend(10 * self._cost)
        return intervals.power(self.interval(base), self.interval(exponent))

    def function(self, name: str, argument: Any) -> Any:
        if isinstance(argument, Fraction) and name in ("abs", "sign"):
            return abs(argument) if name == "abs" else Fraction((argument > 0) - (argument < 0))
        self._spend(10 * self._cost)
        return _FUNCTIONS[name](self.interval(argument))
