"""Answers in matrix notation, and the usual slips in them, each recognised by making it."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from nnd_widgets.checking.derivative_mistakes import CHAIN
from nnd_widgets.checking.feedback import Feedback
from nnd_widgets.checking.formula_mistakes import (
    MISSING_TERM,
    SIGN,
    TERM_SIGN,
    TERM_TWO,
    TWO,
    UNDECIDED,
    Slip,
    wrong_by,
)
from nnd_widgets.checking.formulas import Formula
from nnd_widgets.checking.working import Working
from nnd_widgets.checking.working.verdicts import Judge
from nnd_widgets.checking.writing import point_text
from nnd_widgets.errors import InputError
from nnd_widgets.symbolic import read
from nnd_widgets.symbolic.comparing import Comparer
from nnd_widgets.symbolic.matrices import Node
from nnd_widgets.symbolic.matrices import node as build
from nnd_widgets.symbolic.matrices.rewriting import substitute, without_names
from nnd_widgets.symbolic.matrices.tidying import tidied

ROW = Slip("row-for-column", "This is a row, but a column is needed: transpose it.")
TRANSPOSED = Slip("transposed", "This is the transpose of the right answer.")
LOST_TRANSPOSE = Slip("lost-transpose", "A transpose is missing, or is on the wrong factor.")
ORDER = Slip("wrong-order", "The factors are in the wrong order: AB is not BA.")
INNER = Slip(
    "inner-for-outer", "An inner product uᵀv is a number. Here you need the outer product uvᵀ."
)

_MOST_SLIPS = 60
_TWO = build.number(2)


def judge(given: Node, right: Node, comparer: Comparer | None = None) -> Feedback:
    """The verdict on a formula in vectors and matrices.

    >>> shapes = {"x": "n", "B": "n x n"}
    >>> judge(read("2Bx", shapes=shapes), read("(B + B^T)x", shapes=shapes)).mistake
    'assumed-symmetric'
    """
    comparer = comparer or Comparer()
    found = comparer.compare(given, right, with_point=True)
    if found.same is not False:
        return Feedback("right") if found.same else UNDECIDED
    slip = next(_explanations(given, right, comparer), None)
    if given.shape != right.shape and not found.point:
        shapes = f"The answer is {right.shape.words}, but this is {given.shape.words}."
        return wrong_by(slip or Slip("shape", ""), "" if slip is ROW else shapes)
    example = ""
    if found.point:
        example = (
            f"At {point_text(found.point)}, it comes to {found.values[0]}, which is not right."
        )
    return wrong_by(
        slip, "" if slip else "This is a different formula from the right one.", example
    )


def _explanations(given: Node, right: Node, comparer: Comparer) -> Iterator[Slip]:
    right = tidied(without_names(right))
    # With only one use, taking a matrix for symmetric is the same as losing its transpose.
    uses = Counter(arg.detail for part in right.parts for arg in part.args if arg.op == "letter")
    squares = [M for M in right.letters.values() if M.shape.is_square and not M.is_number]
    lopsided = [M for M in squares if uses[M.detail] > 1 and not M.kind]
    whole = [(ROW if right.shape.is_column else TRANSPOSED, right.T), (SIGN, -right)]
    whole += [(TWO, _TWO * right), (TWO, build.over(_TWO) * right)]
    yield from (slip for slip, formula in whole if comparer.compare(given, formula).same)
    for M in lopsided:
        symmetric = {M.detail: build.letter(M.detail, M.shape, "symmetric")}
        hers, ours = (substitute(u, symmetric) for u in (given, right))
        if comparer.compare(hers, ours).same:
            advice = f"This holds if {M} is symmetric, but you are not given that."
            yield Slip("assumed-symmetric", advice)
    made = islice(_slips(right), _MOST_SLIPS)
    yield from (slip for slip, formula in made if comparer.compare(given, formula).same)


def _slips(node: Node) -> Iterator[tuple[Slip, Node]]:
    """The formula with one slip in one place, wherever the shapes still fit."""
    join = {"sum": build.add, "product": build.multiply, "hadamard": build.hadamard}.get(node.op)
    if node.op == "transpose":
        yield LOST_TRANSPOSE, node.args[0]
    if node.op == "letter" and not (node.shape.is_vector or node.is_number or node.kind):
        yield LOST_TRANSPOSE, node.T
    for slip, args in _rearranged(node) if join else ():
        with suppress(InputError):
            yield slip, join(*args) if join and len(args) > 1 else args[0]


def _rearranged(node: Node) -> Iterator[tuple[Slip, list[Node]]]:
    args = list(node.args)
    for k, u in enumerate(args):
        before, after = args[:k], args[k + 1 :]
        if node.op == "sum":
            yield MISSING_TERM, before + after
            for slip, factor in ((TERM_SIGN, -1), (TERM_TWO, 2), (TERM_TWO, 0.5)):
                yield slip, [*before, read(factor, shapes={}) * u, *after]
        elif node.op == "product" and after and not (u.is_number or after[0].is_number):
            is_outer = u.shape.is_column and after[0].shape.is_row
            yield INNER if is_outer else ORDER, [*before, after[0], u, *after[1:]]
    for k, u in enumerate(args):
        yield from ((slip, [*args[:k], wrong, *args[k + 1 :]]) for slip, wrong in _slips(u))
    if node.op != "sum":
        for k, u in enumerate(args):
            if u.letters:
                yield CHAIN, args[:k] + args[k + 1 :]
                yield CHAIN, [factor for factor in args if factor is u or not factor.letters]


@dataclass(frozen=True)
class MatrixFormula(Formula):
    """A formula whose letters have `shapes`. It may use the names and facts that are `given`.

    >>> kind = MatrixFormula([], shapes={"A": "n x n", "x": "n", "d": "n"}, given=["g = Ax + d"])
    >>> kind.judge(kind.read("x - A^-1 g", None), "-A^-1 d").status
    'right'
    """

    shapes: Mapping[str, str] = field(default_factory=dict)
    given: Sequence[str] = ()

    def read(self, data: Any, right: Any) -> Node:
        if not isinstance(data, str):
            raise InputError("Give one formula here, in quotes.")
        names = Working(self.shapes, self.given).setting().names.values
        return read(data, list(self.variables), shapes=self.shapes, values=names)

    def value(self, answer: Any) -> Node:
        return self.read(str(answer), None)

    def _comparer(self) -> Comparer:
        return Judge(Working(self.shapes, self.given).setting()).comparer()

    def judge(self, given: Node, right: Any) -> Feedback:
        return judge(given, self.value(right), self._comparer())

    def is_exactly(self, given: Node, value: Any) -> bool:
        return self._comparer().compare(given, self.value(value)).same is True

    resembles = is_exactly

    def instructions(self, right: Any) -> str:
        names = ", ".join(f"`{name}`" for name in [*self.shapes, *self.variables])
        return f"Your formula may use {names}. Type a transpose as `^T`."

    def solved_source(self, right: Any) -> tuple[str, str]:
        return "", json.dumps(str(right), ensure_ascii=False)
