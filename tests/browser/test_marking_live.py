"""`nnd mark`'s page, worked from the keyboard."""

import csv

from playwright.sync_api import expect
from typer.testing import CliRunner

from nnd_widgets.cli import app


def test_a_class_is_marked_from_the_keyboard(lab):
    folder = lab.folder / "sample"

    def grade():
        files = folder / "submissions.zip", "--assignment", folder / "homework.toml"
        words = ["grade", *files, "--out", folder / "marks", "--jobs", 1]
        result = CliRunner().invoke(app, list(map(str, words)))
        assert result.exit_code == 0, result.output
        with (folder / "marks" / "grades.csv").open(encoding="utf-8-sig", newline="") as file:
            return [row["Q2"] for row in csv.DictReader(file) if row["status"] == "marked"]

    CliRunner().invoke(app, ["sample", str(folder)])
    assert grade() == []
    opening = "from nnd_widgets.grading.by_hand.page import MarkingPage"
    with lab.open(lab.write(f'{opening}\nMarkingPage("sample/marks")')) as notebook:
        page, keyboard = notebook.page.locator(".nnd-marking"), notebook.page.keyboard
        page.get_by_label("Question").select_option(index=0)
        while not page.get_by_label("Question").input_value().startswith("Q2"):
            page.get_by_label("Mark, of").press("PageDown")
        page.get_by_label("Mark, of").click()
        keyboard.type("2")
        keyboard.press("Tab")
        keyboard.type("Say which direction.\n")
        expect(page.get_by_role("status")).to_contain_text("Saved in my-marks.csv")
        keyboard.type("a\n")  # the same comment, which brings its mark
        expect(page.locator(".strip .done")).to_have_count(2)
        expect(page.get_by_role("status")).to_contain_text("Saved in my-marks.csv")
        assert notebook.errors == notebook.outside == []
    marks = grade()
    assert len(marks) >= 2 and set(marks) == {"2"}
