"""`nnd mark`: one page in JupyterLab on which to mark by hand, question by question.

piles.py groups like answers and saves their marks. page.py draws them, and page.js takes the keys.
"""

from pathlib import Path

from nnd_widgets import lab
from nnd_widgets.bank import ipynb
from nnd_widgets.errors import InputError
from nnd_widgets.grading import storage

NOTEBOOK = "mark.ipynb"

_CELL = """\
# Press Shift+Enter to open the page.
from nnd_widgets.grading.by_hand.page import MarkingPage

MarkingPage(".")"""


def require_results(out: Path) -> None:
    if not any(out.glob("results/*.json")):
        raise InputError(f"{out} holds no results. Give the folder that `nnd grade --out` wrote.")


def launch(out: Path, jupyter_arguments: list[str]) -> None:
    """Open the page for a folder of results, until JupyterLab is shut down."""
    require_results(out)
    if not (out / NOTEBOOK).exists():
        notebook = ipynb.new_notebook([ipynb.new_code_cell(_CELL)])
        storage.write_text(out / NOTEBOOK, ipynb.writes(notebook))
    lab.launch(out, jupyter_arguments, NOTEBOOK)
