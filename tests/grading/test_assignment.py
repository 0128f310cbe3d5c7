"""The assignment file, and the notebooks made from it."""

import json

import nbformat
import pytest

import nnd_widgets as nnd
from nnd_widgets.grading import Homework, assignment

START = 'title = "Homework"\nexercises = ["E9.2.iii", "E9.2.iv"]\n'
OWN = """
[problems.Q1]
type = "along_line"
function = "x1^2 + 3x2^2"
start = [2, 1]
direction = [-1, -1]
"""
PROSE = '\n[problems.Q2]\ntype = "prose"\nquestion = "Why?"\nanswer = "Because of curvature."\n'


def run(path, student=None):
    """Run a notebook's code as a student would, and give back its homework."""
    names = {}
    for cell in nbformat.read(path, 4).cells:
        if cell.cell_type == "code" and ".panel(" not in cell.source:
            exec(cell.source.replace('student = ""', f"student = {student!r}"), names)
    return names["hw"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('exercises = ["E9.2"]', "title: "),
        ('title = 1\nexercises = ["E9.2"]', "title: This must be text"),
        ('title = "A"', "exercises: "),
        ('title = "A"\nexercises = "E9.2"', "exercises: This must be a list"),
        ('title = "A"\nexercises = [9.2]', "exercises: This must be a list"),
        ('title = "A"\nexercises = ["E9.99"]', "exercises: There is no exercise 'E9.99'"),
        ('title = "A"\nexercises = ["E9.2.ivv"]', "exercises: There is no part 'E9.2.ivv'"),
        ('title = "A"\nexercises = ["E9.2", "E9.2"]', "exercises: 'E9.2' is listed twice"),
        ('title = "A"\nexcercises = ["E9.2"]', "Did you mean 'exercises'"),
        ('title = “A”\nexercises = ["E9.2"]', "curled its quotes"),
        (START + "format = 2", "format: This release reads format 1"),
        (START + 'feedback = "none"', "feedback: "),
        (START + 'variants = "yes"', "variants: This must be true or false"),
        (START + 'instructions = "$\\alpha$"', "single quotes"),
        (START + 'instructions = "$\\beta$"', "instructions: .*single quotes"),
        (START + '[points]\n"E9.3" = 2', 'points."E9.3": There is no part'),
        (START + '[points]\n"E9.2.iv" = -1', 'points."E9.2.iv": This must be a number'),
        (START + '[points]\n"E9.2.iv" = nan', "must be a number"),
        (START + '[points]\n"E9.2.iv" = true', "must be a number"),
        (START + '[points]\n"E9.2.iv" = 5\n"E9.2" = 4', "add up to 5, not 4"),
        (START + "[points]\nvariants = true", "belongs at the top"),
        (START + OWN + "variants = true", "problems.Q1: 'variants' belongs at the top"),
        (START + OWN + "points = 2", r"problems.Q1: Its points go under \[points\]"),
        (START + OWN.replace("along_line", "alongline"), "problems.Q1: .* mean 'along_line'"),
        (START + OWN.replace("start", "strat"), "problems.Q1: .*'strat'"),
        (START + OWN.replace("x1^2 + 3", "__import__('os') + "), "problems.Q1: .*function"),
        (START + OWN.replace("[2, 1]", "[2, 1, 0]"), "problems.Q1: .*start"),
        (START + OWN.replace("[2, 1]", "2025-01-01"), "problems.Q1: start: "),
        (START + OWN.replace("Q1", "E9"), "problems.E9: Give the problem another id"),
        (START + PROSE.replace('question = "Why?"', ""), "problems.Q2: .*'question'"),
    ],
)
def test_a_mistake_is_named_with_its_key(text, words):
    with pytest.raises(nnd.InputError, match=words):
        assignment.parse(text)


@pytest.mark.parametrize(
    ("points", "expected"),
    [
        ("", [1, 1, 1]),
        ('"E9.2.iv" = 2.5', [1, 1, 2.5]),
        ("E9.2.iv = 0", [1, 1, 0]),
        ('"E9.2" = 6', [2, 2, 2]),
        ('"E9.2" = 10\n"E9.2.iii" = 3\n"E9.2.iii.x1" = 1', [1, 2, 7]),
    ],
)
def test_points(points, expected):
    assert list(assignment.parse(f"{START}[points]\n{points}").points.values()) == expected


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_however_notepad_saved_it(desk, encoding):
    text = START.replace("Homework", "Übung – 1").replace("\n", "\r\n").replace(" =", "\xa0=")
    homework = assignment.load(desk.write("a.toml", text.encode(encoding)))
    assert (homework.title, homework.possible) == ("Übung – 1", 3)


def test_the_command_names_the_file_and_writes_nothing(desk):
    said = desk.nnd("assign", desk.write("a.toml", "title = 1"), "--out", desk.out, code=2)
    assert "a.toml: title: " in said
    assert "could not be read" in desk.nnd("assign", "absent.toml", "--out", desk.out, code=2)
    assert not desk.out.exists()


def test_a_problem_of_ones_own_has_the_same_diagnosis():
    # F(2 - α, 1 - α) = 4α² - 10α + 7, which is least at α = 5/4.
    homework = assignment.parse(START + OWN).homework()
    assert homework.check("Q1.i.alpha", "5/4").correct
    assert homework.check("Q1.i.along", "4alpha^2 + 10alpha + 7").mistake == "uphill"


def test_a_problem_may_be_listed_in_part_and_share_a_prefix_with_the_bank():
    text = 'title = "A"\nexercises = ["Q9.i.alpha", "Q9.1"]' + OWN.replace("Q1", "Q9")
    own, *banks = assignment.parse(text).points
    assert (own, banks) == ("Q9.i.alpha", nnd.bank.exercise("Q9.1").ids)


def test_a_withheld_notebook_gives_nothing_away(desk):
    file = desk.write("a.toml", START + 'feedback = "withheld"' + OWN + PROSE)
    desk.nnd("assign", file, "--out", desk.out)
    assert [path.name for path in desk.out.glob("*.ipynb")] == ["homework.ipynb"]
    blank, solved = desk.out / "homework.ipynb", desk.out / "solved" / "homework-solved.ipynb"
    for answer in ("0.25", "Because of curvature", "Solution"):
        assert answer in solved.read_text(encoding="utf-8")
        assert answer not in blank.read_text(encoding="utf-8")
    homework = run(blank)
    right, wrong = homework.check("E9.2.iv", 0.25), homework.check("E9.2.iv", 0.125)
    assert (right.status, right.message, right.score) == (wrong.status, wrong.message, wrong.score)
    assert wrong.read_as == "0.125"
    assert "no hints" in homework.hint("E9.2.iv")
    assert "no hints" in homework.solution("E9.2.iv")


def test_a_later_format_is_refused_in_the_notebook_too():
    with pytest.raises(nnd.InputError, match="later release"):
        Homework({"format": 2, "title": "A", "exercises": ["E9.2"]})


def test_the_smallest_file_from_handout_to_marks(desk):
    file = desk.write("quiz.toml", 'title = "Homework 1"\nexercises = ["E9.2", "E9.3"]\n')
    desk.nnd("assign", file, "--out", desk.folder / "handout")
    for path in (desk.folder / "handout").rglob("*.ipynb"):
        nbformat.validate(nbformat.read(path, 4))
        desk.write(f"class/{path.name}", path.read_bytes())
    blank = nbformat.read(desk.folder / "class" / "homework-1.ipynb", 4)
    filled = nbformat.writes(blank).replace('E9.2.iv\\", ...', 'E9.2.iv\\", 1 / 4')
    desk.write("class/one.ipynb", filled)
    grades = desk.grade()
    solved = grades["homework-1-solved"]
    assert solved["score"] == solved["possible"] == str(len(solved) - 4)
    assert (grades["homework-1"]["score"], grades["one"]["score"]) == ("0", "1")


def test_misplaced_words_and_other_numbers_are_left_for_her(desk):
    file = desk.write("quiz.toml", START + OWN + PROSE)
    desk.nnd("assign", file, "--out", desk.folder / "handout")
    blank = (desk.folder / "handout" / "homework.ipynb").read_text(encoding="utf-8")
    started = blank.replace('Q1.i.alpha\\", ...', 'Q1.i.alpha\\", 5 / 4')
    in_markdown = nbformat.reads(started, 4)
    in_markdown.cells.insert(-3, nbformat.v4.new_markdown_cell("It overshoots."))
    notebooks = {
        "no_words": started,
        "in_markdown": nbformat.writes(in_markdown),
        "bad_quotes": started.replace('"...\\n"', json.dumps('It is """too big.\n')),
        "other_numbers": started.replace("[2, 1]", "[3, 1]"),
    }
    for student, text in notebooks.items():
        desk.write(f"class/{student}.ipynb", text)
    assert {id: (row["status"], row["score"]) for id, row in desk.grade().items()} == {
        "no_words": ("marked", "1"),
        "in_markdown": ("pending", ""),
        "bad_quotes": ("pending", ""),
        "other_numbers": ("review", ""),
    }
    answers = [row["answer"] for row in desk.table("my-marks.csv") if row["part"] == "Q2"]
    assert "too big." in answers[0] and answers[1:] == ["It overshoots."]
    assert "asks Q1.i.alpha with other numbers" in desk.said


VARIED = """title = "Homework"
exercises = ["E9.2.iv", "E9.2.vi", "E9.3.i"]
variants = true
[problems.Q1]
type = "line_descent"
"""


def test_variants_come_from_the_roster(desk):
    file = desk.write("quiz.toml", VARIED)
    roster = desk.write("roster.csv", "id,email\ns1,s1@example.org\ns2,\ns3,\ns4,\ns5,\ns6,\n")
    handout = desk.folder / "handout"
    desk.nnd("assign", file, "--out", handout, "--roster", roster)

    common = handout / "homework.ipynb"
    assert "Put your id" in run(common, "").show("E9.3")
    shown = run(common, " S2 ").show("E9.3")
    assert shown != run(common, "s1").show("E9.3")
    own = nbformat.read(handout / "students" / "s2.ipynb", 4)
    assert shown in [cell.source for cell in own.cells]
    assert not any("$$" in cell.source for cell in nbformat.read(common, 4).cells)

    def solved(student):
        return (handout / "solved" / f"{student}.ipynb").read_text(encoding="utf-8")

    desk.write("class/s1.ipynb", solved("s1"))
    desk.write("class/s2.ipynb", solved("s2").replace('hw.check(\\"E', 'nnd.check(\\"E'))
    desk.write("class/s3.ipynb", solved("s1"))
    desk.write("class/s4.ipynb", solved("s1").replace('\\"s1\\"', '\\"s4\\"'))
    desk.write("class/s5.ipynb", common.read_bytes())
    grades, results = desk.grade("--roster", roster), desk.results()
    full = grades["s1"]["possible"]
    assert grades["s1"]["score"] == grades["s2"]["score"] == full
    assert (grades["s3"]["status"], grades["s3"]["score"]) == ("review", "")
    assert (
        f"'s1', but this student is 's3'. On the numbers that it claims, it would score {full}"
        in (json.dumps(results["s3"]))
    )
    assert float(grades["s4"]["score"]) < float(full) / 2
    assert (grades["s5"]["score"], grades["s6"]["status"]) == ("0", "missing")
