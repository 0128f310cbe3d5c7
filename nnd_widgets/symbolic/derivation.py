"""Derivatives of formulas in real variables."""

from collections import defaultdict
from functools import cache

import sympy

# sympy's time to tidy a formula triples with each tanh inside another.
DEEPEST_TIDIED = 3


def differentiate(expr: sympy.Expr, symbol: sympy.Symbol) -> sympy.Expr:
    """The derivative along the real line. A kink, as in |x|, adds no curvature."""
    # The chain rule is applied here, with a stand-in for each call, because sympy would ask whether
    # the call is real or zero: it cannot tell for |log(x)|, and takes hours for tanh((x + y)^100).
    stand_ins: dict[sympy.Expr, sympy.Dummy] = defaultdict(sympy.Dummy)

    def hidden(part: sympy.Expr) -> sympy.Expr:
        return part.xreplace({call: stand_ins[call] for call in _outermost_calls(part)})

    @cache
    def slope(part: sympy.Expr) -> sympy.Expr:
        pieces = []
        for term in (term for term in sympy.Add.make_args(part) if term.has(symbol)):
            outer = hidden(term)
            pieces.append(outer.diff(symbol))
            for call in dict.fromkeys(_outermost_calls(term)):
                if call.has(symbol) and not isinstance(call, sympy.sign | sympy.Heaviside):
                    for index, inner in enumerate(call.args, start=1):
                        link = sympy.Mul(hidden(_slope(call, index)), slope(inner))
                        pieces.append(outer.diff(stand_ins[call]) * link)
        return sympy.Add(*pieces)

    return _put_in(slope(expr), {stand_in: call for call, stand_in in stand_ins.items()})


def _put_in(expr: sympy.Expr, values: dict[sympy.Dummy, sympy.Expr]) -> sympy.Expr:
    """The formula with values for its stand-ins. If they are deeply nested, it is left untidied."""

    def untidied(part: sympy.Expr) -> sympy.Expr:
        if part.is_Atom or not part.has(sympy.Dummy):
            return values.get(part, part)
        return part.func(*map(untidied, part.args), evaluate=False)

    is_deep = any(_depth(value) > DEEPEST_TIDIED for value in values.values())
    return untidied(expr) if is_deep else expr.xreplace(values)


def _depth(expr: sympy.Expr) -> int:
    """How many calls stand one inside another."""
    return expr.is_Function + max(map(_depth, expr.args), default=0)


def _outermost_calls(expr: sympy.Expr) -> list[sympy.Function]:
    if isinstance(expr, sympy.Function):
        return [expr]
    return [call for part in expr.args for call in _outermost_calls(part)]


def _slope(call: sympy.Function, index: int) -> sympy.Expr:
    if isinstance(call, sympy.Abs):
        return sympy.sign(*call.args, evaluate=False)
    inner = {sympy.Dummy(): argument for argument in call.args}
    return _put_in(call.func(*inner).fdiff(index), inner)
