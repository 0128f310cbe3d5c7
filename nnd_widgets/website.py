"""The course as a static web site, built by Sphinx and MyST-NB from the stored notebooks."""

import re
import shutil
import tempfile
from importlib.util import find_spec
from io import StringIO
from pathlib import Path
from typing import Any

import nbformat

from nnd_widgets import lab
from nnd_widgets.errors import InputError

EXTENSIONS = ["myst_nb", "sphinx-mathjax-offline"]  # MathJax is served by the site itself
THEME = "furo"
MARKER = ".buildinfo"  # Sphinx leaves this in every site that it builds
WIDGET = "application/vnd.jupyter.widget-view+json"

SETTINGS = {
    "project": "Optimisation for neural networks",
    "html_title": "Optimisation for neural networks",
    "extensions": EXTENSIONS,
    "html_theme": THEME,
    "html_show_copyright": False,
    "html_copy_source": False,
    "html_show_sourcelink": False,
    "html_static_path": ["style"],
    "html_css_files": ["course.css"],
    "exclude_patterns": ["downloads"],
    "myst_enable_extensions": ["dollarmath", "amsmath"],
    "myst_dmath_double_inline": True,
    "myst_heading_anchors": 3,
    "nb_execution_mode": "off",
    "nb_merge_streams": True,
    "nb_render_markdown_format": "myst",
    "nb_code_prompt_show": "Show the code",
    "nb_code_prompt_hide": "Hide the code",
    "suppress_warnings": ["myst.header"],
}
STYLE = """
.cell_output { overflow-x: auto }
.cell_output td, .cell_output th { padding: 0.15em 0.7em }
.cell_output table { border-collapse: collapse; font-size: 0.85em }
.cell_output tr { border-bottom: 1px solid var(--color-background-border) }
.cell_output div.math mjx-container { margin-left: 0 !important; text-align: left !important }
"""
INDEX = """# Optimisation for neural networks

This is a reading copy of the nnd-widgets course. Its panels are still pictures, and its exercises
do not mark themselves. To drag the one and answer the other, install the kit and run `nnd lab`.
Each page links to its notebook.

The course follows chapter 9 of Hagan, Demuth, Beale and De Jesús, *Neural Network Design*, and
four companion texts. It is independent of their authors.
"""


def build(out: Path) -> None:
    """Write the site to a folder that is new, empty, or holds an earlier build."""
    if not all(map(find_spec, [*EXTENSIONS, THEME])):
        raise InputError(
            'nnd site needs the extra [site]. In the kit\'s folder: pip install ".[site]"'
        )
    if out.exists() and not (out / MARKER).exists() and (out.is_file() or any(out.iterdir())):
        raise InputError(f"{out} already holds something else. Name a new or an empty folder.")
    with tempfile.TemporaryDirectory() as scratch:
        source, built = Path(scratch, "source"), Path(scratch, "built")
        _write_sources(source)
        _run_sphinx(source, built)
        try:
            shutil.copytree(built, out, dirs_exist_ok=True)
        except OSError as error:
            raise InputError(f"The site could not be written to {out}: {error}") from error


def _write_sources(source: Path) -> None:
    index = INDEX
    for folder in lab.FOLDERS:
        notebooks = sorted((lab.course() / folder).glob("*.ipynb"))
        shutil.copytree(lab.course() / folder, source / "downloads" / folder)
        (source / folder).mkdir()
        for path in notebooks:
            nbformat.write(_page(path), source / folder / path.name)
        names = "\n".join(f"{folder}/{path.stem}" for path in notebooks)
        index += f"\n```{{toctree}}\n:caption: {folder.title()}\n:maxdepth: 1\n\n{names}\n```\n"
    (source / "index.md").write_text(index, encoding="utf-8")
    (source / "style").mkdir()
    (source / "style" / "course.css").write_text(STYLE, encoding="utf-8")


def _page(path: Path) -> Any:
    """A notebook made ready for the web: a link to download it, and no live widgets."""
    notebook = nbformat.read(path, as_version=4)
    first = notebook.cells[0]
    title, _, rest = first.source.partition("\n")
    link = f"{{download}}`Download this notebook </downloads/{path.parent.name}/{path.name}>`"
    first.source = f"{title}\n\n{link}\n{rest}"
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = re.sub(r"(\]\([^)#\s]*#)([^)\s]+)", _myst_anchor, cell.source)
        if cell.cell_type == "code":
            cell.outputs = [out for out in cell.outputs if WIDGET not in out.get("data", {})]
            if cell.metadata.get("jupyter", {}).get("source_hidden"):
                cell.metadata.tags = ["hide-input"]
    return notebook


def _myst_anchor(link: re.Match[str]) -> str:
    """Jupyter's anchor for a heading keeps capitals and punctuation. MyST's does not."""
    return link[1] + re.sub(r"[^\w-]", "", link[2].lower())


def _run_sphinx(source: Path, built: Path) -> None:
    from sphinx.application import Sphinx
    from sphinx.util.docutils import docutils_namespace, patch_docutils

    warnings = StringIO()
    with patch_docutils(), docutils_namespace():
        doctrees = source.parent / "doctrees"
        Sphinx(source, None, built, doctrees, "html", dict(SETTINGS), None, warnings).build()
    if warnings.getvalue().strip():  # a broken link is one
        raise InputError(f"The notebooks did not build cleanly:\n{warnings.getvalue()}")
