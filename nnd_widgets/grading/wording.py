"""Students' text and complaints about files, as they are shown to people."""

from nnd_widgets.errors import under_key

__all__ = ["one_line", "under_key"]


def one_line(text: str) -> str:
    """A student's text without the characters that would upset a terminal or a CSV reader."""
    return "".join(letter if letter.isprintable() else " " for letter in text).strip()
