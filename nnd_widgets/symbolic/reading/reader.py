"""Reading an answer or a formula, in whatever form it is given."""

import numbers
import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import partial, reduce
from typing import TypeAlias

import numpy as np
import sympy

from nnd_widgets.errors import InputError
from nnd_widgets.symbolic import intervals
from nnd_widgets.symbolic.reading.bounded_arithmetic import MAX_SIZE, Arithmetic, Term
from nnd_widgets.symbolic.reading.names import Vocabulary, variable_names
from nnd_widgets.symbolic.reading.parsing import parse
from nnd_widgets.symbolic.reading.scanning import scan
from nnd_widgets.symbolic.reading.separators import MAX_DEPTH, lay_out
from nnd_widgets.symbolic.reading.tree_value import Builder, Value, assemble, transpose
from nnd_widgets.symbolic.reading.typed import MAX_LENGTH, plain

Formula: TypeAlias = sympy.Expr | sympy.MatrixBase
Variables: TypeAlias = Iterable[str | sympy.Symbol] | None

_DEEPEST_OBJECT = 4 * MAX_DEPTH


@dataclass(frozen=True)
class Reading:
    """What was read, with the facts about it that simplifying loses.

    `numerals` has, for each entry in row order, the numbers as they were typed: a `Decimal`
    keeps its digits, so 0.50 is not 0.5. `conditions` are the parts that must be real for the
    formula to be defined.
    """

    value: Formula
    numerals: tuple[tuple[Decimal, ...], ...] = ()
    conditions: tuple[sympy.Expr, ...] = ()


def read(text: object, variables: Variables = None) -> Formula:
    """Read a number, formula, vector or matrix as sympy. Nothing is run as code.

    `text` may be in Python, MATLAB, textbook, Unicode or simple LaTeX style. It may also be a
    number, a list, a numpy array or a sympy object. A vector comes back as n × 1, and decimals
    are exact. `variables` lists the names allowed; without it, a variable is a letter with an
    optional index, or a Greek letter's name.

    >>> read("5x1^2 - 6x1x2")
    5*x1**2 - 6*x1*x2
    >>> read("[0.5 -2]'").tolist()
    [[1/2], [-2]]

    Whatever is malformed, ambiguous or too large raises `InputError`. For typed text, the
    error's `cause` says why, and its `text[start:end]` is the place.

    >>> read("1/2x")  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    nnd_widgets.symbolic.reading.typed.ReadingError: Cannot read “1/2x” at ... ambiguous ...
    """
    return reading(text, variables).value


def reading(given: object, variables: Variables = None, *, is_working: bool = False) -> Reading:
    """Like `read`, and keeps the digits that were typed and the conditions of being defined.

    A line that `is_working` towards an answer may use d/dx( ), which is worked out.
    """
    reader = _Reader(variable_names(variables), is_working)
    value = reader.value(given, 0)
    conditions = tuple(dict.fromkeys(part for part in reader.do.conditions if part.free_symbols))
    if isinstance(value, Term) and not _is_list(given):
        return Reading(value.expr, (value.numerals,), conditions)
    table = [[value]] if isinstance(value, Term) else value
    if len(table) == 1:
        table = transpose(table)
    matrix = sympy.Matrix([[entry.expr for entry in row] for row in table])
    return Reading(matrix, tuple(entry.numerals for row in table for entry in row), conditions)


def _is_list(given: object) -> bool:
    """Whether a single value was given as a list of one: [5] is a vector, and 2[5] is not."""
    if isinstance(given, str):
        one_bracket = r"\[(?:[^\[\]]|\[[^\[\]]*\])*\]|\\begin.*"
        pattern = rf"(?s)(?:[^=]*=)?\s*(?:[\w.]*(?:array|[Mm]atrix)\()?(?:{one_bracket})\)?[\s;]*"
        return bool(re.fullmatch(pattern, plain(given).text)) and given.count(r"\begin") < 2
    if isinstance(given, np.ndarray):
        return given.ndim > 0
    return isinstance(given, list | tuple | sympy.MatrixBase)


class _Reader:
    """Reads the parts of one answer, within one set of limits."""

    def __init__(self, variables: tuple[str, ...] | None, is_working: bool) -> None:
        self.variables, self.is_working = variables, is_working
        self.do = Arithmetic()
        self.parts = 0
        self.characters = 0

    def value(self, given: object, depth: int) -> Value:
        self.parts += 1
        if self.parts > MAX_SIZE or depth > _DEEPEST_OBJECT:
            raise InputError(
                "The value is too large to read: too many parts, or nested too deeply."
            )
        if isinstance(given, str):
            return self.text(given)
        if isinstance(given, np.ndarray | sympy.MatrixBase | sympy.NDimArray):
            if np.prod(given.shape) > MAX_SIZE:
                raise InputError(f"The array is too large: it has over {MAX_SIZE:,} entries.")
            # `tolist` would widen a float32's 0.1 into 0.10000000149.
            holds_floats = isinstance(given, np.ndarray) and given.ndim and given.dtype.kind == "f"
            given = list(np.asarray(given)) if holds_floats else given.tolist()
            return self.value(given, depth + 1)
        if isinstance(given, list | tuple | sympy.Tuple):
            if not given:
                raise InputError("The list is empty. Put the entries in it.")
            return assemble([[self.value(entry, depth + 1) for entry in given]])
        if isinstance(given, sympy.Expr | sympy.Poly):
            return self.expression(given.as_expr(), depth)
        return self.number(given)

    def text(self, text: str) -> Value:
        typed = plain(text)
        self.characters += len(text)
        if self.characters > MAX_LENGTH:
            raise InputError(f"The entries are too long: the limit is {MAX_LENGTH:,} characters.")
        vocabulary = Vocabulary(self.variables, typed.text, is_working=self.is_working)
        typed, tokens = scan(typed, vocabulary)
        return Builder(typed, self.do)(parse(typed, lay_out(typed, tokens)))

    def number(self, given: object) -> Term:
        if isinstance(given, numbers.Rational) and not isinstance(given, bool):
            return self.do.constant(Fraction(int(given.numerator), int(given.denominator)))
        if isinstance(given, numbers.Real | Decimal) and not isinstance(given, bool):
            return self.do.decimal(Decimal(str(given)))
        if isinstance(given, complex | np.complexfloating):
            if given.imag:
                raise InputError(f"The value {given} is not real. Give a real number.")
            return self.number(given.real)
        what = repr(given) if given is None or given is ... else f"a {type(given).__name__}"
        raise InputError(f"Cannot read {what}. Give a number, a list, or a formula in quotes.")

    def expression(self, expr: sympy.Expr, depth: int) -> Term:
        """A sympy expression rebuilt with plain symbols and exact numbers."""
        if expr.is_Symbol:
            return self.symbol(expr.name)
        if expr.is_Rational or expr in (sympy.pi, sympy.E):
            return self.do.constant(expr)
        if expr.is_Float:
            is_double = expr._prec <= 53 and (expr.is_zero or 1e-300 < abs(expr) < 1e300)
            return self.do.decimal(Decimal(str(float(expr) if is_double else expr)))
        if expr.is_Atom:
            raise InputError(f"The value {expr} is not a finite real number.")
        is_function = expr.func in (*intervals.FUNCTIONS, sympy.Max, sympy.Min, sympy.Heaviside)
        is_held = isinstance(expr, sympy.UnevaluatedExpr)
        if not (is_function or is_held or expr.is_Add or expr.is_Mul or expr.is_Pow):
            raise InputError(
                f"A formula cannot use {expr.func.__name__}. "
                "Write it with powers, exp, log, abs, and circular or hyperbolic functions."
            )
        parts = [self.value(part, depth + 1) for part in expr.args]
        terms = [part for part in parts if isinstance(part, Term)]
        if len(terms) < len(parts) or expr.is_Matrix:
            raise InputError("The formula has matrices in it. Work it out entry by entry.")
        if isinstance(expr, sympy.Heaviside):
            step = self.do.add(self.do.constant(1), self.do.apply("sign", terms[0]))
            return self.do.divide(step, self.do.constant(2))
        if isinstance(expr, sympy.Max | sympy.Min):
            return reduce(partial(self.do.apply, expr.func.__name__.lower()), terms)
        if is_function or expr.is_Pow:
            return self.do.apply(expr.func.__name__.lower(), *terms)
        return self.do.multiply(*terms) if expr.is_Mul else self.do.add(*terms)

    def symbol(self, name: str) -> Term:
        if self.variables is None:
            return self.do.variable(name)
        vocabulary = Vocabulary(self.variables)
        found = vocabulary.look_up(name.removeprefix("\\"))
        if not found or found[0] != "VARIABLE":
            raise InputError(f"The name {name:.40} is unknown. {vocabulary.advice()}")
        return self.do.variable(found[1])
