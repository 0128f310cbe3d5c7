"""Reading the instructor's files, and writing ours so that none is ever half written."""

import csv
import hashlib
import io
import json
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO
from uuid import uuid4

from nnd_widgets.errors import InputError

_PARTIAL = ".nnd-partial"
_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")
_NUMBER = re.compile(r"-?\d+([.,]\d+)?")
_WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?")


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only when it is whole."""
    partial = path.with_name(f".{uuid4().hex}{_PARTIAL}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with partial.open("wb") as file:
                yield file
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"{path} could not be written ({error.strerror}). "
            "If it is open in another program, close it and try again."
        ) from None


def sweep(folder: Path) -> None:
    """Remove what a killed run was in the middle of writing."""
    for path in folder.rglob(f".*{_PARTIAL}"):
        path.unlink()


def write_text(path: Path, text: str) -> None:
    """Write UTF-8, with the same line endings on every system."""
    with replacing(path) as file:
        file.write(text.encode("utf-8", errors="replace"))


def write_json(path: Path, data: Any) -> None:
    """Write JSON that a person can read."""
    write_text(path, json.dumps(data, indent=1) + "\n")


def write_csv(path: Path, rows: Iterable[Sequence[str]], *, for_excel: bool = False) -> None:
    """Write rows as they are. Excel needs a byte-order mark to see that they are UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    write_text(path, ("\ufeff" if for_excel else "") + text.getvalue())


def as_text(cell: str) -> str:
    """A cell that no spreadsheet will take for a formula.

    >>> as_text("=1+1"), as_text("-0.5"), from_text(as_text("=1+1"))
    ("'=1+1", '-0.5', '=1+1')
    """
    return f"'{cell}" if _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell


def from_text(cell: str) -> str:
    """The reverse of `as_text`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def one_line(text: str) -> str:
    """A student's text without the characters that would upset a terminal or a CSV reader."""
    return "".join(letter if letter.isprintable() else " " for letter in text).strip()


def listed(names: Sequence[str], most: int = 8) -> str:
    """The first few names, and how many more there are.

    >>> listed(["a", "b"]), listed(["a", "b", "c"], most=1)
    ('a, b', 'a and 2 more')
    """
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def figure(number: float | None) -> str:
    """A mark in as few digits as show it, or nothing for no mark.

    >>> figure(2.0), figure(5 / 6), figure(None)
    ('2', '0.8333', '')
    """
    return "" if number is None else f"{number:.4f}".rstrip("0").rstrip(".")


def digest(data: Any) -> str:
    """A short fingerprint of JSON data."""
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:20]


def file_name(student: str) -> str:
    """A name for a student's files that is safe on every system, and is hers alone.

    >>> file_name("4101"), file_name("../A")[:5]
    ('4101', '___A-')
    """
    plain = re.fullmatch(r"[a-z0-9][a-z0-9_.@-]{0,59}", student)
    if plain and not _WINDOWS_DEVICES.fullmatch(student) and not student.endswith("."):
        return student
    return f"{re.sub(r'[^A-Za-z0-9-]', '_', student)[:60]}-{digest(student)[:8]}"


@contextmanager
def under_key(key: str) -> Iterator[None]:
    """Put a file's name, or a key in it, in front of any complaint."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


def read_bytes(path: Path, what: str) -> bytes:
    """The content of a file that the instructor named."""
    try:
        return path.read_bytes()
    except OSError as error:
        reason = os.strerror(error.errno or 0).lower()
        raise InputError(f"The {what} {path} could not be read: {reason}.") from None
