"""The names that a formula may use, and how a run of letters splits into them."""

import json
import re
from collections.abc import Collection, Iterable
from difflib import get_close_matches
from typing import NamedTuple

import sympy

from nnd_widgets.errors import InputError
from nnd_widgets.symbolic.reading.typed import BREAK, GAP, GREEK, IS_CODE, NOT_FINITE, Typed

LETTER = "[A-Za-zΑ-Ωα-ω]"
WORD = rf"{LETTER}(?:{LETTER}|[0-9]|_\{{[-+\w, {BREAK}]+\}}|_{BREAK}?)*"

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
# These are names only before an argument, so that "det" or "tr" may still be a product.
_OF_ARRAYS = (
    "tr det inv diag sum mean norm dot outer multiply solve transpose mpower eye ones zeros"
)
OF_ARRAYS = {name: name for name in _OF_ARRAYS.split()}
OF_ARRAYS |= {
    "trace": "tr",
    "matmul": "dot",
    "inner": "dot",
    "identity": "eye",
    "matrixpower": "mpower",
}
_CONSTANTS = {"e": "e", "E": "e", "pi": "pi", "Pi": "pi", "PI": "pi"}
_INFINITIES = {"inf", "infinity", "nan", "oo", "zoo"}
_KEYWORDS = {"lambda", "def", "import", "return", "for", "if", "eval", "exec", "print"}
_SMALL_WORDS = {"or", "is", "of", "to", "in", "at", "so", "on", "as", "by"}
_LONGEST_NAME = 40


class Name(NamedTuple):
    """One name in a word: a VARIABLE, KNOWN, CONSTANT or FUNCTION, spelled `word[start:end]`."""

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

    The `known` names have shapes or values, and `functions` are more of those. Text that
    `is_working` towards an answer may also use d/dx( ).
    """

    def __init__(
        self,
        variables: tuple[str, ...] | None,
        text: str = "",
        *,
        is_working: bool = False,
        known: Iterable[str] = (),
        functions: Collection[str] = (),
    ) -> None:
        self.is_working, self._functions, self._text = is_working, functions, text
        self.is_open = variables is None
        self.listed = {spelling(name): name for name in variables or ()}
        self.known = {spelling(name): name for name in known}
        self._alone = {word for word in re.findall(WORD, text) if len(word) == 1} | set("xyz")
        has_matrix = re.search(r";|\] *,? *\[|\\cr", text) and "I" in re.sub(
            r"\[[^][]*\]", "", text
        )
        self._has_identity = bool(self.known or has_matrix)

    def look_up(self, piece: str, is_called: bool = False) -> tuple[str, str] | None:
        """The kind and the proper name of `piece`, if it is one whole name."""
        key = spelling(piece)
        if key in self.listed:
            return "VARIABLE", self.listed[key]
        if is_called and key in self._functions:
            return "FUNCTION", key
        if key in self.known:
            return "KNOWN", self.known[key]
        if key in _CONSTANTS:
            return "CONSTANT", _CONSTANTS[key]
        if key.lower() in FUNCTIONS:
            return "FUNCTION", FUNCTIONS[key.lower()]
        if is_called and key.lower() in OF_ARRAYS and not self._are_numbers(key):
            return "FUNCTION", OF_ARRAYS[key.lower()]
        if self._has_identity and re.fullmatch(r"I(?:\d+|_\{?\w\d*\}?)?", piece):
            return "CONSTANT", key
        if self.is_open:
            return self._new_variable(piece)
        # A phone's keyboard adds capitals, and Δw is how dw is printed.
        for other in (key.lower(), key.capitalize(), key.replace("Delta", "d")):
            if other in self.listed:
                return "VARIABLE", self.listed[other]
        return None

    def _are_numbers(self, letters: str) -> bool:
        """Whether each letter is a variable, as t and r are in tr(1 - t) + r."""
        numbers = self._alone if self.is_open and not self.known else self.listed
        return all(letter in numbers for letter in letters)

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
            tag = tag if tag.isalnum() else f"{{{tag}}}"
            return ("VARIABLE", f"{stem}_{tag}") if is_one_tag else None
        return "VARIABLE", re.sub(r"^X(?=\d)", "x", spelling(piece))

    def split(self, word: str, is_called: bool = False) -> list[list[Name]]:
        """The ways (two at most) to split `word` into the fewest names."""
        pieces = re.finditer(rf"_\{{[^}}]*\}}|_{BREAK}?.|_|\d+|.", word)
        cuts = [piece.start() for piece in pieces if piece[0].isalpha()] + [len(word)]
        most_letters = 2 + max([12, *map(len, self.listed | self.known)])
        # For each cut, the best ways to split the word up to there.
        best: dict[int, list[list[Name]]] = {0: [[]]}
        for index, start in enumerate(cuts):
            if start not in best:
                continue
            for end in cuts[index + 1 : index + most_letters]:
                found = self.look_up(word[start:end], is_called and end == len(word))
                if found and word[end - 1] != "_":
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
        argument = rf"{GAP}[(\[{{^]|[ {BREAK}]+{LETTER}" if self.known else rf"{GAP}[(\[{{]"
        ways = self.split(word, bool(re.match(argument, typed.text[end:])))
        if self.is_open and self._is_prose(typed.text[:start], word, typed.text[end:]):
            raise typed.refuse(
                "This is a word. Type one formula alone, with * in a product.", start, end
            )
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

    def _is_prose(self, before: str, word: str, after: str) -> bool:
        """Whether a small word stands between two values, as in "p or q"."""
        if (
            word not in _SMALL_WORDS
            or word in self.known
            or set(word) <= self._alone | set(self.known)
        ):
            return False
        return bool(re.search(r"[\w)\],] +\Z", before) and re.match(r" +-?[\w(\[]", after))

    def _is_a_word(self, word: str, names: list[Name], is_called: bool) -> bool:
        """Whether letters are likelier a word or a slip (sqr) than a product (xy, wx)."""
        if len(names) == 1:
            return False
        letters = [name.name for name in names if len(name.name) == 1 == name.end - name.start]
        letters = [letter for letter in letters if letter in word]
        strangers = [
            letter for letter in letters if letter not in {*self._alone, *self.known, *"eI"}
        ]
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
        elif (ways := self.split(word, True)) and ways[0][-1].kind == "FUNCTION":
            cause += (
                f" Did you mean {'*'.join(word[name.start : name.end] for name in ways[0]):.80}?"
            )
        elif near := get_close_matches(
            re.sub("^I(?=[no])", "l", word).lower()[:40], FUNCTIONS, 1, 0.7
        ):
            cause += f" Did you mean {near[0]}?"
        return f"{cause} {self.advice()}"

    def advice(self) -> str:
        """A sentence on which variables may be used."""
        if self.is_open:
            return (
                "A variable is a letter with an optional index, such as x1, or a Greek letter's "
                "name; put * between the factors of a product."
            )
        others = [name for key, name in self.known.items() if key not in self.listed]
        if not self.listed:
            return (
                f"The names here are: {', '.join(others)}."
                if others
                else "Only numbers are expected here, with no variables."
            )
        also = f" You may also use {', '.join(others)}." if others else ""
        return f"The variables here are: {', '.join(self.listed.values())}.{also}"

    def lacks_shapes(self, result: str) -> str:
        """Why matrix notation is refused, with the line that would give its letters shapes."""
        text = re.sub(r"\\\w{3,}|\w+\.(?=\w\w)|[\^.]\{?T|^[^=]*=", " ", self._text)
        ways = (self.split(word, True) for word in re.findall(WORD, text))
        names = [name.name for way in ways if way for name in way[0] if name.kind == "VARIABLE"]
        guesses = {
            name: "n x n" if name.isupper() else "n"
            for name in names
            if len(name) == 1 and name not in "cI"
        }
        cause = f"This stands for one number, so {result}."
        if not guesses:
            return f"{cause} Write a vector as [1, -2], and work a derivative out."
        return (
            f"{cause} Say which letters are vectors and matrices: "
            f"add shapes={json.dumps(guesses)}, or give their values."
        )

    def indexed_stem(self, word: str) -> str | None:
        """The stem at the end of `word`, if x(1) and x[0] can name variables with that stem."""
        if any(word.lower().endswith(name) for name in [*FUNCTIONS, "pi", "π"]):
            return None
        if any(way[-1].kind == "FUNCTION" for way in self.split(word, True)):
            return None
        if self.is_open:
            return None if word[-1] in "eE" else word[-1]
        stems = [key.rstrip("0123456789") for key in self.listed | self.known if key[-1].isdigit()]
        endings = [stem for stem in stems if spelling(word).lower().endswith(stem.lower())]
        return max(endings, key=len, default=None)
