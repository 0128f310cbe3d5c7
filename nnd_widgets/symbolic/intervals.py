"""Formulas evaluated in interval arithmetic, so that rounding is never taken for a difference."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache, reduce
from operator import add, mul
from typing import Any, TypeAlias

import mpmath
import sympy
from mpmath.ctx_iv import MPIntervalContext
from mpmath.libmp import mpi_atan

Interval: TypeAlias = Any

# Past this argument, an exponential is bounded and not worked out.
_LARGEST_EXPONENT = 2**40


class UndefinedError(ArithmeticError):
    """The formula certainly has no real value at the point."""


class UnsureError(ArithmeticError):
    """The precision is too low to tell whether the formula has a value at the point."""


@cache
def _context(bits: int) -> MPIntervalContext:
    context = MPIntervalContext()
    context.prec = bits
    return context


def ends(value: Interval) -> tuple[mpmath.mpf, mpmath.mpf]:
    """The least and the greatest number in an interval."""
    low, high = value._mpi_
    return mpmath.mp.make_mpf(low), mpmath.mp.make_mpf(high)


def middle(value: Interval) -> mpmath.mpf:
    return ends(value.mid)[0]


class Evaluator:
    """Encloses the values of formulas at one point. A part that they share is worked out once."""

    def __init__(self, point: Mapping[str, Fraction], bits: int) -> None:
        self.point = point
        self.context = _context(bits)
        self.known: dict[sympy.Expr, Interval] = {}

    def __call__(self, expr: sympy.Expr) -> Interval:
        if (value := self.known.get(expr)) is None:
            value = self.known[expr] = self._evaluate(expr)
        return value

    def _evaluate(self, expr: sympy.Expr) -> Interval:
        if expr.is_Symbol or expr.is_Rational:
            number = self.point[expr.name] if expr.is_Symbol else expr
            return self.context.mpf(number.numerator) / number.denominator
        if expr is sympy.pi or expr is sympy.E:
            return +(self.context.pi if expr is sympy.pi else self.context.e)
        if expr.is_Add or expr.is_Mul:
            return reduce(add if expr.is_Add else mul, map(self, expr.args))
        if expr.is_Pow:
            return power(self(expr.base), self(expr.exp))
        if isinstance(expr, sympy.UnevaluatedExpr):
            return self(expr.args[0])
        if expr.func in FUNCTIONS:
            return FUNCTIONS[expr.func](self(expr.args[0]))
        raise UndefinedError if expr.is_Atom else UnsureError


def _positive(u: Interval, *, or_zero: bool = False) -> Interval:
    low, high = ends(u)
    if low > 0 or (or_zero and low == 0):
        return u
    raise UndefinedError if high < 0 or (high == 0 and not or_zero) else UnsureError


def _reciprocal(u: Interval) -> Interval:
    _positive(abs(u))
    return 1 / u


def power(base: Interval, exponent: Interval) -> Interval:
    low, high = ends(exponent)
    if low == high and abs(low) < _LARGEST_EXPONENT and low == int(low):
        return (base if low >= 0 else _reciprocal(base)) ** abs(int(low))
    if low == high == 0.5:
        return _sqrt(base)
    if low > 0 and ends(base) == (0, 0):
        return base
    return _exp(exponent * _log(base))


def _sqrt(u: Interval) -> Interval:
    return u.ctx.sqrt(_positive(u, or_zero=True))


def _log(u: Interval) -> Interval:
    return u.ctx.ln(_positive(u))


def _exp(u: Interval) -> Interval:
    low, high = ends(u)
    low = -mpmath.inf if low < -_LARGEST_EXPONENT else min(low, _LARGEST_EXPONENT)
    high = mpmath.inf if high > _LARGEST_EXPONENT else max(high, -_LARGEST_EXPONENT)
    return u.ctx.exp(u.ctx.mpf([low, high]))


def _wave(function: Callable[[Interval], Interval], u: Interval) -> Interval:
    """A sine or cosine. Reducing a huge argument would take as many digits as it has."""
    size = ends(abs(u))[1]
    if size > 2**u.ctx.prec:
        return u.ctx.mpf([-1, 1])
    if 0 < size < mpmath.ldexp(1, -u.ctx.prec):
        return function(0 * u) + u.ctx.mpf([-size, size])
    return function(u)


def _sin(u: Interval) -> Interval:
    return _wave(u.ctx.sin, u)


def _cos(u: Interval) -> Interval:
    return _wave(u.ctx.cos, u)


def _sinh(u: Interval) -> Interval:
    return (_exp(u) - _exp(-u)) / 2


def _cosh(u: Interval) -> Interval:
    return (_exp(u) + _exp(-u)) / 2


def _tanh(u: Interval) -> Interval:
    return 1 - 2 / (_exp(2 * u) + 1)


def _atan(u: Interval) -> Interval:
    return u.ctx.make_mpf(mpi_atan(u._mpi_, u.ctx.prec))


def _asin(u: Interval) -> Interval:
    return 2 * _atan(u / (1 + _sqrt(1 - u**2)))


def _sign(u: Interval) -> Interval:
    return u.ctx.mpf([mpmath.sign(end) for end in ends(u)])


FUNCTIONS: dict[type, Callable[[Interval], Interval]] = {
    sympy.exp: _exp,
    sympy.log: _log,
    sympy.Abs: abs,
    sympy.sign: _sign,
    sympy.sin: _sin,
    sympy.cos: _cos,
    sympy.tan: lambda u: _sin(u) * _reciprocal(_cos(u)),
    sympy.cot: lambda u: _cos(u) * _reciprocal(_sin(u)),
    sympy.sec: lambda u: _reciprocal(_cos(u)),
    sympy.csc: lambda u: _reciprocal(_sin(u)),
    sympy.sinh: _sinh,
    sympy.cosh: _cosh,
    sympy.tanh: _tanh,
    sympy.coth: lambda u: _reciprocal(_tanh(u)),
    sympy.sech: lambda u: _reciprocal(_cosh(u)),
    sympy.csch: lambda u: _reciprocal(_sinh(u)),
    sympy.asin: _asin,
    sympy.acos: lambda u: u.ctx.pi / 2 - _asin(u),
    sympy.atan: _atan,
    sympy.asinh: lambda u: _sign(u) * _log(abs(u) + _sqrt(u**2 + 1)),
    sympy.acosh: lambda u: _log(u + _sqrt(u - 1) * _sqrt(u + 1)),
    sympy.atanh: lambda u: (_log(1 + u) - _log(1 - u)) / 2,
}
