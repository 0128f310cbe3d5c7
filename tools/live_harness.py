"""Serve a built site as a plain static host would, and visit its live part in Chromium."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from harness import Notebook, _chromium
from playwright.sync_api import BrowserContext

PATIENCE = 600  # seconds
PREFIX = "/some/path"  # a site must work below the top of its host


class _Handler(SimpleHTTPRequestHandler):
    def __init__(self, *arguments: Any, served: list[Path], **options: Any) -> None:
        self.served = served
        super().__init__(*arguments, **options)

    def translate_path(self, path: str) -> str:
        inside = path.removeprefix(PREFIX) if path.startswith(PREFIX) else "/nothing"
        file = super().translate_path(inside)
        if Path(file).is_file():
            self.served.append(Path(file))
        return file

    def log_message(self, *_: Any) -> None:
        pass


class LiveNotebook(Notebook):
    def run_all(self) -> list[str]:
        """Run every cell, and give the errors that they raised."""
        self.wait_for_kernel()
        self.command("notebook:run-all-cells")
        outputs = [out for cell in self.saved()["cells"] for out in cell.get("outputs", [])]
        return ["\n".join(out["traceback"]) for out in outputs if out["output_type"] == "error"]

    def printed(self, code: str) -> str:
        """What some code prints in the notebook's kernel, or else its traceback."""
        script = """async (code) => {
            const kernel = jupyterapp.shell.currentWidget.sessionContext.session.kernel;
            const request = kernel.requestExecute({ code });
            let text = "";
            request.onIOPub = ({ content }) => (text += content.text ?? content.traceback ?? "");
            await request.done;
            return text;
        }"""
        self.wait_for_kernel()
        return self.page.evaluate(script, code)

    def saved(self) -> dict[str, Any]:
        """The notebook as it would be saved now."""
        return self.page.evaluate("jupyterapp.shell.currentWidget.model.toJSON()")


class Visitor:
    """One browser, which keeps its storage. `served` has each file that the host was asked for."""

    def __init__(self, context: BrowserContext, origin: str, served: list[Path]) -> None:
        self.context, self.origin, self.served = context, origin, served

    @contextmanager
    def open(self, address: str) -> Iterator[LiveNotebook]:
        """Open a notebook by its address within the site."""
        notebook = LiveNotebook(self.context.new_page(), self.origin)
        try:
            notebook.page.goto(f"{self.origin}{PREFIX}/{address}")
            notebook.page.wait_for_selector(".jp-Notebook .jp-Cell")
            yield notebook
        finally:
            notebook.page.close()


@contextmanager
def visiting(site: Path) -> Iterator[Visitor]:
    served: list[Path] = []
    handler = partial(_Handler, directory=site, served=served)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server, _chromium() as browser:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        context = browser.new_context(viewport={"width": 1280, "height": 900})
        context.set_default_timeout(PATIENCE * 1000)
        try:
            yield Visitor(context, f"http://127.0.0.1:{server.server_port}", served)
        finally:
            server.shutdown()
