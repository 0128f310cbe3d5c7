"""An instructor's own questions, from her file to the gradebook."""

import base64
import json
import re
import zipfile
import zlib
from pathlib import Path

import pytest

from nnd_widgets.errors import InputError
from nnd_widgets.grading import Homework, assignment, handouts, own_problems
from nnd_widgets.grading.homework import fingerprints

REAL = Path(__file__).with_name("real_problems.toml").read_text(encoding="utf-8")
EPOCH = """
def epoch(W, P, T, rate):
    for k in range(8):
        error = T[:, k] - W.dot(P[:, k])
        W += rate * error[:, None] * P[:, k]
    return W
"""
# The first lengths from the two starts, as computed apart from the kit.
LENGTHS = "def lengths(F, x, n):\n    return [1, 0.5 if x[0] > 0 else 0.125, 1, 1]\n"
RIGHT = {
    "Taylor.model": "3*x1**2/2 + 2*x1*x2 + 4*x1 + 4*x2",
    "Taylor.level": [-2, 1],
    "Taylor.slope": "[0; 3]",
    "Taylor.lowest": "no",
    "Adaline.W": [[-0.594771, -0.052288, 0.013072], [0.166667, -0.666667, 0.166667]],
    "Backprop.s2": "1/4",
    "Backprop.s1": "-1/2",
    "Backprop.new": "[3/2, -3/2, 3/4, 3/4]",
    "Rate.one": [0.62, -0.16],
    "Rate.two": [-0.676, -1.0816],
    "Rate.three": [0.903176, 0.382088],
    "Rate.F3": 5.455022,
    "Rate.next": "b and c",
    "Search.count": 21,
    "KKT.level": "2A'Ax - 2A'b + C'lam",
    "KKT.x": "inv(A^T A) (A^T b - (1/2) C^T lam)",
    "KKT.lam": r"(C G C^T) \ (2 C G A^T b - 2d)",
}
LMS = r"""
title = "LMS"
[problems.Q1]
type = "question"
text = 'The weights are ${{w}}$, the input is ${{p}}$ and the target is ${{t}}$.'
require = ["t - w^T p != 0"]
[problems.Q1.values]
w = "[1, -1]"
hidden = { between = [70001, 70099] }
p = { between = [1, 9], size = [2] }
t = "hidden - 70000"
[[problems.Q1.parts]]
id = "err"
ask = "Find the error."
answer = "t - w^T p"
[[problems.Q1.parts]]
id = "new"
ask = "Find the new weights."
answer = "w + (1/5) err p"
mistakes = [{ name = "lost-2", answer = "w + (1/10) err p", say = "Mind the square." }]
hints = ["The error is a number."]
solution = 'Since $e = {{err}}$, they become ${{new}}$.'
[[problems.Q1.parts]]
id = "code"
ask = "Write the error."
starter = "def error(t, a):\n    pass"
model = "def error(t, a):\n    return t - a  # ours alone"
cases = [[31337, 1], [2, 0.5]]
[[problems.Q1.parts]]
id = "why"
ask = "Why does it work?"
prose = true
answer = "It goes downhill."
"""
SECRETS = ["w^T p", "err p", "lost-2", "Mind the", "Since", "7000", "31336"]
NEVER_HANDED_OUT = ["ours alone", "downhill"]


@pytest.fixture(autouse=True)
def few_variants(monkeypatch):
    monkeypatch.setattr(own_problems, "VARIANTS", 25)


def test_real_problems_are_set_answered_and_graded(desk):
    file = desk.write("quiz.toml", f'feedback = "withheld"\n{REAL}')
    desk.nnd("assign", file, "--out", desk.folder)
    handout = json.loads((desk.folder / "real-problems.ipynb").read_text(encoding="utf-8"))
    setup = "".join(handout["cells"][1]["source"])
    right = [f"hw.check({id!r}, {answer!r})" for id, answer in RIGHT.items()]
    right += [
        EPOCH + 'hw.check("Adaline.epoch", epoch)',
        LENGTHS + 'hw.check("Search.lengths", lengths)',
    ]
    slips = ['hw.check("Backprop.s2", "1/2")', 'hw.check("Backprop.s1", -1)']
    slips += ['hw.check("Search.count", 21.1)', 'hw.check("Adaline.chart", "It falls.")']
    desk.write("class/ada.ipynb", desk.notebook(setup, *right, 'hw.check("Adaline.chart", ...)'))
    desk.write("class/bob.ipynb", desk.notebook(setup, *right, *slips))
    grades = desk.grade()
    assert float(grades["ada"]["score"]) == len(right) == float(grades["ada"]["possible"]) - 1
    marks = [grades["bob"][id] for id in ("status", "Backprop.s2", "Backprop.s1", "Search.count")]
    assert marks == ["pending", "0", "0.5", "0"]


def _all_that_is_in(notebook):
    text = json.dumps(notebook)
    packed = re.findall(r"eN[\w+/]{60,}=*", text)
    return text + "".join(zlib.decompress(base64.b64decode(one)).decode() for one in packed)


@pytest.mark.parametrize("variants", ["true", "false"])
def test_a_withheld_handout_holds_no_key_and_asks_what_the_grader_marks(variants):
    homework = assignment.parse(f'feedback = "withheld"\nvariants = {variants}\n{LMS}')
    content = _all_that_is_in(handouts.student_notebook(homework))
    assert "Find the error." in content
    assert [secret for secret in SECRETS + NEVER_HANDED_OUT if secret in content] == []
    for student in ("ada", "bob"):
        hers = Homework(homework.handout, student)
        assert fingerprints(hers) == fingerprints(homework.homework(student))
        assert hers.check("Q1.new", "[1, 2]").status == "withheld"
        assert hers.check("Q1.new", "1").status == "unreadable"
    assert not any(secret in json.dumps(homework.warm_up) for secret in SECRETS)


@pytest.mark.parametrize("feedback", ["full", "hints"])
def test_a_handout_marks_code_without_its_model(feedback):
    homework = assignment.parse(f'feedback = "{feedback}"\n{LMS}')
    content = _all_that_is_in(handouts.student_notebook(homework))
    assert not any(secret in content for secret in NEVER_HANDED_OUT)
    hw = Homework(homework.handout)
    assert hw.check("Q1.code", lambda t, a: t - a).correct
    assert "31338" in hw.check("Q1.code", lambda t, a: t + a).message
    assert "is a number" in hw.hint("Q1.new")
    assert ("Since" in hw.solution("Q1.new")) == ("Since" in content) == (feedback == "full")


def test_feedback_does_not_change_a_students_numbers():
    files = [f'variants = true\nfeedback = "{kind}"\n{LMS}' for kind in ("full", "withheld")]
    sheets = [Homework(assignment.parse(file).handout, "ada") for file in files]
    assert sheets[0].show("Q1") == sheets[1].show("Q1")


def test_assign_says_what_can_be_seen_and_copied(desk):
    file = desk.write(
        "quiz.toml", f'variants = true\nfeedback = "hints"\n{LMS}[points]\n"Q1.why" = 5'
    )
    said = desk.nnd("assign", file, "--out", desk.out)
    assert "no solutions" in said
    assert "do not vary: Q1.code and Q1.why." in said
    # Six points of eight are the same for all, and a friend's step may follow from her error.
    assert 75 <= int(re.search(r"earn (\d+)%", said)[1]) <= 82
    preview = desk.page("solved/lms-preview.html")
    assert all(words in preview for words in ("Variant 3", "Mind the square.", "ours alone"))


def test_the_folder_of_solved_copies_grades_as_it_is(desk):
    desk.nnd("assign", desk.folder / "quiz.toml", "--out", desk.folder / "handout")
    assert [row["score"] for row in desk.grade(source="handout/solved").values()] == ["3"]


def test_a_letter_that_is_not_declared_is_refused_with_the_line_to_add(desk):
    part = 'parts = [{ id = "i", ask = "Find the slope.", answer = "2w" }]'
    question = f'title = "T"\n[problems.Q1]\ntype = "question"\n{part}\n'
    said = desk.nnd("assign", desk.write("quiz.toml", question), "--out", desk.out, code=2)
    line = re.search(r"variables = .*\]", said)[0]
    assert line == 'variables = ["w"]'
    desk.nnd("assign", desk.write("quiz.toml", question + line), "--out", desk.out)


def test_a_faulty_file_leaves_nothing_written(desk):
    file = desk.write("quiz.toml", LMS.replace("(1/10) err p", "err p/5"))
    said = desk.nnd("assign", file, "--out", desk.out, code=2)
    assert "problems.Q1: parts.new.mistakes.lost-2: This mistake equals the answer" in said
    assert not desk.out.exists()


def test_every_export_takes_documents(desk):
    file = desk.write("quiz.toml", f'feedback = "withheld"\n{REAL}')
    for kind in ("exam", "gradescope", "nbgrader"):
        desk.nnd("export", kind, file, "--out", desk.out)
    assert "def epoch(W, P, T, rate)" in desk.page("paper-A.html")
    assert "np.outer" in desk.page("key-A.html") and "np.outer" not in desk.page("paper-A.html")
    assert b"np.outer" in zipfile.ZipFile(desk.out / "autograder.zip").read("assignment.toml")
    scores, space = [], {}
    for cell in json.loads(desk.page("real-problems.ipynb"))["cells"]:
        if cell["cell_type"] == "code" and "nbgrader" in cell["metadata"]:
            exec(source := "".join(cell["source"]), space)
            if "HIDDEN" in source:
                scores.append(eval(source.splitlines()[-2], space))
    assert scores == [1.0] * (len(RIGHT) + 2)


def test_a_type_takes_her_own_title_and_wording():
    def worded(text):
        problem = 'type = "newton_step"\nfunction = "x1^4 + x2^2"\nstart = [1, 2]\ntitle = "Arm"'
        file = f"title = 'Quiz'\n[problems.Q1]\n{problem}\ntext = '{text}'"
        return assignment.parse(file).homework().exercises[0]

    above = worded("A robot arm has this cost.")
    assert above.title == "Arm"
    assert above.introduction.startswith("A robot arm") and "x_{1}^{4}" in above.introduction
    whole = worded("Cost ${{function}}$, from ${{start}}$.").introduction
    assert (
        whole == r"Cost ${x_{1}^{4} + x_{2}^{2}}$, from ${\begin{bmatrix} 1 \\ 2 \end{bmatrix}}$."
    )
    with pytest.raises(InputError, match=r"problems.Q1: text: .*'strat'. Did you mean 'start'"):
        worded("From {{strat}}.")
