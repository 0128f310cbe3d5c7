"""Marks, names and complaints as they are shown to people."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from nnd_widgets.errors import InputError


def figure(number: float | None) -> str:
    """A mark in as few digits as show it, or nothing for no mark.

    >>> figure(2.0), figure(5 / 6), figure(None)
    ('2', '0.8333', '')
    """
    return "" if number is None else f"{number:.4f}".rstrip("0").rstrip(".")


def listed(names: Sequence[str], most: int = 8) -> str:
    """The first few names, and how many more there are.

    >>> listed(["a", "b"]), listed(["a", "b", "c"], most=1)
    ('a, b', 'a and 2 more')
    """
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def one_line(text: str) -> str:
    """A student's text without the characters that would upset a terminal or a CSV reader."""
    return "".join(letter if letter.isprintable() else " " for letter in text).strip()


@contextmanager
def under_key(key: str) -> Iterator[None]:
    """Put a file's name, or a key in it, in front of any complaint."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{key}: {error}") from None
