"""Blank and solved notebooks, built from a sheet."""

import hashlib
from collections.abc import Iterator, Mapping
from importlib import resources

from nnd_widgets.bank import catalogue
from nnd_widgets.bank.display import heading, statements
from nnd_widgets.bank.ipynb import NotebookNode, new_code_cell, new_markdown_cell, new_notebook
from nnd_widgets.bank.sheet import Sheet
from nnd_widgets.checking import Code, Method, Part, Sketch
from nnd_widgets.errors import unknown

_COVERS = resources.files("nnd_widgets.bank") / "covers"
_OWN_WORDS = "*In your own words (double-click here to write; this is not marked):*"
_CAPTION = "# Run this cell first."  # JupyterLab shows the first line of a folded cell.
_END_OF_OPENING = "\n---\n"


def build(
    sheet: Sheet,
    opening: str,
    setup: str,
    *,
    solved: bool = False,
    points: Mapping[str, float] | None = None,
    closing: str = "",
    cards: bool = False,
) -> NotebookNode:
    """A notebook: the opening in Markdown, the setup code, every part, and a summary.

    `setup` must define the sheet under its `name`. Each answer's cell has the part's id in its
    metadata, as `nnd.part`. With `cards`, the code that she need not touch is folded, and a
    question that the sheet will show in its card is left out.

    >>> sheet = Sheet(["E9.2.iv"], name="nnd")
    >>> build(sheet, "# Quiz", "import nnd_widgets as nnd", solved=True).cells[4].source
    'nnd.check("E9.2.iv", 0.25)'
    """
    ids = ", ".join(f'"{exercise.id}"' for exercise in sheet.exercises)
    if cards:
        start = f"nnd.bank.start({ids})" if sheet.name == "nnd" else f"{sheet.name}.start()"
        setup = f"{_CAPTION}\n{setup}\n\n{start}"
    cells = [new_markdown_cell(opening), _code_cell(setup, folded=cards)]
    for exercise in sheet.exercises:
        in_cards = bool(sheet.question(exercise.ids[0]))
        cells.append(new_markdown_cell(f"## {exercise.id}" if in_cards else heading(exercise)))
        for part, statement in statements(exercise, points, cards=cards):
            cells += [] if in_cards else [new_markdown_cell(statement)]
            cells += _answer_cells(sheet, part, solved, cards)
    cells.append(new_markdown_cell("## How you are doing"))
    cells.append(_code_cell(f"{sheet.name}.summary({ids})", folded=cards))
    if closing:
        cells.append(new_markdown_cell(closing))
    for number, cell in enumerate(cells):
        # Ids are otherwise random, and a rebuilt notebook would differ from the stored one.
        cell.id = hashlib.sha256(f"{number} {cell.source}".encode()).hexdigest()[:12]
    return new_notebook(cells)


def _code_cell(source: str, *, folded: bool, **metadata: object) -> NotebookNode:
    folding = {"jupyter": {"source_hidden": True}} if folded else {}
    return new_code_cell(source, metadata=metadata | folding)


def _answer_cells(sheet: Sheet, part: Part, solved: bool, cards: bool) -> Iterator[NotebookNode]:
    before, answer = part.kind.solved_source(part.answer) if solved else part.kind.blank_source()
    call = f'{sheet.name}.check("{part.id}", {answer})'
    gap = "\n\n\n" if "def " in before else "\n"
    source = f"{before}{gap}{call}" if before else call
    panel = f'{sheet.name}.panel("{part.id}")'
    if isinstance(part.kind, Sketch) and not (solved or cards):
        yield new_code_cell(panel)
    folded = cards and not isinstance(part.kind, Code)
    yield _code_cell(source, folded=folded, nnd={"part": part.id})
    if isinstance(part.kind, Method):
        yield _code_cell(panel, folded=cards)
    if solved:
        yield new_markdown_cell(f"**Solution.** {part.solution}")
    elif part.own_words:
        yield new_markdown_cell(_OWN_WORDS)


def course_notebooks() -> dict[str, list[str]]:
    """The name of each notebook in exercises/, with the ids of its exercises in order.

    >>> course_notebooks()["06a-chapter-9-learning-rates"][-1]
    'E9.2'
    """
    notebooks: dict[str, list[str]] = {}
    ids = sorted(catalogue.exercise_ids(), key=lambda id: getattr(catalogue.entry(id), "PLACE", 0))
    for id in ids:
        notebooks.setdefault(catalogue.entry(id).NOTEBOOK, []).append(id)
    return dict(sorted(notebooks.items()))


def course_notebook(name: str, *, solved: bool = False) -> NotebookNode:
    """One of the notebooks in exercises/, without outputs.

    >>> course_notebook("06a-chapter-9-learning-rates").cells[4].source
    'nnd.check("E9.1.always", ...)'
    """
    notebooks = course_notebooks()
    if name not in notebooks:
        raise unknown("notebook", name, notebooks)
    sheet = Sheet(notebooks[name], name="nnd")
    cover = (_COVERS / f"{name}.md").read_text(encoding="utf-8")
    opening, _, closing = cover.partition(_END_OF_OPENING)
    shared = (_COVERS / "every-notebook.md").read_text(encoding="utf-8")
    to_practise = max(notebooks[name], key=catalogue.varies)  # the first that does, if any
    shared = shared.replace("EXERCISE", to_practise)
    how_to_answer, _, practice = shared.partition(_END_OF_OPENING)
    return build(
        sheet,
        f"{opening.strip()}\n\n{how_to_answer.strip()}",
        "import nnd_widgets as nnd",
        solved=solved,
        cards=not solved,
        closing=f"{practice.strip()}\n\n{closing.strip()}".strip(),
    )
