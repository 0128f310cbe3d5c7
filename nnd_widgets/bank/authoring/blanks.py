"""Filling in `{{name}}`. It is a plain look-up, with brackets wherever the value needs them."""

import re
from collections.abc import Callable

_BLANK = re.compile(r"\{\{\s*([^{}]*?)\s*\}\}")
_MATHS = re.compile(
    r"\\\$|\$\$.+?\$\$|\$[^$]+\$|\\\(.+?\\\)|\\\[.+?\\\]|\\begin\{(\w+\*?)\}.+?\\end\{\1\}",
    re.DOTALL,
)
_GROUP = re.compile(r"\{[^{}]*\}")
_ENCLOSED = re.compile(r"\\begin\{bmatrix\}.*?\\end\{bmatrix\}|\\left(?:(?!\\left).)*?\\right\\?.")
_SPACE = re.compile(r"(?<!\\)\\[,;:! ]|\\(?:displaystyle|left|right|[Bb]igg?[lr]?)\b|[\s~]")
_RELATION = r"[=<>,;:&]|\\\\|\\(?:[lgn]eq?|approx|to|in|equiv|q?quad|Rightarrow|implies|text)"
_AS_ARGUMENT = re.compile(
    r"(?:[_^]|\\(?:[dt]?frac|binom)#?|\\sqrt(?:\[\w*\])?|\\(?:math\w\w|boxed|overline|text))\Z"
)
_AFTER_AN_OPENING = re.compile(rf"(?:\A|[$(\[{{]|(?:{_RELATION})|\\(?:text|begin)#)\Z")
_BEFORE_A_CLOSE = re.compile(rf"\Z|[$)\]}}.+-]|\\[)\]}}]|\\end|{_RELATION}")
_ONE_SIGN = re.compile(r"[\d.]+|(?:[A-Za-z#]|\\[A-Za-z]+)(?:_#)?")


def names_in(text: str) -> list[str]:
    """The names that a text looks up."""
    return _BLANK.findall(text)


def fill_plainly(text: str, look_up: Callable[[str], str]) -> str:
    """Plain text with its blanks filled."""
    return _BLANK.sub(lambda blank: look_up(blank[1]), text)


def fill(text: str, latex_of: Callable[[str], str]) -> str:
    r"""Markdown with its blanks filled, inside or outside its mathematics.

    >>> print(fill(r"$\frac{{a}}{{b}} + {{a}}^2 - 2{{b}}$ at {{a}}", {"a": "-1", "b": "3"}.get))
    $\frac{-1}{3} + {\left(-1\right)}^2 - 2{\left(3\right)}$ at ${-1}$
    """
    formulas = [found.span() for found in _MATHS.finditer(text)]
    filled, end = "", 0
    for blank in _BLANK.finditer(text):
        filled += text[end : blank.start()]
        latex, end = latex_of(blank[1]), blank.end()
        if not any(first < blank.start() < last for first, last in formulas):
            filled += f"${{{latex}}}$"
        elif _needs_brackets(filled.rpartition("$")[2], latex, text[end:]):
            filled += rf"{{\left({latex}\right)}}"
        else:
            filled += f"{{{latex}}}"
    return filled + text[end:]


def _needs_brackets(before: str, latex: str, after: str) -> bool:
    before, after = _SPACE.sub("", before), _SPACE.sub("", after)
    outline = _collapsed(_GROUP, before)
    if _AS_ARGUMENT.search(outline):
        return False
    value = _collapsed(_GROUP, _collapsed(_ENCLOSED, latex)).strip()
    if after.startswith(("^", "'", "!")) or before.endswith("/"):
        return not _ONE_SIGN.fullmatch(value) or _runs_on(before, latex, after)
    opens = _AFTER_AN_OPENING.search(outline)
    if re.search(r".[+-]", value):
        return not (opens and _BEFORE_A_CLOSE.match(after))
    return (value.startswith("-") and not opens) or _runs_on(before, latex, after)


def _runs_on(before: str, latex: str, after: str) -> bool:
    """Whether digits side by side would read as one number."""
    follows_a_digit = re.search(r"\d\}*\Z", before) and re.match(r"\d|\\frac", latex)
    return bool(follows_a_digit or (latex[-1].isdigit() and re.match(r"\d|\\[dt]?frac", after)))


def _collapsed(pattern: re.Pattern[str], latex: str) -> str:
    """The LaTeX with # in place of each match, from the inside out."""
    while pattern.search(latex):
        latex = pattern.sub("#", latex)
    return latex
