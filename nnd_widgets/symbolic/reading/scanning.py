"""Plain text cut into tokens: numbers, names, operators and brackets."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from nnd_widgets.symbolic.reading.names import (
    FUNCTIONS,
    LETTER,
    OF_ARRAYS,
    WORD,
    Vocabulary,
    spelling,
)
from nnd_widgets.symbolic.reading.typed import BREAK, GAP, IS_CODE, NOT_FINITE, UNDER, Typed

_MATRIX = r"\{(?:[bpB]?matrix|smallmatrix|array)\}"
_MODULE = r"(?:numpy|np|math|sympy|sp|sym|linalg)\."
_WRAPPER = r"(?:(?:as)?array|(?:Immutable(?:Dense)?)?[Mm]atrix|float(?:32|64)?|int(?:32|64))(?=\()"
_VARIABLE = rf"{LETTER}+(?:_?\d+|_\{{[-+\w]+\}}|_{LETTER}+)?"
DERIVATIVE = (
    rf"[d∂] ?/ ?[d∂]{GAP}({_VARIABLE})"
    rf"|\\frac\{{ ?[d∂] ?\}}\{{ ?[d∂]{GAP}({_VARIABLE}){GAP}\}}"
    rf"|∇(?:_\{{?{GAP}({_VARIABLE}){GAP}\}}?)?(?={GAP}[(\[|])"
)
_COMMANDS = "|".join([*FUNCTIONS, *OF_ARRAYS])
_PATTERNS = {
    "SPACE": r"(?: |\.\.\. *\n|\\\n)+",
    "SKIP": rf"{BREAK}|{_MODULE}(?={LETTER})|{_WRAPPER}|\\(?=(?:{_COMMANDS})(?<!sqrt))",
    "NEWLINE": r"\n",
    "VULGAR": r"[0-9]*[¼-¾⅐-⅞]",
    "NUMBER": r"(?:[0-9]+(?:\.(?![/^]|\*(?!\*))[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?",
    "TRANSPOSE": r"\.?'|\.T\b|\.transpose\(\)",
    "DOT": r"\.dot(?=\()",
    "INDEX": rf"(?<=\|)_(?:\{{[\w∞ {BREAK}]*\}}|{BREAK}?(?:inf|[\w∞]))",
    "INVERSE_T": rf"\^-{BREAK}?T(?!\w)|\^\{{{GAP}-{GAP}T{GAP}\}}",
    "RAISED_T": rf"\^{BREAK}?T(?!\w)|\^\{{[ {BREAK}]*T[ {BREAK}]*\}}",
    "POWER": r"\*\*|\.?\^",
    "TIMES": r"\.?\*|@",
    "OVER": rf"\.?/|{UNDER}",
    "SIGN": r"[+-]",
    "BEGIN": rf"\\begin{_MATRIX}(?:\{{[lcr| ]+\}})?",
    "END": rf"\\end{_MATRIX}",
    "FRAC": r"\\frac(?![A-Za-z])",
    "ROOT": r"\\sqrt(?=\[)",
    "FUNCTION": r"\\sqrt(?![A-Za-z])|√",
    "ROW": r";|\\cr\b",
    "COMMA": r"[,&]",
    "OPEN": r"[(\[{]",
    "CLOSE": r"[)\]}]",
    "BAR": r"\|",
    "WORD": WORD,
    "OTHER": r"\\[A-Za-z]+(?:\{\w*\})?|[._]\w+|[<>=!]=|.",
}
_TOKEN = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _PATTERNS.items()))
_TOKEN_IN_WORKING = re.compile(rf"(?P<DERIVATIVE>{DERIVATIVE})|{_TOKEN.pattern}")

_MARKS = r"(?:'+|\^?\*|\^\{\*\}|\^T|\^\{T\}|\^\{?\(\w+\)\}?)?"
_SQUARED = r"(?:\^2|\^\{2\})?"
_ARGUMENTS = r"(?:\((?:[\w ,;.{}\[\]]|(?<=[(,\[ ])-(?=[\d.])|\^?\{?\*\}?(?=\)))*\))?"
_OPERATOR = rf"(?:∇(?:_\w|_\{{\w+\}})?{_SQUARED}|(?i:grad(?:ient)?|hess(?:ian)?)(?: of)? )"
_BELOW = rf"(?: ?[d∂] ?{_VARIABLE}{_SQUARED}){{1,2}}"
_ABOVE = rf"[d∂]{_SQUARED} ?{LETTER}{_ARGUMENTS}"
_LABEL = re.compile(
    rf"(?P<operator>{_OPERATOR})? ?(?P<name>{WORD}){_MARKS} ?{_ARGUMENTS}{_MARKS}"
    rf"|∇{_SQUARED}|{_ABOVE} ?/ ?\(?{_BELOW}\)?|\\frac\{{{_ABOVE}\}}\{{{_BELOW}\}}"
)
_LONGEST_LABEL = 80


@dataclass(frozen=True)
class Token:
    """A token, its place in the plain text, and whether white space comes before it."""

    kind: str
    text: str
    start: int
    end: int
    spaced: bool = False


def is_label(text: str, vocabulary: Vocabulary) -> bool:
    """Whether `text` only names what follows it, as F(x), g and ∂F/∂x1 do."""
    text = " ".join(text.replace(BREAK, "").split())
    match = _LABEL.fullmatch(text) if len(text) <= _LONGEST_LABEL else None
    if not match or not match["name"] or match["operator"]:
        return bool(match)
    ways = vocabulary.split(match["name"])
    if not ways:
        return True
    kinds = [name.kind for name in ways[0]]
    if kinds.count("KNOWN") > 1:
        return False
    if kinds[-1] == "FUNCTION":
        return "(" not in text and len(kinds) > 1
    if vocabulary.is_open:
        return not re.fullmatch(rf"(?:{LETTER}[_{{]*\d+\}}?){{2,}}|xy", match["name"])
    return "VARIABLE" not in kinds or "*" in text


def scan(typed: Typed, vocabulary: Vocabulary) -> tuple[Typed, list[Token]]:
    """The tokens of a text, and the rewritten text that their places refer to."""
    typed = _without_label(typed, vocabulary)
    typed = typed.rewrite(r"(?<=[^\s.;])\s*[.;]\s*\Z", "")
    _check_look_alikes(typed, vocabulary)
    typed = _with_plain_indices(typed, vocabulary)
    typed = typed.rewrite(r""", *(?:ord *= *)?['"]fro['"](?= *\))""", "")
    typed = typed.rewrite(
        rf"\\(?=({LETTER}+))",
        lambda match: (
            UNDER if _is_left_division(typed.text[: match.start()], match[1], vocabulary) else "\\"
        ),
    )
    # In x^TAx the T is a transpose, but in e^Theta it begins a name.
    if vocabulary.known:
        typed = typed.rewrite(
            rf"(?:(?<=\^)|(?<=\^-))T(?=({WORD}))",
            lambda match: "T" if vocabulary.look_up("T" + match[1]) else "T" + BREAK,
        )
    return typed, list(_tokens(typed, vocabulary))


def _without_label(typed: Typed, vocabulary: Vocabulary) -> Typed:
    match = re.match(r"([^=≈<>!]*?)(?::?=|≈)(?!=)", typed.text)
    if match:
        rest = typed.text[match.end() :]
        # A variable set equal to a formula is an equation, but x1 = [1; 2] names an iterate.
        is_vector = re.fullmatch(r"(?s)\s*(?:\[[^\]]*[,; ].*\]\S{0,4}|\\begin.*)\s*", rest)
        names = Vocabulary(()) if is_vector else vocabulary
        is_equation = names.is_open and spelling(match[1]) in _spellings_in(rest, names)
        if (is_label(match[1], names) and not is_equation) or match[0].strip() == "≈":
            typed = Typed(typed.original, rest, typed.places[match.end() :])
    if relation := re.search(r"[<>=!]=|[=≈<>≤≥≠]", typed.text):
        raise typed.refuse(_stray(relation[0]), *relation.span())
    return typed


def _spellings_in(text: str, vocabulary: Vocabulary) -> set[str]:
    ways = (way for word in re.findall(WORD, text) for way in vocabulary.split(word))
    return {spelling(name.name) for way in ways for name in way}


def _check_look_alikes(typed: Typed, vocabulary: Vocabulary) -> None:
    """Refuse what the grammar would read, but was likely meant in another notation."""

    def refuse(pattern: str, cause: str) -> None:
        if match := re.search(pattern, typed.text):
            raise typed.refuse(cause, *match.span())

    if "x10" not in vocabulary.listed and not re.search(r"[xX]_?\{?9", typed.text):
        refuse(
            r"(?<![\w.])[\d.,]+ *[xX] *10(?:\^|\*\*)",
            "The x is ambiguous: a variable or a times sign. Write 1.5*10^-3, or 1.5*x10^2.",
        )
    if "×" in typed.original:
        refuse(
            r"(?<=\d) ?\* ?10-\d+",
            "It is ambiguous: a difference, or a power of ten that was lost in pasting. "
            "Write 10^-3, or put spaces around the minus sign.",
        )
    if vocabulary.is_open and not vocabulary.known:
        # A lone x^T may be a power, but not A^T, p q^T, x^T y or xᵀ.
        raised, is_sign = (
            rf"{BREAK}?\^(?:T|\{{{GAP}T{GAP}\}})",
            re.search(r"ᵀ|⊤|\\top", typed.original),
        )
        base = LETTER if is_sign else r"(?:[A-Z]|(?<![A-Za-z])[a-z] ?[a-z](?<!mu|nu|pi))"
        pattern = (
            rf"(?![eE]){LETTER}{raised}(?=[ *{BREAK}]*(?:{LETTER}|[(\[]))|{base}(?<![eE]){raised}"
        )
        if re.search(pattern, typed.text):
            refuse(
                pattern,
                vocabulary.lacks_shapes("it has no transpose") + " For a power, write ^(T).",
            )
    if re.fullmatch(r"\s*\([-+\d.;/\s]*\)\s*|[-+\d./\s]*;[-+\d.;/\s]*", typed.text):
        refuse(
            r"[\d.]+ +[+-][\d.]+",
            "It is ambiguous: two entries, or a sum. Put a vector or matrix in square brackets.",
        )
    refuse(
        r"(?<=\])\[ *\d+ *\]|\A\s*\[(?:\[[^][]*\]){2,}\]\s*\Z",
        "Square brackets side by side are ambiguous: an index, rows or a product. "
        "Put a comma between rows, and * between factors.",
    )
    refuse(r"\d\.\(\d+\)", "It is ambiguous: a recurring decimal or a product. Write a fraction.")


def _with_plain_indices(typed: Typed, vocabulary: Vocabulary) -> Typed:
    """Respell MATLAB's x(1) and Python's x[0] as x_{1}."""

    def respell(match: re.Match[str]) -> str:
        word, bracket, index = match[1], match[2], int(match[3])
        stem = vocabulary.indexed_stem(word)
        if stem is None or re.search(_WRAPPER, word + "("):
            return match[0]
        if stem in vocabulary.listed:
            cause = f"It is ambiguous: an index or a product. Write {stem}{index} or use *."
            raise typed.refuse(cause, *match.span())
        if bracket == "(" and (index == 0 or f"{stem}0" in vocabulary.listed):
            cause = f"It is ambiguous, as MATLAB counts from 1. Write the name, such as {stem}1."
            raise typed.refuse(cause, *match.span())
        if bracket == "[" and f"{stem}0" not in vocabulary.listed:
            if not re.search(rf"{word[-1]}\[ *0 *\]", typed.text):
                raise typed.refuse(
                    f"The index is ambiguous: {stem}{index + 1} counting from 0, or "
                    f"{stem}{index} counting from 1. Write the one that you mean.",
                    *match.span(),
                )
            index += 1
        return f"{word}_{{{index}}}"

    pattern = rf"(?<!{LETTER})({LETTER}+)(\((?= *\d+ *\))|\[(?= *\d+ *\])) *(\d{{1,4}}) *[)\]]"
    return typed.rewrite(pattern, respell)


def _tokens(typed: Typed, vocabulary: Vocabulary) -> Iterator[Token]:
    spaced = False
    scanner = _TOKEN_IN_WORKING if vocabulary.is_working else _TOKEN
    for match in scanner.finditer(typed.text):
        kind, text, (start, end) = str(match.lastgroup), match[0], match.span()
        if kind in ("SPACE", "SKIP"):
            spaced = spaced or kind == "SPACE"
            continue
        if kind == "OTHER":
            raise typed.refuse(_stray(text), start, end)
        if kind == "NUMBER" and re.match(r"\.\d", typed.text[end:]):
            cause = "A number has at most one decimal point, and none in its exponent."
            raise typed.refuse(cause, start, end + 2)
        if kind in ("RAISED_T", "INVERSE_T"):
            yield from _raised_t(typed, vocabulary, start, end)
        elif kind == "DERIVATIVE":
            found = vocabulary.look_up(match[2] or match[3] or match[4] or "x")
            if not found or found[0] not in ("VARIABLE", "KNOWN"):
                raise typed.refuse(f"The variable is unknown. {vocabulary.advice()}", start, end)
            yield Token("FUNCTION", f"d/d{found[1]}", start, end, spaced)
        elif kind == "WORD":
            for name in vocabulary.names_in(typed, start, end):
                role = name.kind.replace("KNOWN", "VARIABLE")
                yield Token(role, name.name, start + name.start, start + name.end, spaced)
                spaced = False
        else:
            text = "sqrt" if kind == "FUNCTION" else text.replace(UNDER, "\\")
            yield Token(kind, text, start, end, spaced)
        spaced = kind == "NEWLINE"


def _is_left_division(before: str, word: str, vocabulary: Vocabulary) -> bool:
    """Whether what looks like a LaTeX command is the end of H\\g."""
    if word in ("cr", *FUNCTIONS, *OF_ARRAYS) or not before.strip():
        return False
    ways = vocabulary.split(word)
    return len(word) == 1 or any(all(name.kind == "KNOWN" for name in way) for way in ways)


def _raised_t(typed: Typed, vocabulary: Vocabulary, start: int, end: int) -> Iterator[Token]:
    """The tokens of ^T or ^-T: a transpose, or else a power."""
    before = typed.text[:start].rstrip(" " + BREAK)
    is_negative = "-" in typed.text[start:end]
    is_transpose = before.endswith(("]", "matrix}")) or (
        "T" not in vocabulary.listed | vocabulary.known
        and bool(
            vocabulary.known or not vocabulary.is_open or (before.endswith(")") and not is_negative)
        )
    )
    tokens = [("TRANSPOSE", "'")] * is_transpose
    if is_negative or not is_transpose:
        letter = typed.text.index("T", start)
        exponent = "1" if is_transpose else vocabulary.names_in(typed, letter, letter + 1)[0].name
        tokens += [("POWER", "^"), ("OPEN", "{"), *[("SIGN", "-")] * is_negative]
        tokens += [("NUMBER" if is_transpose else "VARIABLE", exponent), ("CLOSE", "}")]
    return (Token(kind, text, start, end) for kind, text in tokens)


def _stray(text: str) -> str:
    """Why a sign that no formula has is refused."""
    if text[0] in "=≈<>≤≥≠" or text == "!=":
        return (
            "This is an equation or an inequality, not a formula. "
            "Type the formula alone, or after one label such as F(x) =."
        )
    if text == "∞":
        return NOT_FINITE
    if text == "±":
        return "It stands for two values. Give one of them, or both in a list: [1, -1]."
    if text.startswith("\\") and len(text) > 1:
        return "This LaTeX command is not supported. Write it in plain signs, such as x1^2/2."
    if text in ':"' or text.startswith("__") or re.match(r"\.[A-Za-z_]", text):
        return IS_CODE
    if not text.isprintable():
        return f"The hidden character {text!r} has no place in a formula. Type this part again."
    name = unicodedata.name(text[0], "character").lower()
    return f"The {name} has no meaning here. Remove it, or use + - * / ^ and brackets."
