"""Arrays changed so that given facts hold, each fact being linear in one of its letters."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

from nnd_widgets.errors import InputError
from nnd_widgets.symbolic import intervals
from nnd_widgets.symbolic.matrices.entries import Entries, Operations, Table, flat
from nnd_widgets.symbolic.matrices.node import Node
from nnd_widgets.symbolic.matrices.rewriting import is_linear

_TRIES = 4


class Conditions:
    """Formulas that are to be zero. `sample` gives ordinary arrays, on which to try a plan."""

    def __init__(
        self, given: Sequence[Node], unknown: str | None, sample: Callable[[], Entries]
    ) -> None:
        # The letters to solve for, in order, each with all the facts that it must then keep.
        self.plan: list[tuple[Node, list[Node]]] = []
        left = [fact for fact in given if fact.letters]
        while left:
            letter, facts = _last_step(left, unknown, sample)
            self.plan.insert(0, (letter, facts))
            left = [fact for fact in left if fact not in facts]

    def met(self, at: Entries) -> Entries:
        for letter, facts in self.plan:
            at = _solved(at, letter, facts)
        return at


def _last_step(
    left: list[Node], unknown: str | None, sample: Callable[[], Entries]
) -> tuple[Node, list[Node]]:
    """The letter to solve for last. One that is not forced to zero, as z is by Az = λz, is best."""
    letters = {name: x for fact in left for name, x in fact.letters.items() if x.kind != "size"}
    steps = [
        (letter, [fact for fact in left if name in fact.letters])
        for name, letter in reversed(letters.items())
        if all(is_linear(fact, name) for fact in left)
    ]
    if not steps:
        raise InputError(
            f"The kit cannot use {left[0]} = 0. "
            "A given fact must be linear in one of its letters, as p^T A q = 0 is in q."
        )
    steps.sort(key=lambda step: (step[0].detail != unknown, not step[0].shape.is_vector))
    possible = []
    for letter, facts in steps:
        for _ in range(_TRIES):
            with suppress(intervals.UndefinedError, intervals.UnsureError, InputError):
                solution = _solved(sample(), letter, facts).letters[letter.detail]
                if letter.detail == unknown or any(flat(solution)):
                    return letter, facts
                possible.append((letter, facts))
                break
    return (possible or steps)[0]


def _solved(at: Entries, letter: Node, facts: list[Node]) -> Entries:
    """The arrays with one letter changed. Entries that the facts leave free keep their values."""
    do, drawn = at.do, at.letters[letter.detail]
    places = [(i, j) for i in range(len(drawn)) for j in range(len(drawn[0]))]
    places = [(i, j) for i, j in places if i <= j or not letter.kind]

    def moved(steps: dict[int, Any]) -> Entries:
        table = [list(row) for row in drawn]
        for index, step in steps.items():
            i, j = places[index]
            table[i][j] = do.add(table[i][j], step)
            if letter.kind:
                table[j][i] = table[i][j]
        return Entries(do, {**at.letters, letter.detail: table}, at.sizes)

    def residuals(arrays: Entries) -> list[Any]:
        return [entry for fact in facts for entry in flat(arrays(fact))]

    wanted = [do.negate(entry) for entry in residuals(at)]
    columns = [map(do.add, residuals(moved({k: Fraction(1)})), wanted) for k in range(len(places))]
    result = moved(_eliminated(do, [list(row) for row in zip(*columns, wanted, strict=True)]))
    if letter.kind == "positive definite":
        _require_positive(do, result.letters[letter.detail])
    return result


def _is_zero(value: Any) -> bool:
    return not value if isinstance(value, Fraction) else 0 in value


def _clear(do: Operations, row: list[Any], pivot_row: list[Any], column: int) -> list[Any]:
    """The row, less the multiple of the pivot's row that leaves a zero in this column."""
    factor = do.negate(do.divide(row[column], pivot_row[column]))
    return [do.add(u, do.multiply(factor, v)) for u, v in zip(row, pivot_row, strict=True)]


def _eliminated(do: Operations, rows: Table) -> dict[int, Any]:
    """A solution of the equations whose right sides end the rows, by Gauss and Jordan."""
    pivots: dict[int, int] = {}
    for index in range(len(rows)):
        pivot_row = rows[index]
        column = next((j for j, entry in enumerate(pivot_row) if not _is_zero(entry)), None)
        if column == len(pivot_row) - 1:
            raise intervals.UndefinedError
        if column is not None:
            pivots[column] = index
            rows = [row if row is pivot_row else _clear(do, row, pivot_row, column) for row in rows]
    return {j: do.divide(rows[i][-1], rows[i][j]) for j, i in pivots.items()}


def _require_positive(do: Operations, rows: Table) -> None:
    for index in range(len(rows)):
        if not rows[index][index] > 0:
            raise intervals.UndefinedError
        rows = rows[: index + 1] + [
            _clear(do, row, rows[index], index) for row in rows[index + 1 :]
        ]
