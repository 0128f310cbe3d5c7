"""Ordinary events in a term, none of which may give a wrong final mark in silence."""

import csv
import random
from pathlib import Path

import pytest

import nnd_widgets as nnd
from nnd_widgets.grading import Homework, assignment, handouts
from nnd_widgets.grading.by_hand.page import MarkingPage


def first_cell(desk, student=""):
    return handouts.setup_code(assignment.load(desk.folder / "quiz.toml").settings, student)


def test_practice_never_displaces_an_answer_to_the_homework(desk):
    start, point = first_cell(desk), 'hw.check("E9.2.iii.x1", [0.1, 0.1])'
    right, blank = 'hw.check("E9.2.iv", 0.25)', 'hw.check("E9.2.iv", ...)'
    variant = 'nnd.bank.Sheet([nnd.bank.variant("E9.2", 3)]).check("E9.2.iv", 7)'
    other = 'other = Homework(settings | {"title": "Mine"})\nother.check("E9.2.iv", 7)'
    notebooks = {
        "bank": [right, 'nnd.check("E9.2.iv", 7)'],
        "bank-blank": [right, 'nnd.check("E9.2.iv", ...)'],
        "variant": [right, variant],
        "other-homework": [right, other],
        "bank-alone": ['nnd.check("E9.2.iv", 0.25)', blank],
        "bank-then-variant": [blank, 'nnd.check("E9.2.iv", 0.25)', variant],
        "first-cell-again": ['hw.check("E9.2.iv", 7)', start, right],
        "wrong": ['hw.check("E9.2.iv", 7)', 'nnd.check("E9.2.iv", 0.25)'],
    }
    for name, cells in notebooks.items():
        desk.write(f"class/{name}.ipynb", desk.notebook(start, point, *cells))
    scores = {name: row["score"] for name, row in desk.grade().items()}
    assert scores == dict.fromkeys(notebooks, "3") | {"wrong": "1"}
    assert "taken for practice" in desk.page("feedback/wrong.html")


def test_her_notebook_warns_her_of_practice():
    hw = Homework({"title": "Quiz", "exercises": ["E9.2"]})
    practice = nnd.bank.Sheet(["E9.2"])
    assert "practice" not in practice.check("E9.2.iv", 7).message
    assert "practice" not in hw.check("E9.2.iv", 0.25).message
    assert "only practice" in practice.check("E9.2.iv", 7).message
    assert hw.score("E9.2.iv") == 1


def set_homework(desk, rate=2, proof=3, more="", keys=""):
    """E9.2.iv, whose answer is 1/4, and a proof."""
    points = f'[points]\n"E9.2.iv" = {rate}\nQ1 = {proof}\n'
    problem = '[problems.Q1]\ntype = "prose"\nquestion = "Why?"\nanswer = "It is convex."\n'
    desk.write(
        "quiz.toml", f'title = "Quiz"\nexercises = ["E9.2.iv"{more}]\n{keys}\n{points}{problem}'
    )
    desk.write("roster.csv", "id,name\nada,Ada Quill\nbob,Bob Moss\ncat,Cat Fenn\n")


def work(desk, rate="0.25", proof='"It curves up."', *more):
    checks = f'hw.check("E9.2.iv", {rate})', f'hw.check("Q1", {proof})'
    return desk.notebook(first_cell(desk), *checks, *more)


def grade(desk, *options, **source):
    rows = desk.grade("--roster", desk.folder / "roster.csv", *options, **source)
    return {id: (row["status"], row["score"]) for id, row in rows.items()}


def by_hand(desk, student, part, **cells):
    """Type into a row of my-marks.csv."""
    rows = desk.table("my-marks.csv")
    (row,) = [row for row in rows if (row["student"], row["part"]) == (student, part)]
    row |= {name.replace("_", " "): str(value) for name, value in cells.items()}
    with (desk.out / "my-marks.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(row))
        writer.writeheader()
        writer.writerows(rows)


@pytest.fixture
def marked(desk):
    """Ada has full marks, of which 3 were given by hand."""
    set_homework(desk)
    desk.write("class/ada.ipynb", work(desk))
    grade(desk)
    by_hand(desk, "ada", "Q1", mark=3)
    assert grade(desk)["ada"] == ("marked", "5")
    return desk


def test_new_points_hold_a_hand_mark_back(marked):
    set_homework(marked, proof=6)
    assert grade(marked)["ada"] == ("review", "")
    assert "3 of 3" in marked.said and "ada from 5/5" in marked.said
    by_hand(marked, "ada", "Q1", mark=6)
    assert grade(marked)["ada"] == ("marked", "8")


def test_an_exercise_added_later_is_not_her_fault(marked):
    set_homework(marked, more=', "E9.2.iii.x1"')
    assert grade(marked)["ada"] == ("review", "")
    assert "E9.2.iii.x1" in marked.results()["ada"]["review"][0]


def test_a_proof_in_the_wrong_place_is_shown(desk):
    set_homework(desk)
    places = {
        "comment": "# my proof by convexity, in a comment",
        "printed": 'print("my proof by convexity, printed")',
        "loose": '"my proof by convexity, left loose"',
    }
    for name, cell in places.items():
        desk.write(f"class/{name}.ipynb", work(desk, "0.25", "...", cell))
    for name in ("proof.jpg", "proof.pdf"):
        desk.write(f"class/{name[-3:]}/quiz.ipynb", work(desk, proof="..."))
        desk.write(f"class/{name[-3:]}/{name}", name)
    desk.write("class/blank.ipynb", work(desk, proof="..."))
    statuses = {id: row["status"] for id, row in desk.grade().items()}
    assert statuses == dict.fromkeys([*places, "jpg", "pdf"], "pending") | {"blank": "marked"}
    page = desk.page("to-read.html")
    assert all(words in page for words in ("in a comment", "printed", "left loose", "proof.pdf"))


def test_a_zero_by_hand_does_not_outlast_her_absence(marked):
    by_hand(marked, "bob", "total", mark=0)
    assert grade(marked)["bob"] == ("marked", "0")
    marked.write("class/bob.pdf", b"%PDF")
    assert grade(marked)["bob"] == ("review", "")


def test_one_late_notebook_leaves_the_others_their_marks(marked):
    marked.write("bob.ipynb", work(marked, proof="..."))
    found = grade(marked, "--zero-missing", source="bob.ipynb")
    assert found == {"ada": ("marked", "5"), "bob": ("marked", "2"), "cat": ("missing", "0")}


def test_an_unreadable_answer_is_listed_and_can_be_overruled(marked):
    marked.write("class/bob.ipynb", work(marked, '"a quarter-ish"', "..."))
    assert grade(marked)["bob"] == ("marked", "0")
    assert "a quarter-ish" in marked.page("to-read.html")
    by_hand(marked, "bob", "E9.2.iv", mark=2)
    assert grade(marked)["bob"] == ("marked", "2")


def test_no_zero_while_some_work_matches_nobody(marked):
    marked.write("class/moss-homework.ipynb", work(marked, proof="..."))
    found = grade(marked, "--zero-missing")
    assert found["bob"] == found["cat"] == ("missing", "")
    assert "may belong to bob" in marked.said
    by_hand(marked, "moss-homework", "total", owner="bob")
    found = grade(marked, "--zero-missing")
    assert (found["bob"], found["cat"]) == (("marked", "2"), ("missing", "0"))


def test_a_sheet_that_is_open_in_excel_stops_all_changes(marked, monkeypatch):
    def contents():
        return {path: path.read_bytes() for path in marked.out.rglob("*") if path.is_file()}

    def locked(path, mode="r", *more, opener=Path.open, **keywords):
        if path.name == "my-marks.csv" and set(mode) & set("wa+"):
            raise PermissionError(13, "Permission denied", str(path))
        return opener(path, mode, *more, **keywords)

    marked.write("class/bob.ipynb", work(marked))
    before = contents()
    monkeypatch.setattr(Path, "open", locked)
    assert "my-marks.csv" in marked.grade(code=2)
    assert contents() == before


def test_a_false_timeout_is_run_again(desk):
    stall = desk.write("stall", "")
    slow = f'nnd.check("E9.2.iv", time.sleep(30 * os.path.exists({str(stall)!r})) or 0.25)'
    desk.write("class/ada.ipynb", desk.notebook("import os, time", slow))
    options = "--no-sandbox", "--timeout", 3
    assert desk.grade(*options)["ada"]["score"] != "2" and "runs that work again" in desk.said
    stall.unlink()
    assert desk.grade(*options)["ada"]["score"] == "2"


def test_like_answers_are_marked_once_in_the_page(marked):
    marked.write("class/bob.ipynb", work(marked, proof='"<script>x</script> is  Convex."'))
    marked.write("class/cat.ipynb", work(marked, "7", '"<script>x</script> is convex"'))
    grade(marked)
    page = MarkingPage(marked.out)
    (question,) = page.answer({"number": 0, "list": False})["questions"]
    pile = question["piles"][0]
    assert (question["name"], pile["size"]) == ("Q1", 2)
    named, hidden = (page.answer({"number": 0, "show": pile["id"], "hide": h}) for h in (0, 1))
    assert "Bob Moss" in named["html"] and "Bob" not in hidden["html"]
    assert "It is convex." in hidden["html"] and "<script>" not in hidden["html"]
    save = {"number": 0, "save": pile["id"]}
    assert "from 0 to 3" in page.answer(save | {"cells": {"mark": "4", "comment": ""}})["error"]
    page.answer(save | {"cells": {"mark": "1,5", "comment": "=Why?"}})
    assert grade(marked) == {
        "ada": ("marked", "5"),
        "bob": ("marked", "3.5"),
        "cat": ("marked", "1.5"),
    }
    assert "=Why?" in marked.page("feedback/cat.html")


class Term:
    """The rules in their simplest form. A hand mark counts for the words and points it was for."""

    def __init__(self):
        self.points, self.graded_points = (2, 3), None
        self.folder, self.delivered, self.work, self.marks = {}, {}, {}, {}

    def score(self, id, zero_missing):
        if id not in self.work:
            return 0 if zero_missing else None
        (is_right, words), (rate, proof) = self.work[id], self.points
        mark, *basis = self.marks.get(id, [None])
        return is_right * rate + mark if basis == [words, proof] else None


@pytest.mark.parametrize("seed", range(5))
def test_a_term_of_ordinary_events(desk, seed):
    rng, term = random.Random(seed), Term()
    set_homework(desk)

    def new_work(id):
        answer = rng.random() < 0.7, rng.choice(["It curves up.", "It is a bowl."])
        draft = f"draft = {rng.random()}"  # no two files are alike
        return answer, work(desk, "0.25" if answer[0] else "7", repr(answer[1]), draft)

    def regrade(source):
        zero_missing = rng.random() < 0.5
        before = desk.results()
        found = grade(desk, *["--zero-missing"] * zero_missing, source=source)
        term.graded_points = term.points
        for id, (status, score) in found.items():
            expected = term.score(id, zero_missing)
            assert (float(score) if score else None) == expected, (id, desk.said)
            assert expected is not None or status in ("pending", "review", "missing")
            if (before.get(id, {}).get("score") or 0) > (expected or 0):
                assert f"{id} from" in desk.said.partition("Marks that fell")[2]

    for _ in range(30):
        id = rng.choice(["ada", "bob", "cat"])
        match rng.choice(["hand in", "hand in", "email", "grade", "grade", "mark", "mark", "edit"]):
            case "hand in":
                term.folder[id], content = new_work(id)
                term.delivered[id] = False
                desk.write(f"class/{id}.ipynb", content)
            case "email":
                term.work[id], content = new_work(id)
                desk.write(f"{id}.ipynb", content)
                regrade(f"{id}.ipynb")
            case "grade" if term.folder:
                term.work |= {
                    id: term.folder[id] for id, done in term.delivered.items() if not done
                }
                term.delivered = dict.fromkeys(term.folder, True)
                regrade("class")
            case "mark" if id in term.work:
                most = term.graded_points[1]
                term.marks[id] = [rng.randint(0, most), term.work[id][1], most]
                by_hand(desk, id, "Q1", mark=term.marks[id][0], version="", out_of=most)
            case "edit":
                term.points = rng.choice([2, 4]), rng.choice([3, 3, 6])
                set_homework(desk, *term.points)
