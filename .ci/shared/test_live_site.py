"""The live site in Chromium, on a stand-in for Pyodide's distribution.

The first test always runs. The others are for a release, and need NND_RELEASE=1.
"""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect
from typer.testing import CliRunner

from nnd_widgets import cli, lab
from nnd_widgets.website import live

ROOT = Path(__file__).parents[2]
sys.path.insert(0, str(ROOT / "tools"))
from live_harness import PATIENCE, visiting  # noqa: E402

for_a_release = pytest.mark.skipif(os.environ.get("NND_RELEASE") != "1", reason="for a release")
NOTEBOOKS = sorted(
    p.relative_to(lab.course()).as_posix() for p in lab.course().glob("[ce]*/*.ipynb")
)
HOMEWORK = """\
title = "Week 1"
exercises = ["E9.2.iv"]
variants = true

[problems.Q1]
type = "question"
title = "Large numbers"
text = 'Let $a = {{a}}$.'
values = { a = { between = [100000, 900000] } }
parts = [
  { id = "square", ask = "Find $a^2$.", answer = "a^2", whole = true },
  { id = "half", ask = "Find $a/2$.", answer = "a/2" },
]
"""


def nnd(*arguments):
    result = CliRunner().invoke(cli.app, list(map(str, arguments)))
    assert result.exit_code == 0, result.output


def publish(folder, homework):
    (folder / "week.toml").write_text(homework, encoding="utf-8")
    nnd("assign", folder / "week.toml", "--out", folder / "out")
    sources = ["--pyodide", folder / "pyodide", "--homework", folder / "out" / "week-1.ipynb"]
    nnd("site", "--out", folder / "site", "--live", *sources)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("live")
    assemble = ROOT.parent / "shared" / "wasm" / "assemble.py"
    subprocess.run([sys.executable, assemble, folder / "pyodide"], check=True, capture_output=True)
    publish(folder, HOMEWORK)
    expect.set_options(timeout=PATIENCE * 1000)
    return folder


@pytest.fixture(scope="module")
def visitor(folder):
    with visiting(folder / "site") as visitor:
        yield visitor


def test_a_chapter_runs_a_start_is_dragged_and_an_answer_is_marked(visitor):
    with visitor.open(live.address("chapters/03-steepest-descent.ipynb")) as notebook:
        assert notebook.run_all() == []
        panel = notebook.panel(0)
        notebook.drag(panel, "start point", [0.25, 0.25])
        assert notebook.drawn(panel, "path")[0] == pytest.approx([0.25, 0.25], abs=0.02)
        marks = "print([nnd.check('E9.2.iv', text).status for text in ['α < 1/4', '1/3']])"
        assert notebook.printed(marks) == "['right', 'wrong']\n"
        assert notebook.outside == []


@for_a_release
def test_from_the_link_to_the_gradebook(visitor, folder):
    address = live.address("homework/week-1.ipynb")
    assert address in (folder / "site" / "index.html").read_text(encoding="utf-8")
    with visitor.open(address) as notebook:
        page = notebook.page
        expect(page.locator("#nnd-loading")).to_be_visible()
        expect(page.get_by_text("only in this browser")).to_be_visible()
        expect(page.locator("#nnd-loading")).to_be_hidden()
        notebook.run_cell(1)
        page.get_by_role("textbox", name="Your id").fill("zoe")
        page.get_by_role("button", name="Start", exact=True).click()
        expect(notebook.card("Q1.half")).to_be_visible()
        a = int(notebook.printed("print(2 * hw.part('Q1.half').answer)"))
        assert a**2 > 2**32
        for id, text, verdict in [("Q1.square", a**2, "Right"), ("Q1.half", a / 3, "Wrong")]:
            notebook.card(id).get_by_label("Your answer").fill(str(text))
            page.keyboard.press("Enter")
            expect(notebook.card(id)).to_contain_text(verdict)
        page.get_by_role("button", name="Run again and save").click()
        summary = page.get_by_role("group", name="Summary")
        expect(summary).to_contain_text("being run again")
        expect(summary.get_by_role("button")).to_be_enabled()
        expect(summary).to_contain_text("1 of 3 points")
        page.wait_for_function("!jupyterapp.shell.currentWidget.model.dirty")  # saved by itself

    publish(folder, HOMEWORK.replace("Large numbers", "Big numbers"))
    visitor.served.clear()
    with visitor.open(address) as notebook:
        page = notebook.page
        assert notebook.run_all() == []
        expect(notebook.card("Q1.square").get_by_label("Your answer")).to_have_value(str(a**2))
        with page.expect_download() as download:
            page.get_by_role("button", name="Download to hand in").click()
        download.value.save_as(folder / "class" / "zoe.ipynb")
        page.get_by_role("button", name="new edition").click()
        page.wait_for_function("jupyterapp.shell.currentWidget.context.path.includes('-new')")
        page.wait_for_function("jupyterapp.shell.currentWidget.context.isReady")
        assert "Big numbers" in json.dumps(notebook.saved())
        assert notebook.outside == []
    assert [file.name for file in visitor.served if file.suffix in (".whl", ".wasm")] == []

    nnd("grade", folder / "class", "--assignment", folder / "week.toml", "--out", folder / "marks")
    with (folder / "marks" / "grades.csv").open(encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file)
    assert (row["status"], row["score"], row["possible"]) == ("marked", "1", "3")


@for_a_release
def test_a_link_starts_python_for_its_own_notebook_alone(visitor):
    running = "[...jupyterapp.serviceManager.sessions.running()].map((session) => session.path)"
    for name in NOTEBOOKS[:2]:
        with visitor.open(live.address(name)) as notebook:
            notebook.wait_for_kernel()
            assert notebook.page.evaluate(running) == [name]


@for_a_release
def test_saves_that_meet_raise_no_conflict(visitor):
    many_saves = """() => {
        const { context } = jupyterapp.shell.currentWidget;
        const pause = (time) => new Promise((go) => setTimeout(go, time));
        const later = (_, i) => pause(2 * i).then(() => context.save());
        Promise.all(Array.from({ length: 30 }, later)).then(() => (window.allSaved = true));
    }"""
    with visitor.open(live.address("homework/week-1.ipynb")) as notebook:
        notebook.wait_for_kernel()
        notebook.page.evaluate(many_saves)
        notebook.page.wait_for_function("window.allSaved || document.querySelector('.jp-Dialog')")
        assert notebook.page.locator(".jp-Dialog").count() == 0


@for_a_release
def test_every_variant_is_the_one_that_the_grader_sets(visitor):
    """numpy's integers have 32 bits there."""
    code = """if True:
        import nnd_widgets as nnd
        from nnd_widgets.checking.model_answers import model_record
        from nnd_widgets.grading.homework import Homework, fingerprints
        settings = {"title": "All", "exercises": nnd.bank.exercise_ids(), "variants": True}
        for student in ["zoe", "s1234567"]:
            homework = Homework(settings, student)
            print(fingerprints(homework))
            for part in homework.parts:
                print(part.id, nnd.checking.mark(part, {part.id: model_record(part)}).status)
    """
    here = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    with visitor.open(live.address(lab.START_PAGE)) as notebook:
        assert notebook.printed(code).split(", ") == here.stdout.split(", ")


@for_a_release
@pytest.mark.parametrize("name", NOTEBOOKS)
def test_every_notebook_runs(visitor, name):
    with visitor.open(live.address(name)) as notebook:
        assert notebook.run_all() == []
        assert notebook.outside == []
