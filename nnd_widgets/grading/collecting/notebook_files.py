"""Telling what a file is from its content, and taking from a notebook only what is needed."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

from nnd_widgets import spreadsheets
from nnd_widgets.errors import InputError

_MOST_CODE = 8 * 2**20
_MOST_CELLS = 5000
_SAVED_VERDICT = re.compile(r"([\w.]+): (Right|Recorded)\.")
_OTHER_KERNELS = re.compile(r"ir|julia.*|octave|matlab.*|bash")
_BY_ENDING = {
    ".py": "a Python script",
    ".pdf": "a PDF",
    ".html": "a web page",
    ".htm": "a web page",
    ".url": "a link",
    ".webloc": "a link",
    ".doc": "a Word document",
    ".docx": "a Word document",
    ".txt": "a text file",
    **dict.fromkeys((".jpg", ".jpeg", ".png", ".heic"), "a picture"),
    **dict.fromkeys((".7z", ".gz", ".rar", ".tar", ".tgz"), "an archive that is not a zip"),
}


@dataclass(frozen=True)
class Notebook:
    """A notebook's code cells, lines of Markdown and language, and the verdicts in its outputs."""

    code: list[str]
    prose: list[str]
    language: str
    saved: dict[str, str]

    @property
    def heading(self) -> str:
        return next((line[2:100].strip() for line in self.prose if line.startswith("# ")), "")

    def cells_with(self, id: str) -> list[int]:
        """The code cells, counting from 1, in which this id is given to a `check`."""
        call = re.compile(rf"^[^#\n]*check\(\s*(id\s*=\s*)?['\"]{re.escape(id)}['\"]", re.M)
        numbered = enumerate(self.code, start=1)
        return [number for number, source in numbered if id in source and call.search(source)]

    def checks_any(self, ids: Iterable[str]) -> bool:
        return any(map(self.cells_with, ids))


def read(name: str, content: bytes) -> Notebook | str:
    """The notebook, or else a few words on what the file is. InputError for a damaged notebook.

    >>> read("hw.ipynb", b"%PDF-1.7")
    'a PDF'
    """
    start = content[:4096].translate(None, b"\0\xef\xbb\xbf\xff\xfe").lstrip()
    ending = PurePosixPath(name.lower()).suffix
    if start.startswith(b"%PDF"):
        return "a PDF"
    if start.startswith(b"<"):
        return "a link" if name.endswith("_link.html") else "a web page"
    named_so = ending == ".ipynb" or (".ipynb" in name.lower() and ending in (".json", ".txt"))
    if start.startswith(b"{"):
        try:
            return _notebook(json.loads(spreadsheets.decode(content), strict=False))
        except (ValueError, RecursionError, LookupError, TypeError, AttributeError):
            if named_so or b'"cells"' in start:
                raise InputError("it is damaged or cut short") from None
        except OverflowError:
            raise InputError("it holds far more code than a homework could need") from None
    if named_so:
        raise InputError("it is not a notebook inside" if content.strip() else "it is empty")
    return _BY_ENDING.get(ending, "a file that is not a notebook")


def _notebook(data: dict[str, Any]) -> Notebook:
    if "worksheets" in data:  # the format before 2015
        cells = [cell for sheet in data["worksheets"] for cell in sheet["cells"]]
    else:
        cells = data["cells"]
    if not isinstance(cells, list):
        raise TypeError
    code_cells = [cell for cell in cells if cell["cell_type"] == "code"]
    code = [_text(cell.get("source", cell.get("input"))) for cell in code_cells]
    if len(code) > _MOST_CELLS or sum(map(len, code)) > _MOST_CODE:
        raise OverflowError
    texts = [_text(cell.get("source")) for cell in cells if cell["cell_type"] != "code"]
    prose = [line.strip() for line in "\n".join(texts)[:_MOST_CODE].splitlines() if line.strip()]
    saved = dict(verdict for cell in code_cells for verdict in _verdicts(cell))
    return Notebook(code, prose, _language(data.get("metadata")), saved)


def _text(source: str | list[str] | None) -> str:
    return source if isinstance(source, str) else "".join(source or "")


def _verdicts(cell: dict[str, Any]) -> list[tuple[str, str]]:
    """Saved outputs earn nothing, so damage to them must cost nothing."""
    try:
        texts = [_text(output.get("data", {}).get("text/plain")) for output in cell["outputs"]]
    except (LookupError, TypeError, AttributeError):
        return []
    return [(found[1], found[2]) for text in texts if (found := _SAVED_VERDICT.match(text))]


def _language(metadata: object) -> str:
    match metadata:
        case {"kernelspec": {"language": str(name)}} if name:
            return name[:40]
        case {"kernelspec": {"name": str(name)}} if _OTHER_KERNELS.fullmatch(name):
            return name[:40]
        case {"language_info": {"name": str(name)}} if name:
            return name[:40]
    return "python"
