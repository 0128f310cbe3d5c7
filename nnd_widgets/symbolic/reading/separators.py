"""What brackets, commas, spaces and line breaks mean, settled before the grammar sees them."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

from nnd_widgets.symbolic.reading.scanning import Token
from nnd_widgets.symbolic.reading.typed import Typed, thousands_or_decimals

MAX_DEPTH = 30

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_VALUES = ("NUMBER", "VULGAR", "VARIABLE", "CONSTANT", "GROUP")
_ENDS = (*_VALUES, "TRANSPOSE", "INDEX")
_STARTS = (*_VALUES, "FUNCTION", "FRAC", "ROOT")
_TWO_COMMAS = (
    "The comma is ambiguous: it may mark decimals or separate entries. "
    "Use decimal points, and write a vector as [1.5, 2]."
)


@dataclass(frozen=True)
class _Group(Token):
    """A pair of brackets, as one token. Its text is the opening bracket."""

    inside: tuple[Token, ...] = ()


def lay_out(typed: Typed, tokens: list[Token]) -> list[Token]:
    """The tokens, with a COMMA between entries and a ROW between rows, and nowhere else."""
    layout = _Layout(typed)
    arranged = layout.arrange(layout.nest(tokens), "")
    if layout.decimal_commas and layout.tight_commas:
        raise layout.refuse(
            "The comma is ambiguous: it separates entries here, and is a decimal comma elsewhere. "
            "Use decimal points.",
            layout.tight_commas[0],
        )
    return arranged


class _Layout:
    """Notes how each comma between digits was taken, since one text may not use both ways."""

    def __init__(self, typed: Typed) -> None:
        self.typed = typed
        self.decimal_commas: list[Token] = []
        self.tight_commas: list[Token] = []

    def refuse(self, cause: str, first: Token, last: Token | None = None) -> Exception:
        return self.typed.refuse(cause, first.start, (last or first).end)

    def nest(self, tokens: list[Token]) -> list[Token]:
        """Gather each pair of brackets, with what it holds, into a group."""
        openers: list[Token] = []
        levels: list[list[Token]] = [[]]
        for token in tokens:
            after_value = bool(levels[-1]) and levels[-1][-1].kind in _ENDS
            in_bars = bool(openers) and openers[-1].kind == "BAR"
            if token.kind in ("CLOSE", "END") or (token.kind == "BAR" and in_bars and after_value):
                self._check_match(openers[-1] if openers else None, token)
                opener, inside = openers.pop(), tuple(levels.pop())
                bracket = "&" if opener.kind == "BEGIN" else opener.text
                group = _Group("GROUP", bracket, opener.start, token.end, opener.spaced, inside)
                self._check_bars(levels[-1], group)
                levels[-1].append(group)
            elif token.kind in ("OPEN", "BEGIN", "BAR"):
                openers.append(token)
                levels.append([])
                if len(openers) > MAX_DEPTH:
                    cause = f"The brackets are nested too deeply: the limit is {MAX_DEPTH} levels."
                    raise self.refuse(cause, token)
            else:
                levels[-1].append(token)
        if openers:
            raise self.refuse("This bracket is never closed. Add its partner.", openers[-1])
        return levels[0]

    def _check_match(self, opener: Token | None, closer: Token) -> None:
        if opener is None:
            raise self.refuse(
                "This bracket was never opened. Remove it or add its partner.", closer
            )
        if opener.kind == "BEGIN":
            expected = opener.text.replace("begin", "end").partition("}")[0] + "}"
        else:
            expected = _CLOSERS.get(opener.text, "|")
        if closer.text != expected:
            cause = f"The brackets do not match: {opener.text} must be closed by {expected}."
            raise self.refuse(cause, opener, closer)

    def _check_bars(self, before: list[Token], group: _Group) -> None:
        """|2|x|-1| may be one pair of bars inside another, or two pairs side by side."""
        if group.text != "|" or not before or before[-1].kind not in _ENDS:
            return
        if group.inside[0].kind == "SIGN" and any(token.text == "|" for token in before[:-1]):
            raise self.refuse("The bars are ambiguous: they pair in two ways. Use abs( ).", group)

    def arrange(self, tokens: list[Token], bracket: str) -> list[Token]:
        """Settle the separators within one bracket ("" is the whole text, "&" a LaTeX matrix)."""
        tokens = self._line_breaks(tokens, bracket)
        has_rows = any(token.kind == "ROW" for token in tokens)
        tokens = self._commas(tokens, bracket != "[" and (bracket != "(" or has_rows))
        if bracket and len(tokens) > 1 and tokens[-1].kind in ("COMMA", "ROW"):
            tokens = tokens[:-1]
        if bracket == "[":
            tokens = self._spaces(tokens)
        flat: list[Token] = []
        for token in tokens:
            if not isinstance(token, _Group):
                flat.append(token)
                continue
            # Braces that are no argument of LaTeX's may hold a list, as round brackets do.
            is_argument = flat and flat[-1].kind in ("FRAC", "POWER", "FUNCTION", "CLOSE")
            inner = "(" if token.text == "{" and not is_argument else token.text
            if inner == "(" and not (flat and flat[-1].kind == "FUNCTION"):
                self._check_not_decimal(token, tokens)
            if not (inside := self.arrange(list(token.inside), inner)):
                raise self.refuse("The brackets are empty. Put a value inside them.", token)
            flat.append(Token("OPEN", token.text, token.start, token.start + 1))
            flat += inside
            flat.append(Token("CLOSE", token.text, token.end - 1, token.end))
        return flat

    def _check_not_decimal(self, group: _Group, around: list[Token]) -> None:
        """In 2(x + 0,5) the comma would make a vector of what was surely meant as a factor."""
        is_operand = any(
            token.kind not in ("GROUP", "COMMA", "ROW", "TRANSPOSE") for token in around
        )
        kinds = [token.kind for token in (*around, *group.inside)]
        if not is_operand or "VARIABLE" not in kinds or any(t.kind == "ROW" for t in group.inside):
            return
        inside = group.inside
        for left, comma, right in zip(inside, inside[1:], inside[2:], strict=False):
            if left.kind == right.kind == "NUMBER" and comma.text == "," and not right.spaced:
                raise self.refuse(_TWO_COMMAS, left, right)

    def _line_breaks(self, tokens: list[Token], bracket: str) -> list[Token]:
        """A line break between two values ends a row; any other is white space."""
        kept: list[Token] = []
        for index, token in enumerate(tokens):
            if token.kind != "NEWLINE":
                kept.append(token)
            elif kept and kept[-1].kind in _ENDS and _starts_entry(tokens[index + 1 : index + 3]):
                if bracket == "[":
                    kept.append(replace(token, kind="ROW"))
                elif bracket != "&" and (not bracket or tokens[index + 1].kind != "SIGN"):
                    raise self.refuse(
                        "The new line is ambiguous: another entry, or more of the same formula. "
                        "Put a vector in square brackets, and a formula on one line.",
                        tokens[index + 1],
                    )
        return kept

    def _commas(self, tokens: list[Token], are_decimal: bool) -> list[Token]:
        """Join the two halves of each number that has a decimal comma."""
        kept: list[Token] = []
        for token in tokens:
            kept.append(token)
            if [each.kind for each in kept[-3:]] != ["NUMBER", "COMMA", "NUMBER"]:
                continue
            whole, comma, part = kept[-3:]
            if comma.text != "," or comma.spaced or part.spaced:
                continue
            joined = replace(whole, text=f"{whole.text}.{part.text}", end=part.end)
            is_grouped = re.fullmatch(r"[1-9]\d{0,2}\.\d{3}(?:\.\d*)?", joined.text)
            if is_grouped and whole.text.isdigit() and (are_decimal or part.text.startswith("0")):
                raise self.refuse(thousands_or_decimals(whole.text, part.text), joined)
            if are_decimal and re.fullmatch(r"\d+\.\d+(?:[eE].*)?", joined.text):
                kept[-3:] = [joined]
                self.decimal_commas.append(joined)
            elif are_decimal or re.match(r"0\d", part.text):
                raise self.refuse(_TWO_COMMAS, joined)
            else:
                self.tight_commas.append(joined)
        return kept

    def _spaces(self, tokens: list[Token]) -> list[Token]:
        """In square brackets a space between two values separates entries, as in MATLAB."""
        kept = tokens[:1]
        has_comma, gap = False, None
        for index, (before, token) in enumerate(pairwise(tokens), start=1):
            if token.kind == "ROW":
                has_comma, gap = False, None
            has_comma = has_comma or token.kind == "COMMA"
            is_gap = token.spaced and before.kind in _ENDS and token.text != "{"
            if is_gap and _starts_entry(tokens[index : index + 2]):
                gap = (before, token)
                kept.append(Token("COMMA", " ", before.end, token.start))
            if has_comma and gap:
                raise self.refuse(
                    "The row is ambiguous: both commas and spaces could separate its entries. "
                    "Use commas between entries, decimal points in numbers, * in products, "
                    "and a space on both sides of + and - or on neither.",
                    *gap,
                )
            kept.append(token)
        return kept


def _starts_entry(tokens: list[Token]) -> bool:
    """Whether these tokens begin with a value, or with a sign that touches what follows it."""
    if len(tokens) == 2 and tokens[0].kind == "SIGN":
        return not tokens[1].spaced and tokens[1].kind != "NEWLINE"
    return bool(tokens) and tokens[0].kind in _STARTS
