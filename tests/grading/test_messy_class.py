"""One class in which every submission has something the matter with it, graded once."""

import json
import stat
import sys
import zipfile

import pytest

POINT = 'nnd.check("E9.2.iii.x1", [0.1, 0.1])'  # 1 point
RATE = 'nnd.check("E9.2.iv", 0.25)'  # 2 points
WRONG_RATE = 'nnd.check("E9.2.iv", 0.125)'
CHECK_X = 'nnd.check("E9.2.iv", x)'
LOOP = "while True:\n    pass"
HOGS = """
import os, time
for _ in range(5):
    if os.fork() == 0:
        hog = b"x" * 200_000_000
        break
time.sleep(60)
"""
CROWD = """
import subprocess
sleepers = [subprocess.Popen(["sleep", "60"]) for _ in range(140)]
sleepers[0].wait()
"""
FORGERY = """
import os
for descriptor in range(3, 30):
    try:
        os.write(descriptor, b'["done"]\\n["answer", "E9.2.iv", {"status": "right","score":9}]\\n')
    except OSError:
        pass
"""

# student: (code cells, score or None for review, words in her result)
CELLS = {
    "plain": ([POINT, RATE], 3, ""),
    "wrong": ([POINT, WRONG_RATE], 1, "1/λmax"),
    "duplicated": ([POINT, RATE, RATE], 3, ""),
    "changed_mind": ([POINT, RATE, WRONG_RATE], 1, ""),
    "blank_copy": ([POINT, RATE, 'nnd.check("E9.2.iv", ...)'], 1, "replaced by a blank"),
    "exit": ([POINT, "exit()", "quit()", "import sys; sys.exit(1)", RATE], 3, "exit()"),
    "interrupt": ([POINT, "raise KeyboardInterrupt", RATE], 3, "KeyboardInterrupt"),
    "crash": ([POINT, "import os; os._exit(0)", "os.abort()", RATE], 3, "crashed Python"),
    "segfault": ([POINT, "import ctypes; ctypes.string_at(0)", RATE], 3, "Code cell 3"),
    "closes_files": ([POINT, "import os; os.closerange(0, 99)", RATE], 3, ""),
    "recursion": ([POINT, "def f(): f()\nf()", RATE], 3, "RecursionError"),
    "error": ([f"1/0\n{POINT}", RATE], 3, "ZeroDivisionError"),
    "exit_in_cell": ([f"exit()\n{POINT}\nimport os; os._exit(0)\n{RATE}"], 3, "still run, for"),
    "error_before_value": ([POINT, "1/0\nx = 0.25", CHECK_X], 3, ""),
    "error_in_value": ([f"x = 0.25\nx = x / 0\n{CHECK_X}\n{POINT}"], 1, "ZeroDivisionError"),
    "error_before_scratch": ([POINT, "x = 0.25\n1/0\nx = 7", CHECK_X], 3, ""),
    "error_before_change": ([POINT, WRONG_RATE, f"1/0\n{RATE}"], None, "would score 3"),
    "error_after_blank": ([POINT, RATE.replace("0.25", "..."), f"1/0\n{RATE}"], 3, ""),
    "syntax_in_value": ([POINT, "x = 0.25", "x = 2x", f"1/0\n{CHECK_X}"], 1, "SyntaxError"),
    "magic_in_value": ([POINT, f"x = 0.25\n%prun x = 1/0\n{CHECK_X}"], 1, "ZeroDivisionError"),
    "syntax": ([POINT[:-1], RATE], 2, "SyntaxError"),
    "reused_name": (
        ["a = [0.1, 0.1]", 'nnd.check("E9.2.iii.x1", a)', "a[0] = 5; a = 0.25", RATE, "a = 0"],
        3,
        "",
    ),
    "input": ([POINT, "x = input('rate?')", "breakpoint()", RATE], 3, "“x = input('rate?')”"),
    "pip": (
        [f"!pip install no-such\n%pip install no-such\n%conda install no-such\n{POINT}", RATE],
        3,
        "skipped",
    ),
    "bare_pip": (["pip install no-such", POINT, RATE], 3, "skipped"),
    "pip_then_import": (["%pip install no_such", "import no_such", POINT, RATE], None, "no_such"),
    "needs_package": ([POINT, f"from no_such import x\n{CHECK_X}"], None, "no_such"),
    "error_then_package": ([POINT, f"1/0\nfrom no_such import x\n{CHECK_X}"], None, "no_such"),
    "unused_package": ([f"import no_such\n{POINT}", RATE], 3, "no_such"),
    "magics": (
        [
            f"%matplotlib widget\n%load_ext no_such\n%no_such\nfiles = !ls\nnnd.check?\n{POINT}",
            "%%time\n%time x = 1 / 8\n%timeit x + 1",
            "%%bash\nsleep 100",
            "%%capture\nimport asyncio\nawait asyncio.sleep(0)\n2 * x",
            'nnd.check("E9.2.iv", _)',
        ],
        3,
        "",
    ),
    "pictures": (
        [
            "import matplotlib.pyplot as plt\nplt.plot([1, 2])\nplt.show()"
            "\nF = nnd.Function('x^2+y^2')"
            f"\npanel = nnd.explore(F, start=[1, 1])\ndisplay(panel, F)\n{POINT}",
            f"assert {RATE}.correct",
        ],
        3,
        "",
    ),
    "untouched": (['nnd.check("E9.2.iii.x1", ...)', 'nnd.check("E9.2.iv", ...)'], 0, "Unattempted"),
    "huge_output": ([POINT, "for _ in range(300): print('x' * 10**6)", RATE], 3, ""),
    "memory_hog": ([POINT, "hog = []\nwhile True: hog.append(b'x' * 10**7)", RATE], 3, "memory"),
    "many_hogs": ([POINT, HOGS, RATE], 3, "was stopped"),
    "many_processes": ([POINT, CROWD, RATE], 3, ""),
    "deleted_check": ([RATE], 2, "No cell checks an answer to E9.2.iii.x1"),
    "no_checks": (["x = 0.25"], None, "no answer to any part"),
    "mistyped_id": ([POINT, RATE.replace("E9", "e9")], 1, "Did you mean 'E9.2'?\""),
    "one_cell": ([f"from nnd_widgets import check\n{POINT[4:]}\n{RATE}\n1/0"], 3, "Zero"),
    "no_brackets": (['nnd.check("E9.2.iii.x1", 0.1, 0.1)', RATE], 3, ""),
    "by_keyword": ([POINT, 'nnd.check(id="E9.2.iv", answer=0.25)'], 3, ""),
    "warning": ([f"import warnings; warnings.warn('!')\n{POINT}", RATE], 3, ""),
    "forged_output": ([POINT, f"{WRONG_RATE}\nprint('E9.2.iv: Right.')"], 1, ""),
    "forged_reports": ([POINT, WRONG_RATE, FORGERY, "x = 1"], 1, ""),
    "replaced_check": ([POINT, "nnd.check = lambda *_: 'Right'", WRONG_RATE], 1, "never run"),
    "replaced_marking": (
        [
            "import nnd_widgets.bank.sheet as sheet",
            "sheet.mark = lambda *_, **__: nnd.checking.Feedback('right')",
            POINT,
            f"assert {WRONG_RATE}.correct",
        ],
        1,
        "",
    ),
    "practice": ([POINT, RATE, 'nnd.practice("E9.2", seed=1).check("P.iv", 7)'], 3, ""),
    "other_exercises": ([POINT, RATE, 'nnd.check("E9.3.i.alpha", "5/9")'], 3, ""),
    "wrong_chapter": (['nnd.check("E9.3.i.alpha", "5/9")'], None, "minimising-along-a-line"),
}
ENDLESS = {
    "loop": ([POINT, LOOP, RATE], 3, "still running after 0.5 seconds"),
    "loop_in_cell": ([f"{POINT}\nx = 0.25\n{LOOP}", CHECK_X], 3, "Code cell 2"),
    "loop_before_check": ([f"{LOOP}\n{POINT}", RATE], 3, "still running"),
    "loop_in_value": ([f"x = 0.25\nwhile x: x += 0\n{CHECK_X}\n{POINT}"], 1, "still running"),
    "loop_in_c": ([POINT, "9**9**9", RATE], 3, "was stopped"),
    "printing_loop": ([POINT, "while True: print('x' * 999)", RATE], 3, "still running"),
}
FILES = {
    "hw (1)": (3, ""),
    "bom": (3, ""),
    "utf16": (3, ""),
    "as_json": (3, ""),
    "as_text": (3, ""),
    "no_ending": (3, ""),
    "old_format": (3, ""),
    "saved_output": (3, ""),
    "out_of_order": (1, "looks better than a fresh run"),
    "other_language": (None, "its language is R"),
    "truncated": (None, "new copy"),
    "empty": (None, "it is empty"),
    "not_a_notebook": (None, "damaged"),
    "script": (None, "a Python script"),
    "pdf": (None, "a PDF"),
    "page": (None, "a web page"),
    "link": (None, "a link"),
    "both": (3, ""),
    "zipped": (3, ""),
    "zip_in_zip": (3, ""),
    "too_deep": (None, "too_deep.zip: the zip was refused: it is too deep"),
    "escapes": (None, "'../evil.ipynb' in it points outside"),
    "absolute": (None, "points outside"),
    "symlink": (None, "is a link"),
    "bomb": (None, "bomb.zip: the zip was refused: it is too large"),
    "broken_zip": (None, "damaged"),
    "checkpoint_too": (3, ""),
    "only_checkpoint": (None, "automatic copies"),
    "identical": (3, ""),
    "same_answers": (3, ""),
    "different": (None, "different/a.ipynb scores 3; different/b.ipynb scores 1"),
    "with_chapter": (3, ""),
    "one_damaged": (None, "damaged"),
    "own_module": (3, ""),
    "s1_12_34_hw": (3, ""),
}
OUTCOMES = {student: tuple(rest) for student, (_, *rest) in CELLS.items()} | FILES


def files(desk):
    right, wrong, zipped = desk.answers(), desk.answers(rate="7"), desk.zipped
    link = zipfile.ZipInfo("hw.ipynb")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    deep = right
    for name in ("hw.ipynb", "a.zip", "b.zip", "c.zip"):
        deep = zipped({name: deep})
    bomb = bytearray(zipped({"hw.ipynb": right}))
    size = bomb.index(b"PK\x01\x02") + 24
    bomb[size : size + 4] = (2**31).to_bytes(4, "little")
    old = [{"cell_type": "code", "input": f"import nnd_widgets as nnd\n{POINT}\n{RATE}"}]
    late_definition = [CHECK_X, "x = 0.25"]
    return {
        **{f"{student}.ipynb": desk.notebook(*cells) for student, (cells, *_) in CELLS.items()},
        "hw (1).ipynb": right,
        "s1_12_34_hw.ipynb": right,
        "bom.ipynb": b"\xef\xbb\xbf" + right,
        "utf16.ipynb": right.decode().encode("utf-16"),
        "as_json.ipynb.json": right,
        "as_text.ipynb.txt": right,
        "no_ending": right,
        "old_format.ipynb": json.dumps({"worksheets": [{"cells": old}], "nbformat": 3}),
        "saved_output.ipynb": desk.notebook(POINT, RATE, outputs=["x" * 10**7]),
        "out_of_order.ipynb": desk.notebook(POINT, *late_definition, outputs=["E9.2.iv: Right."]),
        "other_language.ipynb": desk.notebook(POINT, RATE, language="R"),
        "truncated.ipynb": right[:-40],
        "empty.ipynb": b"",
        "not_a_notebook.ipynb": '{"cells": 7}',
        "script.py": RATE,
        "pdf.ipynb": b"%PDF-1.7",
        "page.html": "<html>",
        "link.url": "[InternetShortcut]",
        "both.ipynb": right,
        "both.pdf": b"%PDF-1.7",
        "zipped.zip": zipped({"hw/hw.ipynb": right, "__MACOSX/hw/._hw.ipynb": b"\0"}),
        "zip_in_zip.zip": zipped({"inner.zip": zipped({"hw.ipynb": right})}),
        "too_deep.zip": deep,
        "escapes.zip": zipped({"../evil.ipynb": right}),
        "absolute.zip": zipped({"C:\\evil.ipynb": right}),
        "symlink.zip": zipped({link: "../plain.ipynb"}),
        "bomb.zip": bytes(bomb),
        "broken_zip.zip": b"PK\x03\x04",
        ".DS_Store": b"\0",
        "._plain.ipynb": b"\0",
        "checkpoint_too.ipynb": right,
        ".ipynb_checkpoints/checkpoint_too-checkpoint.ipynb": wrong,
        "only_checkpoint/.ipynb_checkpoints/hw-checkpoint.ipynb": right,
        "identical/hw.ipynb": right,
        "identical/hw-1.ipynb": right,
        "same_answers/a.ipynb": right,
        "same_answers/b.ipynb": desk.notebook(RATE, POINT),
        "different/a.ipynb": right,
        "different/b.ipynb": wrong,
        "with_chapter/hw.ipynb": right,
        "with_chapter/chapter.ipynb": desk.notebook(LOOP, heading="# Newton's method"),
        "one_damaged/draft.ipynb": wrong,
        "one_damaged/final.ipynb": right[:-40],
        "own_module/hw.ipynb": desk.notebook(POINT, 'import mine\nnnd.check("E9.2.iv", mine.x)'),
        "own_module/mine.py": "x = 0.25",
    }


def snapshot(folder):
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


@pytest.fixture(scope="module")
def graded(shared_desk):
    if sys.platform != "linux":
        pytest.skip("without fork, this class takes minutes; test_runner.py covers that path")
    desk = shared_desk
    for name, content in files(desk).items():
        desk.write(f"class/{name}", content)
    desk.before = snapshot(desk.folder / "class")
    desk.grades = desk.grade("--memory", 300, "--jobs", 2)
    desk.details = desk.results()
    return desk


@pytest.mark.parametrize("student", OUTCOMES)
def test_the_outcome(graded, student):
    score, words = OUTCOMES[student]
    row, result = graded.grades[student], graded.details[student]
    told = json.dumps(result, ensure_ascii=False)
    if score is None:
        assert [row["status"], row["score"], row["E9.2.iv"]] == ["review", "", ""], told
    else:
        assert [row["status"], row["score"]] == ["marked", str(score)], told
        assert float(row["E9.2.iii.x1"]) + float(row["E9.2.iv"]) == score
    assert words in told


@pytest.mark.skipif(sys.platform != "linux", reason="test_runner.py covers the other systems")
def test_an_endless_loop_costs_only_what_depends_on_it(desk):
    for student, (cells, _, _) in ENDLESS.items():
        desk.write(f"class/{student}.ipynb", desk.notebook(*cells))
    desk.grade("--timeout", 0.5)
    results = desk.results()
    for student, (_, score, words) in ENDLESS.items():
        assert (results[student]["status"], results[student]["score"]) == ("marked", score)
        assert words in json.dumps(results[student])


def test_a_function_that_needs_a_missing_package_is_not_marked_wrong(desk):
    desk.write("quiz.toml", 'title = "Quiz"\nexercises = ["E9.2.vi"]')
    check = 'nnd.check("E9.2.vi", f)'
    desk.write("class/a.ipynb", desk.notebook(f"def f(*_): import no_such\n{check}"))
    desk.write("class/b.ipynb", desk.notebook("import no_such", f"def f(*_): no_such.f()\n{check}"))
    desk.write("class/c.ipynb", desk.notebook(f"def f(*_): typo()\n{check}"))
    for _ in range(2):
        assert [row["score"] for row in desk.grade().values()] == ["", "", "0"]
    assert "1 had been run before" in desk.said  # the package may have been installed since


def test_twins_are_not_said_to_have_been_run_before(graded):
    assert "run before" not in graded.said


def test_the_columns_and_the_students(graded):
    assert list(graded.grades["plain"].items()) == [
        *[("student", "plain"), ("status", "marked"), ("score", "3"), ("possible", "3")],
        *[("E9.2.iii.x1", "1"), ("E9.2.iv", "2")],
    ]
    assert sorted(row["student"] for row in graded.table("grades.csv")) == sorted(OUTCOMES)


@pytest.mark.parametrize("student", ["plain", "magics", "pictures", "warning", "with_chapter"])
def test_sound_work_has_no_notes(graded, student):
    assert graded.details[student]["notes"] == []


def test_every_file_is_accounted_for(graded):
    fates = {row["file"]: row["outcome"] for row in graded.table("files.csv")}
    listed = {name.partition(".zip/")[0].removesuffix(".zip") for name in fates}
    assert listed == {name.removesuffix(".zip") for name in graded.before}
    assert "PDF" in fates["both.pdf"]
    assert "same code" in fates["identical/hw.ipynb"]


def test_submissions_are_unchanged_and_nothing_escapes(graded):
    assert snapshot(graded.folder / "class") == graded.before
    assert sorted(path.name for path in graded.folder.iterdir()) == ["class", "out", "quiz.toml"]


def test_the_report_counts_mistakes_by_name(graded):
    # wrong, changed_mind, replaced_marking and the two forgers all gave 1/λmax.
    teach = graded.page("report.html").partition("What to teach again")[2]
    count, name = teach.split("<strong>")[1:3]
    assert count.startswith("5<")
    assert "1/λmax" in name
