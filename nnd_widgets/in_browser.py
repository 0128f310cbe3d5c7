"""What differs on the live site, where Python runs in the browser, under Pyodide."""

import io
import sys
import sysconfig
import time
import zipfile
from collections.abc import Callable
from importlib import invalidate_caches
from importlib.machinery import ModuleSpec, PathFinder

IN_BROWSER = sys.platform == "emscripten"
LONGEST_RUN = 60  # seconds; a browser's kernel cannot be interrupted


def time_limit() -> list[Callable[[object], str | None]]:
    """The stopping rules that every run needs here."""
    end = time.monotonic() + LONGEST_RUN
    reason = f"a run in the browser is limited to {LONGEST_RUN} seconds"
    return [lambda run: reason if time.monotonic() > end else None] if IN_BROWSER else []


class LatePackages:
    """Fetches a package of the site's lock file when it is first imported, as matplotlib is.

    Pyodide does that only for the imports that it can see in a cell.
    """

    def __init__(self) -> None:
        import pyodide_js

        self._folder = pyodide_js.lockfileBaseUrl
        self._packages = pyodide_js.lockfile.to_py()["packages"].values()

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        files = [package["file_name"] for package in self._packages if name in package["imports"]]
        if not files:
            return None
        from js import XMLHttpRequest  # an import cannot wait for `fetch`

        request = XMLHttpRequest.new()
        request.open("GET", self._folder + files[0], False)
        request.responseType = "arraybuffer"
        try:
            request.send()
            wheel = zipfile.ZipFile(io.BytesIO(request.response.to_bytes()))
        except Exception as error:
            raise ImportError(
                f"{name} could not be downloaded. Go online, and try again."
            ) from error
        wheel.extractall(sysconfig.get_path("purelib"))
        invalidate_caches()
        return PathFinder.find_spec(name)
