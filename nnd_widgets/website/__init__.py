"""`nnd site`: the course as a folder that any static host can serve.

reading_copy    a page for each notebook, built by Sphinx
live            JupyterLite, with the notebooks and an instructor's handouts
runtime         Pyodide and the wheels that the live site needs
static/         the live site's bar and its cache, and the styles of both
"""

import shutil
import tempfile
from collections.abc import Iterable, Sequence
from importlib.util import find_spec
from pathlib import Path

from nnd_widgets.errors import InputError
from nnd_widgets.website import live as live_site
from nnd_widgets.website import reading_copy

MARKER = ".buildinfo"  # Sphinx leaves this in every site that it builds


def build(
    out: Path, *, live: bool = False, pyodide: str | None = None, homework: Sequence[Path] = ()
) -> list[str]:
    """Write the site to a folder that is new, empty, or holds an earlier build.

    Gives the address of each homework within the site.
    """
    if (pyodide or homework) and not live:
        raise InputError("--pyodide and --homework are for the live site. Add --live.")
    if live:
        _require("live", [*reading_copy.NEEDS, *live_site.NEEDS])
    else:
        _require("site", reading_copy.NEEDS)
    if out.exists() and not (out / MARKER).exists() and (out.is_file() or any(out.iterdir())):
        raise InputError(f"{out} already holds something else. Name a new or an empty folder.")
    handouts = live_site.read_handouts(homework)
    with tempfile.TemporaryDirectory() as scratch:
        built = Path(scratch, "built")
        if live:
            live_site.build(built / "live", Path(scratch, "lite"), pyodide, handouts)
        reading_copy.build(built, Path(scratch, "sphinx"), live, list(handouts))
        try:
            if (out / "live").exists():  # or a homework that was taken back would stay
                shutil.rmtree(out / "live")
            shutil.copytree(built, out, dirs_exist_ok=True)
        except OSError as error:
            raise InputError(f"The site could not be written to {out}: {error}") from error
    return [live_site.address(name) for name in handouts]


def _require(extra: str, modules: Iterable[str]) -> None:
    if not all(map(find_spec, modules)):
        raise InputError(
            f'This needs the extra [{extra}]. In the kit\'s folder, type: pip install ".[{extra}]"'
        )
