"""Ordinary events in a term, none of which may give a wrong final mark in silence."""

import nnd_widgets as nnd
from nnd_widgets.grading import Homework, assignment, handouts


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
