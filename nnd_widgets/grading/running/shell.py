"""IPython as a notebook meets it in the grader: a statement at a time, with nothing to show."""

import ast
import asyncio
import inspect
from contextlib import suppress
from typing import Any

from IPython.core.error import UsageError
from IPython.core.formatters import DisplayFormatter
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.text import SList
from traitlets.config import Config

import nnd_widgets
from nnd_widgets.bank import Sheet

_INSTALLERS = {"pip", "pip3", "conda", "mamba", "micromamba", "uv"}
# These set up a screen, a debugger or a stopwatch, and none of them can change an answer.
_IDLE_MAGICS = {
    *("aimport", "autoreload", "config", "debug", "edit", "gui", "load_ext", "matplotlib"),
    *("pdb", "pinfo", "pinfo2", "reload_ext", "timeit"),
}
_PYTHON_CELLS = {"capture", "debug", "prun", "time", "timeit"}
_FOR_SHOW = {"explore", "hint", "panel", "show", "solution", "summary"}


class _Blind(DisplayFormatter):
    """Nobody will look, so nothing is drawn or typeset."""

    def format(self, obj: object, include: object = None, exclude: object = None) -> tuple:
        return {}, {}


class Shell(InteractiveShell):
    """IPython with no screen and no command line."""

    installed = False
    _cell = ""  # the name under which `inspect` finds the source of the cell being run

    def system_raw(self, command: str) -> None:
        """Skip a line that begins with `!`."""
        self.installed |= "install" in command.split()

    def getoutput(self, cmd: str, split: bool = True, depth: int = 0) -> SList:
        self.system_raw(cmd)
        return SList()

    def run_line_magic(self, magic_name: str, line: str, _stack_depth: int = 1) -> Any:
        self.installed |= magic_name in _INSTALLERS
        if magic_name in _INSTALLERS | _IDLE_MAGICS:
            return None
        with suppress(UsageError):  # a magic from an extension that only the student has
            return super().run_line_magic(magic_name, line, _stack_depth + 1)

    def run_cell_magic(self, magic_name: str, line: str, cell: str) -> Any:
        if magic_name in ("writefile", "file"):
            return super().run_cell_magic(magic_name, line, cell)
        return self.system_raw(cell)

    def enable_gui(self, gui: str | None = None) -> None:
        """There is no window to keep alive."""

    def ask_exit(self) -> None:
        raise SystemExit

    def statements(self, source: str) -> list[ast.stmt]:
        """A cell as Python statements. Under `%%time` and its like, that is the cell's body."""
        first, _, body = source.lstrip().partition("\n")
        if first.startswith("%%") and first.split()[0][2:] in _PYTHON_CELLS:
            return self.statements(body)
        self._cell = self.compile.cache(source)
        return ast.parse(self.transform_cell(source)).body

    def execute(self, statement: ast.stmt) -> None:
        """Run one statement. The value of an expression is kept as `_`, and never drawn."""
        if self._only_shows(statement):
            return
        flags = self.compile.flags | ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
        if isinstance(statement, ast.Expr):
            code = compile(ast.Expression(statement.value), self._cell, "eval", flags)
        else:
            code = compile(ast.Module([statement], []), self._cell, "exec", flags)
        value = eval(code, self.user_ns)
        if code.co_flags & inspect.CO_COROUTINE:
            value = asyncio.run(value)
        if value is not None:
            self.user_ns["_"] = value

    def _only_shows(self, statement: ast.stmt) -> bool:
        """Whether this asks the kit for a panel or the like, and keeps nothing of it."""
        match statement:
            case ast.Expr(ast.Call(ast.Attribute(ast.Name(name), method))) if method in _FOR_SHOW:
                owner = self.user_ns.get(name)
                return owner is nnd_widgets or isinstance(owner, Sheet)
        return False


def make_shell() -> Shell:
    """The shell that `get_ipython()` and `display` will find."""
    config = Config()
    config.HistoryManager.enabled = False
    shell = Shell.instance(config=config)
    shell.system = shell.system_raw  # type: ignore[method-assign]
    shell.display_formatter = _Blind(parent=shell)
    return shell
