"""Reading an answer or a formula, in whatever form it is given."""

import numbers
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import partial, reduce
from typing import Any, TypeAlias

import numpy as np
import sympy

from nnd_widgets.errors import InputError
from nnd_widgets.symbolic import intervals
from nnd_widgets.symbolic.matrices import node as build
from nnd_widgets.symbolic.matrices.entries import Entries, Table, flat
from nnd_widgets.symbolic.matrices.node import Node
from nnd_widgets.symbolic.matrices.shapes import Shapes
from nnd_widgets.symbolic.reading.bounded_arithmetic import MAX_SIZE, Arithmetic
from nnd_widgets.symbolic.reading.building import Builder, assemble
from nnd_widgets.symbolic.reading.names import Vocabulary, variable_names
from nnd_widgets.symbolic.reading.parsing import parse
from nnd_widgets.symbolic.reading.scanning import scan
from nnd_widgets.symbolic.reading.scope import Scope, Values
from nnd_widgets.symbolic.reading.separators import MAX_DEPTH, lay_out
from nnd_widgets.symbolic.reading.typed import MAX_LENGTH, NOT_FINITE, plain

Formula: TypeAlias = Any  # an expression or a matrix of sympy, or a Node if there are shapes
Variables: TypeAlias = Iterable[str | sympy.Symbol] | None

_DEEPEST_OBJECT = 4 * MAX_DEPTH


@dataclass(frozen=True)
class Reading:
    """What was read, with the facts about it that simplifying loses.

    `numerals` has, for each entry in row order, the numbers as they were typed: a `Decimal`
    keeps its digits, so 0.50 is not 0.5. `conditions` are the parts that must be real for the
    formula to be defined. `names` are the variables and values that the text used.
    """

    value: Formula
    numerals: tuple[tuple[Decimal, ...], ...] = ()
    conditions: tuple[sympy.Expr, ...] = ()
    names: frozenset[str] = frozenset()


def read(
    text: object,
    variables: Variables = None,
    *,
    shapes: Shapes | None = None,
    values: Values | None = None,
) -> Formula:
    """Read a number, formula, vector or matrix as sympy. Nothing is run as code.

    `text` may be in Python, MATLAB, textbook, Unicode or simple LaTeX style. It may also be a
    number, a list, a numpy array or a sympy object. A vector comes back as n × 1, and decimals
    are exact. `variables` lists the names allowed; without it, a variable is a letter with an
    optional index, or a Greek letter's name.

    >>> read("5x1^2 - 6x1x2")
    5*x1**2 - 6*x1*x2
    >>> read("[0.5 -2]'").tolist()
    [[1/2], [-2]]

    `values` are put in for their names. With `shapes`, letters may be vectors and matrices, and
    the result is a formula that keeps them as letters.

    >>> read("p'Ap", values={"A": [[2, 1], [1, 2]], "p": [1, -2]})
    6
    >>> read("½xᵀAx", shapes={"x": "n", "A": "n x n symmetric"})
    (1/2) x^T A x

    Whatever is malformed, ambiguous or too large raises `InputError`. For typed text, the
    error's `cause` says why, and its `text[start:end]` is the place.

    >>> read("1/2x")  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    nnd_widgets.symbolic.reading.typed.ReadingError: Cannot read “1/2x” at ... ambiguous ...
    """
    return reading(text, variables, shapes=shapes, values=values).value


def reading(
    given: object,
    variables: Variables = None,
    *,
    shapes: Shapes | None = None,
    values: Values | None = None,
    functions: Mapping[str, Callable[..., Any]] | None = None,
    is_working: bool = False,
) -> Reading:
    """Like `read`, and keeps the digits that were typed and the conditions of being defined.

    Each of `functions` is called with its arguments as `read` would give them. A line that
    `is_working` towards an answer may use d/dx( ), which is worked out.
    """
    reader = _Reader(variable_names(variables), shapes, values, functions or {}, is_working)
    node = reader.value(given, 0)
    names = frozenset(reader.scope.used)
    if shapes is not None:
        return Reading(reader.within_limits(node.upright), names=names)
    table = reader.written_out(node.upright)
    conditions = tuple(dict.fromkeys(part for part in reader.do.conditions if part.free_symbols))
    value = _as_sympy(table, is_list=not node.is_number or _is_list(given))
    return Reading(value, tuple(entry.numerals for entry in flat(table)), conditions, names)


def _as_sympy(table: Table, is_list: bool) -> sympy.Expr | sympy.MatrixBase:
    rows = [[entry.expr for entry in row] for row in table]
    return sympy.Matrix(rows) if is_list else rows[0][0]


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

    def __init__(
        self,
        variables: tuple[str, ...] | None,
        shapes: Shapes | None = None,
        values: Values | None = None,
        functions: Mapping[str, Callable[..., Any]] | None = None,
        is_working: bool = False,
    ) -> None:
        self.variables, self.is_working = variables, is_working
        self.do = Arithmetic()
        self.entries = Entries(self.do)
        self.parts = 0
        self.characters = 0
        calls = {name: partial(self._call, f) for name, f in (functions or {}).items()}
        self.scope = Scope(variables or (), shapes, values, calls, _node_of_value)

    def written_out(self, node: Node) -> Table:
        """The entries in sympy."""
        try:
            return self.entries(node)
        except InputError as error:
            if self.entries.last not in self.scope.places:
                raise
            typed, span = self.scope.places[self.entries.last]
            raise typed.refuse(str(error), *span) from None

    def within_limits(self, node: Node) -> Node:
        """The node, once its size is measured and its parts without arrays are worked out."""
        sizes: dict[Node, int] = {}
        depths: dict[Node, int] = {}
        for part in node.parts:
            shown = () if part.op == "named" else part.args
            sizes[part] = 1 + sum(sizes[arg] for arg in shown)
            depths[part] = 1 + max((depths[arg] for arg in part.args), default=0)
            if sizes[part] > MAX_SIZE or depths[part] > _DEEPEST_OBJECT:
                raise InputError("The formula is too large: too many parts, or nested too deeply.")
            if not part.has_arrays:
                self.written_out(part)
        return node

    def _call(self, function: Callable[..., Any], arguments: list[Node]) -> Node:
        def given(node: Node) -> Formula:
            if any(not letter.is_number for letter in node.letters.values()):
                return node
            return _as_sympy(self.written_out(node.upright), not node.is_number)

        return _node_of_value(function(*map(given, arguments)))

    def value(self, given: object, depth: int) -> Node:
        self.parts += 1
        if self.parts > MAX_SIZE or depth > _DEEPEST_OBJECT:
            raise InputError(
                "The value is too large to read: too many parts, or nested too deeply."
            )
        if isinstance(given, Node):
            return given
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

    def text(self, text: str) -> Node:
        typed = plain(text)
        self.characters += len(text)
        if self.characters > MAX_LENGTH:
            raise InputError(f"The entries are too long: the limit is {MAX_LENGTH:,} characters.")
        vocabulary = Vocabulary(
            self.variables,
            typed.text,
            is_working=self.is_working,
            known=self.scope.names_for(typed.text),
            functions=self.scope.functions,
        )
        typed, tokens = scan(typed, vocabulary)
        return Builder(typed, vocabulary, self.scope)(parse(typed, lay_out(typed, tokens)))

    def number(self, given: object) -> Node:
        if isinstance(given, numbers.Rational) and not isinstance(given, bool):
            return build.number(Fraction(int(given.numerator), int(given.denominator)))
        if isinstance(given, numbers.Real | Decimal) and not isinstance(given, bool):
            if not Decimal(str(given)).is_finite():
                raise InputError(NOT_FINITE)
            return build.number(Decimal(str(given)))
        if isinstance(given, complex | np.complexfloating):
            if given.imag:
                raise InputError(f"The value {given} is not real. Give a real number.")
            return self.number(given.real)
        what = repr(given) if given is None or given is ... else f"a {type(given).__name__}"
        raise InputError(f"Cannot read {what}. Give a number, a list, or a formula in quotes.")

    def expression(self, expr: sympy.Expr, depth: int) -> Node:
        """A sympy expression rebuilt with plain symbols and exact numbers."""
        if expr.is_Symbol:
            return self.symbol(expr.name)
        if expr.is_Rational:
            return build.number(Fraction(expr.p, expr.q))
        if expr in (sympy.pi, sympy.E):
            return build.number("pi" if expr is sympy.pi else "e")
        if expr.is_Float:
            is_double = expr._prec <= 53 and (expr.is_zero or 1e-300 < abs(expr) < 1e300)
            return self.number(Decimal(str(float(expr) if is_double else expr)))
        if expr.is_Atom:
            raise InputError(f"The value {expr} is not a finite real number.")
        is_function = expr.func in (*intervals.FUNCTIONS, sympy.Max, sympy.Min, sympy.Heaviside)
        is_held = isinstance(expr, sympy.UnevaluatedExpr)
        if not (is_function or is_held or expr.is_Add or expr.is_Mul or expr.is_Pow):
            raise InputError(
                f"A formula cannot use {expr.func.__name__}. "
                "Write it with powers, exp, log, abs, and circular or hyperbolic functions."
            )
        terms = [self.value(part, depth + 1) for part in expr.args]
        if expr.is_Matrix or not all(term.is_number for term in terms):
            raise InputError("The formula has matrices in it. Type it as text, or entry by entry.")
        if isinstance(expr, sympy.Heaviside):
            return (build.number(1) + build.call("sign", terms[0])) * build.over(build.number(2))
        if isinstance(expr, sympy.Max | sympy.Min):
            return reduce(partial(build.call, expr.func.__name__.lower()), terms)
        if is_function or expr.is_Pow:
            return build.call(expr.func.__name__.lower(), *terms)
        return build.multiply(*terms) if expr.is_Mul else build.add(*terms)

    def symbol(self, name: str) -> Node:
        if self.variables is None:
            return self.scope.node(name)
        vocabulary = Vocabulary(self.variables, known=self.scope.names_for(name))
        found = vocabulary.look_up(name.removeprefix("\\"))
        if not found or found[0] not in ("VARIABLE", "KNOWN"):
            raise InputError(f"The name {name:.40} is unknown. {vocabulary.advice()}")
        return self.scope.node(found[1])


def _node_of_value(given: Any) -> Node:
    """A value for a name. A flat list is a column, but a list of one row is a row."""
    if isinstance(given, Node):
        return given
    node = _Reader(None).value(given, 0)
    if isinstance(given, str):
        is_row = bool(re.fullmatch(r"\s*\[\s*\[[^][]*\]\s*\]\s*", given))
    else:
        is_row = np.array(given, dtype=object).shape[:-1] == (1,)
    return node.T if node.shape.is_row and not is_row else node
