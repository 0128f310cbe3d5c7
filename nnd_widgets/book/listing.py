"""Showing a method's real source in a notebook."""

import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from nnd_widgets.errors import InputError

# The examples at the end of a docstring, which a chapter need not show.
_EXAMPLES = re.compile(r'\n\n +>>> .*?\n +(?=""")', re.DOTALL)


@dataclass(frozen=True, repr=False)
class Listing:
    code: str

    def __repr__(self) -> str:
        return self.code

    def _repr_markdown_(self) -> str:
        # In a narrow window the code scrolls. JupyterLab would break its lines in mid-word.
        width = 8 * max(map(len, self.code.splitlines())) + 64
        frame = f'<div style="overflow-x:auto"><div style="min-width:{width}px">'
        return f"{frame}\n\n```python\n{self.code}\n```\n\n</div></div>"


def source(*functions: Callable[..., Any]) -> Listing:
    """The code that really runs, highlighted in a notebook.

    >>> import nnd_widgets as nnd
    >>> source(nnd.methods["newton"])  # doctest: +ELLIPSIS
    def newton(...
    """
    try:
        code = "\n\n".join(map(inspect.getsource, functions)).rstrip()
    except (TypeError, OSError):
        code = ""
    if not code:
        raise InputError('Give a function written in Python, as in source(nnd.methods["newton"]).')
    return Listing(_EXAMPLES.sub("", code))
