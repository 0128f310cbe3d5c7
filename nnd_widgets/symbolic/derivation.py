"""Derivatives of formulas in real variables."""

import sympy


def differentiate(expr: sympy.Expr, symbol: sympy.Symbol) -> sympy.Expr:
    """The derivative along the real line. A kink, as in |x|, adds no curvature."""
    terms = [term for term in sympy.Add.make_args(expr) if symbol in term.free_symbols]
    return sympy.Add(*[_differentiate_term(term, symbol) for term in terms])


def _differentiate_term(term: sympy.Expr, symbol: sympy.Symbol) -> sympy.Expr:
    # The chain rule is applied here, with a stand-in for each call, because sympy would ask whether
    # the call is real or zero: it cannot tell for |log(x)|, and takes hours for tanh((x + y)^100).
    stand_ins = {call: sympy.Dummy() for call in _outermost_calls(term)}
    outer = term.xreplace(stand_ins)
    derivative = outer.diff(symbol)
    for call, stand_in in stand_ins.items():
        if symbol in call.free_symbols and not isinstance(call, sympy.sign | sympy.Heaviside):
            for index, inner in enumerate(call.args, start=1):
                slope = sympy.Mul(_slope(call, index), differentiate(inner, symbol))
                derivative += outer.diff(stand_in) * slope
    return derivative.xreplace({stand_in: call for call, stand_in in stand_ins.items()})


def _outermost_calls(expr: sympy.Expr) -> list[sympy.Function]:
    if isinstance(expr, sympy.Function):
        return [expr]
    return [call for part in expr.args for call in _outermost_calls(part)]


def _slope(call: sympy.Function, index: int) -> sympy.Expr:
    if isinstance(call, sympy.Abs):
        return sympy.sign(*call.args, evaluate=False)
    return call.fdiff(index)
