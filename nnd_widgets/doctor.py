"""Finding out why a panel does not come alive, and what to type about it."""

import json
import shlex
import shutil
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from jupyter_client.kernelspec import KernelSpecManager, NoSuchKernel
from jupyter_core.paths import jupyter_config_path, jupyter_path

from nnd_widgets import __version__

# A widget has two halves: an extension in the browser, and the Python package that ships it.
EXTENSIONS = {"@jupyter-widgets/jupyterlab-manager": "jupyterlab_widgets", "anywidget": "anywidget"}
PACKAGES = ("jupyterlab", "ipykernel", "ipywidgets", *EXTENSIONS.values())


@dataclass(frozen=True)
class Finding:
    """One thing that was looked at. It is a fault if it has a cure."""

    text: str
    cure: str = ""


def examine() -> Iterator[Finding]:
    yield Finding(f"nnd-widgets {__version__} is installed for {sys.executable}")
    missing = [name for name in PACKAGES if _version(name) is None]
    for name in missing:
        yield Finding(f"The package {name} is missing", _python("-m", "pip", "install", name))
    if not missing:
        yield _generations()
    for extension, package in EXTENSIONS.items():
        if package not in missing:
            yield _extension(extension, package)
    yield _kernel()
    yield from _other_jupyter()


def _generations() -> Finding:
    least = {"jupyterlab": 4, "ipywidgets": 8, "jupyterlab_widgets": 3}
    versions = {name: _version(name) or "0" for name in least}
    listed = ", ".join(f"{name} {version}" for name, version in versions.items())
    old = [name for name in least if int(versions[name].partition(".")[0]) < least[name]]
    if old:
        cure = _python("-m", "pip", "install", "--upgrade", *old)
        return Finding(f"These do not work together: {listed}", cure)
    return Finding(f"These work together: {listed}")


def _extension(extension: str, package: str) -> Finding:
    """The browser loads the first copy on Jupyter's path, which may not be this environment's."""
    copies = (Path(folder, extension, "package.json") for folder in jupyter_path("labextensions"))
    loaded = next((copy for copy in copies if copy.is_file()), None)
    shipped = _shipped(package, extension)
    if loaded is None or shipped is None or not shipped.is_file():
        cure = _python("-m", "pip", "install", "--force-reinstall", "--no-deps", package)
        return Finding(f"The browser extension {extension} is missing", cure)
    version, wanted = _json(loaded).get("version"), _json(shipped).get("version")
    if version != wanted:
        return Finding(
            f"The browser loads {extension} {version}, but this Python has {wanted}",
            _python("-c", "import shutil, sys; shutil.rmtree(sys.argv[1])", str(loaded.parent)),
        )
    if setting := _disabled_by(extension):
        level = "user" if not setting.is_relative_to(sys.prefix) else "sys_prefix"
        return Finding(
            f"The browser extension {extension} is switched off in {setting}",
            _python("-m", "jupyterlab.labextensions", "enable", extension, f"--level={level}"),
        )
    return Finding(f"The browser extension {extension} {version} is in place")


def _shipped(package: str, extension: str) -> Path | None:
    ending = f"labextensions/{extension}/package.json"
    files = (file for file in metadata.files(package) or [] if file.as_posix().endswith(ending))
    listed = next((Path(str(file.locate())) for file in files), None)
    beside = Path(sys.prefix, "share", "jupyter", ending)  # conda does not always list its files
    return listed if listed and listed.is_file() else beside


def _disabled_by(extension: str) -> Path | None:
    for folder in jupyter_config_path():
        path = Path(folder, "labconfig", "page_config.json")
        disabled = _json(path).get("disabledExtensions", {})
        if extension in disabled:
            return path if isinstance(disabled, list) or disabled[extension] else None
    return None


def _kernel() -> Finding:
    """The notebooks ask for the kernel called python3. It must run this environment's Python."""
    install = _python("-m", "ipykernel", "install", "--sys-prefix")
    try:
        spec = KernelSpecManager().get_kernel_spec("python3")
    except (NoSuchKernel, ValueError):
        return Finding("There is no usable kernel called python3", install)
    program = spec.argv[0] if spec.argv else ""
    major, minor = sys.version_info[:2]
    is_alias = program in ("python", f"python{major}", f"python{major}.{minor}")  # the server's own
    if is_alias or _is_here(program):
        return Finding("The kernel python3 runs this Python")
    if not Path(spec.resource_dir).is_relative_to(sys.prefix):
        install = _python("-m", "jupyter_client.kernelspecapp", "remove", "-y", "python3")
    return Finding(f"The kernel python3 runs another environment's Python, {program}", install)


def _other_jupyter() -> Iterator[Finding]:
    found = shutil.which("jupyter-lab")
    if found and not _is_here(found) and not Path(found).is_relative_to(sys.prefix):
        yield Finding(
            f"Note that `jupyter lab` may start another environment's server, {found}. "
            "`nnd lab` always starts this one"
        )


def _is_here(program: str) -> bool:
    # The folder is resolved and the program is not: every venv's python links to the same file.
    return Path(program).parent.resolve() == Path(sys.executable).parent.resolve()


def _version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def _json(path: Path) -> dict:
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _python(*arguments: str) -> str:
    """A command that runs this Python, quoted for the shell: on Windows, PowerShell."""
    words = [sys.executable, *arguments]
    if sys.platform != "win32":
        return shlex.join(words)
    return " ".join(["&", *("'" + word.replace("'", "''") + "'" for word in words)])
