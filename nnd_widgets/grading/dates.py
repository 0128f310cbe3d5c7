"""The times that platforms write in file names and worksheets, all by the site's own clock."""

import re
from contextlib import suppress
from datetime import datetime

_STAMP = re.compile(r"\d{4}(-\d\d){5}")
_CLOCK = re.compile(r"(?i)(?<=\d{4}),? (\d{1,2})[:_. ]?(\d\d)(?=( ?[AP]M)?$)")


def read(text: str) -> datetime | None:
    """The time, unless the month is in another language, or could be taken for the day.

    >>> for text in ["2025-03-03-09-15-00", "Dec 5, 2024 109 PM", "03.04.2025 0915"]:
    ...     print(read(text))
    2025-03-03 09:15:00
    2024-12-05 13:09:00
    None
    """
    with suppress(ValueError, OverflowError):
        if _STAMP.fullmatch(text):
            return datetime.strptime(text, "%Y-%m-%d-%H-%M-%S")
        text, clocks = _CLOCK.subn(r" \1:\2", " ".join(text.split()))
        if clocks and re.search("[A-Za-z]{3}", text):
            from dateutil import parser

            return parser.parse(text, ignoretz=True)
    return None
