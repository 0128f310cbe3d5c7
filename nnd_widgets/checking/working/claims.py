"""Working read as a list of claims, each that one formula equals another."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from nnd_widgets.checking.derivation_lines import MOST_STEPS, Step, pieces_in
from nnd_widgets.checking.working.names import Names, Side
from nnd_widgets.errors import InputError, under_key
from nnd_widgets.symbolic.matrices import Node
from nnd_widgets.symbolic.reading.names import WORD, spelling
from nnd_widgets.symbolic.reading.typed import plain

Chain = list[Step]  # pieces with an equals sign between each and the next


@dataclass(frozen=True)
class Claim:
    """That the two sides are equal: always or, in an equation to solve, for its solutions."""

    left: Side
    right: Side

    @property
    def difference(self) -> Node:
        return self.left.node - self.right.node


class Claims(list[Claim]):
    """The claims of one piece of working, with all that is known when it begins.

    `facts` are the given conditions. `equation` is the one to solve, if it is set beforehand.
    `end` is the last formula or, where there is an `unknown`, the last value found for it.
    """

    def __init__(
        self,
        shapes: Mapping[str, str],
        values: Mapping[str, Any],
        given: Sequence[str],
        solve: str | None,
        start: str | None,
    ) -> None:
        self.names = Names(shapes, values)
        self.text = ""
        self.sides: list[Side] = []
        self.end: Side | None = None
        self.unknown = self._unknown(solve) if solve is not None else None
        self.facts: list[Claim] = []
        with under_key("given"):
            if not all(isinstance(text, str) for text in given):
                raise InputError('Give each fact as text, such as "g = Ax + d".')
            for chain in self._in_order([chain for text in given for chain in _chains(text)]):
                if len(chain) < 2:
                    raise InputError(f"“{chain[0].text.strip():.40}” needs an equals sign.")
                self.facts += _links(self._read(chain)[0])
        with under_key("start"):
            opening = [self.names.read(Step(piece.text, 0)) for piece in pieces_in(start or "")]
        self.equation = Claim(*opening[-2:]) if solve and len(opening) > 1 else None
        self.start = self._last = opening[-1] if opening else None
        self._copies = {"0", *(side.spelled for side in (*opening, self.unknown) if side)}

    @property
    def steps(self) -> int:
        """How many different formulas it has that the question does not."""
        return len({side.spelled for side in self.sides} - self._copies)

    def follow(self, text: str) -> None:
        """Add the claims that this working makes."""
        self.text, was_alone = text, False
        if len(pieces := pieces_in(text)) > MOST_STEPS:
            raise InputError(f"The working is too long: the limit is {MOST_STEPS} formulas.")
        if not pieces:
            raise InputError("There is no formula here.")
        for chain in _chains(text):
            sides, is_named = self._read(chain)
            self.sides += sides
            is_alone = len(chain) == 1 and not chain[0].continues
            if self.unknown and is_alone:
                sides.insert(0, Side(self.unknown.node, chain[0].line))
            elif self._last and not is_named and _carries_on(chain, was_alone):
                sides.insert(0, self._last)
            self += _links(sides)
            self._last, was_alone = self._last if is_named else sides[-1], is_alone
            self.end = self._value_found(sides) or self.end if self.unknown else sides[-1]

    def has_unknown(self, side: Side) -> bool:
        return self.unknown is not None and str(self.unknown.node) in side.node.letters

    def _unknown(self, name: object) -> Side:
        with under_key("solve"):
            if not isinstance(name, str) or not re.fullmatch(WORD, plain(name).text):
                raise InputError('Give the name of one unknown, such as "alpha".')
            side = self.names.read(Step(name, 0))
            if list(side.node.letters) != [str(side.node)]:
                self.names.shapes[name] = "number"
                side = self.names.read(Step(name, 0))
            return side

    def _read(self, chain: Chain) -> tuple[list[Side], bool]:
        """The chain's formulas, and whether it began by giving the first of them a name."""
        head = len(chain) > 1 and not chain[0].continues and self.names.head(*chain[:2])
        sides = [self.names.read(piece) for piece in chain[bool(head) :]]
        if head:
            self.names.define(head, sides[0])
        return sides, bool(head)

    def _in_order(self, chains: list[Chain]) -> list[Chain]:
        """The given facts, with each definition before those that use its name."""

        def name(chain: Chain) -> str:
            return spelling(plain(chain[0].text).text).partition("(")[0]

        def waits(chain: Chain) -> bool:
            used = self.names.names_in(" ".join(plain(piece.text).text for piece in chain))
            return any(name(other) in used - {name(chain)} for other in chains)

        ordered = []
        while chains:
            ordered.append(min(chains, key=waits))
            chains = [chain for chain in chains if chain is not ordered[-1]]
        return ordered

    def _value_found(self, sides: list[Side]) -> Side | None:
        """The value in `α = ... = value` or `value = α`."""
        is_there = self.unknown and any(str(side.node) == str(self.unknown.node) for side in sides)
        values = [side for side in sides if not self.has_unknown(side)]
        return values[-1] if is_there and values else None


def _chains(text: str) -> list[Chain]:
    chains: list[Chain] = []
    for piece in pieces_in(text):
        if piece.continues and chains:
            chains[-1].append(piece)
        else:
            chains.append([piece])
    return chains


def _carries_on(chain: Chain, was_alone: bool) -> bool:
    """Whether a chain goes on from the last: a formula alone on its line needs no equals sign."""
    return chain[0].continues or len(chain) == 1 or (was_alone and chain[1].line > chain[0].line)


def _links(sides: list[Side]) -> list[Claim]:
    return list(map(Claim, sides, sides[1:]))
