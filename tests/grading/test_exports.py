"""Gradescope, nbgrader and paper."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import nbformat
import pytest

from nnd_widgets import bank
from nnd_widgets.grading.exports import exams
from nnd_widgets.grading.reporting import typesetting

PATH = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
needs_bash = pytest.mark.skipif(sys.platform != "linux", reason="Gradescope runs on Linux")


def unpack_autograder(desk):
    """Lay a folder out as Gradescope lays out /autograder."""
    home = desk.folder / "autograder"
    desk.nnd("export", "gradescope", desk.folder / "quiz.toml", "--out", desk.folder / "a.zip")
    with zipfile.ZipFile(desk.folder / "a.zip") as archive:
        archive.extractall(home / "source")
        for script, place in (("setup.sh", home / "source"), ("run_autograder", home)):
            (place / script).write_bytes(archive.read(script))
            (place / script).chmod(archive.getinfo(script).external_attr >> 16)
    users = {"users": [{"email": "s1@example.org", "id": 1, "name": "Student One"}]}
    desk.write("autograder/submission_metadata.json", json.dumps(users))
    return home


def autograde(desk, home, notebook):
    desk.write("autograder/submission/hw (1).ipynb", notebook)
    subprocess.run([home / "run_autograder"], cwd=home, env={"PATH": PATH}, check=True)
    return json.loads((home / "results" / "results.json").read_bytes())


@needs_bash
def test_gradescope(desk):
    home = unpack_autograder(desk)
    # pip is given this environment's packages and no index, so that the test needs no network.
    offline = {"PATH": PATH, "PIP_NO_INDEX": "1", "PYTHONPATH": os.pathsep.join(sys.path[1:])}
    subprocess.run([home / "source" / "setup.sh"], cwd=home, env=offline, check=True)
    (packages,) = home.glob("venv/lib/*/site-packages")
    (packages / "ours.pth").write_text(str(Path(nbformat.__file__).parents[1]), encoding="utf-8")
    assert (packages / "nnd_widgets" / "grading" / "exports" / "gradescope.py").exists()

    results = autograde(desk, home, desk.answers(point="[9, 9]"))
    assert results["score"] == 2
    assert [(test["name"], test["score"], test["max_score"]) for test in results["tests"]] == [
        *[("E9.2.iii.x1", 0, 1), ("E9.2.iv", 2, 2)]
    ]
    assert {test["visibility"] for test in results["tests"]} == {"visible"}
    assert results["output_format"] == "text"

    results = autograde(desk, home, b"{")
    assert "score" not in results
    assert [(test["score"], test["status"]) for test in results["tests"]] == [(0, "failed")]
    assert "not your mark" in results["tests"][0]["name"]
    assert "damaged" in results["output"]


@needs_bash
def test_gradescope_withholds_and_takes_the_variant_from_the_account(desk):
    file = desk.write(
        "quiz.toml", 'title = "Quiz"\nexercises = ["E9.3"]\nvariants = true\nfeedback = "withheld"'
    )
    roster = desk.write("roster.csv", "email\ns1@example.org\n")
    desk.nnd("assign", file, "--out", desk.out, "--roster", roster)
    solved = (desk.out / "solved" / "s1@example.org.ipynb").read_bytes()
    results = autograde(desk, unpack_autograder(desk), solved)
    assert results["score"] == len(results["tests"]) > 0
    assert {test["visibility"] for test in results["tests"]} == {"after_published"}


NBGRADER = """title = "Quiz"
exercises = ["E9.2.iii", "E9.2.iv", "E9.2.vi"]
points = {"E9.2.iv" = 2, Q2 = 3}
problems.Q2 = {type = "prose", question = "Why?", answer = "The model answer."}
"""
# From (0.2, 0.2), where the gradient is (-0.2, -0.2), a sound step reaches (0.22, 0.22).
RIGHT = {"E9.2.iii.x1": "[0.1, 0.1]", "E9.2.iii.x2": "[0.16, 0.16]", "E9.2.iv": "0.25"}
PARTLY = {"E9.2.iii.x1": "[0.2, 0.2]", "E9.2.iii.x2": "[0.22, 0.22]", "E9.2.iv": "0.25"}
STEPS = """
def NAME(f, x, steps, rate):
    path = [x]
    for _ in range(steps):
        path.append(path[-1] - rate * f.gradient(path[-1]))
    return path
"""


@pytest.mark.skipif(not shutil.which("alembic", path=PATH), reason="nbgrader runs this program")
def test_nbgrader_from_source_to_marks(desk):
    pytest.importorskip("nbgrader")
    course = desk.folder / "course"
    desk.nnd("export", "nbgrader", desk.write("a.toml", NBGRADER), "--out", course / "source/hw")

    def nbgrader(*arguments):
        command = [sys.executable, "-m", "nbgrader", *arguments]
        subprocess.run(command, cwd=course, env=os.environ | {"PATH": PATH}, check=True)

    nbgrader("generate_assignment", "hw")
    released = (course / "release/hw/quiz.ipynb").read_text(encoding="utf-8")
    assert not any(secret in released for secret in ("0.25", "model answer", "path.append"))
    for student, answers in {"right": RIGHT, "partly": PARTLY, "blank": {}}.items():
        notebook = nbformat.reads(released, 4)
        for cell in notebook.cells:
            id, argument = (re.findall(r'hw.check\("(.+)", (\w+)\)', cell.source) or [("", "")])[0]
            if id in answers:
                cell.source = cell.source.replace("raise NotImplementedError()", "")
                cell.source = cell.source.replace("...", answers[id])
            elif id and student == "right":
                own = STEPS.replace("NAME", argument)
                cell.source = cell.source.replace("raise NotImplementedError()", own)
        desk.write(f"course/submitted/{student}/hw/quiz.ipynb", nbformat.writes(notebook))
    nbgrader("autograde", "hw")

    from nbgrader.api import Gradebook

    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as book:
        marks = {row["student"]: row["score"] for row in book.submission_dicts("hw")}
        assert book.find_assignment("hw").max_score == 8
    assert marks == {"right": 5, "partly": 2.5, "blank": 0}


def test_nbgrader_refuses_variants(desk):
    file = desk.write("a.toml", f"variants = true\n{NBGRADER}")
    assert "variants: " in desk.nnd("export", "nbgrader", file, "--out", desk.out, code=2)


def test_each_paper_has_its_own_numbers_and_key(desk):
    file = desk.write("a.toml", 'title = "Exam"\nexercises = ["E9.2"]')
    desk.nnd("export", "exam", file, "--out", desk.out, "--papers", 2)
    assert sorted(path.stem for path in desk.out.iterdir()) == [
        "key-A",
        "key-B",
        "paper-A",
        "paper-B",
    ]

    def problem(name):
        return re.search(r'<math display="block">.*?</math>', desk.page(name))[0]

    assert problem("paper-A.html") == problem("key-A.html") != problem("paper-B.html")
    assert "Answer:" in desk.page("key-A.html")
    assert not any(word in desk.page("paper-A.html") for word in ("Answer:", ".check(", "Drag"))


def test_one_paper_has_the_homeworks_numbers(desk):
    desk.nnd("export", "exam", desk.folder / "quiz.toml", "--out", desk.out)
    assert re.search(r"Answer:</strong>\s*\S*0\.25", desk.page("key-A.html"))


def test_papers_that_cannot_differ_are_refused(desk):
    file = desk.write("a.toml", 'title = "A"\nproblems.Q = {type = "prose", question = "Why?"}')
    said = desk.nnd("export", "exam", file, "--out", desk.out, "--papers", 2, code=2)
    assert "too few numbers" in said
    assert not desk.out.exists()


@pytest.mark.parametrize("id", bank.exercise_ids())
def test_every_exercise_can_be_typeset_with_its_key(id):
    exercise = bank.exercise(id)
    assert all(answer.correct for answer in exams.right_answers(bank.Sheet([id])).values())
    texts = [exercise.introduction]
    for part in exercise.parts:
        texts += [part.context, part.statement, part.solution, *getattr(part.kind, "texts", ())]
    for text in texts:
        page = re.sub(r"(?s)<pre>.*?</pre>", "", typesetting.markdown(text))
        assert not re.search(r"\\[A-Za-z]|\$|<mi>&amp;|\dex", page), text


@pytest.mark.parametrize("latex", [r"\mathbf x", r"\mathbf{x}"])
def test_a_vector_is_bold(latex):
    assert "\N{MATHEMATICAL BOLD SMALL X}" in typesetting.maths(latex)
