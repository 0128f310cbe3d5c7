"""Advice on answers that Python itself misreads, before the kit can see them.

A formula without quotes ends in a SyntaxError or a NameError, and a bare `3^2` is 1.
"""

import io
import re
import sys
import tokenize
from contextlib import suppress
from typing import Any

_CHECKS = re.compile(r"\b(nnd|hw|sheet)\.check(_gradient|_hessian|_taylor)?\(")
_CARET = (
    "Outside quotes, Python does not read `^` as a power. "
    'Write `**` for it, or put the whole answer in quotes, as in `"2/3^2"`.'
)
_QUOTES = 'If your answer is a formula or a word, put it in quotes, as in `"2x1 + x2^2"`.'
_RESTART = "If it uses something from an earlier cell, run that cell first."


def advice(source: str, error: BaseException | None) -> str:
    """What to tell a student, in Markdown, whose cell held this source and ended with this error.

    >>> advice('nnd.check("E9.2.iv", 1 / 2**2)', None)
    ''
    >>> advice('nnd.check("E9.2.iv", 2^2)', None)[:52]
    'Outside quotes, Python does not read `^` as a power.'
    """
    if not _CHECKS.search(source):
        return ""
    has_function = re.search(r"^\s*def ", source, re.MULTILINE)
    if isinstance(error, SyntaxError) and not has_function:
        return f"Python could not read this cell. {_QUOTES} Check that the brackets match, too."
    if isinstance(error, NameError) and not has_function:
        if error.name in ("nnd", "hw", "sheet"):
            return f"Run the earlier cell that defines `{error.name}`, and then this one again."
        return f"{_QUOTES} {_RESTART}"
    return _CARET if _has_bare_caret(source) else ""


def _has_bare_caret(source: str) -> bool:
    with suppress(tokenize.TokenError, SyntaxError):
        tokens = tokenize.generate_tokens(io.StringIO(source).readline)
        return any(token.exact_type == tokenize.CIRCUMFLEX for token in tokens)
    return False


def watch() -> None:
    """In a notebook, show the advice beneath each cell that needs it. Elsewhere, do nothing."""
    ipython = sys.modules.get("IPython")
    if shell := ipython and ipython.get_ipython():
        shell.events.register("post_run_cell", _after_cell)


def _after_cell(result: Any) -> None:
    if result is None:  # IPython was interrupted before the cell had a result
        return
    if text := advice(result.info.raw_cell, result.error_before_exec or result.error_in_exec):
        from IPython.display import Markdown, display

        display(Markdown(f"**Tip.** {text}"))
