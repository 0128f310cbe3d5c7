"""A progress bar that the run itself draws, so that it needs no thread."""

import sys
import time
from html import escape
from typing import Any

from nnd_widgets.in_browser import IN_BROWSER
from nnd_widgets.solvers.run import Run

QUIET = 2.0  # seconds for which a run shows nothing
REDRAW = 0.2
WIDTH = 20


class Progress:
    """Given as a stopping rule, which never stops. Leaving its `with` block wipes the bar."""

    def __init__(self, steps: int, runs: int = 1, wanted: bool = True) -> None:
        self.steps, self.runs, self.finished = steps, runs, 0
        self._due = time.monotonic() + (QUIET if wanted else float("inf"))
        self._output: Any = None
        self._written = 0

    def __call__(self, run: Run) -> None:
        if time.monotonic() < self._due:
            return
        share = (self.finished + run.steps / self.steps) / self.runs
        text = f"step {run.steps:,} of at most {self.steps:,}, loss {run.value:.4g}"
        if self.runs > 1:
            text = f"start {self.finished + 1} of {self.runs}, {text}"
        if _in_notebook():
            bar = f'<progress value="{share:.3f}" aria-label="training"></progress>'
            advice = "" if IN_BROWSER else " Interrupt to keep the run so far."
            self._show({"text/html": f"{bar} {escape(text)}.{advice}"})
        elif sys.stderr and sys.stderr.isatty():
            self._write(f"[{'#' * round(WIDTH * share):<{WIDTH}}] {text}")
        self._due = time.monotonic() + REDRAW

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._output:
            self._show({})
        if self._written:
            self._write("")

    def _show(self, content: dict[str, str]) -> None:
        from IPython.display import display

        # The output starts and ends empty, so a slow machine stores and compares like a fast one.
        self._output = self._output or display({}, raw=True, display_id=True)
        self._output.update(content, raw=True)

    def _write(self, line: str) -> None:
        print(f"\r{line:<{self._written}}\r", end="", file=sys.stderr, flush=True)
        self._written = len(line)


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")
