"""Tokens parsed into a tree, with each form that has two readings refused."""

from functools import cache
from importlib.resources import files
from itertools import pairwise
from typing import cast

import lark

from nnd_widgets.symbolic.reading.scanning import Token
from nnd_widgets.symbolic.reading.typed import Typed

_NEEDS_A_VALUE = ("TIMES", "OVER", "POWER", "COMMA", "ROW", "CLOSE", "TRANSPOSE", "DOT")
_OPEN_ARGUMENT = "It is ambiguous where the argument ends. Put it in brackets, as in sin(2x)."


@cache
def _parser() -> lark.Lark:
    grammar = files(__package__).joinpath("formula.lark").read_text(encoding="utf-8")
    return lark.Lark(grammar, start="rows", parser="lalr", lexer="basic")


def parse(typed: Typed, tokens: list[Token]) -> lark.Tree:
    """The tree of the tokens, by the grammar in formula.lark."""
    if not tokens:
        raise typed.refuse("Nothing was typed. Type a number, a formula or a vector.", 0, 0)
    parser = _parser().parse_interactive("")
    for index, token in enumerate(tokens):
        try:
            parser.feed_token(lark.Token(token.kind, token.text, token.start, end_pos=token.end))
        except lark.UnexpectedToken:
            raise _incomplete(typed, tokens[:index], token) from None
    try:
        tree = parser.feed_eof()
    except lark.UnexpectedToken:
        raise _incomplete(typed, tokens, None) from None
    for node in tree.iter_subtrees():
        if check := _CHECKS.get(node.data):
            check(typed, node)
    return tree


def span(first: lark.Tree | lark.Token, last: lark.Tree | lark.Token) -> tuple[int, int]:
    """The stretch of plain text from the start of one node to the end of another."""
    while isinstance(first, lark.Tree):
        first = first.children[0]
    while isinstance(last, lark.Tree):
        last = last.children[-1]
    return first.start_pos or 0, last.end_pos or 0


def _incomplete(typed: Typed, read: list[Token], token: Token | None) -> Exception:
    """The error for a `token` that cannot follow those `read`. None is the end of the text."""
    around = [*read[-1:], token] if token else read[-1:]
    first, last = around[0], around[-1]
    for name, power, opener in zip(read, read[1:], read[2:], strict=False):
        if (name.text, power.kind, opener.text) == ("exp", "POWER", "("):
            return typed.refuse("Write exp(x) or e^(x), not both.", name.start, power.end)
    if first.kind == "FUNCTION":
        cause = f"The function needs an argument in brackets, such as {first.text}(x)."
    elif first.kind == "FRAC" or (token and token.kind not in _NEEDS_A_VALUE):
        cause = "A bracket is missing. Write \\frac{a}{b}, and put arguments in brackets."
    elif token is None:
        cause = "The text ends too soon: a value is missing after this."
    else:
        cause = "A value is missing here. Put one on each side of an operator or separator."
    return typed.refuse(cause, first.start, last.end)


def _is(node: lark.Tree, *kinds: str) -> bool:
    """Whether the node is a single token of one of these kinds."""
    return node.data == "atom" and _values(node)[0].type in kinds


def _last_factor(node: lark.Tree) -> lark.Tree:
    while node.data in ("signed", "adjacent"):
        node = node.children[-1]
    return node


def _is_bare_call(node: lark.Tree) -> bool:
    return node.data == "call" and node.children[-1].data == "atom"


def _may_go_on(call: lark.Tree, factor: lark.Tree) -> bool:
    """Whether a bare argument may take in the next factor: cos pi/2 may, and √2/2 does not."""
    if not _is_bare_call(call) or call.children[0] == "sqrt" or factor.data == "call":
        return False
    return any(_is(node, "NUMBER", "CONSTANT") for node in (call.children[-1], factor))


def _is_list(node: lark.Tree) -> bool:
    """Whether it is a vector or a matrix that is written out."""
    node = node.children[0] if node.data == "transposed" else node
    rows = node.children[1].children if node.data == "group" else []
    return len(rows) > 1 or any(len(row.children) > 1 for row in rows)


def _check_product(typed: Typed, node: lark.Tree) -> None:
    parts = node.children
    for index in range(len(parts) - 1, 0, -2):
        # Nothing is divided by a list, so 1/9 [4, -1] has one reading.
        is_divisor = parts[index - 1] == "/" and parts[index].data == "adjacent"
        if is_divisor and list(map(_is_list, parts[index].children)) == [False, True]:
            divisor, array = parts[index].children
            parts[index : index + 1] = [divisor, lark.Token("TIMES", "*"), array]
    for left, operator, right in zip(parts[::2], parts[1::2], parts[2::2], strict=False):
        if _may_go_on(call := _last_factor(left), right):
            raise typed.refuse(_OPEN_ARGUMENT, *span(call, right))
        if (
            operator == "\\"
            and (left.children[-1] if left.data == "signed" else left).data == "adjacent"
        ):
            raise typed.refuse(
                "It is ambiguous how much is inverted. "
                "Add brackets, as in alpha(H\\g) or (J'J)\\g.",
                *span(left, right),
            )
        if "/" not in str(operator):
            continue
        divisor = right.children[-1] if right.data == "signed" else right
        if divisor.data == "adjacent":
            raise typed.refuse(
                "It is ambiguous how much is below the line. Add brackets, as in (1/2)x or 1/(2x).",
                *span(left, right),
            )
        power = _last_factor(left)
        exponent = power.children[-1].children if power.data == "power" else [None]
        is_inverse = len(exponent) > 1 and divisor.data != "atom"  # H^-1/(1 + c)
        if exponent[-1] and exponent[-1].children == ["1"] and not is_inverse:
            raise typed.refuse(
                "It is ambiguous whether the division is in the exponent. "
                "Add brackets, as in x^(1/2) or (x^1)/2.",
                *span(power, right),
            )


def _check_adjacent(typed: Typed, node: lark.Tree) -> None:
    for left, right in pairwise(node.children):
        if cause := _two_readings(left, right):
            raise typed.refuse(cause, *span(left, right))


def _two_readings(left: lark.Tree, right: lark.Tree) -> str | None:
    """Why these factors cannot stand side by side, if they cannot."""
    exponent = left.children[-1].children[-1] if left.data == "power" else None
    if _is_bare_call(left) or (exponent and _is_bare_call(exponent)):
        return _OPEN_ARGUMENT
    if left.data == "call" and left.children[-1].data == "fraction" and right.data != "call":
        return _OPEN_ARGUMENT
    if (
        exponent
        and exponent.data == "atom"
        and not (_has_variable(left.children[0]) or _is_list(left.children[0]))
    ):
        return "It is ambiguous where the exponent ends. Add brackets, as in e^(2x) or (e^2)x."
    base = right.children[0] if right.data == "power" else right
    is_numeric = _is(base, "NUMBER", "VULGAR") or (
        base.data == "fraction" and all(token.isdigit() for token in _values(base))
    )
    if _is(left, "NUMBER", "VULGAR") and is_numeric:
        return (
            "Two numbers side by side are ambiguous: a mixed number, a product or two entries. "
            "Put + or * between them, or write a vector as [1, 2]."
        )
    if _is(right, "NUMBER"):
        return (
            "A number straight after a factor is ambiguous: it may be a power or an index. "
            "Put ^ or * before it."
        )
    return None


def _values(node: lark.Tree) -> list[lark.Token]:
    return [cast(lark.Token, atom.children[0]) for atom in node.find_data("atom")]


def _has_variable(node: lark.Tree) -> bool:
    return any(token.type == "VARIABLE" for token in _values(node))


def _check_power(typed: Typed, node: lark.Tree) -> None:
    if len(node.children) > 3:
        cause = "A tower of powers is ambiguous. Add brackets, as in x^(2^3) or (x^2)^3."
        raise typed.refuse(cause, *span(node, node))
    if _is_bare_call(node.children[0]):
        cause = "It is ambiguous what is raised to the power. Write sin(x^2) or sin(x)^2."
        raise typed.refuse(cause, *span(node, node))


def _check_call(typed: Typed, node: lark.Tree) -> None:
    if len(node.children) > 2 and any(node.children[2].scan_values(lambda token: token == "-")):
        raise typed.refuse(
            "A negative power on a function's name is ambiguous: its inverse or its reciprocal. "
            "Write arcsin(x) or 1/sin(x).",
            *span(node, node),
        )


_CHECKS = {
    "product": _check_product,
    "adjacent": _check_adjacent,
    "power": _check_power,
    "call": _check_call,
}
