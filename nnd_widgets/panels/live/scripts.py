"""The JavaScript and CSS of a widget, as the text that anywidget sends to the page."""

import re
from pathlib import Path

_STATIC = Path(__file__).parent / "static"


def joined(*files: str | Path) -> str:
    """Files of `static/`, or others by their full paths, as one text.

    A module that is loaded from a string cannot import its fellows, so imports are taken out.
    """
    text = "".join((_STATIC / file).read_text(encoding="utf-8") for file in files)
    return re.sub(r"^import .*\n", "", text, flags=re.MULTILINE)
