"""The `nnd` command. The work is done elsewhere."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from nnd_widgets import __version__, lab
from nnd_widgets.errors import InputError

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)

DEFAULT_FOLDER = "nnd-course"


@contextmanager
def refusals() -> Iterator[None]:
    """Show refused input as one message, with no traceback."""
    try:
        yield
    except InputError as error:
        typer.echo(f"Error: {error}", err=True)
        raise typer.Exit(2) from None


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"nnd-widgets {__version__}")
        raise typer.Exit


@app.callback()
def main(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """A JupyterLab course in optimisation for neural networks."""


@app.command("lab")
def open_lab(
    arguments: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[FOLDER] [-- JUPYTER_ARGS]",
            help=f"The folder for your copy ({DEFAULT_FOLDER} by default), then Jupyter's options.",
        ),
    ] = None,
) -> None:
    """Put the course in FOLDER and open it. A notebook that you changed is never overwritten."""
    rest = list(arguments or [])
    named = rest.pop(0) if rest and not rest[0].startswith("-") else None
    folder = Path(named).expanduser() if named else lab.usual_folder(DEFAULT_FOLDER)
    with refusals():
        changes = lab.install(folder)
    typer.echo(f"The course is in {folder.resolve()}")
    for name in changes.updated:
        typer.echo(f"Updated {name}")
    for name in changes.beside:
        typer.echo(f"Kept your own copy, and put the new edition beside it: {name}")
    lab.launch(folder, rest)
