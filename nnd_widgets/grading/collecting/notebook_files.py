"""Telling what a file is from its content, and taking from a notebook only what is needed."""

import binascii
import hashlib
import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

from nnd_widgets import spreadsheets
from nnd_widgets.errors import InputError

_MOST_CODE = 8 * 2**20
_MOST_CELLS = 5000
_SAVED_VERDICT = re.compile(r"([\w.]+): (Right|Recorded)\.")
_INLINE_PICTURE = re.compile(r"data:image/(png|jpeg|gif|webp);base64,([A-Za-z0-9+/=]+)")
_SHOWS_A_FILE = re.compile(r"\bImage\b|imread")
_FARTHEST_MOVE = 30  # places that a cell of the handout may have moved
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
    """A notebook's code cells, lines of Markdown and language, and the verdicts in its outputs.

    `untouched` has the cells and lines that are as they were handed out. `pictures` has those
    that she put in, each with its file's ending.
    """

    code: list[str]
    prose: list[str]
    language: str
    saved: dict[str, str]
    untouched: set[str]
    pictures: list[tuple[str, bytes]]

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
    prose = lines(_INLINE_PICTURE.sub("", "\n".join(texts))[:_MOST_CODE])
    saved = dict(verdict for cell in code_cells for verdict in _verdicts(cell))
    untouched = {text for own in _untouched(cells[:_MOST_CELLS]) for text in (own, *lines(own))}
    pictures = [picture for cell in cells for picture in _pictures(cell)]
    return Notebook(code, prose, _language(data.get("metadata")), saved, untouched, pictures)


def lines(text: str) -> list[str]:
    """The lines that are not blank, stripped."""
    return [line.strip() for line in text.splitlines() if line.strip()]


def _untouched(cells: list[dict[str, Any]]) -> Iterator[str]:
    """A handout's cell has a hash of its place and text for its id, whichever release wrote it."""
    for place, cell in enumerate(cells):
        if len(id := str(cell.get("id"))) == 12 and len(text := _text(cell.get("source"))) < 10**4:
            moves = sorted(range(-_FARTHEST_MOVE, _FARTHEST_MOVE), key=abs)
            signed = (f"{place + move} {text}".encode(errors="replace") for move in moves)
            if any(hashlib.sha256(own).hexdigest().startswith(id) for own in signed):
                yield text


def _pictures(cell: dict[str, Any]) -> Iterator[tuple[str, bytes]]:
    """Those pasted into Markdown, and the saved output of a cell that shows a picture's file."""
    with suppress(LookupError, TypeError, AttributeError, ValueError):
        source = _text(cell.get("source"))
        bundles = list(cell.get("attachments", {}).values())
        if cell["cell_type"] == "code" and _SHOWS_A_FILE.search(source):
            bundles += [output.get("data", {}) for output in cell["outputs"]]
        found = _INLINE_PICTURE.findall(source)
        for bundle in bundles:
            found += [(kind[6:], _text(bundle[kind])) for kind in bundle if kind[:6] == "image/"]
        yield from ((ending, binascii.a2b_base64(data)) for ending, data in found)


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
