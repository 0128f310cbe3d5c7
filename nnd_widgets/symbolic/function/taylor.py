"""Taylor polynomials, from the exact values of derivatives at a point."""

import math
from itertools import product
from numbers import Integral
from typing import Any, TypeAlias

import sympy

from nnd_widgets.errors import InputError
from nnd_widgets.symbolic import display
from nnd_widgets.symbolic.derivation import differentiate
from nnd_widgets.symbolic.exact import degree_bound, substitute

# The value of each variable, in the function's order.
ExactPoint: TypeAlias = dict[sympy.Symbol, sympy.Expr]

HIGHEST_ORDER = 12
MOST_TERMS = 500


def taylor_polynomial(expr: sympy.Expr, point: ExactPoint, order: Any) -> sympy.Expr:
    """The Taylor polynomial about a point, multiplied out."""
    symbols = list(point)
    order = _order_needed(expr, len(symbols), order)
    sums = expr.atoms(sympy.Add)
    # Each term is a derivative, its monomial, and the variables it was differentiated by.
    terms: list[tuple[sympy.Expr, sympy.Expr, tuple[int, ...]]] = [(expr, sympy.S.One, ())]
    for derivative, monomial, taken in terms:
        if len(taken) == order or derivative == 0:
            continue
        for i in range(taken[-1] if taken else 0, len(symbols)):
            x = symbols[i]
            factor = (x - point[x]) / (taken.count(i) + 1)
            slope = differentiate(derivative, x)
            if len(taken) >= 2:
                slope = _collected(slope, sums)
            terms.append((slope, monomial * factor, (*taken, i)))
    pieces = []
    for derivative, monomial, _ in terms:
        coefficient = derivative_at(derivative, point)
        pieces += [coefficient * piece for piece in sympy.Add.make_args(monomial.expand())]
    return sympy.Add(*pieces)


def _collected(expr: sympy.Expr, whole: set[sympy.Expr]) -> sympy.Expr:
    """Brackets multiplied out, but for the sums kept `whole`, so that like terms meet.

    Otherwise the product rule makes each derivative several times as long as the last.
    """
    if expr in whole or not (expr.is_Add or expr.is_Mul):
        return expr
    parts = [_collected(part, whole) for part in expr.args]
    if expr.is_Add:
        return sympy.Add(*parts)
    choices = [(part,) if part in whole else sympy.Add.make_args(part) for part in parts]
    return sympy.Add(*(sympy.Mul(*factors) for factors in product(*choices)))


def _order_needed(expr: sympy.Expr, size: int, order: Any) -> int:
    """The order asked for, or a polynomial's degree if that is less. It must be within limits."""
    if not isinstance(order, Integral) or int(order) < 0:
        raise InputError(f"The order must be a whole number, 0 or more, but it is {order!r}.")
    needed = int(min(int(order), degree_bound(expr)))
    if needed > HIGHEST_ORDER or (needed > 2 and math.comb(size + needed, size) > MOST_TERMS):
        raise InputError(
            f"An expansion of order {order} is too long to work out: the limits are order "
            f"{HIGHEST_ORDER} and {MOST_TERMS} terms. Try a lower order."
        )
    return needed


def derivative_at(derivative: sympy.Expr, point: ExactPoint) -> sympy.Expr:
    """A derivative's exact value, where it has one."""
    value = substitute(derivative, point)
    jumps = derivative.atoms(sympy.sign, sympy.Heaviside)
    at_a_kink = any(substitute(jump.args[0], point) == 0 for jump in jumps)
    if at_a_kink or not value.evalf().is_real:
        raise InputError(
            f"The function is not smooth at {display.text_vector(map(float, point.values()))}: "
            f"the derivative {display.text(derivative)} has no value there. Try another point."
        )
    return value
