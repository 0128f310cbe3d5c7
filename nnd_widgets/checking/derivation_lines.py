"""A worked derivation cut into its steps."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import zip_longest

from nnd_widgets.errors import InputError
from nnd_widgets.symbolic.reading.names import Vocabulary, spelling
from nnd_widgets.symbolic.reading.scanning import DERIVATIVE, is_label
from nnd_widgets.symbolic.reading.typed import BREAK, ReadingError, plain

MOST_STEPS = 40

_ALIGNMENT = r"\\(?:begin|end)\{(?:align|aligned|gather|split|eqnarray)\*?\}|&(?=\s*(?:=|\\app))|\$"
_BRACKETS = r"(?P<open>[(\[{]|\\begin)|(?P<close>[)\]}]|\\end)"
EQUALS = r"(?<![<>!=:])(?::?=(?![=>])|[≈≃＝]|\\approx|\\simeq)"
_ARROW = r"<?==?>|<?->|[⇒⇔⟹⟺→∴]|\\(?:[Ll]ong)?(?:[Ll]eft)?[Rr]ightarrow|\\(?:implies|iff|therefore)"
_PIECES = re.compile(
    rf"{_BRACKETS}|(?P<arrow>{_ARROW})|(?P<equals>{EQUALS})|(?P<line>\n|\\\\|[;,]|\Z)"
)
_NEXT_EQUATION = r"[ \t]*(?:\n[^\n=]+=|\s*\Z)|(?!\d)[^\n=,]+="
# A remark at the end of a line, or a word that only joins two equations.
_WORDS = (
    r"(?:[#%]|(?<=\s)\(?(?:since|because|as|by|using)\s).*"
    r"|(?<![\w\\])(?i:so|then|hence|thus|therefore|let|where|set|now)\b(?:,|:)?(?=\s)"
    r"|(?<=[,;\n]) *and\b"
)
_GOES_ON = re.compile(r"[-+*/^,=≈−·×]\s*\Z")
_CONTINUES = re.compile(r"\s*(?:[+*/·×]|[-−]\s(?!.*=))")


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


def pieces_in(answer: str) -> list[Step]:
    """Cut at each line break and equals sign that is outside all brackets. Words are left out.

    >>> [(piece.text.strip(), piece.continues) for piece in pieces_in("so g = 2x  # by symmetry")]
    [('g', False), ('2x', True)]
    """
    plain(answer)  # refuses an answer that is too long
    answer = re.sub(f"{_ALIGNMENT}|{_WORDS}", lambda match: blanked(match[0]), answer)
    pieces: list[Step] = []
    depth, start, continues = 0, 0, False
    for match in _PIECES.finditer(answer):
        depth += (match.lastgroup == "open") - (match.lastgroup == "close")
        if match.lastgroup in ("open", "close") or (depth > 0 and match[0]):
            continue
        piece, rest = answer[start : match.start()], answer[match.end() :]
        if match[0] == ";" and not re.match(r"[^\n=]*=|[ \t]*(?:\n|\Z)", rest):
            continue
        if match[0] == "," and not (continues and re.match(_NEXT_EQUATION, rest)):
            continue
        is_broken = _GOES_ON.search(piece) or _CONTINUES.match(rest)
        if match.lastgroup == "line" and match[0] and is_broken:
            continue
        if _bare(piece):
            line = answer.count("\n", 0, start + len(piece) - len(piece.lstrip())) + 1
            pieces.append(Step(blanked(answer[:start]) + piece, line, continues=continues))
            continues = False
        continues = continues or match.lastgroup == "equals"
        start = match.end()
    return pieces


def _bare(text: str) -> str:
    return " ".join(plain(text).text.replace(BREAK, "").split())


def steps_in(answer: str, variables: tuple[str, ...]) -> list[Step]:
    """The pieces that are formulas, each with the first label that stands before it."""
    pieces, vocabulary = pieces_in(answer), Vocabulary(variables)
    steps, label = [], ""
    for piece, following in zip_longest(pieces, pieces[1:]):
        if following and following.continues and _only_names(_bare(piece.text), vocabulary):
            label = label or _bare(piece.text)
        else:
            steps.append(replace(piece, label=label))
            label = ""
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


def line_verdicts(
    text: str, verdicts: Iterable[tuple[int, bool | None]]
) -> tuple[bool | None, ...]:
    """For each line of the text, the worst of the verdicts on it, or None if there is none."""
    worst: dict[int, bool | None] = {}
    for line, verdict in verdicts:
        worst[line] = min(worst.get(line, True), verdict, key=[False, None, True].index)
    return tuple(worst.get(line + 1) for line in range(text.count("\n") + 1))


def place_of(error: InputError) -> tuple[int, int] | None:
    """Where in the typed text the fault is, if that is known."""
    return (error.start, error.end) if isinstance(error, ReadingError) else None


def with_pointer(error: InputError) -> str:
    """The error's message, then the line at fault with the place marked under it."""
    if not isinstance(error, ReadingError):
        return str(error)
    before = error.text[: error.start].rpartition("\n")[2].lstrip()[-30:]
    after = error.text[error.start :].partition("\n")[0][:50]
    marks = "^" * min(error.end - error.start, len(after))
    return f"{error}\n{before}{after}\n{' ' * len(before)}{marks}" if marks else str(error)
