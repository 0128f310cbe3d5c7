"""A homework from its handout to its grade, with nothing but a pointer and a keyboard."""

import csv
import re
import shutil
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from typer.testing import CliRunner

from nnd_widgets.cli import app
from nnd_widgets.grading import assignment, handouts

FILE = Path(__file__).with_name("homework.toml")
HOMEWORK = assignment.load(FILE)
HERS = HOMEWORK.homework("ana")
SLOPE = int(HERS.part("Q1.slope").answer)
SKETCH = "E9.2.i.sketch"
TYPED = {
    "Q1.slope": f"{SLOPE} + 100",
    "Q1.square": f"({SLOPE} + 100)^2",
    "Q1.derivative": rf"{SLOPE} \cdot x",
    "Q1.matrix": "[1 0; 0 1)",
    "Q1.expand": "(x + 1)(x + 1)\n= x^2 + x + x + 1\n= x^2 + x + 1",
    "Q1.why": "It is \"strictly\" convex:\n$F'' > 0$ for every $x$. <b>So</b> there is one.",
}
STATUSES = {
    SKETCH: "right",
    "Q1.slope": "wrong",
    "Q1.square": "partial",
    "Q1.derivative": "right",
    "Q1.matrix": "unreadable",
    "Q1.expand": "wrong",
    "Q1.kind": "right",
    "Q1.facts": "right",
    "Q1.why": "undecided",
    "Q1.code": "right",
}
# Whatever sticks out of its box sideways, other than in something that scrolls.
OVERHANGING = """boxes => boxes.flatMap((box) => [...box.querySelectorAll("*")]
    .filter((node) => !node.closest("svg, mjx-container") && node.offsetParent)
    .filter((node) => node.getBoundingClientRect().right > box.getBoundingClientRect().right + 1)
    .map((node) => node.outerHTML.slice(0, 80)))"""


def button(parent, name):
    return parent.get_by_role("button", name=name, exact=True)


def begin(notebook, student=None):
    """Do as the handout's first lines say."""
    page = notebook.page
    notebook.wait_for_kernel()
    notebook.errors.clear()  # Notebook 7 reports one of its own as it starts.
    page.get_by_role("strong").filter(has_text="To begin,").click()
    page.keyboard.press("Shift+Enter")
    page.keyboard.press("Shift+Enter")
    if student:
        page.get_by_role("textbox", name="Your id").click()
        page.keyboard.type(student)
    button(page, "Start").click()
    expect(page.locator(".nnd-box.nnd-summary")).to_be_attached()
    expect(page.locator(".nnd-start")).to_be_in_viewport()


def answer(notebook):
    page, keys = notebook.page, notebook.page.keyboard
    pad = notebook.card(SKETCH)
    notebook.settle(pad)
    handles = ["stationary point", "smaller λ", "larger λ"]
    for handle, point in zip(handles, HERS.part(SKETCH).answer, strict=True):
        notebook.drag(pad, handle, [float(x) for x in point])
    expect(pad).to_contain_text("Not saved yet")
    button(pad, "Check").click()

    for id, text in TYPED.items():
        card = notebook.card(id)
        card.get_by_role("textbox", name="Your answer").click()
        keys.type(text)
        expect(card).to_contain_text("Not saved yet")
        keys.press("Tab" if "\n" in text else "Enter")

    notebook.card("Q1.kind").get_by_role("radio", name="maximum").click()
    expect(notebook.card("Q1.kind")).to_have_attribute("data-status", "wrong")
    keys.press("ArrowDown")
    keys.press("Enter")
    notebook.card("Q1.facts").get_by_role("checkbox").first.click()
    for key in ["Tab", "Tab", "Space", "Enter"]:
        keys.press(key)

    page.locator(".cm-line", has_text="return ...").last.click()
    for key in ["End", *["Backspace"] * 3]:
        keys.press(key)
    keys.type("x + x")
    button(notebook.card("Q1.code"), "Check").click()


def expect_verdicts(notebook):
    for id, status in STATUSES.items():
        expect(notebook.card(id)).to_have_attribute("data-status", status)


def look_over(notebook):
    page = notebook.page
    notebook.resize(700)
    assert page.locator(".nnd-box").evaluate_all(OVERHANGING) == []
    for theme in ["dark", "light"]:
        notebook.theme(theme)
        results = Axe().run(page, context=".nnd-box")
        assert results.violations_count == 0, results.generate_report()
        assert {"color-contrast", "label"} <= {rule["id"] for rule in results.response["passes"]}


def grades_of(path, folder):
    (folder / "class").mkdir()
    shutil.copy(path, folder / "class" / "ana.ipynb")
    arguments = ["grade", folder / "class", "--assignment", FILE, "--out", folder / "out"]
    result = CliRunner().invoke(app, [*map(str, arguments), "--jobs", "1"])
    assert result.exit_code == 0, result.output
    with (folder / "out" / "grades.csv").open(encoding="utf-8-sig", newline="") as file:
        (row,) = csv.DictReader(file)
    return row


def test_the_grader_gives_the_marks_that_the_cards_showed(lab, tmp_path):
    path = lab.folder / "homework.ipynb"
    handouts.write(path, handouts.student_notebook(HOMEWORK))
    with lab.open(path.name, run=False) as notebook:
        page = notebook.page
        begin(notebook, "Ana")
        expect(page.get_by_text("settings = {")).to_be_hidden()
        first = notebook.card("Q1.slope")
        expect(first.locator(".nnd-question")).to_contain_text(f"F(x)={SLOPE // 2}x2")
        answer(notebook)
        expect_verdicts(notebook)

        for shown in (1, 2):
            button(first, "Hint").click()
            expect(first.get_by_text(re.compile(r"Hint \d of 2"))).to_have_count(shown)
        button(first, "Solution").click()
        expect(first).to_contain_text("The derivative is")
        expect(notebook.card("Q1.matrix").locator("mark")).to_be_visible()
        working = notebook.card("Q1.expand")
        expect(working.get_by_role("img", name="Line 2 follows")).to_be_visible()
        expect(working.get_by_role("img", name="Line 3 does not follow")).to_be_visible()
        preview = notebook.card("Q1.why").get_by_role("group", name="Preview")
        expect(preview).to_contain_text("<b>So</b>")
        expect(preview.locator("mjx-container")).to_have_count(2)

        summary = page.locator(".nnd-box.nnd-summary")
        expect(summary).to_contain_text("The id “ana”")
        expect(summary).to_contain_text("cannot read, to Q1.matrix")
        expect(summary).to_contain_text("6.5 of 13 points. Your instructor marks 2 more.")
        summary.get_by_role("link", name="Q1.slope: Wrong").click()
        expect(first.get_by_role("textbox")).to_be_focused()
        expect(first).to_be_in_viewport()
        page.keyboard.press("ControlOrMeta+s")
        expect(summary).to_contain_text("The file is saved.")
        look_over(notebook)
        assert notebook.errors == notebook.outside == []

    lab.restart()
    with lab.open(path.name, run=False) as notebook:
        page = notebook.page
        stored = page.locator(".nnd-feedback")
        expect(stored).to_have_count(len(STATUSES))
        for index, status in enumerate(STATUSES.values()):
            expect(stored.nth(index)).to_have_attribute("data-status", status)
        begin(notebook)
        expect_verdicts(notebook)
        for id, text in TYPED.items():
            expect(notebook.card(id).get_by_role("textbox")).to_have_value(text)
        expect(notebook.card("Q1.kind").get_by_role("radio", name="minimum")).to_be_checked()
        expect(notebook.card("Q1.facts").get_by_role("checkbox", checked=True)).to_have_count(2)
        pad = notebook.card(SKETCH)
        notebook.settle(pad)
        handle = pad.get_by_label("stationary point", exact=True).bounding_box()
        centre = notebook.pixel(pad, [float(x) for x in HERS.part(SKETCH).answer[0]])
        assert (handle["x"] + 15, handle["y"] + 15) == pytest.approx(centre, abs=4)
        shown = {id: notebook.card(id).locator(".nnd-points").inner_text() for id in STATUSES}

        button(page, "Run again and save").click()
        page.wait_for_function("() => jupyterapp.shell.currentWidget.model.dirty")
        expect(page.locator(".nnd-box.nnd-summary fieldset:enabled")).to_contain_text("is saved.")
        # ipywidgets logs this for each widget in a notebook that is opened with a new kernel.
        assert all("widget model not found" in error for error in notebook.errors)
        assert notebook.outside == []

    grades = grades_of(path, tmp_path)
    assert shown.pop("Q1.why") == "2 points" and grades["Q1.why"] == ""
    assert {id: grades[id] for id in shown} == {id: text.split()[0] for id, text in shown.items()}


@pytest.mark.notebook_7
def test_cards_work_in_notebook_7(lab):
    with lab.beside("jupyter notebook") as stock:
        handouts.write(stock.folder / "homework.ipynb", handouts.student_notebook(HOMEWORK))
        with stock.open("homework.ipynb", run=False) as notebook:
            begin(notebook, "ana")
            answer(notebook)
            expect_verdicts(notebook)
            notebook.page.get_by_role("link", name="Q1.slope: Wrong").click()
            expect(notebook.page.locator('[data-part="Q1.slope"] input')).to_be_focused()
            look_over(notebook)
            assert notebook.errors == notebook.outside == []
