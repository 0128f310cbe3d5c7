"""Reading the instructor's files, and naming and writing ours."""

import hashlib
import json
import os
import re
from pathlib import Path
from typing import Any

from nnd_widgets.errors import InputError
from nnd_widgets.whole_files import replacing

PICTURES = ("png", "jpg", "jpeg", "gif", "webp")

_INERT = (*PICTURES, "heic", "tif", "tiff", "pdf", "docx", "odt", "ipynb", "7z", "rar", "gz")
_WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?")


def write_text(path: Path, text: str) -> None:
    """Write UTF-8, with the same line endings on every system."""
    with replacing(path) as file:
        file.write(text.encode("utf-8", errors="replace"))


def write_json(path: Path, data: Any) -> None:
    """Write JSON that a person can read."""
    write_text(path, json.dumps(data, indent=1) + "\n")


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


def copy_name(name: str, content: bytes) -> str:
    """The name of our copy of a student's file: it hides hers, and no browser runs what it holds.

    >>> copy_name("Ada.PDF", b"")[-8:], copy_name("proof.html", b"")[-8:]
    ('1c14.pdf', '1c14.txt')
    """
    ending = name.rpartition(".")[2].lower()
    return f"{hashlib.sha256(content).hexdigest()[:16]}.{ending if ending in _INERT else 'txt'}"


def refuse_if_open(path: Path) -> None:
    """Refuse a file that a spreadsheet holds, or beside which it has left its sign."""
    advice = "Close it there, and try again. Nothing has been changed."
    for sign in (f"~${path.name}", f".~lock.{path.name}#"):
        if path.with_name(sign).exists():
            raise InputError(
                f"{path} is open in a spreadsheet. {advice} If it is not open, delete {sign}."
            )
    try:
        if path.exists():
            path.open("r+b").close()
            path.replace(path)  # which Windows refuses while any program has it open
    except OSError as error:
        raise InputError(
            f"{path} cannot be written ({error.strerror}). It may be open in a spreadsheet. "
            f"{advice}"
        ) from None


def read_bytes(path: Path, what: str) -> bytes:
    """The content of a file that the instructor named."""
    try:
        return path.read_bytes()
    except OSError as error:
        reason = os.strerror(error.errno or 0).lower()
        raise InputError(f"The {what} {path} could not be read: {reason}.") from None
