"""Arithmetic on sympy expressions that cannot run away.

sympy simplifies as it builds, and some short inputs keep it busy for hours: 12^0.987654321,
or the tanh of a high power. So each operation first measures what it is given. Input past a
limit is refused; input that is allowed but costly is built without simplifying.
"""

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from itertools import islice

import sympy

from nnd_widgets.errors import InputError
from nnd_widgets.symbolic import intervals
from nnd_widgets.symbolic.derivation import differentiate
from nnd_widgets.symbolic.matrices.entries import Operations
from nnd_widgets.symbolic.reading.typed import NOT_FINITE

MAX_DEGREE = 100
MAX_DIGITS = 4000
MAX_SIZE = 10_000
MAX_PRODUCTS = 2000
LARGEST = 10**308

# The precision at which constants are checked.
_BITS = 200
# sympy may simplify a function of an argument up to this weight, until the weights fill a budget.
_TAME_WEIGHT = 40
_FUNCTION_BUDGET = 200
# The digits under all the roots, times the roots' common index.
_ROOT_BUDGET = 200
_DIGIT_BUDGET = 5 * MAX_DIGITS

_TOO_LARGE = "The number is too large to work out: the limit is 1e308."
_TOO_LONG = f"The number is too large to work out exactly: it has over {MAX_DIGITS:,} digits."
_BY_ZERO = "The value is not finite: it divides by zero."
_NOT_REAL = (
    "The value is not a finite real number. Look for a root or a logarithm of a negative "
    "number, or a function taken where it has no value."
)

_SYMPY_FUNCTIONS = {function.__name__.lower(): function for function in intervals.FUNCTIONS}
_PARTIAL = (sympy.log, sympy.asin, sympy.acos, sympy.acosh, sympy.atanh)


class Held(sympy.UnevaluatedExpr):
    """A constant that sympy may print and evaluate, but not simplify."""

    def _eval_evalf(self, prec: int) -> sympy.Float:
        value = intervals.Evaluator({}, prec + _BITS)(self)
        return sympy.Float(intervals.middle(value), precision=prec)


@dataclass(frozen=True)
class Term:
    """An expression with its measures.

    `weight` is roughly how many terms it would expand into, and `size` how many it is written
    with. sympy may simplify a `tame` term. `numerals` are the numbers in it, as typed.
    """

    expr: sympy.Expr
    degree: float = 0
    weight: float = 1
    size: int = 1
    tame: bool = True
    numerals: tuple[Decimal, ...] = ()


class Arithmetic(Operations):
    """The operations for one formula, which share a budget of work.

    `conditions` collects the roots and logarithms that were typed. They say where the formula
    is defined, which simplifying forgets: sqrt(x)^2 becomes x.
    """

    def __init__(self) -> None:
        self.conditions: list[sympy.Expr] = []
        self._evaluate = intervals.Evaluator({}, _BITS)
        self._function_work = 0.0
        self._simplified: set[tuple[sympy.Expr, ...]] = set()
        self._digits_made = 0.0
        self._products = 0
        self._root_digits = 0.0
        self._root_index = 1

    def variable(self, name: str) -> Term:
        return Term(sympy.Symbol(name), degree=1, weight=2)

    def constant(self, value: int | Fraction | Decimal | str) -> Term:
        if isinstance(value, Decimal):
            return self._decimal(value)
        if isinstance(value, str):
            return Term(sympy.pi if value == "pi" else sympy.E)
        return self._checked(Term(sympy.Rational(value.numerator, value.denominator)))

    def fraction(self, term: Term) -> Fraction | None:
        return Fraction(term.expr.p, term.expr.q) if term.expr.is_Rational else None

    def expect(self, products: int) -> None:
        self._products += products
        if self._products > MAX_PRODUCTS:
            raise InputError(
                f"The matrices are too large to work out: the limit is {MAX_PRODUCTS:,} products."
            )

    def _decimal(self, value: Decimal) -> Term:
        if not value.is_finite():
            raise InputError(NOT_FINITE)
        if value and value.adjusted() > 308:
            raise InputError(_TOO_LARGE)
        self._spend_digits(abs(int(value.as_tuple().exponent)))
        return replace(self.constant(Fraction(value)), numerals=(value,))

    def add(self, *terms: Term) -> Term:
        tame = all(term.tame for term in terms)
        expr = sympy.Add(*(term.expr for term in terms), evaluate=tame)
        degree = max(term.degree for term in terms)
        return self._made(expr, terms, degree, sum(term.weight for term in terms), tame)

    def multiply(self, *terms: Term) -> Term:
        tame = all(term.tame for term in terms)
        expr = sympy.Mul(*(term.expr for term in terms), evaluate=tame)
        below = sum(term.degree for term in terms if _is_divisor(term.expr))
        above = sum(term.degree for term in terms) - below
        weight = math.prod(term.weight for term in terms)
        return self._made(expr, terms, max(above, below), weight, tame)

    def power(self, base: Term, exponent: Term) -> Term:
        b, e = base.expr, exponent.expr
        if isinstance(b, sympy.Abs) and e == 2 and base.tame:
            b = b.args[0]  # |u|² has no kink, and may be a quadratic.
        if b is sympy.E:
            return self.apply("exp", exponent)
        if b == 0 and e.is_Rational and e < 0:
            raise InputError(_BY_ZERO)
        times = float(abs(intervals.middle(self._value(e)))) if e.is_number else 1.0
        degree = max(base.degree * times, min(exponent.degree, 1))
        _check_degree(degree)
        if b.is_number and e.is_number:
            self._value(sympy.Pow(b, e, evaluate=False))
        if e.is_Rational:
            self._spend_digits(times * _digits_of_factors(b))
        if e.is_Integer:
            tame, weight = base.tame, base.weight ** min(max(times, 2), 20)
        else:
            self.conditions.append(sympy.Pow(b, e, evaluate=False))
            tame, weight = self._may_simplify(base, exponent), 3 * base.weight * exponent.weight
            e = self._safe_exponent(b, e)
        return self._made(sympy.Pow(b, e, evaluate=tame), (base, exponent), degree, weight, tame)

    def function(self, name: str, argument: Term) -> Term:
        if name.startswith("d/d"):
            return self._derivative(argument, sympy.Symbol(name.removeprefix("d/d")))
        function = _SYMPY_FUNCTIONS[name]
        u = argument.expr
        as_typed = function(u, evaluate=False)
        if u.is_number:
            self._value(as_typed)
        elif function in _PARTIAL:
            self.conditions.append(as_typed)
        if function is sympy.exp and u.has(sympy.log):
            u = _hold_awkward_numbers(u)
        tame = self._may_simplify(argument)
        # sympy takes a plain symbol to be complex, and would turn |exp(x)| into exp(re(x)).
        simplify = tame and (u.is_number or function not in (sympy.Abs, sympy.sign))
        degree, weight = min(argument.degree, 1), 4 * argument.weight
        return self._made(function(u, evaluate=simplify), (argument,), degree, weight, tame)

    def _derivative(self, term: Term, x: sympy.Symbol) -> Term:
        self._function_work += term.size
        if not term.tame or self._function_work > _FUNCTION_BUDGET:
            raise InputError("This derivative is too long to work out. Leave this line out.")
        expr = differentiate(term.expr, x)
        return replace(term, expr=expr, weight=4 * term.weight, size=4 * term.size)

    def _may_simplify(self, *arguments: Term) -> bool:
        """Whether sympy can afford to look inside a function of these arguments."""
        weight = math.prod(argument.weight for argument in arguments)
        if weight > _TAME_WEIGHT or not all(argument.tame for argument in arguments):
            return False
        key = tuple(argument.expr for argument in arguments)
        if key not in self._simplified:
            self._simplified.add(key)
            self._function_work += weight + 4 * len(arguments) ** 2
        return self._function_work <= _FUNCTION_BUDGET

    def _safe_exponent(self, base: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
        """The exponent, held if sympy would factorise a huge number to take the root."""
        digits = _digits_of_factors(base)
        if not digits:
            return exponent
        if not exponent.is_Rational:
            return _hold_awkward_numbers(exponent)
        index = math.lcm(self._root_index, exponent.q)
        if index > _ROOT_BUDGET / (self._root_digits + digits):
            return Held(exponent)
        self._root_index, self._root_digits = index, self._root_digits + digits
        return exponent

    def _spend_digits(self, digits: float) -> None:
        self._digits_made += digits
        if digits > MAX_DIGITS or self._digits_made > _DIGIT_BUDGET:
            raise InputError(_TOO_LONG)

    def _value(self, constant: sympy.Expr) -> intervals.Interval:
        """The value of a constant, which must be real and within the limit."""
        try:
            value = self._evaluate(constant)
        except (intervals.UndefinedError, intervals.UnsureError):
            raise InputError(_NOT_REAL) from None
        low, high = intervals.ends(abs(value))
        if low > LARGEST or high > 2 * LARGEST:
            raise InputError(_TOO_LARGE)
        return value

    def _made(
        self, expr: sympy.Expr, parts: tuple[Term, ...], degree: float, weight: float, tame: bool
    ) -> Term:
        # An entry of a product of matrices holds some typed numbers many times over.
        numerals = tuple(islice((numeral for part in parts for numeral in part.numerals), 1000))
        size = 1 if expr.is_Rational else 1 + sum(part.size for part in parts)
        if size > MAX_SIZE:
            raise InputError(f"The formula is too large: it has over {MAX_SIZE:,} parts.")
        if expr.is_Rational:
            return self._checked(Term(expr, size=size, numerals=numerals))
        if expr.is_number and not tame:
            return self._checked(Term(Held(expr), size=size, numerals=numerals))
        _check_degree(degree)
        return self._checked(Term(expr, degree, min(weight, 1e9), size, tame, numerals))

    def _checked(self, term: Term) -> Term:
        for part in sympy.Add.make_args(term.expr):
            coefficient = sympy.Mul.make_args(part)[0]
            if coefficient.is_Rational and abs(coefficient.p) > LARGEST * coefficient.q:
                raise InputError(_TOO_LARGE)
            if coefficient.is_Rational and _digits_of_factors(coefficient) > MAX_DIGITS:
                raise InputError(_TOO_LONG)
        if term.expr.is_number and not term.expr.is_Rational:
            self._value(term.expr)
        return term


def _check_degree(degree: float) -> None:
    if degree > MAX_DEGREE:
        raise InputError(f"The power is too large: the limit on the degree is {MAX_DEGREE}.")


def _is_divisor(expr: sympy.Expr) -> bool:
    return all(
        factor.is_Pow and factor.exp.is_Rational and factor.exp < 0
        for factor in sympy.Mul.make_args(expr)
        if not factor.is_Rational
    )


def _digits_of_factors(expr: sympy.Expr) -> float:
    """How many digits there are in the numbers that a power of `expr` would raise."""
    bases = (factor.base if factor.is_Pow else factor for factor in sympy.Mul.make_args(expr))
    return sum(math.log10(max(abs(base.p), base.q)) for base in bases if base.is_Rational)


def _hold_awkward_numbers(exponent: sympy.Expr) -> sympy.Expr:
    """Hold the numbers that would be costly if they became the exponent of a whole number."""
    numbers = exponent.atoms(sympy.Rational)
    awkward = {number: Held(number) for number in numbers if abs(number.p) > 20 or 12 % number.q}
    return _replaced(exponent, awkward) if awkward else exponent


def _replaced(expr: sympy.Expr, held: dict[sympy.Expr, Held]) -> sympy.Expr:
    """Replace coefficients and added constants, leaving powers and functions as they are."""
    if expr.is_Add or expr.is_Mul:
        return expr.func(*(_replaced(part, held) for part in expr.args), evaluate=False)
    return held.get(expr, expr)
