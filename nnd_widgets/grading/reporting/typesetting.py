"""Markdown and LaTeX as HTML and MathML, which a browser shows with no script and no network."""

import html
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from xml.etree.ElementTree import Element, SubElement, tostring

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from markupsafe import Markup, escape

_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
_CODE_OR_MATHS = re.compile(
    r"(?P<ticks>`{1,3}).*?(?P=ticks)|\\\$|\$\$(?P<block>.+?)\$\$|\$(?P<inline>(?:[^$\n]|\n(?!\n))+)\$",
    re.DOTALL,
)
_PLACE = "\ue000"  # a private character, which holds a formula's place while Markdown is read
_LONGEST_FORMULA = 5000
_MACRO = re.compile(r"\\(def|\w*command|\w*environment|Declare)")  # which could expand for ever
_UNSAFE = ("href", "style", "class", "id")
_RESPELLINGS = (  # LaTeX that the converter would misread
    (r"(\\(?:begin|end))\{aligned\}", r"\1{align*}"),
    (r"(\\(?:math[a-z]++|boldsymbol))\s*([A-Za-z0-9]|\\[A-Za-z]+)", r"\1{\2}"),
    (r"\\\\\[[\d.]+(ex|em|pt|mm)\]", r"\\\\"),
)
_BEFORE_A_SIGN = set("([{,;=<>≤≥≈×⋅·")
_LONGEST_LINE = 40  # signs
_BREAKS = set("=+−<>≤≥≈")
_BRACKETS = {"[": "]", "(": ")"}


@lru_cache(maxsize=1024)
def markdown(text: str) -> Markup:
    """HTML for a statement or a solution. Any HTML in the text stays text.

    >>> markdown("**Find** <b>$x$</b>")
    Markup('<p><strong>Find</strong> &lt;b&gt;<math display="inline"><mrow><mi>x</mi></mrow>\
</math>&lt;/b&gt;</p>\\n')
    """
    formulas = []

    def set_aside(found: re.Match[str]) -> str:
        if not (found["block"] or found["inline"]):
            return found[0]
        formulas.append(maths(found["block"] or found["inline"], block=bool(found["block"])))
        return f"{_PLACE}{len(formulas) - 1}{_PLACE}"

    page = _MARKDOWN.render(_CODE_OR_MATHS.sub(set_aside, text.replace(_PLACE, "")))
    return Markup(re.sub(rf"{_PLACE}(\d+){_PLACE}", lambda found: formulas[int(found[1])], page))


@lru_cache(maxsize=1024)
def maths(latex: str, *, block: bool = False) -> Markup:
    """MathML for a formula, or its source if it cannot be read."""
    if len(latex) <= _LONGEST_FORMULA and not _MACRO.search(latex):
        with suppress(Exception):  # the converter's errors have no common class
            return _mathml(latex, "block" if block else "inline")
    return Markup("<code>{}</code>").format(latex)


def _mathml(latex: str, display: str) -> Markup:
    for pattern, replacement in _RESPELLINGS:
        latex = re.sub(pattern, replacement, latex)
    root = convert_to_element(latex, display=display)
    del root.attrib["xmlns"]
    for element in root.iter():
        element.text = element.text and html.unescape(element.text)
        for name in _UNSAFE:
            element.attrib.pop(name, None)
    for element in list(root.iter()):
        _draw_brackets(element)
        _close_up_signs(element)
    if len("".join(root.itertext())) > _LONGEST_LINE:
        root = _in_pieces(root)
    return Markup(tostring(root, encoding="unicode", method="html"))


def _in_pieces(root: Element) -> Element:
    """A long formula as one for each term, since a browser breaks a line only between formulas."""

    def flattened(row: Element) -> Iterator[Element]:
        for child in row:
            is_fenced = any(inner.get("fence") for inner in child)
            yield from flattened(child) if child.tag == "mrow" and not is_fenced else [child]

    block = root.get("display") == "block"
    pieces = Element("span", {"class": "pieces block" if block else "pieces"})
    for element in flattened(root):
        is_break = element.text in _BREAKS and element.get("form") != "prefix"
        if is_break and len(pieces):
            element.set("form", "infix")
        if is_break or not len(pieces):
            SubElement(pieces, "math", displaystyle=str(block).lower())
        pieces[-1].append(element)
    return pieces


def prose(text: str) -> Markup:
    """A student's or the instructor's own words: only the formulas in them are interpreted."""
    pieces, end = [], 0
    for found in _CODE_OR_MATHS.finditer(text):
        if formula := found["block"] or found["inline"]:
            pieces += [
                escape(text[end : found.start()]),
                maths(formula, block=bool(found["block"])),
            ]
            end = found.end()
    return Markup("").join([*pieces, escape(text[end:])])


def plain(text: str) -> str:
    """Markdown that shows some text as it is.

    >>> plain("x < [y]")
    'x &#60; &#91;y&#93;'
    """
    return re.sub(r"[<>&\[\]*_`#|$\\~\n]", lambda found: f"&#{ord(found[0])};", text)


def fenced(text: str) -> str:
    """The same for a block of code or of words."""
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}\n{text}\n{fence}"


def _draw_brackets(parent: Element) -> None:
    """Leave a matrix's brackets to the style sheet: few machines have a font that stretches."""
    children = list(parent)
    for left, table, right in zip(children, children[1:], children[2:], strict=False):
        if table.tag == "mtable" and left.text in _BRACKETS and right.text == _BRACKETS[left.text]:
            table.set("class", "square" if left.text == "[" else "round")
            parent.remove(left)
            parent.remove(right)


def _close_up_signs(parent: Element) -> None:
    """The minus in (−1, −2) is a sign, and must not be spaced as a subtraction."""
    for before, element in pairwise(parent):
        if element.text == "−" and before.text in _BEFORE_A_SIGN:
            element.set("form", "prefix")
