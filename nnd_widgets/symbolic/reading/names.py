"""The names that a formula may use, and how a run of letters splits into them."""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from typing import NamedTuple

import sympy

from nnd_widgets.errors import InputError
from nnd_widgets.symbolic.reading.typed import BREAK, GREEK, IS_CODE, NOT_FINITE, Typed

LETTER = "[A-Za-zΑ-Ωα-ω]"
WORD = rf"{LETTER}(?:{LETTER}|[0-9]|_\{{[\w, {BREAK}]+\}}|_{BREAK}?)*"

_CIRCULAR = ["sin", "cos", "tan", "sinh", "cosh", "tanh"]
_OTHERS = "exp log log2 log10 sqrt abs sign sec csc cot sech csch coth logsig square pow max min"
FUNCTIONS = {name: name for name in _CIRCULAR + _OTHERS.split()}
FUNCTIONS |= {prefix + name: "a" + name for name in _CIRCULAR for prefix in ("a", "arc")}
FUNCTIONS |= {
    "ln": "log",
    "fabs": "abs",
    "sgn": "sign",
    "cosec": "csc",
    "sigmoid": "logsig",
    "tansig": "tanh",
    "power": "pow",
    "maximum": "max",
    "minimum": "min",
    "fraction": "fraction",
    "rational": "fraction",
}
_CONSTANTS = {"e": "e", "E": "e", "pi": "pi", "Pi": "pi", "PI": "pi"}
_INFINITIES = {"inf", "infinity", "nan", "oo", "zoo"}
_KEYWORDS = {"lambda", "def", "import", "return", "for", "if", "eval", "exec", "print"}
_LONGEST_NAME = 40


class Name(NamedTuple):
    """One name in a word: a VARIABLE, CONSTANT or FUNCTION, spelled `word[start:end]`."""

    kind: str
    name: str
    start: int
    end: int


def spelling(name: str) -> str:
    """One spelling for all the ways to write a name: λ_{1} and lambda_1 are lambda1."""
    return "".join(GREEK.get(char, char) for char in name if char not in "_{}, " + BREAK)


def variable_names(variables: Iterable[object] | str | None) -> tuple[str, ...] | None:
    """The names in a list of texts or symbols, or in one text such as "x1, x2"."""
    if variables is None:
        return None
    if isinstance(variables, str):
        variables = variables.replace(",", " ").split()
    if isinstance(variables, sympy.Symbol):
        variables = [variables]
    if not isinstance(variables, Iterable | sympy.MatrixBase):
        raise InputError('Give the variables as a list of names, such as ["x1", "x2"].')
    names: dict[str, str] = {}
    for variable in variables:
        name = variable.name if isinstance(variable, sympy.Symbol) else variable
        if not isinstance(name, str) or len(name) > _LONGEST_NAME or not re.fullmatch(WORD, name):
            raise InputError(
                f"{name!r:.50} cannot name a variable. "
                "Use a letter, then letters, digits or underscores."
            )
        if spelling(name) in names:
            raise InputError(f"The variable {name} is listed twice. List each variable once.")
        names[spelling(name)] = name
    return tuple(names.values())


class Vocabulary:
    """The names allowed in one text. With `variables=None`, any letter may be a variable.

    Text that `is_working` towards an answer may also use d/dx( ).
    """

    def __init__(
        self, variables: tuple[str, ...] | None, text: str = "", *, is_working: bool = False
    ) -> None:
        self.is_working = is_working
        self.is_open = variables is None
        self.listed = {spelling(name): name for name in variables or ()}
        self._alone = {word for word in re.findall(WORD, text) if len(word) == 1} | set("xyz")

    def look_up(self, piece: str) -> tuple[str, str] | None:
        """The kind and the proper name of `piece`, if it is one whole name."""
        key = spelling(piece)
        if key in self.listed:
            return "VARIABLE", self.listed[key]
        if key in _CONSTANTS:
            return "CONSTANT", _CONSTANTS[key]
        if key.lower() in FUNCTIONS:
            return "FUNCTION", FUNCTIONS[key.lower()]
        if self.is_open:
            return self._new_variable(piece)
        # A phone's keyboard adds capitals, and Δw is how dw is printed.
        for other in (key.lower(), key.capitalize(), key.replace("Delta", "d")):
            if other in self.listed:
                return "VARIABLE", self.listed[other]
        return None

    @staticmethod
    def _new_variable(piece: str) -> tuple[str, str] | None:
        match = re.fullmatch(rf"({LETTER}+)(?:[\d_{{}}, ]*\d *\}}?|_(.+))?", piece)
        if not match:
            return None
        stem, tag = spelling(match[1]), spelling(match[2] or "")
        if len(stem) > 1 and stem not in GREEK.values():
            return None
        if tag:
            is_one_tag = "_" not in match[2] and (tag.isalpha() or match[2].endswith("}"))
            return ("VARIABLE", f"{stem}_{tag}") if is_one_tag else None
        return "VARIABLE", re.sub(r"^X(?=\d)", "x", spelling(piece))

    def split(self, word: str) -> list[list[Name]]:
        """The ways (two at most) to split `word` into the fewest names."""
        pieces = re.finditer(rf"_\{{[^}}]*\}}|_{BREAK}?.|_|\d+|.", word)
        cuts = [piece.start() for piece in pieces if piece[0].isalpha()] + [len(word)]
        most_letters = 2 + max([12, *map(len, self.listed)])
        # For each cut, the best ways to split the word up to there.
        best: dict[int, list[list[Name]]] = {0: [[]]}
        for index, start in enumerate(cuts):
            if start not in best:
                continue
            for end in cuts[index + 1 : index + most_letters]:
                found = None if word[end - 1] == "_" else self.look_up(word[start:end])
                if found:
                    ways = [[*way, Name(*found, start, end)] for way in best[start]]
                    ways += best.get(end, [])
                    fewest = min(map(len, ways))
                    best[end] = [way for way in ways if len(way) == fewest][:2]
        return best.get(len(word), [])

    def names_in(self, typed: Typed, start: int, end: int) -> list[Name]:
        """The names that make up the word `typed.text[start:end]`."""
        word = typed.text[start:end]
        is_called = typed.text[end:].lstrip().startswith("(")
        if word.lower() in _INFINITIES and word not in self.listed:
            raise typed.refuse(NOT_FINITE, start, end)
        ways = self.split(word)
        if not ways or (self.is_open and self._is_a_word(word, ways[0], is_called)):
            raise typed.refuse(self._unknown(word), start, end)
        ways += self._without_inverse(word, ways[0])
        if len(ways) > 1:
            first, second = (" ".join(name.name for name in way) for way in ways[:2])
            cause = f"It is ambiguous: “{first}” or “{second}”. Put * between the factors."
            raise typed.refuse(cause, start, end)
        return ways[0]

    def _without_inverse(self, word: str, names: list[Name]) -> list[list[Name]]:
        """Where a is a variable, asin may be a times sin."""
        if "a" in self.listed and names[-1].kind == "FUNCTION":
            last = names[-1]
            rest = word[last.start + 1 :]
            if word[last.start] == "a" and rest in _CIRCULAR:
                return [[*names[:-1], last._replace(name="a"), last._replace(name=rest)]]
        return []

    def _is_a_word(self, word: str, names: list[Name], is_called: bool) -> bool:
        """Whether letters are likelier a word or a slip (sqr) than a product (xy, wx)."""
        if len(names) == 1:
            return False
        letters = [name.name for name in names if len(name.name) == 1 == name.end - name.start]
        letters = [letter for letter in letters if letter in word]
        strangers = [letter for letter in letters if letter not in self._alone | {"e"}]
        if not strangers:
            return False
        if is_called or any(name.kind == "FUNCTION" for name in names):
            return True
        return len(word) > 2 and len(letters) > 1

    def _unknown(self, word: str) -> str:
        if word in _KEYWORDS or "__" in word:
            return IS_CODE
        cause = f"The name {spelling(word):.40} is unknown."
        if word[-1] in "23456789" and spelling(word)[:-1] in self.listed:
            cause += f" If it is a power, write {spelling(word)[:-1]}^{word[-1]}."
        elif near := get_close_matches(word.lower()[:40], FUNCTIONS, n=1, cutoff=0.7):
            cause += f" Did you mean {near[0]}?"
        return f"{cause} {self.advice()}"

    def advice(self) -> str:
        """A sentence on which variables may be used."""
        if self.is_open:
            return (
                "A variable is a letter with an optional index, such as x1, or a Greek letter's "
                "name; put * between the factors of a product."
            )
        if not self.listed:
            return "Only numbers are expected here, with no variables."
        return f"The variables here are: {', '.join(self.listed.values())}."

    def indexed_stem(self, word: str) -> str | None:
        """The stem at the end of `word`, if x(1) and x[0] can name variables with that stem."""
        if any(word.lower().endswith(name) for name in [*FUNCTIONS, "pi", "π"]):
            return None
        if self.is_open:
            return None if word[-1] in "eE" else word[-1]
        stems = [key.rstrip("0123456789") for key in self.listed if key[-1].isdigit()]
        endings = [stem for stem in stems if spelling(word).lower().endswith(stem.lower())]
        return max(endings, key=len, default=None)
