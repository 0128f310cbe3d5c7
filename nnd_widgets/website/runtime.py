"""Python for the browser: Pyodide, and a lock file of only the wheels that a student needs."""

import hashlib
import json
import re
import shutil
import zipfile
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from typing import Any

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import nnd_widgets
from nnd_widgets.errors import InputError

LOCK = "pyodide-lock.json"
KIT = "nnd-widgets"
CORE = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "python_stdlib.zip")
AT_START = ("micropip", "comm", "jedi", "ipython", KIT)  # the kernel needs the first four
_KIT_NEEDS = ("anywidget", "contourpy", "lark", "latex2mathml", "markdown-it-py", "numpy", "sympy")
_ON_FIRST_USE = ("charset-normalizer", "matplotlib", "pillow")  # see in_browser.py
_COMPILED = ("contourpy", "matplotlib", "numpy", "pillow")
_ONLY_JAVASCRIPT = ("jupyterlab-widgets", "widgetsnbextension")
_LEFT_OUT = re.compile(r"\.(pyc|so|pyd|map)$|^nnd_widgets/course/|/(RECORD|direct_url\.json)$")

Packages = dict[str, dict[str, Any]]


def write(site: Path, source: str) -> tuple[str, Packages]:
    """Lay all of it out, and give its folder within the site, and the lock file's packages.

    No address but the lock file's ever gets other content, so a browser may keep each for good.
    """
    lock_file = _fetch(source, LOCK)
    theirs = _read_lock(lock_file, source)
    name = f"pyodide/{_sha256(lock_file)[:12]}"
    folder = site / name
    folder.mkdir(parents=True)
    for file in CORE:
        shutil.copyfile(_fetch(source, file), folder / file)
    packages: Packages = {}
    waiting = [*AT_START, *_ON_FIRST_USE]
    while waiting:
        if (wanted := canonicalize_name(waiting.pop())) in packages:
            continue
        if package := theirs["packages"].get(wanted):
            file = package["file_name"]
            shutil.copyfile(_fetch(source, file, package["sha256"]), folder / Path(file).name)
        else:
            package = _pack(wanted, folder)
        packages[wanted] = package
        waiting += package["depends"]
    (folder / LOCK).write_text(json.dumps(theirs | {"packages": packages}), encoding="utf-8")
    return name, packages


def size_at_start(folder: Path, packages: Packages) -> int:
    """The bytes that a first visit fetches from this folder before a cell can run."""
    names = set(AT_START)
    while more := {canonicalize_name(d) for n in names for d in packages[n]["depends"]} - names:
        names |= more
    files = [*CORE, *(packages[name]["file_name"] for name in names)]
    return sum((folder / file).stat().st_size for file in files)


def _fetch(source: str, name: str, sha256: str | None = None) -> Path:
    """A file of Pyodide's distribution, from a folder or from the web. Downloads are kept."""
    if not source.startswith(("https://", "http://")):
        path = Path(source, name).expanduser()
        if not path.is_file():
            raise InputError(f"{source} is not Pyodide's full distribution: it has no {name}.")
        if sha256 not in (None, _sha256(path)):
            raise InputError(f"{path} is damaged: its hash is not the one in {LOCK}.")
        return path
    import pooch

    pooch.get_logger().setLevel("WARNING")
    url = f"{source.rstrip('/')}/{name}"
    try:
        return Path(pooch.retrieve(url, sha256, path=pooch.os_cache(KIT)))
    except ValueError:
        raise InputError(
            f"{url} arrived damaged: its hash is not the one in {LOCK}. Try again."
        ) from None
    except OSError as error:
        raise InputError(
            f"{url} could not be downloaded whole ({type(error).__name__}). Try again, or give "
            "--pyodide a folder that holds Pyodide's full distribution."
        ) from None


def _read_lock(path: Path, source: str) -> dict[str, Any]:
    from jupyterlite_pyodide_kernel.constants import PYODIDE_PYTHON_VERSION, PYODIDE_VERSION

    try:
        lock = json.loads(path.read_bytes())
        python = lock["info"]["python"]
    except (ValueError, LookupError, TypeError):
        raise InputError(f"{LOCK} from {source} is damaged. Delete {path} and try again.") from None
    if not python.startswith(f"{PYODIDE_PYTHON_VERSION}."):
        raise InputError(f"{source} has Python {python}. Use Pyodide {PYODIDE_VERSION}.")
    if lacking := [name for name in _COMPILED if name not in lock["packages"]]:
        raise InputError(f"{source} is not Pyodide's full distribution: it has no {lacking[0]}.")
    return lock


def _pack(name: str, folder: Path) -> dict[str, Any]:
    """A wheel of a package that is installed here, so that it fits its half in the page."""
    installed = metadata.distribution(name)
    files = dict(_files(installed))
    requirements = map(Requirement, installed.requires or [])
    needs = [one.name for one in requirements if not one.marker or one.marker.evaluate()]
    draft = folder / "draft.zip"
    with zipfile.ZipFile(draft, "w") as wheel:
        for file, content in sorted(files.items()):  # with no dates, so that the hash is stable
            wheel.writestr(zipfile.ZipInfo(file), content, zipfile.ZIP_DEFLATED)
    sha256 = _sha256(draft)
    file_name = f"{name.replace('-', '_')}-{installed.version}-0{sha256[:8]}-py3-none-any.whl"
    draft.rename(folder / file_name)
    return {
        "name": name,
        "version": installed.version,
        "file_name": file_name,
        "install_dir": "site",
        "package_type": "package",
        "sha256": sha256,
        "imports": sorted({Path(Path(f).parts[0]).stem for f in files if f.endswith(".py")}),
        "depends": [
            need
            for need in (_KIT_NEEDS if name == KIT else map(canonicalize_name, needs))
            if need not in _ONLY_JAVASCRIPT
        ],
    }


def _files(installed: metadata.Distribution) -> Iterator[tuple[str, bytes]]:
    """Its source and data. The site has the course already, and compiled code cannot run there."""
    home = Path(str(installed.locate_file("")))
    paths = [home / file for file in installed.files or [] if ".." not in file.parts]
    if installed.name == KIT:  # an editable install lists none of its files
        home = Path(nnd_widgets.__file__).parents[1]
        paths = list((home / "nnd_widgets").rglob("*"))
        about = installed.read_text("METADATA") or ""
        yield f"nnd_widgets-{installed.version}.dist-info/METADATA", about.encode()
    for path in paths:
        name = path.relative_to(home).as_posix()
        if path.is_file() and not _LEFT_OUT.search(name):
            yield name, path.read_bytes()


def _sha256(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()
