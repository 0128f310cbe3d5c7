"""The live site: JupyterLite, with the course and an instructor's handouts in it."""

import hashlib
import json
import re
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

import nbformat
from jupyter_core.paths import jupyter_path

from nnd_widgets import lab, spreadsheets
from nnd_widgets.errors import InputError
from nnd_widgets.website import runtime

NEEDS = ["jupyterlite_pyodide_kernel", "pooch"]
STATIC = Path(__file__).parent / "static"

_KERNEL = "@jupyterlite/pyodide-kernel-extension"
_EXTENSIONS = [_KERNEL, "@jupyter-widgets/jupyterlab-manager", "anywidget"]
_SETTINGS = {"@jupyterlab/docmanager-extension:plugin": {"autosaveInterval": 2}}
_SOLVED = re.compile(r"\*\*The solved copy|^\*\*Solution\.\*\*|^### BEGIN SOLUTION", re.MULTILINE)
# A sentence that holds one of these words is false in a browser, and this one takes its place.
_ADVICE = {
    "nnd doctor": "If that fails, reload the page.",
    "%pip": "It cannot run in the browser, so try it on your own computer.",
    "Interrupt": "To stop a cell that never ends, choose Kernel ▸ Restart Kernel.",
}


def address(notebook: str) -> str:
    """Where a notebook opens, from the top of the site."""
    return f"live/lab/index.html?path={quote(notebook)}"


def read_handouts(paths: Sequence[Path]) -> dict[str, Any]:
    """Each notebook by its place in the live site. A solved copy is refused."""
    handouts = {}
    for path in paths:
        try:
            notebook = nbformat.reads(spreadsheets.decode(path.read_bytes()), as_version=4)
            sources = [cell.source for cell in notebook.cells]
        except OSError as error:
            raise InputError(f"Cannot open {path}: {error.strerror}.") from None
        except (ValueError, AttributeError, TypeError, nbformat.ValidationError):
            raise InputError(f"{path} is not a notebook. Give one from nnd assign.") from None
        if any(map(_SOLVED.search, sources)):
            raise InputError(f"{path} holds solutions. Give the notebook that is for handing out.")
        if (name := f"homework/{path.stem}.ipynb") in handouts:
            raise InputError(f"Two handouts are called {path.stem}. Rename one.")
        handouts[name] = notebook
    return handouts


def build(site: Path, source: Path, pyodide: str | None, handouts: dict[str, Any]) -> None:
    """Write JupyterLite to `site`, by way of the new folder `source`."""
    from jupyterlite_pyodide_kernel.constants import PYODIDE_CDN_URL

    folder, packages = runtime.write(site, pyodide or PYODIDE_CDN_URL)
    kernel = {
        "pyodideUrl": f"./{folder}/pyodide.mjs",
        "disablePyPIFallback": True,
        "loadPyodideOptions": {
            "lockFileURL": f"./{folder}/{runtime.LOCK}?edition={_digest(packages)}",
            "packages": runtime.AT_START,
        },
    }
    settings = {
        "appName": "Optimisation for neural networks",
        "exposeAppInBrowser": True,  # for bar.js
        "litePluginSettings": {f"{_KERNEL}:kernel": kernel},
        "settingsOverrides": _SETTINGS,
        "nnd": {
            "start": lab.START_PAGE,
            "editions": _write_notebooks(source / "files", _course() | handouts),
            "bytes": runtime.size_at_start(site / folder, packages),
        },
    }
    _write_json(source / "jupyter-lite.json", {"jupyter-config-data": settings})
    _run_jupyterlite(source, site)
    _add_our_scripts(site)


def _course() -> dict[str, Any]:
    notebooks = {}
    for path in sorted(
        path for name in lab.FOLDERS for path in lab.course().glob(f"{name}/*.ipynb")
    ):
        notebook = notebooks[f"{path.parent.name}/{path.name}"] = nbformat.read(path, as_version=4)
        for cell in notebook.cells:
            for word, advice in _ADVICE.items() if cell.cell_type == "markdown" else ():
                cell.source = re.sub(rf"\w[^.|\n]*{word}[^.|\n]*\.?", advice, cell.source)
    return notebooks


def _write_notebooks(folder: Path, notebooks: dict[str, Any]) -> dict[str, str]:
    """Give each one's edition, which it also carries, so that the bar can tell an old copy."""
    editions = {}
    for name, notebook in notebooks.items():
        editions[name] = _digest([cell.source for cell in notebook.cells])
        notebook.metadata["nnd_edition"] = editions[name]
        _write_json(folder / name, notebook)  # whole texts: JupyterLite trips on lists of lines
    return editions


def _run_jupyterlite(source: Path, site: Path) -> None:
    """With only our own extensions, whatever else is installed."""
    homes = [Path(home) for home in jupyter_path("labextensions")]
    config = {
        "apps": ["lab"],
        "no_sourcemaps": True,
        "no_unused_shared_packages": True,
        "ignore_sys_prefix": True,
        "output_dir": str(source / "out"),
        "federated_extensions": [
            str(next((home / name for home in homes if (home / name).is_dir()), name))
            for name in _EXTENSIONS
        ],
    }
    _write_json(source / "jupyter_lite_config.json", {"LiteBuildConfig": config})
    command = [sys.executable, "-m", "jupyterlite_core", "build"]
    done = subprocess.run(command, cwd=source, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise InputError(f"JupyterLite could not be built:\n{done.stderr[-2000:]}")
    for path in (source / "out").iterdir():
        path.rename(site / path.name)


def _add_our_scripts(site: Path) -> None:
    def text(path: Path) -> str:
        return path.read_text(encoding="utf-8")

    worker, page = site / "service-worker.js", site / "lab" / "index.html"
    worker.write_text(text(STATIC / "keep.js") + text(worker), encoding="utf-8")
    bar = (
        f"<style>{text(STATIC / 'bar.css')}</style>{text(STATIC / 'bar.html')}"
        f'<script type="module">{text(STATIC / "bar.js")}</script>'
    )
    page.write_text(text(page).replace("</body>", f"{bar}</body>"), encoding="utf-8")


def _write_json(path: Path, data: Any) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(data), encoding="utf-8")


def _digest(data: Any) -> str:
    return hashlib.sha256(json.dumps(data).encode()).hexdigest()[:12]
