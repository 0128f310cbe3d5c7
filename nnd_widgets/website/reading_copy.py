"""The pages to read, built by Sphinx and MyST-NB from the stored notebooks."""

import html
import re
import shutil
from io import StringIO
from pathlib import Path
from typing import Any

import nbformat

from nnd_widgets import lab
from nnd_widgets.errors import InputError
from nnd_widgets.website import live

EXTENSIONS = ["myst_nb", "sphinx-mathjax-offline"]  # MathJax is served by the site itself
THEME = "furo"
NEEDS = [*EXTENSIONS, THEME]
WIDGET = "application/vnd.jupyter.widget-view+json"

SETTINGS = {
    "project": "Optimisation for neural networks",
    "html_title": "Optimisation for neural networks",
    "extensions": [*EXTENSIONS, "sphinx.ext.githubpages"],
    "html_theme": THEME,
    "html_show_copyright": False,
    "html_copy_source": False,
    "html_show_sourcelink": False,
    "html_static_path": [str(live.STATIC / "course.css")],
    "html_css_files": ["course.css"],
    "exclude_patterns": ["downloads"],
    "myst_enable_extensions": ["dollarmath", "amsmath"],
    "myst_dmath_double_inline": True,
    "myst_mathjax_classes": "math|text_html",  # feedback is HTML with LaTeX in it
    "myst_heading_anchors": 3,
    "nb_execution_mode": "off",
    "nb_merge_streams": True,
    "nb_render_markdown_format": "myst",
    "nb_code_prompt_show": "Show the code",
    "nb_code_prompt_hide": "Hide the code",
    "suppress_warnings": ["myst.header"],
}
INDEX = """# Optimisation for neural networks

This is a reading copy of the nnd-widgets course. Its panels are still pictures, and its exercises
do not mark themselves. {how}

The course follows chapter 9 of Hagan, Demuth, Beale and De Jesús, *Neural Network Design*, and
four companion texts. It is independent of their authors.
"""
_INSTALL = "To use them, install the kit and run `nnd lab`. Each page links to its notebook."
_OPEN = "To use them, press **Open live** on any page. You need install nothing.\n\n{button}"


def build(built: Path, source: Path, is_live: bool, handouts: list[str]) -> None:
    """Write the pages to `built`, by way of the new folder `source`."""
    start = _button(live.address(lab.START_PAGE), "Open the course live")
    index = INDEX.format(how=_OPEN.format(button=start) if is_live else _INSTALL)
    for name in handouts:
        index += f"\n<p>{_button(live.address(name), f'Homework: {Path(name).stem}')}</p>\n"
    for folder in lab.FOLDERS:
        notebooks = sorted((lab.course() / folder).glob("*.ipynb"))
        shutil.copytree(lab.course() / folder, source / "downloads" / folder)
        (source / folder).mkdir()
        for path in notebooks:
            nbformat.write(_page(path, is_live), source / folder / path.name)
        names = "\n".join(f"{folder}/{path.stem}" for path in notebooks)
        index += f"\n```{{toctree}}\n:caption: {folder.title()}\n:maxdepth: 1\n\n{names}\n```\n"
    (source / "index.md").write_text(index, encoding="utf-8")
    _run_sphinx(source, built)


def _button(address: str, text: str) -> str:
    return f'<a class="nnd-open-live" href="{address}">{html.escape(text)}</a>'


def _page(path: Path, is_live: bool) -> Any:
    """A notebook made ready for the web: links to open and to download it, and no live widgets."""
    notebook = nbformat.read(path, as_version=4)
    first, name = notebook.cells[0], f"{path.parent.name}/{path.name}"
    title, _, rest = first.source.partition("\n")
    links = f"{{download}}`Download this notebook </downloads/{name}>`"
    if is_live:
        links = f"{_button(f'../{live.address(name)}', 'Open live')} {links}"
    first.source = f"{title}\n\n{links}\n{rest}"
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
