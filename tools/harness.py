"""Drive real JupyterLab in Chromium, for the browser tests, the benchmarks and the pictures.

`running_lab` gives a `Lab`, which opens a `Notebook`.
"""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from pathlib import Path
from typing import Any

import nbformat
from playwright.sync_api import Browser, Error, Locator, Page, expect, sync_playwright

PATIENCE = 120  # seconds
PYTHON = [sys.executable]  # what runs the server
# What follows `python` to start each kind of server in its folder, and the address of a notebook.
SERVERS = {
    "nnd lab": (["-c", "from nnd_widgets.cli import app; app()", "lab", ".", "--"], "lab/{}/tree"),
    "jupyter lab": (["-m", "jupyterlab"], "lab/{}/tree"),
    "jupyter notebook": (["-m", "notebook"], "notebooks"),
}
SETTINGS = {
    "@jupyterlab/apputils-extension:notification": {"fetchNews": "false", "checkForUpdates": False},
    "@jupyterlab/notebook-extension:tracker": {"windowingMode": "none"},
    "@jupyterlab/docmanager-extension:plugin": {"autosave": False},
}


class NoBrowser(Exception):
    """Chromium could not be started."""


class Notebook:
    """One notebook, open in the browser. `errors` and `outside` gather what should never happen."""

    def __init__(self, page: Page, origin: str) -> None:
        self.page = page
        self.errors: list[str] = []
        self.outside: list[str] = []
        page.on("console", lambda m: _is_error(m) and self.errors.append(m.text))
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        local = (origin, origin.replace("http", "ws"), "blob:", "data:")
        for event in ("request", "websocket"):
            page.on(event, lambda r: r.url.startswith(local) or self.outside.append(r.url))

    def command(self, name: str, **arguments: Any) -> None:
        """Run one of JupyterLab's commands, and wait for it."""
        script = "async ([name, args]) => { await jupyterapp.commands.execute(name, args); }"
        self.page.evaluate(script, [name, arguments])

    def wait_for_kernel(self) -> None:
        """Wait until the kernel has started, and is idle."""
        self.page.wait_for_function(
            "jupyterapp.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
        )

    def run(self) -> None:
        """Run every cell, and wait until each panel has drawn."""
        self.wait_for_kernel()
        self.command("notebook:run-all-cells")
        self.page.wait_for_function(
            "document.querySelectorAll('.nnd-plot:not([data-drawn=\"0\"])').length"
            " >= document.querySelectorAll('.nnd-still').length"
        )

    def run_cell(self, index: int) -> None:
        """Run one cell again, and wait until the kernel has finished it."""
        script = "index => { jupyterapp.shell.currentWidget.content.activeCellIndex = index; }"
        self.page.evaluate(script, index)
        self.command("notebook:run-cell")

    def value(self, expression: str) -> Any:
        """The value of an expression in the notebook's kernel, as JSON would carry it."""
        script = """async (code) => {
            const kernel = jupyterapp.shell.currentWidget.sessionContext.session.kernel;
            const request = { code: "", silent: true, user_expressions: { value: code } };
            return (await kernel.requestExecute(request).done).content.user_expressions.value;
        }"""
        code = (
            f"__import__('json').dumps({expression}, default=lambda v: v.tolist()).encode().hex()"
        )
        reply = self.page.evaluate(script, code)
        if reply["status"] != "ok":
            raise RuntimeError(f"{reply['ename']}: {reply['evalue']}")
        return json.loads(bytes.fromhex(reply["data"]["text/plain"].strip("'")))

    def panel(self, index: int = 0) -> Locator:
        """A panel, scrolled into view."""
        panel = self.page.locator(".nnd-panel").nth(index)
        panel.evaluate("node => node.scrollIntoView({ block: 'center' })")
        self.settle(panel)
        return panel

    def card(self, id: str) -> Locator:
        """The card of a part, scrolled into view."""
        card = self.page.locator(f'.nnd-card[data-part="{id}"]')
        card.evaluate("node => node.scrollIntoView({ block: 'center' })")
        return card

    def source(self, index: int) -> str:
        """The text of a cell."""
        script = "i => jupyterapp.shell.currentWidget.model.cells.get(i).sharedModel.getSource()"
        return self.page.evaluate(script, index)

    def settle(self, panel: Locator) -> None:
        """Wait until the kernel has answered all that the plot has asked, and refining is over."""
        plot = panel.locator(".nnd-plot")
        expect(plot).to_have_attribute("data-settled", "true", timeout=PATIENCE * 1000)

    @contextmanager
    def redrawing(self, panel: Locator) -> Iterator[None]:
        """Wait, after the block, for the picture that it causes."""
        plot = panel.locator(".nnd-plot")
        before = plot.get_attribute("data-drawn") or ""
        yield
        expect(plot).not_to_have_attribute("data-drawn", before, timeout=PATIENCE * 1000)
        self.settle(panel)

    def type(self, panel: Locator, label: str, text: str) -> None:
        """Type into the box with this label, press Enter, and wait for the picture."""
        with self.redrawing(panel):
            box = panel.get_by_role("textbox", name=label, exact=True)
            box.fill(text)
            box.press("Enter")

    def pixel(self, panel: Locator, point: Any, view: int = 0) -> tuple[float, float]:
        """Where a point of a view is on the page. On a log axis, give its logarithm."""
        left, top, width, height, low, high = _geometry(panel, view)
        u, v = ((point[i] - low[i]) / (high[i] - low[i]) for i in (0, 1))
        return left + u * width, top + (1 - v) * height

    def drag(self, panel: Locator, handle: str, to: Any, view: int = 0) -> None:
        """Drag the handle with this label to a point, and wait for the picture."""
        with self.redrawing(panel):
            panel.get_by_label(handle, exact=True).hover()
            self.page.mouse.down()
            self.page.mouse.move(*self.pixel(panel, to, view), steps=5)
            self.page.mouse.up()

    def drawn(self, panel: Locator, name: str, view: int = 0) -> list[list[float]]:
        """The corners of the line with this name, read back from the picture."""
        _, _, width, height, low, high = _geometry(panel, view)
        line = panel.locator(".nnd-area").nth(view).locator(f'[data-name="{name}"]').first
        outline = (line.get_attribute("d") or "").replace("M", "L").replace("Z", "")
        pixels = [map(float, corner.split()) for corner in outline.split("L")[1:]]
        return [
            [low[0] + x / width * (high[0] - low[0]), high[1] - y / height * (high[1] - low[1])]
            for x, y in pixels
        ]

    def touch(self, *moments: list[tuple[float, float]]) -> None:
        """Put fingers on the page, move them to each later set of pixels, and lift them."""
        tools = self.page.context.new_cdp_session(self.page)
        kinds = ["touchStart", *["touchMove"] * (len(moments) - 1), "touchEnd"]
        for kind, fingers in zip(kinds, [*moments, []], strict=True):
            points = [{"x": x, "y": y, "id": i} for i, (x, y) in enumerate(fingers)]
            tools.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    def holdings(self) -> dict[str, int]:
        """What the page holds once its garbage is collected: "bytes", "nodes" and "listeners"."""
        tools = self.page.context.new_cdp_session(self.page)
        for _ in range(3):  # What one collection frees may let go of more.
            tools.send("HeapProfiler.collectGarbage")
        heap, held = tools.send("Runtime.getHeapUsage"), tools.send("Memory.getDOMCounters")
        counts = {"nodes": held["nodes"], "listeners": held["jsEventListeners"]}
        return {"bytes": heap["usedSize"], **counts}

    def resize(self, width: int) -> None:
        """Change the window's width, and wait until every plot has been fitted to it."""
        self.page.set_viewport_size({"width": width, "height": 1000})
        self.page.wait_for_function(
            """width => jupyterapp.shell.node.offsetWidth === width
                && jupyterapp.shell.currentWidget.node.getBoundingClientRect().right > width - 80
                && jupyterapp.shell.currentWidget.node.getBoundingClientRect().right <= width
                && [...document.querySelectorAll(".nnd-plot")].every(
                    (plot) => Math.abs(plot.offsetWidth - plot.dataset.width) <= 1)""",
            arg=width,
        )

    def theme(self, name: str) -> None:
        """Change to the "light" or the "dark" theme."""
        theme = f"JupyterLab {name.capitalize()}"
        self.command("apputils:change-theme", theme=theme)
        self.page.wait_for_selector(f'body[data-jp-theme-name="{theme}"]', state="attached")
        self.page.wait_for_selector("#jupyterlab-splash", state="detached")

    def shut_down_kernel(self) -> None:
        """End the notebook's kernel."""
        self.page.evaluate("() => jupyterapp.serviceManager.sessions.shutdownAll()")


def _is_error(message: Any) -> bool:
    """The extra `live` brings JupyterLite's kernel, which logs an error on a real server."""
    return message.type == "error" and "@jupyterlite/services" not in message.text


def _geometry(panel: Locator, view: int) -> list[Any]:
    script = """node => {
        const { left, top, width, height } = node.getBoundingClientRect();
        return [left, top, width, height, ...JSON.parse(node.dataset.corners)];
    }"""
    return panel.locator(".nnd-area").nth(view).evaluate(script)


class Lab:
    """A running server, and a browser to look at it with."""

    def __init__(self, browser: Browser, kind: str, home: Path, servers: ExitStack) -> None:
        self.browser, self.kind, self.folder = browser, kind, home / "course"
        self.token = f"t{secrets.token_hex(16)}"
        self._servers = servers
        self.restart()

    def restart(self) -> None:
        """Stop the server, and start another on the same files."""
        self._servers.close()
        self.origin = self._servers.enter_context(
            _server(self.kind, self.folder.parent, self.token)
        )

    def beside(self, kind: str) -> AbstractContextManager["Lab"]:
        """Another kind of server, for the same browser."""
        return _serving(self.browser, kind)

    def write(self, *cells: str) -> str:
        """Make a notebook of these code cells, and give its name."""
        name = f"notebook-{secrets.token_hex(4)}.ipynb"
        kernel = {"name": "python3", "display_name": "Python 3"}
        code = [nbformat.v4.new_code_cell(cell) for cell in cells]
        notebook = nbformat.v4.new_notebook(cells=code, metadata={"kernelspec": kernel})
        nbformat.write(notebook, self.folder / name)
        return name

    @contextmanager
    def open(
        self, name: str, width: int = 900, run: bool = True, **page: Any
    ) -> Iterator[Notebook]:
        """Open a notebook of the course's folder. At the default width a panel is 700 pixels."""
        context = self.browser.new_context(viewport={"width": width, "height": 1000}, **page)
        context.set_default_timeout(PATIENCE * 1000)
        notebook = Notebook(context.new_page(), self.origin)
        try:
            place = SERVERS[self.kind][1].format(f"workspaces/{secrets.token_hex(4)}")
            notebook.page.goto(f"{self.origin}/{place}/{name}?token={self.token}")
            notebook.page.wait_for_selector(".jp-Notebook .jp-Cell")
            notebook.page.wait_for_selector("#jupyterlab-splash", state="detached")
            notebook.page.evaluate("() => jupyterapp.shell.collapseLeft()")
            if run:
                notebook.run()
            yield notebook
            notebook.shut_down_kernel()
        finally:
            context.close()


@contextmanager
def _chromium() -> Iterator[Browser]:
    names = ("chromium", "chromium-browser", "google-chrome")
    path = os.environ.get("NND_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    with sync_playwright() as playwright:
        try:
            # With no screen, Chromium would emulate a graphics card, which is slower than none.
            browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])
        except Error as error:
            advice = "Install it, set NND_CHROMIUM, or run `playwright install chromium`."
            raise NoBrowser(f"Chromium did not start. {advice} {error.message:.200}") from None
        yield browser
        browser.close()


@contextmanager
def _server(kind: str, home: Path, token: str) -> Iterator[str]:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    for plugin, values in SETTINGS.items():
        file = home / "settings" / f"{plugin.replace(':', '/')}.jupyterlab-settings"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(values), encoding="utf-8")
    folders = {
        "JUPYTER_CONFIG_DIR": "config",
        "JUPYTER_DATA_DIR": "data",
        "JUPYTER_RUNTIME_DIR": "runtime",
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
        "IPYTHONDIR": "ipython",
    }
    environment = os.environ | {name: str(home / folder) for name, folder in folders.items()}
    course = home / "course"
    course.mkdir(exist_ok=True)
    arguments = [
        *("--no-browser", "--allow-root", "--expose-app-in-browser"),
        *("--ip=127.0.0.1", f"--port={port}", "--ServerApp.port_retries=0"),
        f"--IdentityProvider.token={token}",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    origin, log = f"http://127.0.0.1:{port}", home / "server.log"
    with log.open("wb") as output:
        command = [*PYTHON, *SERVERS[kind][0], *arguments]
        server = subprocess.Popen(
            command, cwd=course, env=environment, stdout=output, stderr=output
        )
    try:
        _wait_for(origin, server, log)
        yield origin
    finally:
        server.terminate()
        try:
            server.wait(20)
        except subprocess.TimeoutExpired:
            server.kill()


def _wait_for(origin: str, server: subprocess.Popen[bytes], log: Path) -> None:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + PATIENCE
    while server.poll() is None and time.monotonic() < deadline:
        try:
            direct.open(f"{origin}/api", timeout=5).close()
        except OSError:
            time.sleep(0.2)
        else:
            return
    raise RuntimeError(f"JupyterLab did not start:\n{log.read_text(encoding='utf-8')}")


@contextmanager
def _serving(browser: Browser, kind: str) -> Iterator[Lab]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home, ExitStack() as servers:
        yield Lab(browser, kind, Path(home), servers)


@contextmanager
def running_lab() -> Iterator[Lab]:
    """Start `nnd lab` on loopback, in a fresh folder and with settings of its own."""
    with _chromium() as browser, _serving(browser, "nnd lab") as lab:
        yield lab
