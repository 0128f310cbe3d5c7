"""A worked derivation cut into its steps."""

import re
from dataclasses import dataclass

from nnd_widgets.symbolic.reading.names import Vocabulary, spelling
from nnd_widgets.symbolic.reading.scanning import DERIVATIVE, is_label
from nnd_widgets.symbolic.reading.typed import BREAK, plain

_ALIGNMENT = r"\\(?:begin|end)\{(?:align|aligned|gather|split|eqnarray)\*?\}|&(?=\s*(?:=|\\app))|\$"
_BRACKETS = r"(?P<open>[(\[{]|\\begin)|(?P<close>[)\]}]|\\end)"
_PIECES = re.compile(
    _BRACKETS + r"|(?P<equals>(?<![<>!=:]):?=(?![=>])|[≈＝]|\\approx)|(?P<line>\n|\\\\|;|\Z)"
)
_GOES_ON = re.compile(r"[-+*/^,=≈−·×]\s*\Z")
_CONTINUES = re.compile(r"\s*(?:[+*/·×]|[-−]\s)")


@dataclass(frozen=True)
class Step:
    """One formula in a derivation.

    `text` is blank up to the formula, so that a place in it is a place in the whole answer.
    `label` is what stood before its equals sign, and `continues` says that the step is set equal
    to the one before.
    """

    text: str
    line: int
    label: str = ""
    continues: bool = False

    @property
    def is_finished(self) -> bool:
        """Whether it has no d/dx left to work out."""
        return not re.search(DERIVATIVE, plain(self.text).text)


def blanked(text: str) -> str:
    """Spaces in place of all but the line breaks."""
    return re.sub(r"[^\n]", " ", text)


def cut(text: str, pattern: str) -> list[str]:
    """The pieces between the matches that are outside all brackets, each blank up to its place.

    >>> cut("a, (b, c)", ",")
    ['a', '   (b, c)']
    """
    pieces, depth, start = [], 0, 0
    for match in re.finditer(rf"{_BRACKETS}|{pattern}", text):
        depth += (match.lastgroup == "open") - (match.lastgroup == "close")
        if depth <= 0 and not match.lastgroup:
            pieces.append(blanked(text[:start]) + text[start : match.start()])
            start = match.end()
    return [*pieces, blanked(text[:start]) + text[start:]]


def steps_in(answer: str, variables: tuple[str, ...]) -> list[Step]:
    """Cut at each line break and equals sign that is outside all brackets."""
    plain(answer)  # refuses an answer that is too long
    answer = re.sub(_ALIGNMENT, lambda match: " " * len(match[0]), answer)
    vocabulary = Vocabulary(variables)
    steps: list[Step] = []
    depth, start, label, continues = 0, 0, "", False
    for match in _PIECES.finditer(answer):
        depth += (match.lastgroup == "open") - (match.lastgroup == "close")
        if match.lastgroup in ("open", "close") or (depth > 0 and match[0]):
            continue
        piece, rest = answer[start : match.start()], answer[match.end() :]
        is_equals = match.lastgroup == "equals"
        if match[0] == ";" and not re.match(r"[^\n=]*=|[ \t]*(?:\n|\Z)", rest):
            continue
        if not is_equals and match[0] and (_GOES_ON.search(piece) or _CONTINUES.match(rest)):
            continue
        name = " ".join(plain(piece).text.replace(BREAK, "").split())
        is_named = is_equals or re.match(r"\s*[=≈]", rest)
        if is_named and _only_names(name, vocabulary):
            label = label or name
        elif name:
            first = start + len(piece) - len(piece.lstrip())
            text = blanked(answer[:start]) + piece
            steps.append(Step(text, answer.count("\n", 0, first) + 1, label, continues))
            label, continues = "", False
        continues = continues or is_equals
        start = match.end()
    return steps


def _only_names(text: str, vocabulary: Vocabulary) -> bool:
    """Whether the text is a label, or a vector or matrix of signs such as [∂F/∂x1; ∂F/∂x2]."""
    cells = re.split(r"[\[\],;&]|\\cr|\\(?:begin|end)\{\w+\}", text)
    cells = [cell.strip() for cell in cells if cell.strip()]
    are_signs = all(re.search("[d∂]", cell) and is_label(cell, vocabulary) for cell in cells)
    return is_label(text, vocabulary) or (bool(cells) and are_signs)


def derivative_named(label: str, variables: tuple[str, ...]) -> tuple[int, ...] | None:
    """The variables that a label such as ∂F/∂x1, g2 or H12 differentiates by, if it is one."""
    label = label.replace(" ", "")
    if match := re.fullmatch(r"(?:g(\d)|[Hh](\d)(\d))(?:\(.*\))?", spelling(label)):
        index = tuple(int(digit) - 1 for digit in match.groups() if digit)
        return index if all(0 <= i < len(variables) for i in index) else None
    below = re.search(r"(?:/\(?|\}\{)[d∂](.*?)\)?\Z", label.removesuffix("}"))
    if not below or label.startswith(("[", r"\begin")):
        return None
    vocabulary = Vocabulary(variables)
    found = []
    for factor in re.split("∂" if "∂" in below[0] else "(?<=.)d(?=.)", below[1]):
        name, squared, _ = factor.partition("^")
        kind, variable = vocabulary.look_up(name) or ("", "")
        if kind != "VARIABLE":
            return None
        found += [variables.index(variable)] * (2 if squared else 1)
    return tuple(found) if len(found) <= 2 else None
