"""Feedback that opens under a given name. Canvas gives it the name of the student's own upload."""

import io
import zipfile
from collections.abc import Callable

from nnd_widgets.bank import ipynb


def named(name: str, page: Callable[[str], str]) -> bytes | None:
    """The content for a file, if we can write its kind. `page` gives the "html" or the "md".

    >>> named("hw.py", lambda form: f"Well done,\\nin {form}"), named("hw.pdf", str)
    (b'# Well done,\\n# in md', None)
    """
    match name.rpartition(".")[2].lower():
        case "html" | "htm":
            text = page("html")
        case "ipynb" | "json":
            cell = ipynb.new_markdown_cell(page("md"), id="feedback")
            text = ipynb.writes(ipynb.new_notebook([cell]))
        case "txt" | "md":
            text = page("md")
        case "py":
            text = "\n".join(f"# {line}" for line in page("md").splitlines())
        case "zip":
            packed = io.BytesIO()
            with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
                archive.writestr("feedback.html", page("html").encode(errors="replace"))
            return packed.getvalue()
        case _:
            return None
    return text.encode(errors="replace")
