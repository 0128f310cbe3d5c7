"""Students' text and complaints about files, as they are shown to people."""

from collections.abc import Iterator
from contextlib import contextmanager

from nnd_widgets.errors import InputError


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
