"""Canvas's and Moodle's downloads, their gradebooks, and rosters."""

import csv
import io
import zipfile
from pathlib import Path

import pytest

import nnd_widgets as nnd
from nnd_widgets.grading import roster
from nnd_widgets.grading.collecting.archives import File
from nnd_widgets.grading.collecting.submissions import sort_out
from nnd_widgets.grading.reporting import gradebooks

CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Essay (7702),Quiz (7703),Current Score
,,,,,,Manual Posting,
    Points Possible,,,,,5.00,3.00,(read only)
"Één, Student",4101,S001,s1,Lab A,4.00,,85.00
=1+1,4102,S002,s2,Lab A,,2.00,85.00
"Three, Student",4103,S003,s3,Lab A,,2.50,85.00
"Four, Student",4104,S004,s4,Lab A,,EX,85.00
"Five, Student",4105,S005,s5,Lab A,,1.00,85.00
"""
MOODLE = """\
Identifier,Full name,Email address,Status,Group,Grade,Maximum Grade,Grade can be changed,\
Last modified (submission),Last modified (grade),Feedback comments
Participant 501,Student One,s1@example.org,Submitted,Team_Red,,6.00,Yes,"Monday, 3 March",-,
Participant 502,Student Two,s2@example.org,Submitted,Team_Red,,6.00,Yes,"Monday, 3 March",-,- Kept
Participant 17,Student Three,s3@example.org,No submission,,4.00,6.00,Yes,-,-,Seen
Participant 504,Student Four,s4@example.org,Submitted,,,6.00,Yes,-,-,
"""


def rows(text, **options):
    return list(csv.reader(io.StringIO(text), **options))


def owners(*names, class_list=None, zipped=True):
    files = [File(tuple(name.split("/")), 0, Path()) for name in names]
    found = sort_out(files, class_list, zipped=zipped)
    return {own.student.id: list(own.files.values()) for own in found if own.files}


@pytest.mark.parametrize(
    ("name", "student", "original"),
    [
        ("student_4101_90017_hw3.ipynb", "4101", "hw3.ipynb"),
        ("student_LATE_4102_90023_hw3-1.ipynb.txt", "4102", "hw3-1.ipynb.txt"),
        ("学生_late_4102_90023_hw_2_3_a.ipynb", "4102", "hw_2_3_a.ipynb"),
        ("12_4101_90017_hw.ipynb", "4101", "hw.ipynb"),
        ("LATE_anon_k7Qp2_90031_hw3.ipynb", "anon_k7Qp2", "hw3.ipynb"),
        ("student_4104_text.html", "4104", "text.html"),
        ("download/student_4101_90017_hw.zip/hw/a.ipynb", "4101", "hw.zip/hw/a.ipynb"),
        ("Student One_501_assignsubmission_file/hw3.ipynb", "501", "hw3.ipynb"),
        ("Student One_501_assignsubmission_file_/a/hw3.ipynb", "501", "a/hw3.ipynb"),
        ("s1_Student One_501_assignsubmission_file_hw_1_2_3.ipynb", "501", "hw_1_2_3.ipynb"),
        ("Teilnehmer_in_502_assignsubmission_onlinetext/text.html", "502", "text.html"),
        ("Default group_assignsubmission_file/hw.ipynb", "Default group", "hw.ipynb"),
        ("first.last.ipynb", "first.last", "first.last.ipynb"),
        ("class/s1/hw_1_2_final.ipynb", "s1", "hw_1_2_final.ipynb"),
    ],
)
def test_whose_a_file_is(name, student, original):
    assert owners(name) == {student: [original]}


def test_loose_files_with_numbers_in_their_names_are_not_taken_for_canvas():
    assert list(owners("hw_1_2_s1.ipynb", "hw_1_2_s2.ipynb")) == ["hw_1_2_s1", "hw_1_2_s2"]
    assert list(owners("s1_2025_10_15.ipynb", "s2_2025_10_16.ipynb")) == [
        *("s1_2025_10_15", "s2_2025_10_16")
    ]


def test_two_students_with_the_year_in_their_files_names_are_not_merged():
    names = ["s1_2025_1001_hw", "s2_2025_1002_hw"]
    assert list(owners(*(f"{name}.ipynb" for name in names))) == names


def test_a_zip_of_one_students_folder_is_hers(desk):
    canvas = roster.load(desk.write("book.csv", CANVAS))
    assert owners("s1/hw.ipynb", class_list=canvas) == {"4101": ["hw.ipynb"]}


def test_a_student_goes_by_the_start_of_her_email_address(desk):
    student = roster.load(desk.write("book.csv", MOODLE)).students[0]
    claims = ["S1@example.org", "s1", "501", "s2", "s1@elsewhere.example", ""]
    assert [claim for claim in claims if student.goes_by(claim)] == claims[:3]


def test_she_is_told_of_grades_that_change_or_are_locked(desk):
    worksheet = MOODLE.replace(",,,6.00,Yes", ",,,6.00,No")
    book = gradebooks.prepare(roster.load(desk.write("book.csv", worksheet)), "Quiz", 3, None)
    assert "already there" not in " ".join(book.advice({"17": 2, "501": 1}))  # 2 of 3 is 4.00
    advice = " ".join(book.advice({"17": 1, "501": 1, "504": 1, "stranger": 1}))
    assert "already there for 17." in advice
    assert "will skip 504." in advice


def test_she_is_told_if_the_gradebook_does_not_give_the_total(desk):
    export = roster.load(desk.write("book.csv", CANVAS.replace("5.00,3.00", "5.00,")))
    book = gradebooks.prepare(export, "Quiz", 3, None)
    assert "out of the homework's 3." in " ".join(book.advice({}))
    assert book.filled({"4101": 2}, {})[2][-1] == "2.00"


def test_the_roster_settles_a_name_that_ends_in_digits_and_no_name_is_guessed(desk):
    canvas = roster.load(desk.write("book.csv", CANVAS))
    names = ["team_12_4101_90017_hw.ipynb", "S3.ipynb", "Four, Student.ipynb"]
    assert list(owners(*names, class_list=canvas)) == ["4101", "4103", "Four, Student"]


def test_canvas_from_download_to_import(desk):
    download = {
        "één_4101_90001_hw.ipynb": desk.answers(),
        "één_4101_90002_hw.pdf": b"%PDF",
        "11_LATE_4102_90003_hw-1.ipynb": desk.answers(rate="7"),
        "three_4103_90004_hw.ipynb": b"",
        "stranger_9999_90005_hw.ipynb": desk.answers(),
    }
    desk.write("submissions.zip", desk.zipped(download))
    book = desk.write("book.csv", CANVAS)
    grades = desk.grade("--gradebook", book, source="submissions.zip")
    assert [(id, row["status"], row["score"]) for id, row in grades.items()] == [
        *[("4101", "marked", "3"), ("4102", "marked", "1"), ("4103", "review", "")],
        *[("4104", "excused", ""), ("4105", "missing", ""), ("9999", "marked", "3")],
    ]
    assert desk.results()["4102"]["notes"] == ["Handed in late. No penalty has been applied."]
    assert desk.results()["9999"]["notes"] == ["Not on the roster."]
    assert "so in no gradebook: 9999." in desk.said
    assert rows(desk.page("import.csv")) == [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Quiz (7703)"],
        ["    Points Possible", "", "", "", "", "3.00"],
        ["Één, Student", "4101", "S001", "s1", "Lab A", "3.00"],
        ["'=1+1", "4102", "S002", "s2", "Lab A", "1.00"],
        ["Four, Student", "4104", "S004", "s4", "Lab A", "EX"],
    ]
    with zipfile.ZipFile(desk.out / "feedback.zip") as feedback:
        assert sorted(feedback.namelist()) == sorted(
            name for name in download if name.endswith("ipynb") and "4103" not in name
        )

    desk.write("out/my-marks.csv", "student,part,mark,owner\n9999,total,,nobody\n")
    desk.write("book.csv", CANVAS + '"Six, Student",4106,S006,s6,Lab B,,N/A,85.00\n')
    grades = desk.grade("--gradebook", book, "--zero-missing", source="submissions.zip")
    assert [grades[id]["score"] for id in ("4103", "4104", "4105", "4106")] == ["", "", "0", ""]
    assert "already there for 4102 and 4105." in desk.said
    assert [row[-1] for row in rows(desk.page("import.csv"))[-2:]] == ["EX", "0.00"]


def test_moodle_from_download_to_import(desk):
    download = {
        "Team Red_17_assignsubmission_file/hw.ipynb": desk.answers(rate="7"),
        "Student Four_504_assignsubmission_file_hw.ipynb": desk.answers(),
    }
    desk.write("submissions.zip", desk.zipped(download))
    desk.write("out/my-marks.csv", "student,part,mark,comment\n504,total,,Good: x < y\n")
    book = desk.write("book.csv", MOODLE.encode("utf-8-sig"))
    grades = desk.grade("--gradebook", book, source="submissions.zip")
    assert {id: row["score"] for id, row in grades.items()} == {
        "501": "1",
        "502": "1",
        "17": "",
        "504": "3",
    }
    expected = rows(MOODLE)
    expected[1][5] = expected[2][5] = "2.00"  # 1 of 3, out of 6
    expected[4][5], expected[4][-1] = "6.00", "Good: x &lt; y"
    assert rows(desk.page("import.csv")) == expected
    assert "scaled" in desk.said
    assert "modified more recently" in desk.said
    with zipfile.ZipFile(desk.out / "feedback.zip") as feedback:
        assert "Student Four_504_assignsubmission_file_feedback.html" in feedback.namelist()


def filled(desk, content, scores, column=None):
    book = gradebooks.prepare(roster.load(desk.write("book.csv", content)), "Quiz", 3, column)
    return book.filled(scores, {})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize(
    ("text", "id"), [(CANVAS, "4101"), (MOODLE, "501")], ids=["canvas", "moodle"]
)
def test_however_excel_saved_it(desk, text, id, encoding, delimiter):
    saved = io.StringIO()
    table = [[*row, "", ""] for row in [["Marks for the term"], [], *rows(text), []]]
    csv.writer(saved, delimiter=delimiter).writerows(table)
    assert filled(desk, saved.getvalue().encode(encoding), {id: 1.5}) == filled(
        desk, text, {id: 1.5}
    )


def test_a_worksheets_columns_may_be_in_any_order(desk):
    saved = io.StringIO()
    csv.writer(saved).writerows(row[::-1] for row in rows(MOODLE))
    expected = [row[::-1] for row in filled(desk, MOODLE, {"501": 1.5})]
    assert filled(desk, saved.getvalue(), {"501": 1.5}) == expected


def test_a_group_that_passes_for_a_student_is_flagged(desk):
    worksheet = roster.load(desk.write("book.csv", MOODLE.replace(",Group,", ",Équipe,")))
    file = File(("Team Red_17_assignsubmission_file", "hw.ipynb"), 0, Path())
    (submission,) = (own for own in sort_out([file], worksheet, zipped=True) if own.files)
    assert "'Team Red'. If that is a group" in submission.doubts[0]


def with_groups(*groups):
    """The Canvas gradebook, with a column that the instructor added."""
    cells = ["Group", "", "", *groups]
    return "".join(f"{row},{cell}\n" for row, cell in zip(CANVAS.splitlines(), cells, strict=True))


def test_canvas_group_work_reaches_each_member_and_nobody_gets_a_silent_zero(desk):
    desk.write("class/teamred_LATE_4101_90001_hw.ipynb", desk.answers())
    book = desk.write("book.csv", CANVAS)
    grades = desk.grade("--gradebook", book, "--zero-missing")
    assert [row["score"] for row in grades.values()] == ["3", "", "", "", ""]
    assert "'teamred', which is not the student's name" in desk.said

    desk.write("book.csv", with_groups("Team Red!", "Team Blue", "Team Red!", "", ""))
    grades = desk.grade("--gradebook", book, "--zero-missing")
    assert [row["score"] for row in grades.values()] == ["3", "0", "3", "", "0"]
    assert "No file, and so a 0: 4102 and 4105." in desk.said
    assert rows(desk.page("import.csv"))[4] == [
        *("Three, Student", "4103", "S003", "s3", "Lab A", "3.00")
    ]
    with zipfile.ZipFile(desk.out / "feedback.zip") as feedback:
        page = feedback.read("teamred_LATE_4101_90001_hw.ipynb").decode()
    assert "Feedback for Team Red!" in page and "Student" not in page


@pytest.mark.parametrize(
    ("name", "students", "unlisted"),
    [
        ("threestudent", ["4103"], ""),  # her own work, though she is in a group
        ("lab_1", ["4101", "4103"], ""),
        ("lab11", ["4103"], "lab11"),
        ("threeandfive", ["4103"], "threeandfive"),
    ],
)
def test_only_the_groups_own_name_shares_a_file(desk, name, students, unlisted):
    book = roster.load(desk.write("book.csv", with_groups("Lab 1", "Lab 11", "Lab 1", "", "")))
    file = File((f"{name}_4103_90001_hw.ipynb",), 0, Path())
    found = [own for own in sort_out([file], book, zipped=True) if own.files]
    assert [own.student.id for own in found] == students
    assert found[-1].unlisted_group == unlisted


def test_a_decimal_comma_is_copied(desk):
    text = "LastName;FirstName;ID;Section;Quiz (7)\n    Points Possible;;;;3,00\nA;B;4101;Lab;\n"
    assert filled(desk, text, {"4101": 1.5})[-1] == ["A", "B", "4101", "Lab", "1,50"]


GERMAN = (
    "ID,Vollständiger Name,Status,Note,Bestwertung,Zuletzt geändert (Bewertung)\n"
    'Teilnehmer/in501,Student Eins,Abgegeben,,"3,00",-\n'
)


def test_another_language_is_asked_about_and_its_identifier_kept(desk):
    with pytest.raises(nnd.InputError, match=r"Which column.*--column"):
        filled(desk, GERMAN, {})
    row = filled(desk, GERMAN, {"501": 2}, column="Note")[1]
    assert row == ["Teilnehmer/in501", "Student Eins", "Abgegeben", "2,00", "3,00", "-"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (CANVAS.replace("Quiz", "Test"), r"no column for 'Quiz'.*'Test \(7703\)'"),
        (CANVAS.replace("Essay", "Quiz"), "several columns"),
        (CANVAS.replace("4102", "4101"), "two rows with the id 4101"),
        (CANVAS.replace("4102", "4.10E+11"), "a spreadsheet has rounded it"),
        (MOODLE.replace("6.00", "Pass"), "not a number"),
        ("id,name\n1,A\n", "use --roster"),
        ("a,b\n1,2\n", "no column of students' ids"),
        ("", "no column of students' ids"),
    ],
    ids=lambda value: value[:20],
)
def test_a_gradebook_that_cannot_be_trusted_is_refused(desk, text, words):
    with pytest.raises(nnd.InputError, match=words):
        filled(desk, text, {})


@pytest.mark.parametrize(
    ("entries", "words"),
    [
        ({"a.ipynb": b"", "../b.ipynb": b""}, "all.zip was refused: '../b.ipynb' in it points"),
        ({"__MACOSX/a": b""}, "no submissions"),
    ],
)
def test_a_download_that_cannot_be_trusted_is_refused(desk, entries, words):
    desk.write("all.zip", desk.zipped(entries))
    assert words in desk.grade(source="all.zip", code=2)
    assert not desk.out.exists()


def test_results_never_replace_submissions(desk):
    desk.write("out/a.ipynb", b"")
    assert "among the submissions" in desk.grade(source="out", code=2)
    assert "no file or folder" in desk.grade(source="absent", code=2)
