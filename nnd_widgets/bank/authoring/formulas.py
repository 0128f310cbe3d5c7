"""A document's formulas and conditions, worked out exactly by the kit's grammar."""

import json
import operator
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import pairwise
from typing import Any

import sympy

from nnd_widgets import writing
from nnd_widgets.bank.authoring.functions import functions
from nnd_widgets.errors import InputError, unknown
from nnd_widgets.symbolic import display
from nnd_widgets.symbolic.matrices.node import Node
from nnd_widgets.symbolic.matrices.rewriting import without_names
from nnd_widgets.symbolic.reading import Formula, reading
from nnd_widgets.symbolic.reading.names import FUNCTIONS, WORD, Vocabulary, spelling
from nnd_widgets.symbolic.reading.typed import BREAK, ReadingError, plain

_CALL = re.compile(rf"(?<![A-Za-z_])(?:{'|'.join([*FUNCTIONS, *functions([])])})\(")
_TRANSPOSE = re.compile(rf"\^[{{ {BREAK}]*T|\.T\b")
_RELATIONS = {
    **dict.fromkeys(("<=", "≤"), operator.le),
    **dict.fromkeys((">=", "≥"), operator.ge),
    **dict.fromkeys(("!=", "≠", "==", "="), operator.eq),
    "<": operator.lt,
    ">": operator.gt,
}


@dataclass(frozen=True)
class Value:
    """What a formula comes to, the names that it used, and whether it was set in decimals."""

    exact: Formula
    names: frozenset[str] = frozenset()
    in_decimals: bool = False

    @property
    def is_numeric(self) -> bool:
        return not isinstance(self.exact, Node) and not self.exact.free_symbols

    @property
    def entries(self) -> Any:
        """One expression, or a list of them, or a list of rows."""
        if not isinstance(self.exact, sympy.MatrixBase):
            return self.exact
        return self.exact.flat() if 1 in self.exact.shape else self.exact.tolist()

    def latex(self) -> str:
        if isinstance(self.exact, Node):
            return self.exact.latex
        if not isinstance(self.exact, sympy.MatrixBase):
            return self._written(self.exact, display.latex)
        rows = self.exact.tolist()
        return display.latex_matrix([self._written(n, display.latex) for n in row] for row in rows)

    def text(self) -> str:
        if isinstance(self.exact, Node):
            return str(self.exact)
        return writing.nested(self.entries, lambda entry: self._written(entry, display.text))

    def _written(self, expr: sympy.Expr, write: Any) -> str:
        if expr.is_number and not expr.is_Integer and not display.is_neat([expr]):
            return write(_decimal(expr) if _ends(expr) else float(expr))
        if self.in_decimals:
            short = {n: _decimal(n) for n in expr.atoms(sympy.Rational) if _ends(n)}
            expr = expr.xreplace(short)
        return write(expr, sorted(expr.free_symbols, key=str))


def _decimal(number: sympy.Rational) -> sympy.Float:
    decimal = Decimal(number.p) / number.q
    return sympy.Float(str(decimal), len(decimal.as_tuple().digits))


def _ends(number: sympy.Expr) -> bool:
    """Whether this is a fraction whose decimal is short."""
    return number.is_Rational and number.q > 1 and 10**8 % number.q == 0


@dataclass(frozen=True)
class Scope:
    """The names that a formula may use: letters that stay letters, and values.

    The names in `later` get their values further down the document.

    >>> Scope(["x"]).having({"a": Scope().read("[1, 2]")}).read("at(x^2, a^T a)").exact
    25
    """

    variables: list[str] = field(default_factory=list)
    shapes: Mapping[str, str] = field(default_factory=dict)
    values: Mapping[str, Value] = field(default_factory=dict)
    later: frozenset[str] = frozenset()

    def having(self, values: Mapping[str, Value]) -> "Scope":
        """The same with more values."""
        return replace(self, values={**self.values, **values}, later=self.later - values.keys())

    def read(self, formula: Any) -> Value:
        """A formula in quotes, a number, or a list of these."""
        text = as_text(formula)
        own = functions(self.variables, self.shapes)
        names = self.names_in(text)
        if early := sorted(names & self.later):
            raise TooEarly(f"“{text}” uses {early[0]}, which is only worked out further down.")
        used = {name: value for name, value in self.values.items() if name in names}
        known = {name: value.exact for name, value in used.items()}
        shapes = self.shapes or None
        try:
            exact = reading(text, self.variables, shapes=shapes, values=known, functions=own).value
        except ReadingError as error:
            word = error.text[error.start : error.end]
            kind, name = Vocabulary(None).look_up(word) or ("", "")
            if kind != "VARIABLE" or name in [*self.variables, *self.shapes, *self.values]:
                raise
            line = f"variables = {json.dumps([*self.variables, name])}"
            raise InputError(f"{error} If it is a variable, give the question {line}.") from None
        if isinstance(exact, Node):
            has_shapes = exact.letters.keys() - set(self.variables)
            exact = without_names(exact) if has_shapes else reading(exact).value
        in_decimals = re.search(r"\.\d", text) or any(value.in_decimals for value in used.values())
        return Value(exact, names, bool(in_decimals))

    def names_in(self, text: str) -> frozenset[str]:
        """The values that a formula names, even if it cannot be worked out."""
        ours = {*self.values, *self.later - {"e"}}
        known = Vocabulary((*self.variables, *self.shapes, *ours, *functions([])))
        # A part may be called "hessian" or "sum", and hessian(F) must still be the function.
        text = _TRANSPOSE.sub(" ", _CALL.sub(" ", plain(text).text))
        found = set()
        for word in re.findall(WORD, text):
            for name in (
                name for way in known.split(word)[:1] for name in way if name.name in ours
            ):
                # A student may type W for w. From an author, it is more likely another name.
                if spelling(typed := word[name.start : name.end]) != spelling(name.name):
                    raise unknown("value", typed, ours)
                found.add(name.name)
        return frozenset(found)

    def look_up(self, name: str) -> Value:
        """What `{{name}}` stands for."""
        if name in self.later:
            raise InputError(f"{{{{{name}}}}} is only worked out further down.")
        if name not in self.values:
            raise unknown("value", name, self.values)
        return self.values[name]

    def holds(self, condition: str) -> bool:
        """Whether comparisons hold, joined by `and` and `or`.

        >>> Scope().holds("0 < 1/3 <= 0.3 or [1, 0] != 0")
        True
        """
        return any(
            all(self._chain_holds(chain) for chain in re.split(r"\band\b", choice))
            for choice in re.split(r"\bor\b", condition)
        )

    def _chain_holds(self, chain: str) -> bool:
        pieces = re.split(f"({'|'.join(_RELATIONS)})", chain)
        if len(pieces) == 1:
            raise InputError(f"“{chain.strip()}” compares nothing. Use one of = != < <= > >=.")
        sides = [self.read(side) for side in pieces[::2]]
        return all(map(_compare, pairwise(sides), pieces[1::2]))


class TooEarly(InputError):
    """A name was used above the place where it gets its value."""


def _compare(sides: tuple[Value, Value], relation: str) -> bool:
    """Entry by entry, with one number standing for every entry. `!=` is the opposite of `=`."""
    if any(isinstance(side.exact, Node) for side in sides):
        raise InputError("A condition is about values, and cannot use a letter from shapes.")
    left, right = (sympy.Matrix([side.exact]) for side in sides)
    left, right = (side.T if side.rows == 1 else side for side in (left, right))
    if len(left) == 1 or len(right) == 1:
        gaps = [a - b for a in left for b in right]
    elif left.shape == right.shape:
        gaps = (left - right).flat()
    else:
        raise InputError(f"The sides of {relation} have the shapes {left.shape} and {right.shape}.")
    compare = _RELATIONS[relation]
    if all(gap.is_number for gap in gaps):
        holds = all(compare(gap.evalf(30, chop=1e-25), 0) if gap else compare(0, 0) for gap in gaps)
    elif compare is operator.eq:
        holds = all(gap.expand() == 0 for gap in gaps)
    else:
        raise InputError(f"Only numbers can be compared by {relation}, and a variable is left.")
    return holds != (relation in ("!=", "≠"))


def as_text(formula: Any) -> str:
    """A formula as it would be typed, from TOML's numbers and lists too."""
    return f"[{', '.join(map(as_text, formula))}]" if isinstance(formula, list) else str(formula)
