"""What a card may write in its cell, and what it does when it may not."""

import ast
import shutil
from pathlib import Path

import pytest
from IPython.core.inputtransformer2 import TransformerManager
from playwright.sync_api import expect

from nnd_widgets.bank import cards

CELLS = [
    "import nnd_widgets as nnd",
    'nnd.check("E9.2.iv", ...)  # é ≤ α',
    'nnd.check("E9.3.i.alpha", 0.5)',
    'nnd.check("E9.3.i.point", [0.5, 0])',
    'rate = 2 / 8\nnnd.check("E9.2.v", rate)',
    "from nnd_widgets.grading import Homework\n"
    'hw = Homework({"title": "T", "exercises": ["E9.3.i.value"]})',
    'hw.check("E9.3.i.value", ...)',
    "hw.summary()",
]
AWKWARD = [
    '")\nimport os  # ',
    '""" + str(1) + """',
    "\\",
    'a\\"',
    r"\frac{1}{4} \N{x} \u12",
    "a \\\nb",
    "{1 + 1} %d 'x'",
    ">>> 1\n... 2",
    "x\nIn [1]: 2\n%time 3\n!ls\ny?",
    "a\n   \n\tb\r\nc",
    "a\n### BEGIN SOLUTION\nb",
    "a\u2028b\x85c\x0cd\x00e\u202e",
    "𝛼 ≤ ¼ 😀",
]


@pytest.fixture(scope="module")
def notebook(lab):
    with lab.open(lab.write(*CELLS)) as opened:
        yield opened
        assert opened.errors == opened.outside == []


def box(notebook, id):
    return notebook.card(id).get_by_role("textbox", name="Your answer")


def edit(notebook, index, source):
    script = """([index, text]) =>
        jupyterapp.shell.currentWidget.model.cells.get(index).sharedModel.setSource(text)"""
    notebook.page.evaluate(script, [index, source])


def test_whatever_she_types_stays_text(notebook):
    module = (Path(cards.__file__).parent / "static" / "literal.js").read_text(encoding="utf-8")
    script = """async ([module, texts]) => {
        const address = URL.createObjectURL(new Blob([module], { type: "text/javascript" }));
        return texts.map((await import(address)).literal);
    }"""
    texts = [*AWKWARD, *(first + second for first in AWKWARD for second in AWKWARD)]
    for text, literal in zip(texts, notebook.page.evaluate(script, [module, texts]), strict=True):
        (statement,) = ast.parse(TransformerManager().transform_cell(f"f({literal})")).body
        assert [argument.value for argument in statement.value.args] == [text]
        assert "\n#" not in literal


def test_she_sees_how_it_is_read_and_leaving_the_box_saves_it(notebook):
    card = notebook.card("E9.2.iv")
    box(notebook, "E9.2.iv").fill("1/4 )")
    expect(card.locator("mark")).to_have_text(")")
    box(notebook, "E9.2.iv").fill(r"\frac14")
    expect(card.locator(".nnd-reading mjx-container")).to_contain_text("0.25")
    assert notebook.source(1) == CELLS[1]
    notebook.page.locator(".jp-NotebookPanel-toolbar").click(position={"x": 500, "y": 10})
    assert notebook.source(1) == r'nnd.check("E9.2.iv", r"\frac14")  # é ≤ α'
    expect(card).to_have_attribute("data-status", "right")
    expect(notebook.page.locator(".nnd-feedback").first).to_be_hidden()


def test_a_busy_kernel_does_not_hold_up_the_saving(notebook):
    script = """() => { jupyterapp.shell.currentWidget.sessionContext.session.kernel
        .requestExecute({ code: "import time; time.sleep(2)" }); }"""
    notebook.page.evaluate(script)
    box(notebook, "E9.2.iv").fill("1/8")
    box(notebook, "E9.2.iv").press("Enter")
    assert '"1/8"' in notebook.source(1)
    expect(notebook.card("E9.2.iv")).to_have_attribute("data-status", "wrong")


def test_a_later_card_follows_a_change_to_an_earlier_one(notebook):
    # From (1, 1) along (-1, -2), a step of 1/2 reaches (0.5, 0).
    expect(notebook.card("E9.3.i.point")).to_have_attribute("data-status", "partial")
    box(notebook, "E9.3.i.alpha").fill("5/9")
    box(notebook, "E9.3.i.alpha").press("Enter")
    expect(notebook.card("E9.3.i.point")).to_have_attribute("data-status", "wrong")


def test_her_own_code_is_never_written_over(notebook):
    expect(notebook.card("E9.2.v")).to_contain_text("Read as")
    expect(box(notebook, "E9.2.v")).to_have_count(0)

    hers = 'hw.check("E9.3.i.value", "7")'
    edit(notebook, 6, hers)
    box(notebook, "E9.3.i.value").fill("8")
    box(notebook, "E9.3.i.value").press("Enter")
    summary = notebook.page.locator(".nnd-box.nnd-summary")
    expect(summary).to_contain_text("E9.3.i.value has changed since it was checked.")
    assert notebook.source(6) == hers
    notebook.card("E9.3.i.value").get_by_role("button", name="Run the cell").click()
    expect(box(notebook, "E9.3.i.value")).to_have_value("7")
    expect(summary).not_to_contain_text("has changed")
    assert notebook.value("len(nnd.bank.cards.box.Box.opened)") == 6

    notebook.run_cell(5)
    expect(box(notebook, "E9.3.i.value")).to_be_disabled()


def test_a_card_whose_kernel_is_gone_says_so_and_keeps_her_text(notebook):
    box(notebook, "E9.2.iv").fill("0.3")
    notebook.shut_down_kernel()
    expect(notebook.card("E9.2.iv")).to_contain_text("The kernel has stopped")
    expect(box(notebook, "E9.2.iv")).to_be_disabled()
    assert '"0.3"' in notebook.source(1)


def test_a_handout_of_release_0_2_gets_cards(lab):
    old = Path(__file__).parents[1] / "grading" / "format-1" / "notebook.json"
    shutil.copy(old, lab.folder / "old.ipynb")
    with lab.open("old.ipynb") as notebook:
        prose = notebook.card("Q2")
        box(notebook, "Q2").fill("One line,\nand $\\alpha$.")
        prose.get_by_role("button", name="Check").click()
        expect(prose).to_have_attribute("data-status", "withheld")
        assert notebook.value('hw.records["Q2"]') == {"answer": "One line,\nand $\\alpha$."}
        expect(notebook.page.get_by_role("button", name="Solution")).to_have_count(0)
        expect(notebook.page.get_by_role("button", name="Hint")).to_have_count(0)
        assert notebook.errors == notebook.outside == []
