"""Seeded arrays for the letters of matrix formulas, and the search for ones where they differ."""

import random
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from itertools import permutations, product
from typing import Any, TypeAlias

import mpmath

from nnd_widgets import writing
from nnd_widgets.errors import InputError
from nnd_widgets.symbolic import intervals
from nnd_widgets.symbolic.comparing.conditions import Conditions
from nnd_widgets.symbolic.comparing.enclosing import Enclosing
from nnd_widgets.symbolic.matrices.entries import Entries, Table, flat
from nnd_widgets.symbolic.matrices.node import Node
from nnd_widgets.symbolic.matrices.shapes import ANY

Sizes: TypeAlias = dict[str, int]
# Gives a seeded entry of an array.
Style: TypeAlias = Callable[[random.Random], Fraction]

NO_VALUE = (intervals.UndefinedError, intervals.UnsureError, InputError)
_FINE = 2**16
_ORDERS = 6
_WHOLE_DRAWS = 40


def _between(low: int, high: int, scale: int = _FINE) -> Style:
    return lambda rng: Fraction(rng.randint(low * scale, high * scale), scale)


ORDINARY = _between(-2, 2)
# For formulas that kink, or that are real only for some entries.
_OTHERS = [
    _between(0, 2),
    _between(-2, 0),
    ORDINARY,
    lambda rng: _between(0, 1)(rng) / 8,
    _between(-60, 60),
    ORDINARY,
]
_WHOLE = [_between(0, 2, 1), _between(-1, 2, 1), _between(1, 3, 1), _between(-3, 3, 1)]
_SMOOTH = ("exp", "sin", "cos", "sinh", "cosh", "tanh", "logsig", "square")


class Arrays:
    """Draws arrays for all the letters of some formulas, so that the `given` formulas are zero."""

    def __init__(
        self,
        formulas: Sequence[Node],
        spend: Callable[[float], None],
        given: Sequence[Node] = (),
        unknown: str | None = None,
    ) -> None:
        whole = Node("all", (*formulas, *given))
        self.letters = dict(sorted(whole.letters.items()))
        self._random = random.Random(0)
        sizes = {size for part in whole.parts for size in part.shape if isinstance(size, str)}
        self._sizes = sorted(sizes | {x.detail for x in whole.letters.values() if x.kind == "size"})
        self._counts = {
            name for part in whole.parts if part.op == "power" for name in part.args[1].letters
        }
        self.is_smooth = not self._counts and all(map(_is_smooth, whole.parts))
        # Enough digits to show the smallest constant.
        decimals = [part.detail for part in whole.parts if isinstance(part.detail, Decimal)]
        digits = max((abs(int(decimal.as_tuple().exponent)) for decimal in decimals), default=0)
        self.do = Enclosing(256 + 64 * min(digits // 8, 60), spend)
        self._smallest = 2 + (len(given) > 1)
        self._conditions = Conditions(given, unknown, lambda: self._free(self._ladder(1), ORDINARY))

    def _ladder(self, shift: int) -> Sizes:
        return {name: self._smallest + shift + index for index, name in enumerate(self._sizes)}

    def sizes(self) -> Iterator[Sizes]:
        """Sizes that differ from one another, in several orders, and then larger ones."""
        letters = [name for name in self._sizes if name != ANY]
        orders = list(permutations(letters))
        for order in dict.fromkeys(
            [orders[0], orders[-1], *orders[1 :: len(orders) // _ORDERS or 1]]
        ):
            yield {ANY: 2} | {name: self._smallest + index for index, name in enumerate(order)}
        yield self._ladder(1)

    def draw(self, sizes: Sizes, style: Style = ORDINARY) -> Entries:
        """One array for each letter, ready to work formulas out."""
        return self._conditions.met(self._free(sizes, style))

    def _free(self, sizes: Sizes, style: Style) -> Entries:
        shapes = Entries(self.do, sizes=sizes)
        tables = {}
        for name, letter in self.letters.items():
            rows, columns = shapes.size(letter.shape)
            self.do.expect(3 * rows * columns)
            table = [[style(self._random) for _ in range(columns)] for _ in range(rows)]
            if letter.kind == "size" or (name in self._counts and letter.is_number):
                table = [[Fraction(sizes.get(name) or self._random.randint(1, 4))]]
            tables[name] = _of_kind(table, letter.kind)
        return Entries(self.do, tables, sizes)

    def differ(self, a: Node, b: Node, at: Entries) -> bool | None:
        """Whether the formulas differ at these arrays, or None if that cannot be told."""
        verdict: bool | None = False
        for u, v in zip(flat(at(a)), flat(at(b)), strict=True):
            gap = self.do.add(u, self.do.negate(v))
            low, high = (gap, gap) if isinstance(gap, Fraction) else intervals.ends(gap)
            if low > 0 or high < 0:
                return True
            if low != high and not high - low < mpmath.ldexp(1, 64 - gap.ctx.prec * 3 // 4):
                verdict = None
        return verdict

    def search(self, a: Node, b: Node) -> tuple[bool | None, Entries | None]:
        """Whether the formulas are the same, and arrays at which they differ if not."""
        agreements = 0
        fitting: list[Sizes] = []  # at the others, an inverse may not exist

        def trials() -> Iterator[tuple[Style, Sizes]]:
            yield from product([ORDINARY], self.sizes())
            for style, sizes in product(_OTHERS, (fitting or list(self.sizes()))[:2]):
                if not (self.is_smooth and agreements >= 2):
                    yield style, sizes

        for style, sizes in trials():
            with suppress(*NO_VALUE):
                at = self.draw(sizes, style)
                if differs := self.differ(a, b, at):
                    return False, at
                agreements += differs is False
                fitting.append(sizes)
        return (True if agreements >= 2 else None), None

    def smaller(self, a: Node, b: Node, at: Entries) -> Iterator[Entries]:
        """Ever better counterexamples, until one is in small whole numbers."""
        least = None
        for count in range(_WHOLE_DRAWS * 3):
            sizes = next(self.sizes()) if count < _WHOLE_DRAWS // 2 else dict(at.sizes)
            with suppress(*NO_VALUE):
                trial = self.draw(sizes, _WHOLE[count // 5 % len(_WHOLE)])
                entries = [entry for table in trial.letters.values() for entry in flat(table)]
                if all(isinstance(entry, Fraction) for entry in entries) and self.differ(
                    a, b, trial
                ):
                    # A letter that is zero makes a poor example.
                    cost = sum(entry.denominator - 1 for entry in entries)
                    cost += sum(not any(flat(table)) for table in trial.letters.values()) / 100
                    if least is None or cost < least:
                        least = cost
                        yield trial
                    if not cost:
                        return


def _is_smooth(node: Node) -> bool:
    if node.op == "call":
        power = node.args[1].fraction if node.detail == "pow" else None
        return node.detail in _SMOOTH or (power is not None and power.denominator == 1)
    return node.op not in ("max", "min", "norm")


def _of_kind(table: Table, kind: str) -> Table:
    """A symmetric matrix from the upper triangle. A heavy diagonal makes it positive definite."""
    if kind not in ("symmetric", "positive definite"):
        return table
    table = [[table[min(i, j)][max(i, j)] for j in range(len(table))] for i in range(len(table))]
    if kind == "positive definite":
        for i, row in enumerate(table):
            row[i] = sum(map(abs, row)) + (not row[i])
    return table


def nested(table: Table) -> Any:
    """A table as it would be typed: a number, a flat list for a column, or a list of rows."""
    if len(table[0]) > 1:
        return table
    return flat(table) if len(table) > 1 else table[0][0]


def as_text(value: Any) -> str:
    """A number or nested lists of them, with short fractions exact and the rest to five digits."""
    if isinstance(value, list):
        return f"[{', '.join(map(as_text, value))}]"
    if not isinstance(value, Fraction):
        return mpmath.nstr(mpmath.chop(intervals.middle(value), 1e-50), 5).removesuffix(".0")
    is_short = value.denominator < 1000 and abs(value.numerator) < 10**9
    return str(value) if is_short else writing.plain(value if abs(value) > 1e300 else float(value))
