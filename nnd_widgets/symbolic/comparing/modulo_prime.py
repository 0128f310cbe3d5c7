"""Formulas evaluated exactly, modulo a large prime, so that nothing has to be multiplied out.

Two different rational functions agree at a random point with a chance of about their degree
divided by the prime (the Schwartz-Zippel lemma), which here is under 1e-30.
"""

import math
import random

import sympy

PRIME = 0xB7E151628AED2A6ABF7158809CF4F441


class Residues:
    """The values of formulas at one seeded point.

    Any part that is not rational, such as sin(u), is one more unknown, named by the value of u.
    So equal residues always mean equal formulas; unequal ones settle it only for formulas that
    pass `is_ratio`. A divisor that is zero everywhere raises `ZeroDivisionError`.
    """

    def __init__(self) -> None:
        self._random = random.Random(0)
        self._unknowns: dict[object, int] = {}
        self._known: dict[sympy.Expr, int] = {}

    def __call__(self, expr: sympy.Expr) -> int:
        if expr not in self._known:
            self._known[expr] = self._evaluate(expr) % PRIME
        return self._known[expr]

    def _evaluate(self, expr: sympy.Expr) -> int:
        if expr.is_Rational:
            return expr.p * _power(expr.q, -1)
        if expr.is_Add:
            return sum(map(self, expr.args))
        if expr.is_Mul:
            return math.prod(map(self, expr.args))
        if expr.is_Pow and expr.exp.is_Integer:
            return _power(self(expr.base), int(expr.exp))
        if isinstance(expr, sympy.UnevaluatedExpr):
            return self(expr.args[0])
        name = (expr.func, *map(self, expr.args)) if expr.args else expr
        return self._unknowns.setdefault(name, self._random.randrange(PRIME))


def _power(base: int, exponent: int) -> int:
    if exponent < 0 and base % PRIME == 0:
        raise ZeroDivisionError
    return pow(base, exponent, PRIME)


def is_ratio(expr: sympy.Expr) -> bool:
    """Whether the formula is a ratio of polynomials whose coefficients are fractions."""
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
        return all(map(is_ratio, expr.args))
    return bool(expr.is_Symbol or expr.is_Rational)
