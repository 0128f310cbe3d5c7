"""Typed text brought to one plain spelling, without losing the place of each character."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass

from nnd_widgets.errors import InputError

MAX_LENGTH = 2000

IS_CODE = "This is code, not a formula. Type the formula alone, such as x1^2 + x2^2."
NOT_FINITE = "The value is not finite. Give a real number."

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "sigma tau upsilon phi chi psi omega"
)
GREEK = dict(zip("αβγδεζηθικλμνξοπρστυφχψω", _GREEK_NAMES.split(), strict=True))
GREEK |= {letter.upper(): name.capitalize() for letter, name in GREEK.items()}

# Parts two names, as LaTeX's backslash does, without being a space between entries.
BREAK = "\u200b"
GAP = f"[ {BREAK}]*"
# The backslash of A\b, where LaTeX cannot have meant it.
UNDER = "⧵"

_LOOK_ALIKES = {
    "-": "−–—‐‑‒―⁃˗➖",
    "+": "➕",
    "*": "·⋅∙•×✕✖⨯∗⋆・",
    "/": "÷∕⁄",
    "'": "′’‘ʹ´ʼ",
    "^": "ˆ∧",
    "|": "∣│ǀ",
    "\n": "\r\u2028\u2029\x85",
    "T": "⊤⊺",
    "e": "ℯ",
    "Δ": "∆",
    "||": "‖∥",
    ".*": "⊙∘○◦",
    "./": "⊘",
    "dot(": "⟨",
    ")": "⟩",
}
_PLAIN = {alike: plain for plain, alikes in _LOOK_ALIKES.items() for alike in alikes}
# Cyrillic and Greek letters that are drawn like Latin ones.
_PLAIN |= dict(zip("аеорсухіАВЕКМНОРСТХ", "aeopcyxiABEKMHOPCTX", strict=True))
_PLAIN |= dict(zip("οΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "oABEZHIKMNOPTYX", strict=True))

# What is left of a LaTeX command that was typed in ordinary Python quotes.
_EATEN_BACKSLASH = (
    "\alpha|\approx|\arc|\begin|\beta|\big|\bold|\frac|\nabla|\rho|\right"
    "|\tan|\tau|\text|\tfrac|\theta|\times|\top|\var|\vec"
    "|[\a\b]|(?<=[)A-Z])[\t\r\f\v]\\Z"
)

_COMMANDS = {name: letter for letter, name in GREEK.items()} | {
    "varepsilon": "ε",
    "varphi": "φ",
    "vartheta": "θ",
    "cdot": "*",
    "times": "*",
    "ast": "*",
    "star": "*",
    "div": "/",
    "top": "T",
    "intercal": "T",
    "prime": "'",
    "nabla": "∇",
    "partial": "∂",
    "approx": "≈",
    "simeq": "≈",
    "infty": "∞",
    "pm": "±",
    "le": "≤",
    "leq": "≤",
    "ge": "≥",
    "geq": "≥",
    "neq": "≠",
    "vert": "|",
    "lvert": "|",
    "rvert": "|",
    "Vert": "||",
    "lVert": "||",
    "rVert": "||",
    "odot": ".*",
    "circ": ".*",
    "oslash": "./",
    "langle": "dot(",
    "rangle": ")",
    "backslash": UNDER,
    "lbrack": "[",
    "rbrack": "]",
    "quad": " ",
    "qquad": " ",
    "dfrac": r"\frac",
    "tfrac": r"\frac",
    "cfrac": r"\frac",
}


class ReadingError(InputError):
    """Typed text that is refused. `cause` says why, and `text[start:end]` is the place."""

    cause: str
    text: str
    start: int
    end: int


def refusal(cause: str, text: str, start: int, end: int) -> ReadingError:
    """The error for a fault in `text[start:end]`, worded so that it can stand alone."""
    line_start = text.rfind("\n", 0, start) + 1
    place = f"character {start - line_start + 1}"
    if "\n" in text.rstrip():
        line = text.count("\n", 0, start) + 1
        place = f"line {line}, {place}"
    excerpt = " ".join(text[start:end].split())
    excerpt = "".join(char if char.isprintable() else "?" for char in excerpt)
    if len(excerpt) > 40:
        excerpt = excerpt[:39] + "…"
    error = ReadingError(f"Cannot read “{excerpt}” at {place}. {cause}" if excerpt else cause)
    error.cause, error.text, error.start, error.end = cause, text, start, end
    return error


def thousands_or_decimals(before: str, after: str) -> str:
    """Why a number such as 1,000 is refused, given the digits on each side of its comma."""
    return (
        "The comma is ambiguous: it may mark thousands or decimals. "
        f"Write {before}{after} or {before}.{after[:3]}."
    )


@dataclass(frozen=True)
class Typed:
    """A rewriting of `original`, in which `text[i]` came from the stretch `places[i]`."""

    original: str
    text: str
    places: tuple[tuple[int, int], ...]

    def rewrite(self, pattern: str, new: str | Callable[[re.Match[str]], str]) -> "Typed":
        """Like `re.sub`. Each new character has the place of all that it replaces."""
        text, done = "", 0
        places: list[tuple[int, int]] = []
        for match in re.finditer(pattern, self.text):
            replacement = match.expand(new) if isinstance(new, str) else new(match)
            if replacement == match[0]:
                continue
            text += self.text[done : match.start()] + replacement
            places += self.places[done : match.start()]
            places += [self.place(*match.span())] * len(replacement)
            done = match.end()
        return Typed(self.original, text + self.text[done:], (*places, *self.places[done:]))

    def place(self, start: int, end: int) -> tuple[int, int]:
        """Where `text[start:end]` stands in the original."""
        places = self.places[start:end]
        return (places[0][0], places[-1][1]) if places else (0, len(self.original))

    def refuse(self, cause: str, start: int, end: int) -> ReadingError:
        return refusal(cause, self.original, *self.place(start, end))


def plain(text: str) -> Typed:
    """The text with its Unicode and LaTeX respelled in the few signs that the scanner knows."""
    if len(text) > MAX_LENGTH:
        cause = f"The text is too long: {len(text):,} characters, and the limit is {MAX_LENGTH:,}."
        raise refusal(cause, text, MAX_LENGTH, len(text))
    typed = Typed(text, text, tuple((i, i + 1) for i in range(len(text))))
    if eaten := re.search(_EATEN_BACKSLASH, text):
        cause = r'Python took a backslash for a control code. Put r before the quotes: r"\frac12".'
        raise refusal(cause, text, *eaten.span())
    typed = _without_latex(_without_unicode(typed))
    typed = typed.rewrite(rf"{BREAK}+_", "_").rewrite(r"\^\{ *\.\* *", ".^{")
    # An index may follow the power, as in x^2_1 and p^T_k.
    index = r"_(?:[^\W_](?![A-Za-z]{2})|\d|\{[\w+-]+\})"
    return typed.rewrite(rf"(?<=[^\W\d]|\|)(\^(?:[\dT]|\{{[^{{}}]*\}}))({index})", r"\2\1")


def _without_unicode(typed: Typed) -> Typed:
    typed = typed.rewrite(r"\r\n", "\n").rewrite(r"[^ -~\n]", _plain_character)
    # Raised and lowered characters now come as ^{c} and _{c}, each with a mark, to be joined.
    typed = typed.rewrite(r"(?<![\w)\]}])\^\{(\d)\0\}/_\{(\d)\0\}", r"\\frac{\1}{\2}")
    typed = typed.rewrite(r"(?:\^\{.\0\})+(?:[.*](?:\^\{\d\0\})+(?!\^))?", _joined)
    return typed.rewrite(r"(?:_\{.\0\})+", _joined)


def _joined(match: re.Match[str]) -> str:
    return match[0][0] + "{" + re.sub(r"[\^_{}\0]", "", match[0]).replace("*", ".") + "}"


def _plain_character(match: re.Match[str]) -> str:
    char = match[0]
    if char in _PLAIN:
        return _PLAIN[char]
    if unicodedata.category(char) == "Cf" or "\ufe00" <= char <= "\ufe0f":
        return ""
    if char.isspace():
        return " "
    if char == "\0":
        return "\ufffd"
    kind = unicodedata.decomposition(char).partition(" ")[0]
    if kind == "<fraction>" or char in "ºª™":
        return char
    simple = "".join(_PLAIN.get(c, c) for c in unicodedata.normalize("NFKC", char))
    if kind in ("<super>", "<sub>") and len(simple) == 1:
        return ("^" if kind == "<super>" else "_") + "{" + simple + "\0}"
    is_same_sign = kind in ("", "<font>", "<wide>", "<small>") or char.isalpha()
    return simple if is_same_sign else char


def _with_left_division(typed: Typed) -> Typed:
    """Mark each backslash that is neither LaTeX's space nor one of a pair of its brackets."""
    is_latex = re.search(r"\\[A-Za-z]{3}|\$", typed.text)
    space = r"(?<= )\\(?= )" if is_latex else r"\\(?= )"
    typed = typed.rewrite(rf"(?<![\d,])(?<![-+\d,=] ){space}(?![^\[]*\]| *[-+=])", UNDER)
    return typed.rewrite(r"(?s)(?<!^)\\(?=\((?!.*\\\))|\[(?!.*\\\]))", UNDER)


def _without_latex(typed: Typed) -> Typed:
    typed = typed.rewrite(r"\\\\(?:\[\d+(?:pt|mm|ex|em)\])?", r"\\cr ")
    typed = _with_left_division(typed).rewrite(r"\\\|", "||")
    typed = typed.rewrite(r"\A\s*[$`]+|[$`]+[\s.]*\Z|\\[()\[\]]", "")
    typed = typed.rewrite(r"\\(?:begin|end)\{(?:equation|displaymath)\*?\}", "")
    typed = typed.rewrite(r"\\(?:left|right|[bB]igg?[lr]?|displaystyle)(?![A-Za-z]) *", BREAK)
    typed = typed.rewrite(r"\\[,;:! ]|~", " ")
    if grouped := re.search(r"(?<![\d.])[1-9]\d{0,2}\{,\}\d{3}(?!\d)", typed.text):
        raise typed.refuse(thousands_or_decimals(*grouped[0].split("{,}")), *grouped.span())
    typed = typed.rewrite(r"(?<=\d)\{,\}(?=\d)", ".")
    typed = typed.rewrite(r"\\\{", "(").rewrite(r"\\\}", ")").rewrite(r"\\_", "_")
    fonts = "math(?:rm|bf|it|sf)|text(?:rm|bf|it)?|operatorname|boldsymbol|bm|vec"
    typed = typed.rewrite(rf"\\(?:{fonts}) *\{{ *(\\?[A-Za-z0-9]+) *\}}", BREAK + r"\1" + BREAK)
    typed = typed.rewrite(rf"\\(?:{fonts}) +(\\[A-Za-z]+|[A-Za-z])", BREAK + r"\1" + BREAK)
    typed = typed.rewrite(r"\\([A-Za-z]+)", lambda match: _COMMANDS.get(match[1], match[0]))
    # LaTeX lets a one-character argument go without braces: \frac12, \sqrt2.
    typed = typed.rewrite(r"(\\(?:frac|sqrt)(?![A-Za-z])) *([^\W_])", r"\1{\2}")
    return typed.rewrite(r"(\\frac *\{[^{}]*\}) *([^\W_])", r"\1{\2}")
