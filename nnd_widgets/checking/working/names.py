"""What the names in some working stand for, as it goes on."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from nnd_widgets.checking.derivation_lines import Step
from nnd_widgets.errors import InputError
from nnd_widgets.symbolic import matrices
from nnd_widgets.symbolic.matrices import Node
from nnd_widgets.symbolic.reading import reading
from nnd_widgets.symbolic.reading.names import WORD, Vocabulary, spelling
from nnd_widgets.symbolic.reading.typed import BREAK, GAP, ReadingError, Typed, plain

_D, _TWO = f"{GAP}[d∂]{GAP}", r"(?:\^2|\^\{2\})"
_ARGUMENT = r"\((?P<argument>(?:[^()]|\((?:[^()]|\([^()]*\))*\))*)\)"
_GRADIENT = (
    rf"∇(?P<twice>{_TWO})?(?:_(?:(?P<by>\w)|\{{{GAP}(?P<long>\w+){GAP}\}}))?{GAP}(?P<of>{WORD})"
)
_FRACTION = rf"\\frac{GAP}\{{({_D}(?:{_TWO})?[^{{}}]+)\}}{GAP}\{{({_D}(?:[^{{}}]|\{{\w+\}})+)\}}"
_QUOTIENT = (
    rf"(?<!\w)[d∂](?P<twice>{_TWO})?{GAP}(?P<of>{WORD}){GAP}/{_D}(?P<by>{WORD})"
    rf"(?(twice){GAP}{_TWO})"
)
_OF_A_CALL = rf"(?<!\w)[d∂]{GAP}(?P<call>{WORD}{_ARGUMENT}){GAP}/{_D}(?P<by>{WORD})"
_HEAD = rf"\s*(?P<name>{WORD})(?P<star>\^?\*|\^\{{\*\}})?{GAP}(?:{_ARGUMENT})?\s*"


@dataclass(frozen=True)
class Side:
    """One side of an equals sign. It `is_finished` if no derivative is left to work out."""

    node: Node
    line: int
    is_finished: bool = True
    spelled: str = ""  # with no spaces or brackets, to tell a step from a mere copy


class Names:
    """The letters with their shapes, and the names defined so far."""

    def __init__(self, shapes: Mapping[str, str], values: Mapping[str, Any]) -> None:
        self.shapes, self.values = dict(shapes), dict(values)
        self._used = set(map(spelling, values))
        self._arguments: dict[str, str] = {}  # as "x" for a name that was defined as F(x)
        self._unfinished: set[str] = set()
        self._made_up: set[str] = set()
        self._unknown: dict[str, str] = {}  # the derivatives of names that have no formula

    def read(self, piece: Step) -> Side:
        """A formula, in the letters and names so far."""
        typed = self._respelled(piece.text)
        names = self.names_in(typed.text)
        for key, name in self._unknown.items():
            if spelling(key) in names - self._used:
                cause = f"{name} has no formula yet. Put a line “{name} = ...” before this one."
                start = typed.text.index(key)
                raise typed.refuse(cause, start, start + len(key))
        try:
            node = self._node(typed.text)
        except ReadingError as error:
            raise typed.refuse(error.cause, error.start, error.end) from None
        self._used |= names
        is_finished = piece.is_finished and "∇" not in typed.text and not names & self._unfinished
        return Side(node, piece.line, is_finished, re.sub(r"[\s()*]", "", spelling(typed.text)))

    def head(self, piece: Step, body: Step) -> re.Match[str] | None:
        """The left side of a line, if it is a new name such as n or F(x) rather than a formula."""
        head = re.fullmatch(_HEAD, self._respelled(piece.text).text.replace(BREAK, ""))
        if not head or head["star"]:
            return head
        taken = self._used | self.names_in(self._respelled(body.text).text)
        ways = self._vocabulary().split(head["name"])
        if ways and ways[0][-1].kind == "FUNCTION" and head["argument"] is not None:
            return None
        names = self.names_in(head["name"])
        if len(names) > 1 or head["argument"] is not None:  # a product, if its letters are known
            taken |= {spelling(name) for name in self.shapes if name not in "Ff"}
        return head if not names or names - taken or self._is_no_product(head["name"]) else None

    def define(self, head: re.Match[str], side: Side) -> None:
        """Let the name stand for this formula from now on. x* only labels it."""
        if head["star"]:
            return
        self._add(head["name"], side.node, side.is_finished)
        if head["argument"] or (head["name"] in "Ff" and "x" in side.node.letters):
            self._arguments[head["name"]] = (head["argument"] or "x").replace(" ", "")

    def names_in(self, text: str) -> set[str]:
        """The letters and names that plain text uses, each in its one spelling."""
        vocabulary = self._vocabulary()
        ways = (vocabulary.split(word)[:1] for word in re.findall(WORD, text))
        found = (name for way in ways for names in way for name in names)
        return {spelling(name.name) for name in found if name.kind in ("VARIABLE", "KNOWN")}

    def is_typed(self, name: str) -> bool:
        """Whether this is a name that a person wrote, and not one that stands for ∇F or F(y)."""
        return name not in self._made_up

    def _vocabulary(self) -> Vocabulary:
        return Vocabulary(None, known=[*self.shapes, *self.values, *self._unknown])

    def _is_no_product(self, word: str) -> bool:
        """Whether a word such as dx cannot be read, though d and x are letters here."""
        try:
            self._node(word)
        except InputError:
            return word.startswith("d")
        return False

    def _node(self, text: str) -> Node:
        return reading(text, shapes=self.shapes, values=self.values, is_working=True).value

    def _add(self, name: str, node: Node, is_finished: bool) -> None:
        self.values[name] = node
        self._used.add(spelling(name))
        if not is_finished:
            self._unfinished.add(spelling(name))

    def _respelled(self, text: str) -> Typed:
        """The text with a name in place of each ∇F, F(x + p) and ∂F/∂n."""
        typed = Typed(text, text, tuple((i, i + 1) for i in range(len(text))))
        simple = plain(text).rewrite(_FRACTION, r"(\1/\2)").rewrite(_GRADIENT, self._derivative)
        simple = simple.rewrite(_OF_A_CALL, r"d/d\g<by>(\g<call>)")
        if functions := "|".join(map(re.escape, self._arguments)):
            call = rf"(?<![^\W\d])(?P<name>{functions}){GAP}{_ARGUMENT}"
            simple = simple.rewrite(call, self._call)
        simple = simple.rewrite(_QUOTIENT, self._derivative)
        if simple.text == plain(text).text:
            return typed
        return simple.rewrite(rf"\A\s*\(\s*({WORD})\s*\)\s*\Z", r"\1")

    def _derivative(self, sign: re.Match[str]) -> str:
        of, argument = sign["of"], self._arguments.get(sign["of"], "")
        by = sign["by"] or sign.groupdict().get("long") or (argument if argument.isalpha() else "x")
        key = f"d{spelling(of)}_d{spelling(by)}{'2' if sign['twice'] else ''}"
        if spelling(of) not in self._used:
            self._unknown[key] = of
        elif key not in self.values:
            text = f"d/d{by}(d/d{by}({of}))" if sign["twice"] else f"d/d{by}({of})"
            self._add(key, self._meaning(sign[0], text), is_finished=False)
            self._arguments[key] = argument
            self._made_up.add(key)
        return f" {key}"

    def _call(self, call: re.Match[str]) -> str:
        name, argument = call["name"], call["argument"]
        if not (own := self._arguments[name]):
            return call[0]
        if argument.replace(" ", "").replace(BREAK, "") == own:
            return name + " "
        letter, key = self._meaning(call[0], own), f"{spelling(name)}_at{len(self.values)}"
        value = self._meaning(call[0], argument)
        if str(letter) not in letter.letters or letter.shape != value.shape:
            raise InputError(f"Cannot read “{call[0]:.40}”: {name} is a function of {own}.")
        node = matrices.substitute(self._node(name), {str(letter): value})
        self._add(key, node, is_finished=False)
        self._made_up.add(key)
        return key + " "

    def _meaning(self, typed: str, text: str) -> Node:
        try:
            return self._node(text)
        except ReadingError as error:
            raise InputError(f"Cannot read “{typed:.40}”. {error.cause}") from None
