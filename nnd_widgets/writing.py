"""Numbers, lists and tables, written for people, and the same on every machine."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from html import escape
from typing import Any

import numpy as np

LONGEST_FRACTION = 10**12
NOISE = 1e-13

_LOWERED = str.maketrans("0123456789-", "₀₁₂₃₄₅₆₇₈₉₋")
_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


def plain(value: Any, scale: float = 0, digits: int = 5) -> str:
    """A number as it could be typed. One that is only rounding noise beside `scale` is 0.

    >>> plain(-0.0000123456), plain(Fraction(5, 52)), plain(3e-17, scale=1)
    ('-1.2346e-5', '5/52', '0')
    """
    if isinstance(value, Fraction):
        if max(abs(value.numerator), value.denominator) < LONGEST_FRACTION:
            return str(value)
        return "≈" + plain(_float(value), digits=digits)
    if value == 0 or abs(value) < NOISE * scale:
        return "0"
    # Twelve digits first, so that a tie such as 0.484375 falls the same way on every machine.
    mantissa, _, exponent = f"{float(f'{float(value):.12g}'):.{digits}g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def number(value: float, digits: int = 4) -> str:
    """A number as it is printed in a book.

    >>> number(-0.0000123456), number(0.25), number(1e9)
    ('−1.235×10⁻⁵', '0.25', '10⁹')
    """
    text, _, exponent = plain(float(value), digits=digits).partition("e")
    if exponent:
        text = (text[:-1] if text in ("1", "-1") else f"{text}×") + _ten_to(exponent)
    return text.replace("-", "−").replace("inf", "∞").replace("nan", "undefined")


def latex(values: Any, scale: float = 0, digits: int = 5) -> str:
    r"""A number, a column or a matrix in LaTeX.

    >>> print(latex([Fraction(1, 2), 2e-7]))
    \begin{bmatrix}\frac{1}{2} \\ 2 \times 10^{-7}\end{bmatrix}
    """
    if np.ndim(values):
        rows = (" & ".join(latex(n, scale, digits) for n in np.atleast_1d(row)) for row in values)
        return r"\begin{bmatrix}" + r" \\ ".join(rows) + r"\end{bmatrix}"
    text = re.sub(r"(\d+)/(\d+)", r"\\frac{\1}{\2}", plain(values, scale, digits))
    return re.sub(r"e(-?\d+)", r" \\times 10^{\1}", text).replace("≈", r"{\approx}")


def points(mark: float | None) -> str:
    """A mark, to four decimal places at most, or nothing for no mark.

    >>> points(2.0), points(5 / 6), points(None)
    ('2', '0.8333', '')
    """
    return "" if mark is None else f"{mark:.4f}".rstrip("0").rstrip(".")


def worth(mark: float) -> str:
    """A mark with its unit.

    >>> worth(1.0), worth(2.5)
    ('1 point', '2.5 points')
    """
    return f"{points(mark)} point{'' if points(mark) == '1' else 's'}"


def rounded_down(value: float) -> str:
    """A positive limit to four digits, never overstated.

    >>> rounded_down(0.188579), rounded_down(0.04)
    ('0.1885', '0.04')
    """
    grain = 10.0 ** (math.floor(math.log10(value)) - 3)
    return number(grain * math.floor(value / grain + 1e-6))


def power_of_ten(exponent: int) -> str:
    """A power of ten, in few characters.

    >>> power_of_ten(-1), power_of_ten(-4)
    ('0.1', '10⁻⁴')
    """
    return number(10.0**exponent) if abs(exponent) < 3 else _ten_to(str(exponent))


def size(values: Any) -> float:
    """The largest magnitude among some numbers: the scale beside which noise is judged."""
    return _float(np.max(np.abs(values)))


def nested(values: Any, write: Callable[[Any], str] = plain, most: int | None = None) -> str:
    """A number, a vector or a matrix in Python's brackets, cut short after `most` entries.

    >>> nested([[1, 2], [3, 4]]), nested([1, 2, 3], most=2)
    ('[[1, 2], [3, 4]]', '[1, 2, …]')
    """
    if np.ndim(values) == 0:
        return write(np.asarray(values).item())
    shown = [nested(value, write, most) for value in values[:most]]
    return f"[{', '.join(shown + ['…'] * (len(shown) < len(values)))}]"


def vector(values: Any, digits: int = 4) -> str:
    """A vector as it is printed, on one short line.

    >>> vector([0.5, -2])
    '[0.5, −2]'
    """
    return nested(np.ravel(values), lambda entry: number(entry, digits), most=6)


def subscript(name: str) -> str:
    """A name with its closing index lowered.

    >>> subscript("x12")
    'x₁₂'
    """
    return re.sub(r"_?(\d+)$", lambda index: index[1].translate(_LOWERED), name)


def counted(count: float, noun: str) -> str:
    """So many of a thing.

    >>> counted(1, "step"), counted(1200, "step")
    ('1 step', '1,200 steps')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Iterable[str], conjunction: str = "and", most: int = 8, total: int = 0) -> str:
    """The first `most` items as a sentence lists them, and how many more of the `total` there are.

    Items that hold commas are set apart by semicolons.

    >>> listed("a"), listed("abc", "or"), listed("abc", most=1), listed(["a, b", "c"], total=9)
    ('a', 'a, b or c', 'a and 2 more', 'a, b; c and 7 more')
    """
    items = list(items)
    shown = items[:most]
    comma = "; " if any(", " in item for item in shown) else ", "
    if more := max(total, len(items)) - len(shown):
        return f"{comma.join(shown)} and {more:,} more"
    if conjunction and len(shown) > 1:
        return f"{comma.join(shown[:-1])} {conjunction} {shown[-1]}"
    return comma.join(shown)


def sentences(*parts: str) -> str:
    """The parts that are not empty, one after another."""
    return " ".join(part for part in parts if part)


def sentence_case(text: str) -> str:
    """The text with a capital to begin it, and any other capitals kept.

    >>> sentence_case("damped Newton")
    'Damped Newton'
    """
    return text[:1].upper() + text[1:]


def text_table(rows: Iterable[Sequence[str]], align: Callable[[str, int], str] = str.ljust) -> str:
    """Rows in columns. The first column, which names the rows, is always set to the left.

    >>> print(text_table([["k", "F"], ["10", "0.25"]], str.rjust))
    k      F
    10  0.25
    """
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ([name.ljust(widths[0]), *map(align, cells, widths[1:])] for name, *cells in rows)
    return "\n".join("  ".join(line).rstrip() for line in lines)


def html_table(headings: Iterable[str], rows: Iterable[Iterable[str]], style: str = "") -> str:
    """A table whose headings are HTML and whose cells are text. Each gets the CSS in `style`."""
    styled = f' style="{style}"' if style else ""
    head = "".join(f"<th{styled}>{heading}</th>" for heading in headings)
    lines = ("".join(f"<td{styled}>{escape(cell)}</td>" for cell in row) for row in rows)
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    return (
        '<table style="margin-left:0;table-layout:auto">'
        f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    )


def not_typeset(html: str) -> str:
    """HTML in which a notebook takes no dollar sign for mathematics."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>'


def _ten_to(exponent: str) -> str:
    return "10" + exponent.translate(_RAISED)


def _float(value: Any) -> float:
    try:
        return float(value)
    except OverflowError:  # a fraction can be larger than any float
        return math.inf if value > 0 else -math.inf
