"""What instructors and students have stored must still open, and the guide must still work.

The files in format-1 were written by the first release. Never regenerate them.
"""

import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import nnd_widgets
from nnd_widgets.grading import assignment
from nnd_widgets.grading.running import recordings

FROZEN = Path(__file__).parent / "format-1"
GUIDE = (Path(__file__).parents[2] / "docs" / "instructors.md").read_text(encoding="utf-8")
BLOCKS = re.findall(r"^```(\w+)\n(.*?)^```", GUIDE, re.M | re.S)


def test_stored_answers_earn_the_same_marks():
    homework = assignment.load(FROZEN / "assignment.toml")
    recording = recordings.load(FROZEN / "answers.json")
    marks = homework.homework(recording.student).marks(recording.answers)
    assert homework.possible == 20
    assert {id: mark.status for id, mark in marks.items() if not mark.correct} == {
        "Q1.i.alpha": "wrong",
        "Q2": "undecided",
    }


def test_a_stored_notebook_and_sheet_give_the_same_result(desk):
    desk.write("quiz.toml", (FROZEN / "assignment.toml").read_bytes())
    desk.write("class/s01.ipynb", (FROZEN / "notebook.json").read_bytes())
    desk.out.mkdir()
    shutil.copy(FROZEN / "my-marks.csv", desk.out)
    assert desk.grade(source="class/s01.ipynb")["s01"]["score"] == "18"  # 20, less 1 and 1
    then, now = json.loads((FROZEN / "result.json").read_bytes()), desk.results()["s01"]
    for id, part in then.pop("parts").items():
        assert part.keys() <= now["parts"][id].keys()
        for wording in ("message", "read_as"):
            del part[wording]
        assert part.items() <= now["parts"][id].items()
    assert then.items() <= now.items()


def test_a_changed_kit_does_not_reuse_recorded_answers(tmp_path):
    kit = shutil.copytree(Path(nnd_widgets.__file__).parent, tmp_path / "nnd_widgets")
    code = (
        "import pathlib; from nnd_widgets.grading.running.recordings import Store;"
        "print(Store(pathlib.Path()).path(['x = 1'], {}, {}))"
    )

    def place_by_the_copy():
        said = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
        return Path(said.strip())

    ours = recordings.Store(Path()).path(["x = 1"], {}, {})
    assert place_by_the_copy() == ours
    with (kit / "bank" / "entries" / "e9_5.py").open("a") as exercise:
        exercise.write("# reworded\n")
    assert place_by_the_copy() != ours


@pytest.mark.parametrize("text", [text for kind, text in BLOCKS if kind == "toml"], ids=len)
def test_the_guides_assignment_files(text, desk):
    assert "Hand out" in desk.nnd("assign", desk.write("guide.toml", text), "--out", desk.out)


def test_the_guide_from_nothing_to_a_gradebook(desk, monkeypatch):
    monkeypatch.chdir(desk.folder)
    said = ""
    for kind, text in BLOCKS:
        if kind == "text":
            assert text in said
        elif kind == "csv":
            desk.write("demo/marks/my-marks.csv", text)
        for command, *words in map(shlex.split, text.splitlines() if kind == "sh" else []):
            if command == "cd":
                monkeypatch.chdir(*words)
            else:
                said = desk.nnd(*words)
    desk.out = desk.folder / "demo" / "marks"
    imported = {row["ID"]: row["Homework 1 (7701)"] for row in desk.table("import.csv")}
    assert list(imported) == ["", "4101", "4102", "4107"]
    assert imported["4107"] == "17.00"
    named = re.findall(r"`((?:handout|marks)/[^`]+)`", GUIDE)
    assert [name for name in named if not Path(name).exists()] == []
    assert "already there" in desk.nnd("sample", ".", code=2)
