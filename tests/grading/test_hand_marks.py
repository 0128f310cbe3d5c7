"""The instructor's own marks, and pages in which students' text stays text."""

import csv
import io
import shutil

import pytest

HOMEWORK = """title = "Quiz <i>"
exercises = ["E9.2.iv"]
[problems.Q2]
type = "prose"
question = "Why?"
answer = "The model answer."
[points]
Q2 = 4
"""
ATTACK = r"=cmd|<script>alert(1)</script> $\text{<img src=x>} \href{javascript:x}{y}$"
ATTACK += '\0\ud800;|;\r"' + r"$\def\a{\a\a}\a$" + "$" + "{" * 2000 + "$" + "`" * 9000
SETUP = (
    "from nnd_widgets.grading import Homework\nhw = Homework({'title': 'Quiz <i>', 'exercises': "
    "['E9.2.iv'], 'problems': {'Q2': {'type': 'prose', 'question': 'Why?'}}})"
)


def essay(desk, text):
    return desk.notebook(SETUP, 'hw.check("E9.2.iv", 0.25)', f'hw.check("Q2", {text!r})')


@pytest.fixture(scope="module")
def first_run(shared_desk):
    shared_desk.write("quiz.toml", HOMEWORK)
    shared_desk.write("class/007.ipynb", essay(shared_desk, "Because."))
    shared_desk.write("class/=a&b.ipynb", essay(shared_desk, ATTACK))
    shared_desk.write("class/silent.ipynb", essay(shared_desk, "..."))
    shared_desk.write("class/paper.pdf", b"%PDF")
    shared_desk.grade()
    return shared_desk.folder


@pytest.fixture
def desk(desk, first_run):
    shutil.copytree(first_run, desk.folder, dirs_exist_ok=True)
    return desk


def edit(desk, changes):
    """Change the sheet as Excel would in Germany, dropping an id's leading zeros."""
    table = desk.table("my-marks.csv")
    for row in table:
        row.update({"my note": ""} | changes.get((row["student"], row["part"]), {}))
        row["student"] = row["student"].lstrip("0")
    text = io.StringIO()
    writer = csv.DictWriter(text, table[0], delimiter=";")
    writer.writeheader()
    writer.writerows(table)
    desk.write("out/my-marks.csv", text.getvalue().encode("cp1252"))


def test_prose_waits_for_her_and_is_gathered(desk):
    grades = {row["student"]: list(row.values())[1:] for row in desk.table("grades.csv")}
    assert grades["007"] == ["pending", "", "5", "1", ""]
    assert grades["silent"] == ["marked", "1", "5", "1", "0"]
    assert "Because." in desk.page("to-read.html")
    assert "The model answer." in desk.page("to-read.html")
    assert "The model answer." not in desk.page("feedback/007.html")


def test_text_stays_text(desk):
    for path in desk.out.rglob("*.html"):
        page = path.read_text(encoding="utf-8")
        assert not any(
            danger in page for danger in ("<script", "<img", "<i>", "javascript:", "a&b")
        )
    assert "&lt;script&gt;" in desk.page("to-read.html")
    for name in ("grades.csv", "files.csv", "my-marks.csv"):
        cells = [cell for row in desk.table(name) for cell in row.values()]
        assert "'=a&b" in cells
        assert not any(cell.startswith("=") for cell in cells)


def test_her_marks_survive_regrading(desk):
    changes = {
        ("007", "Q2"): {"mark": "2,5", "comment": "Très bien", "my note": "ask"},
        ("'=a&b", "Q2"): {"mark": "0"},
        ("paper", "total"): {"mark": "4"},
    }
    edit(desk, changes)
    with (desk.out / "my-marks.csv").open("ab") as sheet:
        sheet.write(b"silent;;E9.2.iv;;;0,5\r\ngone;;total;;;3\r\n")
    for _ in range(2):
        grades = desk.grade()
        scores = {student: row["score"] for student, row in grades.items()}
        assert scores == {"007": "3.5", "'=a&b": "1", "paper": "4", "silent": "0.5"}
        assert "Très bien" in desk.page("feedback/007.html")
        assert "the row for 'gone'" in desk.said
        assert "ask" in [row["my note"] for row in desk.table("my-marks.csv")]


def test_a_mark_does_not_carry_over_to_other_work(desk):
    edit(desk, {("007", "Q2"): {"mark": "4"}})
    desk.write("class/007.ipynb", essay(desk, "Something else."))
    assert desk.grade()["007"]["score"] == ""
    assert "has changed since you gave 4 for Q2" in desk.said
    edit(desk, {("007", "Q2"): {"version": ""}})
    assert desk.grade()["007"]["score"] == "5"


def test_her_mark_for_an_answer_that_an_error_hid_holds_when_it_is_recovered(desk):
    desk.write("class/hid.ipynb", desk.notebook(SETUP, '1/0\nhw.check("E9.2.iv", 0.25)'))
    with (desk.out / "my-marks.csv").open("ab") as sheet:
        sheet.write(b"hid,,E9.2.iv,0,1,0.5,,,v44136fa\r\n")  # the SHA-256 of {}, for no answer
    assert desk.grade()["hid"]["score"] == "0.5"


@pytest.mark.parametrize("mark", ["25", "-1", "01-Feb", "nan"])
def test_a_slip_in_her_sheet_is_named_and_nothing_is_lost(desk, mark):
    edit(desk, {("007", "Q2"): {"mark": mark}})
    before = (desk.out / "my-marks.csv").read_bytes()
    assert f"the mark '{mark}' for Q2. It must be a number from 0 to 4" in desk.grade(code=2)
    assert (desk.out / "my-marks.csv").read_bytes() == before


def test_new_points_need_no_new_run(desk):
    desk.write("quiz.toml", HOMEWORK + '"E9.2.iv" = 6')
    assert desk.grade("--solutions")["silent"]["score"] == "6"
    assert "3 had been run before" in desk.said
    assert "The model answer." in desk.page("feedback/silent.html")


def test_a_fault_in_the_engine_is_left_for_her(desk, monkeypatch):
    monkeypatch.setattr("nnd_widgets.grading.marking.verdicts.mark", lambda *_: 1 / 0)
    row = desk.grade()["silent"]
    assert (row["status"], row["score"], row["E9.2.iv"]) == ("pending", "", "")
    monkeypatch.setattr("nnd_widgets.grading.marking.remarks.notes", lambda *_: 1 / 0)
    row = desk.grade()["silent"]
    assert (row["status"], row["score"]) == ("review", "")
