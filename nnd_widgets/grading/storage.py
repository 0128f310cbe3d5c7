"""Reading the instructor's files, and naming and writing ours."""

import hashlib
import json
import os
import re
from pathlib import Path
from typing import Any

from nnd_widgets.errors import InputError
from nnd_widgets.whole_files import replacing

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


def read_bytes(path: Path, what: str) -> bytes:
    """The content of a file that the instructor named."""
    try:
        return path.read_bytes()
    except OSError as error:
        reason = os.strerror(error.errno or 0).lower()
        raise InputError(f"The {what} {path} could not be read: {reason}.") from None
