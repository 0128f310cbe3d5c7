"""The `nnd` command. Each subcommand imports what does its work, so the rest start quickly."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from nnd_widgets import __version__, lab
from nnd_widgets.errors import InputError

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)

DEFAULT_FOLDER = "nnd-course"

AssignmentFile = Annotated[Path, typer.Argument(metavar="ASSIGNMENT.toml", show_default=False)]
OutFolder = Annotated[Path, typer.Option(metavar="DIR", help="The folder to write to.")]
RosterFile = Annotated[
    Path | None,
    typer.Option(metavar="CSV", help="The class: your site's gradebook, or a list of ids."),
]


def _say(text: str) -> None:
    """Print names from any alphabet, even where output has only one, as a Windows pipe does."""
    encoding = sys.stdout.encoding or "utf-8"
    typer.echo(text.encode(encoding, errors="backslashreplace").decode(encoding))


@contextmanager
def _refusals() -> Iterator[None]:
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
    with _refusals():
        changes = lab.install(folder)
    _say(f"The course is in {folder.resolve()}")
    for name in changes.updated:
        _say(f"Updated {name}")
    for name in changes.beside:
        _say(f"Kept your own copy, and put the new edition beside it: {name}")
    lab.launch(folder, rest)


@app.command("list")
def list_bank(
    id: Annotated[
        str, typer.Argument(metavar="[ID]", help="An exercise, a part, or a series such as E9.")
    ] = "",
    search: Annotated[
        str, typer.Option(metavar="WORDS", help="List only the exercises that have all of them.")
    ] = "",
    source: Annotated[
        bool, typer.Option("--source", help="Print the exercise's file, to copy and change.")
    ] = False,
) -> None:
    """Browse the bank of exercises."""
    from nnd_widgets.bank import listing

    with _refusals():
        if source:
            typer.echo(listing.source(id).encode(), nl=False)  # a TOML file is always UTF-8
        else:
            _say(listing.browse(id, search))


@app.command()
def assign(file: AssignmentFile, out: OutFolder, roster: RosterFile = None) -> None:
    """Proofread a homework, and build the notebook to hand out, a solved copy and a preview."""
    from nnd_widgets.grading import assignment, handouts

    with _refusals():
        lines = handouts.assign(assignment.load(file), out, roster)
    _say("\n".join(lines))


@app.command()
def grade(
    submissions: Annotated[
        Path, typer.Argument(help="A folder, one notebook, or the zip from your site.")
    ],
    assignment: Annotated[Path, typer.Option(metavar="TOML", help="The assignment file.")],
    out: OutFolder,
    gradebook: Annotated[
        Path | None,
        typer.Option(metavar="CSV", help="Your site's gradebook or worksheet, to fill in."),
    ] = None,
    column: Annotated[
        str | None, typer.Option(help="The gradebook's column, if it is not the homework's title.")
    ] = None,
    roster: RosterFile = None,
    timeout: Annotated[
        float, typer.Option(min=0.1, max=86400, metavar="SECONDS", help="The limit for each cell.")
    ] = 30,
    memory: Annotated[
        int, typer.Option(min=100, metavar="MB", help="The limit for each notebook.")
    ] = 2048,
    jobs: Annotated[
        int | None, typer.Option(min=1, help="Notebooks at a time. One for each core by default.")
    ] = None,
    zero_missing: Annotated[
        bool, typer.Option("--zero-missing", help="Give 0 to students who handed in nothing.")
    ] = False,
    solutions: Annotated[
        bool, typer.Option("--solutions", help="Put worked solutions in the feedback.")
    ] = False,
    sandbox: Annotated[bool, typer.Option(help="Use bubblewrap, where it works.")] = True,
    fork: Annotated[
        bool, typer.Option(help="On Linux, fork each process rather than start it afresh.")
    ] = True,
) -> None:
    """Mark a class. Run it again to take in your own marks, or to go on after a stop."""
    from nnd_widgets.grading import batch

    options = batch.Options(
        roster=roster,
        gradebook=gradebook,
        column=column,
        timeout=timeout,
        memory=memory,
        jobs=jobs,
        sandbox=sandbox,
        fork=fork,
        zero_missing=zero_missing,
        solutions=solutions,
    )
    with _refusals():
        batch.grade(submissions, assignment, out, options, _say)


@app.command("mark")
def mark_by_hand(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The --out of `nnd grade`.")],
    arguments: Annotated[
        list[str] | None, typer.Argument(metavar="[-- JUPYTER_ARGS]", help="Jupyter's options.")
    ] = None,
) -> None:
    """Mark by hand, in JupyterLab. Then run `nnd grade` again to take your marks in."""
    from nnd_widgets.grading import by_hand

    with _refusals():
        by_hand.launch(folder, arguments or [])


class Export(StrEnum):
    gradescope = "gradescope"
    nbgrader = "nbgrader"
    exam = "exam"


@app.command()
def export(
    kind: Export,
    file: AssignmentFile,
    out: Annotated[Path, typer.Option(metavar="PATH", help="The file or folder to write.")],
    papers: Annotated[
        int | None, typer.Option(min=1, help="For an exam: how many variants to print.")
    ] = None,
) -> None:
    """Write a Gradescope autograder, an nbgrader source notebook, or a paper exam with keys."""
    from nnd_widgets.grading import assignment, proofreader
    from nnd_widgets.grading.exports import exams, for_nbgrader, gradescope

    with _refusals():
        homework = assignment.load(file)
        proofreader.warnings(homework)
        match kind:
            case Export.gradescope:
                paths = [gradescope.export(homework, out)]
            case Export.nbgrader:
                paths = [for_nbgrader.export(homework, out)]
            case Export.exam:
                paths = exams.export(homework, out, papers)
    for path in paths:
        _say(f"Wrote {path}")


@app.command("sample")
def write_sample(folder: Path) -> None:
    """Write a made-up class to try `nnd grade` on: a homework, submissions and a gradebook."""
    from nnd_widgets.grading import sample

    with _refusals():
        for path in sample.write(folder):
            _say(f"Wrote {path}")


@app.command("site")
def build_site(
    out: OutFolder,
    live: Annotated[
        bool, typer.Option("--live", help="Add a copy that runs in the browser, with no install.")
    ] = False,
    pyodide: Annotated[
        str | None,
        typer.Option(metavar="FOLDER_OR_URL", help="Pyodide's files, if not the official ones."),
    ] = None,
    homework: Annotated[
        list[Path] | None,
        typer.Option(metavar="NOTEBOOK", help="A handout to add. Repeat this for each."),
    ] = None,
) -> None:
    """Build the course as a static web site. It needs the kit's extra `site`, or `live`."""
    from nnd_widgets import website

    with _refusals():
        links = website.build(out, live=live, pyodide=pyodide, homework=homework or ())
    _say(f"Wrote {out / 'index.html'}")
    for link in links:
        _say(f"Post this link, after your site's address: {link}")


@app.command("doctor")
def call_doctor() -> None:
    """Look for the usual causes of a panel that does not come alive."""
    from nnd_widgets import doctor

    findings = list(doctor.examine())
    for finding in findings:
        if finding.cure:
            _say(f"FAULT  {finding.text}. Type:\n\n    {finding.cure}\n")
        else:
            _say(f"ok     {finding.text}.")
    if any(finding.cure for finding in findings):
        _say("Then close JupyterLab, and start it again with `nnd lab`.")
        raise typer.Exit(1)
    _say("No fault found. Start JupyterLab with `nnd lab`, reload the page and run the cell again.")
