"""The notebooks hang together as one course."""

import re
import runpy
from functools import cache
from itertools import pairwise
from pathlib import Path

import nbformat
import numpy as np
import pytest
from nbconvert import HTMLExporter

from nnd_widgets import bank

ROOT = Path(__file__).parent.parent
CHAPTERS = sorted(ROOT.glob("chapters/*.ipynb"))
EXERCISES = sorted(ROOT.glob("exercises/*.ipynb"))


@cache
def cells(path, kind):
    return [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == kind]


def prose(path):
    return "\n\n".join(cells(path, "markdown"))


def links(text):
    """Each local link, as its words and its target."""
    text = re.sub(r"```.*?```|`[^`\n]*`|\$[^$]*\$", "", text, flags=re.S)
    return re.findall(r"\[([^\]]*)\]\((?!https?:)([^)\s]+)\)", text)


def headings(path):
    return re.findall(r"^#+ (.*)", prose(path), re.M)


def chapter(number):
    (path,) = ROOT.glob(f"chapters/{number}-*.ipynb")
    return path


@pytest.mark.parametrize("path", CHAPTERS + EXERCISES, ids=lambda p: f"{p.parent.name}/{p.stem}")
def test_links_lead_to_notebooks_that_students_have(path):
    for _, link in links(prose(path)):
        name, _, anchor = link.partition("#")
        target = (path.parent / name).resolve() if name else path.resolve()
        assert target in map(Path.resolve, CHAPTERS + EXERCISES), link
        assert not anchor or anchor in [text.replace(" ", "-") for text in headings(target)], link


def test_each_chapter_leads_to_the_next():
    for path, following in pairwise(CHAPTERS):
        (line,) = re.findall(r"^\*\*Next:\*\*.*", prose(path), re.M)
        assert [target for _, target in links(line)] == [following.name], path.name


def test_the_start_page_lists_every_notebook():
    listed = {target.removeprefix("../") for _, target in links(prose(CHAPTERS[0]))}
    assert {path.name for path in CHAPTERS[1:]} <= listed
    assert {f"exercises/{path.name}" for path in EXERCISES} <= listed


@pytest.mark.parametrize("path", CHAPTERS[1:], ids=lambda path: path.stem)
def test_a_chapter_has_its_time_its_exercises_and_its_teaching_notes(path):
    assert "**Time:**" in prose(path) and "Summary" in headings(path)
    assert any(target.startswith("../exercises/") for _, target in links(prose(path)))
    assert f"/{path.name})" in (ROOT / "docs/teaching.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_a_chapter_is_folded_and_divided_into_slides(path):
    stored, arranged = nbformat.read(path, 4), nbformat.read(path, 4)
    runpy.run_path(str(ROOT / "tools/arrange.py"))["arrange"](arranged)
    assert arranged == stored, f"Run: python tools/refresh.py chapters/{path.name}"


def test_a_page_like_githubs_gives_no_answer_away():
    page, _ = HTMLExporter(template_name="basic").from_filename(chapter("03"))
    in_view = re.sub(r"<details>.*?</details>", "", page, flags=re.S)
    assert "The work grows in proportion" in page and "The work grows" not in in_view
    assert "steps taken: 346" in in_view and "assert" not in in_view and "Explain" not in in_view


def test_the_map_of_the_texts_names_real_headings():
    found = links((ROOT / "docs/texts.md").read_text(encoding="utf-8"))
    sections = [words.split(": ", 1) for words, _ in found if re.match(r"\d\d: ", words)]
    assert len(sections) > 50
    assert [(n, title) for n, title in sections if title not in headings(chapter(n))] == []


def test_the_chapters_stay_light():
    assert sum(path.stat().st_size for path in CHAPTERS) < 8_000_000


def test_the_self_test_asks_what_the_bank_marks():
    primer, parts = chapter("01"), bank.exercise("C1.1").parts
    assert all(part.statement in prose(primer) for part in parts)
    checks = [code for code in cells(primer, "code") if "nnd.check(" in code]
    assert checks == [f'nnd.check("{part.id}", ...)' for part in parts]


def run_the_code_that_is_only_shown(first_words):
    """The names that it leaves, and the least squared error of a linear model."""
    path = chapter("14")
    (shown,) = re.findall(rf"```python\n({first_words}.*?)```", prose(path), re.S)
    names = {}
    exec("\n".join([*cells(path, "code")[:2], shown]), names)
    X, T = names["scaled"].X, names["scaled"].T
    return names, np.linalg.lstsq(np.c_[X, np.ones(len(X))], T)[1][0]


def test_the_scipy_code_trains_the_network():
    names, best_linear = run_the_code_that_is_only_shown("from scipy")
    loss = names["loss"]
    assert names["by_lbfgs"].fun == pytest.approx(loss(names["by_lbfgs"].x))
    assert 2 * names["by_lm"].cost == pytest.approx(loss(names["by_lm"].x))
    assert max(names["by_lbfgs"].fun, 2 * names["by_lm"].cost) < best_linear


def test_the_pytorch_code_trains_a_network_of_the_same_shape():
    pytest.importorskip("torch", reason="`.ci/release pytorch` installs it").manual_seed(0)
    names, best_linear = run_the_code_that_is_only_shown("import torch")
    assert sum(p.numel() for p in names["model"].parameters()) == len(names["net"].weights)
    assert names["evaluate"]().item() < best_linear
