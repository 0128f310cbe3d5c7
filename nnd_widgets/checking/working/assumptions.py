"""What a student may have taken for granted, as facts that can be added to the given ones."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import combinations, permutations, product
from typing import NamedTuple

from nnd_widgets.errors import InputError
from nnd_widgets.symbolic.matrices import Node
from nnd_widgets.writing import listed


class Assumption(NamedTuple):
    """A stable name, what is assumed in words, and the formulas that it makes zero."""

    name: str
    words: str
    zeros: list[Node]


def assumptions(things: Mapping[str, Node]) -> Iterator[Assumption]:
    """The usual assumptions about these vectors and matrices, the likeliest first."""
    vectors = {name: v for name, v in things.items() if v.shape.is_column}
    squares = {
        name: M
        for name, M in things.items()
        if M.shape.rows == M.shape.columns and not M.shape.is_number
    }
    lopsided = {name: M - M.T for name, M in squares.items() if name in M.letters and not M.kind}
    for name, zero in lopsided.items():
        yield Assumption("symmetric", f"{name} is symmetric", [zero])
    if len(lopsided) > 1:
        yield Assumption("symmetric", f"{listed(lopsided)} are symmetric", [*lopsided.values()])
    for (a, A), (b, B) in combinations(squares.items(), 2):
        with suppress(InputError):  # here and below, the sizes may not fit
            yield Assumption("commute", f"{a} and {b} commute ({a} {b} = {b} {a})", [A * B - B * A])
    for (p, u), (q, v) in combinations(vectors.items(), 2):
        with suppress(InputError):
            yield Assumption("orthogonal", f"{p} and {q} are orthogonal ({p}^T {q} = 0)", [u.T * v])
    for ((p, u), (q, v)), (a, A) in product(permutations(vectors.items(), 2), squares.items()):
        with suppress(InputError):
            if p < q or a in lopsided:
                words = f"{p} and {q} are conjugate ({p}^T {a} {q} = 0)"
                yield Assumption("conjugate", words, [u.T * A * v])
            yield Assumption("secant", f"{a} {p} = {q}", [A * u - v])
    for (p, u), (q, v) in combinations(vectors.items(), 2):
        with suppress(InputError):
            yield Assumption("opposite", f"{q} = -{p}", [u + v])
            yield Assumption("equal", f"{q} = {p}", [u - v])
